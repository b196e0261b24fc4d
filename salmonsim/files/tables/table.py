"""The one reader of users' tables: CSV and its kin, gzipped or not, and .xlsx sheets.

Describe the columns, and get typed values whose rows are numbered as a spreadsheet shows them:

    table = read_table(path, [Column("year", "whole"), Column("fish", "number", blanks=True)])
    for row, values in table.records():
        if values["year"] < 1900:
            problems.append(table.problem(row, "year", "is too early"))

`read_tables` reads a folder's files or a workbook's sheets by name. For a layout that is not a
tidy table, `read_grid` and `read_sheets` give the raw rows, and `Numbers` reads their numbers.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from salmonsim.core.errors import InputError, Problem, closest, listing, quote, refuse
from salmonsim.files.tables.cells import (
    CodeBook,
    Column,
    Names,
    Numbers,
    age_column,
    count_column,
    fraction_doubt,
    may_be_fraction,
    name_key,
    tidy,
)
from salmonsim.files.tables.grid import Grid, read_grid, read_sheets
from salmonsim.files.tables.layout import Body, Header, find_header, read_body
from salmonsim.files.tables.offer import Offer
from salmonsim.files.text import garbled

if TYPE_CHECKING:
    import pandas as pd

__all__ = [
    "CodeBook",
    "Column",
    "Grid",
    "Names",
    "Numbers",
    "Table",
    "age_column",
    "count_column",
    "name_key",
    "read_grid",
    "read_sheets",
    "read_table",
    "read_tables",
    "tidy",
]

#: Mistakes of one kind that are listed before the rest are counted.
LISTED = 20


@dataclass(frozen=True)
class Table:
    """A table that has been read. A blank, absent or faulty cell is None in `records`."""

    grid: Grid
    columns: tuple[Column, ...]
    #: The row number of each record.
    rows: NDArray[np.intp]
    #: For each column, its distinct values and each record's index into them.
    coded: dict[str, tuple[list[Any], NDArray[np.int32]]]
    #: The file's own heading for each wanted column that it has.
    headings: dict[str, str] = field(default_factory=dict)
    #: The headings of the file's other columns.
    unused: tuple[str, ...] = ()
    #: The text of title, footer and repeated header rows, by row.
    skipped: dict[int, str] = field(default_factory=dict)
    #: The rows that hold a mistake; all of them if a needed column is missing.
    faulty: frozenset[int] = frozenset()
    #: False if the table is missing or unreadable, or lacks a needed column.
    readable: bool = True
    header_row: int | None = None
    #: The rows of a text file that stop before the header does.
    short: tuple[int, ...] = ()
    #: By column of percentages, the rows whose number could have been meant as a fraction.
    fractions: dict[str, list[int]] = field(default_factory=dict)
    #: Warnings about what may have been misread or overlooked.
    doubts: tuple[str, ...] = ()

    @classmethod
    def unread(cls, place: str, columns: Sequence[Column]) -> "Table":
        """Stand in for a table that could not be read."""
        coded: dict[str, Any] = {column.name: ([], np.empty(0, np.int32)) for column in columns}
        grid = Grid(place, "", lambda: iter(()))
        return cls(grid, tuple(columns), np.empty(0, np.intp), coded, readable=False)

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def place(self) -> str:
        return self.grid.place

    def values(self, name: str) -> list[Any]:
        distinct, codes = self.coded[name]
        return [distinct[code] for code in codes.tolist()]

    def records(self) -> Iterator[tuple[int, dict[str, Any]]]:
        """Give each row's number and its values by column."""
        for row, *values in zip(self.rows.tolist(), *map(self.values, self.coded), strict=True):
            yield row, dict(zip(self.coded, values, strict=True))

    def sound_records(self) -> Iterator[tuple[int, dict[str, Any]]]:
        """Give the records that hold no mistake."""
        return ((row, values) for row, values in self.records() if row not in self.faulty)

    def keyed(
        self,
        columns: Sequence[str],
        problems: list[Problem],
        spellings: Names | None = None,
    ) -> dict[tuple[Any, ...], tuple[int, dict[str, Any]]]:
        """Give the sound records by the values of some columns, which no two rows may share.

        Names match in any letter case, and take the first of the `spellings` seen so far.
        """
        spellings = spellings or Names()
        found: dict[tuple[Any, ...], tuple[int, dict[str, Any]]] = {}
        for row, values in self.sound_records():
            for name in (name for name in columns if isinstance(values[name], str)):
                values[name] = spellings.add(values[name])
            key = tuple(values[name] for name in columns)
            if (first := found.setdefault(key, (row, values))[0]) != row:
                given = (name for name in columns if values[name] is not None)
                what = ", ".join(f"{name} {quote(values[name])}" for name in given)
                problems.append(self.problem(row, None, f"{what} is repeated from row {first}"))
        if self.readable and not len(self):
            problems.append(self.problem(None, None, "has no rows"))
        return found

    def frame(self) -> "pd.DataFrame":
        """Give the table indexed by row. Numbers are floats, and text is categorical."""
        import pandas as pd

        data: dict[str, Any] = {}
        for column in self.columns:
            distinct, codes = self.coded[column.name]
            kept = np.array(distinct, float) if column.numeric else pd.Categorical(distinct)
            data[column.name] = kept[codes]
        return pd.DataFrame(data, index=pd.Index(self.rows, name="row"))

    def problem(self, row: int | None, column: str | None, message: str) -> Problem:
        """Place a mistake that the caller has found."""
        return self.grid.problem(row, column and self.headings.get(column, column), message)

    def problems(self, rows: Sequence[int], column: str | None, message: str) -> list[Problem]:
        """Place a mistake that many rows share, without listing them all."""
        more = f" (also in {len(rows) - 1:,} later rows)" if len(rows) > LISTED else ""
        return [self.problem(row, column, message + more) for row in rows[: 1 if more else None]]

    def notes(self, unused: bool = True) -> list[str]:
        """Say what was left out, for the caller to show. `unused` includes the other columns."""
        lines = [f"row {row} ({quote(text)})" for row, text in sorted(self.skipped.items())]
        notes = [f"{self.place}: not read as data: {listing(lines)}"] if lines else []
        if self.short:
            rows = listing([f"row {row}" for row in self.short])
            notes.append(f"{self.place}: last cells missing, and taken as blank: {rows}")
        if unused and self.unused:
            absent = [c.name for c in self.columns if c.name not in self.headings]
            guesses = ((name, closest(name, absent)) for name in self.unused)
            names = [f"{name} (is it {guess}?)" if guess else name for name, guess in guesses]
            notes.append(f"{self.place}: columns not used: {listing(names)}")
        return [*notes, *self.doubts]


