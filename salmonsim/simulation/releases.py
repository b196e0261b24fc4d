"""The cohorts of each brood, and the records that hatcheries keep of them."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from salmonsim.core.arrays import Array, Counts, Share
from salmonsim.core.draws import Draws, Streams
from salmonsim.core.fish import Group, MarkGroup, Origin
from salmonsim.entities.cohort import Brood, Shoal
from salmonsim.entities.fitness import AT_SEA
from salmonsim.entities.hatchery import Release
from salmonsim.entities.stocks import StockComponent
from salmonsim.sampling.observations import ReleaseRecord
from salmonsim.scenario.scenario import Scenario
from salmonsim.simulation.conditions import rate_at
from salmonsim.simulation.ledger import Ledger
from salmonsim.simulation.run_year import Book

_UNTAGGED = (Group.REMAINDER, Group.WILD)


def target_rate(scenario: Scenario, release: Release, brood_year: int) -> float:
    return (release.cfm_rate or scenario.marking.cfm_rate).at(brood_year)


def release_records(
    scenario: Scenario, brood_years: Iterable[int], shares: Mapping[tuple[str, int], Array] = {}
) -> Iterator[ReleaseRecord]:
    """Yield what analysts believe was released, which assumes the typical shortfall of marks.

    `shares` gives the part of each hatchery's planned brood that it had the eggs for.
    """
    marking, selective = scenario.marking, scenario.selective
    for year in brood_years:
        for stock, hatchery in scenario.hatcheries.items():
            for name, release in hatchery.all_releases.items():
                rest = release.rest(year, selective)
                cfm = round(
                    rest * target_rate(scenario, release, year) * marking.achieved.typical()
                )
                sizes = {**release.special_groups(year, selective), Group.CFM: cfm}
                share: Any = shares.get((stock, year), 1)
                tagged = {group: size * share for group, size in sizes.items()}
                clipped = marking.alternative.clips_remainder
                yield ReleaseRecord(stock, name, year, tagged, (rest - cfm) * share, clipped)


class Nursery:
    """Keeps what each spawning gave, until its young go to sea."""

    def __init__(self, scenario: Scenario, streams: Streams) -> None:
        self.scenario, self.streams = scenario, streams
        #: The fewest juveniles of a natural brood whose size the scenario gives.
        self.least = 0
        #: All by stock and brood year.
        self.recruits: dict[tuple[str, int], Counts] = {}
        self.release_shares: dict[tuple[str, int], Array] = {}
        self.traits: dict[tuple[str, int], Array] = {}

    def keep(self, ledger: Ledger) -> None:
        for kept, new in (
            (self.recruits, ledger.recruits),
            (self.release_shares, ledger.release_share),
            (self.traits, ledger.traits),
        ):
            kept |= {(stock, ledger.year): values for stock, values in new.items()}
            for key in [key for key in kept if key[1] < ledger.year - self.scenario.ages[-1]]:
                del kept[key]

    def release(self, component: StockComponent, book: Book) -> Shoal | None:
        """Mark the brood that reaches its youngest age this year, if it has any fish."""
        stock, year = component.stock, book.number - component.ages[0]
        draws = self.streams.named("release", stock, component.release, year)
        sizes = {Origin.HATCHERY: self._hatchery, Origin.NATURAL: self._natural}
        groups = sizes.get(component.origin, self._other)(component, year, draws)
        if not (marked := _mark(self.scenario, component, year, groups, draws)):
            return None
        book.ledger.released |= marked
        brood = Brood(component, year, tuple(marked), *self._inheritance(component, year))
        count, unfished = np.array(list(marked.values())), None
        if self.scenario.selective and not brood.clipped.all():
            unfished = count * (1.0 - brood.clipped[:, None])
        at_sea = self.streams.named("sea", *brood.order)
        return Shoal(brood, book, component.start, count, at_sea, unfished)

    def _inheritance(self, component: StockComponent, year: int) -> tuple[Share, Share]:
        if (model := self.scenario.fitness) is None or component.origin is Origin.OTHER:
            return 0.0, 1.0
        natural = component.origin is Origin.NATURAL
        start = model.natural_start if natural else model.hatchery_start
        trait = self.traits.get((component.stock, year), start)
        return trait, model.in_river(trait) ** AT_SEA if natural else 1.0

    def _hatchery(self, component: StockComponent, year: int, draws: Draws) -> dict[Group, Counts]:
        scenario, stock = self.scenario, component.stock
        release = scenario.hatcheries[stock].all_releases[component.release]
        quantile = self.streams.named("conditions", year, f"marking {stock}").quantile()
        rate = target_rate(scenario, release, year) * rate_at(scenario.marking.achieved, quantile)
        rest = release.rest(year, scenario.selective)
        cfm = np.rint(rest * rate)
        sizes: dict[Group, Share] = {**release.special_groups(year, scenario.selective)}
        sizes |= {Group.CFM: cfm, Group.REMAINDER: rest - cfm}
        # Rounding the running total keeps the groups adding up to the release.
        share, so_far, groups = self.release_shares.get((stock, year), 1.0), np.zeros(1), {}
        for group, size in sizes.items():
            before, so_far = draws.whole(so_far), so_far + size * share
            groups[group] = draws.whole(so_far) - before
        return groups

    def _natural(self, component: StockComponent, year: int, draws: Draws) -> dict[Group, Counts]:
        stock = self.scenario.natural_stocks[component.stock]
        recruits = self.recruits.get(
            (component.stock, year), draws.whole(max(stock.recruits.at(year), self.least))
        )
        tagged = np.minimum(round(stock.tagged.at(year)), recruits)
        return {Group.WILD_TAGGED: tagged, Group.WILD: recruits - tagged}

    def _other(self, component: StockComponent, year: int, draws: Draws) -> dict[Group, Counts]:
        other = self.scenario.other_stocks[component.stock]
        recruits = draws.whole(other.recruits.at(year))
        clipped = draws.whole(recruits * other.clipped)
        return {Group.REMAINDER: clipped, Group.WILD: recruits - clipped}


def _mark(
    scenario: Scenario,
    component: StockComponent,
    brood_year: int,
    groups: dict[Group, Counts],
    draws: Draws,
) -> dict[MarkGroup, Counts]:
    """Give each group its clip and tag. Fish that shed their tag are a group of their own."""
    cohorts: dict[MarkGroup, Counts] = {}
    for group, count in groups.items():
        clipped = group not in (Group.STEALTH, Group.WILD)
        if group is Group.REMAINDER and component.origin is Origin.HATCHERY:
            clipped = scenario.marking.alternative.clips_remainder
        tagged = group not in _UNTAGGED
        fish = MarkGroup(
            component.stock, component.release, group, brood_year, component.origin, clipped, tagged
        )
        shed = draws.binomial(count, scenario.marking.tag_loss if tagged else 0.0)
        cohorts |= {fish._replace(tagged=False): shed, fish: count - shed}
    return {fish: count for fish, count in cohorts.items() if count.any()}
