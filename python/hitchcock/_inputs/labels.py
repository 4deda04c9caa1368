"""Names of sources and destinations: matched by name on the way in, and put on the results."""

from __future__ import annotations

import sys
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._errors import InputError
from .._extras import require
from .._types import Array, Data
from .._words import listing


@dataclass(frozen=True, eq=False)
class Labelled:
    """A vector or matrix with names, which counts as a Series or DataFrame without pandas."""

    values: Data
    index: Sequence[Any]
    columns: Sequence[Any] | None = None

    def __len__(self) -> int:
        return len(self.index)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        return np.array(self.values, dtype=dtype) if copy else np.asarray(self.values, dtype=dtype)


def _is_pandas(data: Data) -> bool:
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(data, pandas.Series | pandas.DataFrame)


def _names_of(data: Data, axis: str) -> Any:
    if isinstance(data, dict):
        return list(data) if axis == "index" else None
    if type(data) is np.ndarray or not (isinstance(data, Labelled) or _is_pandas(data)):
        return None
    return getattr(data, axis, None)


@dataclass(frozen=True, eq=False)
class Axis:
    """The sources or the destinations of a problem. `names` is None where they have none."""

    noun: str
    names: Any = None
    given_by: str = ""

    def name(self, index: int) -> Any:
        return int(index) if self.names is None else self.names[index]

    def named(self, indices: Array) -> Any:
        if self.names is None:
            return indices
        return self.names[indices] if self._from_pandas else [self.names[i] for i in indices]

    def listing(self, indices: Any) -> str:
        """Such as "sources Tartu and Minsk"."""
        return listing(self.noun, self.named(np.asarray(indices, dtype=np.int64)))

    def place(self, index: int) -> str:
        return f"[{self.name(index)}]"

    def attach(self, values: Array) -> Any:
        """A Series if the names came from pandas, else the array."""
        if not self._from_pandas:
            return values
        return require("pandas", "a labelled result").Series(values, index=self.names)

    @property
    def _from_pandas(self) -> bool:
        return hasattr(self.names, "get_indexer")

    def order_in(self, names: Any, argument: str) -> Array | None:
        """Where each of our names stands among `names`, or None if nothing has to move."""
        if names is None or self.names is None:
            return None
        positions = {name: index for index, name in enumerate(names)}
        if len(positions) < len(names):
            repeated = [name for name, count in Counter(names).items() if count > 1]
            raise InputError(
                f"{argument} names {listing(self.noun, repeated)} more than once: "
                "labels are matched by name, so each must be unique"
            )
        if names is self.names:
            return None
        ours = set(self.names)
        faults = [
            f"{lacker} lacks {listing(self.noun, absent)}, which {holder} has"
            for lacker, holder, absent in [
                (argument, self.given_by, [name for name in self.names if name not in positions]),
                (self.given_by, argument, [name for name in names if name not in ours]),
            ]
            if absent
        ]
        if faults:
            advice = "labels are matched by name; pass plain arrays to match by position"
            raise InputError(f"{'; '.join(faults)}: {advice}")
        order = np.array([positions[name] for name in self.names], dtype=np.int64)
        return None if (order == np.arange(len(order))).all() else order

    def align(self, vector: Data, argument: str) -> Data:
        """The values of `vector`, without labels, in this axis' order."""
        names = _names_of(vector, "index")
        if names is None:
            return vector
        order = self.order_in(names, argument)
        return _values(vector) if order is None else _taken(_values(vector), order)


def _taken(values: Data, order: Array) -> Data:
    """A list stays a list, since NumPy would round its large integers or turn all into text."""
    return [values[k] for k in order] if isinstance(values, list) else np.asarray(values)[order]


def _values(data: Data) -> Data:
    if isinstance(data, dict):
        return list(data.values())
    if isinstance(data, Labelled):
        return data.values
    values = data.to_numpy()
    kinds = {dtype.kind for dtype in data.dtypes} if data.ndim == 2 else set()
    if values.dtype.kind == "f" and kinds and kinds <= set("iub"):
        return data.astype(object).to_numpy()  # Signed beside unsigned columns would be rounded.
    return values


@dataclass(frozen=True, eq=False)
class Labels:
    rows: Axis = Axis("source")
    columns: Axis = Axis("destination")

    @staticmethod
    def of(supply: Data, demand: Data, **matrices: Data) -> Labels:
        """The names in the order of the first matrix that has any, else of the margins."""
        if _PLAIN_TYPES.issuperset(map(type, (supply, demand, *matrices.values()))):
            return _UNLABELLED
        rows = _first_axis("source", "index", matrices, {"supply": supply})
        return Labels(rows, _first_axis("destination", "columns", matrices, {"demand": demand}))

    def cell(self, row: int, column: int) -> str:
        return f"[{self.rows.name(row)}, {self.columns.name(column)}]"

    def align(self, matrix: Data, argument: str) -> Data:
        """The values of `matrix`, without labels, in the order of ours."""
        if _names_of(matrix, "columns") is None:
            return matrix
        values = _values(matrix)
        for number, (axis, names) in enumerate(
            [(self.rows, matrix.index), (self.columns, matrix.columns)]
        ):
            if (order := axis.order_in(names, argument)) is not None:
                values = np.take(values, order, axis=number)
        return values


_UNLABELLED = Labels()
_PLAIN_TYPES = frozenset([np.ndarray, list, tuple, int, float, type(None)])


def _first_axis(noun: str, side: str, matrices: dict[str, Data], margin: dict[str, Data]) -> Axis:
    for arguments, attribute in [(matrices, side), (margin, "index")]:
        for argument, data in arguments.items():
            if (names := _names_of(data, attribute)) is not None:
                axis = Axis(noun, names, argument)
                axis.order_in(names, argument)
                return axis
    return Axis(noun)