def read_table(
    source: Path | Grid, columns: Sequence[Column], problems: list[Problem] | None = None
) -> Table:
    """Read a table, and raise all its mistakes together.

    Given a list of `problems`, this adds the mistakes to it and raises nothing, so that the caller
    can go on to its own checks; see `Table.faulty` and `Table.readable`.
    """
    found: list[Problem] = []
    try:
        grid = source if isinstance(source, Grid) else read_grid(source)
        header = find_header(grid, columns)
        table = _typed(grid, header, read_body(grid, header, columns), columns, found)
    except InputError as error:
        found += error.problems
        table = Table.unread(source.place if isinstance(source, Grid) else str(source), columns)
    _hand_over(found, problems)
    return table


def read_tables(
    source: Path,
    layouts: Mapping[str, Sequence[Column]],
    optional: Collection[str] = (),
    problems: list[Problem] | None = None,
) -> dict[str, Table]:
    """Read the named tables from a folder's files, or from the sheets of one workbook.

    An absent `optional` table is left out of the result. `problems` is as for `read_table`, but a
    `source` that cannot be opened at all is always raised. The first table's `notes` name the
    files or sheets that were not read.
    """
    offer = Offer(source, layouts)
    found: list[Problem] = []
    tables = {}
    for name, columns in layouts.items():
        if len(matches := offer.matches(name)) == 1:
            tables[name] = read_table(offer.tables[matches[0]], columns, found)
        elif matches or name not in optional:
            found.append(offer.problem(name))
            tables[name] = Table.unread(f"{source}, {name}", columns)
    for name in list(tables)[:1]:
        tables[name] = replace(tables[name], doubts=(*offer.notes(), *tables[name].doubts))
    _hand_over(found, problems)
    return tables


