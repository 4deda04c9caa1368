"""A descending margin as prefix sums, and the window of it that a part of Step A sees."""

from __future__ import annotations

from bisect import bisect_right
from dataclasses import dataclass
from itertools import groupby
from typing import Any, NamedTuple

from ..._run import Run


class Cut(NamedTuple):
    """The place after a group of equal lines: one of the paper's marked indices T(B)."""

    mass: Any  # Of each line in the group.
    sum: Any  # Of all the lines up to here.
    lines: int


@dataclass(slots=True)
class Side:
    """The lines between two cuts, each less the mass `taken` from it by earlier blocks."""

    cuts: list[Cut]
    start: int
    end: int
    taken: Any

    @staticmethod
    def whole(masses: list[Any], run: Run) -> Side:
        """Cut 0 stands before the first line. Lines without mass are left out."""
        cuts = [Cut(0, 0, 0)]
        for mass, group in groupby(filter(None, masses)):
            count = len(list(group))
            cuts.append(Cut(mass, cuts[-1].sum + mass * count, cuts[-1].lines + count))
            run.tick()
        return Side(cuts, 0, len(cuts) - 1, 0)

    @property
    def groups(self) -> int:
        return self.end - self.start

    def lines(self, cut: int) -> int:
        """How many lines precede `cut`."""
        return self.cuts[cut].lines - self.cuts[self.start].lines

    def head(self, cut: int) -> Any:
        """The mass before `cut`."""
        return self._between(self.cuts[self.start], self.cuts[cut])

    def tail(self, cut: int) -> Any:
        """The mass after `cut`."""
        return self._between(self.cuts[cut], self.cuts[self.end])

    def _between(self, first: Cut, last: Cut) -> Any:
        return last.sum - first.sum - self.taken * (last.lines - first.lines)

    def is_spent(self, resolution: int) -> bool:
        """Whether no line has more left than one part in `resolution` of what it had."""
        most_left = self.cuts[self.start + 1].mass - self.taken
        return bool(most_left * resolution <= self.cuts[self.end].mass)

    def waterline(self, removed: Any) -> int:
        """The cut that maximises (head − removed) / lines.

        Skimming `removed` off the heaviest lines levels just those before it.
        """
        origin = self.cuts[self.start]

        def needed_to_level(cut: Cut) -> Any:
            return cut.sum - origin.sum - cut.mass * (cut.lines - origin.lines)

        low, high = self.start + 2, self.end + 1
        return bisect_right(self.cuts, removed, low, high, key=needed_to_level) - 1

    def split(self, cut: int, shipped: Any) -> tuple[Side, Side]:
        """The lines before `cut`, once each has given `shipped` more, and the lines after it."""
        before = Side(self.cuts, self.start, cut, self.taken + shipped)
        return before, Side(self.cuts, cut, self.end, self.taken)
