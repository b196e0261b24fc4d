"""Delimited text and worksheets as rows of text, before any meaning is given to them."""

import codecs
import csv
import gzip
import io
import itertools
import re
import zlib
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import BinaryIO, NoReturn, cast

from salmonsim.core.errors import InputError, Location, Problem, unknown
from salmonsim.files.tables import sheets as table_sheets
from salmonsim.files.tables.bulk import Bulk
from salmonsim.files.tables.cells import name_key, tidy
from salmonsim.files.text import encodings_for, is_workbook, refuse_mixture

#: Bytes of a text table, once unpacked, unless the caller allows more.
TABLE_BYTES = 50_000_000
#: Agency files shrink about 25 times; a gzip bomb shrinks about 1,000 times.
PACKING = 200
LINE_BYTES = 1 << 20
#: Rows that are searched for the separator and the header.
HEAD_ROWS = 200

_SEPARATORS = ",;\t|"
_EXCEL_HINT = re.compile(r'"?sep=(.)"?\s*', re.IGNORECASE)


@dataclass(frozen=True)
class Grid:
    """A file or sheet as text. Rows are numbered from 1, as a spreadsheet shows them."""

    #: The file, or the file and sheet, for messages.
    place: str
    #: Empty for a worksheet.
    separator: str
    #: Starts a pass over every row, untrimmed, without holding the file in memory.
    scan: Callable[[], Iterator[Sequence[str]]]
    #: For a text file as it stands.
    bulk: Bulk | None = None

    def rows(self) -> Iterator[tuple[int, list[str]]]:
        """Give the number and the trimmed cells of each row that is not empty."""
        for number, cells in enumerate(self.scan(), 1):
            if any(trimmed := [tidy(cell) for cell in cells]):
                yield number, trimmed

    def problem(self, row: int | None, column: str | None, message: str) -> Problem:
        return Problem(message, place=Location.of(self.place).cell(row, column))


def read_grid(path: Path, sheet: str | None = None, limit: int = TABLE_BYTES) -> Grid:
    """Open a text table, gzipped or not, or a workbook's named or only sheet."""
    if not is_workbook(path):
        encoding = _encoding(path, limit)
        separator = _separator(path, encoding)
        bulk = Bulk(partial(_unpacked, path), encoding, separator)
        return Grid(str(path), separator, partial(_scan, path, encoding, separator), bulk)
    sheets = read_sheets(path)
    if sheet is None:
        filled = {name: grid for name, grid in sheets.items() if any(grid.rows())}
        if len(filled) != 1:
            _refuse(path, f"has {len(filled)} filled sheets; save the table as a file of its own")
        return next(iter(filled.values()))
    named = [grid for name, grid in sheets.items() if name_key(name) == name_key(sheet)]
    if not named:
        _refuse(path, unknown("sheet", sheet, sheets))
    return named[0]


def read_sheets(path: Path) -> dict[str, Grid]:
    """Open every sheet of an .xlsx workbook, by its name."""
    if not is_workbook(path):
        _refuse(path, "is not an .xlsx workbook")
    return {
        name: Grid(Location(path, sheet=name), "", rows.__iter__)
        for name, rows in table_sheets.load(path).items()
    }


def _refuse(path: Path, message: str) -> NoReturn:
    raise InputError(Problem(message, place=str(path))) from None


@contextmanager
def _reading(path: Path) -> Iterator[None]:
    try:
        yield
    except (gzip.BadGzipFile, EOFError, zlib.error):
        _refuse(path, "is a damaged or incomplete gzip file; fetch it again")
    except OSError as error:
        _refuse(path, f"cannot be read: {'it is a folder' if path.is_dir() else error.strerror}")


@contextmanager
def _unpacked(path: Path) -> Iterator[tuple[BinaryIO, BinaryIO]]:
    """Give the file's content, and the file itself."""
    with _reading(path), path.open("rb") as file:
        packed = file.read(2) == b"\x1f\x8b"
        file.seek(0)
        yield (cast(BinaryIO, gzip.GzipFile(fileobj=file)) if packed else file), file


def _blocks(path: Path, limit: int) -> Iterator[bytes]:
    """Go through the content, and stop as soon as it is too large to be a table."""
    too_large = f"is larger than the limit of {limit:,} bytes"
    with _unpacked(path) as (content, file):
        if path.stat().st_size > limit:
            _refuse(path, too_large)
        size = 0
        while block := content.read(LINE_BYTES):
            size += len(block)
            if size > limit:
                _refuse(path, f"{too_large} once unpacked")
            if size > 8 * LINE_BYTES and size > PACKING * file.tell():
                _refuse(path, f"unpacks to over {PACKING} times its size, as no real table does")
            if len(block) == LINE_BYTES and b"\n" not in block and b"\r" not in block:
                _refuse(path, f"has a line of over {LINE_BYTES:,} bytes, so it is not a table")
            yield block


def _encoding(path: Path, limit: int) -> str:
    with _unpacked(path) as (content, _):
        head = content.read(200)
    for encoding in encodings_for(head):
        decoder = codecs.getincrementaldecoder(encoding)()
        try:
            if not any("\0" in decoder.decode(block) for block in _blocks(path, limit)):
                decoder.decode(b"", final=True)
                return encoding
        except UnicodeError:
            with _unpacked(path) as (content, _):
                refuse_mixture(content.read(TABLE_BYTES), encoding, str(path))
    _refuse(path, "is not a text file; save it as CSV (UTF-8) or .xlsx")


@contextmanager
def _lines(path: Path, encoding: str) -> Iterator[Iterator[str]]:
    with _unpacked(path) as (content, _), io.TextIOWrapper(content, encoding, newline="") as text:
        yield text


def _separator(path: Path, encoding: str) -> str:
    """Choose the separator that cuts the most rows into the same number of cells."""
    with _lines(path, encoding) as lines:
        head = list(itertools.islice(filter(str.strip, lines), HEAD_ROWS))
    if head and (hint := _EXCEL_HINT.fullmatch(head[0])) and hint[1] in _SEPARATORS:
        return hint[1]

    def merit(separator: str) -> tuple[int, bool]:
        try:
            rows = csv.reader(head, delimiter=separator, skipinitialspace=True)
            widths = Counter(len(row) for row in rows if len(row) > 1)
        except csv.Error:
            return 0, False
        # Decimal commas can cut rows as evenly as the true separator, so commas lose a tie.
        most = max(widths.values(), default=0)
        return most, most > 0 and separator != ","

    return max(_SEPARATORS, key=merit)


def _scan(path: Path, encoding: str, separator: str) -> Iterator[Sequence[str]]:
    with _lines(path, encoding) as lines:
        # A quotation mark that is never closed would swallow this last line with the others.
        ended = itertools.chain(lines, ["\0"])
        rows = csv.reader(ended, delimiter=separator, skipinitialspace=True)
        number = 0
        try:
            for number, row in enumerate(rows, 1):  # noqa: B007
                if row and row[-1].endswith("\0"):
                    break
                yield row
        except csv.Error:
            number, row = number + 1, []
        if row != ["\0"]:
            message = 'a quotation mark (") opens here and is not closed'
            raise InputError(Problem(message, place=Location(path).cell(number)))
