"""The quantities of a year, added up over whichever stocks and fisheries are asked for."""

from collections.abc import Collection, Iterable, Mapping
from typing import TypeVar

import numpy as np

from salmonsim.core.arrays import Array, add_to, add_up, divide
from salmonsim.core.fish import ESCAPEMENT, INCIDENTAL, Event, Fate, Origin
from salmonsim.fisheries.objectives import OF_HATCHERIES, OF_NATURAL_STOCKS, Measure
from salmonsim.scenario.scenario import Scenario
from salmonsim.simulation.ledger import Ledger

K = TypeVar("K")

_FATES = {
    Measure.LANDED: (Fate.LANDED,),
    Measure.INCIDENTAL_DEATHS: INCIDENTAL,
    **{Measure(fate): (fate,) for fate in INCIDENTAL},
}
_ORIGINS = {
    Measure.SPAWNERS: (Origin.NATURAL, Origin.HATCHERY),
    Measure.NATURAL_ORIGIN_SPAWNERS: (Origin.NATURAL,),
    Measure.HATCHERY_ORIGIN_SPAWNERS: (Origin.HATCHERY,),
}
_KILLED = {Fate.LANDED, *INCIDENTAL}
_MATURE = {*ESCAPEMENT, Fate.DIED_IN_RIVER, Fate.LEFT}


class Tally:
    """Sums of a ledger. Each is a vector with one value for each replicate."""

    def __init__(self, scenario: Scenario, ledger: Ledger) -> None:
        self.scenario, self.ledger = scenario, ledger
        #: By stock, and then by fishery and fate.
        self.deaths: dict[str, dict[tuple[str, Fate], Array]] = {}
        #: By stock and fishery.
        self.adult_equivalents = ledger.adult_equivalents
        #: By stock.
        self.escapement: dict[str, Array] = {}
        #: By stock, the mature fish that no fishery killed.
        self.unharmed: dict[str, Array] = {}
        #: By spawning ground and origin.
        self.spawners: dict[tuple[str, Origin], Array] = {}
        for (brood, what, place, by), rows in ledger.entries.items():
            if what not in _KILLED and what not in _MATURE:
                continue
            stock, fish = brood.component.stock, rows.sum(axis=0) if len(rows) > 1 else rows[0]
            if what in _KILLED:
                add_to(self.deaths.setdefault(stock, {}), (by, what), fish)
                continue
            add_to(self.unharmed, stock, fish)
            if what in ESCAPEMENT:
                add_to(self.escapement, stock, fish)
            if what is Event.SPAWNING:
                ground = scenario.ground_of(brood.groups[0], place)
                add_to(self.spawners, (ground, brood.component.origin), fish)

    def of(
        self, quantity: Measure, stocks: Collection[str] = (), fisheries: Collection[str] = ()
    ) -> Array:
        """Give one quantity. With no stocks or no fisheries named, all that have it count."""
        scenario, ledger = self.scenario, self.ledger
        if quantity in OF_NATURAL_STOCKS:
            return self._in_rivers(quantity, stocks or scenario.natural_stocks)
        if quantity in OF_HATCHERIES:
            return self._in_hatcheries(quantity, stocks or scenario.hatcheries)
        if quantity is Measure.DAYS_OPEN:
            return self._sum(ledger.days_open, fisheries or scenario.fisheries)
        if quantity in _FATES:
            tables = (self.deaths.get(stock, {}) for stock in stocks or self.deaths)
            return self._total(
                fish
                for table in tables
                for (fishery, fate), fish in table.items()
                if fate in _FATES[quantity] and (not fisheries or fishery in fisheries)
            )
        stocks = stocks or (*scenario.hatcheries, *scenario.natural_stocks)
        if quantity is Measure.ESCAPEMENT:
            return self._sum(self.escapement, stocks)
        fished = [(s, f) for s in stocks for f in {name: 0 for name, _ in self.deaths.get(s, ())}]
        killed = self._sum(self.adult_equivalents, fished)
        here = self._sum(self.adult_equivalents, (key for key in fished if key[1] in fisheries))
        return divide(here if fisheries else killed, killed + self._sum(self.unharmed, stocks))

    def _in_rivers(self, quantity: Measure, stocks: Collection[str]) -> Array:
        ledger, model = self.ledger, self.scenario.fitness
        if quantity in _ORIGINS:
            return self._sum(self.spawners, ((s, o) for s in stocks for o in _ORIGINS[quantity]))
        if quantity is Measure.PHOS:
            brought = self._in_rivers(Measure.HATCHERY_ORIGIN_SPAWNERS, stocks)
            return divide(brought, self._in_rivers(Measure.SPAWNERS, stocks), np.nan)
        if quantity is Measure.JUVENILES:
            return self._sum(ledger.reproduction.recruits, stocks)
        if quantity is Measure.PNI:
            return divide(self._sum(ledger.reproduction.pni, stocks), len(stocks), np.nan)
        if model is None:
            return np.ones(ledger.size)
        fitness = self._total(model.in_river(ledger.reproduction.traits[stock]) for stock in stocks)
        return divide(fitness, len(stocks), np.nan)

    def _in_hatcheries(self, quantity: Measure, stocks: Collection[str]) -> Array:
        ledger = self.ledger
        if quantity is Measure.PNOB:
            pairs = [
                ledger.reproduction.broodstock[stock]
                for stock in stocks
                if stock in ledger.reproduction.broodstock
            ]
            return divide(
                self._total(p[0] for p in pairs), self._total(p[1] for p in pairs), np.nan
            )
        hatcheries, full = self.scenario.hatcheries, np.ones(ledger.size)
        return self._total(
            hatcheries[s].planned(ledger.year) * ledger.reproduction.release_share.get(s, full)
            for s in stocks
        )

    def _sum(self, table: Mapping[K, Array], keys: Iterable[K]) -> Array:
        return self._total(table[key] for key in keys if key in table)

    def _total(self, vectors: Iterable[Array]) -> Array:
        return add_up(vectors, self.ledger.size).astype(float)
