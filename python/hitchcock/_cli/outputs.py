"""The files that a command writes."""

import os
import sys
import warnings
from argparse import Namespace
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import IO, Any

from .._errors import InputError
from .._extras import require
from .._plot import draw
from .._results.document import Document
from ..io import Network, Table
from ..io._writing import WRITERS, check_suffix, replacing, write_document
from .inputs import input_files
from .terminal import say

_PICTURES = [".png", ".svg", ".pdf"]


def check_outputs(options: Namespace) -> None:
    """Before the solve, so that a long one is not wasted."""
    for path, suffixes in [(options.output, list(WRITERS)), (options.plot, _PICTURES)]:
        if path is None:
            continue
        if any(_is_same(path, name) for name in input_files(options)):
            raise InputError(f"{path} is an input, and is never overwritten: choose another name")
        check_suffix(path, suffixes)
        if not Path(path).parent.is_dir():
            raise InputError(f"{path} cannot be written: there is no folder {Path(path).parent}")
    if (options.output or "").lower().endswith(".xlsx"):
        require("openpyxl", "writing an .xlsx file")
    if options.plot is not None:
        require("matplotlib.figure", "--plot")
    elif options.coordinates or getattr(options, "picture", None):
        raise InputError("--coordinates and --picture are for --plot OUT.png")


def _is_same(output: str, source: str) -> bool:
    with suppress(OSError, ValueError):
        given = os.fstat(sys.stdin.fileno()) if source == "-" else os.stat(source)
        return os.path.samestat(os.stat(output), given)
    return False


def check_picture(problem: Table | Network, options: Namespace) -> None:
    kind = getattr(options, "picture", None)
    if kind == "map" and getattr(problem, "coordinates", None) is None:
        raise InputError("a map needs --coordinates FILE")
    if kind == "staircase" and "minimax" not in (options.command, options.objective):
        raise InputError("only a minimax plan has a staircase")


def save(document: Document, result: Any, problem: Any, options: Namespace) -> list[str]:
    """Write the result and its picture, both or neither, and return their names."""
    with ExitStack() as drafts:
        if options.output is not None:
            write_document(
                document, options.output, drafts.enter_context(replacing(options.output))
            )
        if options.plot is not None:
            _save_picture(result, problem, options, drafts.enter_context(replacing(options.plot)))
    return [path for path in (options.output, options.plot) if path is not None]


def _save_picture(result: Any, problem: Any, options: Namespace, stream: IO[bytes]) -> None:
    figure = require("matplotlib.figure", "--plot").Figure()
    coordinates = getattr(problem, "coordinates", None)
    draw(result, figure, options.picture, coordinates, getattr(problem, "geographic", False))
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        figure.savefig(stream, format=Path(options.plot).suffix[1:].lower(), dpi=150)
    if any("Glyph" in str(warning.message) for warning in caught):
        say("the picture's font lacks some letters: set font.family in your matplotlibrc")
