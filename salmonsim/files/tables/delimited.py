"""Delimited text, gzipped or not, read in blocks of whole lines.

The csv module cuts rows into cells. Where a block of a large file is so regular that nothing in it
needs a decision or could be refused, pandas picks out the wanted columns, which is twice as quick.
"""

import csv
import gzip
import io
import itertools
import re
import warnings
import zlib
from collections import Counter, deque
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from salmonsim.core.errors import InputError, Location, Problem
from salmonsim.files.text import decode_blocks, opened, refuse_file

#: A column's distinct texts, and each row's index into them.
Coded: TypeAlias = tuple[list[str], NDArray[np.int32]]
Rows: TypeAlias = list[Sequence[str]]

#: Agency files shrink about 25 times; a gzip bomb shrinks about 1,000 times.
PACKING = 200
LINE_LENGTH = 1 << 20
#: Rows that are searched for the separator and the header.
HEAD_ROWS = 200
#: The first block is small, since the head of a file is read several times.
FIRST_BLOCK, BLOCK = 1 << 17, 1 << 23

_SEPARATORS = ",;\t|"
_EXCEL_HINT = re.compile(r'"?sep=(.)"?\s*', re.IGNORECASE)
_BOMB_BYTES = 8_000_000
#: From Python 3.12, gzip reads this far ahead, which makes the start of a file seem less packed.
_READ_AHEAD = 1 << 17
#: Enough blocks for a bomb to show in spite of that.
_BOMB_BLOCKS = 2 * PACKING * _READ_AHEAD // BLOCK + 1
_END = "\x01"


@dataclass(frozen=True)
class Delimited:
    path: Path
    #: In bytes, once unpacked.
    limit: int
    separator: str
    #: The header line, if it lacks a heading for the row names that R writes.
    short_header: str | None

    @classmethod
    def open(cls, path: Path, limit: int) -> "Delimited":
        # Unpacking is quick and cutting is slow, so a bomb is found out before any row is cut.
        deque(itertools.islice(_unpacked(path, limit), _BOMB_BLOCKS), maxlen=0)
        lines = (line for block in _blocks(path, limit) for line in io.StringIO(block))
        head = list(itertools.islice(filter(str.strip, lines), HEAD_ROWS))
        separator = _separator(head)
        return cls(path, limit, separator, _short_header(head, separator))

    def scan(self) -> Iterator[Sequence[str]]:
        for rows in self.batches(lambda _: 0):
            yield from rows

    def batches(self, taken: Callable[[str], int]) -> Iterator[Rows]:
        """Give the rows of each block, unless `taken` accepts the block and counts its rows."""
        blocks, done = _blocks(self.path, self.limit), 0
        for block in blocks:
            if not done and (line := self.short_header):
                block = f"\n{block}".replace(f"\n{line}", f'\n""{self.separator}{line}', 1)[1:]
            if done and (count := taken(block)):
                done += count
                continue
            # A quotation mark that is still open swallows the line that is added after the last.
            while (rows := _cut(io.StringIO(f"{block}\0"), self.separator))[-1] != ["\0"]:
                if not (rows[-1] and (more := next(blocks, None))):
                    why = 'a quotation mark (") opens here and is not closed'
                    raise InputError(Problem(why, place=Location(self.path).cell(done + len(rows))))
                block += more
            done += len(rows) - 1
            yield rows[:-1]

    def columns(self, block: str, width: int, wanted: Collection[int]) -> dict[int, Coded] | None:
        """Pick some columns out of a block, if each line of it is a row of `width` cells."""
        if self.separator == " " or _END in block:
            return None
        import pandas as pd

        # pandas does not tell how long a row was, but shows where a cell added to it has landed.
        raw = block.encode()
        ended = raw.replace(b"\n", f"{self.separator}{_END}\n".encode())
        try:
            with warnings.catch_warnings(action="ignore"):
                table = pd.read_csv(
                    io.BytesIO(ended),
                    sep=self.separator,
                    names=range(width + 1),
                    usecols=[*wanted, width],
                    index_col=False,
                    dtype=object,
                    na_filter=False,
                    skipinitialspace=True,
                    low_memory=False,
                )
        except ValueError:
            return None
        lines = (len(ended) - len(raw)) // 2
        if len(table) != lines or (table[width].to_numpy() != _END).any():
            return None
        coded = ((at, *pd.factorize(table[at].to_numpy())) for at in wanted)
        return {at: (texts.tolist(), codes.astype(np.int32)) for at, codes, texts in coded}

    def last_row(self, block: str) -> Sequence[str]:
        return _cut([block[block.rfind("\n", 0, -1) + 1 :]], self.separator)[0]


