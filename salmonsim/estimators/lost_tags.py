"""Giving back their tags to the clipped fish that shed them, or whose heads were lost.

A sample's tags, with the clipped remainders that they imply, should add up to its clipped fish.
Where they fall short by more than chance, all its tags are scaled up to make good the shortfall.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace

import numpy as np

from salmonsim.core.arrays import Array, Counts, Share, add_to, add_up, divide
from salmonsim.core.fish import Group, Tag
from salmonsim.estimators.expansion import IN_WATERSHED, TagWeights, anywhere
from salmonsim.sampling.observations import Kind, Sample, Stratum

#: A shortfall counts from this many standard errors. With no clipped remainder it has no error.
_BEYOND_CHANCE = 3.0


@dataclass(frozen=True, kw_only=True)
class Restored(Sample):
    """A sample whose tags include those that were lost."""

    #: Tags given back for each tag that was read.
    gain: Array
    #: Stealth fish that gave no tag. They are among the tags, and among the unclipped fish too.
    hidden: Mapping[Tag, Counts] = field(default_factory=dict)
    #: The replicates in which clipped fish were seen, but no tag was read there or anywhere inland.
    unread: Array


def hidden_in(sample: Sample) -> Mapping[Tag, Counts]:
    return sample.hidden if isinstance(sample, Restored) else {}


def gain_of(sample: Sample) -> Share:
    return sample.gain if isinstance(sample, Restored) else 0.0


def unread_in(sample: Sample) -> Array:
    return sample.unread if isinstance(sample, Restored) else np.zeros(len(sample.size), bool)


@dataclass(frozen=True)
class Clips:
    """The clipped fish of one or more samples."""

    seen: Array
    #: Those that the tags account for, and the variance of that number.
    explained: Array
    variance: Array

    @classmethod
    def of(cls, tags: Mapping[Tag, Counts], untagged: Array, weights: TagWeights) -> "Clips":
        tagged, implied, variance = np.zeros((3, len(untagged)))
        for tag, count in tags.items():
            if tag.group is not Group.STEALTH:
                tagged += count
                if (per_tag := weights.remainder.get(tag)) is not None and (
                    tag not in weights.unclipped
                ):
                    implied += count * per_tag
                    variance += count * per_tag * (1 + per_tag)
        return cls(tagged + untagged, tagged + implied, variance)

    @classmethod
    def pooled(cls, clips: Sequence["Clips"], size: int) -> "Clips":
        return cls(*(add_up((getattr(c, f.name) for c in clips), size) for f in fields(cls)))

    def where(self, mask: Array) -> "Clips":
        return Clips(self.seen * mask, self.explained * mask, self.variance * mask)

    @property
    def short(self) -> Array:
        """Whether more fish lack a tag than chance allows."""
        margin = _BEYOND_CHANCE * np.sqrt(self.variance) + 1e-9 * self.seen
        return np.asarray(self.seen - self.explained > margin)

    @property
    def factor(self) -> Array:
        return divide(self.seen, self.explained, otherwise=1.0)


class LostTags:
    """Restores one run year's strata.

    Unless the sea is `closed` to other basins' fish, its clipped fish may be theirs. Only the loss
    that even the most careful inland crews find, that of shed tags, is then made good there.
    """

    def __init__(self, strata: Sequence[Stratum], weights: TagWeights, closed: bool) -> None:
        self.strata, self.weights = list(strata), weights
        self.size = len(strata[0].total) if strata else 1
        #: The share of the clipped fish at sea that may have lost a tag or come from elsewhere.
        self.doubtful = np.zeros(self.size)
        self._samples = {row: s.sample for row, s in enumerate(strata) if s.sample}
        if not any(sample.clipped_untagged.any() for sample in self._samples.values()):
            return
        self._clips = self._tally()
        at_sea = [r for r in self._samples if not closed and strata[r].kind is Kind.OCEAN]
        self._factors = self._beyond_chance([r for r in self._samples if r not in at_sea])
        if at_sea:
            self._factors |= self._shed_only(at_sea)
        for row, factor in self._factors.items():
            unread = (self._clips[row].explained == 0) & self._clips[row].short
            unread &= row not in at_sea
            if (factor != 1).any() or unread.any():
                self.strata[row] = replace(strata[row], sample=self._restore(row, factor, unread))

    def _tally(self) -> dict[int, Clips]:
        # With a clipped remainder that no tag stands for, there is no telling how many to expect.
        usable = ~anywhere(self.weights.lacking(True).values(), self.size)
        clips = {
            row: Clips.of(sample.tags, sample.clipped_untagged, self.weights).where(usable)
            for row, sample in self._samples.items()
        }
        # A sample that happens to be short of tags would also understate its own variance.
        year = Clips.pooled([*clips.values()], self.size)
        released = (k for t, k in self.weights.remainder.items() if t not in self.weights.unclipped)
        usual = divide(year.variance, year.explained)
        for per_tag in released if not year.explained.all() else ():
            usual = np.where(year.explained > 0, usual, np.maximum(usual, per_tag))
        return {
            row: replace(c, variance=c.seen * np.maximum(divide(c.variance, c.explained), usual))
            for row, c in clips.items()
        }

    def _beyond_chance(self, rows: Sequence[int]) -> dict[int, Array]:
        """Give a stratum its own factor if it is short by itself, and the rest one among them."""
        clips = {row: self._clips[row] for row in rows}
        rest = Clips.pooled([own.where(~own.short) for own in clips.values()], self.size)
        # Once the year as a whole shows a loss, the rest need no proof of their own.
        shown = rest.short | Clips.pooled([*clips.values()], self.size).short
        common = np.where(shown, np.maximum(rest.factor, 1), 1.0)
        return {row: np.where(own.short, own.factor, common) for row, own in clips.items()}

    def _shed_only(self, at_sea: Sequence[int]) -> dict[int, Array]:
        kinds = defaultdict(list)
        for row, factor in self._factors.items():
            own = self._clips[row]
            kinds[self.strata[row].kind].append(replace(own, seen=own.explained * factor))
        shed, surest = np.ones(self.size), np.full(self.size, np.inf)
        for clips in kinds.values():
            pooled = Clips.pooled(clips, self.size)
            # The lowest upper limit decides, so that a few tags cannot pass for a low loss.
            lost = np.maximum(pooled.seen - pooled.explained, 0)
            limit = divide(lost + 3 * np.sqrt(lost + 1), pooled.explained, otherwise=np.inf)
            shed, surest = np.where(limit < surest, pooled.factor, shed), np.minimum(limit, surest)
        factors = {r: np.minimum(own, shed) for r, own in self._beyond_chance(at_sea).items()}
        mended = [
            replace(self._clips[r], explained=self._clips[r].explained * f)
            for r, f in factors.items()
        ]
        left = Clips.pooled(mended, self.size)
        self.doubtful = np.where(left.short, 1 - divide(left.explained, left.seen), 0.0)
        return factors

    def _restore(self, row: int, factor: Array, unread: Array) -> Restored:
        sample = self._samples[row]
        added = {tag: count * (factor - 1) for tag, count in sample.tags.items()}
        gain = factor - 1
        if unread.any():
            like = self._nearby_tags(self.strata[row].watershed)
            explained = Clips.of(like, np.zeros(self.size), self.weights).explained
            scale = divide(self._clips[row].seen, explained) * unread
            for tag, count in like.items():
                add_to(added, tag, count * scale)
            gain, unread = np.where(unread, self._clips[row].seen, gain), unread & (explained == 0)
        hidden = {tag: fish for tag, fish in added.items() if tag.group is Group.STEALTH}
        clipped = add_up((fish for tag, fish in added.items() if tag not in hidden), self.size)
        changes = {
            "tags": {tag: sample.tags.get(tag, 0) + fish for tag, fish in added.items()},
            "clipped_untagged": np.maximum(sample.clipped_untagged - clipped, 0),
        }
        kept = {own.name: getattr(sample, own.name) for own in fields(Sample)}
        return Restored(**kept | changes, gain=gain, hidden=hidden, unread=unread)

    def _nearby_tags(self, watershed: str | None) -> dict[Tag, Array]:
        """Give the tags read in a watershed, with all those read inland counting as one more."""
        inland = [r for r in self._samples if self.strata[r].kind in IN_WATERSHED]
        everywhere = add_up((self._clips[row].explained for row in inland), self.size)
        tags: dict[Tag, Array] = {}
        for row in inland:
            weight = divide(1.0, everywhere) + (self.strata[row].watershed == watershed)
            for tag, count in self._samples[row].tags.items():
                add_to(tags, tag, count * weight)
        return tags
