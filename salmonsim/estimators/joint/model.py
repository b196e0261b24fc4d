"""The year's strata tied together by ratios of catch to run, linearised at one trial fit."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from salmonsim.core.arrays import Array, Share, add_to, add_up, divide
from salmonsim.estimators.estimates import COMPONENT, Quantity
from salmonsim.estimators.expansion import BEFORE_HOME, IN_WATERSHED
from salmonsim.estimators.joint.differences import Differences
from salmonsim.estimators.joint.lots import Lot, Ratio
from salmonsim.estimators.joint.survey_data import SurveyData
from salmonsim.estimators.joint.tally import Tally
from salmonsim.estimators.joint.uncertain import Uncertain, total
from salmonsim.sampling.observations import Kind


@dataclass(frozen=True)
class Gap:
    """A difference that would be 0 but for chance, if the model were true."""

    fish: Uncertain
    kind: Kind
    #: The tagged fish that it compares; None for the natural catch.
    lot: Lot | None
    #: The catch that the model expects, and how many of those fish a crew would see.
    expected: Share
    examined: Share


class Model:
    """Given a trial `total` for each stratum, and trial `ratios`, says what does not add up."""

    def __init__(self, data: SurveyData, totals: Array, ratios: Mapping[Ratio, Array]) -> None:
        self.data, self.totals, self.size = data, totals, data.size
        #: To be set before any gap but the tags' is asked for, where stocks may differ.
        self.differences: Differences | None = None
        self.expansions = divide(totals, data.examined)
        # The ratios are free: a wide error around each trial value only steadies the next step.
        self.ratios = {
            ratio: Uncertain.noisy((1 + value) ** 2 * data.catchable(ratio), value)
            for ratio, value in ratios.items()
        }
        self.expected = self._expected_lots()
        self.tallies = [data.tally(row, totals[row], own) for row, own in enumerate(self.expected)]

    def _in(self, *kinds: Kind) -> list[Tally]:
        return [self.tallies[row] for row in self.data.rows(*kinds)]

    def _spread(self, rows: Sequence[int]) -> dict[tuple[object, ...], dict[int, Array]]:
        """Give each stock's shares among some strata, from its tags of every age."""
        fish: dict[tuple[object, ...], dict[int, Array]] = defaultdict(dict)
        for row in rows:
            for lot, count in self.data.seen[row].counts.items():
                add_to(fish[lot.kin], row, count * self.expansions[row])
        sums = {kin: add_up(own.values(), self.size) for kin, own in fish.items()}
        return {r: {row: divide(n, sums[r]) for row, n in own.items()} for r, own in fish.items()}

    def _expected_lots(self) -> list[dict[Lot, Array]]:
        """Spread each lot as its kin are spread, at the size that all its tags imply."""
        data, chances = self.data, divide(1.0, self.expansions)
        inland = self._spread(data.rows(*IN_WATERSHED))
        before = {kind: self._spread(data.rows(kind)) for kind in BEFORE_HOME}
        expected: list[dict[Lot, Array]] = [{} for _ in data.seen]
        for lot, found in data.found.items():
            shares = dict(inland.get(lot.kin, {}))
            passing: Share = 1.0
            for kind in BEFORE_HOME if lot.shares_rates else ():
                if (ratio := self.ratios.get(data.ratio_of(lot, kind))) is not None:
                    caught = ratio.value * passing
                    shares |= {r: caught * s for r, s in before[kind].get(lot.kin, {}).items()}
                    passing = passing + caught
            run = divide(found, sum((share * chances[row] for row, share in shares.items()), 0.0))
            for row, counts in enumerate(seen.counts for seen in data.seen):
                if row in shares:
                    expected[row][lot] = run * shares[row]
                elif lot in counts:
                    expected[row][lot] = counts[lot] * self.expansions[row]
        return expected

    def _caught(self, ratio: Ratio, passing: Uncertain, expected: Share) -> Uncertain:
        """Multiply a ratio and the fish that get past, carrying the errors of both."""
        if (factor := self.ratios.get(ratio)) is None:
            return Uncertain()
        return passing * factor.value + factor.at(0.0) * expected

    def _lot_in(self, lot: Lot, *kinds: Kind) -> tuple[Uncertain, Share]:
        tallies = [tally for tally in self._in(*kinds) if lot in tally.expected]
        fish = total(tally.tagged_with_chance[lot] for tally in tallies)
        return fish, sum((tally.expected[lot] for tally in tallies), 0.0)

    def _difference(self, stock: str, age: int, kind: Kind, catch: Share) -> Uncertain:
        if self.differences is None or kind is not Kind.OCEAN:
            return Uncertain()
        return self.differences.of(stock, age, catch)

    @cached_property
    def tag_gaps(self) -> list[Gap]:
        """The gaps of the tagged lots, as they would be if stocks did not differ."""
        return list(self._tag_gaps())

    def _tag_gaps(self) -> Iterator[Gap]:
        for lot in (lot for lot in self.data.found if lot.shares_rates):
            passing, expected = self._lot_in(lot, *IN_WATERSHED)
            for kind in BEFORE_HOME:
                if (ratio := self.data.ratio_of(lot, kind)) in self.ratios:
                    caught, more = self._lot_in(lot, kind)
                    gap = caught - self._caught(ratio, passing, expected)
                    if not (found := self.data.found_inland[ratio]).all():
                        # With no tag inland, the likeliest ratio would be infinite.
                        gap = gap * found
                    yield self._gap(gap, kind, more, lot)
                    passing, expected = passing + caught, expected + more

    def _gap(self, fish: Uncertain, kind: Kind, expected: Share, lot: Lot | None = None) -> Gap:
        per_fish = self._expansion[kind]
        # A count is never surer than half a fish, even where none is expected.
        rounding = Uncertain.noisy(np.maximum(per_fish, 1) ** 2 / 4)
        return Gap(fish + rounding, kind, lot, expected, divide(expected, per_fish))

    @cached_property
    def _expansion(self) -> dict[Kind, Array]:
        rows = {kind: self.data.rows(kind) for kind in BEFORE_HOME}
        totals, examined = self.totals, self.data.examined
        return {k: divide(totals[r].sum(axis=0), examined[r].sum(axis=0)) for k, r in rows.items()}

    @cached_property
    def natural_catch(self) -> dict[tuple[str, Kind], list[Uncertain]]:
        """Each natural stock's untagged catch before home, by age."""
        data, catches = self.data, defaultdict(list)
        for stock in data.observations.surrogates:
            home = [self.tallies[row] for row in data.homes[stock]]
            for position, age in enumerate(data.observations.ages):
                run = total(tally.natural[position] for tally in home)
                expected = sum((tally.scale_of(tally.natural[position]) for tally in home), 0.0)
                passing = run + Uncertain.noisy(expected)
                for kind in BEFORE_HOME:
                    if (stock, kind) in data.counted:
                        caught = total(tally.natural[position] for tally in self._in(kind))
                        more, luck = np.maximum(caught.value, 0), Uncertain()
                    elif (ratio := data.lots.natural_ratio(kind, stock, age)) in self.ratios:
                        caught, more = self._natural_caught(stock, ratio, passing, expected)
                        luck = Uncertain.noisy(more)
                    else:
                        catches[stock, kind].append(Uncertain())
                        continue
                    catches[stock, kind].append(caught + luck)
                    if kind is Kind.MAINSTEM:
                        passing, expected = passing + caught, expected + more
        return catches

    def _natural_caught(
        self, stock: str, ratio: Ratio, passing: Uncertain, expected: Share
    ) -> tuple[Uncertain, Array]:
        caught, more = self._caught(ratio, passing, expected), expected * self.ratios[ratio].value
        if ratio.kind is Kind.OCEAN and (factor := self.data.plain.ocean_catch_factor) != 1:
            caught, more = caught * factor, more * factor
        return caught + self._difference(stock, ratio.age, ratio.kind, more), np.asarray(more)

    def _natural_gaps(self) -> Iterator[Gap]:
        """With no other stocks, the untagged catch that no hatchery reared is this basin's."""
        stocks = self.data.observations.surrogates
        for kind in BEFORE_HOME:
            for position in range(len(self.data.observations.ages)) if self._in(kind) else ():
                seen = total(tally.natural[position] for tally in self._in(kind))
                implied = total(self.natural_catch[stock, kind][position] for stock in stocks)
                yield self._gap((seen - implied) * self.data.complete, kind, implied.value)

    def _share_gap(self, share: float, error: float) -> Gap:
        """This basin's stocks make up all the ocean catch but the other stocks' `share`."""
        catch = total(tally.everything for tally in self._in(Kind.OCEAN))
        ours = total(fish for (_, part), fish in self.parts.items() if part is Quantity.OCEAN_CATCH)
        others = catch * share + Uncertain.noisy((error * catch.value) ** 2)
        usable = self.data.complete & (not any(self.data.setting.lacking.values()))
        return self._gap((catch - ours - others) * usable, Kind.OCEAN, catch.value)

    def _allowing(self, gap: Gap) -> Gap:
        stock, age = (gap.lot.stock, gap.lot.age) if gap.lot else ("", 0)
        return replace(gap, fish=gap.fish + self._difference(stock, age, gap.kind, gap.expected))

    def gaps(self) -> list[Gap]:
        gaps, others = [self._allowing(gap) for gap in self.tag_gaps], self.data.other_stocks
        if others == (0, 0) and self.data.observations.surrogates:
            gaps += self._natural_gaps()
        elif others and self._in(Kind.OCEAN):
            gaps.append(self._share_gap(*others))
        return gaps

    @cached_property
    def parts(self) -> dict[tuple[str, Quantity], Uncertain]:
        """Each part of each stock's production, before any adjustment."""
        terms = defaultdict(list)
        for stratum, tally in zip(self.data.strata, self.tallies, strict=True):
            for stock, fish in tally.stocks.items():
                terms[stock, COMPONENT[stratum.kind]].append(fish)
        for stock, rows in self.data.homes.items():
            for row in rows:
                terms[stock, COMPONENT[self.data.strata[row].kind]] += self.tallies[row].natural
            for kind in BEFORE_HOME:
                terms[stock, COMPONENT[kind]] += self.natural_catch[stock, kind]
        return {key: total(own) for key, own in terms.items()}
