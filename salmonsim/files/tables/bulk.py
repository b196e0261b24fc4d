"""A short cut for large text files in which every line is one whole row, as in agency exports.

pandas reads those several times faster than the csv module, but cannot say where a row is too long
or too short. So the bytes are checked first, and any other file is left to the careful reader.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass
from typing import BinaryIO

import numpy as np
from numpy.typing import NDArray

#: A column's distinct texts, and each row's index into them.
Coded = tuple[list[str], NDArray[np.int32]]

#: Smaller files are read quickly enough without loading pandas.
FEWEST_ROWS = 20_000
_BLOCK = 1 << 18
_QUOTE, _NEW_LINE, _RETURN = b'"\n\r'


def _whole_lines(content: BinaryIO) -> Iterator[bytes]:
    while block := content.read(_BLOCK) + content.readline():
        yield block if block.endswith(b"\n") else block + b"\n"


def _regular_lines(blocks: Iterable[bytes], separator: str, width: int) -> int:
    """Count the lines, or give 0 unless each has exactly `width` cells."""
    count = 0
    for block in blocks:
        codes = np.frombuffer(block, np.uint8)
        ends, cuts = np.flatnonzero(codes == _NEW_LINE), codes == ord(separator)
        if _QUOTE in block:
            quoted = np.logical_xor.accumulate(codes == _QUOTE)
            if quoted[ends].any():
                return 0
            cuts &= ~quoted
        cells = np.add.reduceat(cuts, np.r_[0, ends[:-1] + 1], dtype=np.int32) + 1
        returns = _RETURN in block and block.count(b"\r") != block.count(b"\r\n")
        if returns or (cells != width).any():
            return 0
        count += len(ends)
    return count


@dataclass(frozen=True)
class Bulk:
    opened: Callable[[], AbstractContextManager[tuple[BinaryIO, object]]]
    encoding: str
    separator: str

    def columns(self, width: int, positions: Sequence[int]) -> dict[int, Coded] | None:
        """Read some columns of all the lines after the first, if the file is large and regular."""
        if self.encoding not in ("utf-8", "utf-8-sig", "cp1252") or width < 2:
            return None
        with self.opened() as (content, _):
            rows = _regular_lines(_whole_lines(content), self.separator, width) - 1
        if rows < FEWEST_ROWS:
            return None
        import pandas as pd

        with self.opened() as (content, _):
            table = pd.read_csv(
                content,
                sep=self.separator,
                encoding=self.encoding,
                header=0,
                names=range(width),
                usecols=list(positions),
                dtype=object,
                na_filter=False,
                skipinitialspace=True,
            )
        if len(table) != rows:
            return None
        coded = ((at, *pd.factorize(table[at].to_numpy())) for at in positions)
        return {at: (list(texts), codes.astype(np.int32)) for at, codes, texts in coded}
