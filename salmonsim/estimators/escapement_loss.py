"""The escapement that fishing cost the unclipped fish, from the stealth groups (Hicks 2003)."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from salmonsim.core.arrays import Array, divide
from salmonsim.core.fish import Group
from salmonsim.estimators.estimates import Estimates, Quantity
from salmonsim.estimators.expansion import ESCAPED, IN_WATERSHED, expand, has, of_kind
from salmonsim.estimators.natural import NaturalFish
from salmonsim.estimators.stand_ins import stand_ins
from salmonsim.sampling.observations import Kind, Observations, ReleaseRecord

_LOSS = Quantity.ESCAPEMENT_LOSS
NO_STEALTH = "an age added nothing to a river's escapement loss, as no stealth fish of it was found"


@dataclass(frozen=True)
class Brood:
    """A tagged brood rebuilt from its recoveries. Each table is by age."""

    #: Fish alive before the ocean fishery.
    at_sea: dict[int, Array]
    ocean_catch: dict[int, Array]
    river_return: dict[int, Array]

    @classmethod
    def reconstruct(
        cls,
        ocean_catch: dict[int, Array],
        river_return: dict[int, Array],
        survival_to: Callable[[int], float],
    ) -> "Brood":
        """Work back from the last age, given the survival to each."""
        at_sea: dict[int, Array] = {}
        for age in sorted(ocean_catch, reverse=True):
            stayed = at_sea[age + 1] / survival_to(age + 1) if at_sea else 0.0
            at_sea[age] = ocean_catch[age] + river_return[age] + stayed
        return cls(at_sea, ocean_catch, river_return)

    def maturation(self, age: int) -> Array:
        return divide(self.river_return[age], self.at_sea[age] - self.ocean_catch[age])

    def unfished_return(self, age: int, survival_to: Callable[[int], float]) -> Array:
        """Give the fish that would have come back at an age with no fishing."""
        youngest = min(self.at_sea)
        alive = self.at_sea[youngest]
        for younger in range(youngest, age):
            alive = alive * (1 - self.maturation(younger)) * survival_to(younger + 1)
        return alive * self.maturation(age)


class EscapementLoss:
    """Compares the stealth fish that escaped with those that would have, unfished."""

    def __init__(
        self,
        observations: Observations,
        year: int,
        survival_to: Callable[[int], float],
        correct_for_straying: bool,
    ) -> None:
        self.observations, self.year = observations, year
        self.survival_to, self.correct_for_straying = survival_to, correct_for_straying
        self.broods: dict[int, list[ReleaseRecord]] = {age: [] for age in observations.ages}
        for record in observations.releases_in(year):
            self.broods[year - record.brood_year].append(record)
        self._unfished: dict[tuple[str, str, int], Array] = {}

    @staticmethod
    def has_years(observations: Observations, year: int) -> bool:
        """Say whether the samples span the whole life of every brood in a run year."""
        span = len(observations.ages) - 1
        return set(range(year - span, year + span + 1)) <= set(observations.years)

    def add_to(self, estimates: Estimates, escapements: Mapping[str, NaturalFish]) -> None:
        span = len(self.observations.ages) - 1
        if not self.has_years(self.observations, self.year):
            why = f"needs {2 * span + 1} years of samples, {span} on either side"
            for stock in estimates.stocks:
                estimates.explain(stock, why, [_LOSS])
            return
        for stock in self.observations.hatcheries:
            estimates[stock, _LOSS] = self._hatchery(stock, estimates)
        for stock, escapement in escapements.items():
            estimates[stock, _LOSS] = self._natural(stock, escapement, estimates)
        for stock in (*self.observations.hatcheries, *escapements):
            if (unknown := np.isnan(estimates[stock, Quantity.ESCAPEMENT])).any():
                estimates[stock, _LOSS][unknown] = np.nan
                estimates.explain(stock, "its escapement is not estimable", [_LOSS])
            if np.isnan(estimates[stock, _LOSS]).any():
                why = "needs surrogate and stealth fish, and the ages of the unclipped fish"
                estimates.explain(stock, why, [_LOSS])

    def _hatchery(self, stock: str, estimates: Estimates) -> Array:
        loss = np.zeros(self.observations.size)
        for age, brood in self.broods.items():
            releases = [record for record in brood if record.stock == stock]
            stealthy = [record for record in releases if has(record, Group.STEALTH)]
            for record in releases:
                unclipped = 0 if record.remainder_clipped else record.remainder
                tagged = record.tagged.get(Group.STEALTH, 0)
                if has(record, Group.STEALTH):
                    lost = self._unfished_stealth([record]) - self._escaped([record])
                    loss += np.where(
                        np.greater(tagged, 0), lost * (1 + divide(unclipped, tagged)), 0
                    )
                loss += np.where(np.greater(unclipped, 0) & np.equal(tagged, 0), np.nan, 0)
            if stealthy:
                spared = divide(self._escaped(stealthy), self._unfished_stealth(stealthy), np.nan)
                estimates.incidental_mortality[stock, age] = 1 - spared
        return loss

    def _natural(self, stock: str, escapement: NaturalFish, estimates: Estimates) -> Array:
        loss = np.zeros(self.observations.size)
        surrogate = self.observations.surrogates[stock]
        for brood, fish in zip(self.broods.values(), escapement.by_age, strict=True):
            stealthy = stand_ins(brood, surrogate, Group.STEALTH)
            if not stealthy:
                loss[~(fish <= 0)] = np.nan
                continue
            unfished = self._unfished_stealth(stealthy)
            if self.correct_for_straying:
                unfished = unfished * self._share_returning(brood, surrogate, stock)
            escaped = self._escaped(stealthy, stock if self.correct_for_straying else None)
            loss += np.maximum(fish, 0) * (divide(unfished, escaped, otherwise=1.0) - 1)
            estimates.events[NO_STEALTH] += int(((escaped == 0) & (fish > 0)).sum())
        return loss

    def _recovered(
        self,
        records: Sequence[ReleaseRecord],
        group: Group,
        year: int,
        kinds: Sequence[Kind],
        watershed: str | None = None,
    ) -> Array:
        strata = of_kind(self.observations.years[year], *kinds)
        there = [s for s in strata if watershed in (None, s.watershed)]
        return expand(there, [record.tag(group) for record in records], self.observations.size)

    def _escaped(self, stealthy: Sequence[ReleaseRecord], watershed: str | None = None) -> Array:
        return self._recovered(stealthy, Group.STEALTH, self.year, ESCAPED, watershed)

    def _share_returning(self, brood: Sequence[ReleaseRecord], stock: str, to: str) -> Array:
        surrogates = stand_ins(brood, stock, Group.SURROGATE)
        there, anywhere = (
            self._recovered(surrogates, Group.SURROGATE, self.year, IN_WATERSHED, watershed)
            for watershed in (to, None)
        )
        return divide(there, anywhere)

    def _unfished_stealth(self, stealthy: Sequence[ReleaseRecord]) -> Array:
        total = np.zeros(self.observations.size)
        for record in stealthy:
            key = (record.stock, record.release, record.brood_year)
            if key not in self._unfished:
                self._unfished[key] = self._unfished_share(record)
            total += record.tagged[Group.STEALTH] * self._unfished[key]
        return total

    def _unfished_share(self, record: ReleaseRecord) -> Array:
        """Give the share of a release that would have come back this year with no fishing."""
        age = self.year - record.brood_year
        own = [record] if has(record, Group.SURROGATE) else []
        surrogates = own or stand_ins(self.broods[age], record.stock, Group.SURROGATE)
        ocean_catch, river_return = (
            {
                a: self._recovered(surrogates, Group.SURROGATE, record.brood_year + a, kinds)
                for a in self.observations.ages
            }
            for kinds in ((Kind.OCEAN,), (Kind.MAINSTEM, *IN_WATERSHED))
        )
        brood = Brood.reconstruct(ocean_catch, river_return, self.survival_to)
        released = sum(surrogate.tagged[Group.SURROGATE] for surrogate in surrogates)
        return divide(brood.unfished_return(age, self.survival_to), released, otherwise=np.nan)
