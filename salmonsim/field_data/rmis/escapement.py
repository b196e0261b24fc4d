"""The user's table of escapement totals, tied to the locations of RMIS recoveries."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from pathlib import Path

from salmonsim.core.errors import Problem, unknown
from salmonsim.field_data.rmis.codes import FIRST_YEAR, LAST_YEAR, RUNS, SPECIES, location_code
from salmonsim.field_data.rmis.expansion import Expansion
from salmonsim.field_data.rmis.hatchery_share import EscapementTotal
from salmonsim.field_data.rmis.reading import Reading
from salmonsim.files.tables.table import Column, Table, name_key, read_table

_COLUMNS = (
    Column("run_year", "whole", aliases=("year",), minimum=FIRST_YEAR, maximum=LAST_YEAR),
    Column("location", aliases=("river",)),
    Column("escapement", "number", blanks=True, aliases=("total",), minimum=0),
    Column("species", optional=True),
    Column("run", optional=True),
)


def read_totals(path: Path, expansion: Expansion | None, reading: Reading) -> list[EscapementTotal]:
    """Read the totals. With no `expansion`, only the table's own mistakes are looked for."""
    table = read_table(path, _COLUMNS, reading.problems)
    reading.notes += table.notes()
    if table.readable and not len(table):
        reading.problems.append(table.problem(None, None, "has no totals"))
    return list(_totals(table, expansion, reading.problems)) if expansion else []


def _totals(
    table: Table, expansion: Expansion, problems: list[Problem]
) -> Iterator[EscapementTotal]:
    places = expansion.recoveries[["location", "location_code"]].drop_duplicates()
    codes: dict[str, set[str]] = defaultdict(set)
    for name, code in places.itertuples(index=False):
        codes[location_code(name)].add(code)
        codes[location_code(code)].add(code)
    seen: dict[object, int] = {}
    for row, values in table.records():
        if row in table.faulty:
            continue
        # Some of RMIS's own names hold a plus sign.
        text = values["location"]
        parts = [text] if location_code(text) in codes else text.split("+")
        for part in (part for part in parts if location_code(part) not in codes):
            why = unknown("recovery location", part.strip(), set(places.location))
            problems.append(table.problem(row, "location", why))
        here = frozenset(code for part in parts for code in codes.get(location_code(part), ()))
        kinds = []
        for column, names in (("species", SPECIES), ("run", RUNS)):
            try:
                kinds.append(_kind(values[column], column, names, expansion))
            except ValueError as error:
                problems.append(table.problem(row, column, str(error)))
        if here and (earlier := seen.setdefault((values["run_year"], here, *kinds), row)) != row:
            problems.append(table.problem(row, None, f"repeats the total of row {earlier}"))
        fish = math.nan if values["escapement"] is None else values["escapement"]
        yield EscapementTotal(values["run_year"], text, here, fish, *kinds)


def _kind(text: str | None, column: str, names: Mapping[str, str], expansion: Expansion) -> str:
    """Read a species or run, by name or by RMIS's number."""
    if text is None:
        return ""
    released = set(filter(None, expansion.releases[column]))
    for name in released:
        if name_key(name) in (name_key(names.get(text, text)), name_key(column + text)):
            return str(name)
    raise ValueError(f"among the releases, {unknown(column, text, released)}")
