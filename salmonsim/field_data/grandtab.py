"""California's GrandTab escapement tables, in the layouts in which they circulate."""

import itertools
import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import pandas as pd
from openpyxl.utils import get_column_letter

from salmonsim.core.errors import Problem, listing, refuse
from salmonsim.files.tables.cells import looks_numeric
from salmonsim.files.tables.grid import HEAD_ROWS
from salmonsim.files.tables.table import Column, Grid, name_key, read_table, tidy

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
_ANY_YEARS = re.compile(r".*(period|yearrange|spawn(ing)?year)")
_ESTIMATE = "populationestimate"
_COUNT_HEADINGS = (_ESTIMATE, "estimate", "escapement", "count", "spawners")
#: The headings of the labels that tell one series from another in a long table.
_PLACE_HEADINGS = (
    *("river", "stream", "creek", "waterbody", "watershed", "tributary"),
    *("location", "place", "section", "reach"),
)
_OTHER_HEADINGS = ("run", "race", "datacollectiontype", "counttype", "type", "spawntype")
_RUN = re.compile(
    r"\b(late[ -]?fall|fall|winter|spring)\b(?! (creek|ck|cr|river)\b)([ -]run\b)?", re.IGNORECASE
)
_IN_RIVER = re.compile(r"\bin[ -]?river\b( counts?\b)?", re.IGNORECASE)
_HATCHERY = re.compile(r"\b(fish )?hatcher(y|ies)\b( counts?\b)?", re.IGNORECASE)
_ABOUT = re.compile(r"(In-River|Hatchery) [\w -]+ Chinook")
HATCHERY, IN_RIVER = "hatchery", "in-river"
COLUMNS = ("row", "year", "stream", "escapement", "preliminary", "place", "run", "counted")
_YEAR_COLUMN = Column("year", "whole", minimum=-9999, maximum=9999)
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
    # A spreadsheet's error stands for a number, which the table reader must get to refuse.
    return bool(cells) and not any(looks_numeric(cell) or cell[0] == "#" for cell in cells)


@dataclass(frozen=True, eq=False)
class Escapement:
    """A GrandTab table made tidy, with one row for each series and year.

    `stream` names the series, and `escapement` is NaN for a blank. `place`, `run` and `counted`
    (HATCHERY or IN_RIVER) are its parts, and are empty where the table does not say.
    """

    table: pd.DataFrame
    #: Whether it shows any sign of being GrandTab's, and not just a table of counts.
    recognised: bool
    #: The preliminary years, the series that are sums, and the rows that were not read.
    remarks: list[str]

    @property
    def notes(self) -> list[str]:
        """The remarks, after a caution for those who wanted natural production."""
        return [ESCAPEMENT_ONLY if self.recognised else _ANY_COUNT, *self.remarks]


def read_grandtab(grid: Grid, name: str) -> Escapement | None:
    """Read a wide or long table, or one with the years across; give None for any other.

    `name` is for a lone series whose river is not named. Mistakes are raised together.
    """
    head = list(itertools.islice(grid.rows(), HEAD_ROWS))
    signs = bool(_SIGNS.search(" ".join(cell for _, cells in head for cell in cells)))
    for row, cells in head:
        headings = {at: _MARKS.sub("", cell) for at, cell in enumerate(cells) if cell}
        sheet = _Sheet(grid, row, headings, [own for number, own in head if number > row], signs)
        years = sheet.year_columns()
        if years and len(headings) > 1:
            entries = sheet.long(years[0]) or sheet.wide(years, name)
        elif not (entries := sheet.across()):
            continue
        return sheet.tidied(entries) if entries else None
    return None


#: A row number, year, the series' name, all the words that describe it, and the fish.
_Entry = tuple[int, int, str, str, float | None]


