"""RMIS's release file: one row for each group of young fish."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from salmonsim.core import limits
from salmonsim.core.errors import Problem, quote
from salmonsim.field_data.rmis.expansion import HATCHERY, STOCK
from salmonsim.files.tables.table import Column, Table, tidy

FIRST_YEAR, LAST_YEAR = 1900, 2200
CODE = "tag_code_or_release_id"
SPECIES = {"1": "Chinook", "2": "coho", "3": "steelhead", "4": "sockeye", "5": "chum", "6": "pink"}
RUNS = {"1": "spring", "2": "summer", "3": "fall", "4": "winter", "5": "hybrid", "7": "late fall"}

_TAGGED, _UNTAGGED = ("cwt_1st_mark", "cwt_2nd_mark"), ("non_cwt_1st_mark", "non_cwt_2nd_mark")
_PLACES = ("hatchery_location", "stock_location", "release_location")
_ORIGINS = {"W": "wild", "M": "mixed"}
COLUMNS = (
    Column(CODE, "code", aliases=("tag_code",)),
    Column("brood_year", "whole", minimum=FIRST_YEAR, maximum=LAST_YEAR),
    *(Column(m, "code", optional="2nd" in m, blanks=True) for m in _TAGGED),
    *(Column(m, optional=True) for m in _UNTAGGED),
    *(
        Column(f"{m}_count", "whole", "2nd" in m, blanks=True, minimum=0, maximum=limits.FISH)
        for m in (*_TAGGED, *_UNTAGGED)
    ),
    *(Column(f"{place}_{part}", optional=True) for place in _PLACES for part in ("code", "name")),
    *(Column(name, "code", optional=True) for name in ("species", "run", "rearing_type")),
)


def location_code(text: str | None) -> str:
    """Write a location code in one way, since format 5.0 has `^` where 4.1 has a space."""
    return tidy((text or "").replace("^", " ")).upper()


def check(table: Table, problems: list[Problem]) -> list[str]:
    """Add the mistakes that lie between cells to `problems`, and give any cautions."""
    first: dict[str, tuple[int, dict[str, Any]]] = {}
    for row, release in table.records():
        if row in table.faulty:
            continue
        earlier, same = first.setdefault(release[CODE], (row, release))
        if same != release:
            why = f"{quote(release[CODE])} is also in row {earlier}, with other values"
            problems.append(table.problem(row, CODE, why))
    notes = []
    for mark in (_TAGGED[1], _UNTAGGED[1]) if table.readable else ():
        if f"{mark}_count" in table.headings:
            continue
        if any(table.values(mark)):
            why = f"the column {mark}_count is missing"
            problems.append(table.problem(table.header_row, None, why))
        notes.append(f"{table.place}: there is no column {mark}_count, so it counts as 0")
    if table.readable and not len(table):
        problems.append(table.problem(None, None, "has no releases"))
    return notes


def frame(table: Table, hatchery_names: Mapping[str, str]) -> pd.DataFrame:
    """Give the releases as `Expansion` takes them."""
    records = [release for _, release in table.records()]
    names = dict(hatchery_names)
    for release in records:
        for place in _PLACES:
            if release[f"{place}_code"] and release[f"{place}_name"]:
                names[location_code(release[f"{place}_code"])] = release[f"{place}_name"]
    columns = [*STOCK, "hatchery_code", "brood_year", "released", "tagged", "clipped_tagged"]
    rows = {release[CODE]: _release(release, names) for release in records}
    return pd.DataFrame(list(rows.values()), pd.Index(list(rows), dtype=object), columns)


def _release(release: Mapping[str, Any], names: Mapping[str, str]) -> tuple[object, ...]:
    counts = {mark: release[f"{mark}_count"] or 0 for mark in (*_TAGGED, *_UNTAGGED)}
    # A mark has four digits, so a spreadsheet's 500 is the unclipped 0500.
    clipped = (mark for mark in _TAGGED if (release[mark] or "").zfill(4).startswith("5"))
    origin = _ORIGINS.get((release["rearing_type"] or "").upper(), HATCHERY)
    return (
        _source(release, origin, names),
        origin,
        _named(SPECIES, "species", release["species"]),
        _named(RUNS, "run", release["run"]),
        location_code(release["hatchery_location_code"]),
        release["brood_year"],
        sum(counts.values()),
        sum(counts[mark] for mark in _TAGGED),
        sum(counts[mark] for mark in clipped),
    )


def _named(names: Mapping[str, str], what: str, code: str | None) -> str:
    return names.get(code, f"{what} {code}" if code.isdigit() else code) if code else ""


def _source(release: Mapping[str, Any], origin: str, names: Mapping[str, str]) -> str:
    """Name a group's hatchery. A group without one is named for its stock or release site."""

    def name_of(place: str) -> str:
        code = location_code(release[f"{place}_code"])
        return str(names.get(code) or release[f"{place}_name"] or code)

    hatchery, *rivers = map(name_of, _PLACES)
    if origin == HATCHERY and hatchery:
        return hatchery
    label = "Unnamed hatchery" if origin == HATCHERY else origin.capitalize()
    return ": ".join(filter(None, (label, next(filter(None, (*rivers, hatchery)), ""))))
