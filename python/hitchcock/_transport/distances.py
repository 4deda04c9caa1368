"""Costs between points, computed when they are needed."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._errors import InputError
from .._inputs.arithmetic import as_floats, as_fractions, is_rational
from .._inputs.arrays import check_finite, read_array, refuse
from .._inputs.labels import Labelled, Labels
from .._run import paced
from .._types import Array, Data

#: The mean radius.
EARTH_RADIUS_KM = 6371.0088

_METRICS = ("sqeuclidean", "euclidean", "cityblock", "haversine")
_RATIONAL_METRICS = ("sqeuclidean", "cityblock")
#: Squared distances between such coordinates stay far from overflow.
_LARGEST_COORDINATE = 1e130


class Distances:
    """The cost from point `x[i]` to point `y[j]`, in memory linear in the points.

    `x` and `y` have a row for each point; a plain list is points on a line. `metric` is
    "sqeuclidean", "euclidean", "cityblock", or "haversine" for kilometres along the Earth between
    points given as (latitude, longitude) in degrees. `np.asarray` gives the whole matrix.
    """

    def __init__(self, x: Data, y: Data, metric: str = "sqeuclidean") -> None:
        if not isinstance(metric, str) or metric not in _METRICS:
            raise InputError(f"metric is {metric!r}: use one of {', '.join(_METRICS)}")
        self._metric = metric
        self._names = tuple(Labels.of(points, None).rows.names for points in (x, y))
        self._x, self._y = _read_points(x, "x"), _read_points(_in_order_of(x, y), "y")
        if self._x.shape[1] != self._y.shape[1]:
            raise InputError(
                f"x has {self._x.shape[1]} coordinates a point and y has {self._y.shape[1]}: "
                "give each point as a row, in one space"
            )
        # Where the metric is measured: the points as floats, or for "haversine" on the unit sphere.
        self._from, self._to = (
            _embedded(p, n, metric) for p, n in [(self._x, "x"), (self._y, "y")]
        )

    @property
    def x(self) -> Array:
        return self._x

    @property
    def y(self) -> Array:
        return self._y

    @property
    def metric(self) -> str:
        return self._metric

    @property
    def shape(self) -> tuple[int, int]:
        return len(self._x), len(self._y)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        if copy is False:
            raise ValueError("Distances holds no matrix, so it cannot be seen without a copy")
        return _table(self._from, self._to, self._metric, np.dtype(dtype or float))

    def __repr__(self) -> str:
        return f"Distances({self.shape[0]} × {self.shape[1]}, {self._metric})"

    def _between(self, rows: Any, columns: Any) -> Array:
        """The float costs of `rows` and `columns`, two indices whose results broadcast."""
        return measure(self._from[rows], self._to[columns], self._metric)

    def _exact_matrix(self) -> Array:
        if self._metric not in _RATIONAL_METRICS:
            return as_fractions(np.asarray(self))
        return _table(as_fractions(self._x), as_fractions(self._y), self._metric, np.dtype(object))

    @property
    def _is_rational(self) -> bool:
        return is_rational(self._x) or is_rational(self._y)

    @property
    def _is_whole(self) -> bool:
        """Whether every cost is an integer."""
        integer_points = "f" not in (self._x.dtype.kind, self._y.dtype.kind)
        return integer_points and self._metric in _RATIONAL_METRICS and not self._is_rational

    @property
    def _fits_floats(self) -> bool:
        """Whether whole costs are so small that floats compute them exactly."""
        both = np.concatenate([self._from, self._to, np.zeros((0, self._from.shape[1]))])
        if len(both) == 0:
            return True
        span = measure(both.min(axis=0), both.max(axis=0), self._metric)
        return bool(max(span, np.abs(both).max()) < 2**52)

    def _labelled(self) -> Labelled:
        """Stands for the names of the points, among a problem's matrices."""
        return Labelled(None, *self._names)


def _in_order_of(x: Data, y: Data) -> Data:
    """Two frames' coordinates are matched by name, if they have the same names."""
    ours, theirs = (list(getattr(points, "columns", [])) for points in (x, y))
    return y[ours] if ours != theirs and set(ours) == set(theirs) else y


def _read_points(data: Data, name: str) -> Array:
    points = read_array(data, name, (1, 2))
    check_finite(points, name)
    points = np.array(points[:, None] if points.ndim == 1 else points)
    if points.shape[1] == 0:
        raise InputError(f"{name} has shape {points.shape}: a point needs a coordinate")
    points.flags.writeable = False
    return points


def _embedded(points: Array, name: str, metric: str) -> Array:
    floats = as_floats(points, name)
    too_large = np.abs(floats) > _LARGEST_COORDINATE
    refuse(too_large, floats, name, "distances would overflow, so use larger units")
    if metric != "haversine":
        return floats
    if floats.shape[1] != 2:
        raise InputError(f"{name} has shape {floats.shape}: haversine needs (latitude, longitude)")
    off_the_globe = np.abs(floats) > [90, np.inf]
    refuse(off_the_globe, floats, name, "a latitude, which comes first, is within ±90 degrees")
    latitude, longitude = np.radians(floats).T
    ring = np.cos(latitude)
    return np.column_stack([ring * np.cos(longitude), ring * np.sin(longitude), np.sin(latitude)])


def _table(x: Array, y: Array, metric: str, dtype: np.dtype[Any]) -> Array:
    """In bands, so that the work needs no second matrix and can be stopped."""
    table = np.empty((len(x), len(y)), dtype=dtype)
    height = 1 + (2**10 if x.dtype.kind == "O" else 2**16) // max(len(y), 1)
    for top in paced(range(0, len(x), height), every=2):
        table[top : top + height] = measure(x[top : top + height, None], y, metric)
    return table


def measure(x: Array, y: Array, metric: str) -> Array:
    total: Any = 0
    for axis in range(x.shape[-1]):
        step = x[..., axis] - y[..., axis]
        total += abs(step) if metric == "cityblock" else step * step
    if metric == "haversine":
        return 2 * EARTH_RADIUS_KM * np.arcsin(np.minimum(np.sqrt(total) / 2, 1))
    return np.sqrt(total) if metric == "euclidean" else total
