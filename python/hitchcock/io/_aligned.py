"""Columns set apart by spaces.

Where the lines of numbers share gutters, a cell is known by its position, so it may be blank and a
name may hold spaces. Where they do not, the values of a line are taken in order.
"""

import re
import unicodedata
from bisect import bisect_left, bisect_right
from collections.abc import Callable
from functools import lru_cache
from itertools import pairwise
from typing import TypeAlias

import numpy as np

from . import _limits, _numbers
from ._grid import Rows, tidy

Span: TypeAlias = tuple[int, int]
IsValue: TypeAlias = Callable[[str], bool]

_WORD = re.compile(r'"[^"]{1,200}"|[^ ]+')
_PHRASE = re.compile(r"[^ ]+(?: [^ ]+)*")
_NARROW_SPACE = re.compile(r"(?<=[0-9])[\xa0\u202f\u2009](?=[0-9]{3}(?![0-9]))")
_OTHER_SPACE = re.compile(r"[^\S ]")
_WIDEST_CELL = 200
_SECOND_CELL = "\0"  # Stands for the right half of a wide letter.


def aligned_rows(raw_lines: list[str]) -> Rows:
    lines = {number: _spaced(line) for number, line in enumerate(raw_lines, 1) if line.strip()}
    is_value = lru_cache(maxsize=2**16)(_is_value)
    counts = {number: sum(map(is_value, line.split())) for number, line in lines.items()}
    most = max(counts.values(), default=0)
    _check_cells(most, list(lines.values()))
    body = [number for number, line in lines.items() if _is_data(line, counts[number], is_value)]
    for view in (lines, _as_on_screen(lines)):
        rows = [view[number] for number in body] if view else []
        columns = _columns(rows, is_value)
        if columns and len(columns) <= most + 3 and not _one_is_shifted(rows, columns, is_value):
            return _by_position(view, set(body), columns)
    return _in_order(lines, body, is_value)


def _check_cells(width: int, lines: list[str]) -> None:
    """An aligned cell takes room even when it is blank, so a short file cannot have many."""
    limit = min(_limits.TEXT_CELLS, _limits.UNWRITTEN_CELLS + sum(map(len, lines)))
    _limits.check(width * len(lines), limit, "cells")


def _spaced(line: str) -> str:
    line = _NARROW_SPACE.sub("'", line.replace("\0", "").expandtabs())
    return _OTHER_SPACE.sub(" ", re.sub(r"\x1b\[[0-9;]*m", "", line)).rstrip()


def _as_on_screen(lines: dict[int, str]) -> dict[int, str]:
    """The lines with one character for each cell of a terminal; nothing if that is no change."""
    if all(line.isascii() for line in lines.values()):
        return {}
    return {
        number: "".join(
            letter + _SECOND_CELL * (unicodedata.east_asian_width(letter) in "WF")
            for letter in unicodedata.normalize("NFC", line)
        )
        for number, line in lines.items()
    }


def _is_value(word: str) -> bool:
    return _numbers.parse(tidy(word)) is not None or _numbers.is_mark(word)


def _is_data(line: str, values: int, is_value: IsValue) -> bool:
    """Whether a line is a row of the table's numbers, and not a heading or a sentence."""
    if not values or not re.search(r"\d", line) or line.lstrip().startswith("#"):
        return False
    phrases = _PHRASE.findall(line)
    if len(phrases) > 1:
        return any(all(map(is_value, phrase.split())) or is_value(phrase) for phrase in phrases)
    words = line.split()
    return is_value(words[-1]) and (len(words) == values or (values > 1 and is_value(words[-2])))


