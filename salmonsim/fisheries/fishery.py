"""A fishery: where and when it is open, and what it does to the fish that meet it."""

from collections.abc import Iterator
from functools import partial
from typing import Annotated, Literal, NamedTuple

import numpy as np

from salmonsim.core.arrays import Array, Share, never
from salmonsim.core.dates import Periods
from salmonsim.core.errors import Problem
from salmonsim.core.fish import INCIDENTAL, Fate
from salmonsim.core.model import Model
from salmonsim.core.rates import Rate
from salmonsim.core.values import Names
from salmonsim.core.yearly import ByYear, in_year, yearly
from salmonsim.entities.fish import Fish
from salmonsim.entities.marking import Alternative
from salmonsim.fisheries.control import AnyHarvestControl, FixedRate
from salmonsim.fisheries.gear import AnyGear, Basic
from salmonsim.fisheries.mortality import FishingMortality, hazard_of
from salmonsim.fisheries.shaker import Encounter
from salmonsim.river_network.periods import FishingPeriod
from salmonsim.sampling.observations import Kind
from salmonsim.sampling.samplers import NO_SURVEY, AnySampler

_SUMMER = Periods.parse("May 1 - Aug 31")
_ALL_YEAR = Periods.parse("Jan 1 - Dec 31")


class Regulation(NamedTuple):
    """The rules for one fishery in one year."""

    #: Whether unclipped fish must be released.
    mark_selective: bool
    #: The part of its full effort that a harvest plan leaves it.
    effort: Share | None = None
    #: The highest death rate that its control allows it.
    highest_rate: Share | None = None


class Fishery(Model):
    """An ocean, mainstem or terminal fishery, according to where it lies."""

    at: Names
    """Ocean areas, reaches or watersheds, all of one kind."""
    rate: Rate
    """The share of fully exposed fish brought to hand. Ages and stocks left out meet none."""
    season: Annotated[Periods | ByYear[Periods], yearly(Periods.parse, Periods.written)] | None = (
        None
    )
    """A period or a list of them. By default May 1 - Aug 31 at sea, and all year in the river."""
    gear: AnyGear = Basic()
    retention: Literal["keep_all", "mark_selective"] | None = None
    """By default, as the marking alternative says."""
    takes_passing: bool = False
    """Whether a fishery in a watershed also meets the fish bound further upstream."""
    control: AnyHarvestControl = FixedRate()
    sampling: AnySampler = NO_SURVEY
    """The survey of the landed catch."""

    def mortality(
        self,
        fish: Fish,
        period: FishingPeriod,
        steps: slice,
        regulation: Regulation,
        dates_read: list[float],
    ) -> FishingMortality | None:
        """Say how this fishery kills some fish in the `steps` for which it is open, if it can.

        Its rate and its gear's selectivity bring fish to hand. The gear and the regulation then
        say how many of those are landed, and how many die though they are not.
        """
        days = period.midpoints[steps]
        rate = fish.rate(self.rate, f"{period.kind} harvest", days[0])
        if never(rate):
            return None
        gear = self.gear.in_year(fish.basin.year)
        # Ask the gear only about the days and the clips that it could tell apart.
        grows = period.dated and fish.brood.component.life_history.grows
        plugin = gear.runs_plugin_code
        if not (grows or (period.daily and plugin)):
            days = days[:1]
        clips = (False, True) if regulation.mark_selective or plugin else (False,)
        encounters = [_encounter(fish, clip, day, dates_read) for day in days for clip in clips]
        by_step_and_clip = partial(_stack, steps=len(days), clips=len(clips))
        selected = by_step_and_clip([gear.checked_selected(encounter) for encounter in encounters])
        outcomes = [gear.deaths(encounter, regulation.mark_selective) for encounter in encounters]
        deaths = {}
        for fate in (Fate.LANDED, *INCIDENTAL):
            shares = [outcome.get(fate, 0.0) for outcome in outcomes]
            if not all(map(never, shares)) and (stacked := by_step_and_clip(shares)).any():
                deaths[fate] = stacked
        if not (deaths and selected.any()):
            return None
        hazard = _encounter_hazard(rate, selected, regulation, outcomes[0].get(Fate.DROP_OFF, 0.0))
        return FishingMortality(hazard, deaths, repeat=gear.encounters == "repeat")

    def problems(self) -> Iterator[Problem]:
        if not self.at:
            yield Problem("names no place", ("at",))
        if self.retention == "mark_selective" and not self.gear.can_release:
            yield Problem(f"a {self.gear.type_name} cannot release fish alive", ("retention",))

    def is_selective(self, alternative: Alternative) -> bool:
        if self.retention:
            return self.retention == "mark_selective"
        return alternative.selective and self.gear.can_release

    def open_season(self, kind: Kind, year: int = 0) -> Periods:
        return in_year(self.season or (_SUMMER if kind is Kind.OCEAN else _ALL_YEAR), year)


def _encounter(fish: Fish, clipped: bool, day: float, dates_read: list[float]) -> Encounter:
    component = fish.brood.component
    return Encounter(
        stock=component.stock,
        age=fish.age,
        year=fish.basin.year,
        clipped=clipped,
        maturing=fish.maturing,
        size=component.life_history.size(fish.age, day),
        rate=partial(fish.rate, kind="gear", day=day),
        place=fish.place,
        _day=day,
        dates_read=dates_read,
    )


def _encounter_hazard(
    rate: Share, selected: Array, regulation: Regulation, drop_off: Share
) -> Array:
    """Give the hazard of being brought to hand, within what managers allow."""
    _, effort, highest_rate = regulation
    if effort is not None:
        if highest_rate is None and (selected == 1).all():
            return np.asarray(hazard_of(rate) * effort * selected)
        rate = -np.expm1(-hazard_of(rate) * effort)
    if highest_rate is not None:
        rate = np.minimum(rate, highest_rate / (1 + drop_off))
    return hazard_of(rate * selected)


def _stack(shares: list[Share], steps: int, clips: int) -> Array:
    """Make an array by step, clip and replicate."""
    if any(isinstance(share, np.ndarray) for share in shares):
        shares = list(np.broadcast_arrays(*shares))
    return np.array(shares, dtype=float).reshape(steps, clips, -1)
