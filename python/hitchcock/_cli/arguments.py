"""The grammar of the command line, and its help."""

import argparse
import sys
from typing import Any, NoReturn

from .. import __version__
from .._plot import KINDS
from ..io._corner import CORNERS
from ..io._reading import FORMATS

_OVERVIEW = """\
examples:
  hitchcock solve freight.csv
  hitchcock solve freight.xlsx -o plan.xlsx --plot plan.png
  hitchcock minimax --supply 31,26,13,8 --demand 21,21,15,8,8,3,2
  hitchcock solve --help

exit status: 0 optimal, 1 infeasible or unbounded, 2 bad input, 3 stopped early"""

_SOLVE = """\
A table has the cost of one unit on each route. A blank, -, x or M forbids a route:

           Riga  Vilnius  Pskov  Supply
  Tartu    2.5   5.5      1.5    120
  Minsk    4.75  2        -      170
  Demand   90    130      70

It may be CSV, TSV, aligned text or XLSX, or a list of routes with the columns
Source, Destination, Cost, Supply and Demand.

examples:
  hitchcock solve freight.csv
  hitchcock solve freight.xlsx --sheet March -o plan.xlsx --plot plan.png
  hitchcock solve profits.csv --maximize --capacity 80
  hitchcock solve hours.csv --objective bottleneck
  hitchcock solve costs.csv --usage hours-per-unit.csv
  hitchcock solve network.min --json"""

_MINIMAX = """\
examples:
  hitchcock minimax freight.csv --plot staircase.png
  hitchcock minimax --supply 31,26,13,8 --demand 21,21,15,8,8,3,2
  hitchcock minimax --supply 18,18,10,6 --demand 12,12,12,8,4,4 --integer"""

_POLYTOPE = """\
The cells of the table are capacities: a blank or - closes a route, and inf or M
leaves it unlimited. With margins alone, no route has a limit.

examples:
  hitchcock {0} capacities.csv{1}
  hitchcock {0} --supply 9,7,6 --demand 7,6,5,4 --capacity 4"""


class _Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        super().__init__(
            formatter_class=argparse.RawDescriptionHelpFormatter, allow_abbrev=False, **settings
        )

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {message}\nSee {self.prog} --help for examples.\n")


def parser() -> argparse.ArgumentParser:
    top = _Parser(
        prog="hitchcock",
        description="Plan shipments from sources to destinations, and prove the plan the best.",
        epilog=_OVERVIEW,
    )
    top.add_argument("--version", action="version", version=f"hitchcock {__version__}")
    top.set_defaults(
        **dict.fromkeys(["supply", "demand", "capacity", "usage", "plot", "coordinates", "output"]),
        **dict.fromkeys(["maximize", "integer", "strict"], False),
        objective="cost",
    )
    commands = top.add_subparsers(dest="command", metavar="COMMAND")

    def command(name: str, summary: str, examples: str) -> argparse.ArgumentParser:
        return commands.add_parser(
            name,
            prog=f"hitchcock {name}",
            usage="%(prog)s FILE [options]",
            help=summary,
            description=f"{summary[0].upper()}{summary[1:]}.",
            epilog=examples,
        )

    _solve(command("solve", "find the cheapest plan for a table or a network", _SOLVE))
    _minimax(command("minimax", "find the plan whose largest shipment is least", _MINIMAX))
    _vertices(
        command("vertices", "list the extreme plans", _POLYTOPE.format("vertices", " --limit 10"))
    )
    _count(command("count", "count the plans in whole numbers", _POLYTOPE.format("count", "")))
    show = command(
        "show",
        "print a result that was saved as JSON",
        "example:\n  hitchcock show plan.json -o plan.xlsx",
    )
    show.add_argument("file", metavar="FILE", help="a .json file, or - for standard input")
    _output_options(show, pictures=False)
    return top


