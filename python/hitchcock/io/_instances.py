"""The formats of public benchmark collections: DIMACS, Pisa multicommodity and OR-Library.

No array is sized by a header before the header is checked against the limits and the file.
"""

import math
import re
import warnings
from collections.abc import Sequence
from contextlib import suppress
from typing import Any, TypeAlias

import numpy as np

from .._errors import InputError
from .._inputs.arithmetic import EXACT_IN_FLOAT
from .._inputs.arrays import read_array
from .._types import Array
from . import _limits
from ._problems import Network, Table, numbered, with_infinities

Lines: TypeAlias = Sequence[tuple[int, str]]  # Each with its number in the file.

_NUMBER = re.compile(r"[-+]?([0-9]{1,300}\.?[0-9]{0,300}|\.[0-9]{1,300})([eE][-+]?[0-9]{1,2})?")
_PROBLEM_LINE = re.compile(r"^[ \t]*p[ \t]+(min|max|asn|sp)[ \t]+[-0-9]", re.MULTILINE)
_SEPARATE_COUNTS = re.compile(
    r"\s*([0-9]+[ \t]*\n\s*){3}\S+[ \t]+\S+[ \t]+\S+[ \t]+\S+[ \t]*(\n|$)"
)
_TWO_COUNTS = re.compile(r"\s*([0-9]+[ \t]*\n\s*)?[0-9]+[ \t]+[0-9]+[ \t]*\n")


def detect(text: str) -> str | None:
    """The name of the format, if the text opens as one of these does."""
    head = text[: 2**16]
    if _PROBLEM_LINE.search(head):
        return "dimacs"
    if _SEPARATE_COUNTS.match(head):
        return "multicommodity"
    if not re.fullmatch(r"[-0-9.\s]*", head) or not _TWO_COUNTS.match(head):
        return None
    lines = [line.split() for line in head.strip().split("\n")[:100]]
    widths = [len(line) for line in lines[1:]]
    # The first line of a small table may be two demands, or the names 1 and 2.
    may_be_table = "\t" in head or len(lines[0]) == 1 or lines[0] == ["1", "2"]
    may_be_table |= max(widths, default=0) <= 2 or (set(widths) <= {0, 3} and widths.count(3) > 1)
    if not may_be_table or max(widths, default=0) > 4:
        return "orlib"
    with suppress(InputError):
        _problems_in(_numbered_words(head))
        return "orlib"
    return None


def _filled_lines(text: str) -> list[tuple[int, str]]:
    _limits.check(text.count("\n"), _limits.TEXT_CELLS, "lines")
    return [(number, line) for number, line in enumerate(text.split("\n"), 1) if line.strip()]


def _number(word: str, line: int, name: str) -> int | float:
    if not _NUMBER.fullmatch(word) or math.isinf(value := float(word)):
        raise InputError(f"line {line}: the {name} is {word!r:.40}, which is not a number")
    if word.lstrip("+-").isdigit():
        return int(word)
    return int(value) if value.is_integer() and abs(value) < EXACT_IN_FLOAT else value


def _count(word: str, line: int, name: str, least: int = 0) -> int:
    count = _number(word, line, f"number of {name}")
    if not isinstance(count, int) or count < least:
        raise InputError(f"line {line}: there cannot be {word:.40} {name}")
    return count