def _hand_over(found: list[Problem], problems: list[Problem] | None) -> None:
    if problems is None:
        refuse(found)
    else:
        problems += found


def _typed(
    grid: Grid, header: Header, body: Body, columns: Sequence[Column], found: list[Problem]
) -> Table:
    used = set(header.positions.values())
    table = Table(
        grid,
        tuple(columns),
        body.rows,
        {column.name: ([None], np.zeros(len(body.rows), np.int32)) for column in columns},
        headings={name: header.cells[position] for name, position in header.positions.items()},
        unused=tuple(cell for at, cell in enumerate(header.cells) if cell and at not in used),
        skipped=body.skipped,
        readable=not header.problems,
        header_row=header.row,
        short=tuple(body.short),
    )
    found += header.problems
    # The cells of a misshapen row are out of place, so their mistakes would only mislead.
    shapely = ~np.isin(body.rows, _misshapen(table, body, found))
    faulty = ~shapely | bool(header.problems)
    present = [column for column in columns if column.name in body.cells]
    texts = (text for column in present if column.numeric for text in body.cells[column.name][0])
    numbers = Numbers.of(texts, grid.separator)
    for column in present:
        faulty |= _read_column(table, column, body, numbers, shapely, found)
    return replace(table, faulty=frozenset(body.rows[faulty].tolist()), doubts=(*_doubts(table),))


def _misshapen(table: Table, body: Body, found: list[Problem]) -> list[int]:
    separator = table.grid.separator
    why = f"has more cells than the header; quote any value that holds {separator!r}"
    if separator == ",":
        why += ", or write 1,200 as 1200"
    if len(body.overlong) == len(table):
        why += ". If the first cells are R's row names, write the file with row.names = FALSE"
    found += table.problems(body.overlong, None, why)
    # Between spaces, an empty cell leaves no trace of where it was.
    short = body.short if separator == " " else []
    found += table.problems(short, None, "has fewer cells than the header; write NA for a blank")
    return body.overlong + short


def _doubts(table: Table) -> Iterator[str]:
    words = (v for values, _ in table.coded.values() for v in values if isinstance(v, str))
    if why := garbled([*table.headings.values(), *words]):
        yield f"{table.place}: {why}"
    for name, rows in table.fractions.items():
        shares = [share for share in table.values(name) if share]
        if len(rows) == len(shares) > 0:
            yield str(table.problem(rows[0], name, fraction_doubt(shares[0])))


def _read_column(
    table: Table,
    column: Column,
    body: Body,
    numbers: Numbers,
    shapely: NDArray[np.bool_],
    found: list[Problem],
) -> NDArray[np.bool_]:
    """Fill in one column of the table, and give the rows in which it is faulty."""
    texts, codes = body.cells[column.name]
    if column.kind == "rate" and "%" in table.headings[column.name]:
        column = replace(column, kind="percent")
    values: list[Any] = [None] * len(texts)
    causes = {}
    for code, text in enumerate(texts):
        try:
            value = column.read(text, numbers)
            values[code] = int(value) if column.kind == "whole" and value is not None else value
        except ValueError as error:
            causes[code] = str(error)
    table.coded[column.name] = values, codes
    if column.kind == "percent":
        bare = [code for code, text in enumerate(texts) if may_be_fraction(text, values[code])]
        table.fractions[column.name] = body.rows[np.isin(codes, bare)].tolist()
    for code, cause in list(causes.items())[:LISTED]:
        found += table.problems(body.rows[(codes == code) & shapely].tolist(), column.name, cause)
    if len(causes) > LISTED:
        more = f"has {len(causes) - LISTED:,} more faulty values"
        found.append(table.problem(None, column.name, more))
    return np.isin(codes, list(causes))
