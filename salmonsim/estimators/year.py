"""The published estimators' working for one run year, and what cannot be estimated in it."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from salmonsim.core.arrays import Array, add_to, add_up, divide
from salmonsim.core.errors import listing
from salmonsim.estimators import expansion
from salmonsim.estimators.declarations import Sharing
from salmonsim.estimators.estimates import COMPONENT, PARTS, Estimates, Key, Quantity
from salmonsim.estimators.expansion import (
    BEFORE_HOME,
    ESCAPED,
    IN_WATERSHED,
    TagWeights,
    anywhere,
    of_kind,
    unsurveyed,
)
from salmonsim.estimators.hatcheries import known_fish
from salmonsim.estimators.lost_tags import LostTags, unread_in
from salmonsim.estimators.natural import NaturalCounter, NaturalFish
from salmonsim.estimators.origins import METHODS, never_negative
from salmonsim.estimators.stand_ins import StandIns
from salmonsim.sampling.observations import Kind, Observations, Stratum

NO_STAND_IN = "no stand-in of some age was found inland, so that age's natural catch was left out"
LOST_OR_FOREIGN = (
    "clipped fish that gave no tag are commoner at sea than inland, and lost tags cannot be told "
    "from other basins' fish; they were taken for the latter, so set other_stocks to none if "
    "there are no such fish"
)
#: A smaller share of the clipped fish at sea moves no estimate by enough to matter.
_WORTH_SAYING = 0.02
_UNREAD = "clipped fish were seen, but no tag was read"


class MomentsYear:
    """Estimates all but the escapement loss. The options are those of `Moments` and `Joint`."""

    def __init__(
        self,
        observations: Observations,
        year: int,
        otoliths: bool = True,
        parentage: bool = True,
        closed_sea: bool = False,
        ocean_catch_factor: float = 1.0,
        sharing: Sharing | None = None,
    ) -> None:
        if not parentage:
            observations = replace(observations, parentage={})
        self.observations, self.year, self.size = observations, year, observations.size
        self.closed_sea, self.ocean_catch_factor = closed_sea, ocean_catch_factor
        self.weights = TagWeights.of(observations, year)
        self.lost = LostTags(observations.years[year], self.weights, closed_sea)
        self.strata = self.lost.strata
        self.in_watershed = expansion.by_watershed(self.strata)
        methods = [name for name, used in zip(METHODS, (otoliths, parentage), strict=True) if used]
        self.counter = NaturalCounter(observations, year, self.weights, methods)
        self.stand_ins = StandIns(
            observations, year, self.strata, self.weights, sharing or "surrogates"
        )
        self.estimates = Estimates(observations)
        #: All but the untagged natural fish, by stock and part of production.
        self.known: dict[Key, Array] = {}
        self.hatchery_spawners: dict[str | None, Array] = {}
        for stratum in self.strata:
            for stock, fish in known_fish(stratum, self.counter, self.closed(stratum.kind)).items():
                add_to(self.known, (stock, COMPONENT[stratum.kind]), fish)
                if stratum.kind is Kind.SPAWNING and stock in observations.hatcheries:
                    add_to(self.hatchery_spawners, stratum.watershed, fish)

    def closed(self, kind: Kind) -> bool:
        """Say whether a kind of stratum holds only the listed stocks."""
        return kind is not Kind.OCEAN or self.closed_sea

    def work_out(self) -> dict[str, NaturalFish]:
        """Fill in the estimates, and give the untagged natural escapements."""
        for stock in self.observations.hatcheries:
            self.hatchery_stock(stock)
        escapements = {stock: self.natural_stock(stock) for stock in self.observations.surrogates}
        self.hatchery_shares()
        self.mark_unsurveyed()
        for stock in self.observations.surrogates:
            self._name_makeshifts(stock)
        self.estimates.events[LOST_OR_FOREIGN] += int((self.lost.doubtful > _WORTH_SAYING).sum())
        return escapements

    def hatchery_stock(self, stock: str) -> None:
        for part in PARTS:
            self.estimates[stock, part] = self.known.get((stock, part), 0.0)
        self._add_up_production(stock)
        if any(own.stock == stock for own in self.weights.untraced):
            self._explain(stock, "no tagged group represents its untagged fish")
        elif any(own == stock for own, _ in self.weights.by_parentage):
            self._explain(stock, "only genotypes can count it, and some samples have none")
        else:
            self._explain(stock, _UNREAD)

    def natural_stock(self, stock: str) -> NaturalFish:
        """Estimate a natural stock, and give its untagged escapement."""
        home = self.in_watershed[stock]
        caught = self.counter.count(of_kind(home, Kind.TERMINAL))
        escaped = self.counter.count(of_kind(home, *ESCAPED))
        run = np.maximum(caught.by_age, 0) + np.maximum(escaped.by_age, 0)
        untagged = {Quantity.TERMINAL_CATCH: caught.total, Quantity.ESCAPEMENT: escaped.total}
        unclipped = dict(untagged)
        for kind in BEFORE_HOME:
            ratio = self._catch_ratio(stock, kind, run)
            untagged[COMPONENT[kind]] = self._catch(stock, kind, run, ratio).sum(axis=0)
            unclipped[COMPONENT[kind]] = np.nansum(ratio * (caught.by_age + escaped.by_age), axis=0)
        for part, fish in untagged.items():
            self.estimates.set_clipped((stock, part), fish)
            self.estimates.unclipped[stock, part] = unclipped[part]
            if (stock, part) in self.known:
                self.estimates[stock, part] += self.known[stock, part]
        self.estimates.unclipped[stock, Quantity.PRODUCTION] = add_up(unclipped.values(), self.size)
        self._add_up_production(stock)
        if np.isnan(self.estimates[stock, Quantity.PRODUCTION]).any():
            self._explain(stock, self._why_not(stock, home, caught.total + escaped.total, run))
        if self._lands_unmarked(Kind.OCEAN).any():
            blind = (self.stand_ins.ratio(stock, Kind.OCEAN).returned == 0) & (run > 0)
            given = ~np.isnan(untagged[Quantity.OCEAN_CATCH]) & (
                not self.counted(stock, Kind.OCEAN)
            )
            self.estimates.events[NO_STAND_IN] += int((blind & given).sum())
        return escaped

    def natural_by_age(self, stock: str) -> dict[Kind, Array]:
        """Give a stock's untagged fish in each kind of stratum, by age and replicate."""
        home = self.in_watershed[stock]
        fish = {kind: self.counter.count(of_kind(home, kind)).by_age for kind in IN_WATERSHED}
        fish = {kind: np.maximum(counts, 0) for kind, counts in fish.items()}
        run = np.sum(list(fish.values()), axis=0)
        for kind in BEFORE_HOME:
            fish[kind] = self._catch(stock, kind, run, self._catch_ratio(stock, kind, run))
        return fish

    def counted(self, stock: str, kind: Kind) -> bool:
        """Say whether a stock has no stand-in, but owns all the natural fish in some fisheries."""
        alone = len(self.observations.surrogates) == 1 and self.closed(kind)
        return alone and not self.stand_ins.ratio(stock, kind).exists.any()

    def _lands_unmarked(self, kind: Kind) -> Array:
        samples = (s.sample for s in of_kind(self.strata, kind) if s.sample)
        # A selective fishery releases them; in any other, a sample may just have missed them.
        strata = (s for s in of_kind(self.strata, kind) if s.sample and not s.selective)
        seen = [sample.unclipped_untagged > 0 for sample in samples]
        return anywhere([*seen, *(s.expansion > 1 for s in strata)], self.size)

    def _catch_ratio(self, stock: str, kind: Kind, run: Array) -> Array:
        """Give by age the catch for each fish in the run, which is NaN with no stand-in."""
        if not any(stratum.sample for stratum in of_kind(self.strata, kind)):
            return np.zeros(run.shape)
        ratio, landed = self.stand_ins.ratio(stock, kind), self._lands_unmarked(kind)
        # The published method lets an age add nothing, which is no estimate if most of them do.
        blind = 2 * run[~ratio.exists].sum(axis=0) > run.sum(axis=0)
        blind |= ~ratio.returned.any(axis=0)
        factor = self.ocean_catch_factor if kind is Kind.OCEAN else 1.0
        return np.where(blind & landed, np.nan, ratio.value * factor)

    def _catch(self, stock: str, kind: Kind, run: Array, ratio: Array) -> Array:
        if not (fisheries := [s for s in of_kind(self.strata, kind) if s.sample]):
            return np.zeros(run.shape)
        if self.counted(stock, kind):
            seen = self.counter.count(fisheries)
            # With no scales the catch is known but not its ages, and only its sum is asked for.
            evenly = np.broadcast_to(seen.total / len(run), run.shape)
            return never_negative(np.where(np.isnan(seen.by_age), evenly, seen.by_age))
        return np.where(self._lands_unmarked(kind) | ~np.isnan(run), ratio * run, 0.0)

    def _add_up_production(self, stock: str) -> None:
        parts = (self.estimates[stock, part] for part in PARTS)
        self.estimates[stock, Quantity.PRODUCTION] = add_up(parts, self.size)

    def _explain(self, stock: str, why: str) -> None:
        gaps = [
            q for q in (*PARTS, Quantity.PRODUCTION) if np.isnan(self.estimates[stock, q]).any()
        ]
        self.estimates.explain(stock, why, gaps)

    def _why_not(self, stock: str, home: Sequence[Stratum], total: Array, run: Array) -> str:
        if missed := unsurveyed(home):
            return f"no survey of {listing([s.label for s in missed])}"
        hidden = self.weights.lacking(False) or self.weights.by_parentage
        if np.isnan(total).any() or (hidden and any(self.counted(stock, k) for k in BEFORE_HOME)):
            if not hidden and any(s.sample and unread_in(s.sample).any() for s in home):
                return _UNREAD
            return "with no tags for them, untagged hatchery fish cannot be told from natural fish"
        if np.isnan(run).any():
            return "no unclipped fish were aged"
        surrogate, why = (
            self.observations.surrogates[stock],
            "to stand in for its catch before home",
        )
        if not surrogate:
            return f"it names no surrogate {why}"
        group = "stealth" if self.observations.selective else "tagged"
        return f"no {group} fish of {surrogate} was found inland {why}"

    def _name_makeshifts(self, stock: str) -> None:
        for kind in (kind for kind in BEFORE_HOME if self._lands_unmarked(kind).any()):
            names = self.stand_ins.ratio(stock, kind).makeshifts
            for key in ((stock, COMPONENT[kind]), (stock, Quantity.PRODUCTION)) if names else ():
                if not np.isnan(self.estimates[key]).all():
                    self.estimates.remark(key, f"with no surrogates, {listing(names)} stand in")

    def hatchery_shares(self) -> None:
        for river, spawners in expansion.surveyed_spawners(self.strata).items():
            reared = self.hatchery_spawners.get(river, np.zeros(self.size))
            if np.isnan(reared).any():
                strata = [s for s in of_kind(self.in_watershed[river], Kind.SPAWNING) if s.sample]
                natural = np.maximum(self.counter.count(strata).total, 0)
                reared = np.where(np.isnan(reared), spawners - natural, reared)
            share = divide(reared, spawners, otherwise=np.nan)
            self.estimates.hatchery_share[river] = share.clip(0, 1)

    def mark_unsurveyed(self) -> None:
        """Name the strata left out of each sum, and blank a sum that has no others."""
        for part in (*PARTS, Quantity.PRODUCTION):
            strata = [s for s in self.strata if part in (COMPONENT[s.kind], Quantity.PRODUCTION)]
            if not (missed := unsurveyed(strata)):
                continue
            blind = np.isnan(add_up((s.total for s in missed), self.size))
            # A survey of a place with no fish, such as a rack that takes none, tells nothing.
            blind &= ~anywhere((s.total > 0 for s in strata if s.sample), self.size)
            for stock in (*self.observations.hatcheries, *self.observations.surrogates):
                wide = stock in self.observations.hatcheries
                if not (own := [s.label for s in missed if wide or s.kind in BEFORE_HOME]):
                    continue
                self.estimates[stock, part][blind] = np.nan
                words = "no survey of" if blind.all() else "leaves out"
                self.estimates.explain(stock, f"{words} {listing(own)}", [part])
