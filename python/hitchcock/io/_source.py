"""The bytes of a file, and its name on every error."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, Any, TypeAlias

from .._errors import InputError
from . import _limits

#: A path, "-" for standard input, or an open file.
Source: TypeAlias = str | os.PathLike[str] | IO[Any]

_CHUNK = 2**20


def name_of(source: Source) -> str:
    if isinstance(source, str | os.PathLike):
        return "standard input" if source == "-" else os.fspath(source)
    return str(getattr(source, "name", "the file"))


@contextmanager
def opened(source: Source) -> Iterator[bytes | str]:
    """The content of `source`. An `InputError` raised in the block gains the file's name."""
    try:
        content = _content(source)
        if not content.strip():
            raise InputError("the file is empty")
        yield content
    except InputError as error:
        raise InputError(f"{name_of(source)}: {error}") from None


def _content(source: Source) -> bytes | str:
    try:
        if source == "-":
            return _drain(getattr(sys.stdin, "buffer", sys.stdin))
        if not isinstance(source, str | os.PathLike):
            return _drain(source)
        with open(source, "rb") as stream:
            _limits.check(os.fstat(stream.fileno()).st_size, _limits.FILE_BYTES, "bytes")
            return _drain(stream)
    except InputError:
        raise
    except (OSError, ValueError) as error:
        raise InputError(f"cannot be read: {getattr(error, 'strerror', None) or error}") from None


def _drain(stream: IO[Any]) -> bytes | str:
    if not hasattr(stream, "read"):
        raise InputError(f"a path or an open file is needed, not {type(stream).__name__}")
    chunks, size = [], 0
    while chunk := stream.read(_CHUNK):
        size += len(chunk)
        _limits.check(size, _limits.FILE_BYTES, "bytes")
        chunks.append(chunk)
    return chunks[0][:0].join(chunks) if chunks else b""
