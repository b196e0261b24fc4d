"""The price of a genotype or an otolith at which a design costs as much as wire of equal error."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from salmonsim.core.arrays import Array
from salmonsim.runs.paired import Paired
from salmonsim.studies.batches import Scored
from salmonsim.studies.costs import Bill, sum_of
from salmonsim.studies.study import Study

#: The items of work that each method pays for by the fish.
METHODS = {"genotype": ("genotyping", "broodstock_genotyping"), "otolith": ("otoliths",)}
_ITEMS = {item for items in METHODS.values() for item in items}


@dataclass(frozen=True)
class BreakEven:
    """One design that uses one of the `METHODS`, set against the designs with wire tags alone."""

    estimator: str
    stock: str
    method: str
    #: The design's position among the study's cells.
    cell: int
    error: float
    #: The fish genotyped or read in a year, and the cost of all else that has a price.
    fish: float
    other_cost: float
    #: The errors, lowest first, and the costs of the wire designs that beat all cheaper ones.
    wire: tuple[Sequence[float], Sequence[float]]
    #: Two Monte Carlo standard errors of the difference from the wire design of nearest error.
    spread: float

    @property
    def wire_costs(self) -> list[float]:
        """The cost of wire alone at this error, then at the highest and lowest it may truly be."""
        errors = self.error + self.spread * np.array([0, 1, -1])
        return [float(cost) for cost in np.interp(errors, *self.wire)]

    @property
    def limit(self) -> Literal["", "at least", "at most"]:
        """Where the design is clearly better or worse than all wire, its price is only a limit."""
        if self.error + self.spread < self.wire[0][0]:
            return "at least"
        return "at most" if self.error - self.spread > self.wire[0][-1] else ""

    @property
    def may_beat_all_wire(self) -> bool:
        return self.error - self.spread < self.wire[0][0]

    @property
    def prices(self) -> tuple[float, ...]:
        """The price for one fish, and the lowest and highest that Monte Carlo error allows."""
        return tuple((cost - self.other_cost) / self.fish for cost in self.wire_costs)

    @property
    def price(self) -> float:
        return self.prices[0]


def break_evens(study: Study, scored: Sequence[Scored], bills: Sequence[Bill]) -> list[BreakEven]:
    """Give a price for each estimator, stock and design that has wire designs to compare with."""
    if not any(map(_methods, bills)):
        return []
    return [
        found
        for e, estimator in enumerate(study.settings.estimators)
        for s, stock in enumerate(study.stocks)
        for cells in _comparable(study, bills)
        for found in _against_wire(
            estimator, stock, bills, {cell: scored[cell].replicates[0, e, s] for cell in cells}
        )
    ]


def _against_wire(
    estimator: str, stock: str, bills: Sequence[Bill], errors: Mapping[int, Array]
) -> Iterator[BreakEven]:
    """Price the designs for which `errors` holds each replicate's error."""
    means = {cell: float(Paired.of(own).mean) for cell, own in errors.items()}
    costs = {n: sum_of(w for w in bills[n].lines if w.item not in _ITEMS) for n in errors}
    known = [cell for cell in errors if not math.isnan(means[cell] + costs[cell])]
    wire: list[int] = []
    for cell in sorted(known, key=costs.__getitem__):
        if _is_priced_wire(bills[cell]) and (not wire or means[cell] < means[wire[0]]):
            wire.insert(0, cell)
    curve = ([means[n] for n in wire], [costs[n] for n in wire])
    for cell in known if wire else ():
        if len(methods := _methods(bills[cell])) == 1:
            fish = sum(w.fish for w in bills[cell].lines if w.item in METHODS[methods[0]])
            nearest = wire[np.abs(np.subtract(curve[0], means[cell])).argmin()]
            spread = 2 * float(np.nan_to_num(Paired.of(errors[cell] - errors[nearest]).se))
            yield BreakEven(
                estimator, stock, methods[0], cell, means[cell], fish, costs[cell], curve, spread
            )


def _methods(bill: Bill) -> list[str]:
    items = {line.item for line in bill.lines}
    return [method for method, (sampled, *_) in METHODS.items() if sampled in items]


def _is_priced_wire(bill: Bill) -> bool:
    return not _methods(bill) and not any(
        w.beyond_prices or (w.item == "tagging" and math.isnan(w.cost)) for w in bill.lines
    )


def _comparable(study: Study, bills: Sequence[Bill]) -> list[list[int]]:
    """Group the cells by their levels of the factors that money does not buy, such as survival."""
    plans = [
        repr([(w.key, w.plan) for w in bill.lines if w.plan and (w.item in _ITEMS or w.cost >= 0)])
        for bill in bills
    ]
    grid = np.unique(plans, return_inverse=True)[1].reshape(study.shape)
    held = [name for axis, name in enumerate(study.factors) if not np.diff(grid, axis=axis).any()]
    groups: dict[object, list[int]] = {}
    for position, cell in enumerate(study.cells):
        groups.setdefault(tuple(cell.levels[name] for name in held), []).append(position)
    return list(groups.values())
