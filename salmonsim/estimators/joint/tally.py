"""One stratum's sample, divided among the stocks, with the error of every part.

An `Uncertain` here is an estimate of the fish that were really in the stratum. Adding their
`chance` makes it an estimate of the number that their rates would lead one to expect.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from salmonsim.core.arrays import Array, Share, add_up, divide
from salmonsim.estimators.joint.lots import Lot, Remainder, per_tag
from salmonsim.estimators.joint.seen import Seen
from salmonsim.estimators.joint.uncertain import Noise, Uncertain, total
from salmonsim.estimators.joint.unmarked import Unmarked, blend, mix
from salmonsim.estimators.origins import METHODS, Reading, never_negative


@dataclass(frozen=True)
class Setting:
    """What all the strata of a year have in common."""

    year: int
    ages: range
    #: The hatcheries whose clipped, or unclipped, remainder has nothing that stands for it.
    lacking: Mapping[bool, Sequence[str]]
    #: The parentage tag rate, if some hatchery fish can be counted only by their genotypes.
    tag_rate: float | None
    per_tag: Mapping[Remainder, Array]
    typical_ages: Array
    doubts: Mapping[str, Noise] = field(default_factory=lambda: {m: Noise(1.0) for m in METHODS})

    def traceable(self, clipped: bool) -> bool:
        """Say whether wire tags account for all the untagged hatchery fish of one look."""
        return not self.lacking[clipped] and (clipped or self.tag_rate is None)


@dataclass(frozen=True)
class Tally:
    setting: Setting
    seen: Seen
    #: The survey's estimate of the stratum's fish, its squared CV, and the model's fit of them.
    estimated: Array
    cv_squared: Array
    fitted: Array
    #: The model's fit of each lot. Weights come from it, since observed counts would bias them.
    expected: Mapping[Lot, Array]
    #: Whether all its fish are from this basin, and whether it lies in a watershed.
    closed: bool
    inland: bool

    @cached_property
    def expansion(self) -> Array:
        return divide(self.fitted, self.seen.size)

    @cached_property
    def scale(self) -> Noise:
        """The error of the total, less the part of the counts' noise that a fixed sample lacks."""
        untagged = self.seen.clipped_untagged + self.seen.unmarked
        counted = sum(self.expected.values(), untagged * self.expansion)
        return Noise(self.cv_squared - divide(self._unseen, np.maximum(counted, self.fitted)))

    @cached_property
    def _unseen(self) -> Array:
        return (self.expansion - 1).clip(min=0)

    def scaled(self, fish: Uncertain, expected: Share | None = None) -> Uncertain:
        """Add the error of the stratum's total, which moves all its parts together."""
        expected = fish.value if expected is None else expected
        return Uncertain(fish.value + expected * self._misfit, fish.slopes | {self.scale: expected})

    def scale_of(self, fish: Uncertain) -> Share:
        """Give the model's fit of a part that has been `scaled`."""
        return fish.slopes[self.scale]

    @cached_property
    def _misfit(self) -> Array:
        return divide(self.estimated, self.fitted, otherwise=1.0) - 1

    @cached_property
    def _per_tag_read(self) -> Array:
        """The fish that each tag that was really read stands for."""
        return self.expansion * (1 if self.seen.gain is None else 1 + self.seen.gain)

    @cached_property
    def _per_assignment(self) -> Array:
        genotyped = self.seen.readings[-1].size if self.seen.readings else 0.0
        fish = self.seen.look_unmarked * self.expansion
        return divide(fish, genotyped * (self.setting.tag_rate or 1.0))

    @cached_property
    def _tagged(self) -> dict[Lot, Uncertain]:
        unseen = (self._per_tag_read - 1).clip(min=0)
        found = {
            lot: Uncertain.noisy(
                expected * ((self._per_assignment - 1).clip(min=0) if lot.by_genes else unseen),
                self.seen.counts.get(lot, 0.0) * self.expansion,
            )
            for lot, expected in self.expected.items()
        }
        if self.seen.gain is not None:
            # Lost tags blur which lots the clipped fish are of, but not how many they are.
            clipped = {lot: fish for lot, fish in self.expected.items() if lot.clipped}
            everyone = add_up(clipped.values(), len(unseen))
            known = Noise(-divide(np.maximum(unseen - self._unseen, 0), everyone))
            for lot, fish in clipped.items():
                found[lot].slopes[known] = fish
        return found

    @cached_property
    def _with_chance(self) -> dict[Lot, Uncertain]:
        return {lot: f + Uncertain.noisy(self.expected[lot]) for lot, f in self._tagged.items()}

    @cached_property
    def tagged_with_chance(self) -> dict[Lot, Uncertain]:
        return {lot: self.scaled(f, self.expected[lot]) for lot, f in self._with_chance.items()}

    @cached_property
    def _remainders(self) -> dict[Remainder, Uncertain]:
        found = {}
        for key, usual in self.setting.per_tag.items():
            if (fish := self._with_chance.get(lot := key[0])) is not None:
                sums = self.seen.remainders.get(key, np.zeros((2, 1)))
                mean, variance = per_tag(sums, self.seen.counts.get(lot, 0.0), usual)
                # Releases are tagged at different rates, so it matters which were sampled.
                luck = Uncertain.noisy(self.expected[lot] * (mean + variance * self._per_tag_read))
                found[key] = (fish * mean + luck).at(sums[0] * self.expansion)
        return found

    @cached_property
    def _unmarked(self) -> Unmarked:
        return Unmarked(self.seen, self.expansion, self.setting.typical_ages, self.setting.doubts)

    def _less_remainders(self, fish: list[Uncertain], reading: Reading | None) -> list[Uncertain]:
        """Take off, at each age, the unclipped remainders that a reading cannot find."""
        reared, year = defaultdict(list), self.setting.year
        for (lot, clipped), own in self._remainders.items():
            if not clipped and not (reading and reading.finds((lot.stock, year - lot.age))):
                reared[lot.age].append(own)
        return [
            own - total(reared[age]) if age in reared else own
            for age, own in zip(self.setting.ages, fish, strict=True)
        ]

    @cached_property
    def _natural(self) -> list[Uncertain]:
        natural = self._less_remainders(self._unmarked.by_age, None)
        counted = np.full(len(self.fitted), self.setting.traceable(False))
        for reading in self.seen.readings:
            if reading.broods is not None and self.setting.lacking[False]:
                continue
            own = self._less_remainders(self._unmarked.natural(reading), reading)
            usable = reading.size > 0
            natural = blend(
                natural if counted.all() else mix(natural, own, ~counted & usable), own, usable
            )
            counted = counted | usable
        if not self.inland:
            return natural
        kept = never_negative(np.array([fish.value for fish in natural]))
        return [fish.at(value) for fish, value in zip(natural, kept, strict=True)]

    @cached_property
    def natural(self) -> list[Uncertain]:
        """Untagged fish that no hatchery reared, by age."""
        return [self.scaled(fish) for fish in self._natural]

    @cached_property
    def _clipped_untagged(self) -> Uncertain:
        fish = self.seen.clipped_untagged * self.expansion
        return Uncertain.noisy(fish * self._unseen, fish)

    @cached_property
    def everything(self) -> Uncertain:
        tagged = (fish for lot, fish in self._tagged.items() if not lot.by_genes)
        return self.scaled(total([*tagged, self._clipped_untagged, *self._unmarked.by_age]))

    @cached_property
    def stocks(self) -> dict[str, Uncertain]:
        """Each stock's fish, but for the untagged natural ones."""
        parts = defaultdict(list)
        for lot, fish in self._tagged.items():
            parts[lot.stock].append(fish)
        for clipped in (True, False):
            for stock, fish in self._reconciled(clipped).items():
                parts[stock].append(fish)
        return {stock: self.scaled(total(own)) for stock, own in parts.items()}

    def _reconciled(self, clipped: bool) -> dict[str, Uncertain]:
        """Make the remainders that tags imply add up to the untagged hatchery fish seen."""
        lots = defaultdict(list)
        for (lot, look), fish in self._remainders.items():
            if look == clipped:
                lots[lot.stock].append(fish)
        implied = {stock: total(own) for stock, own in lots.items()}
        lacking, traceable = self.setting.lacking[clipped], self.setting.traceable(clipped)
        owned = len(lacking) == 1 and self.closed
        if not owned and not (implied and traceable and (self.closed or not clipped)):
            return implied
        everyone = total(implied.values())
        excess = everyone - self._untagged_reared(clipped)
        if owned:
            return implied | {lacking[0]: implied.get(lacking[0], Uncertain()) - excess}
        return {
            s: fish - excess * divide(fish.value, everyone.value) for s, fish in implied.items()
        }

    def _untagged_reared(self, clipped: bool) -> Uncertain:
        if clipped:
            return self._clipped_untagged
        assigned = (fish for lot, fish in self._tagged.items() if lot.by_genes)
        return total(self._unmarked.by_age) - total([*self._natural, *assigned])
