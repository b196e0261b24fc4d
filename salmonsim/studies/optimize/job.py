"""`optimize`, as programs and the command call it."""

import math
from collections.abc import Mapping, Sequence
from pathlib import Path

from salmonsim.core.errors import InputError, Problem, unknown
from salmonsim.core.options import parsed
from salmonsim.core.values import parse_fraction, parse_number
from salmonsim.runs.workers import Workers
from salmonsim.studies.file import as_study
from salmonsim.studies.optimize.aim import GOALS, Aim
from salmonsim.studies.optimize.levers import Levers
from salmonsim.studies.optimize.optimum import Optimum
from salmonsim.studies.optimize.search import Search, Stages
from salmonsim.studies.prices import parse_money
from salmonsim.studies.study import Study


def optimize(
    study: Study | str | Path,
    *,
    budget: float | str | None = None,
    target: float | str | None = None,
    score: str = "risk",
    grid: bool = False,
    replicates: int | str | None = None,
    years: int | str | None = None,
    seed: int | str | None = None,
    parameters: Mapping[str, object] | None = None,
    estimators: Sequence[str] | None = None,
    stocks: Sequence[str] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Stages | None = None,
) -> Optimum:
    """Find the design with the lowest `score` for a `budget`, or the cheapest to meet a `target`.

    `parameters` are the command's --set. `progress` is given the name of each stage of the search,
    and returns the function that is told how much of that stage is done.
    """
    team = Workers(workers, scheduler)
    study = as_study(
        study, parameters, estimators, stocks, replicates=replicates, years=years, seed=seed
    )
    if not study.estimators:
        why = (
            "optimize ranks designs by the errors of their estimates, so it needs an estimator "
            "and a survey; to compare catch and objectives alone, use salmonsim study"
        )
        study.refuse([Problem(why, ("estimators",))])
    aim = _aim(study, str(score).lower(), budget, target)
    search = Search(Levers(study, grid), aim, team, progress or (lambda _: lambda _: None))
    return Optimum(search, search.run())


def _aim(study: Study, score: str, budget: object, target: object) -> Aim:
    if score not in GOALS:
        raise InputError(Problem(unknown("score", score, GOALS), place="--score"))
    wanted = parsed("--target", target, parse_number if score == "risk" else parse_fraction, None)
    risk = study.cells[0].scenario.risk
    if score == "risk" and wanted and wanted >= (most := max(risk.over_weight, risk.under_weight)):
        raise InputError(Problem(f"RISK is never above {most:g}; see --score", place="--target"))
    return Aim(score, parsed("--budget", budget, parse_money, math.inf), wanted)
