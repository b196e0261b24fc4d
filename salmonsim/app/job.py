"""One run on a thread of its own, so that the page goes on answering."""

import threading
from dataclasses import dataclass, replace

from salmonsim import api
from salmonsim.core.errors import InputError
from salmonsim.report.page import Block, fragment
from salmonsim.runs.report import charts as run_charts
from salmonsim.runs.report.answer import answer, programme, score_key, score_table
from salmonsim.runs.results import Results
from salmonsim.scenario.scenario import Scenario

#: Replicates x years x stocks: the most for one run, and the most for one that starts unasked.
MOST_WORK, QUICK_WORK = 2_000_000, 60_000
#: A block of fewer replicates takes about as long as one of this many.
_FEWEST = 200
#: Beside `moments`.
_SLOWER = {"joint": 5}


def work(scenario: Scenario, estimator: str) -> int:
    size = max(scenario.replicates, _FEWEST) * scenario.years * len(scenario.lineages)
    return size * _SLOWER.get(scenario.estimator(estimator).type_name, 1)


@dataclass(frozen=True)
class Run:
    results: Results
    estimator: str
    html: str

    @classmethod
    def of(cls, results: Results, estimator: str) -> "Run":
        table = score_table(results, estimator, "production", f"Production ({estimator})")
        blocks: list[Block] = [
            programme(results.scenario) + ".",
            run_charts.error_chart(results, estimator),
            replace(table, caption=score_key(results.scenario)),
        ]
        return cls(results, estimator, fragment(blocks, answer(results), results.warnings))

    def is_of(self, scenario: Scenario, estimator: str) -> bool:
        return (self.results.scenario.source.data, self.estimator) == (
            scenario.source.data,
            estimator,
        )


class _StoppedError(Exception):
    pass


class Job:
    def __init__(self, scenario: Scenario, estimator: str) -> None:
        if (size := work(scenario, estimator)) > MOST_WORK:
            raise InputError(
                f"this run is {size / MOST_WORK:,.1f} times the app's limit; "
                "ask for fewer replicates or years, or use salmonsim run"
            )
        self.progress, self.stopped = 0.0, False
        self.outcome: Run | Exception | None = None
        threading.Thread(target=self._run, args=(scenario, estimator), daemon=True).start()

    def _advance(self, share: float) -> None:
        if self.stopped:
            raise _StoppedError
        self.progress = share

    def _run(self, scenario: Scenario, estimator: str) -> None:
        try:
            results = api.run(scenario, estimators=[estimator], workers=1, progress=self._advance)
            self.outcome = Run.of(results, estimator)
        except Exception as error:  # Whatever it is, the page must hear that the run has ended.
            self.outcome = error
