"""Which watershed an adult makes for. It is settled once, as the fish leaves the sea."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from salmonsim.core.arrays import Share
from salmonsim.core.rates import RateTable
from salmonsim.core.yearly import ByYear, every, in_year

if TYPE_CHECKING:
    from salmonsim.entities.fish import Fish

#: With a straying rate, `returns_to` need not name home, yet fish go there. This share keeps home
#: among the destinations, and is too small to alter the others.
_HOME_PLACEHOLDER = 1e-12


@dataclass(frozen=True)
class Straying:
    """How the adults of a stock component spread over watersheds."""

    #: Empty for a stock from another basin.
    home: str = ""
    #: The shares that make for each watershed; by default, all go home.
    returns_to: dict[str, float] | ByYear[dict[str, float]] | None = None
    #: The share that does not go home. If given, `returns_to` divides only the strays, and a
    #: scenario in which it names no other watershed is refused.
    rate: RateTable | None = None

    def shares(self, adults: "Fish", day: float) -> dict[str, Share]:
        """Give the share of some adults that makes for each watershed."""
        table = self._reached(in_year(self.returns_to or {self.home: 1.0}, adults.basin.year))
        away = {watershed: share for watershed, share in table.items() if watershed != self.home}
        if not (self.rate and away):
            return {watershed: share / sum(table.values()) for watershed, share in table.items()}
        straying, total = adults.rate(self.rate, "straying", day), sum(away.values())
        strays = {watershed: straying * share / total for watershed, share in away.items()}
        return {self.home: 1 - straying} | strays

    @cached_property
    def destinations(self) -> dict[str, float]:
        """Every watershed that adults may reach, with its mean share in `returns_to`."""
        tables = every(self.returns_to or {self.home: 1.0})
        return mean_shares([self._reached(table) for table in tables])

    def _reached(self, table: dict[str, float]) -> dict[str, float]:
        reached = {watershed: share for watershed, share in table.items() if watershed and share}
        if self.rate:
            return dict(sorted(({self.home: _HOME_PLACEHOLDER} | reached).items()))
        return reached


def mean_shares(tables: Sequence[Mapping[str, float]]) -> dict[str, float]:
    """Average some tables of shares, in which a name that is left out has none."""
    names = sorted({name for table in tables for name in table})
    return {name: sum(table.get(name, 0) for table in tables) / len(tables) for name in names}
