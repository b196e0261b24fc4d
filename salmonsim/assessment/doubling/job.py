"""`doubling` and `power`, as programs and the commands call them."""

import re
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from salmonsim.assessment.doubling import power_report, report
from salmonsim.assessment.doubling.detection import HORIZONS, Trial
from salmonsim.assessment.doubling.production_file import read_production
from salmonsim.assessment.doubling.series import FEWEST_YEARS, Goal, span
from salmonsim.assessment.doubling.simulated import usual_baseline
from salmonsim.assessment.doubling.streams import Doubling
from salmonsim.assessment.doubling.words import answer
from salmonsim.assessment.findings import Assessment
from salmonsim.assessment.options import (
    Number,
    Years,
    choice,
    goal_of,
    listed,
    parse_years,
    replicate_of,
)
from salmonsim.core import limits
from salmonsim.core.errors import InputError, Problem, quote
from salmonsim.core.options import parsed
from salmonsim.core.values import parse_cv, parse_number, parse_positive, parse_signed, whole_number
from salmonsim.files.bundled import find
from salmonsim.runs.job import run
from salmonsim.scenario.file import load
from salmonsim.scenario.scenario import Scenario


def _model(scale: str, order: int, pooled: bool) -> dict[str, Any]:
    return {
        "scale": choice("--scale", scale, ("lognormal", "normal")),
        "order": parsed("--order", order, whole_number(1, 2), 1),
        "pooled": pooled,
    }


def _bias(value: object) -> tuple[float, float]:
    """Read 20%, which means either way, or a range such as "-10% to 30%"."""
    parts = value if isinstance(value, tuple | list) else re.split(r" to |\.\.|:", str(value))
    ends = [parse_signed(part) for part in parts]
    if len(ends) == 1 and ends[0] >= 0:
        ends = [-ends[0], ends[0]]
    bare = any(end > 1 and "%" not in str(value) for end in ends)
    if len(ends) != 2 or bare or not -1 < ends[0] <= ends[1] <= 10:
        raise ValueError(
            "expected a share below 100%, such as 20% (either way), or a range such as "
            f'"-10% to 30%", not {quote(value)}'
        )
    return ends[0], ends[1]


def doubling(
    file: str | Path,
    *,
    baseline: Years = None,
    assessed: Years = None,
    baseline_bias: Number | tuple[Number, Number] = None,
    factor: Number = None,
    confidence: Number = None,
    streams: str | Sequence[str] | None = None,
    control: str | None = None,
    scale: str = "lognormal",
    order: int = 1,
    pooled: bool = False,
    prior_mean: Number = None,
    prior_sd: Number = None,
    sd: Number = None,
    power_share: Number = None,
    estimator: str | None = None,
    replicate: Number = None,
) -> Assessment:
    """Say whether each stream's natural production has doubled. The table is `doubling`."""
    if (prior_mean is None) != (prior_sd is None):
        raise InputError("give both --prior-mean and --prior-sd, or neither")
    source = find(file, folder=True)
    data = read_production(source, estimator, replicate_of(replicate))
    goal = goal_of(
        *(data.baseline, baseline, factor, confidence),
        **_model(scale, order, pooled),
        prior_mean=parsed("--prior-mean", prior_mean, parse_number, Goal.prior_mean),
        prior_sd=parsed("--prior-sd", prior_sd, parse_positive, Goal.prior_sd),
        sd=parsed("--sd", sd, parse_positive, None),
        power_share=parsed("--power-share", power_share, parse_cv, Goal.power_share),
        assessed=parsed("--assessed", assessed, parse_years, None),
        bias=parsed("--baseline-bias", baseline_bias, _bias, Goal.bias),
    )
    if goal.assessed and goal.assessed[0] <= goal.baseline[-1]:
        why = f"must start after the baseline, {span(goal.baseline)}"
        raise InputError(Problem(why, place="--assessed"))
    chosen = [data.named(name, "--stream") for name in listed(streams)] or data.series
    beside = data.named(control, "--control") if control else None
    found = Doubling.of(chosen, goal, beside, str(source))
    warnings = [*data.notes, *found.warnings()]
    return Assessment(
        {"doubling": found.table},
        answer(found, data.quantity),
        warnings,
        [report.verdict_table(found), report.control_table(found)],
        partial(report.doubling_report, found, source.name, data.quantity, warnings),
    )


def power(
    scenario: Scenario | str | Path,
    *,
    after: Number | Sequence[Number] = None,
    baseline: Years = None,
    factor: Number = None,
    confidence: Number = None,
    stream: str | None = None,
    control: str | None = None,
    scale: str = "lognormal",
    order: int = 1,
    pooled: bool = False,
    estimator: str | None = None,
    replicates: int | None = None,
    seed: int | None = None,
    workers: int | None = None,
    stages: Callable[[str], Callable[[float], None]] = lambda _: lambda _: None,
) -> Assessment:
    """Say how often each doubling method finds a simulated change. The table is `power`.

    `stages` is called with the name of each part of the work, and gives its progress function.
    """
    loaded = scenario if isinstance(scenario, Scenario) else load(scenario)
    given = {"replicates": replicates, "seed": seed}
    if changes := {name: value for name, value in given.items() if value is not None}:
        loaded = loaded.vary(changes)
    usual, years = usual_baseline(loaded.run_years), whole_number(FEWEST_YEARS, limits.YEARS)
    goal = goal_of(usual, baseline, factor, confidence, **_model(scale, order, pooled))
    horizons = sorted({parsed("--after", own, years, 0) for own in listed(after)})
    trial = Trial.of(loaded, goal, (stream, control), horizons or HORIZONS)
    simulate = partial(run, estimators=[estimator or "moments"], workers=workers)
    runs = {
        case: simulate(own, progress=stages(f"Simulating the {case} river"))
        for case, own in trial.cases.items()
    }
    table = trial.table(runs, stages("Assessing"))
    return Assessment(
        {"power": table},
        power_report.answer(trial, table),
        trial.warnings,
        list(power_report.share_tables(trial, table, "production")),
        partial(power_report.power_report, trial, table, runs),
    )
