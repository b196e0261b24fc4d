"""Text files as editors and spreadsheets save them."""

import codecs
import re
from pathlib import Path

from salmonsim.core.errors import InputError, Location, Problem

# UTF-32 comes first because its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def encodings_for(head: bytes) -> list[str]:
    """List the encodings to try on a file that starts with these bytes.

    Detectors misread short cp1252 files, so this honours a mark and otherwise has a fixed order.
    """
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return [encoding]
    start = head[:200]
    if start.count(0) > len(start) // 4:
        return ["utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"]
    return ["utf-8", "cp1252"]


def decode(raw: bytes, place: str) -> str:
    """Decode a file, and give it plain line ends."""
    for encoding in encodings_for(raw):
        try:
            text = raw.decode(encoding)
        except UnicodeDecodeError:
            refuse_mixture(raw, encoding, place)
            continue
        if "\0" not in text:
            return text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
    raise InputError(Problem("is not a text file; save it as UTF-8", place=place))


def refuse_mixture(raw: bytes, encoding: str, place: str) -> None:
    """Stop where reading a file as cp1252 would garble as many letters as it would mend."""
    text = raw.decode("utf-8", "replace") if encoding == "utf-8" else ""
    if 0 < 2 * text.count("\ufffd") <= len(re.findall(r"[^\x00-\x7f]", text)):
        line = text.count("\n", 0, text.index("\ufffd")) + 1
        why = "mixes UTF-8 with another encoding; retype this line, and save it as UTF-8"
        raise InputError(Problem(why, place=Location(place, line)))


def read_bytes(path: Path, limit: int) -> bytes:
    """Read a file of at most `limit` bytes."""
    try:
        with path.open("rb") as file:
            raw = file.read(limit + 1)
    except OSError as error:
        cause = "it is a folder" if path.is_dir() else error.strerror
        raise InputError(Problem(f"cannot be read: {cause}", place=str(path))) from None
    if len(raw) > limit:
        raise InputError(Problem(f"is larger than the limit of {limit:,} bytes", place=str(path)))
    return raw


def is_workbook(path: Path) -> bool:
    """Tell an .xlsx workbook by its content, since names mislead. Refuse the older kind."""
    try:
        with path.open("rb") as file:
            start = file.read(4)
    except OSError as error:
        cause = "it is a folder" if path.is_dir() else error.strerror
        raise InputError(Problem(f"cannot be read: {cause}", place=str(path))) from None
    if start == b"\xd0\xcf\x11\xe0":
        why = "is an old or password-protected workbook; save it as .xlsx or CSV"
        raise InputError(Problem(why, place=str(path)))
    return start == b"PK\x03\x04"