def _cut(lines: Iterable[str], separator: str) -> Rows:
    """Cut lines into rows of cells. A cell that never seems to end gives a last, empty row."""
    rows: Rows = []
    try:
        rows.extend(csv.reader(lines, delimiter=separator, skipinitialspace=True))
    except csv.Error:
        rows.append([])
    return rows


def _unpacked(path: Path, limit: int) -> Iterator[bytes]:
    """Go through the content, and stop as soon as it is too large to be a table."""
    too_large = f"is larger than the limit of {limit:,} bytes"
    with opened(path) as file:
        if path.stat().st_size > limit:
            refuse_file(path, too_large)
        packed = file.read(2) == b"\x1f\x8b"
        file.seek(0)
        content, size = gzip.GzipFile(fileobj=file) if packed else file, 0
        try:
            while block := content.read(BLOCK if size else FIRST_BLOCK):
                size += len(block)
                if size > limit:
                    refuse_file(path, f"{too_large} once unpacked")
                if size > max(_BOMB_BYTES, PACKING * file.tell()):
                    refuse_file(path, f"unpacks to over {PACKING} times its size, as no table does")
                yield block
        except (gzip.BadGzipFile, EOFError, zlib.error):
            refuse_file(path, "is a damaged or incomplete gzip file; fetch it again")


def _blocks(path: Path, limit: int) -> Iterator[str]:
    rest = ""
    for text in decode_blocks(_unpacked(path, limit), str(path)):
        if end := text.rfind("\n") + 1:
            yield rest + text[:end]
            rest = ""
        if len(rest := rest + text[end:]) > LINE_LENGTH:
            refuse_file(path, f"has a line of over {LINE_LENGTH:,} bytes, so it is not a table")
    if rest:
        yield rest + "\n"


def _separator(head: Sequence[str]) -> str:
    """Choose the separator that cuts the most rows into the same number of cells."""
    if head and (hint := _EXCEL_HINT.fullmatch(head[0])) and hint[1] in _SEPARATORS:
        return hint[1]

    def alike(separator: str) -> int:
        widths = Counter(len(row) for row in _cut(head, separator) if len(row) > 1)
        return max(widths.values(), default=0)

    # Decimal commas can cut rows as evenly as the true separator, so commas lose a tie.
    best = max(_SEPARATORS, key=lambda mark: (most := alike(mark), most > 0 and mark != ","))
    # Spaces also lie within names and titles, so they are the last resort.
    first = head[0].strip() if head else ""
    spaced = " " in first and all(len(row) > 1 for row in _cut(head[-1:], " "))
    from_r = re.fullmatch(r'"[^"]*"( "[^"]*")+', first)
    return " " if from_r or (spaced and best not in first and alike(best) < 2) else best


def _short_header(head: Sequence[str], separator: str) -> str | None:
    """Recognise R's write.table, which names the rows but gives that column no heading."""
    rows = _cut(head, separator)
    start = max((n + 1 for n, row in enumerate(rows) if len(row) != len(rows[-1])), default=0)
    if not start or len(rows) != len(head) or len(rows[start - 1]) != len(rows[-1]) - 1:
        return None
    names = [row[0] for row in rows[start:]]
    # With commas and no quotation marks, the extra cell could as well be a number's thousands.
    numbered = separator != "," and names == [str(n + 1) for n in range(len(names))]
    quoted = all(line.startswith('"') for line in head[start - 1 :])
    named = len(set(names)) == len(names) and any(row[-1] for row in rows[start:])
    # Row names that are words could as well be the first column, with a number split after it.
    sure = separator != "," or all(map(str.isdigit, names))
    return head[start - 1] if numbered or (quoted and named and sure) else None
