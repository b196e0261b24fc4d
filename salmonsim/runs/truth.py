"""From each year's ledger to the arrays that say what happened to the fish and the fisheries."""

from collections import defaultdict

import numpy as np

from salmonsim.core.arrays import Array, add_to, divide
from salmonsim.core.fish import ESCAPEMENT, Event, Fate, Origin
from salmonsim.entities.stocks import StockComponent
from salmonsim.estimators.estimates import (
    ALL_HATCHERY,
    ALL_NATURAL,
    COLUMN,
    COMPONENT,
    PARTS,
    TOTALS,
    Quantity,
)
from salmonsim.fisheries.objectives import Measure
from salmonsim.runs.outcome import AXES, BY_FISHERY, ZONES, Outcome, release_label
from salmonsim.scenario.scenario import Scenario
from salmonsim.simulation.ledger import Entry, Ledger
from salmonsim.simulation.quantities import Tally

_LOSS = COLUMN[Quantity.ESCAPEMENT_LOSS]
_OUTCOME = {name: column for column, name in enumerate(BY_FISHERY)}
#: The sums over replicates to which each entry of the ledger adds its number.
_SUMS = ("fates", "fishery_deaths", "escapement_by_watershed", "catch_by_area", "catch_by_release")
#: The arrays whose stocks add up to the totals.
_WITH_TOTALS = ("truth", "incidental_deaths", "hatchery_intake", *_SUMS[:-1])


