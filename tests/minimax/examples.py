"""The examples of Mironov and Tsurkov, and definitions by brute force."""

from fractions import Fraction
from itertools import combinations

import numpy as np

from tests.campaign.minimax import value_by_every_pair

#: Number: supply, demand, minimax value, and whether one plan alone attains it.
EXAMPLES = {
    "2b": ([5, 4, 2], [3, 3, 2, 2, 1, 0], 1, True),
    "2c": ([6, 6, 4, 4], [8, 8, 2, 2], 2, False),
    "3": ([11, 11, 11, 4, 3], [12, 12, 10, 3, 3], 3, False),
    "4": ([14, 14, 13, 10, 8, 4, 3], [12, 12, 10, 10, 8, 6, 4, 2, 2], Fraction(37, 20), False),
    "6": ([18, 18, 10, 6], [12, 12, 12, 8, 4, 4], Fraction(7, 2), False),
    "7": ([37, 22, 12], [12, 12, 11, 9, 7, 6, 5, 3, 3, 2, 1], 4, True),
    "8": ([24, 17, 17, 16, 12, 8, 8, 2, 2], [25, 21, 19, 14, 13, 8, 2, 2, 1, 1], 3, True),
    "10": ([31, 26, 13, 8], [21, 21, 15, 8, 8, 3, 2], 6, False),
}
PLAN_10 = np.array(
    [[6, 6, 6, 4, 4, 3, 2], [6, 6, 6, 4, 4, 0, 0], [5, 5, 3, 0, 0, 0, 0], [4, 4, 0, 0, 0, 0, 0]]
)


def subsets(size):
    return [list(c) for count in range(1, size + 1) for c in combinations(range(size), count)]


def submatrices(matrix):
    n, m = matrix.shape
    return (matrix[np.ix_(rows, columns)] for rows in subsets(n) for columns in subsets(m))


def attains_the_value(matrix):
    """For a matrix of whole numbers."""
    return int(matrix.max()) == value_by_every_pair(matrix.sum(axis=1), matrix.sum(axis=0))
