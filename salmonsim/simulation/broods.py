"""From one year's spawning to the juveniles of a later year, and the records kept of releases."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from salmonsim.core.arrays import Array, Counts, Share
from salmonsim.core.draws import Draws, Streams
from salmonsim.core.fish import Group, Origin
from salmonsim.entities.fish import Brood
from salmonsim.entities.fitness import AT_SEA
from salmonsim.entities.juveniles import Juveniles
from salmonsim.entities.stocks import StockComponent
from salmonsim.sampling.observations import ReleaseRecord
from salmonsim.scenario.scenario import Scenario
from salmonsim.simulation.basin import Basin
from salmonsim.simulation.ledger import Ledger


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
                cfm = round(rest * release.target_rate(marking, year) * marking.achieved.typical())
                sizes = {**release.special_groups(year, selective), Group.CFM: cfm}
                share: Any = shares.get((stock, year), 1)
                tagged = {group: size * share for group, size in sizes.items()}
                clipped = marking.alternative.clips_remainder
                yield ReleaseRecord(stock, name, year, tagged, (rest - cfm) * share, clipped)


class PendingBroods:
    """Keeps what each spawning gave, until its young reach their youngest age."""

    def __init__(self, scenario: Scenario, streams: Streams) -> None:
        self.scenario, self.streams = scenario, streams
        #: The fewest juveniles of a natural brood whose size the scenario gives.
        self.fewest_recruits = 0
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

    def release(self, component: StockComponent, basin: Basin) -> Juveniles | None:
        """Mark the brood that reaches its youngest age this year, if it has any fish."""
        year = basin.year - component.ages[0]
        draws = self.streams.named("release", component.stock, component.release, year)
        sizes = self._group_sizes(component, year, draws)
        marked = self.scenario.marking.mark(component, year, sizes, draws)
        if not marked:
            return None
        basin.recorder.ledger.released |= marked
        brood = Brood(component, year, tuple(marked), *self._inheritance(component, year))
        count, unfished = np.array(list(marked.values())), None
        if self.scenario.selective and not brood.clipped.all():
            unfished = count * (1.0 - brood.clipped[:, None])
        at_sea = self.streams.named("sea", *brood.key)
        return Juveniles(brood, basin, component.start, count, at_sea, unfished)

    def _group_sizes(
        self, component: StockComponent, year: int, draws: Draws
    ) -> dict[Group, Counts]:
        scenario, stock = self.scenario, component.stock
        if component.origin is Origin.OTHER:
            return scenario.other_stocks[stock].group_sizes(year, draws)
        if component.origin is Origin.NATURAL:
            natural = scenario.natural_stocks[stock]
            initial = draws.whole(max(natural.recruits.at(year), self.fewest_recruits))
            return natural.group_sizes(year, self.recruits.get((stock, year), initial))
        release = scenario.hatcheries[stock].all_releases[component.release]
        quantile = self.streams.named("conditions", year, f"marking {stock}").quantile()
        achieved = scenario.marking.achieved.checked_at(quantile)
        cfm_rate = release.target_rate(scenario.marking, year) * achieved
        share = self.release_shares.get((stock, year), 1.0)
        return release.group_sizes(year, scenario.selective, cfm_rate, share, draws)

    def _inheritance(self, component: StockComponent, year: int) -> tuple[Share, Share]:
        """Give a brood's mean trait, and what its fitness leaves of its first survival."""
        model = self.scenario.fitness
        if model is None or component.origin is Origin.OTHER:
            return 0.0, 1.0
        natural = component.origin is Origin.NATURAL
        start = model.natural_start if natural else model.hatchery_start
        trait = self.traits.get((component.stock, year), start)
        return trait, model.in_river(trait) ** AT_SEA if natural else 1.0
