"""Running a scenario and its baseline, within the app's limit on work."""

import json
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from salmonsim.core.errors import InputError
from salmonsim.estimators.estimator import Estimator
from salmonsim.estimators.forecasts import Forecast
from salmonsim.runs.blocks import NO_ESTIMATOR, Design
from salmonsim.runs.evaluate.comparison import Comparison, shared_years
from salmonsim.runs.execution import Progress
from salmonsim.runs.job import results_of
from salmonsim.runs.results import Results
from salmonsim.runs.workers import Workers
from salmonsim.scenario.scenario import RUN_SETTINGS, Scenario

#: Replicates x years x stocks: the most for one run, and the most for one that starts unasked.
MOST_WORK, QUICK_WORK = 2_000_000, 100_000
BASELINE, NOW = "the baseline", "this layout"
#: A block of fewer replicates takes about as long as one of this many.
_FEWEST = 200
#: Beside `moments`.
_SLOWER = {"joint": 5}
#: The plain runs that each harvest plan adds, and that quotas or control rules add.
_PLAN, _CONTROL = 2, 2


def estimators_of(scenario: Scenario) -> list[str]:
    return list(dict.fromkeys(["moments", *Estimator.types(), *scenario.estimators, NO_ESTIMATOR]))


def work(scenario: Scenario, estimator: str) -> int:
    size = max(scenario.replicates, _FEWEST) * scenario.years * len(scenario.components)
    plans = scenario.harvest_plans.values()
    used = {estimator, *(p.forecast.estimator for p in plans if isinstance(p.forecast, Forecast))}
    slowest = max(
        (_SLOWER.get(scenario.estimator(name).type_name, 1) for name in used - {NO_ESTIMATOR}),
        default=1,
    )
    controlled = any(fishery.control.limits_fishing for fishery in scenario.fisheries.values())
    return size * (slowest + _PLAN * len(plans) + _CONTROL * controlled)


def layout_of(scenario: Scenario) -> dict[str, object]:
    """Give what a scenario says, but for its name and the size of its run."""
    apart = (*RUN_SETTINGS, "name", "description")
    return {key: own for key, own in scenario.source.data.items() if key not in apart}


@dataclass(frozen=True)
class Run:
    #: That of the request which it answers.
    key: tuple[str, ...]
    #: The scenario's results and then any baseline's, by the keys of their designs.
    parts: dict[str, Results]

    @property
    def results(self) -> Results:
        return self.parts[self.key[0]]

    @cached_property
    def comparison(self) -> Comparison | None:
        if len(self.key) == 1:
            return None
        return Comparison({BASELINE: self.parts[self.key[1]], NOW: self.results})


@dataclass(frozen=True)
class Request:
    scenario: Scenario
    baseline: Scenario | None
    estimator: str

    def _scenarios(self) -> Iterator[Scenario]:
        yield (now := self.scenario)
        if (base := self.baseline) and layout_of(base) != layout_of(now):
            # The same size and seed give both the same good and bad years.
            size = {k: getattr(now, k) for k in RUN_SETTINGS if getattr(now, k) != getattr(base, k)}
            base = base.vary(size) if size else base
            yield from [base] if shared_years((base, now)) else ()

    def _estimator(self, scenario: Scenario) -> str:
        known = self.estimator if self.estimator in estimators_of(scenario) else "moments"
        return known if scenario.surveyed else NO_ESTIMATOR

    @cached_property
    def designs(self) -> dict[str, Design]:
        scenarios = list(self._scenarios())
        years = shared_years(scenarios)
        return {
            json.dumps([own.source.data, self._estimator(own), str(years)]): replace(
                Design.of(own, [self._estimator(own)]), compared=years
            )
            for own in scenarios
        }

    @property
    def key(self) -> tuple[str, ...]:
        return tuple(self.designs)

    def work(self, known: dict[str, Results]) -> int:
        """Measure the largest of the runs whose results are not yet known."""
        left = (own.scenario for key, own in self.designs.items() if key not in known)
        return max((work(own, self._estimator(own)) for own in left), default=0)

    def check(self) -> None:
        if (size := self.work({})) > MOST_WORK:
            raise InputError(
                f"this run is {size / MOST_WORK:,.1f} times the app's limit; "
                "ask for fewer replicates or years, or use salmonsim run"
            )

    def run(self, known: dict[str, Results], progress: Progress) -> Run:
        parts = {key: known[key] for key in self.key if key in known}
        left = [key for key in self.key if key not in parts]
        for done, key in enumerate(left):

            def advance(share: float, done: int = done) -> None:
                progress((done + share) / len(left))

            parts[key] = results_of(self.designs[key], Workers(1), False, advance)
        return Run(self.key, parts)
