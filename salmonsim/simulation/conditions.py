"""How good or bad each year is, in each replicate."""

import math
from collections.abc import Collection

import numpy as np

from salmonsim.core.arrays import Array, Share
from salmonsim.core.distributions import Distribution, Fixed
from salmonsim.core.draws import Streams
from salmonsim.core.rates import ByYearType
from salmonsim.core.tables import in_force
from salmonsim.scenario.scenario import Scenario


class Climate:
    """The run of years.

    Years with a memory unfold forwards and backwards from the first recorded one. So scenarios
    with one seed share their years, however long each takes to fill the sea.
    """

    def __init__(self, scenario: Scenario, streams: Streams) -> None:
        self.scenario, self.streams = scenario, streams
        self._latest: dict[tuple[str, ...], tuple[int, Array]] = {}
        self._types: dict[int, Array] = {}

    def quantile(self, year: int, kind: str, stock: str) -> Array | None:
        """Give the quantile for one kind of rate; None asks for a mean. Stocks form a copula."""
        plain = self.streams.named("conditions", year, kind).quantile()
        if plain is None or not (stock or self.scenario.yearly_persistence):
            return plain
        from scipy.special import ndtr

        luck, shared = self._luck(year, kind), self.scenario.yearly_correlation
        if stock:
            luck = math.sqrt(shared) * luck + math.sqrt(1 - shared) * self._luck(year, kind, stock)
        return np.asarray(ndtr(luck))

    def _luck(self, year: int, *name: str) -> Array:
        """Give a standard normal that follows the year before's as closely as is asked."""
        memory, first = self.scenario.yearly_persistence, self.scenario.first_year
        if not memory:
            return self._shock(year, name)
        reached, luck = self._latest.get(name, (math.inf, None))
        if luck is None or not first <= reached <= year:
            reached, luck = first, self._shock(first, name)
        step = 1 if year >= first else -1
        for one in range(int(reached) + step, year + step, step):
            luck = memory * luck + math.sqrt(1 - memory**2) * self._shock(one, name)
        self._latest[name] = year, luck
        return luck

    def _shock(self, year: int, name: tuple[str, ...]) -> Array:
        from scipy.special import ndtri

        uniform = self.streams.named("conditions", year, *name).generator.random(self.streams.size)
        return np.asarray(ndtri(uniform.clip(1e-300)))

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
        for one in range(first, year + step, step):
            if one not in self._types:
                chances = types.long_run if one == first else moves[self._types[one - step]]
                uniform = self.streams.named("year type", one).generator.random(self.streams.size)
                self._types[one] = (uniform[:, None] > chances.cumsum(-1)[..., :-1]).sum(axis=1)
        return {name: 1.0 * (self._types[year] == n) for n, name in enumerate(types.names)}


class Conditions:
    """One year: a quantile for each kind of rate, at which all stocks, ages and places read it.

    Where only some kinds are `foreseen`, the others take their means, as in a projection.
    """

    def __init__(
        self, year: int, climate: Climate, foreseen: Collection[str] | None = None
    ) -> None:
        self.year, self.climate, self.foreseen = year, climate, foreseen
        self._own_luck = climate.scenario.yearly_correlation < 1
        self._quantiles: dict[tuple[str, str], Array | None] = {}
        self._types: dict[bool, dict[str, Share]] = {}
        self._rates: dict[tuple[int, str, str], Share] = {}

    def rate(self, distribution: Distribution | None, kind: str, stock: str) -> Share:
        if distribution is None:
            return 0.0
        if type(distribution) is Fixed:
            return distribution.value
        foreseen = self.foreseen is None or kind in self.foreseen
        if type(distribution) is ByYearType:
            if foreseen not in self._types:
                self._types[foreseen] = self.climate.type_shares(self.year, foreseen)
            shares = self._types[foreseen]
            mixed = sum(
                shares[name] * self.rate(one, kind, stock) for name, one in distribution.rows
            )
            return np.minimum(mixed, 1.0)
        stock = stock if self._own_luck else ""
        if (key := (id(distribution), kind, stock)) not in self._rates:
            if foreseen and (kind, stock) not in self._quantiles:
                self._quantiles[kind, stock] = self.climate.quantile(self.year, kind, stock)
            self._rates[key] = rate_at(distribution, self._quantiles.get((kind, stock)))
        return self._rates[key]


def rate_at(distribution: Distribution, quantile: Array | None) -> Share:
    with distribution.blamed():
        rate = distribution.mean() if quantile is None else distribution.at(quantile)
        if distribution.is_plugin and not np.all((rate >= 0) & (rate <= 1)):
            raise distribution.fault("gave a rate outside 0 to 1")
    return rate
