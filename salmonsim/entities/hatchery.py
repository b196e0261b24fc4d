"""Hatcheries: what they release, and what they take back."""

from collections.abc import Iterator

from salmonsim.core.errors import Problem
from salmonsim.core.fish import Group
from salmonsim.core.model import Model
from salmonsim.core.rates import ZERO, Rate
from salmonsim.core.tables import NO_FISH, YearlyCount, YearlyFraction
from salmonsim.core.values import Name
from salmonsim.entities.broodstock import AnyBroodstock
from salmonsim.entities.stocks import Homes
from salmonsim.sampling.samplers import CENSUS, AnySampler


class Release(Model):
    """The juveniles of each brood that leave a hatchery in one way."""

    total: YearlyCount
    """All the fish released, the groups below included."""
    ad_hoc: YearlyCount = NO_FISH
    """Fish clipped and tagged for other studies."""
    surrogate: YearlyCount = NO_FISH
    """Fish clipped and tagged to stand in for natural stocks."""
    stealth: YearlyCount = NO_FISH
    """Fish tagged but not clipped; released only where some fishery is mark-selective."""
    cfm_rate: YearlyFraction | None = None
    """Replaces the programme's marking rate."""
    initial_survival: Rate | None = None
    """Replaces the life history's survival to the youngest age."""
    life_history: Name | None = None
    """Replaces the hatchery's life history."""
    returns_to: Homes | None = None
    """Replaces the hatchery's `returns_to`."""
    straying: Rate | None = None
    """Replaces the hatchery's `straying`."""
    at: Name | None = None
    """Where the juveniles are let go: a place or Ocean. By default, the hatchery's watershed."""

    def special_groups(self, brood_year: int, selective: bool) -> dict[Group, int]:
        """Give the sizes of the groups that are set aside before the constant fraction."""
        sizes = {Group.AD_HOC: self.ad_hoc, Group.SURROGATE: self.surrogate}
        if selective:
            sizes[Group.STEALTH] = self.stealth
        return {group: round(size.at(brood_year)) for group, size in sizes.items()}

    def rest(self, brood_year: int, selective: bool) -> int:
        """Count the fish that are left for the CFM group and the remainder."""
        special = self.special_groups(brood_year, selective)
        return round(self.total.at(brood_year)) - sum(special.values())


class Intake(Model):
    """The share of a watershed's escapement that enters a hatchery."""

    hatchery: Rate = ZERO
    """The share of hatchery-origin fish, from any hatchery."""
    natural: Rate = ZERO
    """The share of natural fish."""
    cap: YearlyCount | None = None
    """The most fish taken in a year. Those turned away spawn in the river."""


class Hatchery(Model):
    """A hatchery and the stock that it releases."""

    watershed: Name
    life_history: Name
    release: Release | None = None
    """Its one release."""
    releases: dict[Name, Release] = {}
    """Several named releases, in place of `release`."""
    returns_to: Homes | None = None
    """The shares of its adults that make for each watershed; by default, all go home."""
    straying: Rate | None = None
    """The share that does not go home. `returns_to` then divides only the strays."""
    intake: Intake = Intake()
    broodstock: AnyBroodstock | None = None
    """Makes each release depend on the adults that come back. With none, it is always full."""
    sampling: AnySampler = CENSUS
    """The survey of the fish that enter it."""

    @property
    def all_releases(self) -> dict[str, Release]:
        return {"": self.release} if self.release else self.releases

    def planned(self, brood_year: int) -> int:
        """Count the juveniles that it releases if it has the eggs."""
        return sum(round(release.total.at(brood_year)) for release in self.all_releases.values())

    def problems(self) -> Iterator[Problem]:
        if self.release and self.releases:
            yield Problem(
                "has both release and releases; to drop an inherited one, write release: null",
                ("releases",),
            )
        if not self.all_releases:
            yield Problem("is missing", ("release",))
        if self.broodstock and self.intake.hatchery == ZERO and self.intake.natural == ZERO:
            why = "no fish enter to be spawned; add an intake, such as intake: {hatchery: 80%}"
            yield Problem(why, ("broodstock",))
