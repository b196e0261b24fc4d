"""How often each method finds a change that the simulator made, and one that it did not."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from salmonsim.assessment.doubling.change import Change
from salmonsim.assessment.doubling.methods import CONTROLLED, METHODS, comparable, workable
from salmonsim.assessment.doubling.series import FEWEST_YEARS, Goal, Series, span
from salmonsim.assessment.doubling.simulated import juvenile_series, production_series
from salmonsim.core import tables
from salmonsim.core.errors import InputError, Problem, unknown
from salmonsim.estimators.estimates import ALL_NATURAL
from salmonsim.runs.results import Results
from salmonsim.scenario.parameters import plain
from salmonsim.scenario.scenario import Scenario

if TYPE_CHECKING:
    import pandas as pd

CHANGED, UNCHANGED = "changed", "unchanged"
HORIZONS = (5, 10, 25)


def held_at_baseline(scenario: Scenario, baseline: range) -> Scenario:
    """Give the scenario with every stock's juvenile production as it was in the baseline."""

    def held(model: Any) -> Any:
        yearly = {name: value for name, value in model if isinstance(value, tables.Series)}
        for name, value in yearly.items():
            kept = {year: level for year, level in value.values.items() if year < baseline[-1]}
            yearly[name] = replace(value, values=kept | {baseline[-1]: value.at(baseline[-1])})
        return model.model_copy(update=yearly)

    stocks = {
        name: stock.model_copy(
            update={"recruits": held(stock).recruits, "recruitment": held(stock.recruitment)}
        )
        for name, stock in scenario.natural_stocks.items()
    }
    return Scenario.parse(plain(scenario) | {"natural_stocks": stocks})


def _juveniles_change(scenario: Scenario, baseline: range) -> list[str]:
    """Name the stocks whose juvenile production is not the same in all the later years."""
    years = range(baseline[-1], scenario.run_years.stop)
    return [
        name
        for name, stock in scenario.natural_stocks.items()
        for value in (stock.recruits, *dict(stock.recruitment).values())
        if isinstance(value, tables.Series) and len({value.at(year) for year in years}) > 1
    ]


@dataclass(frozen=True)
class Trial:
    """A scenario, the stream that is watched in it, and when the question is asked."""

    scenario: Scenario
    goal: Goal
    stream: str
    control: str | None
    horizons: Sequence[int]

    @classmethod
    def of(
        cls,
        scenario: Scenario,
        goal: Goal,
        streams: tuple[str | None, str | None],
        horizons: Sequence[int],
    ) -> "Trial":
        """By default, watch the first stock that changes."""
        stocks, (stream, control) = list(scenario.natural_stocks), streams
        if not stocks:
            raise InputError("the scenario has no natural stock")
        for option, name in {"--stream": stream, "--control": control}.items():
            if name not in (None, ALL_NATURAL, *stocks):
                raise InputError(Problem(unknown("natural stock", name, stocks), place=option))
        stream = stream or next(iter(_juveniles_change(scenario, goal.baseline)), stocks[0])
        if control == stream:
            raise InputError(Problem("a stream cannot be its own control", place="--control"))
        if len([year for year in scenario.run_years if year in goal.baseline]) < FEWEST_YEARS:
            raise InputError(
                f"the baseline, {span(goal.baseline)}, holds under {FEWEST_YEARS} of the run's "
                f"years, {span(scenario.run_years)}; give it more years, as restoration has, or "
                "change --baseline"
            )
        years = goal.baseline[-1] + max(horizons) - scenario.first_year + 1
        return cls(scenario.vary({"years": years}, "--after"), goal, stream, control, horizons)

    @property
    def cases(self) -> dict[str, Scenario]:
        return {
            CHANGED: self.scenario,
            UNCHANGED: held_at_baseline(self.scenario, self.goal.baseline),
        }

    @property
    def warnings(self) -> list[str]:
        if _juveniles_change(self.scenario, self.goal.baseline):
            return []
        return ["No stock's juvenile production changes after the baseline: the cases are alike."]

    def table(self, runs: dict[str, Results], progress: Callable[[float], None]) -> "pd.DataFrame":
        import pandas as pd

        watched = [(case, *data) for case, results in runs.items() for data in self._data(results)]
        rows, steps = [], [(own, years) for own in watched for years in self.horizons]
        for done, ((case, data, series, control, truth), years) in enumerate(steps, 1):
            window = (self.goal.baseline[0], self.goal.baseline[-1] + years)
            before, after = truth.between(*window).periods(self.goal.baseline)
            ratio = after.mean() / before.mean() if before.any() else np.nan
            about = {"case": case, "data": data, "years_after": years, "true_ratio": ratio}
            rows += [about | row for row in self._shares(series.between(*window), control)]
            progress(done / len(steps))
        return pd.DataFrame(rows)

    def _data(self, results: Results) -> Iterator[tuple[str, Series, Series | None, Series]]:
        dataset = results.dataset
        for data, read in {"production": production_series, "juveniles": juvenile_series}.items():
            if series := read(dataset, self.stream):
                control = read(dataset, self.control) if self.control else None
                yield data, series[0], control and control[0], series[1]

    def _shares(self, series: Series, control: Series | None) -> Iterator[dict[str, Any]]:
        goal = self.goal
        for name in (*METHODS, *(CONTROLLED if control else ())):
            others = [control.on(series.years)] if control and name in CONTROLLED else []
            usable = series.assessable(goal.baseline)
            usable &= comparable(series, others[0], goal) if others else True
            method: Callable[..., Change] = (CONTROLLED if others else METHODS)[name]
            chances = np.zeros((2, len(usable)))
            zeros = np.any([s.production <= 0 for s in (series, *others)], axis=(0, 1))
            for group in filter(np.any, (usable & zeros, usable & ~zeros)):
                own = [s.pick(group) for s in (series, *others)]
                change = method(*own, workable(goal, *own))
                chances[:, group] = change.chance(goal.factor), change.chance(1.0)
            doubled, increased = (chances >= goal.confidence).mean(axis=1)
            yield {
                "method": name,
                "doubled_share": doubled,
                "increased_share": increased,
                "not_assessed_share": 1 - usable.mean(),
            }
