"""The chance that a fish dies after it is brought to hand and let go."""

import bisect
from abc import abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Annotated, Any, Self

from salmonsim.core.arrays import Share
from salmonsim.core.components import ByType, Component
from salmonsim.core.dates import DAYS_A_YEAR, MONTH_STARTS, format_date
from salmonsim.core.distributions import Distribution
from salmonsim.core.rates import Rate, RateTable
from salmonsim.core.values import Fraction
from salmonsim.entities.life_history import Size


@dataclass(frozen=True)
class Encounter:
    """The fish that meets a gear."""

    stock: str
    age: int
    year: int
    clipped: bool
    #: The share of such fish that will spawn this year: 1 in fresh water.
    maturing: Share
    size: Size | None
    #: Reads a rate of the scenario for this age, stock, year, date and place.
    rate: Callable[[RateTable], Share]
    #: The ocean area, reach or watershed.
    place: str = ""
    _day: float = 0.0
    #: Notes each look at the date, since only a gear that looks need be asked again every day.
    dates_read: list[float] = field(default_factory=list, compare=False)

    @property
    def day(self) -> int:
        """The day of the year, from 0 on January 1."""
        self.dates_read.append(self._day)
        return int(self._day // 1) % DAYS_A_YEAR

    @property
    def month(self) -> int:
        """The month, from 1 to 12."""
        return bisect.bisect_right(MONTH_STARTS, self.day)

    @property
    def date(self) -> str:
        """The date, such as 'May 1'."""
        return format_date(self.day)


class ShakerMortality(Component, family="shaker mortality"):
    """The share of released fish that dies."""

    @abstractmethod
    def share_dying(self, fish: Encounter) -> Share:
        """Give a share from 0 to 1."""

    @classmethod
    def choose(cls, value: object) -> Self:
        # A table by age, or a distribution, is a rate and not the settings of a type.
        if isinstance(value, Mapping) and str(value.get("type")) in {
            "None",
            *Distribution.registry,
        }:
            value = {"type": "rate", "rate": value}
        return super().choose(value)

    @classmethod
    def shorthand(cls, value: object) -> dict[str, Any]:
        if isinstance(value, str) and value[:1].isalpha():
            return {"type": value}
        return {"type": "rate", "rate": RateTable.parse(value)}


class ShakerRate(ShakerMortality, type="rate"):
    """A rate, which like any other may differ by age, stock and year."""

    rate: Rate

    def share_dying(self, fish: Encounter) -> Share:
        return fish.rate(self.rate)


class ByMaturity(ShakerMortality, type="by_maturity"):
    """One rate for fish that will spawn this year, and another for the rest."""

    mature: Fraction
    immature: Fraction

    def share_dying(self, fish: Encounter) -> Share:
        return self.immature + (self.mature - self.immature) * fish.maturing


AnyShakerMortality = Annotated[ShakerMortality, ByType()]
