"""Yearly production by stream, from a tidy table, estimates.csv, GrandTab or a simulation."""

import itertools
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from salmonsim.assessment.doubling.series import BASELINE, Series, span
from salmonsim.assessment.doubling.simulated import production_series, usual_baseline
from salmonsim.core import limits
from salmonsim.core.errors import InputError, Problem, closest, listing, refuse, unknown
from salmonsim.estimators.estimates import ALL_NATURAL
from salmonsim.field_data.grandtab import GrandTab
from salmonsim.files.tables.grid import HEAD_ROWS
from salmonsim.files.tables.table import Column, Grid, Names, Table, name_key, read_grid, read_table
from salmonsim.runs.results_file import read_results, replicate_position, results_in

YEAR = Column("year", "whole", aliases=("run_year",), minimum=0, maximum=9999)
_SE = Column("se", "number", optional=True, aliases=("standard_error",), minimum=0)
_TIDY = (
    YEAR,
    Column("production", "number", blanks=True, aliases=("natural_production",), minimum=0),
    _SE,
    Column("stream", optional=True, aliases=("river", "watershed", "series")),
)
_ESTIMATES = (
    *(YEAR, _SE, Column("production", "number", blanks=True, aliases=("estimate",))),
    *(Column("stream", aliases=("stock",)), *map(Column, ("estimator", "origin", "quantity"))),
)


@dataclass
class Production:
    series: list[Series]
    notes: list[str] = field(default_factory=list)
    #: What the numbers count.
    quantity: str = "natural production"
    #: The baseline to use if the user names none.
    baseline: range = BASELINE

    def named(self, name: str, option: str) -> Series:
        for series in self.series:
            if series.name.casefold() == name.casefold():
                return series
        why = unknown("stream", name, (series.name for series in self.series))
        raise InputError(Problem(why, place=option))


def read_production(path: Path, estimator: str | None = None, replicate: int = 1) -> Production:
    if results := results_in(path):
        return _simulated(results, estimator, replicate)
    inside = (path / name for name in ("production.csv", "estimates.csv"))
    grid = read_grid(next((file for file in inside if file.is_file()), path))
    head = [set(map(name_key, cells)) for _, cells in itertools.islice(grid.rows(), HEAD_ROWS)]
    if any({"estimator", "quantity", "estimate"} <= cells for cells in head):
        return _estimated(grid, estimator)
    headers = [cells for cells in head if cells & {"year", "runyear"}]
    tidy = any(closest("production", cells) or cells & {"se", "stream"} for cells in headers)
    if not tidy and (grandtab := GrandTab.find(grid)):
        return _escapement(grandtab, path.stem)
    problems: list[Problem] = []
    table = read_table(grid, _TIDY, problems)
    return _gather(table, yearly_records(table, ("year", "stream"), problems), path.stem)


def yearly_records(
    table: Table,
    key: Sequence[str],
    problems: list[Problem],
    spellings: Names | None = None,
) -> list[dict[str, Any]]:
    """Give the rows of a table of years and perhaps streams, or raise all the mistakes so far."""
    if "stream" in key and any(names := table.values("stream")):
        blank = [row for row, name in zip(table.rows.tolist(), names, strict=True) if not name]
        problems += table.problems(blank, "stream", "is blank, but other rows name a stream")
    records = [values for _, values in table.keyed(key, problems, spellings).values()]
    if (years := [values["year"] for values in records]) and max(years) - min(
        years
    ) >= limits.YEARS:
        why = f"the years run from {min(years)} to {max(years)}; is one mistyped?"
        problems.append(table.problem(None, "year", why))
    refuse(problems)
    return records


def _gather(table: Table, records: Iterable[dict[str, Any]], name: str) -> Production:
    streams: dict[str, dict[int, Any]] = defaultdict(dict)
    for values in records:
        streams[values["stream"] or name][values["year"]] = (values["production"], values["se"])
    if not streams:
        raise InputError(table.problem(None, None, "has no natural production"))
    notes = table.notes(unused=table.columns == _TIDY)
    if partial := [stream for stream, rows in streams.items() if _lacks_some_errors(rows.values())]:
        notes.append(f"A year with no se takes its stream's median CV, in: {listing(partial)}.")
    return Production([Series.of(stream, rows) for stream, rows in streams.items()], notes)


def _lacks_some_errors(rows: Iterable[tuple[float | None, float | None]]) -> bool:
    return len({se is None for production, se in rows if production is not None}) > 1


def _estimated(grid: Grid, estimator: str | None) -> Production:
    problems: list[Problem] = []
    table = read_table(grid, _ESTIMATES, problems)
    rows = yearly_records(table, ("estimator", "year", "stream", "quantity", "origin"), problems)
    names = list(dict.fromkeys(table.values("estimator")))
    if estimator not in (None, *names):
        raise InputError(Problem(unknown("estimator", estimator, names), place="--estimator"))
    records = (
        values
        for values in rows
        if (values["estimator"], values["quantity"]) == (estimator or names[0], "production")
        and (values["origin"] == "natural" or values["stream"] == ALL_NATURAL)
    )
    return _gather(table, records, "")


def _escapement(grandtab: GrandTab, name: str) -> Production:
    places, problems = grandtab.places(name), list[Problem]()
    counts = [Column(place, "number", blanks=True, minimum=0) for place in places.values()]
    table = read_table(grandtab.grid(places), [YEAR, *counts], problems)
    rows = yearly_records(table, ("year",), problems)
    series = [Series.of(c.name, {r["year"]: (r[c.name], None) for r in rows}) for c in counts]
    counted = {r["year"] for r in rows if any(r[c.name] is not None for c in counts)}
    notes = [*grandtab.notes(places, counted), *table.notes(unused=False)]
    return Production(series, notes, "escapement" if grandtab.recognised else "abundance")


def _simulated(path: Path, estimator: str | None, replicate: int) -> Production:
    dataset = read_results(path, estimator)
    at = replicate_position(dataset, replicate)
    if not (stocks := [str(stock) for stock in dataset.stock.values[dataset.origin == "natural"]]):
        raise InputError(Problem("has no natural stock", place=str(path)))
    pairs = (production_series(dataset, stock) for stock in (*stocks, ALL_NATURAL))
    series = [pair[0].pick(slice(at, at + 1)) for pair in pairs]
    years = range(int(dataset.year[0]), int(dataset.year[-1]) + 1)
    note = (
        f"These are simulated: the {dataset.estimator.item()} estimates of replicate {replicate}, "
        f"for the years {span(years)}."
    )
    return Production(series, [note], baseline=usual_baseline(years))
