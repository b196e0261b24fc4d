"""A scenario workbook as the scenario that it stands for."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from salmonsim.core.errors import KeyPath, Location, Problem, refuse
from salmonsim.files.source import Source
from salmonsim.files.yaml_text import parse_value
from salmonsim.scenario.parameters import unused
from salmonsim.scenario.workbook import layout
from salmonsim.scenario.workbook.cells import Cell, Cells, Row
from salmonsim.scenario.workbook.layout import MAINSTEM, Field, at_age


def read_workbook(path: Path) -> Source:
    builder = _Builder(Cells(path), str(path))
    builder.build()
    return Source(builder.data, builder.places)


def _plain(value: Any) -> Any:
    """Give a value as a YAML file would hold it."""
    if isinstance(value, list):
        return [_plain(end) for end in value]
    return int(value) if isinstance(value, float) and value.is_integer() else value


class _Builder:
    def __init__(self, cells: Cells, place: str) -> None:
        self.cells, self.globals, self.ages = cells, cells.globals, cells.ages
        self.data: dict[str, Any] = {}
        self.places: dict[KeyPath, str] = {(): place}
        #: The rows in which to look for each stock's rates, in order.
        self.sources: dict[str, list[Row]] = {}

    def put(self, path: KeyPath, value: Any, place: str = "") -> None:
        entries: Any = self.data
        for key in path[:-1]:
            entries = entries.setdefault(key, {})
        entries[path[-1]] = _plain(value)
        if place:
            self.places[path] = place

    def _copy(self, row: Row, fields: Iterable[Field], *under: str) -> None:
        self.places.setdefault(under, row.place)
        for own in fields:
            if own.path and own.label in row.cells:
                self.put((*under, *own.path), *row.cells[own.label])

    def _spelt(self, name: str, among: Iterable[str]) -> str:
        return next((known for known in among if known.casefold() == name.casefold()), name)

    def build(self) -> None:
        self._globals()
        self.put(("river", MAINSTEM), {"flows_to": "Ocean", "km": 100})
        for name, row in self.cells.hatcheries.items():
            self._hatchery(name, row)
        for name, row in self.cells.natural.items():
            self._watershed(name, row)
        for stock, rows in self.sources.items():
            self._life_history(stock, rows)
        self._before_home("Ocean", self.globals.cells.get("Ocean sport share %", Cell(0, "")))
        self._before_home(MAINSTEM, None)
        self._terminal_fisheries()
        for name in unused(self.data):
            del self.data["parameters"][name]

    def _globals(self) -> None:
        self._copy(self.globals, (*layout.SETTINGS, *layout.by_age_settings(self.ages)))
        self.put(("marking", "cfm_rate"), "$cfm_rate", self.places["parameters", "cfm_rate"])
        self.data["parameters"].setdefault("mainstem_sampling", 0)
        if cell := self.globals.cells.get(layout.ACHIEVED):
            self.put(("marking", "achieved"), *cell)
        estimators = self.data.setdefault("estimators", {})
        joint = {
            k: parse_value(v, self.globals.place) for k, v in estimators.get("joint", {}).items()
        }
        estimators["joint"] = {**estimators.get("moments", {}), **joint}

    def _hatchery(self, name: str, row: Row) -> None:
        self._copy(row, layout.HATCHERY_FIELDS, "hatcheries", name)
        own = self.data["hatcheries"][name]
        own |= {
            "life_history": name,
            "watershed": self._spelt(own["watershed"], self.cells.natural),
        }
        for watershed in self.cells.natural:
            if share := row.get(layout.returns_to(watershed).label):
                self.put(("hatcheries", name, "returns_to", watershed), share)
        self.sources[name] = [row, self.globals]

    def _watershed(self, name: str, row: Row) -> None:
        if name == MAINSTEM:
            refuse([Problem(f"{MAINSTEM} is the name of the river below", place=row.place)])
        self.put(("river", name), {"flows_to": MAINSTEM}, row.place)
        self._copy(row, layout.RIVER_FIELDS, "river", name)
        total = self.data["river"][name].get("spawning_survey", {}).get("total")
        if total:
            total["type"] = total.get("type", "cv").lower()
        if not any(own.label in row.cells for own in layout.STOCK_FIELDS):
            return
        self._copy(row, layout.STOCK_FIELDS, "natural_stocks", name)
        stock = self.data["natural_stocks"][name]
        stock["life_history"] = name
        if "type" in (curve := stock.get("recruitment", {})):
            curve["type"] = curve["type"].lower().replace("-", "_").replace(" ", "_")
        self.sources[name] = [row, self.globals]
        if "surrogate" in stock:
            stock["surrogate"] = self._spelt(stock["surrogate"], self.cells.hatcheries)
            self.sources[name][1:] = self.sources.get(stock["surrogate"], [self.globals])

    def _by_age(self, rate: str, rows: Sequence[Row]) -> dict[str, Cell]:
        """Give a rate at each age, from the first of the rows that has it."""
        return {
            str(age): row.cells[label]
            for age in self.ages
            for row in reversed(rows)
            if (label := at_age(rate, age)) in row.cells
        }

    def _put_by_age(self, path: KeyPath, rate: str, rows: Sequence[Row]) -> None:
        for age, cell in self._by_age(rate, rows).items():
            self.put((*path, age), *cell)

    def _life_history(self, stock: str, rows: Sequence[Row]) -> None:
        path = ("life_histories", stock)
        self.put(path, {"ages": f"{self.ages[0]}-{self.ages[-1]}"}, rows[0].place)
        for rate in layout.LIFE_RATES:
            self._put_by_age((*path, rate.lower()), rate, rows)
            # The table as a whole can lack an age, which the globals should give, or end wrongly.
            cells = list(self._by_age(rate, rows).values())
            whole = len(cells) == len(self.ages)
            place = Location.of(cells[-1].place if whole else self.globals.place)
            self.places[*path, rate.lower()] = place.renamed(place.file)

    def _fishery(self, name: str, zone: str, at: object, sampling: Cell) -> None:
        self.put(("fisheries", name), {"at": at}, self.globals.place)
        self.put(("fisheries", name, "sampling", "rate"), *sampling)
        self.put(("fisheries", name, "sampling", "total", "type"), "creel")
        path = ("fisheries", name, "gear", "shaker_mortality")
        self._put_by_age(path, layout.shaker(zone), [self.globals])

    def _before_home(self, zone: str, sport_share: Cell | None) -> None:
        rate, name = f"{zone} harvest", f"{zone} fishery"
        own = {stock: self._by_age(rate, rows) for stock, rows in self.sources.items()}
        if not any(own.values()):
            return
        self._fishery(name, zone, zone, Cell(f"${zone.lower()}_sampling", ""))
        if sport_share:
            self.put(("fisheries", name, "sampling", "total", "sport_share"), *sport_share)
        alike = all(cells == next(iter(own.values())) for cells in own.values())
        for stock, rows in self.sources.items():
            whose = () if alike else ("by_stock", stock)
            self._put_by_age(("fisheries", name, "rate", *whose), rate, rows)

    def _terminal_fisheries(self) -> None:
        plans: dict[str, object] = {}
        for watershed, row in self.cells.natural.items():
            if not (rates := self._by_age(layout.TERMINAL_HARVEST, [row])):
                continue
            name = row.get("Terminal fishery") or f"{watershed} fishery"
            sampling = row.cells.get("Terminal sampling %", Cell(0, ""))
            plan = sampling.value, {age: cell.value for age, cell in rates.items()}
            if name not in self.data.get("fisheries", {}):
                self._fishery(name, "Terminal", [], sampling)
                self._put_by_age(("fisheries", name, "rate"), layout.TERMINAL_HARVEST, [row])
                plans[name] = plan
            if plans.get(name) != plan:
                why = f"the fishery {name!r} has other rates elsewhere; give this one its own name"
                refuse([Problem(why, place=row.place)])
            self.data["fisheries"][name]["at"].append(watershed)
