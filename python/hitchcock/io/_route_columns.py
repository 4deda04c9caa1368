"""The header of a list of routes, and what each of its columns holds."""

from dataclasses import dataclass

import numpy as np

from .._errors import InputError
from .._words import listing
from . import _vocabulary as terms
from ._grid import BLANK, MARK, NUMBER, TEXT, Grid
from ._options import Options
from ._vocabulary import Match

_HEADER_WITHIN = 50
_WIDEST = 200
_AXES = {"latitude": terms.LATITUDE, "longitude": terms.LONGITUDE, "x": terms.X, "y": terms.Y}
_ENDS = {"source": terms.SOURCE, "destination": terms.DESTINATION}
#: In order of precedence: "Freight time" is a time, and "Supply cost" a cost.
_QUANTITIES = {
    "usage": terms.USAGE,
    "time": terms.TIME,
    "cost": terms.COST,
    "distance": terms.DISTANCE,
    "demand": terms.DEMAND,
    "supply": terms.SUPPLY,
    "capacity": terms.CAPACITY,
    "lower": terms.LOWER,
}
_PRICES = {"cost": ["cost", "distance", "time"], "time": ["time", "distance", "cost"]}


@dataclass(frozen=True)
class Header:
    row: int
    #: The column of each role: "source", "supply", "cost", "source latitude" and so on.
    columns: dict[str, int]


def find_header(grid: Grid, options: Options) -> Header | None:
    """None unless the grid is a list of routes."""
    if not 2 <= grid.kinds.shape[1] <= _WIDEST:
        return None
    for row in range(min(len(grid.kinds) - 1, _HEADER_WITHIN)):
        claims: dict[str, list[tuple[Match, int]]] = {}
        for column in np.flatnonzero(grid.kinds[row] == TEXT).tolist():
            if claim := _role(grid.words(row, column)):
                claims.setdefault(claim[0], []).append((claim[1], column))
        best = {role: [k for m, k in c if m == max(c)[0]] for role, c in claims.items()}
        _find_ends_by_place(grid, row, best)
        if _heads_routes(grid, row, best, claims):
            return Header(row, _assign(grid, row, best, options))
    return _by_content(grid, options)


def _role(heading: list[str]) -> tuple[str, Match] | None:
    ends = {end: match for end, term in _ENDS.items() if (match := term.match(heading))}
    for axis, term in _AXES.items():
        if len(ends) == 1 and term.match(heading):
            return f"{next(iter(ends))} {axis}", Match.ALONE
    for role, term in _QUANTITIES.items():
        if match := term.match(heading):
            # A bare "Capacity" is the route's, and "Plant capacity" is the supply.
            of_route = role == "supply" and terms.CAPACITY.match(heading) and "source" not in ends
            return "capacity" if of_route and "supply" not in heading else role, match
    return next(iter(ends.items())) if len(ends) == 1 else None


def _find_ends_by_place(grid: Grid, row: int, best: dict[str, list[int]]) -> None:
    """In "Plant, Warehouse, Cost, Supply, Demand" only the order tells which names are which."""
    if all(end in best for end in _ENDS) or not {"cost", "demand"} <= best.keys():
        return
    names = np.flatnonzero(np.isin(grid.kinds[row + 1 :], [TEXT, MARK]).mean(axis=0) > 0.5)[
        :2
    ].tolist()
    if len(names) == 2:
        if best.get("source") == names[1:] or best.get("destination") == names[:1]:
            names.reverse()
        best |= {end: [column] for end, column in zip(_ENDS, names, strict=True)}


