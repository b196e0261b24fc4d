"""RMIS's release file: one row for each group of young fish."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

import pandas as pd

from salmonsim.core import limits
from salmonsim.core.errors import Problem, quote
from salmonsim.field_data.rmis import codes
from salmonsim.field_data.rmis.codes import FIRST_YEAR, HATCHERY, LAST_YEAR, location_code
from salmonsim.field_data.rmis.places import ESTUARY, SEA, Place, Places
from salmonsim.files.tables.table import Column, Table

CODE = "tag_code_or_release_id"
#: Where a group was let go.
AT_HOME, ELSEWHERE, DOWNSTREAM = "home watershed", "elsewhere", "estuary or coast"

_TAGGED, _UNTAGGED = ("cwt_1st_mark", "cwt_2nd_mark"), ("non_cwt_1st_mark", "non_cwt_2nd_mark")
_PLACES = ("hatchery_location", "stock_location", "release_location")
COLUMNS = (
    Column(CODE, "code", aliases=("tag_code",)),
    Column("brood_year", "whole", minimum=FIRST_YEAR, maximum=LAST_YEAR),
    *(Column(m, "code", optional=True) for m in _TAGGED),
    *(Column(m, optional=True) for m in _UNTAGGED),
    *(
        Column(f"{m}_count", "whole", "2nd" in m, blanks=True, minimum=0, maximum=limits.FISH)
        for m in (*_TAGGED, *_UNTAGGED)
    ),
    *(Column(f"{place}_{part}", optional=True) for place in _PLACES for part in ("code", "name")),
    *(Column(name, "code", optional=True) for name in ("species", "run", "rearing_type")),
)
#: A location's code and name. Either may be empty.
_Location: TypeAlias = tuple[str, str]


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
    if table.readable and _TAGGED[0] not in table.headings:
        notes.append(
            f"{table.place}: there is no column {_TAGGED[0]}, so tagged fish count as clipped"
        )
    if table.readable and not len(table):
        problems.append(table.problem(None, None, "has no releases"))
    return notes


def frame(table: Table, known_names: Mapping[str, str], places: Places) -> pd.DataFrame:
    """Give the releases as `Expansion` takes them. `known_names` are locations' names by code."""
    records = {release[CODE]: release for _, release in table.records()}
    located = _locations(list(records.values()), known_names)
    origins = [codes.origin_of(release["rearing_type"]) for release in records.values()]
    sources = [_source(origin, *own) for origin, own in zip(origins, located, strict=True)]
    sites = [site for *_, site in located]
    found = {own: places.find(*own) for own in {*sites, *(home for _, home in sources)}}
    homes = [found[home] for _, home in sources]
    columns = {
        "hatchery": _distinct((code, name) for name, (code, _) in sources),
        "origin": origins,
        "species": [codes.species_name(release["species"]) for release in records.values()],
        "run": [codes.run_name(release["run"]) for release in records.values()],
        "hatchery_code": [hatchery[0] for hatchery, *_ in located],
        "home": [home.watershed for home in homes],
        "home_placed": [home.placed for home in homes],
        "release_site": _distinct(sites),
        "release_code": [code for code, _ in sites],
        "release_watershed": [found[site].watershed for site in sites],
        "site_kind": [_site_kind(found[s], home) for s, home in zip(sites, homes, strict=True)],
    }
    counts = pd.DataFrame([_counts(release) for release in records.values()])
    return pd.concat([pd.DataFrame(columns), counts], axis=1).set_axis(
        pd.Index(list(records), dtype=object)
    )


def _counts(release: Mapping[str, Any]) -> dict[str, int]:
    fish = {mark: release[f"{mark}_count"] or 0 for mark in (*_TAGGED, *_UNTAGGED)}
    clipped = {mark: codes.is_clipped(release[mark]) for mark in fish}
    return {
        "brood_year": release["brood_year"],
        "released": sum(fish.values()),
        "tagged": sum(fish[mark] for mark in _TAGGED),
        # Nearly all tagged fish are clipped, and a group that is not is marked so.
        "clipped_tagged": sum(fish[mark] for mark in _TAGGED if clipped[mark] is not False),
        "clipped_untagged": sum(fish[mark] for mark in _UNTAGGED if clipped[mark]),
    }


def _locations(
    records: list[dict[str, Any]], known_names: Mapping[str, str]
) -> list[list[_Location]]:
    """Give each group's hatchery, stock and site. A code has one name, however it is spelt."""
    given = [
        [(location_code(own[f"{place}_code"]), own[f"{place}_name"] or "") for place in _PLACES]
        for own in records
    ]
    pairs = list(dict.fromkeys(pair for own in given for pair in own if all(pair)))
    names = {**known_names, **dict(pairs)}
    # A row that gives only a name belongs to the code of that name, if there is just one.
    uses = Counter(name for _, name in pairs)
    only = {name: code for code, name in pairs if uses[name] == 1}
    coded = [[(code or only.get(name, ""), name) for code, name in own] for own in given]
    return [[(code, names.get(code) or name or code) for code, name in own] for own in coded]


def _source(
    origin: str, hatchery: _Location, stock: _Location, site: _Location
) -> tuple[str, _Location]:
    """Name a group's hatchery, and give its home. With no hatchery, go by its stock or site."""
    if origin == HATCHERY and any(hatchery):
        return hatchery[1], hatchery
    label = "Unnamed hatchery" if origin == HATCHERY else origin.capitalize()
    home = next(filter(any, (stock, site, hatchery)), ("", ""))
    return ": ".join(filter(None, (label, home[1]))), home


def _distinct(locations: Iterable[_Location]) -> list[str]:
    """Name some locations, with the code wherever two have one name."""
    pairs = list(locations)
    uses = Counter(name for _, name in set(pairs))
    return [f"{name} ({code})" if uses[name] > 1 and code else name for code, name in pairs]


def _site_kind(site: Place, home: Place) -> str:
    if site.kind in (ESTUARY, SEA):
        return DOWNSTREAM
    if not (site.watershed and home.watershed):
        return ""
    return AT_HOME if site.watershed == home.watershed else ELSEWHERE
