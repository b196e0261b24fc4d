"""Broods as the yearly rates of a scenario, which give back the same deaths and returns.

A scenario takes natural deaths once a year, on January 1, so its rates differ a little from those
of the monthly reconstruction.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from salmonsim.core.arrays import Array, divide
from salmonsim.field_data.cohorts.method import IMPACT_RATE, MATURATION, Figure
from salmonsim.field_data.cohorts.tags import Stock
from salmonsim.field_data.rmis.codes import ESCAPED, Fate

OTHER_SITES = "Other sites"
#: A site with a smaller share of a hatchery's fish is pooled with the other small ones.
SMALL_SITE = 0.05
#: Broods that it takes to show a spread.
ENOUGH_BROODS = 3
#: A rate that rests on this many tags counts half as much as one that rests on very many.
FEW_TAGS = 10
_MIDYEAR = 6


@dataclass(frozen=True)
class Spread:
    """A rate's mean, and its standard deviation between broods."""

    mean: float
    sd: float = 0.0

    @classmethod
    def of(cls, rates: Array, weights: Array, noise: Array, unknown: float = 0.0) -> "Spread":
        """Average the broods' rates. Their `noise`, the variance of sampling, is not a spread."""
        counts = (weights > 0) & ~np.isnan(rates)
        rates, weights, noise = rates[counts], weights[counts], noise[counts]
        if not len(rates):
            return cls(unknown)
        mean, chance = (float(np.average(own, weights=weights)) for own in (rates, noise))
        variance = float(np.cov(rates, aweights=weights)) if len(rates) >= ENOUGH_BROODS else 0
        return cls(mean, max(variance - chance, 0) ** 0.5)

    def times(self, factor: float) -> "Spread":
        return Spread(min(self.mean * factor, 1), self.sd * factor)

    def triangle(self) -> tuple[float, float, float]:
        """Give a minimum, mode and maximum with this mean, and this SD as far as 0 and 1 allow."""
        if self.mean > 0.5:
            low, mode, high = Spread(1 - self.mean, self.sd).triangle()
            return 1 - high, 1 - mode, 1 - low
        mean, half = self.mean, self.sd * 6**0.5
        if half <= mean:
            return mean - half, mean, mean + half
        high = min((3 * mean + (24 * self.sd**2 - 3 * mean**2) ** 0.5) / 2, 3 * mean, 1)
        return 0, 3 * mean - high, high

    def written(self) -> str | list[str]:
        ends = [percent(rate) for rate in sorted(self.triangle())]
        return ends[1] if ends[0] == ends[2] else ends


def percent(share: float) -> str:
    return np.format_float_positional(100 * share, 3, fractional=False, trim="-") + "%"


