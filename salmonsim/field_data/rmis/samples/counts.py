"""The fish examined in each stratum, and the tags among them."""

import math
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from salmonsim.core import limits
from salmonsim.field_data.rmis.codes import SETTLED, TagStatus
from salmonsim.field_data.rmis.expansion import Expansion
from salmonsim.field_data.rmis.samples.strata import Stratum
from salmonsim.field_data.rmis.supplied import SUPPLIED

#: Estimates are published to two decimals, so they give a sample's size only this closely.
_ROUNDING = 0.01


@dataclass(frozen=True)
class Counts:
    """A stratum as `estimate` takes it. With no `sampled`, its fish are unknown."""

    total: float
    sampled: int | None = None
    clipped_untagged: int | None = None
    tags: Counter[str] = field(default_factory=Counter)
    #: Tags that were read, but that no usable release has.
    strangers: int = 0
    #: Heads that were left out for want of an estimate.
    blank: int = 0


class Tags:
    """Counts strata from a tally of recoveries. `usable` are the codes that the folder lists."""

    def __init__(self, expansion: Expansion, usable: Collection[str]) -> None:
        rows = expansion.recoveries
        matched = expansion.matched.reindex(
            rows.index, columns=["age", "released", "tagged", "clipped_tagged"]
        )
        self.code = rows.release.astype(object).to_numpy()
        self.known = (rows.release.isin(usable) & matched.age.between(1, limits.AGE)).to_numpy()
        self.clipped = (matched.clipped_tagged > 0).to_numpy()
        self.each = (matched.released / matched.tagged).where(self.known, 1).to_numpy(float)
        self.heads, self.fish = rows.recoveries.to_numpy(), rows.tagged_fish.fillna(0).to_numpy()
        self.read = (rows.tag_status == TagStatus.READ).to_numpy()
        self.seen_clipped = rows.seen_clipped.to_numpy(bool)
        self.sample_type = rows.sample_type.to_numpy()
        self.unread = ~rows.tag_status.isin(SETTLED).to_numpy()
        #: The rows that the user added, which hold fish and no heads.
        self.added = rows.file.str.endswith(SUPPLIED).to_numpy(bool)
        self.blank = rows.blank_estimates.to_numpy() * self.read
        self.estimated = (self.heads - self.blank) * (self.read & ~self.added)

    def count(self, stratum: Stratum) -> Counts:
        at = stratum.rows
        total = self.fish[at] @ self.each[at] if stratum.tags_only else stratum.total
        if total == 0 and not stratum.tags_only:
            return Counts(0, 0, 0)
        sampled = self._sampled(stratum, total)
        if not (sampled > 0 and total > 0):
            return Counts(math.nan if stratum.tags_only else total)
        heads = np.where(self.added[at], (self.fish[at] * sampled / total).round(), self.heads[at])
        outside = np.zeros(len(at), int) if stratum.examined > 0 else self._outside(at)
        heads = heads - outside
        known, tags = self.known[at], Counter[str]()
        for code, count in zip(
            self.code[at][known], heads[known].astype(int).tolist(), strict=True
        ):
            tags[code] += count
        untagged = heads[~known & ~self.unread[at] & self.seen_clipped[at]].sum()
        if stratum.clipped > 0:
            # Where detectors find the tags, clipped fish with none give no head to the laboratory.
            clips = stratum.clipped * sampled / stratum.examined
            untagged = max(untagged, round(clips - heads[known & self.clipped[at]].sum()))
        size = max(round(sampled), int(tags.total() + untagged), 1)
        # Where the total is ours to set, rounding must not change what a tag stands for.
        total = size * total / sampled if stratum.tags_only else total
        strangers = int(heads[~known & self.read[at]].sum())
        return Counts(max(total, size), size, int(untagged), +tags, strangers, int(outside.sum()))

    def _outside(self, at: NDArray[np.intp]) -> NDArray[np.int_]:
        """Count the heads from outside a sample that only its estimates describe.

        They are the tags with no estimate, and a like share of the other heads of their type.
        """
        outside = self.blank[at].astype(int)
        for sample_type in set(self.sample_type[at][outside > 0].tolist()):
            alike = self.sample_type[at] == sample_type
            share = outside[alike].sum() / self.heads[at][alike & self.read[at]].sum()
            others = alike & ~self.read[at]
            outside[others] = (self.heads[at][others] * share).round()
        return outside

    def _sampled(self, stratum: Stratum, total: float) -> float:
        """Give the size of a sample in which every tag would have been read."""
        at = stratum.rows
        estimated = self.estimated[at].sum()
        read, unread = (self.heads[at] @ own[at] for own in (self.read, self.unread))
        fish = self.fish[at][self.estimated[at] > 0].sum()
        if not stratum.examined > 0:
            if fish > 0:
                return float(total * min(estimated / fish, 1))
            return total if self.added[at].any() else math.nan
        if fish > 0 and stratum.reported > 0:
            implied = stratum.reported * estimated / fish
            return implied if implied < stratum.examined * (1 - _ROUNDING) else stratum.examined
        return float(stratum.examined * read / (read + unread) if unread else stratum.examined)
