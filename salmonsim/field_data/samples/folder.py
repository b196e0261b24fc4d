"""Reading a folder or workbook of field samples into Observations."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from salmonsim.core import limits
from salmonsim.core.arrays import Array
from salmonsim.core.errors import Problem, listing, quote, refuse
from salmonsim.core.tables import whole
from salmonsim.estimators.estimator import Estimator
from salmonsim.estimators.expansion import IN_WATERSHED, Brood
from salmonsim.field_data.samples.parentage import Genotyped, read_tag_rates
from salmonsim.field_data.samples.rows import Row, faults
from salmonsim.field_data.samples.tables import LAYOUTS, OPTIONAL, Programme
from salmonsim.files.tables.table import CodeBook, Names, Table, read_tables
from salmonsim.sampling.observations import Belief, Kind, Observations, Sample, Stratum

#: A mixed sample this large with no tag has probably lost its recoveries.
_MANY = 200
_NEEDS = {
    "releases": ("stocks",),
    "recoveries": ("stocks", "releases", "strata"),
    "ages": ("strata",),
    "misreading": ("strata",),
    "parentage": ("stocks", "releases"),
    "genotypes": ("stocks", "releases", "strata", "parentage"),
}


@dataclass(frozen=True)
class Samples:
    name: str
    observations: Observations
    #: The estimators for which the folder gives options.
    estimators: Mapping[str, Estimator]
    notes: list[str]
    #: Whether the folder began as the export of a simulation.
    simulated: bool = False

    def inherited(self, estimators: Mapping[str, Estimator]) -> Iterator[str]:
        """Name the declarations in use that a simulation made, where they were true by design."""
        safe = {"other_stocks": "unknown", "shared_ocean_rates": "surrogates"}
        settings = [
            f"{name}.{option}"
            for name, estimator in estimators.items()
            for option, value in safe.items()
            if getattr(estimator, option, value) != value
        ]
        if self.simulated and settings:
            yield (
                f"These settings were copied from a simulation: {listing(settings)}. That suits "
                "simulated samples. If you put real ones in this folder, keep in settings.csv only "
                "what you know to be true, and delete its row 'simulated' and any truth.csv."
            )


def read_samples(source: Path) -> Samples:
    problems: list[Problem] = []
    tables = read_tables(source, LAYOUTS, OPTIONAL, problems)
    reader = _Reader(tables, Programme(problems))
    reader.read()
    refuse(problems)
    notes = [*(note for table in tables.values() for note in table.notes()), *reader.notes()]
    name = reader.programme.settings.get("name", source.resolve().stem)
    simulated = reader.programme.settings.get("simulated", (source / "truth.csv").is_file())
    return Samples(name, reader.observations(), reader.programme.estimators, notes, simulated)


def _vector(value: float) -> Array:
    return np.array([value])


class _Reader:
    def __init__(self, tables: Mapping[str, Table], programme: Programme) -> None:
        self.tables, self.programme, self.problems = tables, programme, programme.problems
        self.names = Names()
        self.rows: dict[tuple[int, str], Row] = {}
        self.ages_seen: set[int] = set()
        self.matrices: dict[str | None, dict[int, dict[int, float]]] = {}
        self.tag_rates: dict[Brood, Belief] = {}

    def read(self) -> None:
        steps: dict[str, Callable[[Table], None]] = {
            "settings": self.programme.read_settings,
            "stocks": self.programme.read_stocks,
            "releases": self.programme.read_releases,
            "strata": self._strata,
            "recoveries": self._recoveries,
            "ages": self._ages,
            "misreading": self._misreading,
            "parentage": lambda table: self.tag_rates.update(read_tag_rates(table, self.programme)),
            "genotypes": self._genotypes,
        }
        unread = {name for name, table in self.tables.items() if not table.readable}
        for name, step in steps.items():
            # Without the table that defines its names, every row would look like a mistake.
            if name in self.tables and not unread & {name, *_NEEDS.get(name, ())}:
                step(self.tables[name])
        strata = self.tables["strata"]
        for row in (row for row in self.rows.values() if row.number not in strata.faulty):
            self.problems += [strata.problem(row.number, *fault) for fault in faults(row)]
        for name in ("stocks", "strata"):
            if name not in unread and not len(self.tables[name]):
                self.problems.append(self.tables[name].problem(None, None, "has no rows"))

    def _strata(self, table: Table) -> None:
        for number, values in table.records():
            if values["year"] is None or not values["stratum"]:
                continue
            key = (values["year"], self.names.add(values["stratum"]))
            if (first := self.rows.setdefault(key, Row(number, values))).number != number:
                why = f"{quote(key[1])} is in row {first.number} too, for the same year"
                self.problems.append(table.problem(number, "stratum", why))

    def _entries(self, table: Table) -> Iterator[tuple[int, dict[str, Any], Row]]:
        """Yield the sound rows of a table of fish, each with its stratum."""
        for number, values in table.sound_records():
            name = self.names.find(values["stratum"])
            if values["count"] is None and "count" in table.headings:
                self.problems.append(table.problem(number, "count", "is blank, but needs a value"))
            elif name and (values["year"], name) in self.rows:
                values["count"] = 1 if values["count"] is None else values["count"]
                yield number, values, self.rows[values["year"], name]
            else:
                why = f"the strata table has no row for {quote(name)} in {values['year']}"
                why = why if name else self.names.unknown("stratum", values["stratum"])
                self.problems.append(table.problem(number, "stratum", why))

    def _check_age(self, table: Table, number: int, column: str, age: int) -> None:
        ages = self.programme.ages(1, limits.AGE)
        if age not in ages:
            why = f"this fish would be of age {age}, outside the ages {ages[0]} to {ages[-1]}"
            self.problems.append(table.problem(number, column, why))
        self.ages_seen.add(age)

    def _recoveries(self, table: Table) -> None:
        book = CodeBook(self.programme.tags)
        for number, values, row in self._entries(table):
            try:
                if (code := book.find(values["tag_code"])) is None:
                    raise ValueError(
                        f"unknown tag code {quote(values['tag_code'])}: no release has it"
                    )
            except ValueError as error:
                self.problems.append(table.problem(number, "tag_code", str(error)))
                continue
            if (tag := self.programme.tags[code]) and values["count"]:
                self._check_age(table, number, "tag_code", values["year"] - tag.brood_year)
                row.tags[tag] += values["count"]

    def _ages(self, table: Table) -> None:
        for number, values, row in self._entries(table):
            age, natural = values["age"], values["natural"]
            self._check_age(table, number, "age", age)
            row.aged[age] += values["count"]
            row.natural[age] = row.natural.get(age, 0) + (natural or 0)
            row.otoliths.add(natural is not None)
            if (natural or 0) > values["count"]:
                why = f"{natural:,} natural fish are more than the {values['count']:,} aged"
                self.problems.append(table.problem(number, "natural", why))

    def _genotypes(self, table: Table) -> None:
        for number, values, row in self._entries(table):
            row.genotyped = row.genotyped or Genotyped()
            if fault := row.genotyped.add(values, self.programme, self.tag_rates):
                self.problems.append(table.problem(number, *fault))
            elif values["stock"]:
                self._check_age(table, number, "brood_year", values["year"] - values["brood_year"])
            elif values["age"] is not None:
                self._check_age(table, number, "age", values["age"])

    def _misreading(self, table: Table) -> None:
        first: dict[tuple[str | None, int], int] = {}
        for number, values in table.sound_records():
            name = values["stratum"] and self.names.find(values["stratum"])
            if values["stratum"] and not name:
                why = self.names.unknown("stratum", values["stratum"])
                self.problems.append(table.problem(number, "stratum", why))
            for column in ("true_age", "read_age"):
                self._check_age(table, number, column, values[column])
            shares = self.matrices.setdefault(name, {}).setdefault(values["true_age"], {})
            shares[values["read_age"]] = shares.get(values["read_age"], 0) + values["share"]
            first.setdefault((name, values["true_age"]), number)
        for (name, age), number in first.items():
            try:
                whole(self.matrices[name][age])
            except ValueError as error:
                self.problems.append(table.problem(number, "share", f"for age {age}, {error}"))

    def _stratum(self, name: str, row: Row) -> Stratum:
        values, kind = row.values, Kind(row.values["kind"])
        watershed = (
            self.programme.watersheds.add(values["watershed"]) if kind in IN_WATERSHED else None
        )
        where, selective = (name, kind, watershed), bool(values["selective"])
        if values["sampled"] is None or (values["total"] != 0 and not values["sampled"]):
            unknown = _vector(0.0 if values["total"] == 0 else np.nan)
            return Stratum(*where, unknown, unknown, None, selective)
        counts: Any = (row.tags, row.aged, row.natural)
        tags, aged, natural = ({k: _vector(n) for k, n in sorted(c.items())} for c in counts)
        sample = Sample(
            *(_vector(values["sampled"]), tags),
            *(_vector(values["clipped_untagged"] or 0), _vector(row.unmarked)),
            aged=aged,
            aged_natural=natural if True in row.otoliths else None,
            misreading=self.matrices.get(name, self.matrices.get(None)),
            otolith_miss_rate=Belief(
                values["otolith_miss_rate"] or 0, values["otolith_miss_se"] or 0
            ),
            genotypes=row.genotyped.genotypes() if row.genotyped else None,
        )
        variance = _vector((values["se"] or 0.0) ** 2)
        return Stratum(*where, _vector(values["total"]), variance, sample, selective)

    def observations(self) -> Observations:
        programme, years = self.programme, defaultdict(list)
        for (year, name), row in self.rows.items():
            years[year].append(self._stratum(name, row))
        for strata in years.values():
            # A river that is left out had no survey, which is not to say that it had no fish.
            listed = {s.watershed for s in strata if s.kind is Kind.SPAWNING}
            gap = _vector(np.nan)
            rivers = (river for river in programme.natural if river not in listed)
            strata += [Stratum(river, Kind.SPAWNING, river, gap, gap, None) for river in rivers]
        selective = any(row.values["selective"] for row in self.rows.values())
        seen = self.ages_seen or {programme.settings.get("youngest_age", 2)}
        return Observations(
            size=1,
            ages=programme.ages(min(seen), max(seen)),
            hatcheries=programme.hatcheries,
            surrogates={name: own or "" for name, (own, _) in sorted(programme.natural.items())},
            selective=programme.settings.get("selective", selective),
            releases=programme.releases,
            years=dict(sorted(years.items())),
            parentage=self.tag_rates,
        )

    def notes(self) -> Iterator[str]:
        rows, programme = [row.values for row in self.rows.values()], self.programme
        if not any(values["kind"] == Kind.OCEAN for values in rows):
            yield "No stratum is at sea, so production leaves out any ocean catch."
        rivers = {v["watershed"] for v in rows if v["kind"] in IN_WATERSHED}
        if strangers := sorted(
            r for r in rivers if programme.watersheds.find(r) not in programme.natural
        ):
            yield f"No natural stock bears the name of these watersheds: {listing(strangers)}."
        for name in ("recoveries", "ages", "genotypes"):
            if len(self.tables.get(name, ())) and "count" not in self.tables[name].headings:
                yield f"{self.tables[name].place} has no count column, so each row is one fish."
        yield from self._omissions()

    def _omissions(self) -> Iterator[str]:
        """Name what was probably left out of the tables, since it would pass for no fish."""
        years, homes = sorted({year for year, _ in self.rows}), self.programme.hatcheries
        returns = {
            (year, self.programme.watersheds.find(row.values["watershed"]))
            for (year, _), row in self.rows.items()
            if row.values["kind"] == Kind.HATCHERY
        }
        for hatchery, home in homes.items():
            if lacking := [str(year) for year in years if (year, home) not in returns]:
                yield (
                    f"{hatchery} has no hatchery stratum in {listing(lacking)}. If fish entered "
                    "it, its production is too low and the natural stocks' may be far too high."
                )
        for (year, name), row in self.rows.items():
            mixed = row.values["kind"] not in (Kind.SPAWNING, Kind.TERMINAL)
            if (
                self.programme.tags
                and mixed
                and not row.tags
                and (row.values["sampled"] or 0) >= _MANY
            ):
                yield f"{name}, {year}: many fish were sampled, but no tag is listed."
