"""A plan, held as its shipments."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

import numpy as np

from .._extras import require
from .._inputs.arithmetic import as_floats, is_rational
from .._inputs.labels import Labels
from .._types import Array
from .document import Document, of_plan, opening
from .result import Result


@dataclass(frozen=True, eq=False, repr=False)
class Plan(Result):
    """Source `rows[k]` sends `amounts[k]`, which is positive, to destination `columns[k]`.

    The shipments are in order of row, then of column.
    """

    rows: Array
    columns: Array
    amounts: Array
    shape: tuple[int, int]
    _labels: Labels = field(default_factory=Labels)

    def to_dense(self) -> Array:
        zero = Fraction(0) if is_rational(self.amounts) else 0
        dense = np.full(self.shape, zero, dtype=self.amounts.dtype)
        dense[self.rows, self.columns] = self.amounts
        return dense

    def to_scipy(self) -> Any:
        """A CSR array. SciPy has no exact numbers, so those become floats."""
        amounts = (
            self.amounts if self.amounts.dtype.kind != "O" else as_floats(self.amounts, "plan")
        )
        sparse = require("scipy.sparse", "to_scipy()")
        return sparse.csr_array((amounts, (self.rows, self.columns)), shape=self.shape)

    def to_frame(self) -> Any:
        """A DataFrame with a row for each source and a column for each destination."""
        return require("pandas", "to_frame()").DataFrame(
            self.to_dense(), index=self._labels.rows.names, columns=self._labels.columns.names
        )

    def _document(self, most_cells: int) -> Document:
        return opening(None, None) | of_plan(self)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        if copy is False:
            raise ValueError("a plan is sparse, so it cannot be seen as an array without a copy")
        return np.asarray(self.to_dense(), dtype=dtype)

    def __repr__(self) -> str:
        return f"Plan({self.shape[0]} × {self.shape[1]}, shipments={len(self.amounts)})"