class Truth:
    """Fills an outcome, one recorded year at a time."""

    def __init__(self, scenario: Scenario, outcome: Outcome, compared: range) -> None:
        self.scenario, self.outcome, self.compared = scenario, outcome, compared
        self.stocks, self.fisheries = outcome.positions("stock"), outcome.positions("fishery")
        kinds = {name: scenario.kind_of(own.at[0]) for name, own in scenario.fisheries.items()}
        self.zones = {name: ZONES.index(kind) for name, kind in kinds.items()}
        self.catches = {name: COLUMN[COMPONENT[kind]] for name, kind in kinds.items()}
        self.totals = {
            **dict.fromkeys(scenario.hatcheries, ALL_HATCHERY),
            **dict.fromkeys(scenario.natural_stocks, ALL_NATURAL),
        }
        # The same entries come back every year, and finding their places is the slow part.
        self._cells: dict[tuple[StockComponent, int, Fate | Event, str, str], list[int]] = {}

    def add(self, ledger: Ledger) -> None:
        year, tally = ledger.year - self.scenario.first_year, Tally(self.scenario, ledger)
        self._add_entries(year, ledger)
        self._add_deaths(year, tally)
        self._add_production(year, tally)
        self._add_exploitation(year, tally)
        self._add_spawning(year, tally)
        self._add_management(year, tally)
        for name in _WITH_TOTALS:
            self._add_totals(self.outcome[name][year])

    def _add_totals(self, table: Array) -> None:
        hatcheries = len(self.scenario.hatcheries)
        table[-3] = table[:hatcheries].sum(axis=0)
        table[-2] = table[hatcheries : -len(TOTALS)].sum(axis=0)
        table[-1] = table[-3] + table[-2]

    def _add_entries(self, year: int, ledger: Ledger) -> None:
        """Add what needs an entry's age, place or clip, which a `Tally` does not keep."""
        outcome, cells, selective = self.outcome, [], self.scenario.selective
        intake, loss = outcome["hatchery_intake"][year], outcome["truth"][year, :, _LOSS]
        for entry, rows in ledger.entries.items():
            brood, what, place, by = entry
            key = (brood.component, ledger.year - brood.groups[0].brood_year, what, place, by)
            cells.append(
                self._cells.get(key) or self._cells.setdefault(key, self._find(entry, key[1]))
            )
            if what is Fate.HATCHERY:
                intake[self.stocks[brood.component.stock]] += rows.sum(axis=0)
            if selective and what in ESCAPEMENT:
                for fish, count in zip(brood.groups, rows, strict=True):
                    if not fish.clipped:
                        loss[self.stocks[fish.stock]] -= count
        if not cells:
            return
        starts = np.cumsum([0, *map(len, ledger.entries.values())])[:-1]
        sizes = np.add.reduceat(np.concatenate([*ledger.entries.values()]).sum(axis=1), starts)
        for name, own in zip(_SUMS, np.transpose(cells), strict=True):
            table = outcome[name][year]
            # Cell 0 collects the entries that do not belong in this table.
            table[...] = np.bincount(own, sizes, table.size + 1)[1:].reshape(table.shape)

    def _find(self, entry: Entry, age: int) -> list[int]:
        """Give an entry's cell in a year of each of the `_SUMS`, counting from 1."""
        scenario, component, what = self.scenario, entry.brood.component, entry.what
        labels: dict[str, object] = {}
        if what is Fate.LANDED:
            labels |= {
                "area": entry.place,
                "release": release_label(component.stock, component.release),
            }
        if component.origin is not Origin.OTHER and what is not Fate.LEFT:
            labels |= {"stock": component.stock, "fate": what, "age": max(age, scenario.ages[0])}
        if what in BY_FISHERY:
            labels["fishery"] = entry.by
        if what in ESCAPEMENT:
            labels["watershed"] = scenario.ground_of(entry.brood.groups[0], entry.place)
        cells = []
        for name in _SUMS:
            axes = [self.outcome.positions(axis) for axis in AXES[name][1:]]
            at = [
                own.get(labels.get(axis), -1)
                for own, axis in zip(axes, AXES[name][1:], strict=True)
            ]
            cells.append(0 if -1 in at else 1 + int(np.ravel_multi_index(at, [*map(len, axes)])))
        return cells

    def _add_deaths(self, year: int, tally: Tally) -> None:
        outcome, compared = self.outcome, tally.ledger.year in self.compared
        truth, unseen = outcome["truth"][year], outcome["incidental_deaths"][year]
        fishing = outcome["fishing"][year]
        fishing[...] = 0
        for stock, deaths in tally.deaths.items():
            row = self.stocks.get(stock)
            for (fishery, fate), fish in deaths.items():
                fishing[self.fisheries[fishery], _OUTCOME[fate]] += fish
                if row is None:
                    continue
                if fate is Fate.LANDED:
                    truth[row, self.catches[fishery]] += fish
                else:
                    unseen[row, self.zones[fishery]] += fish
                for own in (stock, self.totals[stock]) if compared else ():
                    add_to(outcome.compared, (own, fishery, str(fate)), fish)

    def _add_production(self, year: int, tally: Tally) -> None:
        truth = self.outcome["truth"][year]
        for stock, fish in tally.escapement.items():
            truth[self.stocks[stock], COLUMN[Quantity.ESCAPEMENT]] = fish
        for part in PARTS:
            truth[:, COLUMN[Quantity.PRODUCTION]] += truth[:, COLUMN[part]]
        for stock, unfished in tally.ledger.unfished.items():
            truth[self.stocks[stock], _LOSS] += unfished
        if not self.scenario.selective:
            truth[:, _LOSS] = np.nan

    def _add_exploitation(self, year: int, tally: Tally) -> None:
        """A stock with no fish has no rate, lest extinction should look like light fishing."""
        outcome, stocks = self.outcome, self.stocks
        killed, unharmed = np.zeros((2, len(stocks), outcome.size))
        by_fishery: dict[str, dict[str, Array]] = defaultdict(dict)
        for (stock, fishery), adults in tally.adult_equivalents.items():
            if stock in stocks:
                killed[stocks[stock]] += adults
                by_fishery[fishery][stock] = adults
        for stock in tally.unharmed.keys() & stocks.keys():
            unharmed[stocks[stock]] = tally.unharmed[stock]
        run = killed + unharmed
        self._add_totals(killed)
        self._add_totals(run)
        outcome["exploitation_rate"][year] = divide(killed, run, np.nan)
        rates = outcome["fishing"][year, :, _OUTCOME["exploitation_rate"]]
        rates[:, run[-1] == 0] = np.nan
        per_fish, sums = divide(1.0, run), outcome["fishery_exploitation"][year]
        for fishery, own in by_fishery.items():
            killed[...] = 0
            killed[[stocks[stock] for stock in own]] = [*own.values()]
            self._add_totals(killed)
            shares = killed * per_fish
            rates[self.fisheries[fishery]] += shares[-1]
            sums[:, self.fisheries[fishery]] = shares.sum(axis=1)
            if tally.ledger.year in self.compared:
                for stock in {*own, *map(self.totals.__getitem__, own)}:
                    key = (stock, fishery, "exploitation_rate")
                    add_to(outcome.compared, key, shares[stocks[stock]].copy())

    def _add_spawning(self, year: int, tally: Tally) -> None:
        outcome, grounds = self.outcome, self.outcome.positions("watershed")
        reproduction = tally.ledger.reproduction
        natural, hatchery = spawners = np.zeros((2, len(grounds), outcome.size))
        for (ground, origin), fish in tally.spawners.items():
            spawners[int(origin is Origin.HATCHERY), grounds[ground]] = fish
        outcome["true_hatchery_share"][year] = divide(hatchery, natural + hatchery, np.nan)
        if not (stocks := outcome.labels["natural_stock"]):
            return
        homes = [grounds[stock] for stock in stocks]
        outcome["natural_origin_spawners"][year] = natural[homes]
        outcome["hatchery_origin_spawners"][year] = hatchery[homes]
        outcome["spawners"][year] = [reproduction.spawners[stock] for stock in stocks]
        outcome["recruits"][year] = [reproduction.recruits[stock] for stock in stocks]
        for row, stock in enumerate(stocks):
            if reproduction.broodstock and stock in reproduction.pni:
                outcome["pni"][year, row] = reproduction.pni[stock]
            if self.scenario.fitness:
                outcome["fitness"][year, row] = tally.of(Measure.FITNESS, [stock])

    def _add_management(self, year: int, tally: Tally) -> None:
        outcome, ledger, scenario = self.outcome, tally.ledger, self.scenario
        for row, stock in enumerate(outcome.labels["hatchery"]):
            outcome["released"][year, row] = tally.of(Measure.RELEASE, [stock])
            if stock in ledger.reproduction.broodstock:
                outcome["pnob"][year, row] = tally.of(Measure.PNOB, [stock])
        for fishery, row in self.fisheries.items():
            fishing = outcome["fishing"][year, row]
            fishing[_OUTCOME["days_open"]] = ledger.days_open.get(fishery, 0)
            fishing[_OUTCOME["effort"]] = ledger.effort.get(fishery, 1)
            outcome["catch_by_month"][year, row] = ledger.landed_by_month.get(fishery, 0)
        for rule, foreseen in ledger.forecasts.items():
            at = year, outcome.positions("rule")[rule]
            outcome["forecast"][at], outcome["allowed_rate"][at] = foreseen
        for column, name in enumerate(outcome.labels["year_type"]):
            outcome["in_year_type"][year, column] = ledger.year_type[name]
        for column, own in enumerate(scenario.objectives.values()):
            value = tally.of(own.quantity, own.stocks, own.fisheries)
            outcome["objective_value"][year, column] = value
