"""RMIS's recovery file: one row for each head, tallied so that all later work is on few rows."""

import datetime
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from salmonsim.core.errors import Problem
from salmonsim.field_data.rmis import codes
from salmonsim.field_data.rmis.codes import FIRST_YEAR, LAST_YEAR, TagStatus, location_code
from salmonsim.field_data.rmis.expansion import Status
from salmonsim.field_data.rmis.strata import sample_id
from salmonsim.files.tables.table import CodeBook, Column, Table


@dataclass(frozen=True)
class _Hashed(Column):
    """Text that is only compared. Tidying a million distinct ids would double the time."""

    def read(self, text: str, *_: Any, **__: Any) -> int:
        return hash(text)


ID = "recovery_id"
#: The name before format 4.2, and from then on. A file stacked from both kinds has both.
_ESTIMATES = ("estimated_number", "number_cwt_estimated")
COLUMNS = (
    Column("run_year", "whole", minimum=FIRST_YEAR, maximum=LAST_YEAR),
    Column("fishery", "whole", minimum=1, maximum=999),
    Column("tag_status", "whole", minimum=0, maximum=99),
    Column("tag_code", "code", blanks=True),
    Column("recovery_location_code", optional=True),
    Column("recovery_location_name", optional=True),
    Column("sample_type", "whole", optional=True, minimum=0, maximum=99),
    Column("sampled_run", "code", optional=True),
    Column("recovery_date", optional=True),
    Column("hatchery_location_code", optional=True),
    Column("hatchery_location_name", optional=True),
    *(Column(name, "number", optional=True, minimum=0) for name in _ESTIMATES),
    _Hashed(ID, optional=True),
)
#: Read only on request, or where there are catch/sample files to join.
DETAIL = (
    *(Column(name, optional=True) for name in ("sampling_agency", "sampling_site")),
    Column("length", "number", optional=True, minimum=0),
)
STRATUM = (
    Column("catch_sample_id", "code", optional=True),
    Column("reporting_agency", optional=True),
    Column("recorded_mark", "code", optional=True),
)
_DAY_ZERO = datetime.date(1899, 12, 30)
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")


def check(table: Table, problems: list[Problem]) -> list[str]:
    """Add the mistakes that lie between cells to `problems`, and give any cautions."""
    if not table.headings:
        return []
    for either in (_ESTIMATES, ("recovery_location_code", "recovery_location_name")):
        if not set(either) & set(table.headings):
            why = f"the column {' or '.join(either)} is missing"
            problems.append(table.problem(table.header_row, None, why))
    old, new = (_numbers(table, name) for name in _ESTIMATES)
    differ = table.rows[np.abs(old - new) > 0].tolist()
    problems += table.problems(differ, _ESTIMATES[0], f"differs from {_ESTIMATES[1]}")
    if "sample_type" in table.headings:
        return []
    return [
        f"{table.place}: with no column sample_type, fish that were sampled twice cannot be left "
        "out of adult totals"
    ]


def tally(table: Table, kept: NDArray[np.bool_]) -> pd.DataFrame:
    """Count the `kept` rows that are alike."""
    old, new = (_numbers(table, name) for name in _ESTIMATES)
    estimate = np.where(np.isnan(old), new, old)
    keys = {
        **{name: each(table, name, int) for name in ("run_year", "fishery", "tag_status")},
        "sample_type": each(table, "sample_type", lambda value: value or 0),
        "sampled_run": each(table, "sampled_run", codes.run_name),
        "tag_code": each(table, "tag_code"),
        "location_code": each(table, "recovery_location_code", location_code),
        "location": each(table, "recovery_location_name"),
    }
    if "catch_sample_id" in table.coded:
        keys["sample_id"] = each(table, "catch_sample_id", sample_id)
        keys["agency"] = each(table, "reporting_agency")
        # Heads are also taken from fish that set off a detector, or are too decayed to show a fin.
        clipped = each(
            table, "recorded_mark", lambda mark: bool(not mark or codes.is_clipped(mark))
        )
        keys["seen_clipped"] = np.asarray(clipped, bool)
    if "length" in table.coded:
        keys["year"] = each(table, "recovery_date", lambda date: year_and_month(date)[0])
        keys["month"] = each(table, "recovery_date", lambda date: year_and_month(date)[1])
        keys |= {name: each(table, name) for name in ("sampling_agency", "sampling_site")}
        keys |= {"length": _numbers(table, "length"), "estimate": estimate}
    rows = np.flatnonzero(kept)
    kind, _ = pd.factorize(fingerprints(*keys.values())[rows])
    # Kinds are numbered as they first appear, so each first row sets a new maximum.
    first = rows[np.flatnonzero(np.diff(np.maximum.accumulate(kind), prepend=-1))]
    known = ~np.isnan(estimate[rows])
    estimates = np.bincount(kind[known], minlength=len(first))
    fish = np.bincount(kind[known], estimate[rows][known], len(first))
    counted = pd.DataFrame({name: values[first] for name, values in keys.items()}).assign(
        recoveries=np.bincount(kind),
        first_row=table.rows[first],
        blank_estimates=np.bincount(kind) - estimates,
        tagged_fish=np.where(estimates > 0, fish, np.nan),
    )
    numbers = ("run_year", "fishery", "tag_status", "sample_type", "year", "month")
    return counted.astype({name: int for name in numbers if name in keys})


