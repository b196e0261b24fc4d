"""Laying one file over the one that it extends."""

from typing import Any

from salmonsim.core.errors import KeyPath, Problem, refuse, unknown
from salmonsim.core.values import parse_range
from salmonsim.files.source import Source

#: Tables that make sense only as a whole.
_WHOLE = ("returns_to", "ocean_areas", "by_year", "ramp", "year_types")
_FORMS = {"by_year", "by_stock", "by_year_type", "ramp"}
#: Sections whose keys are the user's names, which may look like anything.
_NAMED = (
    *("parameters", "river", "life_histories", "hatcheries", "natural_stocks"),
    *("other_stocks", "fisheries", "estimators", "releases", "harvest_plans", "objectives"),
)


def overlay(base: Source, changes: Source) -> Source:
    """Merge tables key by key, replace all else, and remove whatever is set to null."""
    places = dict(base.places)
    problems: list[Problem] = []

    def merge(old: Any, new: Any, path: KeyPath) -> Any:
        if not _mergeable(old, new, path):
            return new
        merged = _split_ages(old, new, path, places) if _by_age(new, path) else dict(old)
        spelt = {key.casefold(): key for key in old if key not in new}
        for key, value in new.items():
            if value is not None:
                if _is_section(path) and key not in old and (twin := spelt.get(key.casefold())):
                    why = f"differs from {twin!r} only in letter case; is it the same?"
                    problems.append(Problem(why, (*path, key)))
                merged[key] = merge(merged.get(key), value, (*path, key))
            elif not path or _is_section(path):
                if merged.pop(key, None) is None and path:
                    problems.append(Problem(unknown("entry to remove", key, old), (*path, key)))
            elif _by_age(new, path) or key in ("release", "releases"):
                merged.pop(key, None)
            else:
                merged[key] = None
        return merged

    data = merge(base.data, changes.data, ())
    refuse(changes.locate(problems))
    return Source(data, {**places, **changes.places})


def _is_section(path: KeyPath) -> bool:
    return bool(path) and path[-1] in _NAMED and len(path) == (3 if path[-1] == "releases" else 1)


def _by_age(table: dict[str, Any], path: KeyPath) -> bool:
    return bool(path and table) and not _is_section(path) and all(map(parse_range, table))


def _mergeable(old: Any, new: Any, path: KeyPath) -> bool:
    if not (isinstance(old, dict) and isinstance(new, dict)):
        return False
    if not path or not new or _is_section(path):
        return True
    if path[-1] in (*_WHOLE, "fisheries") or (len(path) > 1 and path[-2] == "read_as"):
        return False
    same_form = _FORMS & set(old) == _FORMS & set(new) and _by_age(old, path) == _by_age(new, path)
    # Settings that name no type belong to the default one, which a plug-in's type extends.
    return same_form and ("type" not in old or new.get("type", old["type"]) == old["type"])


def _split_ages(
    old: dict[str, Any], new: dict[str, Any], path: KeyPath, places: dict[KeyPath, str]
) -> dict[str, Any]:
    """Keep the ages of the old table that the new one leaves alone."""
    changed = [ages for key in new if key not in old and (ages := parse_range(key))]
    kept = {}
    for key, value in old.items():
        ages = parse_range(key) or range(0)
        rest = [age for age in ages if not any(age in other for other in changed)]
        for name in [key] if len(rest) == len(ages) else map(str, rest):
            kept[name] = value
            places[*path, name] = places.get((*path, key), "")
    return kept
