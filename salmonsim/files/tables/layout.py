"""Finds a table within a grid: its header, its body and the notes around it."""

import itertools
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from operator import eq, itemgetter

import numpy as np
from numpy.typing import NDArray

from salmonsim.core.errors import InputError, Problem, closest, listing
from salmonsim.files.tables.cells import Column, looks_numeric, name_key, tidy
from salmonsim.files.tables.delimited import Coded, Rows
from salmonsim.files.tables.grid import HEAD_ROWS, Grid

_FOOTER_ROWS = 100
#: In words; anything longer is a sentence.
_LONGEST_NAME = 8
_FOOTER_START = re.compile(
    r"(grand )?(totals?|sum|mean|average):?$|(notes?|sources?|citation)( ?:|$)|[#*] ", re.IGNORECASE
)
#: In a row's cells, joined by commas: a number that an unquoted comma may have cut in two.
_THOUSANDS = re.compile(r"(?:^|,)-?[1-9]\d{0,2},\d{3}(?:\.\d+)?(?:,|$)")
_DECIMALS = re.compile(r"(?:^|,)-?\d+,\d+%?(?:,|$)")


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

    rows: NDArray[np.intp] = field(default_factory=lambda: np.empty(0, np.intp))
    cells: dict[str, Coded] = field(default_factory=dict)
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


def read_body(grid: Grid, header: Header, columns: Sequence[Column]) -> Body:
    """Gather the rows below the header in one pass."""
    reader = _Reader(grid, header, columns)
    for rows in grid.bulk.batches(reader.take_regular) if grid.bulk else _batches(grid.scan()):
        reader.sift(rows)
    return reader.finish()


def _batches(rows: Iterator[Sequence[str]]) -> Iterator[Rows]:
    while batch := list(itertools.islice(rows, 1_000)):
        yield batch


class _Index(defaultdict[str, int]):
    """Numbers texts in the order in which they are first looked up."""

    def __init__(self) -> None:
        super().__init__(itertools.count().__next__)

    def codes(self, texts: Iterable[str]) -> NDArray[np.int32]:
        return np.fromiter(map(self.__getitem__, texts), np.int32)