def _solve(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    add("file", metavar="FILE", help="a table or a benchmark instance, or - for standard input")
    add(
        "--objective",
        choices=["cost", "minimax", "bottleneck"],
        default="cost",
        help="make least the total cost (the default), the largest shipment, "
        "or the longest time of a route in use",
    )
    add("--maximize", action="store_true", help="the cells are profits")
    add("--capacity", metavar="C", help="the most on any route: a number, or a table's file")
    add("--usage", metavar="FILE", help="a table of the supply that one delivered unit uses up")
    add("--strict", action="store_true", help="refuse unequal totals of supply and demand")
    add("--integer", action="store_true", help="ship whole numbers only")
    _common_options(command, "lurie, trius or pilipchuk", pictures=True)


def _minimax(command: argparse.ArgumentParser) -> None:
    _margin_options(command)
    command.add_argument("--integer", action="store_true", help="ship whole numbers only")
    _common_options(command, "mironov", pictures=True)


def _vertices(command: argparse.ArgumentParser) -> None:
    _margin_options(command)
    command.add_argument("--limit", type=_count_of, metavar="N", help="stop after N vertices")
    _polytope_options(command)


def _count(command: argparse.ArgumentParser) -> None:
    _margin_options(command)
    command.add_argument("--vertices", action="store_true", help="count the vertices instead")
    _polytope_options(command)


def _polytope_options(command: argparse.ArgumentParser) -> None:
    command.add_argument("--capacity", metavar="C", help="the most on any route")
    _common_options(command, "riives", pictures=False)


def _margin_options(command: argparse.ArgumentParser) -> None:
    command.usage = "%(prog)s (FILE | --supply A,B,... --demand A,B,...) [options]"
    add = command.add_argument
    add("file", metavar="FILE", nargs="?", help="a table or its margins, or - for standard input")
    add("--supply", metavar="A,B,...", help="the supplies, in place of a file")
    add("--demand", metavar="A,B,...", help="the demands, in place of a file")


def _output_options(command: argparse.ArgumentParser, pictures: bool) -> None:
    add = command.add_argument_group("output").add_argument
    add("--json", action="store_true", help="print one JSON object in place of the report")
    add("--all", action="store_true", help="print every line of a long report")
    add("-o", "--output", metavar="OUT", help="save the result as .csv, .xlsx or .json")
    if pictures:
        add("--plot", metavar="OUT", help="save a picture as .png, .svg or .pdf")
        add("--picture", choices=KINDS, help="which picture, if not the most fitting")
        add("--coordinates", metavar="FILE", help="for a map: Name, Latitude, Longitude (or X, Y)")


def _common_options(command: argparse.ArgumentParser, methods: str, pictures: bool) -> None:
    _output_options(command, pictures)
    add = command.add_argument_group("reading, if the file leaves a doubt").add_argument
    add("--format", choices=FORMATS, metavar="F", help=", ".join(FORMATS))
    add("--sheet", metavar="S", help="the name of a workbook's sheet, or its number from 1")
    add("--area", metavar="B2:G9", help="the cells that hold the table")
    add(
        "--margins",
        choices=CORNERS,
        metavar="CORNER",
        help="where they meet: " + ", ".join(CORNERS),
    )
    add("--column", metavar="NAME", help="in a list of routes, the column of costs")
    add("--decimal", choices=[".", ","], metavar="MARK", help="the decimal mark: . or ,")
    add("--separator", metavar="CHAR", help="what parts the cells: a character, tab or space")
    add("--encoding", metavar="NAME", help="such as cp1250, for a file that is not Unicode")
    add("--instance", type=int, metavar="N", help="which problem of an OR-Library file")
    add = command.add_argument_group("solving").add_argument
    add("--exact", action="store_true", help="compute in fractions, without rounding")
    add("--method", default="auto", help=f"auto (the fastest), or a paper's: {methods}")
    add("--backend", choices=["rust", "python"], help="python is slow, and easy to step through")
    add("--time-limit", type=float, metavar="SECONDS", help="stop after this long")
    add("--threads", type=int, metavar="N", help="use no more cores than this")


def _count_of(text: str) -> int:
    if not text.isdecimal():
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number, 0 or more")
    return min(int(text), sys.maxsize)
