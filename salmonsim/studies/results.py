"""Running a study, and the tables that it gives."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from salmonsim.core.arrays import Array
from salmonsim.core.errors import listing
from salmonsim.files.output import REPORT, Content, Findings
from salmonsim.runs import objectives, scores
from salmonsim.runs.evaluate.comparison import Change
from salmonsim.runs.execution import Progress
from salmonsim.runs.remarks import Remarks, estimates_in, of_events
from salmonsim.runs.workers import VERSIONS, Workers
from salmonsim.studies import columns, fish
from salmonsim.studies.batches import Focus, Scored
from salmonsim.studies.checkpoint import Checkpoint
from salmonsim.studies.costs import COST_COLUMNS, Bill
from salmonsim.studies.effects import Effects
from salmonsim.studies.prices import Prices
from salmonsim.studies.scoring import score_designs
from salmonsim.studies.study import Study

if TYPE_CHECKING:
    import pandas as pd

_TABLES = ("summary", "costs", "costs_by_place", "effects", "outcomes", "objectives")
STUDY_FILES = (*(f"{table}.csv" for table in (*_TABLES, "differences")), REPORT)


def run_study(
    study: Study,
    workers: Workers | None = None,
    checkpoint: Checkpoint | None = None,
    progress: Progress = lambda _: None,
) -> "StudyResults":
    designs = [cell.design for cell in study.designs]
    focus = Focus(study.stocks, study.settings.quantity)
    scored = score_designs(designs, focus, workers or Workers(), checkpoint, progress)
    cells = len(study.cells)
    return StudyResults(study, scored[:cells], scored[cells:])


def inputs_of(study: Study) -> dict[str, object]:
    """Give all that the results depend on, under names that a user would know."""
    scenarios = [cell.scenario for cell in study.designs]
    return {
        "the factors": [[n, [v.value for v in levels]] for n, levels in study.factors.items()],
        "the replicates": study.replicates,
        "the seed": scenarios[0].seed,
        "the scenario": [
            scenario.model_dump_json(exclude={"replicates", "seed", "description", "parameters"})
            for scenario in scenarios
        ],
        "the estimators": study.estimators,
        "the yardsticks": [[n, own.estimators, own.priced] for n, own in study.yardsticks.items()],
        "the stocks or quantity": [study.stocks, study.settings.quantity],
        "the prices": study.settings.prices.model_dump_json(),
        "the version of salmonsim or numpy": VERSIONS,
    }


def tidy(
    rows: Iterable[Mapping[str, Any]], factors: Iterable[str], rest: Sequence[str]
) -> "pd.DataFrame":
    """Make a table with a column for each factor, then the `rest`."""
    import pandas as pd

    return pd.DataFrame(list(rows), columns=[*factors, *rest])


def shared_remarks(scored: Sequence[Scored]) -> Remarks:
    """Give each remark once, and say in how many designs it arose if not in all."""

    def once(each: Iterable[Iterable[str]]) -> list[str]:
        counts = Counter(remark for own in each for remark in dict.fromkeys(own))
        return [
            remark + ("" if count == len(scored) else f" (in {count} of {len(scored)} designs)")
            for remark, count in counts.items()
        ]

    estimates = sum(estimates_in(one.design.scenario) for one in scored)
    events = of_events(sum((one.events for one in scored), Counter()), estimates, "all")
    notes = once(one.remarks.notes for one in scored)
    return Remarks(once(map(_warnings, scored)) + events.warnings, notes + events.notes)


def shared_warnings(scored: Sequence[Scored]) -> list[str]:
    return shared_remarks(scored).warnings


def _warnings(scored: Scored) -> Iterator[str]:
    yield from scored.remarks.warnings
    yield from objectives.cautions(scored.fish.scores)
    yield from _gaps(scored)


def _gaps(scored: Scored) -> Iterator[str]:
    if not scored.scores[scores.SCORES.index("not_estimable_share"), :, :, 0].any():
        return
    gaps: dict[tuple[str, str], list[str]] = {}
    for row in scored.summary_rows():
        single = row["origin"] != "total" and row["quantity"] == "production"
        if single and row["not_estimable_share"] > 0:
            gaps.setdefault((row["estimator"], row["note"]), []).append(row["stock"])
    yield from (f"{name}: {listing(stocks)}: {note}" for (name, note), stocks in gaps.items())


@dataclass(frozen=True, repr=False)
class StudyResults(Findings):
    """The scores and costs of every cell, in the order of `study.cells`."""

    study: Study
    scored: Sequence[Scored]
    yardsticks: Sequence[Scored] = ()

    @cached_property
    def all_scored(self) -> list[Scored]:
        """The cells and then the yardsticks, as in `study.designs`."""
        return [*self.scored, *self.yardsticks]

    @cached_property
    def all_bills(self) -> list[Bill]:
        bills, prices = list(self.bills), self.study.settings.prices
        for own, one in zip(self.study.yardsticks.values(), self.yardsticks, strict=True):
            bills.append(
                Bill.of(one.design.scenario, one.effort, prices if own.priced else Prices())
            )
        return bills

    @cached_property
    def bills(self) -> list[Bill]:
        prices = self.study.settings.prices
        return [Bill.of(one.design.scenario, one.effort, prices) for one in self.scored]

    @cached_property
    def summary(self) -> "pd.DataFrame":
        """The table in summary.csv."""
        return self._by_cell((one.summary_rows() for one in self.all_scored), scores.COLUMNS)

    @cached_property
    def cell_summary(self) -> "pd.DataFrame":
        """The summary without the yardsticks."""
        summary = self.summary
        return summary[summary[columns.YARDSTICK] == ""] if self.yardsticks else summary

    @cached_property
    def costs(self) -> "pd.DataFrame":
        """The table in costs.csv."""
        return self._by_cell(([bill.row()] for bill in self.all_bills), COST_COLUMNS)

    @cached_property
    def costs_by_place(self) -> "pd.DataFrame":
        """The table in costs_by_place.csv."""
        return self._by_cell((map(vars, bill.lines) for bill in self.all_bills), columns.WORK)

    @cached_property
    def effects(self) -> "pd.DataFrame":
        """The table in effects.csv."""
        return tidy(self._effects(), self.study.factors, columns.EFFECTS)

    @cached_property
    def outcomes(self) -> "pd.DataFrame":
        """Each design's mean year, by stock and fishery: the table in outcomes.csv."""
        return self._by_cell((one.fish.rows() for one in self.all_scored), fish.COLUMNS)

    @cached_property
    def objectives(self) -> "pd.DataFrame":
        """Each design's chance of meeting each objective: the table in objectives.csv."""
        rows = (objectives.rows(one.fish.scores) for one in self.all_scored)
        return self._by_cell(rows, objectives.COLUMNS)

    @cached_property
    def differences(self) -> "pd.DataFrame":
        """Each design less each yardstick: the table in differences.csv."""
        rows = map(self._differences, range(len(self.all_scored)))
        return self._by_cell(rows, columns.DIFFERENCES)

    def changes(self, design: int, base: int) -> dict[tuple[str, str], Change]:
        """Compare two of `study.designs` replicate by replicate, since they share their years."""
        old, new = (self.all_scored[at].fish.measures() for at in (base, design))
        return {key: Change.of(old[key], new[key]) for key in old if key in new}

    def _differences(self, design: int) -> Iterator[dict[str, Any]]:
        for base, name in enumerate(self.study.yardsticks, len(self.scored)):
            for key, change in self.changes(design, base).items() if base != design else ():
                values = (name, *key, change.difference, change.se)
                yield dict(zip(columns.DIFFERENCES, values, strict=True))

    @cached_property
    def notes(self) -> list[str]:
        """Lesser remarks, which the report gives at its end."""
        return shared_remarks(self.scored).notes + self._yardstick_remarks.notes

    @cached_property
    def _yardstick_remarks(self) -> Remarks:
        """What is true of a yardstick and was not said of the first cell, under its name."""
        first, found = shared_remarks(self.scored[:1]), Remarks([], [])
        said = {*first.warnings, *first.notes}
        each = zip(
            self.study.yardsticks, self.yardsticks, self.all_bills[len(self.scored) :], strict=True
        )
        for name, one, bill in each:
            # A yardstick may be meant to estimate little, so its gaps are no cause for a warning.
            (warnings, notes), gaps = shared_remarks([one]), list(_gaps(one))
            remarks = [warning for warning in warnings if warning not in gaps], notes + gaps
            for kept, own in zip(found, remarks, strict=True):
                kept.extend(f"{name}: {remark}" for remark in own if remark not in said)
            found.warnings.extend(
                f"{name}: {item} has no price at this rate or CV, so the total leaves it out"
                for item in sorted({line.item for line in bill.lines if line.beyond_prices})
            )
        return found

    @cached_property
    def warnings(self) -> list[str]:
        """What the reader of these results should know."""
        found = shared_warnings(self.scored)
        beyond = [{line.item for line in bill.lines if line.beyond_prices} for bill in self.bills]
        for item, count in sorted(Counter(item for items in beyond for item in items).items()):
            found.append(
                f"{item} has no price at the rate or CV of {count} of {len(beyond)} designs, "
                "so their totals leave it out"
            )
        for e, estimator in enumerate(self.study.estimators):
            for s, stock in enumerate(self.study.stocks):
                if count := sum(np.isnan(one.replicates[0, e, s]).all() for one in self.scored):
                    found.append(
                        f"{estimator}: {stock} has no score in {count} of {len(beyond)} designs, "
                        "so there is no analysis of variance, and means that need them are empty"
                    )
        return found + self._yardstick_remarks.warnings

    def files(self) -> dict[str, Content]:
        tables = (*_TABLES, "differences") if self.yardsticks else _TABLES
        return {f"{table}.csv": getattr(self, table) for table in tables}

    def report(self) -> str:
        from salmonsim.studies.report.page import study_report

        return study_report(self)

    def __repr__(self) -> str:
        return f"<Results of the study {self.study.settings.name!r}: {len(self.scored):,} designs>"

    def replicates(self, estimator: str, stock: str) -> Array:
        """Give an array indexed by `REPLICATE_SCORES`, each factor, and replicate."""
        e, s = self.study.estimators.index(estimator), self.study.stocks.index(stock)
        cells = np.stack([one.replicates[:, e, s] for one in self.scored], axis=1)
        return cells.reshape(len(cells), *self.study.shape, -1)

    def _by_cell(
        self, groups: Iterable[Iterable[Mapping[str, Any]]], rest: Sequence[str]
    ) -> "pd.DataFrame":
        import pandas as pd

        # A table for each cell takes far less memory than all the rows at once.
        tables = []
        for cell, rows in zip(self.study.designs, groups, strict=True):
            levels: dict[str, object] = dict.fromkeys(self.study.factors, np.nan)
            levels |= {name: level.value for name, level in cell.levels.items()}
            if self.yardsticks:
                levels[columns.YARDSTICK] = cell.yardstick
            tables.append(tidy(({**levels, **row} for row in rows), levels, rest))
        return pd.concat([own for own in tables if len(own)] or tables[:1], ignore_index=True)

    def _effects(self) -> Iterator[dict[str, Any]]:
        settings, effects = self.study.settings, Effects(self.study.factors)
        for estimator in self.study.estimators:
            first = self.study.estimators[0]
            for stock in self.study.stocks:
                values = self.replicates(estimator, stock)
                rows = list(effects.rows(values))
                if estimator != first:
                    rows += effects.against(values, self.replicates(first, stock), first)
                about = {"estimator": estimator, "stock": stock, "quantity": settings.quantity}
                yield from (about | row for row in rows)
