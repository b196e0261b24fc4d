"""Telling what an uploaded file is from what it holds, since names mislead."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import Path

from salmonsim.core import limits
from salmonsim.core.errors import InputError
from salmonsim.field_data.cohorts import ocean
from salmonsim.field_data.grandtab import read_grandtab
from salmonsim.field_data.rmis import places, recoveries, releases, supplied
from salmonsim.field_data.rmis.kinds import FileKind, kind_of
from salmonsim.field_data.rmis.reading import RMIS_BYTES
from salmonsim.field_data.samples import tables
from salmonsim.files.tables.cells import Column, name_key
from salmonsim.files.tables.grid import Grid, read_grid, read_sheets
from salmonsim.files.tables.layout import find_header
from salmonsim.files.text import is_workbook
from salmonsim.runs.results_file import results_in
from salmonsim.scenario.file import is_study, read_yaml
from salmonsim.scenario.workbook.reader import read_workbook

SCENARIO, STUDY, RESULTS = "a scenario", "a study file", "the results file of a simulation"
PLACES, SUPPLIED = "a table of places", "a table of missing estimates"
CATCH, YEARLY = "a table of catch", "a table of fish by year"
ESTIMATES = "the estimates.csv of an analysis of samples"
SAMPLE_BOOK, OCEAN_BOOK = "a workbook of field samples", "a workbook of ocean tables"
#: The tables that a job finds by name in a folder: each one's kind, and that name.
SAMPLE_TABLES = {f"the {name} table of field samples": name for name in tables.LAYOUTS}
OCEAN_TABLES = {f"the {name} table of ocean fishing": name for name in ocean.LAYOUTS}

_YEAR = Column("year", aliases=("run_year",))
_LOCATION = Column("location", aliases=("river", "place"))
#: Layouts that no other table shares.
_DISTINCT: dict[str, Sequence[Column]] = {
    **{kind: tables.LAYOUTS[name] for kind, name in SAMPLE_TABLES.items()},
    **{kind: ocean.LAYOUTS[name] for kind, name in OCEAN_TABLES.items()},
    ESTIMATES: [_YEAR, *map(Column, ("estimator", "quantity", "estimate"))],
    FileKind.RELEASES: releases.COLUMNS,
    FileKind.RECOVERIES: recoveries.COLUMNS,
}
#: Layouts of which one table can fit several.
_LOOSE: dict[str, Sequence[Column]] = {
    FileKind.ESCAPEMENT: (_YEAR, _LOCATION, Column("escapement", aliases=("total",))),
    CATCH: (_YEAR, _LOCATION, Column("catch", aliases=("total",))),
    SUPPLIED: (*supplied.COLUMNS[:2], Column("figure", aliases=("estimate", "tagged_fish"))),
    PLACES: places.COLUMNS,
    YEARLY: (_YEAR, Column("production", aliases=("natural_production",))),
}


def kinds_of(path: Path, name: str) -> list[str]:
    """List what a file could be, the most likely first. One that cannot be read is an error."""
    if results_in(path):
        return [RESULTS]
    if found := _workbook(path) if is_workbook(path) else _yaml(path):
        return [found]
    grid = read_grid(path, limit=RMIS_BYTES)
    if not any(grid.rows()):
        raise InputError("is empty")
    if (kind := kind_of(grid)) and kind is not FileKind.ESCAPEMENT:
        return [kind]
    named = [
        kind
        for kind, table in (SAMPLE_TABLES | OCEAN_TABLES).items()
        if name_key(name.partition(".")[0]) == table
    ]
    if distinct := _fitting(grid, _DISTINCT):
        return [kind for kind in named if kind in distinct] or distinct[:1]
    # A table that lacks a column is still what its name says, and its reader will name the column.
    return [*_fitting(grid, _LOOSE), *(k for k in named if _resembles(grid, k)), *_yearly(grid)]


def _workbook(path: Path) -> str | None:
    sheets = set(map(name_key, read_sheets(path)))
    for kind, names in ((SAMPLE_BOOK, tables.LAYOUTS), (OCEAN_BOOK, ocean.LAYOUTS)):
        if len(sheets & set(names)) > 1:
            return kind
    with suppress(InputError):
        read_workbook(path)
        return SCENARIO
    return None


def _yaml(path: Path) -> str | None:
    """Only parse it: whatever it extends or names stays unread."""
    with suppress(InputError):
        if path.stat().st_size <= limits.FILE_BYTES and b"format" in path.read_bytes():
            source = read_yaml(path)
            return (STUDY if is_study(source) else SCENARIO) if "format" in source.data else None
    return None


def _fitting(grid: Grid, layouts: Mapping[str, Sequence[Column]]) -> list[str]:
    """Give the kinds whose columns are all there, from the one that explains the most."""
    found = {}
    for kind, columns in layouts.items():
        with suppress(InputError):
            there = find_header(grid, columns).positions
            if all(column.optional or column.name in there for column in columns):
                found[kind] = len(there)
    return sorted(found, key=found.__getitem__, reverse=True)


def _resembles(grid: Grid, kind: str) -> bool:
    with suppress(InputError):
        return len(find_header(grid, _DISTINCT[kind]).positions) > 1
    return False


def _yearly(grid: Grid) -> Iterator[str]:
    try:
        if read_grandtab(grid, ""):
            yield YEARLY
    except InputError:
        # It has years and counts, and the analysis will say what is wrong with them.
        yield YEARLY
