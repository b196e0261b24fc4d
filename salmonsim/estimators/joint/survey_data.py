"""One run year's surveyed strata, arranged for the fit."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from salmonsim.core.arrays import Array, add_to, add_up, divide
from salmonsim.estimators.estimates import Quantity
from salmonsim.estimators.expansion import BEFORE_HOME, IN_WATERSHED, of_kind
from salmonsim.estimators.joint.lots import Lot, Lots, Ratio, Remainder, usual_per_tag
from salmonsim.estimators.joint.seen import Seen
from salmonsim.estimators.joint.tally import Setting, Tally
from salmonsim.estimators.year import MomentsYear
from salmonsim.sampling.observations import Kind, Observations, Stratum


@dataclass(frozen=True)
class SurveyData:
    #: The published method's working, for what is the same in all replicates.
    plain: MomentsYear
    lots: Lots
    strata: Sequence[Stratum]
    #: The natural stocks that own all the natural fish in a kind of fishery, with no stand-in.
    counted: frozenset[tuple[str, Kind]]
    #: The other stocks' share of the ocean catch and its standard error; None if unknown.
    other_stocks: tuple[float, float] | None
    seen: Sequence[Seen]
    per_tag: Mapping[Remainder, Array]
    #: Each stratum's estimated total and its squared CV, indexed by stratum and replicate.
    estimated: Array
    cv_squared: Array
    #: In each replicate, whether all the natural fish in every stratum could be counted.
    complete: Array

    @classmethod
    def of(cls, plain: MomentsYear, other_stocks: tuple[float, float] | None) -> "SurveyData":
        lots, size, stocks = Lots(plain.stand_ins), plain.size, plain.observations.surrogates
        strata = [stratum for stratum in plain.strata if stratum.sample]
        samples = [stratum.sample for stratum in strata if stratum.sample]
        seen = [Seen.of(sample, lots, plain.counter) for sample in samples]
        totals = np.array([stratum.total for stratum in strata], float).reshape(-1, size)
        variances = np.array([stratum.variance for stratum in strata]).reshape(-1, size)
        needed = [plain.counter.count(of_kind(strata, *BEFORE_HOME)).total]
        needed += [plain.estimates.unclipped[stock, Quantity.PRODUCTION] for stock in stocks]
        needed += [stratum.total for stratum in of_kind(plain.strata, *IN_WATERSHED)]
        counted = ((s, kind) for s in stocks for kind in BEFORE_HOME if plain.counted(s, kind))
        return cls(
            *(plain, lots, strata, frozenset(counted), other_stocks, seen),
            usual_per_tag([own.counts for own in seen], [own.remainders for own in seen]),
            # A survey reports its variance at its own estimate, so it is the CV that carries over.
            *(totals, divide(variances, totals**2), ~np.isnan(add_up(needed, size))),
        )

    def pick(self, at: Array) -> "SurveyData":
        if len(at) == self.size:
            return self
        return replace(
            self,
            seen=[own.pick(at) for own in self.seen],
            per_tag={key: usual[:, at] for key, usual in self.per_tag.items()},
            estimated=self.estimated[:, at],
            cv_squared=self.cv_squared[:, at],
            complete=self.complete[at],
        )

    @property
    def observations(self) -> Observations:
        return self.plain.observations

    @property
    def size(self) -> int:
        return len(self.complete)

    def rows(self, *kinds: Kind) -> list[int]:
        return [row for row, stratum in enumerate(self.strata) if stratum.kind in kinds]

    @cached_property
    def examined(self) -> Array:
        return np.array([seen.size for seen in self.seen], float).reshape(-1, self.size)

    @cached_property
    def homes(self) -> dict[str, list[int]]:
        homes: dict[str, list[int]] = {stock: [] for stock in self.observations.surrogates}
        for row, stratum in enumerate(self.strata):
            homes.get(stratum.watershed or "", []).append(row)
        return homes

    @cached_property
    def found(self) -> dict[Lot, Array]:
        """The tags of each lot that bear on the size of its run."""
        found: dict[Lot, Array] = {}
        for stratum, seen in zip(self.strata, self.seen, strict=True):
            for lot, count in seen.counts.items():
                add_to(found, lot, count * (lot.shares_rates or stratum.kind in IN_WATERSHED))
        return dict(sorted(found.items()))

    @cached_property
    def found_inland(self) -> dict[Ratio, Array]:
        """For each ratio, whether any of its tags reached a watershed's samples."""
        found: dict[Ratio, Array] = defaultdict(lambda: np.zeros(self.size, dtype=bool))
        for kind in (kind for kind in BEFORE_HOME if self.rows(kind)):
            found |= {ratio: fish > 0 for ratio, fish in self._expanded(kind, IN_WATERSHED).items()}
        return found

    @cached_property
    def setting(self) -> Setting:
        ages, weights = self.observations.ages, self.plain.weights
        inland = (self.seen[row].aged for row in self.rows(*IN_WATERSHED))
        read = sum(inland, np.ones((len(ages), self.size)))
        lacking = {clipped: [*weights.lacking(clipped)] for clipped in (True, False)}
        rates = weights.by_parentage.values()
        # Only the variance of the fish assigned by parentage depends on this one tag rate.
        tag_rate = float(np.mean([np.mean(rate) for rate in rates])) if rates else None
        typical = read / read.sum(axis=0)
        return Setting(self.plain.year, ages, lacking, tag_rate, self.per_tag, typical)

    def tally(self, row: int, fitted: Array, expected: Mapping[Lot, Array]) -> Tally:
        kind = self.strata[row].kind
        totals = (self.estimated[row], self.cv_squared[row], fitted)
        where = (self.plain.closed(kind), kind in IN_WATERSHED)
        return Tally(self.setting, self.seen[row], *totals, expected, *where)

    def ratio_of(self, lot: Lot, kind: Kind) -> Ratio:
        return self.lots.ratio(kind, lot.stock, lot.clipped, lot.age)

    def catchable(self, ratio: Ratio) -> Array | bool:
        """Say whether such fish are landed at all, which selective fisheries may rule out."""
        rows = self.rows(ratio.kind)
        if ratio.clipped or not all(self.strata[row].selective for row in rows):
            return True
        seen = [self.seen[row] for row in rows]
        tags = (n for own in seen for lot, n in own.counts.items() if not lot.clipped)
        return add_up([*tags, *(own.unmarked for own in seen)], self.size) > 0

    def first_ratios(self) -> dict[Ratio, Array]:
        """Give each ratio as the plain quotient of expanded tags."""
        ratios, observations = {}, self.observations
        passed = list(IN_WATERSHED)
        for kind in BEFORE_HOME:
            if self.rows(kind):
                caught, passing = self._expanded(kind, [kind]), self._expanded(kind, passed)
                wanted = {self.ratio_of(lot, kind) for lot in self.found if lot.shares_rates}
                for stock in (s for s in observations.surrogates if (s, kind) not in self.counted):
                    wanted |= {self.lots.natural_ratio(kind, stock, a) for a in observations.ages}
                none = np.zeros(self.size)
                for ratio in sorted(wanted):
                    ratios[ratio] = divide(caught.get(ratio, none), passing.get(ratio, none))
            passed.append(kind)
        return ratios

    def _expanded(self, kind: Kind, among: Sequence[Kind]) -> dict[Ratio, Array]:
        fish: dict[Ratio, Array] = {}
        for row in self.rows(*among):
            expansion = divide(self.estimated[row], self.examined[row])
            for lot, count in self.seen[row].counts.items():
                if lot.shares_rates:
                    add_to(fish, self.ratio_of(lot, kind), count * expansion)
        return fish
