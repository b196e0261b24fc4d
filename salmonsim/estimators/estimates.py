"""What an estimator gives for one run year."""

from collections import Counter
from collections.abc import Iterable, Sequence
from enum import StrEnum
from typing import TypeAlias

import numpy as np

from salmonsim.core.arrays import Array, Share
from salmonsim.core.errors import listing
from salmonsim.sampling.observations import Kind, Observations

ALL_HATCHERY, ALL_NATURAL, ALL = TOTALS = ("All hatchery", "All natural", "All")


class Quantity(StrEnum):
    PRODUCTION = "production"
    OCEAN_CATCH = "ocean_catch"
    MAINSTEM_CATCH = "mainstem_catch"
    TERMINAL_CATCH = "terminal_catch"
    ESCAPEMENT = "escapement"
    ESCAPEMENT_LOSS = "escapement_loss"


#: The part of production that the fish of each kind of stratum belong to.
COMPONENT = {
    Kind.OCEAN: Quantity.OCEAN_CATCH,
    Kind.MAINSTEM: Quantity.MAINSTEM_CATCH,
    Kind.TERMINAL: Quantity.TERMINAL_CATCH,
    Kind.SPAWNING: Quantity.ESCAPEMENT,
    Kind.HATCHERY: Quantity.ESCAPEMENT,
}
PARTS = tuple(dict.fromkeys(COMPONENT.values()))
COLUMN: dict[str, int] = {quantity: column for column, quantity in enumerate(Quantity)}

#: What it means when each check of a model's fit fails.
FIT_CHECKS = {
    (OTHER_STOCKS := "other_stocks"): "the untagged ocean catch does not match the natural runs; "
    "there may be other stocks in it, or natural fish may not share the tagged groups' rates",
    (SHARED_RATES := "shared_rates"): "the ratio of catch to run differs between groups of fish "
    "that were declared to share it; differences between hatcheries have widened the intervals",
}
#: A check fails when its p-value is below this.
FIT_LEVEL = 0.01
#: Standard errors on either side of an estimate that make a 90% interval.
Z90 = 1.6448536269514722

Key: TypeAlias = tuple[str, str]


def stock_order(hatcheries: Iterable[str], natural: Iterable[str]) -> list[str]:
    """List the stocks as results do: hatcheries, natural stocks, then the totals."""
    return [*sorted(hatcheries), *sorted(natural), *TOTALS]


class Estimates:
    """A vector for each stock and quantity: `estimates["Coleman", "escapement"] = fish`.

    Whatever is NaN, or never set, is not estimable. Production that is not set is the sum of its
    parts, and a total that is not set is the sum of the stocks that could be estimated.
    """

    def __init__(self, observations: Observations) -> None:
        self.stocks = stock_order(observations.hatcheries, observations.surrogates)
        #: Indexed by stock, quantity and replicate.
        self.values = np.full((len(self.stocks), len(Quantity), observations.size), np.nan)
        #: Whether each value, or any of its parts, came out below 0.
        self.negative = np.zeros(self.values.shape, dtype=bool)
        #: The lower and upper ends of 90% intervals, from estimators that give them.
        self.intervals: dict[Key, tuple[Array, Array]] = {}
        #: Standard errors. Each gives a normal interval, where there is no other.
        self.standard_errors: dict[Key, Array] = {}
        #: The p-value of each of the `FIT_CHECKS` that was made.
        self.fit_checks: dict[str, Array] = {}
        #: The hatchery-origin share of the fish that spawn in each river (pHOS).
        self.hatchery_share: dict[str, Array] = {}
        #: The standard errors of those shares, from estimators that give them.
        self.share_errors: dict[str, Array] = {}
        #: What values would be if no part or age were raised to 0.
        self.unclipped: dict[Key, Array] = {}
        #: By hatchery and age, the share of its unclipped escapement that fishing removed.
        self.incidental_mortality: dict[tuple[str, int], Array] = {}
        #: Why a value is missing or partial.
        self.notes: dict[Key, str] = {}
        #: How often each thing happened that the user should hear of.
        self.events: Counter[str] = Counter()
        self._row = {stock: row for row, stock in enumerate(self.stocks)}
        self._hatcheries = len(observations.hatcheries)
        self._given = np.zeros(self.values.shape[:2], dtype=bool)

    def index(self, key: Key) -> tuple[int, int]:
        return self._row[key[0]], COLUMN[key[1]]

    def __getitem__(self, key: Key) -> Array:
        vector: Array = self.values[self.index(key)]
        return vector

    def __setitem__(self, key: Key, fish: Share) -> None:
        index = self.index(key)
        self.values[index], self._given[index] = fish, True

    def set_clipped(self, key: Key, fish: Array) -> None:
        """Count an estimate as negative where it is, then raise it to 0."""
        self.negative[self.index(key)] = fish < 0
        self[key] = np.maximum(fish, 0)

    def explain(self, stock: str, why: str, quantities: Sequence[str] = tuple(Quantity)) -> None:
        """Say why a stock's values are missing or partial. The first reason given stands."""
        for quantity in quantities:
            self.notes.setdefault((stock, quantity), why)

    def remark(self, key: Key, text: str) -> None:
        """Add to a value's note."""
        if text not in (note := self.notes.get(key, "")):
            self.notes[key] = f"{note}; {text}" if note else text

    def complete(self) -> None:
        """Fill in production and the totals."""
        parts, production = [COLUMN[part] for part in PARTS], COLUMN[Quantity.PRODUCTION]
        stocks = len(self.stocks) - len(TOTALS)
        for row in np.flatnonzero(~self._given[:stocks, production]):
            self.values[row, production] = self.values[row, parts].sum(axis=0)
        self.negative |= self.values < 0
        self.negative[:, production] |= self.negative[:, parts].any(axis=1)
        self._total(ALL_HATCHERY, slice(0, self._hatcheries))
        self._total(ALL_NATURAL, slice(self._hatcheries, stocks))
        unset = ~self._given[-1]
        self.values[-1, unset] = (self.values[-3] + self.values[-2])[unset]
        self.negative[-1] |= self.negative[-3] | self.negative[-2]
        for quantity in Quantity:
            notes = [self.notes.get((total, quantity)) for total in TOTALS[:2]]
            if any(notes):
                self.explain(ALL, "; ".join(dict.fromkeys(filter(None, notes))), [quantity])
        for key, error in self.standard_errors.items():
            ends = (np.maximum(self[key] - Z90 * error, 0), self[key] + Z90 * error)
            self.intervals.setdefault(key, ends)

    def _total(self, name: str, rows: slice) -> None:
        values, row = self.values[rows], self._row[name]
        total = values.sum(axis=0)
        for quantity, column in COLUMN.items():
            if self._given[row, column]:
                continue
            if np.isnan(total[column]).any():
                total[column] = self._partial_total(name, quantity, rows)
            self.values[row, column] = total[column]
            self.negative[row, column] |= self.negative[rows, column].any(axis=0)
            notes = {self.notes.get((stock, quantity)) for stock in self.stocks[rows]} - {None}
            if notes:
                self.explain(name, min(map(str, notes)), [quantity])

    def _partial_total(self, name: str, quantity: str, rows: slice) -> Array:
        values = self.values[rows, COLUMN[quantity]]
        missing = np.isnan(values)
        if not missing.all():
            left_out = [s for s, gap in zip(self.stocks[rows], missing, strict=True) if gap.any()]
            self.explain(name, f"leaves out {listing(left_out)} where not estimable", [quantity])
        return np.where(missing.all(axis=0), np.nan, np.nansum(values, axis=0))
