"""The marked fish whose catch at sea and in the mainstem stands in for that of natural fish."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from salmonsim.core.arrays import Array, add_up, divide
from salmonsim.core.fish import Group, Tag
from salmonsim.estimators.declarations import Sharing, ocean_pool
from salmonsim.estimators.expansion import IN_WATERSHED, Brood, TagWeights, expand, has, of_kind
from salmonsim.estimators.origins import assigned_fish
from salmonsim.sampling.observations import Kind, Observations, ReleaseRecord, Stratum

#: What stands in where there are no surrogates, in the words of a note.
_MAKESHIFTS = {Group.CFM: "CFM tags", Group.REMAINDER: "fish assigned by parentage"}


def stand_ins(records: Sequence[ReleaseRecord], stock: str, group: Group) -> list[ReleaseRecord]:
    """Pick a hatchery's releases whose tags of one group stand in for natural fish.

    Those that hold surrogates are the ones meant to live like natural fish, so they come first.
    """
    tagged = [r for r in records if r.stock == stock and has(r, group)]
    return [r for r in tagged if has(r, Group.SURROGATE)] or tagged


@dataclass(frozen=True)
class CatchRatio:
    """A stand-in's fish in one kind of fishery and inland, by age and replicate."""

    caught: Array
    returned: Array
    #: For each age, whether anything was released that could stand in.
    exists: Array
    #: The groups that stood in. A remainder does so through its parentage tags.
    groups: frozenset[Group]

    @cached_property
    def value(self) -> Array:
        return divide(self.caught, self.returned)

    @property
    def makeshifts(self) -> list[str]:
        if self.groups & {Group.SURROGATE, Group.STEALTH} and len(self.groups) > 1:
            return [f"{name} at some ages" for g, name in _MAKESHIFTS.items() if g in self.groups]
        return [name for group, name in _MAKESHIFTS.items() if group in self.groups]


@dataclass(frozen=True)
class StandIns:
    """Finds the stand-ins of one run year."""

    observations: Observations
    year: int
    strata: Sequence[Stratum]
    weights: TagWeights
    sharing: Sharing = "surrogates"
    _ratios: dict[tuple[str, Kind], CatchRatio] = field(default_factory=dict)
    _tags: dict[Brood, frozenset[Tag]] = field(default_factory=dict)

    def surrogate_of(self, stock: str) -> str:
        """Name the stock that stands in. One that names none has only its own tags, if any."""
        return self.observations.surrogates[stock] or stock

    def tags(self, stock: str, brood_year: int) -> frozenset[Tag]:
        """Give a stock's tags of one brood that are caught as natural fish are."""
        if (stock, brood_year) not in self._tags:
            self._tags[stock, brood_year] = frozenset(self._choose(stock, brood_year))
        return self._tags[stock, brood_year]

    def _choose(self, stock: str, brood_year: int) -> list[Tag]:
        if stock not in self.observations.hatcheries:
            own = Tag(stock, "", Group.WILD_TAGGED, brood_year)
            return [own] if any(s.sample and own in s.sample.tags for s in self.strata) else []
        brood = self.observations.broods.get((stock, brood_year), [])
        # Once any fishery tells clipped from unclipped, only unclipped tags fare as wild fish do.
        groups = [Group.STEALTH] if self.observations.selective else [Group.SURROGATE, Group.CFM]
        if self.sharing != "surrogates":
            groups += [] if self.observations.selective else [Group.AD_HOC, Group.STEALTH]
            return [record.tag(g) for record in brood for g in groups if has(record, g)]
        chosen = ([r.tag(group) for r in stand_ins(brood, stock, group)] for group in groups)
        return next(filter(None, chosen), [])

    def by_genes(self, stock: str, brood_year: int) -> bool:
        """Say whether the fish that are assigned to a brood by parentage stand in."""
        if (stock, brood_year) not in self.weights.by_parentage or not self._all_genotyped:
            return False
        return self.sharing != "surrogates" or not self.tags(stock, brood_year)

    @cached_property
    def _all_genotyped(self) -> bool:
        samples = (stratum.sample for stratum in self.strata if stratum.sample)
        return all(sample.genotypes or not sample.unclipped_untagged.any() for sample in samples)

    def pool(self, stock: str, kind: Kind) -> str:
        # Hatcheries' routes differ in the river, so only at sea can they share a ratio.
        return ocean_pool(self.sharing, stock) if kind is Kind.OCEAN else stock

    def ratio(self, stock: str, kind: Kind) -> CatchRatio:
        """Give the catch for each fish that got home, of whatever stands in for a stock."""
        key = (self.pool(self.surrogate_of(stock), kind), kind)
        if key not in self._ratios:
            self._ratios[key] = self._ratio(self._members(stock, kind), kind)
        return self._ratios[key]

    def tags_for(self, stock: str, kind: Kind, age: int) -> set[Tag]:
        """Give the tags of one age that stand in for a natural stock in a kind of fishery."""
        return {t for own in self._members(stock, kind) for t in self.tags(own, self.year - age)}

    def _members(self, stock: str, kind: Kind) -> list[str]:
        pool = self.pool(self.surrogate_of(stock), kind)
        known = (*self.observations.hatcheries, *self.observations.surrogates)
        return [own for own in known if self.pool(own, kind) == pool]

    def _ratio(self, stocks: Sequence[str], kind: Kind) -> CatchRatio:
        places = (of_kind(self.strata, kind), of_kind(self.strata, *IN_WATERSHED))
        fish, exists, groups = [], [], set()
        for age in self.observations.ages:
            broods = [(stock, self.year - age) for stock in stocks]
            tags = sorted(tag for brood in broods for tag in self.tags(*brood))
            assigned = [brood for brood in broods if self.by_genes(*brood)]
            fish.append([self._fish(strata, tags, assigned) for strata in places])
            exists.append(bool(tags or assigned))
            groups |= {tag.group for tag in tags} | ({Group.REMAINDER} if assigned else set())
        caught, returned = np.array(fish).swapaxes(0, 1)
        if self.sharing != "surrogates" and groups & {Group.SURROGATE, Group.STEALTH}:
            groups -= set(_MAKESHIFTS)
        return CatchRatio(caught, returned, np.array(exists), frozenset(groups))

    def _fish(self, strata: Sequence[Stratum], tags: list[Tag], broods: list[Brood]) -> Array:
        size, rates = self.observations.size, self.weights.by_parentage
        assigned = (
            assigned_fish(s.sample, brood, rates[brood]) * s.expansion
            for brood in broods
            for s in strata
            if s.sample
        )
        return np.asarray(expand(strata, tags, size) + add_up(assigned, size))
