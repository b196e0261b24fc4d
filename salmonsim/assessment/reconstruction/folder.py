"""The tables of `salmonsim reconstruct`."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from salmonsim.assessment.doubling.production_file import YEAR
from salmonsim.assessment.reconstruction.escapement import escapement_rows, grandtab_in
from salmonsim.assessment.reconstruction.production import RunReconstruction, StreamYear
from salmonsim.core.errors import InputError, Problem, listing, quote, refuse, unknown
from salmonsim.estimators.reconstruction import agency_figures
from salmonsim.field_data.grandtab import HATCHERY
from salmonsim.files.tables.offer import Offer
from salmonsim.files.tables.table import Column, Table, name_key, read_tables

_STREAM = Column("stream", aliases=("river", "watershed"))
_ASSUMED = (
    Column("harvest_factor", "rate", optional=True, maximum=10),
    Column("hatchery_share", "rate", optional=True),
)
_LAYOUTS = {
    "streams": (
        *(YEAR, _STREAM, Column("escapement", "number", blanks=True, minimum=0)),
        *(Column("tributary_catch", "number", optional=True, minimum=0), *_ASSUMED),
    ),
    "catches": (
        *(YEAR, Column("ocean_catch", "number", blanks=True, minimum=0)),
        Column("lower_river_catch", "number", optional=True, minimum=0),
    ),
    "assumptions": (_STREAM, *_ASSUMED),
}
_Record = dict[str, Any]


def _number(value: float | None) -> float:
    return math.nan if value is None else value


def read_reconstruction(source: Path, without_catch: bool) -> tuple[RunReconstruction, list[str]]:
    """Use the catch data if the streams have any, unless told not to."""
    problems: list[Problem] = []
    grandtab = grandtab_in(offer := Offer(source, _LAYOUTS))
    layouts = {name: own for name, own in _LAYOUTS.items() if not grandtab or name != "streams"}
    tables = read_tables(source, layouts, ("assumptions",), problems)
    # Only this offer knows that a streams table in GrandTab's layout was read too.
    unread = set(Offer(source, layouts).notes())
    notes = [n for table in tables.values() for n in table.notes() if n not in unread]
    notes += offer.notes()
    if grandtab:
        records, remarks = escapement_rows(grandtab, f"{source}, streams")
        notes += remarks
    else:
        keyed = tables["streams"].keyed(("year", "stream"), problems).values()
        records = [values | {"row": row} for row, values in keyed]
    counted = not without_catch and any(r.get("tributary_catch") is not None for r in records)
    catches = tables["catches"]
    lower = counted and "lower_river_catch" in catches.headings
    mixed = {
        year: (_number(v["ocean_catch"]), _number(v["lower_river_catch"]) if lower else 0.0)
        for (year,), (_, v) in catches.keyed(("year",), problems).items()
    }
    needed = ("hatchery_share",) if counted else ("hatchery_share", "harvest_factor")
    if "assumptions" in tables:
        _fill_from_table(tables["assumptions"], records, needed, problems)
    notes += _fill_from_agencies(records, needed)
    if grandtab:
        notes += _fill_with_nothing(records, needed)
    else:
        problems += _blanks(tables["streams"], records, needed)
    refuse(problems)
    if not counted and "lower_river_catch" in catches.headings:
        notes.append("lower_river_catch is not used: the harvest factors cover all river catch.")
    rows = [_stream_year(values, counted) for values in records]
    if (found := RunReconstruction(rows, mixed, counted)).table.production.isna().all():
        raise InputError(Problem("no year has both a run and its catches", place=str(source)))
    return found, notes


def _lacking(records: list[_Record], columns: Sequence[str]) -> list[tuple[_Record, str]]:
    return [(own, column) for own in records for column in columns if own.get(column) is None]


def _fill_from_table(
    table: Table, records: list[_Record], columns: Sequence[str], problems: list[Problem]
) -> None:
    given, streams = {}, {name_key(own["stream"]): own["stream"] for own in records}
    for (stream,), (row, values) in table.keyed(("stream",), problems).items():
        given[name_key(stream)] = values
        if streams and name_key(stream) not in streams:
            why = unknown("stream", stream, streams.values())
            problems.append(table.problem(row, "stream", why))
    for record, column in _lacking(records, columns):
        record[column] = given.get(name_key(record["stream"]), {}).get(column)


def _fill_from_agencies(records: list[_Record], columns: Sequence[str]) -> Iterator[str]:
    borrowed = {}
    for record, column in _lacking(records, columns):
        river = re.sub(
            r"( fish)? hatchery$", "", record.get("place") or record["stream"], flags=re.I
        )
        if figures := agency_figures(river, record["year"]):
            record[column] = borrowed[record["stream"]] = getattr(figures, column)
    if borrowed:
        yield f"Blanks take the agencies' fall-run figures, for: {listing(list(borrowed))}."


def _fill_with_nothing(records: list[_Record], columns: Sequence[str]) -> Iterator[str]:
    """GrandTab has no place for these figures, so their absence is no mistake of the user's."""
    guessed = defaultdict[str, dict[str, None]](dict)
    for record, column in _lacking(records, columns):
        reared = column == "hatchery_share" and record["counted"] == HATCHERY
        what = "no hatchery fish" if column == "hatchery_share" else "no river catch"
        guessed["only hatchery fish" if reared else what][record["stream"]] = None
        record[column] = float(reared)
    if guessed:
        said = "; ".join(f"{what} in {listing(list(own))}" for what, own in guessed.items())
        yield (
            f"For lack of figures, this assumes {said}. If that is wrong, so is their production: "
            "add a table named assumptions, with stream, hatchery_share and harvest_factor."
        )


def _blanks(table: Table, records: list[_Record], columns: Sequence[str]) -> Iterator[Problem]:
    rows = defaultdict(list)
    for record, column in _lacking(records, columns):
        rows[record["stream"], column].append(record["row"])
    for (stream, column), own in rows.items():
        why = f"is blank for {quote(stream)}, and the agencies give no figure for that stream"
        yield from table.problems(own, column, why)


def _stream_year(values: _Record, counted: bool) -> StreamYear:
    escapement = _number(values["escapement"])
    caught = values["tributary_catch"] if counted else values["harvest_factor"] * escapement
    where = (values["year"], values["stream"])
    return StreamYear(*where, escapement, _number(caught), values["hatchery_share"])
