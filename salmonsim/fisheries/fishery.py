"""A fishery: where and when it is open, how hard it fishes and how it is sampled."""

from collections.abc import Iterator
from typing import Annotated, Literal

from salmonsim.core.dates import Periods
from salmonsim.core.errors import Problem
from salmonsim.core.model import Model
from salmonsim.core.rates import Rate
from salmonsim.core.values import Names
from salmonsim.core.yearly import ByYear, in_year, yearly
from salmonsim.entities.marking import Alternative
from salmonsim.fisheries.control import AnyHarvestControl, FixedRate
from salmonsim.fisheries.gear import AnyGear, Basic
from salmonsim.sampling.observations import Kind
from salmonsim.sampling.samplers import NO_SURVEY, AnySampler

_SUMMER = Periods.parse("May 1 - Aug 31")
_ALL_YEAR = Periods.parse("Jan 1 - Dec 31")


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
