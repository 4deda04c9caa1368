"""Limits on the size of files, far above real use, so that a false claim costs no memory."""

from .._errors import InputError

FILE_BYTES = 2**29
UNPACKED_BYTES = 2**30
TEXT_CELLS = 50_000_000
#: In aligned text, beyond one for each character.
UNWRITTEN_CELLS = 1_000_000
SHEET_CELLS = 20_000_000
NODES = 20_000_000
#: Commodities times nodes and arcs: the size of the supplies and of the answer.
FLOW_ENTRIES = 200_000_000


def check(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise InputError(f"{count:,} {what} are more than the limit of {limit:,}")
