"""Hatcheries: what they release, and what they take back."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from salmonsim.core.arrays import ROUNDING, Array, Counts, Share, divide, never
from salmonsim.core.draws import Draws
from salmonsim.core.errors import Problem
from salmonsim.core.fish import Fate, Group, Origin
from salmonsim.core.model import Model
from salmonsim.core.rates import ZERO, Rate
from salmonsim.core.tables import NO_FISH, YearlyCount, YearlyFraction
from salmonsim.core.values import Name
from salmonsim.entities.adults import Adults
from salmonsim.entities.broodstock import AnyBroodstock, Broodstock
from salmonsim.entities.marking import Marking
from salmonsim.entities.stocks import Homes
from salmonsim.sampling.samplers import CENSUS, AnySampler

if TYPE_CHECKING:
    from salmonsim.entities.spawning import SpawningGround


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
        """Count the fish that are left for the CFM group and the remainder.

        CFM is constant fractional marking: a fixed share of these fish is clipped and tagged.
        """
        special = self.special_groups(brood_year, selective)
        return round(self.total.at(brood_year)) - sum(special.values())

    def target_rate(self, marking: Marking, brood_year: int) -> float:
        """Give the share of the `rest` that is meant to be clipped and tagged."""
        return (self.cfm_rate or marking.cfm_rate).at(brood_year)

    def group_sizes(
        self, brood_year: int, selective: bool, cfm_rate: Share, release_share: Share, draws: Draws
    ) -> dict[Group, Counts]:
        """Divide a brood into its groups. `release_share` is the part for which there were eggs."""
        rest = self.rest(brood_year, selective)
        cfm = np.rint(rest * cfm_rate)
        planned: dict[Group, Share] = {**self.special_groups(brood_year, selective)}
        planned |= {Group.CFM: cfm, Group.REMAINDER: rest - cfm}
        # Rounding the running total keeps the groups adding up to the release.
        sizes, so_far = {}, np.zeros(1)
        for group, size in planned.items():
            before, so_far = draws.whole(so_far), so_far + size * release_share
            sizes[group] = draws.whole(so_far) - before
        return sizes


class Intake(Model):
    """The share of a watershed's escapement that enters a hatchery."""

    hatchery: Rate = ZERO
    """The share of hatchery-origin fish, from any hatchery."""
    natural: Rate = ZERO
    """The share of natural fish."""
    cap: YearlyCount | None = None
    """The most fish let in during a year. Those turned away spawn in the river."""

    def rate(self, adults: Adults, day: float) -> Share:
        """Give the share of some adults that comes to the hatchery."""
        hatchery_origin = adults.brood.component.origin is Origin.HATCHERY
        return adults.rate(self.hatchery if hatchery_origin else self.natural, "intake", day)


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

    def take_in(
        self,
        name: str,
        ground: "SpawningGround",
        escapement: Sequence[Adults],
        arrivals: Sequence[tuple[Counts, Share]],
    ) -> list[Counts]:
        """Admit the fish that come to the gate, up to the cap, and count those of each brood.

        `arrivals` has, for each brood of the escapement, the fish that came and their chance.
        """
        basin, cap = ground.basin, self.intake.cap
        admitted = [count for count, _ in arrivals]
        if cap and escapement:
            # Any surplus is turned away, and spawns in the river.
            room = np.minimum(sum(map(_total, admitted)), round(cap.at(basin.year)))
            admitted = _subsample(admitted, room, basin.streams.named("intake", name, basin.year))
        for adults, count, (_, rate) in zip(escapement, admitted, arrivals, strict=True):
            if not never(rate):
                # A cap, or the fish that another hatchery took first, alter the chance.
                as_given = not cap and name == next(iter(ground.hatcheries))
                chance = rate if as_given else divide(count, adults.count)
                adults.remove(Fate.HATCHERY, count, chance, name)
        return admitted

    def spawn(
        self,
        name: str,
        ground: "SpawningGround",
        escapement: Sequence[Adults],
        inside: Sequence[Counts],
    ) -> None:
        """Choose the broodstock, whose eggs set the size of the next release.

        Among the fish `inside`, the crew sees only clips. It may also fetch unclipped fish from the
        river, beyond any cap, and those are taken to be of natural origin. Fish inside that are not
        chosen never spawn. With no `broodstock` rule, every release is as planned.
        """
        if (rule := self.broodstock) is None:
            return
        year = ground.basin.year
        draws = ground.basin.streams.named("broodstock", name, year)
        entered = list(zip(escapement, inside, strict=True))
        unclipped_inside = [_Lot(adults, _unclipped(adults, count)) for adults, count in entered]
        clipped_inside = [_Lot(adults, adults.clipped @ count) for adults, count in entered]
        in_river = [
            _Lot(adults, _unclipped(adults, adults.count))
            for adults in escapement
            if rule.fetches and _is_natural(adults)
        ]
        unclipped = [*unclipped_inside, *in_river]
        candidates = [*unclipped, *clipped_inside]
        needed = divide(
            self.planned(year) * _sum(candidates, draws), _young(candidates, rule, draws)
        )
        if draws.noise:
            needed = np.ceil(needed - ROUNDING)
        unclipped_taken, clipped_taken = rule.checked_take(
            needed, _sum(unclipped, draws), _sum(clipped_inside, draws), draws
        )
        unclipped_parents = _choose(unclipped, unclipped_taken, draws)
        clipped_parents = _choose(clipped_inside, clipped_taken, draws)
        for adults, fetched in unclipped_parents[len(unclipped_inside) :]:
            [count] = _subsample([adults.count * (1 - adults.clipped[:, None])], fetched, draws)
            adults.remove(Fate.HATCHERY, count, divide(count, adults.count), name)
        self._record_young(name, ground, rule, [*unclipped_parents, *clipped_parents], draws)

    def _record_young(
        self,
        name: str,
        ground: "SpawningGround",
        rule: Broodstock,
        parents: Sequence["_Lot"],
        draws: Draws,
    ) -> None:
        reproduction, young = ground.reproduction, _young(parents, rule, draws)
        natural = np.array([_is_natural(lot.adults) for lot in parents], dtype=int)
        reproduction.broodstock[name] = natural @ _stack(parents, draws), _sum(parents, draws)
        release_share = divide(young, self.planned(ground.basin.year), 1.0)
        reproduction.release_share[name] = np.minimum(release_share, 1)
        if model := ground.fitness:
            traits = (
                rule.young_per_adult(adults.age) * fish * adults.brood.trait
                for adults, fish in parents
            )
            mean_trait = divide(sum(traits, draws.whole(0)), young, model.hatchery_start)
            reproduction.traits[name] = model.offspring(mean_trait, in_river=False)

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


