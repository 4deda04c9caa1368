"""Bytes as text. A code page is not marked in a file, so choosing one always leaves a note."""

import codecs
import re
import unicodedata
from collections.abc import Callable

from .._errors import InputError
from .._extras import MissingExtraError, require
from ._vocabulary import DEMAND, SUPPLY, words

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_OTHER_FILES = {
    b"\xd0\xcf\x11\xe0": "an old .xls or a password-protected workbook: save it as .xlsx or CSV",
    b"%PDF": "a PDF, not a table: save the table as .xlsx or CSV",
    b"\x1f\x8b": "compressed with gzip: unpack it first",
}
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "koi8-r", "cp866", "cp1253", "gbk", "cp932", "cp949"]
_FIELD = re.compile(rb"[^,;\t\r\n]+")
_ESCAPED_BYTE = re.compile("[\udc80-\udcff]")
_SAMPLE = 2**16


def decode(content: bytes | str, encoding: str | None, notes: list[str]) -> str:
    """The text, with "\\n" for every kind of line end."""
    text = content if isinstance(content, str) else _text_of(content, encoding, notes)
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def _text_of(data: bytes, encoding: str | None, notes: list[str]) -> str:
    if encoding := encoding or _marked_encoding(data):
        try:
            return data.decode(encoding)
        except LookupError:
            raise InputError(f'encoding="{encoding}" is not a known encoding') from None
        except ValueError as error:
            raise InputError(f"it is not {encoding} text ({error})") from None
    _refuse_binary(data)
    try:
        return data.decode()
    except UnicodeDecodeError:
        pass
    text, page = _mostly_utf8(data), "UTF-8 with some cp1252"
    if text is None:
        page = _code_page(data)
        text = data.decode(page, errors="replace")
    notes.append(
        f"The file is not in UTF-8, and was read as {page}. "
        'If names look wrong, give its code page, as in encoding="cp1250".'
    )
    return text


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Digits and separators leave every other byte of UTF-16 zero.
    head = data[:4096]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 8 and min(even, odd) < max(even, odd) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _refuse_binary(data: bytes) -> None:
    for start, what in _OTHER_FILES.items():
        if data.startswith(start):
            raise InputError(f"it is {what}")
    head = data[:4096]
    if len(re.findall(rb"[\x01-\x08\x0e-\x19]", head)) > len(head) / 50:
        raise InputError("it is neither text nor an .xlsx workbook")


def _mostly_utf8(data: bytes) -> str | None:
    """The text of a UTF-8 file in which an editor left a few single-byte letters."""
    text = data.decode(errors="surrogateescape")
    strays = len(data) - len(data.decode(errors="ignore").encode())
    if len(text) - len(text.encode("ascii", errors="ignore")) - strays <= 2 * strays:
        return None
    return _ESCAPED_BYTE.sub(
        lambda stray: bytes([ord(stray[0]) - 0xDC00]).decode("cp1252", errors="replace"), text
    )


def _code_page(data: bytes) -> str:
    """By a heading that we know, else by well-formed words, else by letter statistics."""
    fields = [field for field in _FIELD.findall(data[:_SAMPLE]) if not field.isascii()]
    fields += [field for field in _FIELD.findall(data[-_SAMPLE:]) if not field.isascii()]
    sample = b"\n".join(dict.fromkeys(fields))
    readings = {page: text for page in _CODE_PAGES if (text := _reading(sample, page)) is not None}
    tests: list[tuple[list[str], Callable[[str], bool]]] = [
        (["cp1252", "cp1250"], _is_latin),
        (_CODE_PAGES[2:], _has_known_heading),
        (["cp1251"], _is_cyrillic),
    ]
    for pages, fits in tests:
        for page in pages:
            if page in readings and fits(readings[page]):
                return page
    return _by_statistics(sample, readings)


def _reading(sample: bytes, page: str) -> str | None:
    try:
        return sample.decode(page)
    except UnicodeDecodeError:
        return None


def _has_known_heading(text: str) -> bool:
    heading = [word for line in text.split("\n") for word in words(line) if not word.isascii()]
    return bool(SUPPLY.match(heading) or DEMAND.match(heading))


def _is_well_cased(word: str) -> bool:
    return word.islower() or word.isupper() or word.istitle()


def _is_latin(text: str) -> bool:
    """Accented letters stand among plain ones, and no symbol stands inside a word."""
    if re.search(r"[^\W\d][£¥³¹¼¾±¯¿]|[£¥³¹¼¾±¯][^\W\d]|[^\x00-\x7f]{4}", text):
        return False
    accented = [word for word in re.findall(r"[^\W\d_]{2,}", text) if not word.isascii()]
    return all(re.search("[A-Za-z]", word) and _is_well_cased(word) for word in accented)


def _is_cyrillic(text: str) -> bool:
    """Words of the common letters alone, of which one at least has a capital and small letters."""
    found = [word for word in re.findall(r"[^\W\d_]+", text) if not word.isascii()]
    signs = {c for c in text if not c.isascii() and unicodedata.category(c)[0] != "L"}
    return (
        signs <= set("№«»–—€\xa0")
        and any(word.istitle() and len(word) > 2 for word in found)
        and all(re.fullmatch("(?i)[а-яёіїєґў]+", word) and _is_well_cased(word) for word in found)
    )


def _by_statistics(sample: bytes, readings: dict[str, str]) -> str:
    advice = ""
    try:
        best = require("charset_normalizer", "detecting it").from_bytes(sample).best()
        # A few short names tell little: trust the guess only if it recognises a language.
        if best is not None and best.coherence >= 0.5 and len(sample) >= 100:
            return str(best.encoding)
    except MissingExtraError as error:
        advice = f" ({error})"
    shown = ", ".join(
        f"{word[0][:12]!r} in {page}"
        for page in ("gbk", "cp932", "cp949", "cp1251", "cp1252")
        if (word := re.search(r"[^\x00-\x7f]\S*", readings.get(page, "")))
    )
    raise InputError(
        f"it is not in UTF-8, and its code page is unclear{advice}. "
        + (f"A name reads {shown}. " if shown else "")
        + 'Give the right one, as in encoding="cp1252", or save the file as UTF-8'
    )
