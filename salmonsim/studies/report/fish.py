"""What a study's designs do to the catch, the weakest stock and the objectives."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from salmonsim.estimators.estimates import TOTALS
from salmonsim.fisheries.objectives import Objective
from salmonsim.report.page import Block, Section, Table
from salmonsim.report.words import about, dollars, share_of
from salmonsim.runs import reference_points
from salmonsim.runs.evaluate.answer import CHANGE_KEY, change_of
from salmonsim.runs.evaluate.comparison import Change
from salmonsim.runs.report import decisions
from salmonsim.runs.report.decisions import Choice, Weakest
from salmonsim.studies.report import charts
from salmonsim.studies.report.cost_tables import unpriced_sentence
from salmonsim.studies.report.yardsticks import YardstickView
from salmonsim.studies.results import StudyResults

_MOST_ROWS = 30
_MOST_OBJECTIVES = 4
#: A catch that differs by less than this share between designs is not worth a section.
_SLIGHT = 0.01


@dataclass(frozen=True)
class FishView:
    results: StudyResults

    @cached_property
    def objectives(self) -> dict[str, Objective]:
        cells = self.results.study.cells
        return {name: own for cell in cells for name, own in cell.scenario.objectives.items()}

    @cached_property
    def weakest(self) -> Weakest:
        first, *rest = self.results.all_scored
        stocks = [
            stock
            for stock, _, quantity in first.fish.means
            if quantity == "escapement" and stock not in TOTALS
            if all((stock, "", quantity) in own.fish.means for own in rest)
        ]
        scenario = first.design.scenario
        return Weakest.of(scenario, stocks, first.fish.means, reference_points.table(scenario))

    @cached_property
    def choices(self) -> list[Choice]:
        results = self.results
        priced = any(bill.total > 0 for bill in results.bills)
        each = zip(results.study.all_names, results.all_scored, results.all_bills, strict=True)
        return [
            Choice.of(
                name,
                own.fish.means,
                own.fish.scores,
                self.weakest,
                bill.total if priced else math.nan,
            )
            for name, own, bill in each
        ]

    def change(self, design: int, objective: str | None = None, base: int = 0) -> Change:
        """Compare a design's catch, or its chance of meeting an objective, with another's."""
        pair = [self.results.all_scored[at].fish for at in (base, design)]
        if objective is None:
            return Change.of(*(own.landed for own in pair))
        if not all(objective in own.scores for own in pair):
            return Change(math.nan, math.nan, math.nan)
        return Change.of(*(own.scores[objective].replicates for own in pair))

    @property
    def leads(self) -> bool:
        """Whether the study asks about the fish, rather than about the estimates."""
        return bool(self.objectives or self.results.yardsticks) or not self.results.study.estimators

    @cached_property
    def matters(self) -> bool:
        changes = map(self.change, range(len(self.choices)))
        return self.leads or any(own.clear and not abs(own.relative) < _SLIGHT for own in changes)

    def sentences(self) -> list[str]:
        if self.results.yardsticks:
            return list(YardstickView(self.results).sentences())
        return list(self._sentences()) if self.matters else []

    def _sentences(self) -> Iterator[str]:
        choices, cells, weak = self.choices, self.results.study.cells, self.weakest
        designs = range(len(choices))

        def named(design: int) -> str:
            cost = choices[design].cost
            return cells[design].label + (f"; {dollars(cost)} a year" if cost > 0 else "")

        for subject, unit, values in (
            ("Fishing lands", "fish", [choice.landed for choice in choices]),
            (f"{weak.stock} gets", weak.noun, [choice.left for choice in choices]),
        ):
            low, high = (end(designs, key=values.__getitem__) for end in (min, max))
            least, most = about(values[low]), about(values[high])
            if least == most or values[low] >= (1 - _SLIGHT) * values[high]:
                yield f"{subject} about {most} {unit} a year in every design."
            else:
                yield f"{subject} {least} to {most} {unit} a year, and most with {named(high)}."
        for name in list(self.objectives)[:_MOST_OBJECTIVES]:
            chances = {d: p for d in designs if (p := choices[d].chances.get(name, math.nan)) >= 0}
            if not chances:
                continue
            low, high = (end(chances, key=chances.__getitem__) for end in (min, max))
            unit = "replicates" if self.objectives[name].failures_running else "years"
            worst, best = share_of(chances[low]), share_of(chances[high])
            if worst == best or not self.change(high, name, low).clear:
                yield f"'{name}' is met in about {best} of {unit} in every design."
            else:
                yield f"'{name}' is met in {worst} to {best} of {unit}, most with {named(high)}."

    def table(self) -> Table:
        what = self.results.study.name_key or "Design"
        table = decisions.decision_table(what, self.choices, self.weakest, self.objectives)
        return replace(table, folded=len(self.choices) > _MOST_ROWS)

    def sections(self) -> list[Section]:
        if not self.matters:
            return []
        trade_off = decisions.trade_off_chart(self.choices, self.weakest)
        trade_off = replace(trade_off, caption=trade_off.caption + charts.names_note(self.results))
        title = "Catch, spawners and objectives"
        if against := YardstickView(self.results).sections():
            between = Section("The designs against one another", [self._changes(), trade_off])
            return [Section(title, [self.table()]), *against, between]
        return [
            Section(title, [self.table(), trade_off, self._changes()]),
            Section("What the money buys", self._costs()),
        ]

    def _changes(self) -> Table | None:
        first, *others = self.results.study.names
        rows = [
            (
                name,
                change_of(self.change(design), "landed"),
                *(change_of(self.change(design, own), "chance") for own in self.objectives),
            )
            for design, name in enumerate(others, 1)
        ]
        columns = (self.results.study.name_key, "Landed", *self.objectives)
        title, folded = f"Change from the first design, {first}", len(rows) > _MOST_ROWS
        return Table(columns, rows, title, CHANGE_KEY, folded=folded) if rows else None

    def _costs(self) -> list[Block]:
        if len({bill.total for bill in self.results.bills if bill.total >= 0}) < 2:
            return []
        landed = [choice.landed for choice in self.choices]
        blocks: list[Block] = [charts.gain_chart(self.results, landed, "Fish landed a year", about)]
        for name in list(self.objectives)[:_MOST_OBJECTIVES]:
            chances = [choice.chances.get(name, math.nan) for choice in self.choices]
            blocks.append(charts.gain_chart(self.results, chances, f"'{name}' met", share_of))
        return [*blocks, unpriced_sentence(self.results.bills)]
