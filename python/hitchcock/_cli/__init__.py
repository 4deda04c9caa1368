"""The command line: file → problem → solver → document → report, JSON and files."""

import os
import sys
import warnings
from argparse import Namespace
from collections import deque
from collections.abc import Callable, Iterable, Sequence
from contextlib import closing
from typing import Any

from .._errors import HitchcockError, InfeasibleError, InputError, TimeLimitError, UnboundedError
from .._results.document import Document, Listing
from ..io import Table, read_result
from ..io._json import as_document, json_text
from . import inputs, kinds, minimax, outputs, polytopes, report, solving, terminal
from .arguments import parser

_COMMANDS: dict[str, Callable[[Any, Namespace, dict[str, Any]], solving.Solved]] = {
    "transport": solving.solve_transport,
    "generalized": solving.solve_generalized,
    "bottleneck": solving.solve_bottleneck,
    "minimax": minimax.solve_minimax,
    "flow": solving.solve_flow,
    "vertices": polytopes.vertices,
    "count": polytopes.count,
}
_FAILURES = {InfeasibleError: "infeasible", UnboundedError: "unbounded", TimeLimitError: "stopped"}
_EXIT_STATUS = {"infeasible": 1, "unbounded": 1, "stopped": 3}
_BAD_INPUT, _INTERRUPTED, _PIPE_CLOSED = 2, 130, 141


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command, and return its exit status."""
    terminal.prepare_streams()
    if hasattr(sys, "set_int_max_str_digits"):
        sys.set_int_max_str_digits(0)  # A count may have any number of digits.
    grammar = parser()
    options = grammar.parse_args(arguments)
    if options.command is None:
        grammar.print_help(sys.stderr)
        return _BAD_INPUT
    try:
        with warnings.catch_warnings():
            warnings.showwarning = terminal.show_warning
            outputs.check_outputs(options)
            return _show(options) if options.command == "show" else _solve(options)
    except HitchcockError as error:
        terminal.say(error)
        return _BAD_INPUT
    except MemoryError:
        terminal.say("there is not enough memory for this problem")
        return _BAD_INPUT
    except KeyboardInterrupt:
        terminal.say("interrupted")
        return _INTERRUPTED
    except OSError as error:
        # Only printing is left to fail. Python would try again on its way out.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):
            return _PIPE_CLOSED
        terminal.say(f"the report cannot be printed: {error.strerror}")
        return _BAD_INPUT


def _solve(options: Namespace) -> int:
    problem = inputs.load(options)
    outputs.check_picture(problem, options)
    document = inputs.understood(problem, options)
    try:
        result = _complete(document, problem, options)
    except (InfeasibleError, UnboundedError, TimeLimitError) as error:
        failure = {"status": _FAILURES[type(error)], "message": terminal.in_options(str(error))}
        return _finish(document | failure | {"shipments": Listing({})}, [], options)
    except InputError as error:
        raise InputError(_about_file(document, error)) from None
    return _finish(document, outputs.save(document, result, problem, options), options)


def _complete(document: Document, problem: Any, options: Namespace) -> Any:
    """Print what was understood, solve, add the answer to `document`, and return the result."""
    kind = kinds.problem_kind(problem, options)
    document |= {"problem": kind, "maximize": options.maximize}
    if isinstance(problem, Table) and kind != "generalized":
        document["surplus"] = kinds.excess(problem, options)
    if not options.json:
        _print(report.opening(document))
    shared = ["method", "backend", "exact", "time_limit", "threads"]
    run = {name: getattr(options, name) for name in shared}
    with closing(terminal.LateBar()) as bar:
        run["progress"] = bar if sys.stderr.isatty() else None
        found, result = _COMMANDS[kind](problem, options, run)
    document |= found
    return result


def _about_file(document: Document, message: object) -> str:
    return f"{document['file']}: {message}" if document.get("file") else str(message)


def _show(options: Namespace) -> int:
    document = as_document(read_result(options.file))
    try:
        opening = list(report.opening(document))
        deque(report.answer(document, options.all), maxlen=0)  # Fails now, or not at all.
        saved = outputs.save(document, None, None, options)
    except InputError:
        raise
    except (LookupError, TypeError, ValueError, AttributeError):
        raise InputError(f"{options.file}: the saved result is incomplete or was edited") from None
    if not options.json:
        _print(opening)
    return _finish(document, saved, options)


def _finish(document: Document, saved: list[str], options: Namespace) -> int:
    if options.json:
        sys.stdout.writelines(json_text(document, "utf" not in str(sys.stdout.encoding).lower()))
        sys.stdout.flush()
    else:
        _print(report.answer(document, options.all))
        _print([f"\nSaved {' and '.join(saved)}."] if saved else [])
    if "message" in document:
        terminal.say(_about_file(document, document["message"]))
    return _EXIT_STATUS.get(str(document["status"]), 0)


def _print(lines: Iterable[str]) -> None:
    sys.stdout.writelines(f"{line}\n" for line in lines)
    sys.stdout.flush()