class _Lot(NamedTuple):
    """Some fish of one brood that could be spawned, as one number for each replicate."""

    adults: Adults
    fish: Counts


def _sum(lots: Sequence[_Lot], draws: Draws) -> Counts:
    return _total(_stack(lots, draws))


def _young(lots: Sequence[_Lot], rule: Broodstock, draws: Draws) -> Array:
    """Count the juveniles that some adults would give."""
    per_adult = np.array([rule.young_per_adult(lot.adults.age) for lot in lots])
    return np.asarray(per_adult @ _stack(lots, draws))


def _choose(lots: Sequence[_Lot], size: Counts, draws: Draws) -> list[_Lot]:
    """Take `size` fish at random, and say how many came from each lot."""
    [taken] = _subsample([_stack(lots, draws)], size, draws)
    return [_Lot(lot.adults, fish) for lot, fish in zip(lots, taken, strict=True)]


def _stack(lots: Sequence[_Lot], draws: Draws) -> Counts:
    """Give a row for each lot, and a column for each replicate even if there is no lot."""
    return np.array([*(lot.fish for lot in lots), draws.whole(0)])[:-1]


def _unclipped(adults: Adults, count: Counts) -> Counts:
    return np.asarray((1 - adults.clipped) @ count)


def _is_natural(adults: Adults) -> bool:
    return adults.brood.component.origin is Origin.NATURAL


def _total(count: Counts) -> Counts:
    """Add up the rows, leaving one number for each replicate."""
    return np.asarray(count.sum(axis=0))


def _subsample(counts: Sequence[Counts], size: Counts, draws: Draws) -> list[Counts]:
    """Take `size` fish at random from among all the rows of some counts."""
    taken = [np.zeros_like(count) for count in counts]
    rows = [(n, row) for n, count in enumerate(counts) for row in np.flatnonzero(count.any(axis=1))]
    parts = draws.subsample([counts[n][row] for n, row in rows], size)
    for (n, row), fish in zip(rows, parts, strict=True):
        taken[n][row] = fish
    return taken
