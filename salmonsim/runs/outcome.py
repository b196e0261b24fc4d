"""The truth and the estimates of a set of replicates, as plain arrays."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from salmonsim.core.arrays import Array, divide
from salmonsim.core.fish import Fate
from salmonsim.estimators.estimates import (
    FIT_CHECKS,
    FIT_LEVEL,
    Estimates,
    Quantity,
    stock_order,
)
from salmonsim.sampling.observations import Kind, Stratum
from salmonsim.scenario.scenario import Scenario
from salmonsim.simulation.fieldwork import surveys

#: What is counted of the crews' work, from which costs follow.
EFFORT = ("examined", "tags", "aged", "otoliths", "genotyped")

#: A fit check that fails in a smaller share of years than this is put down to chance.
_MORE_THAN_CHANCE = 5 * FIT_LEVEL

#: What a fishery does to each stock. With the rest of `BY_FISHERY`, what it does in all.
BY_STOCK_AND_FISHERY = ("landed", "shaker", "sublegal", "drop_off", "exploitation_rate")
BY_FISHERY = (*BY_STOCK_AND_FISHERY, "days_open", "effort")

ZONES = (Kind.OCEAN, Kind.MAINSTEM, Kind.TERMINAL)
_NATURAL = ("year", "natural_stock", "replicate")
_EACH = ("year", "stock", "quantity", "replicate")
#: The axes of each array. Those with no replicate axis hold sums over the replicates.
AXES = {
    "truth": _EACH,
    "estimate": ("estimator", *_EACH),
    "negative": ("estimator", *_EACH),
    "lower": ("estimator", *_EACH),
    "upper": ("estimator", *_EACH),
    "spawners": _NATURAL,
    "estimated_recruits": _NATURAL,
    "recruits": _NATURAL,
    "incidental_deaths": ("year", "stock", "zone", "replicate"),
    "hatchery_intake": ("year", "stock", "replicate"),
    "true_hatchery_share": ("year", "watershed", "replicate"),
    "estimated_hatchery_share": ("estimator", "year", "watershed", "replicate"),
    "incidental_mortality": ("estimator", "year", "hatchery", "age", "replicate"),
    "fit_check": ("estimator", "year", "check", "replicate"),
    "exploitation_rate": ("year", "stock", "replicate"),
    "natural_origin_spawners": _NATURAL,
    "hatchery_origin_spawners": _NATURAL,
    "pni": _NATURAL,
    "fitness": _NATURAL,
    "released": ("year", "hatchery", "replicate"),
    "pnob": ("year", "hatchery", "replicate"),
    "fishing": ("year", "fishery", "outcome", "replicate"),
    "forecast": ("year", "rule", "replicate"),
    "allowed_rate": ("year", "rule", "replicate"),
    "objective_value": ("year", "objective", "replicate"),
    "in_year_type": ("year", "year_type", "replicate"),
    "fishery_exploitation": ("year", "stock", "fishery"),
    "catch_by_area": ("year", "stock", "area"),
    "catch_by_month": ("year", "fishery", "month"),
    "catch_by_release": ("year", "release", "fishery"),
    "fates": ("year", "stock", "age", "fate"),
    "fishery_deaths": ("year", "stock", "fishery", "fate"),
    "escapement_by_watershed": ("year", "stock", "watershed"),
    "effort": ("year", "stratum", "work"),
}
#: All the others start as unknown.
_STARTS_AT_ZERO = {
    *("truth", "incidental_deaths", "hatchery_intake", "negative"),
    *(name for name, axes in AXES.items() if axes[-1] != "replicate"),
}


def labels_of(scenario: Scenario, estimators: Sequence[str], size: int) -> dict[str, list[Any]]:
    """Give the labels along each axis."""
    fisheries = scenario.fisheries
    ruled = [name for name, fishery in fisheries.items() if fishery.control.caps_exploitation]
    return {
        "estimator": [*estimators],
        "year": [*scenario.run_years],
        "stock": [*stock_order(scenario.hatcheries, scenario.natural_stocks)],
        "quantity": [*map(str, Quantity)],
        "replicate": [*range(1, size + 1)],
        "hatchery": [*scenario.hatcheries],
        "natural_stock": [*scenario.natural_stocks],
        "watershed": [*scenario.grounds],
        "fishery": [*scenario.fisheries],
        "outcome": [*BY_FISHERY],
        "rule": [*dict.fromkeys([*scenario.harvest_plans, *ruled])],
        "objective": [*scenario.objectives],
        "year_type": [*(scenario.year_types.names if scenario.year_types else ())],
        "area": sorted({place for own in fisheries.values() for place in scenario.places_of(own)}),
        "month": [*range(1, 13)],
        "release": [
            release_label(line.stock, line.release) for line in scenario.components if line.home
        ],
        "age": [*scenario.ages],
        "fate": [str(fate) for fate in Fate if fate is not Fate.LEFT],
        "stratum": [
            ": ".join(dict.fromkeys(filter(None, (s.kind, s.name, s.watershed))))
            for s in surveys(scenario)
        ],
        "zone": [*map(str, ZONES)],
        "work": [*EFFORT],
        "check": [*FIT_CHECKS],
    }


def release_label(stock: str, release: str) -> str:
    return f"{stock}: {release}" if release else stock


@dataclass
class Outcome:
    """Arrays with the `AXES`, each made when it is first needed."""

    labels: dict[str, list[Any]]
    arrays: dict[str, Array] = field(default_factory=dict)
    #: Why values are missing or partial, by estimator, stock and quantity.
    notes: dict[tuple[str, str, str], str] = field(default_factory=dict)
    #: How often things happened that the user should hear of, by estimator.
    events: Counter[tuple[str, str]] = field(default_factory=Counter)
    #: By stock, fishery and quantity, each replicate's sum over the years that `evaluate` compares.
    compared: dict[tuple[str, str, str], Array] = field(default_factory=dict)
    _positions: dict[str, dict[Any, int]] = field(default_factory=dict)

    @property
    def size(self) -> int:
        return len(self.labels["replicate"])

    def __getitem__(self, name: str) -> Array:
        if name not in self.arrays:
            shape = [len(self.labels[axis]) for axis in AXES[name]]
            self.arrays[name] = (
                np.zeros(shape, dtype=bool if name == "negative" else float)
                if name in _STARTS_AT_ZERO
                else np.full(shape, np.nan)
            )
        return self.arrays[name]

    def positions(self, axis: str) -> dict[Any, int]:
        if axis not in self._positions:
            self._positions[axis] = {label: at for at, label in enumerate(self.labels[axis])}
        return self._positions[axis]

    def mean(self, name: str) -> Array:
        """Turn one of the sums over replicates into a mean."""
        if name == "fishery_exploitation":
            had_fish = (~np.isnan(self["exploitation_rate"])).sum(axis=-1, keepdims=True)
            return divide(self[name], had_fish, np.nan)
        return self[name] / self.size

    def add_block(self, block: "Outcome", start: int) -> None:
        """Take in a block whose first replicate is at position `start`."""
        for name, array in block.arrays.items():
            if AXES[name][-1] != "replicate":
                self[name][...] += array
            elif block.size == self.size:
                self.arrays[name] = array
            else:
                self[name][..., start : start + block.size] = array
        for key, sums in block.compared.items():
            self.compared.setdefault(key, np.zeros(self.size))[start : start + block.size] = sums
        self.notes = block.notes | self.notes
        self.events += block.events

    def add_effort(self, year: int, strata: Sequence[Stratum]) -> None:
        """Count the crews' work in the year at position `year`."""
        for row, stratum in enumerate(strata):
            if sample := stratum.sample:
                examined = sample.size.sum()
                tags = examined - sample.clipped_untagged.sum() - sample.unclipped_untagged.sum()
                aged = sum(count.sum() for count in sample.aged.values())
                otoliths = 0 if sample.aged_natural is None else aged
                genotyped = 0
                if genes := sample.genotypes:
                    genotyped = (genes.size + genes.failed).sum()
                    # Some of the unassigned fish were in the aged subsample already.
                    new = 1 - aged / max(sample.unclipped_untagged.sum(), 1e-9)
                    aged += new * sum(count.sum() for count in genes.unassigned_aged.values())
                self["effort"][year, row] = examined, tags, aged, otoliths, genotyped

    def add_juveniles(self, year: int, counts: Mapping[str, Array]) -> None:
        """Keep the juvenile surveys of the year at position `year`."""
        for stock, count in counts.items():
            self["estimated_recruits"][year, self.labels["natural_stock"].index(stock)] = count

    def add_estimates(self, estimator: str, year: int, estimates: Estimates) -> None:
        """Keep one estimator's results for the year at position `year`."""
        at = (self.labels["estimator"].index(estimator), year)
        self["estimate"][at], self["negative"][at] = estimates.values, estimates.negative
        for key, (lower, upper) in estimates.intervals.items():
            cell = at + estimates.index(key)
            self["lower"][cell], self["upper"][cell] = lower, upper
        rivers, shares = self.positions("watershed"), self["estimated_hatchery_share"][at]
        for watershed, share in estimates.hatchery_share.items():
            shares[rivers[watershed]] = share
        for (stock, age), share in estimates.incidental_mortality.items():
            row, column = self.labels["hatchery"].index(stock), self.labels["age"].index(age)
            self["incidental_mortality"][at][row, column] = share
        for check, p_values in estimates.fit_checks.items():
            self["fit_check"][at][self.labels["check"].index(check)] = p_values
        for (stock, quantity), note in estimates.notes.items():
            self.notes.setdefault((estimator, stock, quantity), note)
        self.events += Counter({(estimator, what): n for what, n in estimates.events.items()})

    def failed_checks(self) -> Iterator[tuple[str, str, float]]:
        """Yield the estimator, meaning and share of years of each fit check that often failed."""
        if "fit_check" in self.arrays:
            shares = (self["fit_check"] < FIT_LEVEL).mean(axis=(1, 3))
            for estimator, row in zip(self.labels["estimator"], shares, strict=True):
                for meaning, share in zip(FIT_CHECKS.values(), row, strict=True):
                    if share > _MORE_THAN_CHANCE:
                        yield str(estimator), meaning, float(share)