@dataclass
class _Sheet:
    """A grid with a row that may be its header. Each layout gives no entries unless it fits."""

    source: Grid
    header_row: int
    #: Without their footnote marks, by position.
    headings: dict[int, str]
    body: list[list[str]]
    recognised: bool
    #: The rows or years that are marked as preliminary.
    marked_rows: set[int] = field(default_factory=set)
    marked_years: set[int] = field(default_factory=set)
    remarks: list[str] = field(default_factory=list)

    def _find(self, keys: Sequence[str]) -> list[int]:
        return [at for key in keys for at, name in self.headings.items() if name_key(name) == key]

    def year_columns(self) -> list[int]:
        """List the columns of years, and then those of spawning periods."""
        periods = (at for at, name in self.headings.items() if _ANY_YEARS.fullmatch(name_key(name)))
        return list(dict.fromkeys((*self._find(sorted(_YEAR_HEADINGS, key=len)), *periods)))

    def long(self, year: int) -> list[_Entry]:
        counts = self._find(_COUNT_HEADINGS)
        labels = [
            at for at in self._find((*_PLACE_HEADINGS, *_OTHER_HEADINGS)) if _words(self.body, at)
        ]
        if not (counts and labels):
            return []
        count = self.headings[counts[0]]
        self.recognised |= name_key(count) != "count"
        rows = self._read(year, {at: self.headings[at] for at in labels}, {counts[0]: count})
        names = _series([[values[self.headings[at]] or "" for at in labels] for _, values in rows])
        return [
            (row, values["year"], *name, values[count])
            for (row, values), name in zip(rows, names, strict=True)
        ]

    def wide(self, years: list[int], fallback: str) -> list[_Entry]:
        body = [own for own in self.body if _YEAR.fullmatch("".join(own[years[0] :][:1]))]
        names = {a: n for a, n in self.headings.items() if a not in years and not _words(body, a)}
        # The heading of a spawning period may be all that names the run.
        about = self.headings[years[0]] if len(years) == 1 else ""
        self.recognised |= "spawn" in name_key(self.headings[years[0]])
        if lone := self._find([_ESTIMATE]):
            text = " ".join(cell for _, cells in self.source.rows() for cell in cells)
            names = {lone[0]: river[1] if (river := _RIVER.search(text)) else fallback}
            about, self.recognised = found[0] if (found := _ABOUT.search(text)) else "", True
        if len(names) < (1 if self.recognised else 2):
            return []
        times = Counter(map(name_key, names.values()))
        vague = {key for key, count in times.items() if count > 1} | {"hatchery", "inriver", ""}
        names = {
            at: f"{name} (column {get_column_letter(at + 1)})" if name_key(name) in vague else name
            for at, name in names.items()
        }
        rows = self._read(years[0], {}, names)
        return [
            (row, values["year"], name, f"{name}\n{about}", values[name])
            for name in names.values()
            for row, values in rows
        ]

    def across(self) -> list[_Entry]:
        # R writes X1985 for a heading that is a number.
        found = {at: _YEAR.fullmatch(name.removeprefix("X")) for at, name in self.headings.items()}
        years = {at: year for at, year in found.items() if year and 1900 < int(year["year"]) < 2200}
        if len(years) < max(2, len(found) / 2):
            return []
        labels = {at: f"label {at}" for at in range(min(years)) if _words(self.body, at)}
        if not labels:
            return []
        self.marked_years = {int(y["year"]) for y in years.values() if y["open"] or y["star"]}
        rows = self._read(None, labels, {at: year["year"] for at, year in years.items()})
        texts = [[_MARKS.sub("", values[n] or "") for n in labels.values()] for _, values in rows]
        return [
            (row, int(year["year"]), *name, values[year["year"]])
            for (row, values), name in zip(rows, _series(texts), strict=True)
            for year in years.values()
        ]

    def _read(
        self, year: int | None, labels: Mapping[int, str], counts: Mapping[int, str]
    ) -> list[tuple[int, dict[str, Any]]]:
        """Hand the table reader these columns under plain headings, with plain years."""
        names = {**labels, **counts, **({} if year is None else {year: "year"})}

        def scan() -> Iterator[Sequence[str]]:
            for number, cells in enumerate(self.source.scan(), 1):
                if number == self.header_row:
                    yield [names.get(at, "") for at in range(len(cells))]
                elif year is not None and (own := _YEAR.fullmatch(tidy("".join(cells[year:][:1])))):
                    if own["open"] or own["star"]:
                        self.marked_rows.add(number)
                    yield [*cells[:year], own["year"], *cells[year + 1 :]]
                else:
                    yield cells

        columns = [
            *([] if year is None else [_YEAR_COLUMN]),
            *(Column(name, blanks=True) for name in labels.values()),
            *(Column(name, "number", blanks=True, minimum=0) for name in counts.values()),
        ]
        problems: list[Problem] = []
        table = read_table(replace(self.source, scan=scan, bulk=None), columns, problems)
        rows = list(table.keyed([c.name for c in columns[: -len(counts)]], problems).values())
        refuse(problems)
        self.remarks = table.notes(unused=False)
        return rows

    def tidied(self, entries: list[_Entry]) -> Escapement:
        parts = {about: _parts(about) for about in {entry[3] for entry in entries}}
        rows = [
            (
                row,
                year,
                name,
                fish,
                row in self.marked_rows or year in self.marked_years,
                *parts[about],
            )
            for row, year, name, about, fish in entries
        ]
        table = pd.DataFrame(rows, columns=COLUMNS).astype({"escapement": float})
        remarks = []
        if years := sorted(set(table.year[table.preliminary & table.escapement.notna()])):
            span = f"{len(years)} of the years, from {years[0]} to {years[-1]}, are"
            remarks.append(f"{span if len(years) > 1 else f'The year {years[0]} is'} preliminary.")
        if totals := [name for name in table.stream.unique() if "total" in name.casefold()]:
            remarks.append(f"These series are sums of others: {listing(totals)}.")
        return Escapement(table, self.recognised, [*remarks, *self.remarks])


def _series(labels: list[list[str]]) -> list[tuple[str, str]]:
    """Name each row by its first label and by those that vary, and give all its labels too."""
    shown = [at for at, own in enumerate(zip(*labels, strict=True)) if not at or len(set(own)) > 1]
    return [(", ".join(filter(None, (own[at] for at in shown))), "\n".join(own)) for own in labels]


def _parts(about: str) -> tuple[str, str, str]:
    """Find the place, the run and where the fish were counted. The first line holds the place."""
    about = about.replace("_", " ")
    run = _RUN.search(about)
    counted = HATCHERY if _HATCHERY.search(about) else IN_RIVER if _IN_RIVER.search(about) else ""
    place = _IN_RIVER.sub("", _RUN.sub("", about.partition("\n")[0]))
    late = run and run[1].casefold().startswith("late")
    return (
        tidy(place).strip(" ,-"),
        "late fall" if late else run[1].casefold() if run else "",
        counted,
    )
