"""The tables of parentage-based tagging: each brood's tag rate, and the genotyped fish."""

from collections import Counter
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from salmonsim.core.errors import quote, unknown
from salmonsim.estimators.expansion import Brood
from salmonsim.field_data.samples.tables import Programme
from salmonsim.files.tables.table import Table
from salmonsim.sampling.observations import Belief, Genotypes


def read_tag_rates(table: Table, programme: Programme) -> dict[Brood, Belief]:
    rates, problems = {}, programme.problems
    released = {(record.stock, record.brood_year) for record in programme.releases}
    for row, values in (
        table.keyed(("stock", "brood_year"), problems).values() if len(table) else ()
    ):
        stock = programme.stocks.find(values["stock"]) or ""
        if stock not in programme.hatcheries:
            why = unknown("hatchery", values["stock"], programme.hatcheries)
            problems.append(table.problem(row, "stock", why))
            continue
        rates[stock, values["brood_year"]] = Belief(values["tag_rate"], values["se"] or 0.0)
        if (stock, values["brood_year"]) not in released:
            why = f"the releases table has no row for {quote(stock)} in this brood year"
            problems.append(table.problem(row, "brood_year", why))
    return rates


@dataclass
class Genotyped:
    """The rows of the genotypes table that belong to one stratum."""

    assigned: Counter[Brood] = field(default_factory=Counter)
    #: By the age read from their scales, which is None where none was read.
    unassigned: Counter[int | None] = field(default_factory=Counter)

    @property
    def size(self) -> int:
        return self.assigned.total() + self.unassigned.total()

    def add(
        self, values: dict[str, Any], programme: Programme, rates: dict[Brood, Belief]
    ) -> tuple[str, str] | None:
        """Take in a row, or give the column and cause of its mistake."""
        name, brood_year, age = values["stock"], values["brood_year"], values["age"]
        if not name:
            if brood_year is not None:
                return "stock", "is blank, but a fish with a brood year was assigned to a hatchery"
            self.unassigned[age] += values["count"]
            return None
        if (stock := programme.stocks.find(name) or "") not in programme.hatcheries:
            why = unknown("hatchery", name, programme.hatcheries)
            return "stock", f"{why} (leave it blank for fish whose parents were not found)"
        if brood_year is None:
            return "brood_year", "is blank, but an assigned fish has its parents' brood year"
        if not rates.get((stock, brood_year), Belief(0)).rate:
            return "brood_year", f"the parentage table has no tag rate for this brood of {stock}"
        self.assigned[stock, brood_year] += values["count"]
        return None

    def genotypes(self) -> Genotypes:
        assigned = {brood: np.array([fish]) for brood, fish in sorted(self.assigned.items())}
        aged = {age: np.array([n]) for age, n in self.unassigned.items() if age is not None}
        unassigned = np.array([self.unassigned.total()])
        return Genotypes(assigned, unassigned, np.zeros(1), dict(sorted(aged.items())))
