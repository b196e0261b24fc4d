"""Writing one simulated replicate as a sample folder, with its truth."""

from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from salmonsim.core.fish import Group, Tag
from salmonsim.field_data.samples.tables import LAYOUTS
from salmonsim.files.yaml_text import write_value
from salmonsim.runs.blocks import blocks_of
from salmonsim.runs.results import Results
from salmonsim.runs.simulate import observe
from salmonsim.sampling.observations import Belief, Kind, Observations, Stratum
from salmonsim.scenario.description import FORMAT
from salmonsim.scenario.scenario import Scenario

SAMPLE_FILES = (*(f"{table}.csv" for table in LAYOUTS), "truth.csv")
Row = tuple[Any, ...]


def sample_files(results: Results) -> dict[str, pd.DataFrame]:
    """Give the tables of a run's first replicate, by file name."""
    scenario = results.scenario
    export = _Export(scenario, observe(scenario, blocks_of(scenario)[0], np.array([0])))
    tables = {
        f"{name}.csv": pd.DataFrame(
            list(getattr(export, name)()), columns=[column.name for column in columns], dtype=object
        )
        for name, columns in LAYOUTS.items()
    }
    # Most programmes have no genotypes, and their folders need no trace of them.
    unused = [name for name in ("parentage.csv", "genotypes.csv") if tables[name].empty]
    tables = {name: table for name, table in tables.items() if name not in unused}
    if (strata := tables["strata.csv"]).otolith_miss_rate.isna().all():
        tables["strata.csv"] = strata.drop(columns=["otolith_miss_rate", "otolith_miss_se"])
    first = results.dataset[["truth", "estimate"]].isel(replicate=0)
    truth = first.to_dataframe(["estimator", "year", "stock", "quantity"]).dropna(subset="truth")
    return {**tables, "truth.csv": truth.reset_index()}


def _first(fish: Any) -> int:
    """Give a release's size in the one replicate, though it may be the same in all."""
    return round(float(np.ravel(fish)[0]))


def _flag(value: bool) -> str:
    return "yes" if value else "no"


def _name(stratum: Stratum) -> str:
    return f"{stratum.name} return" if stratum.kind is Kind.HATCHERY else stratum.label


class _Export:
    """Has a method that yields the rows of each table."""

    def __init__(self, scenario: Scenario, observations: Observations) -> None:
        self.scenario, self.observations = scenario, observations
        self.codes: dict[Tag, str] = {}
        self.named: list[tuple[int, str, Stratum]] = []
        for year, strata in observations.years.items():
            uses = Counter[str]()
            for stratum in strata:
                uses[key := _name(stratum).casefold()] += 1
                suffix = f" ({uses[key]})" if uses[key] > 1 else ""
                self.named.append((year, _name(stratum) + suffix, stratum))
        self.samples = [(year, name, s.sample) for year, name, s in self.named if s.sample]

    def _code(self, tag: Tag) -> str:
        return self.codes.setdefault(tag, f"{len(self.codes) + 60001:06}")

    def settings(self) -> Iterator[Row]:
        ages = self.observations.ages
        yield from (("format", FORMAT), ("name", self.scenario.name))
        # Excel would take 2-5 for a date.
        yield from (("youngest_age", ages[0]), ("oldest_age", ages[-1]))
        yield "selective", _flag(self.observations.selective)
        yield "simulated", "yes"
        for name, estimator in self.scenario.estimators.items():
            options: Mapping[str, Any] = estimator.model_dump(mode="json", exclude_defaults=True)
            if name != estimator.type_name:
                yield f"{name}.type", estimator.type_name
            yield from ((f"{name}.{key}", write_value(value)) for key, value in options.items())

    def stocks(self) -> Iterator[Row]:
        known = self.observations
        yield from ((name, "hatchery", home, None) for name, home in known.hatcheries.items())
        yield from ((name, "natural", name, own or None) for name, own in known.surrogates.items())

    def releases(self) -> Iterator[Row]:
        for record in self.observations.releases:
            brood = (record.stock, record.release, record.brood_year)
            for group, own in record.tagged.items():
                if fish := _first(own):
                    clipped = _flag(group is not Group.STEALTH)
                    yield *brood, str(group), self._code(record.tag(group)), fish, clipped
            yield (
                *brood,
                "remainder",
                None,
                _first(record.remainder),
                _flag(record.remainder_clipped),
            )
        years, ages = self.scenario.run_years, self.observations.ages
        for name, stock in self.scenario.natural_stocks.items():
            for year in range(years[0] - ages[-1], years.stop - ages[0]):
                if fish := round(stock.tagged.at(year)):
                    code = self._code(Tag(name, "", Group.WILD_TAGGED, year))
                    yield name, "", year, str(Group.WILD_TAGGED), code, fish, "yes"

    def strata(self) -> Iterator[Row]:
        for year, name, stratum in self.named:
            about = (year, name, str(stratum.kind), stratum.watershed, _flag(stratum.selective))
            # Every digit is kept, so that the files give the very same estimates.
            numbers = (float(stratum.total[0]), float(np.sqrt(stratum.variance[0])))
            total = (None if np.isnan(n) else repr(n).removesuffix(".0") for n in numbers)
            sample = stratum.sample
            counts = (sample.size[0], sample.clipped_untagged[0]) if sample else (None, None)
            missed = sample.otolith_miss_rate if sample else Belief(0)
            yield *about, *total, *counts, *(map(repr, missed) if any(missed) else (None, None))

    def recoveries(self) -> Iterator[Row]:
        for year, name, sample in self.samples:
            yield from ((year, name, self._code(t), n[0]) for t, n in sample.tags.items() if n[0])

    def ages(self) -> Iterator[Row]:
        for year, name, sample in self.samples:
            for age, count in sorted(sample.aged.items()):
                otoliths = sample.aged_natural
                natural = None if otoliths is None else otoliths.get(age, [0])[0]
                if count[0]:
                    yield year, name, age, count[0], natural

    def misreading(self) -> Iterator[Row]:
        matrices: dict[str | None, Any] = {name: s.misreading for _, name, s in self.samples}
        if len(set(map(repr, matrices.values()))) == 1:
            matrices = {None: matrices.popitem()[1]}
        for name, matrix in matrices.items():
            for age in (age for age in matrix or () if age in self.observations.ages):
                yield from ((name, age, read, repr(share)) for read, share in matrix[age].items())

    def parentage(self) -> Iterator[Row]:
        for brood, belief in self.observations.parentage.items():
            yield *brood, *map(repr, belief)

    def genotypes(self) -> Iterator[Row]:
        for year, name, sample in self.samples:
            if found := sample.genotypes:
                for brood, fish in sorted(found.assigned.items()):
                    yield from [(year, name, *brood, None, fish[0])] if fish[0] else ()
                aged = {age: fish[0] for age, fish in sorted(found.unassigned_aged.items())}
                yield from ((year, name, None, None, age, n) for age, n in aged.items() if n)
                if (unaged := found.unassigned[0] - sum(aged.values())) or not found.size[0]:
                    yield year, name, None, None, None, unaged
