"""Text files as editors and spreadsheets save them. All of users' text is decoded here."""

import codecs
import io
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO, NoReturn

from salmonsim.core.errors import InputError, Problem, quote

# UTF-32 comes first because its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
#: Control codes, or the zeros that stand where part of a file was lost.
_BINARY = re.compile("[\x01-\x08]|\0{100}")
#: Bytes that are not UTF-8, as the error handler `surrogateescape` keeps them.
_STRAY = re.compile("[\udc80-\udcff]+")
#: These, and what Windows-1252 spells in UTF-8 by chance: all but Latin letters and punctuation.
_NOT_LATIN = re.compile("[^\x00-\u017f\u2000-\u2122\ufeff]+")
#: What other code pages look like in Windows-1252: bytes that it lacks; whole words of accented
#: letters (Cyrillic, Greek, Chinese, Korean); Japanese lead bytes; signs in a word (Polish).
_GARBLED = re.compile(
    "\ufffd|[\xc0-\xff]{4}|(?:[\xb0-\xff][\xa1-\xff]){2}(?<=[\xa1-\xba\xbc-\xbf].)"
    "|(?:[\u201a\u0192\u02c6\u2030\u2039\u0152\u017d\u2022\u02dc].){2}"
    "|[a-z][\xb3\xb9\xbf\xbe][a-z]"
)


def refuse_file(file: object, why: str) -> NoReturn:
    raise InputError(Problem(why, place=str(file))) from None


def decode(raw: bytes, place: str) -> str:
    """Decode a whole file, and give it plain line ends."""
    return "".join(decode_blocks([raw], place)).rstrip("\x1a")


def decode_blocks(blocks: Iterable[bytes], place: str) -> Iterator[str]:
    """Decode a file piece by piece, and give it plain line ends.

    Detectors misread short Windows-1252 files, so this honours a mark, and otherwise takes UTF-8
    wherever it fits. Agencies' files, which many programs have added to, hold both.
    """
    decoder = None
    try:
        for block in blocks:
            decoder = decoder or _decoder(block)
            yield _mended(decoder.decode(block))
        if decoder and (rest := decoder.decode(b"", final=True)):
            yield _mended(rest)
    except UnicodeError:
        refuse_file(place, "is not a text file; save it as UTF-8 (in Excel, as CSV UTF-8 or .xlsx)")


def _decoder(head: bytes) -> io.IncrementalNewlineDecoder:
    encoding = next((name for mark, name in _MARKS if head.startswith(mark)), "utf-8")
    start = head[:200]
    if encoding == "utf-8" and start.count(0) > len(start) // 4:
        encoding = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    errors = "surrogateescape" if encoding.startswith("utf-8") else "strict"
    return io.IncrementalNewlineDecoder(codecs.getincrementaldecoder(encoding)(errors), True)


def _mended(text: str) -> str:
    """Read the bytes that are not UTF-8 as Windows-1252."""
    if "\0" in text:
        if _BINARY.search(text):
            raise UnicodeError
        # Databases leave the odd null in a remark. The mark makes it show if its cell is used.
        text = text.replace("\0", "\ufffd")
    if text.isascii() or not (strays := len(text) - _characters(text, "utf-8")):
        return text
    mostly_utf8 = 2 * strays <= len(text) - _characters(text, "ascii")
    return (_STRAY if mostly_utf8 else _NOT_LATIN).sub(
        lambda found: found[0].encode("utf-8", "surrogateescape").decode("cp1252", "replace"), text
    )


def _characters(text: str, encoding: str) -> int:
    """Count the characters that an encoding has."""
    return len(text.encode(encoding, "ignore").decode(encoding))


def garbled(texts: Iterable[str]) -> str | None:
    """Word a warning if any of the texts seems to come from a code page that is not Western."""
    for text in texts:
        if not text.isascii() and _GARBLED.search(text):
            return (
                f"{quote(text)} looks garbled: text that is not UTF-8 is read as Western European "
                "(Windows-1252). If it is in another language, save the file as UTF-8"
            )
    return None


@contextmanager
def opened(path: Path) -> Iterator[BinaryIO]:
    try:
        with path.open("rb") as file:
            yield file
    except OSError as error:
        cause = "it is a folder" if path.is_dir() else error.strerror
        refuse_file(path, f"cannot be read: {cause}")


def read_bytes(path: Path, limit: int) -> bytes:
    """Read a file of at most `limit` bytes."""
    with opened(path) as file:
        raw = file.read(limit + 1)
    if len(raw) > limit:
        refuse_file(path, f"is larger than the limit of {limit:,} bytes")
    return raw


def is_workbook(path: Path) -> bool:
    """Tell an .xlsx workbook by its content, since names mislead. Refuse the older kind."""
    with opened(path) as file:
        start = file.read(4)
    if start == b"\xd0\xcf\x11\xe0":
        refuse_file(path, "is an old or password-protected workbook; save it as .xlsx or CSV")
    return start == b"PK\x03\x04"
