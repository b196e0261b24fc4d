"""The search for the best design: the study's grid, then trades between levers around its best."""

import itertools
import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from salmonsim.core import limits
from salmonsim.core.arrays import Array
from salmonsim.core.errors import InputError, Problem
from salmonsim.runs.blocks import Design
from salmonsim.runs.paired import Paired
from salmonsim.runs.workers import Workers
from salmonsim.scenario.scenario import Scenario
from salmonsim.studies.batches import Focus, Scored
from salmonsim.studies.costs import Bill
from salmonsim.studies.optimize.levers import Choice, Levers
from salmonsim.studies.scoring import score_designs
from salmonsim.studies.study import MOST_CELLS

#: The scores that can be optimised, in the order of `REPLICATE_SCORES`.
GOALS = ("mae", "bias", "risk")
#: How far each round of the search reaches across a lever's bounds.
_REACHES = (0.4, 0.25, 0.15, 0.08)
#: Each run-off gives this many designs this many times the replicates.
_FINALISTS, _MORE_REPLICATES = 5, 4
_RUN_OFFS = 4
_MOST_REPLICATES = 20_000
#: Added to the seed for the final scoring. It is large, so that nobody picks the result by chance.
_FRESH = 1_000_003


@dataclass(frozen=True)
class Trial:
    """One design's cost, and one estimator's scores in it."""

    choice: Choice
    bill: Bill
    #: The means and standard errors, indexed by `GOALS` and stock.
    means: Array
    errors: Array

    @property
    def cost(self) -> float:
        return self.bill.total

    def score(self, goal: str) -> float:
        """Give the score of the stock that fares worst."""
        worst = float(np.abs(self.means[GOALS.index(goal)]).max())
        return math.inf if math.isnan(worst) else worst


@dataclass(frozen=True)
class Aim:
    """The lowest score within a `budget`, or the lowest cost that reaches a `target`."""

    goal: str = "risk"
    budget: float = math.inf
    target: float | None = None

    def rank(self, cost: float, score: float, error: float) -> tuple[float, ...]:
        """Give a key that is lowest for the best design. Equal scores go to the lower `error`."""
        over = max(cost - self.budget, 0)
        if self.target is None:
            return over, score, error, cost
        return over, max(score - self.target, 0), cost, score

    def key(self, trial: Trial) -> tuple[float, ...]:
        return self.rank(trial.cost, trial.score(self.goal), trial.score("mae"))

    def best(self, trials: Iterable[Trial]) -> Trial:
        return min(trials, key=self.key)

    def met_by(self, trial: Trial) -> bool:
        return self.target is None or trial.score(self.goal) <= self.target


