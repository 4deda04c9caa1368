"""Answers about polytopes that owe nothing to Hitchcock."""

import functools
import itertools

import numpy as np


@functools.cache
def margin_matrix(n, m):
    return np.vstack([np.kron(np.eye(n), np.ones(m)), np.tile(np.eye(m), n)])


def as_set(points):
    """The points as tuples. Fails if one is repeated."""
    listed = [tuple(point.ravel().tolist()) for point in points]
    distinct = set(listed)
    assert len(distinct) == len(listed)
    return distinct


def all_tables(supply, demand, capacity, lower):
    """By trying every row after every beginning. The bounds are matrices."""
    tables = np.zeros((1, 0, len(demand)), dtype=int)
    for margin, most, least in zip(supply, capacity, lower, strict=True):
        rows = _rows_with_sum(margin, len(demand))
        rows = rows[((least <= rows) & (rows <= most)).all(axis=1)]
        old, new = (tables.sum(axis=1)[:, None] + rows <= demand).all(axis=2).nonzero()
        tables = np.concatenate([tables[old], rows[new, None]], axis=1)
    return as_set(tables)


@functools.cache
def _rows_with_sum(margin, length):
    rows = np.indices([margin + 1] * length).reshape(length, -1).T
    return rows[rows.sum(axis=1) == margin]


def extreme(points, capacity, lower):
    """The points whose cells off their bounds have independent columns in the margin equations."""
    if not points:
        return set()
    points, equations = list(points), margin_matrix(*np.shape(lower))
    matrix = np.array(points)
    inner = (np.ravel(lower) < matrix) & (matrix < np.ravel(capacity))
    ranks = np.linalg.matrix_rank(equations * inner[:, None, :] @ equations.T, hermitian=True)
    return set(itertools.compress(points, ranks == inner.sum(axis=1)))


def affine_dimension(points):
    matrix = np.array(list(points), dtype=float)
    return np.linalg.matrix_rank(matrix - matrix[0]) if points else -1
