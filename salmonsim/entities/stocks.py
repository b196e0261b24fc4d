"""Stocks born in rivers, here or in other basins, and the components that all stocks resolve to."""

from dataclasses import dataclass
from functools import cached_property
from typing import Annotated

from salmonsim.core.fish import Origin
from salmonsim.core.model import Model
from salmonsim.core.rates import Rate, RateTable
from salmonsim.core.tables import NO_FISH, YearlyCount, parse_shares
from salmonsim.core.values import CV, Fraction, Name, Number
from salmonsim.core.yearly import ByYear, every, in_year, yearly
from salmonsim.entities.life_history import LifeHistory
from salmonsim.entities.recruitment import AnyRecruitment, Constant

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


class OtherStock(Model):
    """Fish from another basin, which are caught at sea and never enter this river."""

    recruits: YearlyCount
    life_history: Name
    clipped: Fraction = 0.0
    """The share that is clipped. None carries a tag of this programme."""


@dataclass(frozen=True, eq=False)
class StockComponent:
    """One release or wild stock with its defaults filled in: the fish that live alike."""

    stock: str
    release: str
    origin: Origin
    life_history: LifeHistory
    #: Each of the scenario's ocean areas.
    sea: tuple[str, ...]
    #: Its own watershed, and where its juveniles set out. Empty for a stock from another basin.
    home: str = ""
    start: str = ""
    destinations: dict[str, float] | ByYear[dict[str, float]] | None = None
    straying: RateTable | None = None
    initial_survival: RateTable | None = None

    @cached_property
    def ages(self) -> range:
        return self.life_history.age_range

    def homes(self, year: int) -> dict[str, float]:
        """Give the watersheds that adults may make for, with their shares before `straying`."""
        return self._reached(in_year(self.destinations or {self.home: 1.0}, year))

    @cached_property
    def returns_to(self) -> dict[str, float]:
        """The same, as a mean over the tables of all years."""
        return _mean([self._reached(one) for one in every(self.destinations or {self.home: 1.0})])

    def _reached(self, shares: dict[str, float]) -> dict[str, float]:
        reached = {name: share for name, share in shares.items() if name and share}
        return dict(sorted(({self.home: 1e-12} | reached).items())) if self.straying else reached

    def areas(self, age: int) -> dict[str, float]:
        return self._areas[age]

    @cached_property
    def _areas(self) -> dict[int, dict[str, float]]:
        tables = (self.life_history.areas(age) or dict.fromkeys(self.sea, 1.0) for age in self.ages)
        return {
            age: {area: share / sum(table.values()) for area, share in table.items() if share}
            for age, table in zip(self.ages, tables, strict=True)
        }

    @cached_property
    def ocean_areas(self) -> dict[str, float]:
        """The share in each area, as a mean over the ages."""
        return _mean(list(self._areas.values()))


def _mean(tables: list[dict[str, float]]) -> dict[str, float]:
    names = sorted({name for table in tables for name in table})
    return {name: sum(table.get(name, 0) for table in tables) / len(tables) for name in names}