class _Reader:
    def __init__(self, grid: Grid, header: Header, columns: Sequence[Column]) -> None:
        self.grid, self.header, self.body = grid, header, Body()
        present = [(c, header.positions[c.name]) for c in columns if c.name in header.positions]
        self.needed = [position for c, position in present if not (c.optional or c.blanks)]
        self.numeric = [position for c, position in present if c.numeric]
        #: A value in any of these shows at a glance that a row is neither empty nor the header.
        self.witnesses = [*self.needed, *header.positions.values()]
        #: As far as the last heading.
        self.width = max(position for position, cell in enumerate(header.cells) if cell) + 1
        self.done = 0
        self.numbers: list[NDArray[np.intp]] = []
        self.indexes = {at: _Index() for at in header.positions.values()}
        self.codes: dict[int, list[NDArray[np.int32]]] = {at: [] for at in self.indexes}
        #: The last rows so far, among which a footer may lie.
        self.tail: list[tuple[int, Sequence[str]]] = []
        #: The rows with spare empty cells at the end: their lengths, and the commas in doubt.
        self.padded: dict[int, tuple[int, bool, bool]] = {}

    def take_regular(self, block: str) -> int:
        """Keep a block whole and count its rows, but only if `sift` would keep each as it is."""
        text, cells = self.grid.bulk, self.header.cells
        unheaded = range(self.width, len(cells))
        if not text or self.done < self.header.row:
            return 0
        if not (found := text.columns(block, len(cells), [*self.indexes, *unheaded])):
            return 0
        if (
            not self._all_witnessed(found)
            or any(found[at][0] != [""] for at in unheaded)
            or self._is_footer(text.last_row(block)) is not False
        ):
            return 0
        for at, index in self.indexes.items():
            self.codes[at].append(index.codes(found[at][0])[found[at][1]])
        count = len(found[self.witnesses[0]][1])
        self.numbers.append(np.arange(count) + self.done + 1)
        self.done, self.tail = self.done + count, []
        return count

    def _all_witnessed(self, found: dict[int, Coded]) -> bool:
        doubtful = np.array(True)
        for at in self.witnesses:
            (texts, codes), void = found[at], ("", self.header.cells[at])
            doubtful = doubtful & np.array([tidy(text) in void for text in texts])[codes]
            if not doubtful.any():
                return True
        return False

    def sift(self, rows: Rows) -> None:
        """Keep the filled rows below the header, each made at least as wide as it."""
        header, witness, kept = self.header, self.witnesses[0], {}
        whole = self.width if self.width == len(header.cells) else None
        for number, cells in enumerate(rows, self.done + 1):
            plain = number > header.row and len(cells) == whole
            if plain and tidy(cells[witness]) not in ("", header.cells[witness]):
                kept[number] = cells
            elif number == header.row or not any(map(tidy, cells)):
                continue
            elif number < header.row or _repeats(header, cells):
                self.body.skipped[number] = _as_line(cells)
            else:
                self._check_length(number, cells)
                kept[number] = [*cells, *[""] * (self.width - len(cells))]
        for at, index in self.indexes.items():
            self.codes[at].append(index.codes(map(itemgetter(at), kept.values())))
        self.numbers.append(np.fromiter(kept, np.intp))
        self.done += len(rows)
        self.tail = [*self.tail, *kept.items()][-_FOOTER_ROWS:]

    def _check_length(self, number: int, cells: Sequence[str]) -> None:
        # In a sheet, a note beside the table shifts nothing; in a text file it may.
        if not self.grid.separator:
            return
        if any(map(tidy, cells[len(self.header.cells) :])):
            self.body.overlong.append(number)
        elif len(cells) < self.width:
            self.body.short.append(number)
        elif len(cells) > self.width and self.grid.separator == ",":
            line = ",".join(tidy(cell).replace(",", ";") for cell in cells)
            thousands = bool(_THOUSANDS.search(line))
            if thousands and re.fullmatch(r"\d{3}(\.\d+)?", tidy(cells[self.width])):
                self.body.overlong.append(number)
            # A cut number pushes out an empty cell only if the last column may be empty.
            elif len(cells) > len(self.header.cells) and self.width - 1 not in self.needed:
                self.padded[number] = len(cells), thousands, bool(_DECIMALS.search(line))

    def _is_footer(self, row: Sequence[str]) -> bool | None:
        """Tell notes and totals from data. None is for words that could be either."""
        cells = [tidy(cell) for cell in row]
        first, *others = filter(None, cells)
        words = len(first.split())
        figures = any(map(looks_numeric, [first, *(cells[p] for p in self.numeric)]))
        # Commas cut an unquoted sentence into cells, but so is a long name followed by a gap.
        sentence = words > _LONGEST_NAME or (words > 3 and 0 in self.numeric and bool(cells[0]))
        prose = (not others or sentence) and not figures
        unfit = not all(cells[p] for p in self.needed) or any(cells[p] for p in self.numeric)
        if _FOOTER_START.match(first) or (prose and (unfit or words > _LONGEST_NAME)):
            return True
        return None if prose else False

    def _footer(self) -> list[tuple[int, Sequence[str]]]:
        """Find the last rows that cannot be data. A lone name counts only below a surer note."""
        start = len(self.tail)
        for at in reversed(range(start)):
            if (footer := self._is_footer(self.tail[at][1])) is False:
                break
            start = at if footer else start
        return self.tail[start:]

    def finish(self) -> Body:
        body, footer = self.body, self._footer()
        body.skipped |= {number: _as_line(cells) for number, cells in footer}
        end = -len(footer) or None
        body.rows = np.concatenate(self.numbers)[:end]
        for name, at in self.header.positions.items():
            # Texts are numbered in order, so those that only the footer has come last.
            codes = np.concatenate(self.codes[at])[:end]
            body.cells[name] = list(self.indexes[at])[: codes.max(initial=-1) + 1], codes
        body.overlong = sorted({*body.overlong, *self._cut_numbers()} - body.skipped.keys())
        body.short = [row for row in body.short if row not in body.skipped]
        return body

    def _cut_numbers(self) -> list[int]:
        """Pick the padded rows that cannot be put down to a program that ends every row so."""
        rows = {row: own for row, own in self.padded.items() if row not in self.body.skipped}
        alike = len(rows) == len(self.body.rows) and len({own[0] for own in rows.values()}) == 1
        if alike and not all(thousands for _, thousands, _ in rows.values()):
            return []
        return [row for row, (_, *doubts) in rows.items() if any(doubts)]


def _repeats(header: Header, cells: Sequence[str]) -> bool:
    return len(cells) == len(header.cells) and all(map(eq, map(tidy, cells), header.cells))


def _as_line(cells: Sequence[str]) -> str:
    return ", ".join(filter(None, map(tidy, cells)))
