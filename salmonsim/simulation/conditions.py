"""How good or bad each year is, in each replicate."""

import math
from collections.abc import Collection

import numpy as np

from salmonsim.core.arrays import Array, Share
from salmonsim.core.distributions import Distribution
from salmonsim.core.draws import Streams
from salmonsim.core.rates import RateContext, RateTable
from salmonsim.core.tables import in_force
from salmonsim.scenario.scenario import Scenario

#: Stands for a uniform draw of exactly 0, whose normal score would be infinite.
_LOWEST_QUANTILE = 1e-300


class Climate:
    """The run of years.

    AR(1) year effects unfold forwards and backwards from the first recorded year. So scenarios
    with one seed share their years, however long each takes to spin up.
    """

    def __init__(self, scenario: Scenario, streams: Streams) -> None:
        self.scenario, self.streams = scenario, streams
        self._latest_deviates: dict[tuple[str, ...], tuple[int, Array]] = {}
        self._types: dict[int, Array] = {}

    def quantile(self, year: int, kind: str, stock: str) -> Array | None:
        """Give the quantile for one kind of rate; None asks for a mean. Stocks form a copula."""
        uniform = self.streams.named("conditions", year, kind).quantile()
        if uniform is None or not (stock or self.scenario.yearly_persistence):
            return uniform
        from scipy.special import ndtr

        deviate, correlation = self._ar1_deviate(year, kind), self.scenario.yearly_correlation
        if stock:
            of_stock = self._ar1_deviate(year, kind, stock)
            deviate = math.sqrt(correlation) * deviate + math.sqrt(1 - correlation) * of_stock
        return np.asarray(ndtr(deviate))

    def _ar1_deviate(self, year: int, *name: str) -> Array:
        """Give a standard normal whose correlation with the year before's is the persistence."""
        persistence, first = self.scenario.yearly_persistence, self.scenario.first_year
        if not persistence:
            return self._innovation(year, name)
        if name in self._latest_deviates and first <= self._latest_deviates[name][0] <= year:
            reached, deviate = self._latest_deviates[name]
        else:
            reached, deviate = first, self._innovation(first, name)
        step = 1 if year >= first else -1
        for next_year in range(reached + step, year + step, step):
            innovation = self._innovation(next_year, name)
            deviate = persistence * deviate + math.sqrt(1 - persistence**2) * innovation
        self._latest_deviates[name] = year, deviate
        return deviate

    def _innovation(self, year: int, name: tuple[str, ...]) -> Array:
        from scipy.special import ndtri

        uniform = self.streams.named("conditions", year, *name).generator.random(self.streams.size)
        return np.asarray(ndtri(uniform.clip(_LOWEST_QUANTILE)))

    def type_shares(self, year: int, foreseen: bool = True) -> dict[str, Share]:
        """Give 1 for the year's type and 0 for the others; or, in the mean, the chance of each."""
        if (types := self.scenario.year_types) is None:
            return {}
        if types.listed:
            return {name: float(name == in_force(types.listed, year)) for name in types.names}
        if not foreseen or not self.streams.kind.noise:
            return dict(zip(types.names, map(float, types.long_run), strict=True))
        first = self.scenario.first_year
        step, moves = (1, types.forward) if year >= first else (-1, types.backward)
        for drawn in range(first, year + step, step):
            if drawn not in self._types:
                chances = types.long_run if drawn == first else moves[self._types[drawn - step]]
                uniform = self.streams.named("year type", drawn).generator.random(self.streams.size)
                self._types[drawn] = (uniform[:, None] > chances.cumsum(-1)[..., :-1]).sum(axis=1)
        return {name: 1.0 * (self._types[year] == n) for n, name in enumerate(types.names)}


class Conditions:
    """One year: a quantile for each kind of rate, at which all stocks, ages and places read it.

    Where only some kinds are `foreseen`, the others take their means, as in a projection.
    """

    def __init__(
        self, year: int, climate: Climate, foreseen: Collection[str] | None = None
    ) -> None:
        self.year, self.climate, self.foreseen = year, climate, foreseen
        self._stocks_differ = climate.scenario.yearly_correlation < 1
        self._quantiles: dict[tuple[str, str], Array | None] = {}
        self._types: dict[bool, dict[str, Share]] = {}
        self._rates: dict[tuple[int, str, str], Share] = {}

    def rate(self, table: RateTable, kind: str, context: RateContext) -> Share:
        """Read a rate, which is 0 for an age or a stock that its table leaves out."""
        distribution = table.lookup(context)
        if distribution is None:
            return 0.0
        return distribution.in_conditions(self, kind, context.stock)

    def at_quantile(self, distribution: Distribution, kind: str, stock: str) -> Share:
        stock = stock if self._stocks_differ else ""
        key = id(distribution), kind, stock
        if key not in self._rates:
            if self._is_known(kind) and (kind, stock) not in self._quantiles:
                self._quantiles[kind, stock] = self.climate.quantile(self.year, kind, stock)
            self._rates[key] = distribution.checked_at(self._quantiles.get((kind, stock)))
        return self._rates[key]

    def year_types(self, kind: str) -> dict[str, Share]:
        known = self._is_known(kind)
        if known not in self._types:
            self._types[known] = self.climate.type_shares(self.year, known)
        return self._types[known]

    def _is_known(self, kind: str) -> bool:
        return self.foreseen is None or kind in self.foreseen