def _columns(lines: Lines, names: list[str]) -> list[Array]:
    """One array for each of the fields that every line must have."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error")  # Old NumPy only warns as it cuts a float to an integer.
            table = np.loadtxt([line for _, line in lines], np.int64, comments=None, ndmin=2)
        if table.shape[1] == len(names):
            return list(table.T.copy())
    except (ValueError, OverflowError, Warning):
        pass  # Decimals, integers beyond 64 bits, or a fault to be named.
    columns: list[list[Any]] = [[] for _ in names]
    for number, line in lines:
        if len(words := line.split()) != len(names):
            raise InputError(
                f"line {number} should have {len(names)} numbers ({', '.join(names)}), "
                f"but has {len(words)}"
            )
        for column, word, name in zip(columns, words, names, strict=True):
            column.append(_number(word, number, name))
    return [
        read_array(np.array(column, dtype=object), name, (1,))
        for column, name in zip(columns, names, strict=True)
    ]


def _refuse(bad: Array, lines: Lines, why: str) -> None:
    if bad.any():
        number, line = lines[int(bad.argmax())]
        raise InputError(f"line {number} ({' '.join(line.split()):.60}): {why}")


def _nodes(numbers: Array, count: int, lines: Lines) -> Array:
    outside = (numbers < 1) | (numbers > count) | (numbers % 1 != 0)
    _refuse(outside, lines, f"the nodes are numbered from 1 to {count}")
    return numbers.astype(np.int64) - 1


def _check_length(found: int, promised: int, what: str) -> None:
    if found != promised:
        raise InputError(f"the header promises {promised:,} {what}, but the file has {found:,}")


def _unlimited_if_negative(capacity: Array, notes: list[str], lower: Any = 0) -> Array:
    if not (unlimited := (capacity < 0) & (capacity < lower)).any():
        return capacity
    notes.append(f"A negative capacity, which {unlimited.sum():,} arcs have, was read as no limit.")
    return with_infinities(capacity, unlimited)


def read_dimacs(text: str, notes: list[str]) -> Network:
    lines: dict[str, list[tuple[int, str]]] = {"p": [], "n": [], "a": []}
    for number, line in _filled_lines(text):
        line = line.lstrip()
        if line[0] in lines and line[1:2].isspace():
            lines[line[0]].append((number, line[2:]))
        elif line[0] not in "c#" and not line.startswith("```"):
            raise InputError(
                f"line {number} is {line!r:.40}: a DIMACS line starts with c, p, n or a"
            )
    if len(lines["p"]) != 1:
        raise InputError(f"a DIMACS file has one line 'p min NODES ARCS', not {len(lines['p'])}")
    number, words = lines["p"][0][0], lines["p"][0][1].split()
    if len(words) != 3 or words[0] != "min":
        raise InputError(f"line {number} should be 'p min NODES ARCS', for a minimum-cost flow")
    nodes = _count(words[1], number, "nodes", 1)
    _limits.check(nodes, _limits.NODES, "nodes")
    _check_length(len(lines["a"]), _count(words[2], number, "arcs"), "arcs")

    places, amounts = _columns(lines["n"], ["node", "supply"])
    places = _nodes(places, nodes, lines["n"])
    repeated = np.ones(len(places), dtype=bool)
    repeated[np.unique(places, return_index=True)[1]] = False
    _refuse(repeated, lines["n"], "this node has a supply already")
    supply = np.zeros(nodes, dtype=amounts.dtype)
    supply[places] = amounts

    fields = ["tail", "head", "lower bound", "capacity", "cost"]
    tails, heads, lower, capacity, cost = _columns(lines["a"], fields)
    tails, heads = _nodes(tails, nodes, lines["a"]), _nodes(heads, nodes, lines["a"])
    capacity = _unlimited_if_negative(capacity, notes, lower)
    _refuse(lower > capacity, lines["a"], "the lower bound is above the capacity")
    bounds = lower if lower.any() else None
    return Network(tails, heads, supply, cost, capacity, bounds, tuple(notes))


def read_multicommodity(text: str, notes: list[str]) -> Network:
    lines = _filled_lines(text)
    header = [(word, number) for number, line in lines[:3] for word in line.split()[:4]][:3]
    start = len({number for _, number in header})
    if sum(len(line.split()) for _, line in lines[:start]) != 3:
        raise InputError("it should start with the numbers of nodes, arcs and commodities")
    nodes = _count(*header[0], "nodes", 1)
    arcs, commodities = _count(*header[1], "arcs"), _count(*header[2], "commodities", 1)
    _limits.check(nodes, _limits.NODES, "nodes")
    _limits.check(commodities * (nodes + arcs), _limits.FLOW_ENTRIES, "supplies and flows")
    _check_length(len(lines) - start, arcs + commodities, "lines of arcs and commodities")

    arc_lines, demand_lines = lines[start : start + arcs], lines[start + arcs :]
    tails, heads, cost, capacity = _columns(arc_lines, ["tail", "head", "cost", "capacity"])
    origins, targets, amounts = _columns(demand_lines, ["origin", "destination", "demand"])
    _refuse(amounts < 0, demand_lines, "a demand must not be negative")
    supply = np.zeros((commodities, nodes), dtype=amounts.dtype)
    supply[np.arange(commodities), _nodes(origins, nodes, demand_lines)] += amounts
    supply[np.arange(commodities), _nodes(targets, nodes, demand_lines)] -= amounts
    tails, heads = _nodes(tails, nodes, arc_lines), _nodes(heads, nodes, arc_lines)
    capacity = _unlimited_if_negative(capacity, notes)
    return Network(tails, heads, supply, cost, capacity, None, tuple(notes))


def _numbered_words(text: str) -> Lines:
    return [(number, word) for number, line in _filled_lines(text) for word in line.split()]


def _problems_in(words: Lines) -> list[tuple[int, int, int]]:
    """Where each problem's costs start, and its size. Several come after their number."""
    several = len(words) > 2 and words[0][0] != words[1][0] == words[2][0]
    count = _count(words[0][1], words[0][0], "problems", 1) if several else 1
    problems: list[tuple[int, int, int]] = []
    end = int(several)
    while len(problems) < count:
        if len(words) < end + 2:
            raise InputError("the file ends where the numbers of machines and jobs should be")
        n = _count(words[end][1], words[end][0], "machines", 1)
        m = _count(words[end + 1][1], words[end + 1][0], "jobs", 1)
        _limits.check(n * m, _limits.TEXT_CELLS, "cells")
        problems.append((end + 2, n, m))
        end += 2 + 2 * n * m + n
    _check_length(len(words), end, "numbers in OR-Library's format")
    return problems


def read_orlib(text: str, instance: int | None, notes: list[str]) -> Table:
    """A generalized assignment problem."""
    words = _numbered_words(text)
    problems = _problems_in(words)
    count = len(problems)
    if instance not in range(1, count + 1) and (instance is not None or count > 1):
        raise InputError(f"it holds problems 1 to {count}: choose one, as in instance=1")
    start, n, m = problems[(instance or 1) - 1]
    (cost,) = _columns(words[start : start + n * m], ["cost"])
    amounts = words[start + n * m : start + 2 * n * m + n]
    (usage,), (supply,) = _columns(amounts[:-n], ["usage"]), _columns(amounts[-n:], ["supply"])
    _refuse(np.concatenate([usage, supply]) < 0, amounts, "it must not be negative")
    notes.append(
        "This is a generalized assignment problem, solved as its linear programme: "
        "a job may be split between machines."
    )
    return Table(
        numbered("Machine ", n),
        numbered("Job ", m),
        supply,
        np.ones(m, dtype=np.int64),
        cost.reshape(n, m),
        usage=usage.reshape(n, m),
        notes=tuple(notes),
    )
