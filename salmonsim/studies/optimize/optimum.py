"""What a search found."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

from salmonsim.files.output import REPORT, Content, Findings
from salmonsim.files.yaml_text import write_yaml
from salmonsim.scenario.scenario import Scenario
from salmonsim.studies import columns
from salmonsim.studies.optimize.aim import Trial
from salmonsim.studies.optimize.search import Search
from salmonsim.studies.results import shared_warnings, tidy

if TYPE_CHECKING:
    import pandas as pd

OPTIMUM_FILES = ("frontier.csv", "best.yaml", REPORT)


@dataclass(frozen=True, repr=False)
class Optimum(Findings):
    """The best design for each estimator, and the designs that no cheaper one beats."""

    search: Search
    #: Each estimator's winner, as it scored in the search and then on fresh seeds.
    winners: Mapping[str, tuple[Trial, Trial]]

    @property
    def best_estimator(self) -> str:
        best = self.search.aim.best(found for found, _ in self.winners.values())
        return next(name for name, (found, _) in self.winners.items() if found is best)

    @cached_property
    def best(self) -> Scenario:
        """The scenario in best.yaml."""
        return self.search.scenario(self.winners[self.best_estimator][0].choice)

    def files(self) -> dict[str, Content]:
        return {"frontier.csv": self.frontier, "best.yaml": write_yaml(self.best.source.data)}

    def report(self) -> str:
        from salmonsim.studies.optimize.report import optimize_report

        return optimize_report(self)

    def __repr__(self) -> str:
        return f"<The best of {len(self.search.scored):,} designs for {self.best.name!r}>"

    def efficient(self, estimator: str) -> list[Trial]:
        """List the winner and the designs that beat all cheaper ones, the cheapest first."""
        goal, kept, lowest = self.search.aim.goal, [], float("inf")
        trials = self.search.trials[estimator].values()
        for trial in sorted(trials, key=lambda trial: (trial.cost, trial.score(goal))):
            if trial.score(goal) < lowest or trial is self.winners[estimator][0]:
                kept.append(trial)
                lowest = min(lowest, trial.score(goal))
        return kept

    @cached_property
    def frontier(self) -> "pd.DataFrame":
        """The table in frontier.csv."""
        return tidy(self._rows(), [v.name for v in self.search.levers.free], columns.FRONTIER)

    def _rows(self) -> Iterator[dict[str, Any]]:
        levers = self.search.levers
        for estimator, (winner, fresh) in self.winners.items():
            for trial in self.efficient(estimator):
                row = {
                    v.name: level.value for v, level in zip(levers.free, trial.choice, strict=True)
                }
                row |= {"estimator": estimator, "total_cost": trial.cost, "chosen": trial is winner}
                for s, stock in enumerate(levers.study.stocks):
                    again = _scores(fresh, s, "fresh_") if trial is winner else {}
                    yield {**row, "stock": stock, **_scores(trial, s), **again}

    @cached_property
    def warnings(self) -> list[str]:
        found = [*self.search.levers.notes(), *shared_warnings(self.search.scored)]
        if left_out := len(self.search.unpriced):
            found.append(f"{left_out} designs were left out, as they need work that has no price.")
        return found


def _scores(trial: Trial, stock: int, prefix: str = "") -> dict[str, float]:
    return {
        f"{prefix}{name}{suffix}": values[goal, stock]
        for goal, name in enumerate(columns.SEARCH_SCORES)
        for suffix, values in (("", trial.means), ("_se", trial.errors))
    }
