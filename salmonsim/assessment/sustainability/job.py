"""`sustainability`, as programs and the command call it."""

from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path

from salmonsim.assessment.findings import Assessment
from salmonsim.assessment.options import Number, Years, choice, goal_of, listed, replicate_of
from salmonsim.assessment.sustainability import report
from salmonsim.assessment.sustainability.folder import read_records, records_of_run
from salmonsim.assessment.sustainability.records import CURVES, Question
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
    changing: str = "both",
    curve: str = "both",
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
        choice("--changing", changing, ("both", "alpha", "beta")),
        trend,
        columns,
        parsed("--initial-survival", initial_survival, _share, Question.initial_survival),
        survival_of(assumed_survival),
        parsed("--youngest-spawner", youngest_spawner, parse_age, Question.youngest_spawner),
        CURVES if (own := choice("--curve", curve, ("both", *CURVES))) == "both" else [own],
    )
    creek = records.creek(stream, control, question)

    from salmonsim.assessment.sustainability.conclusion import Conclusion
    from salmonsim.assessment.sustainability.posterior import Posterior

    fit = Conclusion(creek, Posterior.of_each_curve(creek, streams))
    warnings = [*notes, *fit.warnings()]
    simulated = {"adults": records.adults, "broods": records.broods} if run else {}
    return Assessment(
        {"sustainability": fit.table, **simulated},
        report.answer(fit),
        warnings,
        [report.curve_table(fit)],
        partial(report.sustainability_report, fit, warnings),
    )
