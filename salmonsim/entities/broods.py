"""Where the life cycle closes: from one year's spawning to the cohorts of a later year."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from salmonsim.core.arrays import Counts, Share
from salmonsim.core.draws import Draws
from salmonsim.core.fish import Group, Origin
from salmonsim.entities.basin import Basin
from salmonsim.entities.cohort import Cohort
from salmonsim.entities.fish import Brood
from salmonsim.entities.fitness import AT_SEA, Fitness
from salmonsim.entities.hatchery import Hatchery
from salmonsim.entities.juveniles import Juveniles
from salmonsim.entities.marking import Marking
from salmonsim.entities.spawning import Reproduction
from salmonsim.entities.stocks import NaturalStock, OtherStock, StockComponent


@dataclass
class PendingBroods:
    """Keeps what each spawning gave, and starts each brood's life when it is old enough.

    The simulation calls `keep` as each run year ends, and `start_life` as the next begins.
    """

    basin: Basin
    hatcheries: Mapping[str, Hatchery]
    natural_stocks: Mapping[str, NaturalStock]
    other_stocks: Mapping[str, OtherStock]
    marking: Marking
    #: Whether any fishery keeps only clipped fish.
    selective: bool
    fitness: Fitness | None
    #: No brood starts its life later than so many years after it was spawned.
    years_kept: int
    #: The fewest juveniles of a natural brood whose size the scenario gives.
    fewest_recruits: int = 0
    by_brood_year: dict[int, Reproduction] = field(default_factory=dict)

    def keep(self, reproduction: Reproduction) -> None:
        """Keep what the present year's spawning gave."""
        self.by_brood_year[self.basin.year] = reproduction
        self.by_brood_year.pop(self.basin.year - self.years_kept, None)

    def start_life(self, component: StockComponent) -> Cohort | None:
        """Mark the brood that reaches its youngest age this year, if any, and send it to sea."""
        basin, year = self.basin, self.basin.year - component.ages[0]
        # A brood from before the first recorded year has no parents, and its stated size.
        parents = self.by_brood_year.get(year, Reproduction())
        draws = basin.streams.named("release", component.stock, component.release, year)
        sizes = self._group_sizes(component, year, parents, draws)
        marked = self.marking.mark(component, year, sizes, draws)
        if not marked:
            return None
        brood = Brood(component, year, tuple(marked), *self._inheritance(component, parents))
        count, at_sea = np.array(list(marked.values())), basin.streams.named("sea", *brood.key)
        juveniles = Juveniles(brood, basin, component.start, count, at_sea)
        if self.selective and not brood.clipped.all():
            juveniles.unfished = count * (1.0 - brood.clipped[:, None])
        basin.recorder.record_release(juveniles)
        cohort = Cohort(juveniles)
        basin.clock.start(cohort.live(juveniles))
        return cohort

    def _group_sizes(
        self, component: StockComponent, year: int, parents: Reproduction, draws: Draws
    ) -> dict[Group, Counts]:
        stock = component.stock
        if component.origin is Origin.OTHER:
            return self.other_stocks[stock].group_sizes(year, draws)
        if component.origin is Origin.NATURAL:
            natural = self.natural_stocks[stock]
            stated = draws.whole(max(natural.recruits.at(year), self.fewest_recruits))
            return natural.group_sizes(year, parents.recruits.get(stock, stated))
        release = self.hatcheries[stock].all_releases[component.release]
        quantile = self.basin.streams.named("conditions", year, f"marking {stock}").quantile()
        achieved = self.marking.achieved.checked_at(quantile)
        cfm_rate = release.target_rate(self.marking, year) * achieved
        share = parents.release_share.get(stock, 1.0)
        return release.group_sizes(year, self.selective, cfm_rate, share, draws)

    def _inheritance(self, component: StockComponent, parents: Reproduction) -> tuple[Share, Share]:
        """Give a brood's mean trait, and what its fitness leaves of its first survival."""
        model = self.fitness
        if model is None or component.origin is Origin.OTHER:
            return 0.0, 1.0
        if component.origin is Origin.HATCHERY:
            return parents.traits.get(component.stock, model.hatchery_start), 1.0
        trait = parents.traits.get(component.stock, model.natural_start)
        return trait, model.in_river(trait) ** AT_SEA
