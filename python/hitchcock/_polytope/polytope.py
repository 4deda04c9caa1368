"""The public class."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from .._extras import require
from .._inputs.cells import read_cells
from .._run import ProgressOption, Run
from .._transport.certificate import BoundConflict, Cut
from .._types import Array, Data
from .admissible import AdmissibleSet, examine, passes_determinant_test
from .counting import count_tables
from .cut import certificate_of
from .membership import locate
from .points import Points, begin_tables, begin_vertices
from .reading import read_system
from .structure import Emptiness, Structure, analyse
from .system import System, Units


class Polytope:
    """All matrices whose rows sum to `supply` and columns to `demand`, within the cells' bounds.

    `capacity` and `lower` are each one number or a matrix; a cell that a sparse `capacity` does not
    store is closed. Every decision is exact, and a float is read as its shortest decimal. Points
    come back as integers if the input is, as `Fraction` if `exact`, and otherwise as floats.

    `method` is "auto" or "riives". It, `backend`, `time_limit`, `threads` and `progress` hold for
    each question that is asked of the polytope, and each of the methods takes them too.

    >>> Polytope([1, 1, 1], [1, 1, 1]).count_vertices()
    6
    """

    _system: System
    _options: dict[str, Any]
    _structures: dict[str, Structure | Emptiness]

    def __init__(
        self,
        supply: Data,
        demand: Data,
        capacity: Data = None,
        lower: Data = None,
        *,
        method: str = "auto",
        backend: str | None = None,
        exact: bool = False,
        time_limit: float | None = None,
        threads: int | None = None,
        progress: ProgressOption = None,
    ) -> None:
        options = dict(
            method=method,
            backend=backend,
            time_limit=time_limit,
            threads=threads,
            progress=progress,
        )
        vars(self).update(_options=options, _structures={})
        with self._run({}) as run, run.preparing():
            vars(self).update(_system=read_system(supply, demand, capacity, lower, exact))

    @classmethod
    def _of(cls, system: System, **options: Any) -> Polytope:
        polytope = cls.__new__(cls)
        vars(polytope).update(_system=system, _options=options, _structures={})
        return polytope

    @property
    def shape(self) -> tuple[int, int]:
        return self._system.shape

    @property
    def is_empty(self) -> bool:
        return self.dimension < 0

    @property
    def violated_cut(self) -> Cut | BoundConflict | None:
        """Why the polytope is empty, or None. `str()` puts it in words and `verify()` checks it."""
        with self._run({}) as run:
            found = self._analysed(run)
        return certificate_of(self._system, found) if isinstance(found, Emptiness) else None

    @property
    def dimension(self) -> int:
        """0 for a single point, and -1 if the polytope is empty."""
        with self._run({}) as run:
            found = self._analysed(run)
        return found.dimension if isinstance(found, Structure) else -1

    def contains(self, x: Data) -> bool:
        """Whether a matrix, DataFrame, sparse array or plan meets the margins and the bounds."""
        return locate(self._system, x) is not None

    __contains__ = contains

    def is_vertex(self, x: Data, **options: Any) -> bool:
        """Whether `x` is in the polytope, and its cells strictly within bounds form a forest."""
        with self._run(options) as run:
            position = locate(self._system, x)
            if position is None:
                return False
            if run.method == "riives" and 0 not in self.shape:
                return passes_determinant_test(self._system, position, run)
            both_ways = np.ones((len(position.inner), 2), dtype=bool)
            graph = self._system.graph(position.inner)
            return bool(run.kernels("polytope").blocks(graph, both_ways, run)[1] == 0)

    def admissible_set(self, free: Data, raised: Data = (), **options: Any) -> AdmissibleSet:
        """Riives' test of one choice of cells, each given as (row, column), counted from 0.

        The n + m - 1 `free` cells are solved for. The `raised` cells are held at their capacities,
        and all others at their lower bounds.
        """
        with self._run(options) as run:
            return examine(self._system, free, raised, run)

    def vertices(self, **options: Any) -> Iterator[Array]:
        """Each vertex once, found as it is asked for."""
        return self._lazily(self._run(options), whole=False)

    def vertex_array(self, **options: Any) -> Array:
        """All the vertices, in the order of `vertices()`, in an array of shape (count, n, m)."""
        with self._run(options) as run:
            if points := self._points(run, whole=False):
                return points.array()
        return self._system.units.for_user(np.zeros((0, *self.shape), dtype=np.int64))

    def count_vertices(self, **options: Any) -> int:
        with self._run(options) as run:
            points = self._points(run, whole=False)
            return points.count() if points else 0

    def tables(self, **options: Any) -> Iterator[Array]:
        """Each point in whole numbers once, found as it is asked for."""
        return self._lazily(self._run(options), whole=True)

    def count_tables(self, **options: Any) -> int:
        """The exact number of points in whole numbers, found without listing them.

        Raises `InputError` if that would need more than about 2 GB of memory.
        """
        with self._run(options) as run:
            points = self._points(run, whole=True)
            return count_tables(points.structure, run) if points else 0

    def to_frame(self, x: Data) -> Any:
        """A point as a DataFrame, under the names of the sources and destinations."""
        labels = self._system.labels
        return require("pandas", "to_frame()").DataFrame(
            read_cells(x, "x", self.shape, labels).values, labels.rows.names, labels.columns.names
        )

    def __repr__(self) -> str:
        return "Polytope({} × {})".format(*self.shape)

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("a Polytope cannot be changed")

    def _run(self, options: dict[str, Any]) -> Run:
        return Run(paper_method="riives", **{**self._options, **options})

    def _analysed(self, run: Run) -> Structure | Emptiness:
        if run.backend not in self._structures:
            self._structures[run.backend] = analyse(self._system, run)
        return self._structures[run.backend]

    def _points(self, run: Run, *, whole: bool) -> Points | None:
        if whole and self._system.units != Units():
            system = self._system.whole()
            found = None if system is None else analyse(system, run)
        else:
            found = self._analysed(run)
        if not isinstance(found, Structure):
            return None
        begin, noun = (begin_tables, "tables") if whole else (begin_vertices, "vertices")
        return Points(found, begin, noun, run)

    def _lazily(self, run: Run, *, whole: bool) -> Iterator[Array]:
        with run:
            yield from self._points(run, whole=whole) or ()
