"""Text as a grid: CSV with any usual separator, a Markdown table, or aligned columns."""

import csv
import re
from collections.abc import Iterator

from .._errors import InputError
from . import _limits, _numbers
from ._aligned import aligned_rows
from ._grid import Grid, tidy

_SEPARATORS = ["\t", ";", ",", "|"]
_SEPARATOR_NAMES = {"tab": "\t", "\\t": "\t", "space": " "}
_DECLARATION = re.compile(r'"?sep=(.)"?[,;\t]*', re.IGNORECASE)
#: Code fences, and the rules of drawn tables. A row of single dashes is data.
_DECORATION = re.compile(r"```.*|(?=[-=+|:─-╿])(?=.*(---|===|──|══))[-=+|:\s─-╿]+")
_RUN_TOGETHER = re.compile(r"[0-9][,;|\s]+-?[0-9]|^[,;|]$")
_SAMPLE_LINES, _SAMPLE_WIDTH = 60, 1000


def text_grid(text: str, separator: str | None) -> Grid:
    _limits.check(text.count("\n"), _limits.TEXT_CELLS // 5, "lines")
    lines = ["" if _DECORATION.fullmatch(line.strip()) else line for line in text.split("\n")]
    if declared := _DECLARATION.fullmatch(lines[0]):
        lines[0], separator = "", separator or declared[1]
    if "│" in text:
        lines = [line.replace("│", "|") for line in lines]
    separator = _SEPARATOR_NAMES.get(separator or "", separator) or _detect(lines)
    if len(separator) != 1 or separator in '"\n\r':
        raise InputError(f'separator="{separator}" must be one character, "tab" or "space"')
    if separator == " ":
        return Grid.of(aligned_rows(lines), separator)
    _limits.check(text.count(separator), _limits.TEXT_CELLS, "cells")
    return Grid.of(_records(lines, separator), separator)


def _records(lines: list[str], separator: str) -> Iterator[tuple[int, list[str]]]:
    fed = (line.replace("\0", "").rstrip(separator) + "\n" for line in lines)
    reader = csv.reader(fed, delimiter=separator, skipinitialspace=True)
    number = 0
    try:
        for number, record in enumerate(reader, 1):
            while record and not record[-1]:
                record.pop()
            if reader.line_num > number:
                _refuse_open_quote(record, separator, number)
            if record:
                yield number, record
    except csv.Error as error:
        raise InputError(f"row {number + 1} is not valid CSV: {error}") from None


def _refuse_open_quote(record: list[str], separator: str, number: int) -> None:
    for field in record:
        if "\n" in field and re.search(f"{re.escape(separator)} ?[0-9]", field):
            raise InputError(f'row {number} opens a quotation with " and does not close it')


def _detect(lines: list[str]) -> str:
    """The separator that sets most numbers free; a space for aligned columns."""
    filled = [line for line in lines if line]
    sample = filled[:_SAMPLE_LINES] + filled[_SAMPLE_LINES:][-5:]
    sample = [line[:_SAMPLE_WIDTH] for line in sample]
    scores = {
        separator: _score([field for line in sample for field in _fields(line, separator)])
        for separator in _SEPARATORS
        if any(separator in line for line in sample)
    }
    by_spaces = _score([field for line in sample for field in line.split()])
    best = max(scores, key=scores.__getitem__, default=" ")
    if best == " " or scores[best] < by_spaces * (1 if best == "," else 0.25):
        return " "
    return " " if best == "\t" and _is_padded_with_tabs(sample) else best


def _fields(line: str, separator: str) -> list[str]:
    return next(csv.reader([line.replace("\0", "")], delimiter=separator, skipinitialspace=True))


def _score(fields: list[str]) -> int:
    return sum(
        1 if _numbers.parse(tidy(field)) else -1 if _RUN_TOGETHER.search(field) else 0
        for field in fields
    )


def _is_padded_with_tabs(lines: list[str]) -> bool:
    """Whether short names are followed by more tabs, so that the columns line up on a screen."""
    rows = [line for line in lines if re.search(r"\t-?[0-9]", line)]
    gaps = [len(re.findall(r"\t+", row.rstrip())) for row in rows]
    tabs = [row.count("\t") for row in rows]
    # Blank cells make runs of tabs too, but then the rows between the margins have as many tabs.
    return len(set(gaps[1:-1])) == 1 and len(set(tabs[1:-1])) > 1
