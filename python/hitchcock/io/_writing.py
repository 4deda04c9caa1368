"""Files that are written whole or not at all."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

from .._errors import InputError
from .._results.document import Document, describe
from ._json import as_document, json_text
from ._sheets import write_csv, write_xlsx


def write(result: Any, path: str | os.PathLike[str]) -> None:
    """Save a solution, a plan, or what `read_result` returned, as .csv, .xlsx or .json.

    CSV holds the shipments. XLSX and JSON also hold the objective and the shadow prices. A file
    that is already there is replaced, and stays as it was if the writing fails.
    """
    check_suffix(path, list(WRITERS))
    document = as_document(result) if isinstance(result, dict) else describe(result)
    with replacing(path) as stream:
        write_document(document, path, stream)


def write_document(document: Document, path: str | os.PathLike[str], stream: IO[bytes]) -> None:
    WRITERS[Path(path).suffix.lower()](document, stream)


def _write_json(document: Document, stream: IO[bytes]) -> None:
    stream.writelines(piece.encode(errors="backslashreplace") for piece in json_text(document))


WRITERS = {".csv": write_csv, ".xlsx": write_xlsx, ".json": _write_json}


def check_suffix(path: str | os.PathLike[str], suffixes: list[str]) -> None:
    if Path(path).suffix.lower() not in suffixes:
        choices = f"{', '.join(suffixes[:-1])} or {suffixes[-1]}"
        raise InputError(f"{os.fspath(path)}: the name must end in {choices}")


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[IO[bytes]]:
    """A draft beside `path`, which takes its place when the block ends without an error."""
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".{target.name[:40]}.{os.urandom(4).hex()}.tmp")
    try:
        if target.exists() and not (target.is_file() and os.access(target, os.W_OK)):
            raise InputError(f"{os.fspath(path)} cannot be written: it is read-only, or no file")
        try:
            with open(draft, "xb") as stream:
                if target.exists():
                    draft.chmod(target.stat().st_mode)
                yield stream
                stream.flush()
                os.fsync(stream.fileno())
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"{os.fspath(path)} cannot be written: {error.strerror}") from None
