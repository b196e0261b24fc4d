"""The price of a genotype or an otolith at which a design costs as much as wire of equal error."""

import math
from collections.abc import Iterator, Sequence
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
    #: The cost of wire alone at the same error, then at an error 2 standard errors up and down.
    wire_costs: tuple[float, float, float]
    #: Where no wire design is as accurate, or none as inaccurate, the price is only a limit.
    limit: Literal["", "at least", "at most"]

    @property
    def prices(self) -> tuple[float, ...]:
        """The price for one fish, and the lowest and highest that Monte Carlo error allows."""
        return tuple((cost - self.other_cost) / self.fish for cost in self.wire_costs)

    @property
    def price(self) -> float:
        return self.prices[0]


def break_evens(study: Study, scored: Sequence[Scored], bills: Sequence[Bill]) -> list[BreakEven]:
    """Give a price for each estimator, stock and design that has wire designs to compare with."""
    methods = [_methods(bill) for bill in bills]
    if not any(methods):
        return []
    costs = [sum_of(line for line in bill.lines if line.item not in _ITEMS) for bill in bills]
    worlds, found = _worlds(study, bills), []
    for e, estimator in enumerate(study.settings.estimators):
        for s, stock in enumerate(study.stocks):
            errors = [one.replicates[0, e, s] for one in scored]
            means = [float(Paired.of(own).mean) for own in errors]
            wire: dict[object, list[int]] = {}
            for cell, world in enumerate(worlds):
                if not methods[cell] and _tagging_is_priced(bills[cell]):
                    wire.setdefault(world, []).append(cell)
            for cell, world in enumerate(worlds):
                frontier = list(_frontier(wire.get(world, []), costs, means))
                if len(methods[cell]) != 1 or not frontier or math.isnan(means[cell] + costs[cell]):
                    continue
                [method] = methods[cell]
                fish = sum(w.fish for w in bills[cell].lines if w.item in METHODS[method])
                own = (estimator, stock, method, cell, means[cell], fish, costs[cell])
                found.append(BreakEven(*own, *_equal_wire(cell, frontier, costs, means, errors)))
    return found


def _methods(bill: Bill) -> list[str]:
    items = {line.item for line in bill.lines}
    return [method for method, (sampled, *_) in METHODS.items() if sampled in items]


def _tagging_is_priced(bill: Bill) -> bool:
    return not any(item == "tagging" for item, _, _ in bill.unpriced) and not any(
        line.beyond_prices for line in bill.lines
    )


def _worlds(study: Study, bills: Sequence[Bill]) -> list[tuple[object, ...]]:
    """Give each cell's levels of the factors that money does not buy, such as survival.

    Only designs that share those levels can be compared.
    """
    plans = [
        repr([(w.key, w.plan) for w in bill.lines if w.plan and (w.item in _ITEMS or w.cost >= 0)])
        for bill in bills
    ]
    grid = np.unique(plans, return_inverse=True)[1].reshape(study.shape)
    held = [name for axis, name in enumerate(study.factors) if not np.diff(grid, axis=axis).any()]
    return [tuple(cell.levels[name] for name in held) for cell in study.cells]


def _frontier(cells: list[int], costs: list[float], means: list[float]) -> Iterator[int]:
    """Yield the designs that are more accurate than all cheaper ones, the cheapest first."""
    lowest = math.inf
    for cell in sorted((c for c in cells if not math.isnan(costs[c])), key=costs.__getitem__):
        if means[cell] < lowest:
            lowest = means[cell]
            yield cell


def _equal_wire(
    cell: int, frontier: list[int], costs: list[float], means: list[float], errors: list[Array]
) -> tuple[tuple[float, float, float], Literal["", "at least", "at most"]]:
    error = means[cell]
    nearest = min(frontier, key=lambda other: abs(means[other] - error))
    spread = 2 * np.nan_to_num(Paired.of(errors[cell] - errors[nearest]).se)
    curve = np.array([(means[other], costs[other]) for other in reversed(frontier)]).T
    equal, low, high = np.interp([error, error + spread, error - spread], *curve).tolist()
    if error < means[frontier[-1]]:
        return (equal, low, high), "at least"
    return (equal, low, high), "at most" if error > means[frontier[0]] else ""
