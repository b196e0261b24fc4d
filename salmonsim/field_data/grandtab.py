"""California's GrandTab escapement tables, tidied so that the table reader can take them."""

import itertools
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from openpyxl.utils import get_column_letter

from salmonsim.core.errors import listing
from salmonsim.files.tables.cells import looks_numeric
from salmonsim.files.tables.grid import HEAD_ROWS
from salmonsim.files.tables.table import Grid, name_key, tidy

ESCAPEMENT_ONLY = (
    "GrandTab counts escapement of hatchery and natural fish together. That is not natural "
    "production, which leaves out hatchery fish and adds the catch, so this is no test of the "
    "legal goal. salmonsim reconstruct turns escapement and catch into production."
)
_ANY_COUNT = (
    "There is no production column, so each column is read as a stream's counts. If they are "
    "escapement, they are not natural production, and this is no test of the legal goal."
)
_YEAR_HEADINGS = {"year", "runyear", "period", "monitoringperiod", "endyearofmonitoringperiod"}
_ESTIMATE = "populationestimate"
#: 2024, [2024], 2024 *, or a period such as Nov 1974 - Apr 1975, which counts in its last year.
_YEAR = re.compile(
    r"(?P<open>\[)?(?:(?:[a-z]{3,9}\.? )?\d{4} ?[-\u2013] ?(?:[a-z]{3,9}\.? )?)?"
    r"(?P<year>\d{4})\]? ?(?P<star>\*)?(?: ?\d{1,2}/)*",
    re.IGNORECASE,
)
#: Footnote marks such as 4/5/, and the ...5 with which R tells like headings apart.
_MARKS = re.compile(r"(?: ?\d{1,2}/)+$|(?:\.\.\.|\u2026)\d+$")
_RIVER = re.compile(r"GrandTab Adult Escapement\. ([^.;]+)[.;]")
_SIGNS = re.compile(r"grandtab|\d/|\[\d{4}\]|\d{4} ?\*", re.IGNORECASE)


def _words(rows: Sequence[Sequence[str]], column: int) -> bool:
    """Say whether a column holds remarks, and no number at all."""
    cells = [row[column] for row in rows if len(row) > column and row[column] not in ("", "NA")]
    return bool(cells) and not any(map(looks_numeric, cells))


@dataclass
class GrandTab:
    """The rows of a table with one column of years, and one of counts for each place."""

    source: Grid
    header_row: int
    year_column: int
    #: The other headings, without their marks, by position; those over words are left out.
    headings: dict[int, str]
    #: Whether it shows any sign of being GrandTab's, and not just a wide table.
    recognised: bool
    preliminary: set[int] = field(default_factory=set)

    @classmethod
    def find(cls, grid: Grid) -> "GrandTab | None":
        """Recognise one by its headings, its marked years or its notes."""
        head = list(itertools.islice(grid.rows(), HEAD_ROWS))
        for row, cells in head:
            names = {at: _MARKS.sub("", cell) for at, cell in enumerate(cells) if cell}
            years = [at for at, name in names.items() if name_key(name) in _YEAR_HEADINGS]
            if not years or len(names) < 2:
                continue
            body = [own for _, own in head if _YEAR.fullmatch("".join(own[years[0] :][:1]))]
            places = {a: n for a, n in names.items() if a not in years and not _words(body, a)}
            text = " ".join(cell for _, own in head for cell in own)
            signs = _SIGNS.search(text) or _ESTIMATE in map(name_key, places.values())
            found = cls(grid, row, years[0], places, bool(signs))
            return found if len(places) > (0 if signs else 1) else None
        return None

    def places(self, fallback: str) -> dict[int, str]:
        """Name each column of counts. Headings that say too little also get the column's letter."""
        names = self.headings
        for position, name in names.items():
            if name_key(name) == _ESTIMATE:
                text = " ".join(cell for _, cells in self.source.rows() for cell in cells)
                return {position: river[1] if (river := _RIVER.search(text)) else fallback}
        times = Counter(map(name_key, names.values()))
        vague = {key for key, count in times.items() if count > 1} | {"hatchery", "inriver", ""}
        return {
            at: f"{name} (column {get_column_letter(at + 1)})" if name_key(name) in vague else name
            for at, name in names.items()
        }

    def grid(self, places: dict[int, str]) -> Grid:
        """Give the table with plain years, under the headings `year` and the places' names."""

        def scan() -> Iterator[Sequence[str]]:
            at = self.year_column
            for number, cells in enumerate(self.source.scan(), 1):
                if number == self.header_row:
                    yield [(places | {at: "year"}).get(n, "") for n in range(len(cells))]
                elif len(cells) > at and (year := _YEAR.fullmatch(tidy(cells[at]))):
                    if year["open"] or year["star"]:
                        self.preliminary.add(int(year["year"]))
                    yield [*cells[:at], year["year"], *cells[at + 1 :]]
                else:
                    yield cells

        return replace(self.source, scan=scan, bulk=None)

    def notes(self, places: dict[int, str], counted: set[int]) -> Iterator[str]:
        yield ESCAPEMENT_ONLY if self.recognised else _ANY_COUNT
        if years := sorted(self.preliminary & counted):
            yield f"{len(years)} of the years, from {years[0]} to {years[-1]}, are preliminary."
        if totals := [name for name in places.values() if "total" in name.casefold()]:
            yield f"These series are sums of others: {listing(totals)}."