def fingerprints(*columns: Any) -> NDArray[np.int64]:
    """Number the rows so that two have one number only if they agree in every column."""
    prints, span = np.zeros(len(columns[0]), np.int64), 1
    for column in columns:
        if isinstance(column, pd.Categorical):
            at, distinct = column.codes, len(column.categories)
        else:
            at, values = pd.factorize(column, use_na_sentinel=False)
            distinct = len(values)
        if span * distinct >= 2**63:
            prints, seen = pd.factorize(prints)
            span = len(seen)
        prints, span = prints * distinct + at, span * distinct
    return prints


def match(
    table: Table, counted: pd.DataFrame, book: CodeBook, problems: list[Problem]
) -> tuple[pd.DataFrame, list[str]]:
    """Add each row's release and status, and give any cautions."""
    read = (counted.tag_status == TagStatus.READ).to_numpy()
    found, mended = {}, 0
    by_code = counted[read].groupby("tag_code", observed=True)
    for code, row, count in by_code.agg({"first_row": "min", "recoveries": "sum"}).itertuples():
        try:
            found[code] = book.find(code)
            mended += count * (found[code] not in (code, None))
        except ValueError as error:
            problems.append(table.problem(row, "tag_code", str(error)))
    tags = counted.tag_code.cat
    known = pd.Categorical([found.get(code) for code in tags.categories])
    release = pd.Series(known[tags.codes.to_numpy()]).where(read)
    statuses = pd.Categorical([Status.MATCHED.value, Status.UNMATCHED.value, Status.UNREAD.value])
    status = statuses[np.select([~read, release.isna()], [2, 1], 0)]
    note = (
        f"{table.place}: {mended:,} recoveries match a release whose code differs only in leading "
        "zeros or letter case"
    )
    return counted.assign(release=release, status=status), [note] if mended else []


def _numbers(table: Table, name: str) -> NDArray[np.float64]:
    distinct, at = table.coded[name]
    return np.array(distinct, float)[at]


def each(table: Table, name: str, convert: Callable[[Any], Any] = lambda text: text or "") -> Any:
    """Convert a column one distinct value at a time, and keep it categorical."""
    distinct, at = table.coded[name]
    return pd.Categorical([convert(value) for value in distinct])[at]


def hatchery_names(table: Table) -> dict[str, str]:
    """Some exports name the hatcheries only beside the recoveries."""
    (known, code_at), (names, name_at) = (
        table.coded[f"hatchery_location_{part}"] for part in ("code", "name")
    )
    pairs = (divmod(p, len(names)) for p in pd.unique(code_at.astype(int) * len(names) + name_at))
    return {location_code(known[c]): names[n] for c, n in pairs if known[c] and names[n]}


def covered_years(table: Table) -> set[int]:
    """List the run years with a recovery dated within that year, or not dated at all.

    A file of one calendar year holds a few fish of the run years on either side.
    """
    dates, at = table.coded["recovery_date"]
    dated = np.array([year_and_month(date)[0] for date in dates], int)[at]
    years = _numbers(table, "run_year").astype(int)
    return set(pd.unique(years[(dated == years) | (dated == 0)]).tolist())


def year_and_month(date: str | None) -> tuple[int, int]:
    """Read a date as RMIS or a spreadsheet writes it. A part that it does not give is 0."""
    date = (date or "").casefold()
    if re.fullmatch(r"[0-9]{5}", date):
        day = _DAY_ZERO + datetime.timedelta(int(date))
        return day.year, day.month
    if not (year := re.search(r"(?<![0-9])(?:19|20)[0-9]{2}", date)):
        return 0, 0
    # The month follows a leading year, and otherwise leads, as Americans write it.
    digits = re.match(r"[-/]?([0-9]{1,2})", date[4:] if year.start() == 0 else date)
    named = [number for number, name in enumerate(_MONTHS, 1) if name in date]
    month = named[0] if named else int(digits[1]) if digits else 0
    return int(year[0]), month if month <= len(_MONTHS) else 0
