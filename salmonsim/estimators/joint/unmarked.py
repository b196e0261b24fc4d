"""A stratum's unclipped, untagged fish by age, and the natural ones that otoliths or genes show."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from salmonsim.core.arrays import Array, divide
from salmonsim.estimators.joint.seen import Seen
from salmonsim.estimators.joint.uncertain import Noise, Uncertain, total
from salmonsim.estimators.origins import OTOLITHS, Reading, natural_share
from salmonsim.sampling.aging import SMALLEST_SAMPLE


def blend(
    first: Sequence[Uncertain], second: Sequence[Uncertain], usable: Array
) -> list[Uncertain]:
    """Weigh two counts by age so that their sum varies least, where the second is `usable`."""
    one, other = total(first), total(second)
    apart = (one - other).variance()
    weight = divide(one.variance() - other.variance() + apart, 2 * apart).clip(0, 1) * usable
    return mix(first, second, weight)


def mix(first: Sequence[Uncertain], second: Sequence[Uncertain], weight: Array) -> list[Uncertain]:
    return [a * (1.0 - weight) + b * weight for a, b in zip(first, second, strict=True)]


@dataclass(frozen=True)
class Unmarked:
    seen: Seen
    expansion: Array
    #: The shares of read ages over all strata, which steady the weights of small samples.
    typical_ages: Array
    #: For each method, the error in the rate at which it is believed to find hatchery fish.
    doubts: Mapping[str, Noise]

    def _true(self, read: Array) -> Array:
        return read if self.seen.unmix is None else self.seen.unmix @ read

    def _steady(self, read: Array) -> Array:
        steady = (read + SMALLEST_SAMPLE * self.typical_ages) / (read.sum(axis=0) + SMALLEST_SAMPLE)
        return np.asarray(steady)

    @cached_property
    def _usual(self) -> Array:
        return np.maximum(self._true(self._steady(self.seen.aged)), 0)

    def _aged(self, read: Array, among: Array, fish: Array, otherwise: Array) -> list[Uncertain]:
        """Divide some fish by true age, from the scales that were `read` among a sample of them."""
        aged, steady, unmix = read.sum(axis=0), self._steady(read), self.seen.unmix
        shares = self._true(np.where(aged > 0, divide(read, aged), otherwise))
        # Misreading is left to chance however many fish are aged.
        unaged = np.maximum(1 - divide(aged, among), 0) if unmix is None else 1.0
        noises = [Noise(own) for own in steady * (fish**2 * unaged / np.maximum(aged, 1))]
        rows = np.eye(len(read)) if unmix is None else unmix
        return [
            Uncertain(value, dict(zip(noises, row[:, None] - usual, strict=True)))
            for value, usual, row in zip(fish * shares, self._true(steady), rows, strict=True)
        ]

    def _sampling(self, share: Array | float) -> list[Uncertain]:
        """Give by age the luck of the sample in some share of the unmarked fish."""
        variance = self.seen.unmarked * self.expansion * (self.expansion - 1).clip(min=0) * share
        return [Uncertain.noisy(own) for own in variance * self._usual]

    @cached_property
    def _natural_share(self) -> Array:
        return natural_share(self.seen.readings)

    @cached_property
    def _natural_luck(self) -> list[Uncertain]:
        return self._sampling(self._natural_share)

    @cached_property
    def by_age(self) -> list[Uncertain]:
        """All the unmarked fish, by true age."""
        seen = self.seen
        fish = self._aged(
            seen.aged, seen.unmarked, seen.unmarked * self.expansion, self.typical_ages
        )
        if not seen.readings:
            return [a + b for a, b in zip(fish, self._sampling(1.0), strict=True)]
        parts = (fish, self._natural_luck, self._sampling(1 - self._natural_share))
        return [total(own) for own in zip(*parts, strict=True)]

    def natural(self, reading: Reading) -> list[Uncertain]:
        """Count by true age the unmarked fish that are of no brood that a reading can find."""
        seen, share = self.seen, self._natural_share
        per_fish = divide(seen.look_unmarked * self.expansion, reading.size)
        missed, doubt = reading.missed * per_fish, reading.doubt * per_fish
        if reading.method == OTOLITHS:
            # An otolith gives no age, so these fish are as misread as any.
            missed, doubt = self._true(missed), self._true(doubt)
        among = reading.blank * divide(seen.look_unmarked, reading.size)
        ages = divide(seen.aged, seen.aged.sum(axis=0)) + self.typical_ages * ~seen.aged.any(axis=0)
        blank = self._aged(reading.blank_aged, among, reading.blank * per_fish, ages)
        variance = (per_fish * reading.size) ** 2 * reading.variance(share, seen.look_unmarked)
        noise = self.doubts[reading.method]
        return [
            total(
                (own, luck, Uncertain.noisy(variance * usual, -less), Uncertain(0.0, {noise: by}))
            )
            for own, luck, usual, less, by in zip(
                blank, self._natural_luck, self._usual, missed, doubt, strict=True
            )
        ]
