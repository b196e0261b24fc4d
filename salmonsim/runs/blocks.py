"""One pass through the whole chain, from fish to estimates, for one block of replicates."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

from salmonsim.core.draws import Draws, Streams
from salmonsim.core.errors import InputError
from salmonsim.estimators.estimates import Estimates
from salmonsim.estimators.estimator import Estimator
from salmonsim.runs.outcome import Outcome, labels_of
from salmonsim.runs.simulate import simulate
from salmonsim.runs.truth import Truth
from salmonsim.sampling.observations import Stratum
from salmonsim.scenario.scenario import Scenario
from salmonsim.simulation.fieldwork import Fieldwork, blank_observations, surveys

#: Replicates in a block. It is fixed, so that results do not depend on the number of workers.
BLOCK = 1000
NO_ESTIMATOR = "none"


def blocks_of(scenario: Scenario, kind: type[Draws] = Draws) -> list[Streams]:
    starts = range(0, scenario.replicates, BLOCK)
    sizes = (min(BLOCK, scenario.replicates - start) for start in starts)
    return [Streams(scenario.seed, block, size, kind) for block, size in enumerate(sizes)]


@dataclass(frozen=True)
class Design:
    """A scenario and the estimators, by name, that are tried on its samples."""

    scenario: Scenario
    estimators: Mapping[str, Estimator]
    #: Whether the crews' work is counted even if nothing is estimated, so that it can be priced.
    costed: bool = False
    #: The years in which each replicate's deaths are summed by stock and fishery, for `evaluate`.
    compared: range = range(0)

    @classmethod
    def of(cls, scenario: Scenario, estimators: Sequence[str] | None = None) -> "Design":
        """By default, use `moments` where there are surveys. `none` asks for no estimator."""
        if estimators is None:
            estimators = ["moments" if scenario.surveyed else NO_ESTIMATOR]
        names = list(dict.fromkeys([estimators] if isinstance(estimators, str) else estimators))
        if not names:
            raise InputError(f"name at least one estimator, or {NO_ESTIMATOR}")
        if names == [NO_ESTIMATOR]:
            return cls(scenario, {})
        if NO_ESTIMATOR in names:
            raise InputError(
                f"the estimator {NO_ESTIMATOR} skips estimation, so it must stand alone"
            )
        return cls(scenario, {name: scenario.estimator(name) for name in names})

    @property
    def sampled(self) -> bool:
        """Whether anything needs the crews to go out. A juvenile survey needs no estimator."""
        counted = any(stock.juvenile_survey for stock in self.scenario.natural_stocks.values())
        return bool(self.estimators) or self.costed or counted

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
        self.known = fieldwork.with_releases(self.known)
        position = latest - self.years.start
        self.outcome.add_effort(position, self.samples[latest])
        self.outcome.add_juveniles(position, fieldwork.count_juveniles(self.design.scenario))
        ready = latest - self.span
        for year in range(ready, (latest if latest == self.years[-1] else ready) + 1):
            if year in self.years:
                self._estimate(year, {} if self.span else fieldwork.estimates)
        self.samples.pop(ready - self.span, None)

    def _estimate(self, year: int, made: Mapping[str, Estimates]) -> None:
        """Estimate a year, unless a steered plan has already `made` the very same estimates."""
        observations = replace(self.known, years=dict(self.samples))
        for name, estimator in self.design.estimators.items():
            estimates = made.get(name) or estimator.apply(observations, year)
            self.outcome.add_estimates(name, year - self.years.start, estimates)


def run_block(
    designs: Sequence[Design], streams: Streams, year_done: Callable[[], None] = lambda: None
) -> list[Outcome]:
    """Simulate the first design's fish once, and sample and estimate them for every design.

    The designs must differ only in their sampling and estimators.
    """
    scenario = designs[0].scenario
    analysts = [_Analyst(design, streams.size) for design in designs]
    busy = [own for own in analysts if own.design.sampled]
    truth = Truth(scenario, designs[0].blank_outcome(streams.size), designs[0].compared)
    for ledger in simulate(scenario, streams):
        if ledger.recorded:
            truth.add(ledger)
            if busy:
                fieldwork = Fieldwork.of(scenario, ledger, streams)
                for analyst in busy:
                    analyst.receive(fieldwork)
            year_done()
    for analyst in analysts:
        analyst.outcome.arrays |= truth.outcome.arrays
        analyst.outcome.compared = truth.outcome.compared
    return [analyst.outcome for analyst in analysts]
