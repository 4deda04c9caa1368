"""The search over (k, k_i) of Theorem 1, for the corner of the highest block of a part.

`Part.scan` is the paper's. `Part.search` departs from it, to take near-linear time: it keeps a
bound on each span of rows, and looks at a span only when the best level has fallen to its bound.
"""

import heapq
from collections.abc import Callable
from dataclasses import dataclass
from operator import attrgetter
from typing import Any, NamedTuple

from ..._run import Run
from .margin import Side

#: Spreads a mass over a count of cells: `Fraction`, or floor division in fixed point.
Divide = Callable[[Any, int], Any]

_level = attrgetter("level")


class Corner(NamedTuple):
    """A block from the top left of a part to these cuts, and the least level that it must reach."""

    row: int
    column: int
    level: Any


class Span(NamedTuple):
    """Consecutive row cuts, none with a corner above the bound. The heap puts the highest first."""

    negated_bound: Any
    first: int
    last: int


@dataclass(slots=True)
class Part:
    """A transportation polytope that Step A has yet to fill. Neither side is empty."""

    rows: Side
    columns: Side
    divide: Divide
    run: Run

    def corner(self, row: int) -> Corner:
        """The highest corner at the cut `row`: the one solution of system (4.1) for this k."""
        self.run.tick()
        below = self.rows.tail(row)
        column = self.columns.waterline(below)
        cells = self.rows.lines(row) * self.columns.lines(column)
        return Corner(row, column, self.divide(self.columns.head(column) - below, cells))

    def scan(self) -> Corner:
        """The highest corner of all, and of those the first."""
        return max(map(self.corner, range(self.rows.start + 1, self.rows.end + 1)), key=_level)

    def search(self, spans: list[Span]) -> Corner:
        """The highest corner. `spans` is a heap, empty or left by the search of an enclosing part.

        Step A never raises the level of a corner that it leaves inside a part, so bounds stay true.
        """
        low, high = self.rows.start + 1, self.rows.end
        if not spans:
            spans.append(Span(-self.columns.tail(self.columns.start), low, high))
        best: Corner | None = None
        while best is None or -spans[0].negated_bound > best.level:
            span = heapq.heappop(spans)
            first, last = max(span.first, low), min(span.last, high)
            if first > last:
                continue
            top = self.corner(first)
            bottom = top if first == last else self.corner(last)
            best = max(best or top, top, bottom, key=_level)
            bound = max(top.level, bottom.level) if last - first < 2 else self._chord(top, bottom)
            middle = (first + last) // 2 if bound > best.level else last
            heapq.heappush(spans, Span(-bound, first, middle))
            if middle < last:
                heapq.heappush(spans, Span(-bound, middle + 1, last))
        return best

    def _chord(self, top: Corner, bottom: Corner) -> Any:
        """A bound on the levels between two corners.

        It stands in for the columns `width` equal ones, of a `mass` that keeps the waterline at
        least as high at both corners, and so by convexity all the way between them.
        """
        rows, columns = self.rows, self.columns
        most, least = rows.tail(top.row), rows.tail(bottom.row)
        wide, narrow = columns.lines(top.column), columns.lines(bottom.column)
        low = self.divide(columns.head(top.column) - most, wide)
        high = self.divide(columns.head(bottom.column) - least, narrow)
        width = max(narrow, min(wide, (most - least) // (high - low) if high > low else wide))
        mass = max(most + low * width, least + high * width)
        row = min(max(rows.waterline(rows.tail(rows.start) - mass), top.row), bottom.row)
        return self.divide(mass - rows.tail(row), rows.lines(row) * width)
