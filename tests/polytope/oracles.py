"""Answers about polytopes that owe nothing to Hitchcock."""

import itertools

import numpy as np


def margin_matrix(n, m):
    return np.vstack([np.kron(np.eye(n), np.ones(m)), np.tile(np.eye(m), n)])


def as_set(points):
    """The points as tuples. Fails if one is repeated."""
    listed = [tuple(point.ravel().tolist()) for point in points]
    assert len(set(listed)) == len(listed)
    return set(listed)


def all_tables(supply, demand, capacity, lower):
    """By trying every row. The bounds are matrices."""
    partial = [((), tuple(demand))]
    for margin, most, least in zip(supply, capacity, lower, strict=True):
        ranges = [range(int(a), int(min(b, margin)) + 1) for a, b in zip(least, most, strict=True)]
        rows = [row for row in itertools.product(*ranges) if sum(row) == margin]
        partial = [
            (table + row, rest)
            for table, left in partial
            for row in rows
            if min(rest := tuple(np.subtract(left, row)), default=0) >= 0
        ]
    return {table for table, left in partial if not any(left)}


def extreme(points, capacity, lower):
    """The points whose cells off their bounds have independent columns in the margin equations."""
    if not points:
        return set()
    points = list(points)
    matrix = np.array(points)
    inner = (np.ravel(lower) < matrix) & (matrix < np.ravel(capacity))
    ranks = np.linalg.matrix_rank(margin_matrix(*np.shape(lower)) * inner[:, None, :])
    return set(itertools.compress(points, ranks == inner.sum(axis=1)))


def affine_dimension(points):
    matrix = np.array(list(points), dtype=float)
    return np.linalg.matrix_rank(matrix - matrix[0]) if points else -1
