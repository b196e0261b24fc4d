"""The truth and the estimates of a set of replicates, as plain arrays."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from salmonsim.core.arrays import Array, divide
from salmonsim.core.fish import INCIDENTAL, Fate, Origin
from salmonsim.estimators.estimates import (
    COLUMN,
    COMPONENT,
    FIT_CHECKS,
    FIT_LEVEL,
    PARTS,
    TOTALS,
    Estimates,
    Quantity,
    stock_order,
)
from salmonsim.sampling.observations import Kind, Stratum
from salmonsim.scenario.scenario import Scenario
from salmonsim.simulation.fieldwork import surveys
from salmonsim.simulation.ledger import Ledger

#: What is counted of the crews' work, from which costs follow.
EFFORT = ("examined", "tags", "aged", "otoliths", "genotyped")

#: A fit check that fails in a smaller share of years than this is put down to chance.
_MORE_THAN_CHANCE = 5 * FIT_LEVEL

_ZONES = (Kind.OCEAN, Kind.MAINSTEM, Kind.TERMINAL)
_EACH = ("year", "stock", "quantity", "replicate")
#: The axes of each array. Those with no replicate axis hold sums over the replicates.
AXES = {
    "truth": _EACH,
    "estimate": ("estimator", *_EACH),
    "negative": ("estimator", *_EACH),
    "lower": ("estimator", *_EACH),
    "upper": ("estimator", *_EACH),
    "spawners": ("year", "natural_stock", "replicate"),
    "estimated_recruits": ("year", "natural_stock", "replicate"),
    "recruits": ("year", "natural_stock", "replicate"),
    "incidental_deaths": ("year", "stock", "zone", "replicate"),
    "hatchery_intake": ("year", "stock", "replicate"),
    "true_hatchery_share": ("year", "watershed", "replicate"),
    "estimated_hatchery_share": ("estimator", "year", "watershed", "replicate"),
    "incidental_mortality": ("estimator", "year", "hatchery", "age", "replicate"),
    "fit_check": ("estimator", "year", "check", "replicate"),
    "fates": ("year", "stock", "age", "fate"),
    "fishery_deaths": ("year", "stock", "fishery", "fate"),
    "escapement_by_watershed": ("year", "stock", "watershed"),
    "effort": ("year", "stratum", "work"),
}
_BY_STOCK = [name for name, axes in AXES.items() if axes[:2] == ("year", "stock")]
_STARTS_AT_ZERO = {*_BY_STOCK, "negative", "effort"}


def labels_of(scenario: Scenario, estimators: Sequence[str], size: int) -> dict[str, list[object]]:
    """Give the labels along each axis."""
    return {
        "estimator": [*estimators],
        "year": [*scenario.run_years],
        "stock": [*stock_order(scenario.hatcheries, scenario.natural_stocks)],
        "quantity": [*map(str, Quantity)],
        "replicate": [*range(1, size + 1)],
        "hatchery": [*scenario.hatcheries],
        "natural_stock": [*scenario.natural_stocks],
        "watershed": [*scenario.network.watersheds],
        "fishery": [*scenario.fisheries],
        "age": [*scenario.ages],
        "fate": [str(fate) for fate in Fate if fate is not Fate.LEFT],
        "stratum": [
            ": ".join(dict.fromkeys(filter(None, (s.kind, s.name, s.watershed))))
            for s in surveys(scenario)
        ],
        "zone": [*map(str, _ZONES)],
        "work": [*EFFORT],
        "check": [*FIT_CHECKS],
    }


@dataclass
class Outcome:
    """Arrays with the `AXES`, each made when it is first needed."""

    labels: dict[str, list[object]]
    arrays: dict[str, Array] = field(default_factory=dict)
    #: Why values are missing or partial, by estimator, stock and quantity.
    notes: dict[tuple[str, str, str], str] = field(default_factory=dict)
    #: How often things happened that the user should hear of, by estimator.
    events: Counter[tuple[str, str]] = field(default_factory=Counter)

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

    def positions(self, axis: str) -> dict[object, int]:
        return {label: position for position, label in enumerate(self.labels[axis])}

    def add_block(self, block: "Outcome", start: int) -> None:
        """Take in a block whose first replicate is at position `start`."""
        for name, array in block.arrays.items():
            if AXES[name][-1] != "replicate":
                self[name][...] += array
            elif block.size == self.size:
                self.arrays[name] = array
            else:
                self[name][..., start : start + block.size] = array
        self.notes = block.notes | self.notes
        self.events += block.events

    def add_truth(self, scenario: Scenario, ledger: Ledger) -> None:
        year = ledger.year - scenario.first_year
        self._add_fates(scenario, ledger, year)
        truth, rows = self["truth"][year], self.positions("stock")
        truth[:, COLUMN[Quantity.PRODUCTION]] = truth[:, [COLUMN[p] for p in PARTS]].sum(axis=1)
        for stock, unfished in ledger.unfished.items():
            truth[rows[stock], COLUMN[Quantity.ESCAPEMENT_LOSS]] += unfished
        if not scenario.selective:
            truth[:, COLUMN[Quantity.ESCAPEMENT_LOSS]] = np.nan
        for row, stock in enumerate(scenario.natural_stocks):
            self["spawners"][year, row] = ledger.spawners[stock]
            self["recruits"][year, row] = ledger.recruits[stock]
        hatcheries = len(scenario.hatcheries)
        for name in _BY_STOCK:
            table = self[name][year]
            table[-3] += table[:hatcheries].sum(axis=0)
            table[-2] += table[hatcheries : -len(TOTALS)].sum(axis=0)
            table[-1] += table[-3] + table[-2]

    def _add_fates(self, scenario: Scenario, ledger: Ledger, year: int) -> None:
        rows, fates, fisheries, rivers = map(
            self.positions, ("stock", "fate", "fishery", "watershed")
        )
        truth, deaths = self["truth"][year], self["fishery_deaths"][year]
        spawners = np.zeros((2, len(rivers), self.size))
        for (fish, fate, place, by), count in ledger.fates.items():
            if fish.origin is Origin.OTHER:
                continue
            row, total = rows[fish.stock], count.sum()
            age = ledger.year - fish.brood_year - scenario.ages.start
            self["fates"][year, row, age, fates[fate]] += total
            if fate is Fate.LANDED:
                truth[row, COLUMN[COMPONENT[scenario.kind_of(place)]]] += count
                deaths[row, fisheries[by], fates[fate]] += total
            elif fate in INCIDENTAL:
                self["incidental_deaths"][year, row, _ZONES.index(scenario.kind_of(place))] += count
                deaths[row, fisheries[by], fates[fate]] += total
            elif fate in (Fate.HATCHERY, Fate.SPAWNED):
                truth[row, COLUMN[Quantity.ESCAPEMENT]] += count
                self["escapement_by_watershed"][year, row, rivers[place]] += total
                if scenario.selective and not fish.clipped:
                    truth[row, COLUMN[Quantity.ESCAPEMENT_LOSS]] -= count
                if fate is Fate.SPAWNED:
                    spawners[int(fish.origin is Origin.HATCHERY), rivers[place]] += count
                else:
                    self["hatchery_intake"][year, row] += count
        self["true_hatchery_share"][year] = divide(spawners[1], spawners.sum(axis=0), np.nan)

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
