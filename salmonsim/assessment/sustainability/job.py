"""`sustainability`, as programs and the command call it."""

from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path

from salmonsim.assessment.findings import Assessment
from salmonsim.assessment.options import Number, Years, choice, goal_of, listed, replicate_of
from salmonsim.assessment.sustainability import report
from salmonsim.assessment.sustainability.folder import read_records, records_of_run
from salmonsim.assessment.sustainability.records import Question
from salmonsim.core.errors import InputError, Problem
from salmonsim.core.extras import require
from salmonsim.core.options import parsed, streams_of
from salmonsim.core.values import parse_age, parse_fraction, parse_positive
from salmonsim.field_data.options import survival_of
from salmonsim.files.bundled import find
from salmonsim.runs.results_file import results_in


def _share(value: object) -> float:
    return parse_positive(parse_fraction(value))


def sustainability(
    folder: str | Path,
    *,
    baseline: Years = None,
    factor: Number = None,
    confidence: Number = None,
    stream: str | None = None,
    control: str | None = None,
    changing: str | None = None,
    trend: bool = False,
    covariates: str | Sequence[str] | None = None,
    initial_survival: Number = None,
    assumed_survival: Mapping[int, float] | str | None = None,
    youngest_spawner: int = 3,
    replicate: Number = None,
    draws: Number = None,
    seed: Number = None,
) -> Assessment:
    """Say whether a stream gives more juveniles, apart from ocean luck and harvest.

    The table is `sustainability`. From a simulation there are also `adults` and `broods`.
    """
    require("bayes", "salmonsim sustainability")
    streams, source = streams_of(seed, draws, 1000), find(folder, folder=True)
    columns = listed(covariates)
    if (run := results_in(source)) and columns:
        raise InputError(Problem("a simulation has no covariates", place="--covariate"))
    records, usual, notes = (
        records_of_run(run, replicate_of(replicate)) if run else read_records(source, columns)
    )
    question = Question(
        goal_of(usual, baseline, factor, confidence),
        choice("--changing", changing, ("alpha", "beta")),
        trend,
        columns,
        parsed("--initial-survival", initial_survival, _share, Question.initial_survival),
        survival_of(assumed_survival),
        parsed("--youngest-spawner", youngest_spawner, parse_age, Question.youngest_spawner),
    )
    chosen = [records.stream(name, question) for name in records.chosen(stream, control)]

    from salmonsim.assessment.sustainability.model import LifeCycle
    from salmonsim.assessment.sustainability.posterior import Posterior

    fit = Posterior.fit(LifeCycle(chosen, records.years, records.ages, question), streams)
    warnings = [*notes, *fit.warnings()]
    simulated = {"adults": records.adults, "broods": records.broods} if run else {}
    return Assessment(
        {"sustainability": fit.table, **simulated},
        report.answer(fit),
        warnings,
        [report.parameter_table(fit)],
        partial(report.sustainability_report, fit, warnings),
    )
