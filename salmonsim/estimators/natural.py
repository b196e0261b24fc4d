"""Natural fish, found as the unmarked fish that no hatchery accounts for."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from salmonsim.core.arrays import Array, divide
from salmonsim.estimators.expansion import TagWeights, anywhere
from salmonsim.estimators.lost_tags import hidden_in, unread_in
from salmonsim.estimators.origins import Reading, by_age, natural_share, never_negative, readings
from salmonsim.sampling.observations import Observations, Sample, Stratum


@dataclass(frozen=True)
class NaturalFish:
    """Untagged natural fish in some strata. Values may be negative, or NaN for not estimable."""

    total: Array
    #: Indexed by age, youngest first, and replicate.
    by_age: Array


@dataclass(frozen=True)
class NaturalCounter:
    """Counts natural fish in the strata of one run year."""

    observations: Observations
    year: int
    weights: TagWeights
    #: Those of otoliths and parentage that are to be used, in the samples that have them.
    methods: Collection[str]

    def count(self, strata: Sequence[Stratum]) -> NaturalFish:
        ages, size = self.observations.ages, self.observations.size
        total, table, read = np.zeros(size), np.zeros((len(ages), size)), False
        for stratum in strata:
            if stratum.sample is None:
                # NaN where there were fish to miss, and 0 where there were none.
                total += stratum.total
                table += stratum.total
            else:
                own = self.readings(stratum.sample)
                seen, read = self._best(stratum.sample, own), read or bool(own)
                total += seen.total * stratum.expansion
                table += seen.by_age * stratum.expansion
        return NaturalFish(total, never_negative(table) if read else table)

    def readings(self, sample: Sample) -> list[Reading]:
        return list(readings(sample, self.observations, self.year, self.methods))

    def _best(self, sample: Sample, own: Sequence[Reading]) -> NaturalFish:
        """Weigh the readings of origin by their precision. With none, count by subtraction."""
        best, weight = self.in_sample(sample), np.zeros(self.observations.size)
        for reading in own:
            other = self.in_sample(sample, reading)
            spread = reading.variance(natural_share(own), sample.unclipped_untagged)
            spread += divide(reading.doubt.sum(axis=0), reading.size) ** 2
            more = (reading.size > 0) * ~np.isnan(other.total) / (spread + 1e-18)
            share, weight = divide(more, weight + more), weight + more
            total = _towards(best.total, other.total, share)
            best = NaturalFish(total, _towards(best.by_age, other.by_age, share))
        return best

    def in_sample(self, sample: Sample, reading: Reading | None = None) -> NaturalFish:
        """Count a sample's natural fish. Tags account for whatever the `reading` cannot find."""
        ages, size, weights = self.observations.ages, self.observations.size, self.weights
        unmarked = sample.unclipped_untagged
        aged = by_age(sample.aged, ages, size)
        shares = divide(aged, aged.sum(axis=0), otherwise=np.nan)
        if reading is None:
            total, table = unmarked.astype(float), np.where(unmarked > 0, unmarked * shares, 0)
        else:
            total, table = _read(unmarked, shares, reading)

        def left(stock: str, brood_year: int) -> bool:
            return reading is None or not reading.finds((stock, brood_year))

        reared = [
            (t, n * weights.unclipped[t]) for t, n in sample.tags.items() if t in weights.unclipped
        ]
        for tag, fish in (*reared, *hidden_in(sample).items()):
            if left(tag.stock, tag.brood_year):
                total -= fish
                table[self.year - tag.brood_year - ages.start] -= fish
        lacking = [u.where for u in weights.untraced if not u.clipped and left(*u[:2])]
        if reading is None:
            lacking += [np.array(bool(weights.by_parentage))]
            lacking += [unread_in(sample)] if weights.unclipped else []
        if (blind := anywhere(lacking, size) & (unmarked > 0)).any():
            total[blind] = table[:, blind] = np.nan
        return NaturalFish(total, table)


def _towards(start: Array, end: Array, share: Array) -> Array:
    """Go some share of the way between two values, of which one that has no weight may be NaN."""
    return np.select([share == 0, share == 1], [start, end], start + share * (end - start))


def _read(unmarked: Array, shares: Array, reading: Reading) -> tuple[Array, Array]:
    per_fish, aged = divide(unmarked, reading.size), reading.blank_aged.sum(axis=0)
    total = (reading.blank - reading.missed.sum(axis=0)) * per_fish
    own = (reading.blank_aged * divide(reading.blank, aged) - reading.missed) * per_fish
    # With no scale from the blank fish, they take the ages of all the unmarked ones.
    return total, np.where((aged > 0) | (reading.blank == 0), own, total * shares)
