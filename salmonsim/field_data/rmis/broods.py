"""Real broods, rebuilt from their recoveries as simulated ones are for the escapement loss."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from salmonsim.core.arrays import Array, divide
from salmonsim.estimators.escapement_loss import Brood
from salmonsim.field_data.rmis.codes import ADULT, AT_SEA, ESCAPED, INLAND, Fate, leaves_sea
from salmonsim.field_data.rmis.coverage import NOTABLE, TOO_MUCH, Coverage, describe
from salmonsim.field_data.rmis.expansion import STOCK, Expansion, plain

#: A run that leaves the sea before this month has gone before most of the year's fishing.
_MIDSUMMER = 7


@dataclass(frozen=True, eq=False)
class Cohort:
    """One or more broods of a stock: their tagged release groups and adult recoveries."""

    releases: pd.DataFrame
    recoveries: pd.DataFrame
    ages: range
    survival_to: Callable[[int], float]

    @classmethod
    def pooled(cls, cohorts: Sequence["Cohort"]) -> "Cohort":
        releases = pd.concat([cohort.releases for cohort in cohorts])
        recoveries = pd.concat([cohort.recoveries for cohort in cohorts])
        return cls(releases, recoveries, cohorts[0].ages, cohorts[0].survival_to)

    @cached_property
    def stock(self) -> tuple[str, ...]:
        return tuple(self.releases[STOCK].iloc[0])

    @property
    def origin(self) -> str:
        return str(self.releases.origin.iloc[0])

    @property
    def name(self) -> str:
        hatchery, _, species, run = self.stock
        return " ".join(filter(None, (hatchery, run, species)))

    @property
    def brood_years(self) -> list[int]:
        return sorted(set(self.releases.brood_year.tolist()))

    @property
    def released(self) -> float:
        return float(self.releases.released.sum())

    def fish(self, *fates: Fate) -> Array:
        """Give the fish represented at each age. Any outside the ages join the nearest."""
        found = self.recoveries[self.recoveries.fate.isin(fates)]
        ages = found.age.clip(self.ages[0], self.ages[-1]).to_numpy() - self.ages[0]
        return np.bincount(ages, found.represented_fish.fillna(0), len(self.ages)).astype(float)

    @property
    def leaves_early(self) -> bool:
        """Whether each summer's catch is of the fish that stayed behind the year's spawners."""
        return leaves_sea(self.stock[-1]) < _MIDSUMMER and len(self.ages) > 1

    @cached_property
    def by_age(self) -> pd.DataFrame:
        """Fish and rates at each age. A rate is NaN where no fish was left to show it."""
        ocean, river, escaped = self.fish(*AT_SEA), self.fish(Fate.RIVER_CATCH), self.fish(*ESCAPED)
        if self.leaves_early:
            # None stays behind at the last age, so any catch then joins the summer before.
            ocean[-2:] = ocean[-2:].sum(), 0
        catch, returned = (dict(zip(self.ages, f, strict=True)) for f in (ocean, river + escaped))
        brood = Brood.reconstruct(catch, returned, self.survival_to)
        at_sea = np.array([brood.at_sea[age] for age in self.ages])
        fished, maturing = (
            (at_sea - river - escaped, at_sea) if self.leaves_early else (at_sea, at_sea - ocean)
        )
        fished, maturing = (np.where(n > 1e-9 * at_sea, n, 0) for n in (fished, maturing))
        return pd.DataFrame(
            {
                "age": self.ages,
                "at_sea": at_sea,
                "ocean_catch": ocean,
                "river_catch": river,
                "escapement": escaped,
                "survival": [at_sea[0] / self.released, *map(self.survival_to, self.ages[1:])],
                "ocean_harvest": divide(ocean, fished, np.nan).clip(max=1),
                "maturation": divide(river + escaped, maturing, np.nan).clip(max=1),
                "river_harvest": divide(river, river + escaped, np.nan),
            }
        )

    @property
    def initial_survival(self) -> float:
        return float(self.by_age.survival.iloc[0])

    def why_incomplete(self, coverage: Coverage) -> str:
        """Say why a brood cannot be rebuilt, or nothing if it can."""
        needed = (year + age for year in self.brood_years for age in self.ages)
        if absent := [str(year) for year in needed if year not in coverage.expansion.run_years]:
            return f"the files do not cover run year{'s' * (len(absent) > 1)} {', '.join(absent)}"
        holes = coverage.holes(self.stock, self.brood_years[0], INLAND)
        if sum(hole.of_brood for hole in holes) > TOO_MUCH:
            return describe(holes)
        for age, share in coverage.ages(self.stock).items():
            # Even an age of few fish has rates of its own, which one large hole would spoil.
            own = [hole for hole in holes if hole.run_year == self.brood_years[0] + age]
            if share > NOTABLE and sum(hole.of_year for hole in own) > 1 / 2:
                return describe(own)
        blanks, found = self.recoveries.blank_estimates.sum(), self.recoveries.recoveries.sum()
        if blanks > TOO_MUCH * found:
            return f"{blanks:,} of its {found:,} adult recoveries have no estimate"
        if not self.fish(*ESCAPED).any():
            return "none of its fish was found in an escapement"
        if self.initial_survival > 1:
            return "its recoveries imply more fish than were released"
        return ""

    def caution(self, coverage: Coverage) -> str:
        """Name the holes that a brood was rebuilt in spite of."""
        holes = coverage.holes(self.stock, self.brood_years[0])
        return describe(holes) if sum(hole.of_brood for hole in holes) > NOTABLE else ""


@dataclass(frozen=True, eq=False)
class Reconstruction:
    complete: Sequence[Cohort]
    #: The broods that have recoveries but cannot be rebuilt, each with the reason.
    left_out: Sequence[tuple[Cohort, str]]
    coverage: Coverage

    @classmethod
    def of(
        cls, coverage: Coverage, ages: range, survival_to: Callable[[int], float]
    ) -> "Reconstruction":
        broods = _broods(coverage.expansion, ages, survival_to)
        judged = [(brood, brood.why_incomplete(coverage)) for brood in broods]
        left_out = [(brood, why) for brood, why in judged if why]
        return cls([brood for brood, why in judged if not why], left_out, coverage)

    def broods_of(self, stock: Cohort) -> list[Cohort]:
        return [brood for brood in self.complete if brood.stock == stock.stock]

    @cached_property
    def stocks(self) -> list[Cohort]:
        """Each stock's complete broods, pooled."""
        one_each = {brood.stock: brood for brood in self.complete}.values()
        return [Cohort.pooled(self.broods_of(brood)) for brood in one_each]

    def table(self) -> pd.DataFrame:
        """Give the table of broods.csv."""
        tables = []
        for brood in self.complete:
            named: dict[str, Any] = dict(zip(STOCK, brood.stock, strict=True))
            named |= {"brood_year": brood.brood_years[0], "released": brood.released}
            table = brood.by_age.assign(**named)[[*named, *brood.by_age.columns]]
            tables.append(table.assign(note=brood.caution(self.coverage)))
        return pd.concat(tables, ignore_index=True)


def _broods(
    expansion: Expansion, ages: range, survival_to: Callable[[int], float]
) -> Iterator[Cohort]:
    # Most samples examine only clipped fish, so unclipped (stealth) groups would seem to vanish.
    groups = expansion.releases[expansion.releases.clipped_tagged > 0]
    matched = expansion.matched
    adults = plain(matched[matched.fate.isin(ADULT) & (matched.clipped_tagged > 0)])
    released = groups.groupby([*STOCK, "brood_year"])
    for brood, recoveries in adults.groupby([*STOCK, "brood_year"]):
        yield Cohort(released.get_group(brood), recoveries, ages, survival_to)
