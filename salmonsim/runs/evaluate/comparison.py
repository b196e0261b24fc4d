"""What `evaluate` gives back: each layout's results, and how they differ from the first's."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from salmonsim.core.arrays import Array, divide
from salmonsim.core.errors import listing
from salmonsim.estimators.estimates import TOTALS
from salmonsim.files.output import REPORT, Content, Findings
from salmonsim.runs import objectives
from salmonsim.runs.objectives import Score
from salmonsim.runs.outcome import BY_STOCK_AND_FISHERY
from salmonsim.runs.paired import Paired
from salmonsim.runs.results import FISH_TABLES, Results
from salmonsim.runs.series import Key
from salmonsim.scenario.scenario import Scenario

if TYPE_CHECKING:
    import pandas as pd

_TABLES = (*FISH_TABLES, "differences", "summary")
EVALUATE_FILES = (*(f"{table}.csv" for table in _TABLES), REPORT)
DIFFERENCES = ("scenario", "stock", "fishery", "quantity", "difference", "se", "base_mean", "mean")
#: What is 0, and not unknown, for a fishery that a layout lacks or a stock that it never meets.
_NONE_IF_ABSENT = (*BY_STOCK_AND_FISHERY, "days_open")


def shared_years(scenarios: Iterable[Scenario]) -> range:
    spans = [scenario.run_years for scenario in scenarios]
    return range(max(span.start for span in spans), min(span.stop for span in spans))


@dataclass(frozen=True)
class Change:
    """A mean in the first layout and in another, and the Monte Carlo error of their difference."""

    before: float
    after: float
    se: float

    @classmethod
    def of(cls, before: Array, after: Array) -> "Change":
        """Compare replicate with replicate, since each pair had the same good and bad years."""
        old, new = Paired.of(before), Paired.of(after)
        return cls(float(old.mean), float(new.mean), float((new - old).se))

    @property
    def difference(self) -> float:
        return self.after - self.before

    @property
    def relative(self) -> float:
        return float(divide(self.difference, self.before, np.nan))

    @property
    def clear(self) -> bool:
        """Whether it is more than two standard errors, and more than rounding."""
        size = abs(self.difference)
        return size > 1e-9 * max(abs(self.before), 1) and not size <= 2 * self.se


@dataclass(frozen=True, repr=False)
class Comparison(Findings):
    """Some layouts that were run on the same good and bad years."""

    #: Each layout's own results, by its name. The first is the base.
    results: Mapping[str, Results]
    _warnings: Sequence[str] = ()

    @property
    def base(self) -> str:
        return next(iter(self.results))

    @property
    def others(self) -> list[str]:
        return list(self.results)[1:]

    @cached_property
    def years(self) -> range:
        """The run years that every layout has, on which differences and objectives rest."""
        return shared_years(own.scenario for own in self.results.values())

    @cached_property
    def stocks(self) -> list[str]:
        """The stocks and totals that every layout has."""
        first, *rest = (own.series.stocks for own in self.results.values())
        return [stock for stock in first if all(stock in own for own in rest)]

    @cached_property
    def means(self) -> dict[str, dict[Key, Array]]:
        """For each layout, every replicate's mean year, by stock, fishery and quantity."""
        return {name: own.series.replicate_means(self.years) for name, own in self.results.items()}

    @cached_property
    def objective_scores(self) -> dict[str, dict[str, Score]]:
        return {
            name: objectives.scores_in(own.scenario, own.series.outcome, self.years)
            for name, own in self.results.items()
        }

    def change(self, layout: str, stock: str, quantity: str, fishery: str = "") -> Change:
        key, size = (stock, fishery, quantity), self.results[layout].scenario.replicates
        absent = np.full(size, 0.0 if fishery and quantity in _NONE_IF_ABSENT else np.nan)
        return Change.of(*(self.means[name].get(key, absent) for name in (self.base, layout)))

    def objective_change(self, layout: str, objective: str) -> Change:
        """Compare the chances of meeting an objective that both layouts set alike."""
        names = (self.base, layout)
        first, second = (self.results[name].scenario.objectives.get(objective) for name in names)
        if first != second:
            return Change(np.nan, np.nan, np.nan)
        return Change.of(*(self.objective_scores[name][objective].replicates for name in names))

    @cached_property
    def differences(self) -> "pd.DataFrame":
        """A mean year of each layout, less the first layout's: the table in differences.csv."""
        import pandas as pd

        rows = []
        for layout in self.others:
            for stock, fishery, quantity in {**self.means[self.base], **self.means[layout]}:
                own = self.change(layout, stock, quantity, fishery)
                if stock in self.stocks and not np.isnan(own.difference):
                    numbers = own.difference, own.se, own.before, own.after
                    rows.append((layout, stock, fishery, quantity, *numbers))
        return pd.DataFrame(rows, columns=DIFFERENCES)

    @cached_property
    def objectives(self) -> "pd.DataFrame":
        """Each layout's chance of meeting its objectives: the table in objectives.csv."""
        import pandas as pd

        rows = []
        for layout, scores in self.objective_scores.items():
            for row in objectives.rows(scores):
                change = self.objective_change(layout, row["objective"])
                rows.append((layout, *row.values(), change.difference, change.se))
        columns = ("scenario", *objectives.COLUMNS, "difference", "difference_se")
        return pd.DataFrame(rows, columns=columns)

    @cached_property
    def by_stock(self) -> "pd.DataFrame":
        """The table in by_stock.csv."""
        return self._stacked("by_stock")

    @cached_property
    def by_fishery(self) -> "pd.DataFrame":
        """The table in by_fishery.csv."""
        return self._stacked("by_fishery")

    @cached_property
    def reference_points(self) -> "pd.DataFrame":
        """The table in reference_points.csv."""
        return self._stacked("reference_points")

    @cached_property
    def summary(self) -> "pd.DataFrame":
        """The scores of the estimates: the table in summary.csv."""
        return self._stacked("summary")

    def _stacked(self, table: str) -> "pd.DataFrame":
        import pandas as pd

        tables = {name: getattr(own, table) for name, own in self.results.items()}
        filled = {name: own for name, own in tables.items() if len(own)} or tables
        stacked: pd.DataFrame = pd.concat(filled, names=["scenario"])
        return stacked.reset_index(0).reset_index(drop=True)

    @cached_property
    def warnings(self) -> list[str]:
        """What the user should act on, or at least know before trusting the comparison."""
        own = {}
        for name, results in self.results.items():
            # Objectives are scored afresh on the shared years.
            alone = set(objectives.cautions(results.objective_scores))
            own[name] = [warning for warning in results.warnings if warning not in alone]
            own[name] += objectives.cautions(self.objective_scores[name])
        return [*self._warnings, *self._mismatches(), *self._once(own)]

    @cached_property
    def notes(self) -> list[str]:
        return self._once({name: own.notes for name, own in self.results.items()})

    def _once(self, remarks: Mapping[str, Sequence[str]]) -> list[str]:
        """Give each remark once, with the names of its layouts unless it is true of all."""
        layouts = defaultdict(list)
        for name, own in remarks.items():
            for remark in dict.fromkeys(own):
                layouts[remark].append(name)
        return [
            remark if len(names) == len(remarks) else f"{listing(names)}: {remark}"
            for remark, names in layouts.items()
        ]

    def _mismatches(self) -> Iterator[str]:
        scenarios = {name: own.scenario for name, own in self.results.items()}
        if any(own.run_years != self.years for own in scenarios.values()):
            span = " to ".join(map(str, dict.fromkeys((self.years[0], self.years[-1]))))
            yield f"the scenarios have different years; only the shared ones are compared: {span}"
        stocks = {stock for own in self.results.values() for stock in own.series.stocks}
        if extra := sorted(stocks - {*self.stocks, *TOTALS}):
            yield (
                f"the scenarios have different stocks; not all have {listing(extra)}, which "
                "counts in its own scenario's totals but is not compared"
            )
        for objective in dict.fromkeys(
            name for own in scenarios.values() for name in own.objectives
        ):
            aims = [own.objectives.get(objective) for own in scenarios.values()]
            if lacking := [name for name, aim in zip(scenarios, aims, strict=True) if not aim]:
                yield f"{listing(lacking)}: there is no objective '{objective}' to score"
            elif any(aim != aims[0] for aim in aims):
                yield f"the objective '{objective}' is not the same in every scenario"
        unnamed = {"name", "description", "parameters"}
        base = scenarios[self.base].model_dump(mode="json", exclude=unnamed)
        for name in self.others:
            if scenarios[name].model_dump(mode="json", exclude=unnamed) == base:
                yield f"{name} is the same as {self.base} in every setting"

    def files(self) -> dict[str, Content]:
        wanted = {
            "reference_points": len(self.reference_points),
            "summary": any(own.estimators for own in self.results.values()),
        }
        return {f"{name}.csv": getattr(self, name) for name in _TABLES if wanted.get(name, True)}

    def report(self) -> str:
        from salmonsim.runs.evaluate.report import evaluate_report

        return evaluate_report(self)

    def __repr__(self) -> str:
        return f"<Comparison of {listing(list(self.results))}>"
