"""One pass through the whole chain, from fish to estimates, for one block of replicates."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

from salmonsim.core.draws import Draws, Streams
from salmonsim.estimators.estimator import Estimator
from salmonsim.runs.outcome import Outcome, labels_of
from salmonsim.sampling.observations import Stratum
from salmonsim.scenario.scenario import Scenario
from salmonsim.simulation.fieldwork import Fieldwork, blank_observations, surveys
from salmonsim.simulation.world import simulate

#: Replicates in a block. It is fixed, so that results do not depend on the number of workers.
BLOCK = 1000


def blocks_of(scenario: Scenario, kind: type[Draws] = Draws) -> list[Streams]:
    starts = range(0, scenario.replicates, BLOCK)
    sizes = (min(BLOCK, scenario.replicates - start) for start in starts)
    return [Streams(scenario.seed, block, size, kind) for block, size in enumerate(sizes)]


@dataclass(frozen=True)
class Design:
    """A scenario and the estimators, by name, that are tried on its samples."""

    scenario: Scenario
    estimators: Mapping[str, Estimator]

    @classmethod
    def of(cls, scenario: Scenario, estimators: Sequence[str] = ("moments",)) -> "Design":
        return cls(scenario, {name: scenario.estimator(name) for name in estimators})

    def blank_outcome(self, size: int) -> Outcome:
        return Outcome(labels_of(self.scenario, list(self.estimators), size))


class _Analyst:
    """Estimates each year of one design, holding only the years that later ones still need."""

    def __init__(self, design: Design, size: int) -> None:
        scenario = design.scenario
        self.design, self.years = design, scenario.run_years
        self.programme = list(surveys(scenario))
        self.known = blank_observations(scenario, size)
        self.outcome = design.blank_outcome(size)
        self.span = len(scenario.ages) - 1 if scenario.selective else 0
        self.samples: dict[int, Sequence[Stratum]] = {}

    def receive(self, fieldwork: Fieldwork) -> None:
        latest = fieldwork.year
        self.samples[latest] = fieldwork.observe(self.programme)
        position = latest - self.years.start
        self.outcome.add_effort(position, self.samples[latest])
        self.outcome.add_juveniles(position, fieldwork.count_juveniles(self.design.scenario))
        ready = latest - self.span
        for year in range(ready, (latest if latest == self.years[-1] else ready) + 1):
            if year in self.years:
                self._estimate(year)
        self.samples.pop(ready - self.span, None)

    def _estimate(self, year: int) -> None:
        observations = replace(self.known, years=dict(self.samples))
        for name, estimator in self.design.estimators.items():
            estimates = estimator.apply(observations, year)
            self.outcome.add_estimates(name, year - self.years.start, estimates)


def run_block(
    designs: Sequence[Design], streams: Streams, year_done: Callable[[], None] = lambda: None
) -> list[Outcome]:
    """Simulate the first design's fish once, and sample and estimate them for every design.

    The designs must differ only in their sampling and estimators.
    """
    scenario = designs[0].scenario
    analysts = [_Analyst(design, streams.size) for design in designs]
    truth = designs[0].blank_outcome(streams.size)
    for ledger in simulate(scenario, streams):
        if ledger.recorded:
            truth.add_truth(scenario, ledger)
            fieldwork = Fieldwork(scenario, ledger, streams)
            for analyst in analysts:
                analyst.receive(fieldwork)
            year_done()
    for analyst in analysts:
        analyst.outcome.arrays |= truth.arrays
    return [analyst.outcome for analyst in analysts]
