"""What a caller can tell the readers of tables."""

import math
from dataclasses import dataclass, field, replace
from typing import Any

from .._errors import InputError
from ._corner import CORNERS
from ._grid import Grid
from ._problems import Table
from ._values import Quantity, Values

#: What the cells of a table may hold, with the value of a blank or a dash among them.
ABSENT = {"cost": math.inf, "time": math.inf, "capacity": 0, "usage": math.inf}


@dataclass(frozen=True)
class Options:
    """The keywords of `read_table`, and the notes that a reading gathers."""

    cells: str = "cost"
    sheet: str | int | None = None
    area: str | None = None
    column: str | None = None
    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    margins: str | None = None
    exact: bool = False
    notes: list[str] = field(default_factory=list, init=False)

    def __post_init__(self) -> None:
        check_choice("cells", self.cells, list(ABSENT))
        check_choice("decimal", self.decimal, [None, ".", ","])
        check_choice("margins", self.margins, [None, *CORNERS])

    @property
    def field_name(self) -> str:
        """The member of a `Table` that the cells fill."""
        return "cost" if self.cells == "time" else self.cells

    def filled(self, table: Table, matrix: Any) -> Table:
        return replace(table, **{self.field_name: matrix})

    def body(self, rows: Any, columns: Any, route: Any) -> Quantity:
        """The cells of the routes, of which `route` gives the name by index."""
        return Quantity(
            rows,
            columns,
            lambda *index: f"the {self.cells} of {route(*index)}",
            ABSENT[self.cells],
            signed=self.field_name == "cost",
        )

    def values(self, grid: Grid, groups: list[Quantity]) -> Values:
        return Values(grid, groups, self.decimal, self.exact, self.notes)


def check_choice(name: str, value: object, choices: list[Any]) -> None:
    if value not in choices:
        known = ", ".join(f'"{choice}"' for choice in choices if choice is not None)
        raise InputError(f"{name} is {value!r}: use one of {known}")
