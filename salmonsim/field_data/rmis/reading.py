"""Release and recovery files of RMIS, in the Pacific Salmon Commission's formats 4.1 to 5.0."""

import datetime
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from salmonsim.core.errors import InputError, Problem
from salmonsim.field_data.rmis import releases as rmis_releases
from salmonsim.field_data.rmis.codes import fate_of
from salmonsim.field_data.rmis.expansion import Expansion, Status
from salmonsim.field_data.rmis.releases import FIRST_YEAR, LAST_YEAR, location_code
from salmonsim.files.tables.table import CodeBook, Column, Table, read_grid, read_table

RMIS_BYTES = 2_000_000_000
#: The name before format 4.2, and from then on. A file stacked from both kinds has both.
_ESTIMATES = ("estimated_number", "number_cwt_estimated")
_RECOVERIES = (
    Column("run_year", "whole", minimum=FIRST_YEAR, maximum=LAST_YEAR),
    Column("fishery", "whole", minimum=1, maximum=999),
    Column("tag_status", "whole", minimum=0, maximum=99),
    Column("tag_code", "code", blanks=True),
    Column("recovery_location_code", optional=True),
    Column("recovery_location_name", optional=True),
    Column("sample_type", "whole", optional=True, minimum=0, maximum=99),
    Column("recovery_date", optional=True),
    Column("hatchery_location_code", optional=True),
    Column("hatchery_location_name", optional=True),
    *(Column(name, "number", optional=True, minimum=0) for name in _ESTIMATES),
)
_TAG_READ = 1
_DAY_ZERO = datetime.date(1899, 12, 30)


@dataclass
class Reading:
    """Reads the files of one analysis, and gathers their mistakes and cautions."""

    problems: list[Problem] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def expansion(
        self, releases: Path, recoveries: Sequence[Path], clipped: bool = False
    ) -> Expansion | None:
        """Join recoveries to releases, or give None if a file has a mistake."""
        released = self._table(releases, rmis_releases.COLUMNS)
        if not released.readable and set(_ESTIMATES) & {
            name.casefold() for name in released.unused
        }:
            why = "holds recoveries; name the release file first"
            raise InputError(Problem(why, place=str(releases)))
        self.notes += rmis_releases.check(released, self.problems)
        book = CodeBook(filter(None, released.values(rmis_releases.CODE)))
        tallies: dict[str, pd.DataFrame] = {}
        run_years: set[int] = set()
        names: dict[str, str] = {}
        distinct_names = len({path.name for path in recoveries}) == len(recoveries)
        for path in recoveries:
            table = self._table(path, _RECOVERIES)
            self._check(table)
            if table.readable and not table.faulty:
                tally = self._tally(table, book)
                self._check_new(table, tally, tallies)
                tallies[path.name if distinct_names else str(path)] = tally
                run_years |= _covered_years(table)
                names |= _hatchery_names(table)
        if self.problems:
            return None
        tally = pd.concat(tallies.values(), ignore_index=True)
        tally = tally.astype(dict.fromkeys(("status", "tag_code", "release"), "category"))
        tally["file"] = pd.Categorical(list(tallies)).repeat([len(t) for t in tallies.values()])
        frame = rmis_releases.frame(released, names)
        return Expansion(frame, _located(tally), tuple(tallies), frozenset(run_years), clipped)

    def _table(self, path: Path, columns: Sequence[Column]) -> Table:
        try:
            table = read_table(read_grid(path, limit=RMIS_BYTES), columns, self.problems)
        except InputError as error:
            self.problems += error.problems
            return Table.unread(str(path), columns)
        self.notes += table.notes(unused=False)
        return table

    def _check(self, table: Table) -> None:
        if not table.headings:
            return
        for either in (_ESTIMATES, ("recovery_location_code", "recovery_location_name")):
            if not set(either) & set(table.headings):
                why = f"the column {' or '.join(either)} is missing"
                self.problems.append(table.problem(table.header_row, None, why))
        old, new = (_numbers(table, name) for name in _ESTIMATES)
        differ = table.rows[np.abs(old - new) > 0].tolist()
        self.problems += table.problems(differ, _ESTIMATES[0], f"differs from {_ESTIMATES[1]}")
        if "sample_type" not in table.headings:
            self.notes.append(
                f"{table.place}: with no column sample_type, fish that were sampled twice cannot "
                "be left out of adult totals"
            )

    def _check_new(
        self, table: Table, tally: pd.DataFrame, earlier: dict[str, pd.DataFrame]
    ) -> None:
        """Refuse a copy of a file. Single rows cannot be compared, as spreadsheets spoil ids."""
        for file in (file for file, other in earlier.items() if len(tally) and tally.equals(other)):
            why = f"holds the same recoveries as {file}, which would count twice"
            self.problems.append(table.problem(None, None, why))

    def _tally(self, table: Table, book: CodeBook) -> pd.DataFrame:
        """Count the rows that are alike, so that all later work is on few rows."""
        old, new = (_numbers(table, name) for name in _ESTIMATES)
        keys = {
            "run_year": _each(table, "run_year", int),
            "fishery": _each(table, "fishery", int),
            "sample_type": _each(table, "sample_type", lambda value: value or 0),
            "read": _each(table, "tag_status", lambda status: status == _TAG_READ),
            "tag_code": _each(table, "tag_code", lambda code: code or ""),
            "location_code": _each(table, "recovery_location_code", location_code),
            "location": _each(table, "recovery_location_name", lambda name: name or ""),
        }
        rows = pd.DataFrame({**keys, "fish": np.where(np.isnan(old), new, old), "row": table.rows})
        tally = rows.groupby(list(keys), observed=True, as_index=False).agg(
            recoveries=("row", "size"),
            first_row=("row", "min"),
            estimates=("fish", "count"),
            tagged_fish=("fish", "sum"),
        )
        tally = tally.astype({"run_year": int, "fishery": int, "sample_type": int, "read": bool})
        release = self._releases(table, tally, book)
        status = np.select([~tally.read, release.isna()], [2, 1], 0)
        return tally.assign(
            release=release,
            status=pd.Categorical(
                [Status.MATCHED.value, Status.UNMATCHED.value, Status.UNREAD.value]
            )[status],
            blank_estimates=tally.recoveries - tally.estimates,
            tagged_fish=tally.tagged_fish.where(tally.estimates > 0),
        )

    def _releases(self, table: Table, tally: pd.DataFrame, book: CodeBook) -> "pd.Series[Any]":
        """Look each code up once. Only a tag that was read has a release."""
        found, mended = {}, 0
        by_code = tally[tally.read].groupby("tag_code", observed=True)
        for code, row, count in by_code.agg({"first_row": "min", "recoveries": "sum"}).itertuples():
            try:
                found[code] = book.find(code)
                mended += count * (found[code] not in (code, None))
            except ValueError as error:
                self.problems.append(table.problem(row, "tag_code", str(error)))
        codes = tally.tag_code.cat
        known = pd.Categorical([found.get(code) for code in codes.categories])
        releases = known[codes.codes.to_numpy()]
        if mended:
            self.notes.append(
                f"{table.place}: {mended:,} recoveries match a release whose code differs only in "
                "leading zeros or letter case"
            )
        return pd.Series(releases).where(tally.read)


