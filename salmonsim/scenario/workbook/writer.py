"""Writing a scenario as a workbook, if a workbook can hold it."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from pathlib import Path
from typing import Any

from salmonsim.core.distributions import Distribution, Triangular
from salmonsim.core.rates import RateContext, RateTable
from salmonsim.entities.stocks import StockComponent
from salmonsim.estimators.moments import Moments
from salmonsim.files.sheets import write_sheets
from salmonsim.files.yaml_text import write_value
from salmonsim.fisheries.fishery import Fishery
from salmonsim.sampling.observations import Kind
from salmonsim.scenario.scenario import Scenario
from salmonsim.scenario.workbook import layout
from salmonsim.scenario.workbook.layout import ENDS, STOCK_RATES, Field, at_age

Ends = tuple[float | str | None, ...]
_BLANK: Ends = (None, None, None)


def write_workbook(scenario: Scenario, path: Path) -> None:
    writer = _Writer(scenario)
    sheets = (writer.globals(), writer.hatcheries(), writer.natural())
    write_sheets(
        path, dict(zip((layout.GLOBALS, layout.HATCHERY, layout.NATURAL), sheets, strict=True))
    )


def _percent(share: float) -> float | str:
    """Give a percentage, with its sign if it could be taken for a fraction."""
    percent = Decimal(repr(share)).scaleb(2)
    return f"{percent:f}%" if 0 < percent <= 1 else float(percent)


def _ends(distribution: Distribution | None) -> Ends:
    if isinstance(distribution, Triangular):
        return tuple(map(_percent, (distribution.minimum, distribution.mode, distribution.maximum)))
    return _BLANK if distribution is None else (None, _percent(distribution.mean()), None)


def _value(data: Any, own: Field) -> Any:
    """Find a field's value in a scenario's plain data."""
    for key in own.path:
        data = data.get(key) if isinstance(data, Mapping) else None
    if own.kind == "percent" and isinstance(data, str):
        return _percent(float(Decimal(data.removesuffix("%")).scaleb(-2)))
    if own.kind == "percent" and isinstance(data, int | float):
        return _percent(data)
    if isinstance(data, bool):
        return "yes" if data else "no"
    return write_value(data) if isinstance(data, Mapping | list) else data


class _Writer:
    def __init__(self, scenario: Scenario) -> None:
        self.scenario, self.ages = scenario, scenario.ages
        self.data = scenario.model_dump(mode="json")
        self.components = {component.stock: component for component in scenario.components}
        kinds = {scenario.kind_of(f.at[0]): f for f in scenario.fisheries.values()}
        self.zones: dict[str, Fishery | None] = {
            z: kinds.get(Kind(z.lower())) for z in layout.ZONES
        }
        self.by_stock = {
            stock: self._rates(component) for stock, component in self.components.items()
        }
        first = next(iter(self.by_stock.values()))
        self.shared = {
            label: ends
            for label, ends in first.items()
            if all(rates[label] == ends for rates in self.by_stock.values())
        }

    def _by_age(self, name: str, rate: RateTable | None, stock: str = "") -> dict[str, Ends]:
        return {
            at_age(name, a): _ends(rate.lookup(RateContext(a, 0, stock)) if rate else None)
            for a in self.ages
        }

    def _rates(self, component: StockComponent) -> dict[str, Ends]:
        history, fisheries = component.life_history, (self.zones[z] for z in layout.ZONES[:2])
        tables = (history.survival, history.maturation, *(f.rate if f else None for f in fisheries))
        found: dict[str, Ends] = {}
        for name, table in zip(STOCK_RATES, tables, strict=True):
            found |= self._by_age(name, table, component.stock)
        return found

    def globals(self) -> Iterator[Sequence[object]]:
        yield "Setting", "Value", *(f"{end} %" for end in ENDS)
        given = self._global_values()
        for own in (*layout.SETTINGS, *layout.by_age_settings(self.ages)):
            value = given[own.label] if own.label in given else _value(self.data, own)
            if value is not None or "read as" not in own.label:
                yield own.label, value
        ranged = {layout.ACHIEVED: _ends(self.scenario.marking.achieved), **self.shared}
        for zone, fishery in self.zones.items():
            rate = getattr(fishery and fishery.gear.shaker_mortality, "rate", None)
            ranged |= self._by_age(layout.shaker(zone), rate)
        for label in layout.ranged_settings(self.ages):
            yield label, None, *ranged.get(label, _BLANK)

    def _global_values(self) -> dict[str, object]:
        scenario, moments = self.scenario, self.scenario.estimator("moments")
        self.data["aging"]["read_as"] = (
            self.data["aging"]["read_as"] if scenario.aging.matrix else None
        )
        ocean, mainstem = (f and f.sampling for f in map(self.zones.get, layout.ZONES[:2]))
        shares = {
            "Marking rate %": scenario.marking.cfm_rate.at(0),
            "Ocean sampling %": ocean.rate if ocean else 0,
            "Ocean sport share %": getattr(ocean and ocean.total, "sport_share", 0),
            "Mainstem sampling %": mainstem.rate if mainstem else 0,
        }
        for age in self.ages[1:] if isinstance(moments, Moments) else ():
            shares[f"{at_age('Assumed survival', age)} %"] = moments.survival_to(age)  # type: ignore[attr-defined]
        weights = {
            at_age("Spawner weight", a): scenario.spawner_weights.get(a, 1) for a in self.ages
        }
        ends = {
            "Youngest age": self.ages[0],
            "Oldest age": self.ages[-1],
            "Seed": str(scenario.seed),
        }
        return {**ends, **weights, **{label: _percent(share) for label, share in shares.items()}}

    def _headings(self, fields: Iterable[Field], rates: Sequence[str]) -> list[str]:
        ranged = (layout.end_of(r, age, end) for r in rates for age in self.ages for end in ENDS)
        return [*(own.label for own in fields), *ranged]

    def _own_rates(self, stock: str, inherited: Mapping[str, Ends]) -> Iterator[float | str | None]:
        for label, ends in self.by_stock.get(stock, {}).items():
            yield from _BLANK if inherited.get(label) == ends else ends

    def hatcheries(self) -> Iterator[Sequence[object]]:
        watersheds = self.scenario.network.watersheds
        homes = [layout.returns_to(name) for name in watersheds]
        yield self._headings((*layout.HATCHERY_FIELDS, *homes), STOCK_RATES)
        for name, data in self.data["hatcheries"].items():
            values = (_value(data, own) for own in layout.HATCHERY_FIELDS[1:])
            shares = (
                _percent(self.components[name].returns_to.get(w, 0)) or None for w in watersheds
            )
            yield name, *values, *shares, *self._own_rates(name, self.shared)

    def natural(self) -> Iterator[Sequence[object]]:
        yield self._headings(layout.NATURAL_FIELDS, (layout.TERMINAL_HARVEST, *STOCK_RATES))
        fisheries = {at: (n, f) for n, f in self.scenario.fisheries.items() for at in f.at}
        for name in self.scenario.network.watersheds:
            stock = self.data["natural_stocks"].get(name, {})
            values = [_value(stock, own) for own in layout.STOCK_FIELDS]
            values += [_value(self.data["river"][name], own) for own in layout.RIVER_FIELDS]
            title, fishery = fisheries.get(name, (None, None))
            values += [title, fishery and _percent(fishery.sampling.rate)]
            harvest = self._by_age(
                layout.TERMINAL_HARVEST, fishery.rate if fishery else None
            ).values()
            inherited = self.by_stock.get(stock.get("surrogate", ""), {})
            yield (
                name,
                *values,
                *(e for ends in harvest for e in ends),
                *self._own_rates(name, inherited),
            )
