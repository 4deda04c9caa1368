"""Which pairs of points a proof has to look at."""

from collections.abc import Iterator

import numpy as np

from .._types import Array
from .distances import Distances, measure

_TILE = 32


def near_pairs(cost: Distances, u: Array, v: Array) -> Iterator[tuple[Array, Array]]:
    """Sets of rows and of columns whose products hold every pair that costs less than `u + v`.

    The sources are halved again and again. A column is dropped as soon as its distance to a half's
    bounding box reaches its own potential plus the half's greatest.
    """
    pending = [(np.arange(len(u)), np.arange(len(v)))]
    while pending:
        rows, columns = pending.pop()
        if len(rows) == 0 or len(columns) == 0:
            continue
        sources, destinations = cost._from[rows], cost._to[columns]
        low, high = sources.min(axis=0), sources.max(axis=0)
        nearest = measure(np.clip(destinations, low, high), destinations, cost.metric)
        columns = columns[nearest < u[rows].max() + v[columns]]
        if len(rows) <= _TILE:
            yield rows, columns
        else:
            order = np.argsort(sources[:, (high - low).argmax()])
            pending.extend((half, columns) for half in np.array_split(rows[order], 2))