def _numbers(table: Table, name: str) -> NDArray[np.float64]:
    distinct, codes = table.coded[name]
    return np.array(distinct, float)[codes]


def _each(table: Table, name: str, convert: Callable[[Any], Any]) -> Any:
    """Convert a column one distinct value at a time, and keep it categorical."""
    distinct, codes = table.coded[name]
    return pd.Categorical([convert(value) for value in distinct])[codes]


def _located(tally: pd.DataFrame) -> pd.DataFrame:
    """Give each place one name in all the files, and each recovery its fate."""
    keys = ["fishery", "sample_type", "location_code", "location"]
    kinds = tally.groupby(keys, observed=True)
    distinct, at = list(kinds.size().index), kinds.ngroup().to_numpy(int)
    names = {code: name for *_, code, name in distinct if code and name}
    columns = {
        "location": [names.get(code) or name or code for *_, code, name in distinct],
        "location_code": [code or name for *_, code, name in distinct],
        "fate": [fate_of(fishery, sample, code).value for fishery, sample, code, _ in distinct],
    }
    return tally.assign(**{name: pd.Categorical(texts)[at] for name, texts in columns.items()})


def _hatchery_names(table: Table) -> dict[str, str]:
    """Some exports name the hatcheries only beside the recoveries."""
    (codes, code_at), (names, name_at) = (
        table.coded[f"hatchery_location_{part}"] for part in ("code", "name")
    )
    pairs = (divmod(p, len(names)) for p in pd.unique(code_at.astype(int) * len(names) + name_at))
    return {location_code(codes[c]): names[n] for c, n in pairs if codes[c] and names[n]}


def _covered_years(table: Table) -> set[int]:
    """List the run years with a recovery dated within that year, or not dated at all.

    A file of one calendar year holds a few fish of the run years on either side.
    """
    dates, codes = table.coded["recovery_date"]
    dated = np.array([_year_of(date or "") for date in dates], int)[codes]
    years = _numbers(table, "run_year").astype(int)
    return set(pd.unique(years[(dated == years) | (dated == 0)]).tolist())


def _year_of(date: str) -> int:
    """Find the year in a date as RMIS or a spreadsheet writes it, or give 0."""
    if re.fullmatch(r"[0-9]{5}", date):
        return (_DAY_ZERO + datetime.timedelta(int(date))).year
    year = re.search(r"(?<![0-9])(?:19|20)[0-9]{2}", date)
    return int(year[0]) if year else 0