def _heads_routes(
    grid: Grid, row: int, best: dict[str, list[int]], claims: dict[str, list[tuple[Match, int]]]
) -> bool:
    """A matrix too may have "Source" in its corner and "Destination" above its names."""
    if not all(end in best for end in _ENDS):
        return False
    ends = [best[end][0] for end in _ENDS]
    priced = any(role in best for role in ("cost", "time", "distance", "usage", "demand"))
    if priced and "demand" in best and ("supply" in best or "capacity" in best):
        return not _are_two_lists(grid, row, best)
    is_plain = all(max(claims.get(end, [(0,)]))[0] == Match.ALONE for end in _ENDS)
    has_margin_row = any(
        term.match(grid.words(last, ends[0])) == Match.ALONE
        for last in range(max(row + 1, len(grid.kinds) - _HEADER_WITHIN), len(grid.kinds))
        for term in (terms.SUPPLY, terms.DEMAND)
    )
    is_full = (grid.kinds[row + 1 : grid.next_gap(row + 1), ends] != BLANK).all(axis=1).mean() > 0.5
    return bool(is_full and not has_margin_row and (is_plain or priced) and len(claims) > 2)


def _are_two_lists(grid: Grid, row: int, best: dict[str, list[int]]) -> bool:
    """Source, Supply, Destination, Demand with no name repeated is a table of margins."""
    names = (grid.codes[row + 1 :, best[end][0]] for end in _ENDS)
    return grid.kinds.shape[1] == 4 and all(len(set(k[k > 0])) == (k > 0).sum() for k in names)


def _assign(grid: Grid, row: int, best: dict[str, list[int]], options: Options) -> dict[str, int]:
    prices = {role: best.pop(role, []) for role in _PRICES["cost"]}
    for role, found in best.items():
        if len(found) > 1 and role not in _ENDS:
            place = grid.place(row, found[1])
            raise InputError(f"{place}: a second column is headed as the {role}: rename one")
    columns = {role: _wordiest(grid, row, found) for role, found in best.items()}
    role = options.field_name
    if options.column is not None:
        columns[role] = _column_called(grid, row, options.column)
    elif role == "cost":
        numeric = np.flatnonzero((grid.kinds[row + 1 :] == NUMBER).mean(axis=0) > 0.5).tolist()
        unknown = [k for k in numeric if k not in columns.values()]
        found = next(filter(None, (prices[name] for name in _PRICES[options.cells])), unknown)
        if len(found) > 1:
            names = grid.texts(row, found)
            raise InputError(
                f"the {options.cells} may be in any of {listing('column', names)}: "
                f'choose one, as in column="{names[0]}"'
            )
        if found:
            columns[role] = found[0]
            if found != prices[options.cells]:
                name = grid.text(row, found[0]) or grid.T.row_name(found[0])
                options.notes.append(f"The {options.cells} was read from {name}.")
    return columns


def _wordiest(grid: Grid, row: int, columns: list[int]) -> int:
    """Of "Source ID" and "Source name", the one with words."""
    return max(columns, key=lambda column: int((grid.kinds[row + 1 :, column] == TEXT).sum()))


def _column_called(grid: Grid, row: int, name: str) -> int:
    headings = grid.texts(row, slice(None))
    for column, heading in enumerate(headings):
        if heading.casefold() == name.strip().casefold():
            return column
    raise InputError(f"no column is headed {name!r}: there are {listing('column', headings)}")


def _by_content(grid: Grid, options: Options) -> Header | None:
    """Without known headings: two columns of names that repeat, then cost, supply and demand."""
    rows = np.flatnonzero((grid.kinds == NUMBER).sum(axis=1) >= 2)
    if grid.kinds.shape[1] != 5 or len(rows) < 3 or (grid.kinds[rows, :2] != TEXT).any():
        return None
    sources, destinations, _, supply, demand = grid.codes[rows].T.tolist()
    for names, amounts in [(sources, supply), (destinations, demand)]:
        if not len(rows) > len(set(names)) == len(set(zip(names, amounts, strict=True))):
            return None
    roles = ["source", "destination", options.field_name, "supply", "demand"]
    options.notes.append(f"The columns were read as {', '.join(roles)}.")
    return Header(int(rows[0]) - 1, {role: column for column, role in enumerate(roles)})
