"""Delimited text and worksheets as rows of text, before any meaning is given to them."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from salmonsim.core.errors import Location, Problem, unknown
from salmonsim.files.tables import sheets as table_sheets
from salmonsim.files.tables.cells import name_key, tidy
from salmonsim.files.tables.delimited import HEAD_ROWS, Delimited
from salmonsim.files.text import is_workbook, refuse_file

__all__ = ["HEAD_ROWS", "Grid", "read_grid", "read_sheets"]

#: Bytes of a text table, once unpacked, unless the caller allows more.
TABLE_BYTES = 50_000_000


@dataclass(frozen=True)
class Grid:
    """A file or sheet as text. Rows are numbered from 1, as a spreadsheet shows them."""

    #: The file, or the file and sheet, for messages.
    place: str
    #: Empty for a worksheet.
    separator: str
    #: Starts a pass over every row, untrimmed, without holding the file in memory.
    scan: Callable[[], Iterator[Sequence[str]]]
    #: The text behind `scan`, to be read in large blocks. None if `scan` changes the rows.
    bulk: Delimited | None = None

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
        text = Delimited.open(path, limit)
        return Grid(str(path), text.separator, text.scan, text)
    sheets = read_sheets(path)
    if sheet is None:
        filled = {name: grid for name, grid in sheets.items() if any(grid.rows())}
        if len(filled) != 1:
            refuse_file(
                path, f"has {len(filled)} filled sheets; save the table as a file of its own"
            )
        return next(iter(filled.values()))
    named = [grid for name, grid in sheets.items() if name_key(name) == name_key(sheet)]
    if not named:
        refuse_file(path, unknown("sheet", sheet, sheets))
    return named[0]


def read_sheets(path: Path) -> dict[str, Grid]:
    """Open every sheet of an .xlsx workbook, by its name."""
    if not is_workbook(path):
        refuse_file(path, "is not an .xlsx workbook")
    return {
        name: Grid(Location(path, sheet=name), "", rows.__iter__)
        for name, rows in table_sheets.load(path).items()
    }
