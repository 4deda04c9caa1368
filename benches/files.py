"""The readers: how time and memory grow at ten times the size, and how soon a false claim fails."""

import io
import tempfile
from functools import partial
from pathlib import Path

import numpy as np

import hitchcock as hk

from .harness import Figure, extra_bytes, timed


def _table_rows(cells):
    rng, side = np.random.default_rng(0), round(cells**0.5)
    yield ["", *(f"Store {j}" for j in range(side)), "Supply"]
    for i in range(side):
        yield [f"Plant {i}", *(rng.integers(100, 10**7, side) / 100).tolist(), side]
    yield ["Demand", *[side] * side]


def _text(rows, separator=","):
    return "\n".join(separator.join(map(str, row)) for row in rows).encode()


def _aligned(cells):
    return _text(([f"{cell:>12}" for cell in row] for row in _table_rows(cells)), "")


def _routes(routes):
    (_, *stores, _), *plants, _ = _table_rows(routes)
    rows = (
        [plant, store, cost, amount, amount]
        for plant, *costs, amount in plants
        for store, cost in zip(stores, costs, strict=True)
    )
    return _text([["Source", "Destination", "Cost", "Supply", "Demand"], *rows])


def _workbook(cells):
    import openpyxl

    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet()
    for row in _table_rows(cells):
        sheet.append(row)
    book.save(saved := io.BytesIO())
    return saved.getvalue()


def _dimacs(arcs):
    numbers = np.random.default_rng(0).integers(1, arcs // 8, (arcs, 4)).tolist()
    lines = (["a", tail, head, 0, capacity, cost] for tail, head, capacity, cost in numbers)
    return _text([["p min", arcs // 8, arcs], *lines], " ")


def _orlib(cells):
    numbers = np.random.default_rng(0).integers(1, 100, 2 * cells + 20).tolist()
    return _text(
        [[20, cells // 20], *(numbers[k : k + 12] for k in range(0, len(numbers), 12))], " "
    )


#: For each format a maker of files, a usual size, and what that size counts.
_FORMATS = {
    "CSV table": (lambda cells: _text(_table_rows(cells)), 40_000, "cell"),
    "aligned table": (_aligned, 10_000, "cell"),
    "XLSX table": (_workbook, 10_000, "cell"),
    "list of routes": (_routes, 10_000, "route"),
    "DIMACS": (_dimacs, 50_000, "arc"),
    "OR-Library": (_orlib, 32_000, "cell"),
}


def _seconds(content):
    return timed(lambda: hk.io.read(io.BytesIO(content))).seconds


def _time_growth(make, size):
    hk.io.read(io.BytesIO(usual := make(size)))  # Imports what the format needs.
    return _seconds(make(10 * size)) / _seconds(usual)


def _bytes_each(make, size):
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder) / "problem").write_bytes(make(size))
        return extra_bytes("import openpyxl, hitchcock.io", f"hk.io.read({str(path)!r})") / size


def _refusal_milliseconds():
    def refuse():
        try:
            hk.io.read(io.BytesIO(b"p min 1000000000000 1\na 1 2 0 1 1\n"))
        except hk.InputError:
            return
        raise AssertionError("the file was read")

    return 1000 * timed(refuse).seconds


def _rows():
    for name, (make, size, item) in _FORMATS.items():
        growth = partial(_time_growth, make, size)
        yield Figure(f"{name}: time at 10 × {size:,} {item}s", growth, "× the time", 15)
        for count in (size, 10 * size):
            memory = partial(_bytes_each, make, count)
            yield Figure(f"{name}: memory at {count:,} {item}s", memory, f"bytes per {item}")
    yield Figure("refusing a header of 10^12 nodes", _refusal_milliseconds, "ms")


ROWS = list(_rows())
