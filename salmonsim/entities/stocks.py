"""Stocks born in rivers, here or in other basins, and the components of every stock."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Annotated

import numpy as np

from salmonsim.core.arrays import Counts
from salmonsim.core.draws import Draws
from salmonsim.core.fish import Group, Origin
from salmonsim.core.model import Model
from salmonsim.core.rates import Rate, RateTable
from salmonsim.core.tables import NO_FISH, YearlyCount, parse_shares
from salmonsim.core.values import CV, Fraction, Name, Number
from salmonsim.core.yearly import ByYear, yearly
from salmonsim.entities.life_history import LifeHistory
from salmonsim.entities.recruitment import AnyRecruitment, Constant
from salmonsim.entities.straying import Straying, mean_shares

Homes = Annotated[dict[str, float] | ByYear[dict[str, float]], yearly(parse_shares)]


class JuvenileSurvey(Model):
    """An estimate of each brood's outmigrants, with a lognormal error of mean 1."""

    cv: CV


class NaturalStock(Model):
    """The fish born in one watershed's gravel, whatever their parents were."""

    recruits: YearlyCount
    """Juveniles in each brood that was spawned before recording, and in all if constant."""
    watershed: Name | None = None
    """By default, the watershed that bears the stock's name."""
    surrogate: Name | None = None
    """The hatchery whose tags stand in for it, or its own name if it has tagged juveniles."""
    life_history: Name | None = None
    """By default, the surrogate's."""
    recruitment: AnyRecruitment = Constant()
    returns_to: Homes | None = None
    """The shares of its adults that make for each watershed; by default, all go home."""
    straying: Rate | None = None
    """The share that does not go home. `returns_to` then divides only the strays."""
    relative_reproductive_success: Number = 1.0
    """What a hatchery-origin fish that spawns here counts for, beside one of natural origin."""
    tagged: YearlyCount = NO_FISH
    """Juveniles that are trapped, clipped and tagged."""
    juvenile_survey: JuvenileSurvey | None = None
    """A survey of the juveniles as they leave the river."""

    def group_sizes(self, brood_year: int, juveniles: Counts) -> dict[Group, Counts]:
        """Divide a brood that leaves the gravel into the fish that are trapped and the rest."""
        tagged = np.minimum(round(self.tagged.at(brood_year)), juveniles)
        return {Group.WILD_TAGGED: tagged, Group.WILD: juveniles - tagged}


class OtherStock(Model):
    """Fish from another basin, which are caught at sea and never enter this river."""

    recruits: YearlyCount
    life_history: Name
    clipped: Fraction = 0.0
    """The share that is clipped. None carries a tag of this programme."""

    def group_sizes(self, brood_year: int, draws: Draws) -> dict[Group, Counts]:
        """Divide a brood into its clipped and its unclipped fish."""
        recruits = draws.whole(self.recruits.at(brood_year))
        clipped = draws.whole(recruits * self.clipped)
        return {Group.REMAINDER: clipped, Group.WILD: recruits - clipped}


@dataclass(frozen=True, eq=False)
class StockComponent:
    """Fish that live alike: one release of a hatchery, or a natural or other stock."""

    stock: str
    release: str
    origin: Origin
    life_history: LifeHistory
    #: Each of the scenario's ocean areas.
    all_areas: tuple[str, ...]
    #: Where its juveniles set out. Empty for a stock from another basin.
    start: str = ""
    straying: Straying = field(default_factory=Straying)
    initial_survival: RateTable | None = None

    @cached_property
    def ages(self) -> range:
        return self.life_history.age_range

    @property
    def home(self) -> str:
        """Its own watershed. Empty for a stock from another basin."""
        return self.straying.home

    @property
    def returns_to(self) -> dict[str, float]:
        """Every watershed that its adults may reach, with a mean share."""
        return self.straying.destinations

    def areas(self, age: int) -> dict[str, float]:
        """Give the share of an age that is in each ocean area."""
        return self._areas_by_age[age]

    @cached_property
    def ocean_areas(self) -> dict[str, float]:
        """The share in each area, as a mean over the ages."""
        return mean_shares(list(self._areas_by_age.values()))

    @cached_property
    def _areas_by_age(self) -> dict[int, dict[str, float]]:
        by_age = {}
        for age in self.ages:
            weights = self.life_history.areas(age) or dict.fromkeys(self.all_areas, 1.0)
            total = sum(weights.values())
            by_age[age] = {area: weight / total for area, weight in weights.items() if weight}
        return by_age
