"""Finds a table within a grid: its header, its body and the notes around it."""

import itertools
import re
from array import array
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from operator import eq, itemgetter
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from salmonsim.core.errors import InputError, Problem, closest, listing
from salmonsim.files.tables.cells import Column, looks_numeric, name_key, tidy
from salmonsim.files.tables.grid import HEAD_ROWS, Grid

#: Few enough rows to stay in the processor's cache, and to die before the garbage collector runs.
_BATCH = 100
_FOOTER_ROWS = 100
#: In words; anything longer is a sentence.
_LONGEST_NAME = 8
_FOOTER_START = re.compile(
    r"(grand )?(totals?|sum|mean|average):?$|(notes?|sources?|citation)( ?:|$)|[#*] ", re.IGNORECASE
)


@dataclass
class Header:
    row: int
    cells: list[str]
    #: Where each wanted column that is present lies.
    positions: dict[str, int]
    problems: list[Problem]


@dataclass
class Body:
    """The wanted columns. Each distinct text is held, and so later read, only once."""

    rows: NDArray[np.intp]
    #: For each column, its distinct texts and each row's index into them.
    cells: dict[str, tuple[list[str], NDArray[np.int32]]]
    #: The rows of a text file that have more cells than the header, and those that have fewer.
    overlong: list[int] = field(default_factory=list)
    short: list[int] = field(default_factory=list)
    #: The text of the rows that are not data, by row.
    skipped: dict[int, str] = field(default_factory=dict)


def find_header(grid: Grid, columns: Sequence[Column]) -> Header:
    """Take the first row that names the most of the wanted columns."""
    names = {name_key(name): c.name for c in columns for name in (*c.aliases, c.name)}
    head = list(itertools.islice(grid.rows(), HEAD_ROWS))
    if not head:
        raise InputError(grid.problem(None, None, "is empty"))
    row, cells = max(head, key=lambda r: len({names.get(name_key(c)) for c in r[1]} - {None}))
    if _has_row_names(grid, cells, [own for number, own in head if number > row]):
        cells = ["", *cells]
    positions: dict[str, int] = {}
    problems = []
    for position, cell in enumerate(cells):
        name = names.get(name_key(cell))
        if name and positions.setdefault(name, position) != position:
            problems.append(grid.problem(row, cell, f"is a second column for {name}; keep one"))
    needed = [column.name for column in columns if not column.optional]
    if not positions:
        wanted = listing(needed or [column.name for column in columns])
        raise InputError(grid.problem(None, None, f"has no header row with the columns {wanted}"))
    others = [cell for cell in cells if name_key(cell) not in names]
    for name in needed:
        if name not in positions:
            hint = f"; is it {guess!r}?" if (guess := closest(name, others)) else ""
            problems.append(grid.problem(row, None, f"the column {name} is missing{hint}"))
    return Header(row, cells, positions, problems)


def _has_row_names(grid: Grid, header: list[str], body: Sequence[list[str]]) -> bool:
    """Recognise R's write.table, which numbers the rows but gives that column no heading."""
    numbered = (own[0] == str(n) and len(own) == len(header) + 1 for n, own in enumerate(body, 1))
    # With commas, the extra cell could as well be the thousands of a number.
    return grid.separator not in ("", ",") and bool(body) and all(numbered)


class _Batch(NamedTuple):
    numbers: list[int]
    cells: list[Sequence[str]]


class _Index(dict[str, int]):
    """Numbers texts in the order in which they are first looked up."""

    def __missing__(self, text: str) -> int:
        self[text] = number = len(self)
        return number


def _in_bulk(grid: Grid, header: Header, columns: Sequence[Column]) -> Body | None:
    """Take the short cut, if no row can be a title, a gap, a repeated header or a footer."""
    # A row of totals would show in the first column, wanted or not.
    positions = sorted({0, *header.positions.values()})
    numeric = [
        header.positions[c.name] for c in columns if c.numeric and c.name in header.positions
    ]
    if not (grid.bulk and header.row == 1 and numeric):
        return None
    if not (found := grid.bulk.columns(len(header.cells), positions)):
        return None
    (texts, codes), (labels, at) = found[numeric[0]], found[0]
    last = tidy(labels[at[-1]])
    if not (last and all(map(looks_numeric, texts))) or _FOOTER_START.match(last):
        return None
    cells = {name: found[position] for name, position in header.positions.items()}
    return Body(np.arange(2, len(codes) + 2), cells)


def read_body(grid: Grid, header: Header, columns: Sequence[Column]) -> Body:
    return _in_bulk(grid, header, columns) or _row_by_row(grid, header, columns)


