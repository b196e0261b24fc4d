"""Renaming and removing the parts of a scenario, along with whatever refers to them."""

from collections.abc import Iterator
from typing import Any

from salmonsim.app.editing.paths import get, put, resolve
from salmonsim.core.errors import KeyPath
from salmonsim.core.values import parse_fraction
from salmonsim.scenario.references import WATERSHED_NAMES, names_at, tables_in

_RELEASES = ("hatcheries.*.release", "hatcheries.*.releases.*")
_BOUNDED = ("objectives.*", "harvest_plans.*.limits.*")
_STOCKS = (
    *(f"{holder}.stocks" for holder in (*_BOUNDED, "fisheries.*.control")),
    *("natural_stocks.*.surrogate", "estimators.*.shared_ocean_rates.*"),
)
#: For each section, where its entries are named.
_MENTIONS = {
    "river": (
        *("river.*.flows_to", "fisheries.*.at", *WATERSHED_NAMES),
        *(f"{release}.at" for release in _RELEASES),
    ),
    "life_histories": tuple(
        f"{holder}.life_history"
        for holder in ("hatcheries.*", *_RELEASES, "natural_stocks.*", "other_stocks.*")
    ),
    "fisheries": tuple(f"{holder}.fisheries" for holder in (*_BOUNDED, "harvest_plans.*")),
    **dict.fromkeys(("hatcheries", "natural_stocks", "other_stocks"), _STOCKS),
}
#: An entry has no meaning once one of these keys names nothing.
_VITAL = ("watershed", "at", "stocks", "fisheries", "limits")


def _mentions(data: dict[str, Any], section: str, name: str) -> Iterator[KeyPath]:
    patterns = _MENTIONS.get(section, ())
    for pattern in patterns:
        yield from (path for path, own in names_at(data, pattern) if own == name)
    for path, table in tables_in(data) if patterns is _STOCKS else ():
        if path[-1:] == ("by_stock",) and name in table:
            yield (*path, name)


def _rekeyed(data: dict[str, Any], path: KeyPath, new: str) -> dict[str, Any]:
    table = {new if key == path[-1] else key: own for key, own in get(data, *path[:-1]).items()}
    return dict(put(data, path[:-1], table))


def renamed(data: dict[str, Any], section: str, old: str, new: str) -> dict[str, Any]:
    stock = get(data, "natural_stocks", old)
    if section == "natural_stocks" and not get(stock, "watershed"):
        data = put(data, (section, old, "watershed"), old, resolve(data)[0])
    for path in list(_mentions(data, section, old)):
        is_key = path[-1] == old and get(data, *path) != old
        data = _rekeyed(data, path, new) if is_key else put(data, path, new)
    data = _rekeyed(data, (section, old), new)
    if section == "river" and stock:
        data = renamed(data, "natural_stocks", old, new)
        data = put(data, ("natural_stocks", new, "watershed"), None)
    return data


class Removal:
    """A scenario's data without one entry. `also` says in words what else had to change."""

    def __init__(self, data: dict[str, Any], section: str, name: str) -> None:
        self.data = data
        self.also: list[str] = []
        self._remove(section, name)
        self.data = {"river": {}, "life_histories": {}, **self.data}

    def _put(self, path: KeyPath, value: Any) -> None:
        self.data = put(self.data, path, value)

    def _remove(self, section: str, name: str) -> None:
        entry = get(self.data, section, name)
        self._put((section, name), None)
        if section == "river" and get(self.data, "natural_stocks", name):
            self.also.append(f"the natural stock {name} went with it")
            self._remove("natural_stocks", name)
        # A life history that is in use stays named, so that the change is refused.
        while section != "life_histories" and (
            path := next(_mentions(self.data, section, name), None)
        ):
            self._forget(path, name, entry)

    def _forget(self, path: KeyPath, name: str, entry: Any) -> None:
        owner = path[1]
        if path[2:] == ("flows_to",):
            self.also.append(f"{owner} now flows to {entry['flows_to']}")
            self._put(path, entry["flows_to"])
        elif path[2:] == ("surrogate",):
            self.also.append(f"{owner} now has no surrogate")
            history = (*path[:2], "life_history")
            self._put(history, get(self.data, *history) or get(entry, "life_history"))
            self._put(path, None)
        else:
            in_table = path[-1] == name and get(self.data, *path) != name
            holder = path[:-1] if in_table or isinstance(path[-1], int) else path
            self._put(path, None)
            if not get(self.data, *holder):
                self._emptied(holder)
            elif in_table and holder[-1] != "by_stock":
                self._share_out(holder)

    def _emptied(self, holder: KeyPath) -> None:
        """Remove what is left with no subject, since an empty list of stocks would mean all."""
        section, owner, *keys = holder
        if keys[0] == "limits" and len(keys) > 1:
            self.also.append(f"{owner} lost a limit")
            self._put(holder[:4], None)
            if not get(self.data, *holder[:3]):
                self._emptied(holder[:3])
        elif keys[0] in _VITAL:
            self.also.append(f"{owner} went with it")
            self._remove(str(section), str(owner))
        elif keys[0] == "control":
            self.also.append(f"{owner} lost its control rule")
            self._put(holder[:3], None)
        else:
            self.also.append(f"{owner} lost its {str(keys[-1]).replace('_', ' ')} setting")

    def _share_out(self, holder: KeyPath) -> None:
        left = {k: parse_fraction(v) for k, v in get(resolve(self.data)[0], *holder).items()}
        if total := sum(left.values()):
            self.also.append(f"the other shares of {holder[1]} were scaled up to 100%")
            self._put(holder, {k: f"{100 * share / total:.10g}%" for k, share in left.items()})
