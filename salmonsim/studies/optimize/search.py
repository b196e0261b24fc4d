"""The search for the best design: the study's grid, then rounds of steps from the best of it."""

import itertools
import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TypeAlias

from salmonsim.core import limits
from salmonsim.core.errors import InputError, Problem
from salmonsim.runs.blocks import Design
from salmonsim.runs.execution import Progress
from salmonsim.runs.paired import Paired
from salmonsim.runs.workers import Workers
from salmonsim.scenario.scenario import Scenario
from salmonsim.studies.batches import Focus, Scored
from salmonsim.studies.costs import Bill
from salmonsim.studies.optimize.aim import MARGIN, Aim, Trial
from salmonsim.studies.optimize.levers import Choice, Levers, family
from salmonsim.studies.optimize.surface import Surface
from salmonsim.studies.scoring import score_designs
from salmonsim.studies.study import MOST_CELLS

#: Gives the function that shows the progress of a named stage.
Stages: TypeAlias = Callable[[str], Progress]

#: How far each round reaches across a lever's bounds, and how many kinds of design it follows.
_ROUNDS = ((0.45, 3), (0.35, 3), (0.25, 2), (0.2, 1), (0.15, 1), (0.12, 1))
#: The most tries at putting the winner just inside its budget or target.
_SETTLINGS = 4
#: Each run-off gives this many designs more replicates.
_FINALISTS, _RUN_OFFS = 4, 4
_ENOUGH_REPLICATES, _MOST_REPLICATES = 5000, 20_000
#: Added to the seed for the final scoring. It is large, so that nobody picks the result by chance.
_FRESH = 1_000_003