def _row_by_row(grid: Grid, header: Header, columns: Sequence[Column]) -> Body:
    """Gather the rows below the header in one pass, in batches so that memory stays small."""
    body = Body(np.empty(0, np.intp), {})
    indexes = {name: _Index() for name in header.positions}
    codes = {name: array("i") for name in header.positions}
    numbers = array("q")

    def keep(batch: _Batch) -> None:
        numbers.fromlist(batch.numbers)
        for name, position in header.positions.items():
            texts = map(itemgetter(position), batch.cells)
            codes[name].fromlist(list(map(indexes[name].__getitem__, texts)))

    held = _Batch([], [])
    for batch in _batches(grid, header, body):
        if len(batch.numbers) < _FOOTER_ROWS:
            # The footer can only be told at the end, so the last rows are always held back.
            batch = _Batch(held.numbers + batch.numbers, held.cells + batch.cells)
            held = _Batch(batch.numbers[:-_FOOTER_ROWS], batch.cells[:-_FOOTER_ROWS])
            batch = _Batch(batch.numbers[-_FOOTER_ROWS:], batch.cells[-_FOOTER_ROWS:])
        keep(held)
        held = batch
    keep(_without_footer(held, header, columns, body))
    body.rows = np.array(numbers, np.intp)
    body.cells = {name: (list(indexes[name]), np.array(codes[name], np.int32)) for name in codes}
    return body


def _batches(grid: Grid, header: Header, body: Body) -> Iterator[_Batch]:
    """Give the filled rows below the header, each at least as wide as it."""
    first = min(header.positions.values())
    rows, start = grid.scan(), 1
    while cells := list(itertools.islice(rows, _BATCH)):
        batch = _Batch(list(range(start, start + len(cells))), cells)
        plain = start > header.row and set(map(len, cells)) == {len(header.cells)}
        if plain:
            # Nearly every batch of a large file passes this cheap test, and needs no sifting.
            labels = set(map(itemgetter(first), cells))
            plain = all(map(str.isalnum, labels)) and header.cells[first] not in labels
        yield batch if plain else _sifted(batch, header, body, bool(grid.separator))
        start += len(cells)


def _sifted(batch: _Batch, header: Header, body: Body, delimited: bool) -> _Batch:
    width = max(position for position, cell in enumerate(header.cells) if cell) + 1
    kept = _Batch([], [])
    for number, cells in zip(*batch, strict=True):
        if number == header.row or not any(map(tidy, cells)):
            continue
        if number < header.row or _repeats(header, cells):
            body.skipped[number] = _as_line(cells)
            continue
        # In a sheet, a note beside the table shifts nothing; in a text file it may.
        if delimited and any(map(tidy, cells[len(header.cells) :])):
            body.overlong.append(number)
        elif delimited and len(cells) < width:
            body.short.append(number)
        kept.numbers.append(number)
        kept.cells.append([*cells, *[""] * (width - len(cells))])
    return kept


def _repeats(header: Header, cells: Sequence[str]) -> bool:
    return len(cells) == len(header.cells) and all(map(eq, map(tidy, cells), header.cells))


def _as_line(cells: Sequence[str]) -> str:
    return ", ".join(filter(None, map(tidy, cells)))


def _without_footer(batch: _Batch, header: Header, columns: Sequence[Column], body: Body) -> _Batch:
    """Set aside the last rows, so long as they are notes or totals and cannot be data."""
    present = [(c, header.positions[c.name]) for c in columns if c.name in header.positions]
    needed = [position for c, position in present if not (c.optional or c.blanks)]
    numeric = [position for c, position in present if c.numeric]
    end = len(batch.cells)
    for at in reversed(range(end)):
        cells = [tidy(cell) for cell in batch.cells[at]]
        first, *others = filter(None, cells)
        words = len(first.split())
        figures = any(map(looks_numeric, [first, *(cells[p] for p in numeric)]))
        # Commas cut an unquoted sentence into cells, but so is a long name followed by a gap.
        sentence = words > _LONGEST_NAME or (words > 3 and 0 in numeric and bool(cells[0]))
        prose = (not others or sentence) and not figures
        unfit = not all(cells[p] for p in needed) or any(cells[p] for p in numeric)
        # A lone name can be a row of blanks, so it is a note only below a surer one.
        if _FOOTER_START.match(first) or (prose and (unfit or words > _LONGEST_NAME)):
            end = at
        elif not prose:
            break
    body.skipped.update(zip(batch.numbers[end:], map(_as_line, batch.cells[end:]), strict=True))
    return _Batch(batch.numbers[:end], batch.cells[:end])
