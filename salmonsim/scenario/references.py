"""Checks that every name refers to something.

They read the raw data, so a misspelt name is reported along with any other kind of mistake.
"""

from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import Any

from salmonsim.core import limits
from salmonsim.core.errors import KeyPath, Problem, unknown
from salmonsim.core.rates import OTHERS
from salmonsim.entities.life_history import is_by_age
from salmonsim.estimators.estimates import TOTALS
from salmonsim.river_network.network import loops
from salmonsim.river_network.places import OCEAN

_STOCK_SECTIONS = ("hatcheries", "natural_stocks", "other_stocks")
_RELEASES = ("hatcheries.*", "hatcheries.*.release", "hatcheries.*.releases.*")
_BOUNDED = ("objectives.*", "harvest_plans.*.limits.*")
#: Every place in a scenario that names a watershed.
WATERSHED_NAMES = (
    "hatcheries.*.watershed",
    "natural_stocks.*.watershed",
    *(f"{holder}.returns_to" for holder in (*_RELEASES, "natural_stocks.*")),
)
_LIFE_HISTORY_NAMES = tuple(
    f"{holder}.life_history" for holder in (*_RELEASES, "natural_stocks.*", "other_stocks.*")
)


def names_at(data: Any, pattern: str, path: KeyPath = ()) -> Iterator[tuple[KeyPath, str]]:
    """Yield the names under a dotted pattern: a value, a list's items or a table's keys."""
    if pattern:
        key, _, rest = pattern.partition(".")
        for name, entry in _entries(data):
            if key in ("*", name):
                yield from names_at(entry, rest, (*path, name))
    elif isinstance(data, str) and data:
        yield path, data
    elif isinstance(data, dict) and list(data) == ["by_year"]:
        yield from names_at(data, "by_year.*", path)
    elif isinstance(data, dict):
        yield from (((*path, name), name) for name in data)
    elif isinstance(data, list):
        yield from (((*path, i), name) for i, name in enumerate(data) if isinstance(name, str))


def _entries(data: Any) -> Iterable[tuple[Any, Any]]:
    if isinstance(data, dict):
        return data.items()
    return enumerate(data) if isinstance(data, list) else ()


def tables_in(data: Any, path: KeyPath = ()) -> Iterator[tuple[KeyPath, dict[str, Any]]]:
    """Yield every table in some data, however deep it lies."""
    if isinstance(data, dict):
        yield path, data
    for key, entry in _entries(data):
        yield from tables_in(entry, (*path, key))


def _defined(data: Mapping[str, Any], pattern: str) -> list[str]:
    return [name for _, name in names_at(data, pattern)]


def _check(data: Any, what: str, known: Collection[str], *patterns: str) -> Iterator[Problem]:
    for pattern in patterns:
        for path, name in names_at(data, pattern):
            if name not in known:
                yield Problem(unknown(what, name, known), path)


def _in_rates(data: Mapping[str, Any], stocks: set[str]) -> Iterator[Problem]:
    types = set(_defined(data, "year_types"))
    for path, table in tables_in(data):
        if path[-1:] == ("by_stock",):
            yield from (p.under(*path) for p in _check(table, "stock", {*stocks, OTHERS}, ""))
        elif path[-1:] == ("by_year_type",) and not types:
            yield Problem("the scenario has no year_types", path)
        elif path[-1:] == ("by_year_type",):
            yield from (p.under(*path) for p in _check(table, "year type", types, ""))
            if set(table) < types:
                yield Problem(f"has no value for {min(types - set(table))} years", path)


def _areas(data: Mapping[str, Any], areas: set[str]) -> Iterator[Problem]:
    for name, history in _entries(data.get("life_histories")):
        table = history.get("ocean_areas") if isinstance(history, dict) else None
        problems = _check(table, "ocean area", areas, "*" if is_by_age(table) else "")
        yield from (problem.under("life_histories", name, "ocean_areas") for problem in problems)


def _homes(data: Mapping[str, Any], places: set[str]) -> Iterator[Problem]:
    for name, stock in _entries(data.get("natural_stocks")):
        path = ("natural_stocks", name)
        home = stock.get("watershed") if isinstance(stock, dict) else None
        if not home and isinstance(name, str) and name not in places:
            why = "a natural stock bears its watershed's name, unless it has a watershed key"
            yield Problem(f"{unknown('watershed', name, places)} ({why})", path)
        elif home and home != name and name in places:
            yield Problem(f"bears the name of a place, but lives in {home}; choose another", path)


def _clashes(data: Mapping[str, Any]) -> Iterator[Problem]:
    taken = dict.fromkeys((*TOTALS, OTHERS), "is reserved")
    for section in _STOCK_SECTIONS:
        for path, name in names_at(data, section):
            if name in taken:
                yield Problem(f"the name {name!r} {taken[name]}; choose another", path)
            taken[name] = f"is already used under {section}"
    for path, name in names_at(data, "river"):
        if name in (OCEAN, *_defined(data, "ocean_areas")):
            yield Problem(f"the name {name!r} belongs to the sea; choose another", path)


def _pools(data: Mapping[str, Any], stocks: Collection[str]) -> Iterator[Problem]:
    estimators = data.get("estimators")
    for name, options in estimators.items() if isinstance(estimators, dict) else ():
        pools = options.get("shared_ocean_rates") if isinstance(options, dict) else None
        for pool in pools if isinstance(pools, list) else ():
            for problem in _check(pool, "stock", stocks, ""):
                yield Problem(problem.message, ("estimators", name, "shared_ocean_rates"))


def reference_problems(data: Mapping[str, Any]) -> Iterator[Problem]:
    places = set(_defined(data, "river"))
    if len(places) > limits.PLACES:
        yield Problem(f"has {len(places):,} places; the limit is {limits.PLACES:,}", ("river",))
        return
    areas = set(_defined(data, "ocean_areas") or [OCEAN])
    stocks = {name for section in _STOCK_SECTIONS for name in _defined(data, section)}
    yield from _clashes(data)
    for problem in _check(data, "place", {*places, OCEAN}, "river.*.flows_to"):
        yield Problem(f"never reaches the sea: {problem.message}", problem.path)
    yield from loops({str(path[1]): to for path, to in names_at(data, "river.*.flows_to")})
    yield from _check(data, "watershed", places, *WATERSHED_NAMES)
    yield from _check(data, "place", {*places, *areas, OCEAN}, "fisheries.*.at")
    yield from _areas(data, areas)
    yield from _check(data, "life history", _defined(data, "life_histories"), *_LIFE_HISTORY_NAMES)
    yield from _check(data, "stock", stocks, "fisheries.*.control.stocks")
    yield from _pools(data, stocks)
    hatcheries = _defined(data, "hatcheries")
    for path, name in names_at(data, "natural_stocks.*.surrogate"):
        if name not in (*hatcheries, path[1]):
            yield Problem(unknown("hatchery", name, hatcheries), path)
    yield from _in_rates(data, stocks)
    yield from _homes(data, places)
    yield from _check(data, "place", {*places, OCEAN}, *(f"{own}.at" for own in _RELEASES[1:]))
    yield from _check(data, "stock", stocks, *(f"{own}.stocks" for own in _BOUNDED))
    holders = (*_BOUNDED, "harvest_plans.*")
    yield from _check(
        data, "fishery", _defined(data, "fisheries"), *(f"{h}.fisheries" for h in holders)
    )