@dataclass
class Search:
    levers: Levers
    aim: Aim
    workers: Workers
    stage: Stages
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
        self.trials = {estimator: {} for estimator in self.estimators}
        self._start()
        winners = {}
        for estimator in self.estimators:
            finalists = self._settle(estimator, self._climb(estimator))
            best = self._run_off(estimator, finalists)
            winners[estimator] = best, self._afresh(best.choice, estimator)
        return winners

    @property
    def final_replicates(self) -> int:
        """The replicates of the leading designs, and of the winner on fresh seeds."""
        usual = self.levers.study.replicates
        more = max(4 * usual, min(16 * usual, _ENOUGH_REPLICATES))
        return max(min(more, _MOST_REPLICATES), usual)

    def _kinds(self, estimator: str) -> list[list[Trial]]:
        """Group the scored designs that differ only by degrees, with the best group first."""
        kinds: dict[object, list[Trial]] = {}
        for trial in sorted(self.trials[estimator].values(), key=self._hopeful):
            kind = family(self.levers.free, trial.choice)
            if None in kind and math.isfinite(trial.score(self.aim.goal)):
                kinds.setdefault(kind, []).append(trial)
        return list(kinds.values())

    def _hopeful(self, trial: Trial) -> tuple[float, ...]:
        return self.aim.key(trial, margin=0)

    def _climb(self, estimator: str) -> Trial | None:
        """Improve the best kinds of design, and give the one that leads at the end."""
        centres: dict[object, Trial] = {}
        leader = None
        for number, (reach, followed) in enumerate(_ROUNDS, 1):
            label = f"Round {number} of {len(_ROUNDS)} for {estimator}"
            for best, *_ in self._kinds(estimator)[:followed]:
                kind = family(self.levers.free, best.choice)
                leader = centres[kind] = self._step(
                    estimator, centres.get(kind, best), reach, label
                )
        return leader

    def _step(self, estimator: str, centre: Trial, reach: float, label: str) -> Trial:
        """Try each lever a step down and a step up, and move to the best design between them."""
        self._try(itertools.chain(*self._steps(centre, reach)), [estimator], label)
        box = self._box(estimator, centre, reach)
        # Mean error is a steadier guide than RISK to what each lever is worth.
        guides = dict.fromkeys([self.aim.goal, *["mae"] * (self.aim.target is None)])
        moves = [self._surface(estimator, centre, goal).best(self.aim, box) for goal in guides]
        self._try(moves, [estimator], label)
        return self.trials[estimator][moves[0]] if self._scores(estimator, moves[0]) else centre

    def _steps(self, centre: Trial, reach: float) -> list[list[Choice]]:
        choice, steps = centre.choice, []
        for n, fixed in enumerate(family(self.levers.free, choice)):
            levels = [fixed] * 2 if fixed else self.levers.free[n].steps(choice[n], reach)
            steps.append([(*choice[:n], level, *choice[n + 1 :]) for level in levels])
        return steps

    def _box(self, estimator: str, centre: Trial, reach: float) -> list[list[Choice]]:
        """Give the steps, less those that are known to have no price or no score."""
        tried = self.unpriced.union(self.trials[estimator])
        return [
            [s if s not in tried or self._scores(estimator, s) else centre.choice for s in steps]
            for steps in self._steps(centre, reach)
        ]

    def _scores(self, estimator: str, choice: Choice) -> bool:
        trial = self.trials[estimator].get(choice)
        return trial is not None and math.isfinite(trial.score(self.aim.goal))

    def _surface(self, estimator: str, centre: Trial, goal: str) -> Surface:
        free = self.levers.free
        kind = family(free, centre.choice)
        alike = next(own for own in self._kinds(estimator) if family(free, own[0].choice) == kind)
        return Surface(free, centre, alike, goal)

    def _settle(self, estimator: str, centre: Trial | None) -> dict[Choice, Trial]:
        """With many replicates, bring a design to just inside the budget or the target."""
        settled: dict[Choice, Trial] = {}
        if centre is None:
            return settled
        surface, choice = self._surface(estimator, centre, self.aim.goal), centre.choice
        box = self._box(estimator, centre, _ROUNDS[-1][0])
        budget, target = self.aim.budget, self.aim.target
        for tries in range(1, _SETTLINGS + 1):
            settled |= self._closely(estimator, [] if choice in settled else [choice])
            if not (anchors := [t for t in settled.values() if self._scores(estimator, t.choice)]):
                break
            surface.anchor(anchors)
            # Each try leaves more room, so that one of them is likely to be inside.
            room = 1 - 0.004 * tries
            aim = replace(self.aim, budget=budget * room, target=target and target * room)
            choice = surface.best(aim, box)
        return settled

    def _run_off(self, estimator: str, finalists: dict[Choice, Trial]) -> Trial:
        """Give the leaders more replicates, until one of those leads: near-ties are mostly luck."""
        tried = self.trials[estimator]
        for _ in range(1 if finalists else _RUN_OFFS):
            ranked = sorted(
                tried.values(), key=lambda t: self.aim.key(t, MARGIN * (t.choice in finalists))
            )
            ahead = itertools.takewhile(lambda t: t.choice not in finalists, ranked)
            # The hopefuls may all miss a target, so the design that is surest to meet it runs too.
            runners = [*itertools.islice(ahead, _FINALISTS), self.aim.best(tried.values())]
            new = dict.fromkeys(t.choice for t in runners if t.choice not in finalists)
            finalists.update(self._closely(estimator, list(new)))
        return self.aim.best(finalists.values())

    def _closely(self, estimator: str, choices: list[Choice]) -> dict[Choice, Trial]:
        more = {"replicates": self.final_replicates}
        scenarios = [self.scenario(choice).vary(more) for choice in choices]
        found = self._score(scenarios, [estimator], f"Run-off for {estimator}")
        for choice, scored in zip(choices, found, strict=True):
            self._keep(choice, scored, [estimator])
        return {c: self.trials[estimator][c] for c in choices if c not in self.unpriced}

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

    def _try(self, choices: Iterable[Choice], estimators: Sequence[str], label: str) -> None:
        tried = self.trials[estimators[0]]
        new = [c for c in dict.fromkeys(choices) if c not in tried and c not in self.unpriced]
        scored = self._score([self.scenario(choice) for choice in new], estimators, label)
        self.scored += scored
        for choice, one in zip(new, scored, strict=True):
            self._keep(choice, one, estimators)

    def _keep(self, choice: Choice, scored: Scored, estimators: Sequence[str]) -> None:
        trials = self._trials(choice, scored)
        lines = trials[0].bill.lines
        if any(w.beyond_prices or (math.isnan(w.cost) and w.item not in self._free) for w in lines):
            self.unpriced.add(choice)
            return
        for estimator, trial in zip(estimators, trials, strict=True):
            self.trials[estimator][choice] = trial

    @cached_property
    def _free(self) -> set[str]:
        """The items that go unpriced in the scenario as it stands; a design may add no other."""
        own = {lever: lever.levels[0] for lever in self.levers.free if len(lever.extremes) == 1}
        return {item for item, _, _ in self.levers.plan(own).unpriced}

    def _score(self, scenarios: list[Scenario], names: Sequence[str], label: str) -> list[Scored]:
        study, designs = self.levers.study, [Design.of(scenario, names) for scenario in scenarios]
        focus = Focus(study.stocks, study.settings.quantity)
        return (
            score_designs(designs, focus, self.workers, progress=self.stage(label))
            if designs
            else []
        )

    def _trials(self, choice: Choice, scored: Scored) -> list[Trial]:
        bill = Bill.of(scored.design.scenario, scored.effort, self.levers.study.settings.prices)
        found = (Paired.of(own) for own in scored.replicates.swapaxes(0, 1))
        return [Trial(choice, bill, scores.mean, scores.se) for scores in found]

    def _afresh(self, choice: Choice, estimator: str) -> Trial:
        scenario = self.scenario(choice)
        seed = (scenario.seed + _FRESH) % limits.SEED
        fresh = scenario.vary({"replicates": self.final_replicates, "seed": seed})
        return self._trials(choice, self._score([fresh], [estimator], "Scoring afresh")[0])[0]
