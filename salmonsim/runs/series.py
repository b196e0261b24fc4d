"""What happened to each stock and fishery, by year and replicate, and the tables that sum it up."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import TYPE_CHECKING, TypeAlias

import numpy as np

from salmonsim.core.arrays import Array, add_up, divide
from salmonsim.estimators.estimates import ALL, ALL_HATCHERY, ALL_NATURAL, COLUMN, TOTALS, Quantity
from salmonsim.runs.outcome import BY_STOCK_AND_FISHERY, Outcome
from salmonsim.scenario.scenario import Scenario

if TYPE_CHECKING:
    import pandas as pd

#: A stock, a fishery (empty for the stock's own quantities) and a quantity.
Key: TypeAlias = tuple[str, str, str]
#: The catch of all the fisheries together, which may hold fish of other basins.
LANDED_IN_ALL = ("", "", "landed")
OTHER_BASINS = "Other basins"
SPREAD = ("mean", "lower", "median", "upper")
#: The quantities that are shares, and not numbers of fish or days.
SHARES = ("exploitation_rate", "phos", "pnob", "pni", "fitness", "effort", "allowed_rate")
_CATCHES = slice(COLUMN[Quantity.OCEAN_CATCH], COLUMN[Quantity.TERMINAL_CATCH] + 1)
_QUANTILES = np.array([0.05, 0.5, 0.95])


def known_mean(values: Array, axis: int | None = None) -> Array:
    """Average the values that exist; NaN where none does."""
    known = ~np.isnan(values)
    return divide(values.sum(axis=axis, where=known), known.sum(axis=axis), np.nan)


def spread(values: Array) -> Array:
    """Give the `SPREAD` over the replicates that have a value, for each year."""
    # Sorting puts NaN last, and is much quicker than nanquantile.
    ordered, count = np.sort(values), (~np.isnan(values)).sum(axis=-1, keepdims=True)
    position = _QUANTILES * np.maximum(count - 1, 0)
    low, high = (
        np.take_along_axis(ordered, end(position).astype(int), -1) for end in (np.floor, np.ceil)
    )
    return np.column_stack([known_mean(values, -1), low + (high - low) * (position % 1)])


def _means(quantities: Mapping[str, Array]) -> dict[str, float]:
    return {name: known_mean(values).item() for name, values in quantities.items()}


@dataclass(frozen=True)
class Series:
    """Reads an outcome's quantities by name. Each array is indexed by year and replicate."""

    scenario: Scenario
    outcome: Outcome

    @cached_property
    def stocks(self) -> list[str]:
        """The stocks, then `All`, after the total of each origin that has stocks."""
        absent = {ALL_HATCHERY: self.scenario.hatcheries, ALL_NATURAL: self.scenario.natural_stocks}
        return [stock for stock in self.outcome.labels["stock"] if absent.get(stock, True)]

    @cached_property
    def distinct_stocks(self) -> list[str]:
        """The stocks, and only those totals that say something more."""
        singles = [stock for stock in self.stocks if stock not in TOTALS]
        both = self.scenario.hatcheries and self.scenario.natural_stocks
        sizes = {
            ALL_HATCHERY: len(self.scenario.hatcheries),
            ALL_NATURAL: len(self.scenario.natural_stocks),
            ALL: len(singles) if both else 0,
        }
        return [*singles, *(total for total, size in sizes.items() if size > 1)]

    @cached_property
    def stock_means(self) -> dict[str, dict[str, float]]:
        """Each stock's quantities, averaged over the years and replicates."""
        return {stock: _means(self.of_stock(stock)) for stock in self.stocks}

    @cached_property
    def fishery_means(self) -> dict[str, dict[str, float]]:
        return {name: _means(self.of_fishery(name)) for name in self.scenario.fisheries}

    def rows_of(self, stocks: Sequence[str]) -> list[int]:
        return [self.outcome.positions("stock")[stock] for stock in stocks]

    def of_stock(self, stock: str) -> dict[str, Array]:
        outcome, row = self.outcome, self.outcome.positions("stock")[stock]
        truth = outcome["truth"][:, row]
        found = {
            "landed": truth[:, _CATCHES].sum(axis=1),
            "incidental_deaths": outcome["incidental_deaths"][:, row].sum(axis=1),
            "escapement": truth[:, COLUMN[Quantity.ESCAPEMENT]],
            "exploitation_rate": outcome["exploitation_rate"][:, row],
        }
        if stock in self.scenario.hatcheries:
            found |= self._own("hatchery", stock, release="released", pnob="pnob")
        elif stock in self.scenario.natural_stocks:
            found |= self._spawning([outcome.positions("natural_stock")[stock]])
            found |= self._own("natural_stock", stock, pni="pni", fitness="fitness")
        elif stock == ALL_NATURAL:
            found |= self._spawning(slice(None))
        elif stock == ALL_HATCHERY:
            found["release"] = outcome["released"].sum(axis=1)
        return found

    def of_fishery(self, fishery: str) -> dict[str, Array]:
        """Give a fishery's quantities for all the stocks together."""
        outcome = self.outcome
        own = outcome["fishing"][:, outcome.positions("fishery")[fishery]].swapaxes(0, 1)
        found = dict(zip(outcome.labels["outcome"], own, strict=True))
        plans = [n for n, p in self.scenario.harvest_plans.items() if fishery in p.fisheries]
        if not plans:
            del found["effort"]
        # A fishery's own control rule comes last, and so stands in place of its plan's forecast.
        for rule in (name for name in (*plans, fishery) if name in outcome.positions("rule")):
            found |= self._own("rule", rule, forecast="forecast", allowed_rate="allowed_rate")
        return found

    def in_fishery(self, fishery: str) -> Iterator[tuple[str, str, Array]]:
        """Yield each stock that a fishery met, a quantity, and its mean in each year."""
        outcome, column = self.outcome, self.outcome.positions("fishery")[fishery]
        deaths, fates = outcome.mean("fishery_deaths")[:, :, column], outcome.positions("fate")
        for stock in self.stocks[:-1]:
            if deaths[:, (row := outcome.positions("stock")[stock])].any():
                for quantity in BY_STOCK_AND_FISHERY[:-1]:
                    yield stock, quantity, deaths[:, row, fates[quantity]]
                yield stock, "exploitation_rate", self.fishery_exploitation[:, row, column]
        for quantity in BY_STOCK_AND_FISHERY[:-1] if self.scenario.other_stocks else ():
            everyone = self.of_fishery(fishery)[quantity].mean(axis=-1)
            yield OTHER_BASINS, quantity, np.maximum(everyone - deaths[:, -1, fates[quantity]], 0)

    @cached_property
    def fishery_exploitation(self) -> Array:
        """The mean exploitation rate, by year, stock and fishery."""
        return self.outcome.mean("fishery_exploitation")

    def during(self, values: Array, years: range) -> Array:
        first = self.scenario.first_year
        return values[years.start - first : years.stop - first]

    def replicate_means(self, years: range) -> dict[Key, Array]:
        """Give every replicate's mean over some years, of each quantity that can be compared."""
        scenario, outcome, found = self.scenario, self.outcome, {}
        for stock, fishery in [*product(self.stocks, [""]), *product([ALL], scenario.fisheries)]:
            own = self.of_fishery(fishery) if fishery else self.of_stock(stock)
            for quantity, values in own.items():
                found[stock, fishery, quantity] = known_mean(self.during(values, years), 0)
        landed = (found[ALL, fishery, "landed"] for fishery in scenario.fisheries)
        found[LANDED_IN_ALL] = add_up(landed, outcome.size).astype(float)
        for (stock, fishery, quantity), sums in sorted(outcome.compared.items()):
            rates = outcome["exploitation_rate"][:, outcome.positions("stock")[stock]]
            had_fish = (~np.isnan(self.during(rates, years))).sum(axis=0)
            counted = had_fish if quantity == "exploitation_rate" else len(years)
            found[stock, fishery, quantity] = divide(sums, counted, np.nan)
        return found

    def by_stock(self) -> "pd.DataFrame":
        spreads = (
            ((stock, quantity), spread(values))
            for stock in self.stocks
            for quantity, values in self.of_stock(stock).items()
        )
        return self._table(("stock", "quantity"), dict(spreads))

    def by_fishery(self) -> "pd.DataFrame":
        spreads: dict[tuple[str, ...], Array] = {}
        unknown = np.full((self.scenario.years, len(SPREAD) - 1), np.nan)
        for fishery in self.scenario.fisheries:
            for stock, quantity, means in self.in_fishery(fishery):
                spreads[fishery, stock, quantity] = np.column_stack([means, unknown])
            for quantity, values in self.of_fishery(fishery).items():
                spreads[fishery, ALL, quantity] = spread(values)
        return self._table(("fishery", "stock", "quantity"), spreads)

    def _table(
        self, names: tuple[str, ...], spreads: dict[tuple[str, ...], Array]
    ) -> "pd.DataFrame":
        import pandas as pd

        years = self.scenario.run_years
        numbers = np.reshape(list(spreads.values()), (len(spreads), len(years), len(SPREAD)))
        columns = {name: [key[n] for key in spreads] * len(years) for n, name in enumerate(names)}
        values = dict(zip(SPREAD, numbers.T.reshape(len(SPREAD), -1), strict=True))
        words = {name: pd.Series(column, dtype=str) for name, column in columns.items()}
        return pd.DataFrame({"year": np.repeat(years, len(spreads)), **words, **values})

    def _own(self, axis: str, label: str, **variables: str) -> dict[str, Array]:
        """Give those of some variables that have any value for one label."""
        at, arrays = self.outcome.positions(axis)[label], self.outcome.arrays
        found = {name: arrays[own][:, at] for name, own in variables.items() if own in arrays}
        return {name: values for name, values in found.items() if not np.isnan(values).all()}

    def _spawning(self, rows: list[int] | slice) -> dict[str, Array]:
        natural, hatchery, juveniles = (
            self.outcome[name][:, rows].sum(axis=1)
            for name in ("natural_origin_spawners", "hatchery_origin_spawners", "recruits")
        )
        return {
            "spawners": natural + hatchery,
            "natural_origin_spawners": natural,
            "hatchery_origin_spawners": hatchery,
            "phos": divide(hatchery, natural + hatchery, np.nan),
            "juveniles": juveniles,
        }
