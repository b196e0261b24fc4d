"""The two tables of `salmonsim reconstruct`."""

import math
from pathlib import Path
from typing import Any

from salmonsim.assessment.doubling.production_file import YEAR
from salmonsim.assessment.reconstruction.production import RunReconstruction, StreamYear
from salmonsim.core.errors import InputError, Problem, listing, quote, refuse
from salmonsim.estimators.reconstruction import agency_figures
from salmonsim.files.tables.table import Column, Table, read_tables

_LAYOUTS = {
    "streams": (
        *(YEAR, Column("stream", aliases=("river", "watershed"))),
        Column("escapement", "number", blanks=True, minimum=0),
        Column("tributary_catch", "number", optional=True, minimum=0),
        Column("harvest_factor", "rate", optional=True, maximum=10),
        Column("hatchery_share", "rate", optional=True),
    ),
    "catches": (
        *(YEAR, Column("ocean_catch", "number", blanks=True, minimum=0)),
        Column("lower_river_catch", "number", optional=True, minimum=0),
    ),
}


def _number(value: float | None) -> float:
    return math.nan if value is None else value


def read_reconstruction(source: Path, without_catch: bool) -> tuple[RunReconstruction, list[str]]:
    """Use the catch data if the streams have any, unless told not to."""
    problems: list[Problem] = []
    tables = read_tables(source, _LAYOUTS, problems=problems)
    streams, catches = tables.values()
    counted = not without_catch and any(c is not None for c in streams.values("tributary_catch"))
    lower = counted and "lower_river_catch" in catches.headings
    mixed = {
        year: (_number(v["ocean_catch"]), _number(v["lower_river_catch"]) if lower else 0.0)
        for (year,), (_, v) in catches.keyed(("year",), problems).items()
    }
    needed = ("hatchery_share",) if counted else ("hatchery_share", "harvest_factor")
    records = list(streams.keyed(("year", "stream"), problems).values())
    borrowed = _fill_from_agencies(streams, records, needed, problems)
    refuse(problems)
    rows = [_stream_year(values, counted) for _, values in records]
    notes = [note for table in tables.values() for note in table.notes()]
    if borrowed:
        notes.append(f"Blanks take the agencies' fall-run figures, for: {listing(borrowed)}.")
    if not counted and "lower_river_catch" in catches.headings:
        notes.append("lower_river_catch is not used: the harvest factors cover all river catch.")
    if (found := RunReconstruction(rows, mixed, counted)).table.production.isna().all():
        raise InputError(Problem("no year has both a run and its catches", place=str(source)))
    return found, notes


def _fill_from_agencies(
    table: Table,
    records: list[tuple[int, dict[str, Any]]],
    columns: tuple[str, ...],
    problems: list[Problem],
) -> list[str]:
    borrowed, lacking = {}, dict[tuple[str, str], list[int]]()
    for row, values in records:
        figures = agency_figures(values["stream"], values["year"])
        for column in (column for column in columns if values[column] is None):
            if figures:
                values[column] = borrowed[values["stream"]] = getattr(figures, column)
            else:
                lacking.setdefault((values["stream"], column), []).append(row)
    for (stream, column), rows in lacking.items():
        why = f"is blank for {quote(stream)}, and the agencies give no figure for that stream"
        problems += table.problems(rows, column, why)
    return list(borrowed)


def _stream_year(values: dict[str, Any], counted: bool) -> StreamYear:
    escapement = _number(values["escapement"])
    caught = values["tributary_catch"] if counted else values["harvest_factor"] * escapement
    where = (values["year"], values["stream"])
    return StreamYear(*where, escapement, _number(caught), values["hatchery_share"])