@dataclass(frozen=True, eq=False)
class Yearly:
    """Some broods of one stock. Arrays are by brood and age."""

    stock: Stock
    #: The broods to use, each with the figures that the holes in the files withhold.
    withheld: Mapping[int, Sequence[Figure]]

    @cached_property
    def years(self) -> list[int]:
        return sorted(self.withheld)

    @property
    def ages(self) -> range:
        return self.stock.timing.ages

    @property
    def leaves_first(self) -> bool:
        """Whether the spawners leave before their year's ocean fishing."""
        return self.stock.timing.leaves <= _MIDYEAR

    @cached_property
    def groups(self) -> pd.DataFrame:
        groups = self.stock.groups[self.stock.groups.brood_year.isin(self.years)]
        return groups.assign(site=self._pooled(groups.site))

    def _pooled(self, sites: "pd.Series[str]") -> "pd.Series[str]":
        groups = self.stock.groups[self.stock.groups.brood_year.isin(self.years)]
        fish = groups.groupby("site").released.sum()
        small = fish.index[fish < SMALL_SITE * fish.sum()]
        return sites.mask(sites.isin(small) & (len(small) > 1), OTHER_SITES)

    @cached_property
    def found(self) -> pd.DataFrame:
        """The recoveries, at the age at which a scenario has them die or return."""
        found = self.stock.found[self.stock.found.brood_year.isin(self.years)]
        at_sea = found.cell < self.stock.timing.months
        age = found.age.mask(at_sea, found.cell // 12 + 2 - self.leaves_first)
        oldest = self.ages[-1] - (at_sea & self.leaves_first)
        age = age.clip(upper=oldest).clip(lower=self.ages[0])
        return found.assign(age=age, at_sea=at_sea, site=self._pooled(found.site))

    def table(self, found: pd.DataFrame, column: str = "fish") -> Array:
        sums = np.zeros((len(self.years), len(self.ages)))
        at = np.searchsorted(self.years, found.brood_year), found.age - self.ages[0]
        np.add.at(sums, at, found[column])
        return sums

    def alive(self, found: pd.DataFrame) -> Array:
        """Give the fish at sea as each year opens."""
        alive = self.table(found)
        for at in range(len(self.ages) - 2, -1, -1):
            alive[:, at] += alive[:, at + 1] / self.stock.timing.survival_to(self.ages[at + 1])
        return alive

    def _share(self, part: Array, whole: Array, unknown: float = 0.0) -> Spread:
        rates, tags = divide(part, whole, np.nan), whole / self.stock.usual
        noise = divide(rates * (1 - rates), tags)
        return Spread.of(rates, tags / (tags + FEW_TAGS), noise, unknown)

    def _shown(self, quantity: str, later: int = 0) -> Array:
        """Give 0 wherever a brood's rate at an age is withheld, and otherwise 1."""
        figures = [Figure(quantity, age + later) for age in self.ages]
        return np.array([[f not in self.withheld[year] for f in figures] for year in self.years])

    def _by_age(self, part: Array, whole: Array, unknown: float) -> dict[int, Spread]:
        return {a: self._share(part[:, i], whole[:, i], unknown) for i, a in enumerate(self.ages)}

    @cached_property
    def _returns(self) -> Array:
        return self.table(self.found[~self.found.at_sea])

    @cached_property
    def maturation(self) -> dict[int, Spread]:
        alive, caught = self.alive(self.found), self.table(self.found[self.found.at_sea])
        ready = alive if self.leaves_first else alive - caught
        rates = self._by_age(self._returns, ready * self._shown(MATURATION), 1)
        return {**rates, self.ages[-1]: Spread(1)}

    @cached_property
    def ocean_deaths(self) -> dict[int, Spread]:
        exposed = self.alive(self.found) - self.leaves_first * self._returns
        exposed *= self._shown(IMPACT_RATE, self.leaves_first)
        return self._by_age(self.table(self.found[self.found.at_sea]), exposed, 0)

    @cached_property
    def river_harvest(self) -> Spread:
        caught = self.table(self.found[self.found.fate == Fate.RIVER_CATCH])
        return self._share(caught.sum(1), self._returns.sum(1))

    def survival(self, site: str | None = None) -> Spread:
        """Give the survival to the youngest age, of all the fish or of one site's."""
        groups, found = (
            t if site is None else t[t.site == site] for t in (self.groups, self.found)
        )
        released = groups.groupby("brood_year").released.sum().reindex(self.years, fill_value=0)
        fish = released.to_numpy()
        rates = divide(self.alive(found)[:, 0], fish, np.nan).clip(max=1)
        own = Spread.of(rates, fish, divide(rates * self.stock.usual, fish))
        if site is None or (released > 0).sum() >= ENOUGH_BROODS:
            return own
        # Too few broods left from here to show a spread, so it takes the hatchery's.
        whole = self.survival()
        return whole.times(own.mean / whole.mean)

    def escaped(self, site: str | None = None) -> pd.DataFrame:
        found = self.found[self.found.fate.isin(ESCAPED)]
        return found if site is None else found[found.site == site]

    def share_of(self, escaped: pd.DataFrame, some: "pd.Series[bool]") -> Spread:
        """Give the share that some of the escaped fish make up."""
        return self._share(self.table(escaped[some]).sum(1), self.table(escaped).sum(1))

    def releases(self) -> dict[str, int]:
        """Give the fish of an average brood by site, the largest first."""
        fish = self.groups.groupby("site").released.sum() / len(self.years)
        return {str(s): round(float(f"{n:.4g}")) for s, n in fish.nlargest(len(fish)).items()}