def _columns(body: list[str], is_value: IsValue) -> list[Span]:
    """The spans between the gutters, or nothing if the lines are not aligned."""
    if not any("  " in line.strip() for line in body):
        return []
    inked = np.zeros(max(map(len, body)) + 2, dtype=bool)
    for line in body:
        letters = np.frombuffer(line.encode("utf-32-le", errors="replace"), dtype=np.uint32)
        inked[1 : len(line) + 1] |= letters != ord(" ")
    edges = np.flatnonzero(inked[1:] != inked[:-1]).tolist()
    _check_cells(len(edges) // 2, body)
    columns: list[Span] = []
    for start, end in zip(edges[::2], edges[1::2], strict=True):
        if columns and start == columns[-1][1] + 1 and _continues(body, columns[-1], end, is_value):
            start = columns.pop()[0]
        columns.append((start, end))
    cells = (line[start:end].strip() for line in body for start, end in columns)
    return [] if any(" " in cell and _is_several(cell, is_value) for cell in cells) else columns


def _one_is_shifted(body: list[str], columns: list[Span], is_value: IsValue) -> bool:
    """Whether a single line among several reaches the last column, and with a value."""
    last = [cell for line in body if (cell := line[columns[-1][0] :].strip())]
    return len(body) > 2 and len(last) == 1 and is_value(last[0])


def _continues(body: list[str], left: Span, end: int, is_value: IsValue) -> bool:
    """Whether a gutter one space wide is inside the cells, as in "Depot 1" or "1 200"."""

    if end - left[0] > _WIDEST_CELL:
        return False

    def joined(part: Span) -> list[str]:
        return [line[left[0] : end].strip() for line in body if line[slice(*part)].strip()]

    def are_one(cells: list[str]) -> bool:
        return all(" " in cell and not _is_several(cell, is_value) for cell in cells)

    ends = joined((left[1], end))
    return are_one(joined(left)) or (are_one(ends) and not any(map(is_value, ends)))


def _is_several(cell: str, is_value: IsValue) -> bool:
    return "  " in cell or (not is_value(cell) and all(map(is_value, cell.split()[-2:])))


def _by_position(lines: dict[int, str], body: set[int], columns: list[Span]) -> Rows:
    for number, line in lines.items():
        if number in body:
            yield number, [line[start:end].strip(' "') for start, end in columns]
        elif number + 1 in lines or "  " in line:
            yield number, _headings(line, columns)
        else:
            yield number, [line]  # A title, or a note.


def _headings(line: str, columns: list[Span]) -> list[str]:
    """The phrases or words of a line, each in the column that it stands over."""
    width = len(columns)
    phrases, words = list(_PHRASE.finditer(line)), list(_WORD.finditer(line))
    if len(phrases) == 1 and not line.startswith(" ") and len(words) != width:
        return [line]
    starts, ends = zip(*columns, strict=True)
    straddles = any(
        bisect_left(starts, phrase.end()) - bisect_right(ends, phrase.start()) > 1
        for phrase in phrases
    )
    is_whole_row = len(phrases) > 1 and len(phrases) in (width - 1, width)
    pieces = words if straddles and not is_whole_row else phrases
    borders = [(left[1] + right[0]) / 2 for left, right in pairwise(columns)]
    homes = [bisect_right(borders, (piece.start() + piece.end()) / 2) for piece in pieces]
    if len(set(homes)) < len(homes) and len(pieces) in (width - 1, width):
        homes = list(range(width - len(pieces), width))
    cells: list[list[str]] = [[] for _ in range(width)]
    for home, piece in zip(homes, pieces, strict=True):
        cells[home].append(piece[0].strip('"'))
    return [" ".join(cell) for cell in cells]


def _in_order(lines: dict[int, str], body: list[int], is_value: IsValue) -> Rows:
    rows = {number: _name_and_values(lines[number], is_value) for number in body}
    words = (
        {number: _WORD.findall(lines.get(number, "")) for number in [body[0] - 1, *body]}
        if body
        else {}
    )
    if len(set(map(len, words.values()))) == 1:  # A heading over each word, as in a list of routes.
        rows = {number: [word.strip('"') for word in line] for number, line in words.items()}
    width = max(map(len, rows.values()), default=1)
    if len(body) > 1 and not rows[body[0]][0] and len(rows[body[0]]) == len(rows[body[1]]) - 1:
        rows[body[0]].insert(0, "")  # Demands on top, beside an empty corner.
    for number, line in lines.items():
        if number in rows:
            yield number, rows[number]
            continue
        splits = (_PHRASE.findall(line), _WORD.findall(line))
        cells = next((cells for cells in splits if len(cells) in (width - 1, width)), None)
        if cells is not None:
            yield number, [""] * (width - len(cells)) + [cell.strip('"') for cell in cells]
        else:
            yield number, [line]


def _name_and_values(line: str, is_value: IsValue) -> list[str]:
    words = [word.strip('"') for word in _WORD.findall(line)]
    if is_value(words[0]) and not words[0].isalpha():
        return ["", *words]
    phrases = _PHRASE.findall(line)
    if len(phrases) > 1 and not _is_several(phrases[0], is_value):
        return [phrases[0].strip('"'), *" ".join(phrases[1:]).split()]
    # A word with a digit in it, though no number, is a mistyped value and not part of the name.
    length = next(
        (k for k, word in enumerate(words) if k and (is_value(word) or word[:1].isdigit())),
        len(words),
    )
    return [" ".join(words[:length]), *words[length:]]