@dataclass
class Search:
    levers: Levers
    aim: Aim
    workers: Workers
    #: Gives the function that shows the progress of a named stage.
    stage: Callable[[str], Callable[[float], None]] = lambda _: lambda _: None
    trials: dict[str, dict[Choice, Trial]] = field(default_factory=dict)
    #: The designs left out, since part of their work has no price.
    unpriced: set[Choice] = field(default_factory=set)
    scored: list[Scored] = field(default_factory=list)

    @property
    def estimators(self) -> Sequence[str]:
        return self.levers.study.settings.estimators

    def scenario(self, choice: Choice) -> Scenario:
        chosen = dict(zip(self.levers.free, choice, strict=True))
        return Scenario.from_source(self.levers.source(chosen))

    def run(self) -> dict[str, tuple[Trial, Trial]]:
        """Give each estimator's winner, as it scored in the search and then on fresh seeds."""
        self._start()
        winners = {}
        for estimator in self.estimators:
            tried = self.trials[estimator]
            for round, reach in enumerate(() if self.levers.on_grid else _REACHES, 1):
                label = f"Round {round} of {len(_REACHES)} for {estimator}"
                self._refine(estimator, self.aim.best(tried.values()), reach, label)
            best = self._run_off(estimator)
            winners[estimator] = best, self._afresh(best.choice, estimator)
        return winners

    @property
    def _more(self) -> dict[str, int]:
        usual = self.levers.study.replicates
        return {"replicates": max(min(_MORE_REPLICATES * usual, _MOST_REPLICATES), usual)}

    def _run_off(self, estimator: str) -> Trial:
        """Give the leaders more replicates, until one of those leads: near-ties are mostly luck."""
        tried = self.trials[estimator]
        finalists: dict[Choice, Trial] = {}
        for _ in range(_RUN_OFFS):
            ranked = sorted(tried.values(), key=self.aim.key)
            if ranked[0].choice in finalists:
                break
            new = [trial.choice for trial in ranked if trial.choice not in finalists][:_FINALISTS]
            scenarios = [self.scenario(choice).vary(self._more) for choice in new]
            for choice, one in zip(
                new, self._score(scenarios, [estimator], "Run-off"), strict=True
            ):
                finalists[choice] = tried[choice] = self._trials(choice, one)[0]
        return self.aim.best(finalists.values())

    def _start(self) -> None:
        study, cheapest = self.levers.study, self.levers.cheapest()
        if math.isnan(self.levers.plan({}).total):
            study.refuse([Problem("optimize needs prices, and this study has none", ("prices",))])
        self._try([cheapest], self.estimators, "Pricing")
        for trial in self.trials[self.estimators[0]].values():
            if trial.cost > self.aim.budget:
                why = (
                    f"${self.aim.budget:,.0f} buys no design; the cheapest costs ${trial.cost:,.0f}"
                )
                raise InputError(Problem(why, place="--budget"))
        self._try(self._grid(), self.estimators, "Scoring the grid")
        if not self.trials[self.estimators[0]]:
            study.refuse([Problem("no design lies within the priced levels", ("prices",))])

    def _grid(self) -> list[Choice]:
        """Cross the levels, giving all the places of one parameter the same."""
        levels = {lever.parameter: lever.levels for lever in self.levers.free}
        if (size := math.prod(map(len, levels.values()))) > MOST_CELLS:
            why = f"the factors and bounds make {size:,} designs, past the limit of {MOST_CELLS:,}"
            self.levers.study.refuse([Problem(why, ("search",))])
        cells = (dict(zip(levels, c, strict=True)) for c in itertools.product(*levels.values()))
        return [tuple(cell[lever.parameter] for lever in self.levers.free) for cell in cells]

    def _refine(self, estimator: str, centre: Trial, reach: float, label: str) -> None:
        steps = [
            [(*centre.choice[:n], new, *centre.choice[n + 1 :]) for new in lever.near(old, reach)]
            for n, (lever, old) in enumerate(zip(self.levers.free, centre.choice, strict=True))
        ]
        self._try(itertools.chain(*steps), [estimator], label)
        tried = self.trials[estimator]
        options = [[centre, *(tried[step] for step in own if step in tried)] for own in steps]
        # Mean error is a steadier guide than RISK to what each lever is worth.
        trades = (self._trades(centre, options, guide) for guide in {self.aim.goal, "mae"})
        self._try(sorted(itertools.chain(*trades), key=repr), [estimator], label)

    def _trades(self, centre: Trial, options: list[list[Trial]], guide: str) -> Iterator[Choice]:
        """Move every lever that pays at some price of precision, as if their effects added up."""
        slopes = {
            abs((step.score(guide) - centre.score(guide)) / (step.cost - centre.cost))
            for step in itertools.chain(*options)
            if step.cost != centre.cost and math.isfinite(step.score(guide) + centre.score(guide))
        }
        forecasts = {}
        for price in (0.0, *(1.001 * slope for slope in sorted(slopes))):
            steps = [min(own, key=lambda t: t.score(guide) + price * t.cost) for own in options]
            here, *there = (
                (t.cost, t.score(self.aim.goal), t.score(guide)) for t in (centre, *steps)
            )
            cost, score, error = (
                own + sum(step[n] - own for step in there) for n, own in enumerate(here)
            )
            choice = tuple(step.choice[n] for n, step in enumerate(steps))
            forecasts[choice] = self.aim.rank(cost, score, error)
        yield from sorted(forecasts, key=forecasts.__getitem__)[:3]

    def _try(self, choices: Iterable[Choice], estimators: Sequence[str], label: str) -> None:
        tried = [self.trials.setdefault(estimator, {}) for estimator in estimators]
        new = [c for c in dict.fromkeys(choices) if c not in tried[0] and c not in self.unpriced]
        scored = self._score([self.scenario(choice) for choice in new], estimators, label)
        self.scored += scored
        for choice, one in zip(new, scored, strict=True):
            trials = self._trials(choice, one)
            lines = trials[0].bill.lines
            if any(
                w.beyond_prices or (math.isnan(w.cost) and w.item not in self._free) for w in lines
            ):
                self.unpriced.add(choice)
                continue
            for own, trial in zip(tried, trials, strict=True):
                own[choice] = trial

    @cached_property
    def _free(self) -> set[str]:
        """The items that go unpriced in the scenario as it stands; a design may add no other."""
        own = {lever: lever.levels[0] for lever in self.levers.free if len(lever.extremes) == 1}
        return {item for item, _, _ in self.levers.plan(own).unpriced}

    def _score(self, scenarios: list[Scenario], names: Sequence[str], label: str) -> list[Scored]:
        study, designs = self.levers.study, [Design.of(scenario, names) for scenario in scenarios]
        focus = Focus(study.stocks, study.settings.quantity)
        return score_designs(designs, focus, self.workers, progress=self.stage(label))

    def _trials(self, choice: Choice, scored: Scored) -> list[Trial]:
        bill = Bill.of(scored.design.scenario, scored.effort, self.levers.study.settings.prices)
        found = (Paired.of(own) for own in scored.replicates.swapaxes(0, 1))
        return [Trial(choice, bill, scores.mean, scores.se) for scores in found]

    def _afresh(self, choice: Choice, estimator: str) -> Trial:
        scenario = self.scenario(choice)
        fresh = scenario.vary({**self._more, "seed": (scenario.seed + _FRESH) % limits.SEED})
        return self._trials(choice, self._score([fresh], [estimator], "Scoring afresh")[0])[0]
