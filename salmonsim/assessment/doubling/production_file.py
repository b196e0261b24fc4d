"""Yearly production by stream, from a tidy table, estimates.csv, GrandTab or a simulation."""

import itertools
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from salmonsim.assessment.doubling.helper_columns import streams_in
from salmonsim.assessment.doubling.series import BASELINE, Series, span
from salmonsim.assessment.doubling.simulated import production_series, usual_baseline
from salmonsim.core import limits
from salmonsim.core.errors import InputError, Problem, closest, listing, refuse, unknown
from salmonsim.estimators.estimates import ALL_NATURAL
from salmonsim.field_data.grandtab import Escapement, read_grandtab
from salmonsim.files.tables.grid import HEAD_ROWS
from salmonsim.files.tables.table import Column, Grid, Names, Table, name_key, read_grid, read_table
from salmonsim.runs.results_file import read_results, replicate_position, results_in

YEAR = Column("year", "whole", aliases=("run_year",), minimum=0, maximum=9999)
_SE = Column(
    "se", "number", optional=True, aliases=("standard_error", "std_error", "sd"), minimum=0
)
_PRODUCTION = Column(
    "production", "number", blanks=True, aliases=("natural_production",), minimum=0
)
_STREAM = Column("stream", optional=True, aliases=("river", "watershed", "series"))
#: Headings of fish that may or may not be natural production, and what the report calls them.
_COUNTS, _FISH = ("estimate", "escapement", "abundance", "count", "spawners"), "abundance"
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
    named = any(closest("production", cells) for cells in headers)
    errors = set(map(name_key, (_SE.name, *_SE.aliases)))
    counts = not named and any(cells & errors and cells & set(_COUNTS) for cells in headers)
    if not (named or counts) and (found := read_grandtab(grid, path.stem)):
        return _escapement(found, grid.place)
    problems: list[Problem] = []
    fish = replace(_PRODUCTION, aliases=_COUNTS) if counts else _PRODUCTION
    table = read_table(grid, (YEAR, fish, _SE, _STREAM), problems)
    data = _gather(table, yearly_records(table, ("year", "stream"), problems), path.stem)
    if counts:
        note = (
            f"The column {table.headings['production']} is assessed, with {table.headings['se']} "
            "as its standard error. Unless it is natural production, this is no test of the legal "
            "goal."
        )
        return replace(data, notes=[note, *data.notes], quantity=_FISH)
    return data


def _too_long(years: Sequence[int]) -> str:
    if not years or max(years) - min(years) < limits.YEARS:
        return ""
    return f"the years run from {min(years)} to {max(years)}; is one mistyped?"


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
    if why := _too_long([values["year"] for values in records]):
        problems.append(table.problem(None, "year", why))
    refuse(problems)
    return records


def _gather(table: Table, records: Iterable[dict[str, Any]], name: str) -> Production:
    streams: dict[str, dict[int, Any]] = defaultdict(dict)
    for values in records:
        streams[values["stream"] or name][values["year"]] = (values["production"], values["se"])
    if not streams:
        raise InputError(table.problem(None, None, "has no natural production"))
    notes = table.notes(unused=table.columns != _ESTIMATES)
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


def _escapement(found: Escapement, place: str) -> Production:
    if why := _too_long(found.table.year.tolist()):
        raise InputError(Problem(why, place=place))
    streams, notes = streams_in(found.table, place)
    series = [
        Series.of(name, dict(zip(own.index, zip(own.escapement, own.se, strict=True), strict=True)))
        for name, own in streams.items()
    ]
    return Production(series, [*found.notes, *notes], "escapement" if found.recognised else _FISH)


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
