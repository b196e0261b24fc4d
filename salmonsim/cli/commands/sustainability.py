"""salmonsim sustainability"""

from enum import StrEnum
from typing import Annotated

from typer import Argument, Option

from salmonsim.cli import goal_options, options, terminal
from salmonsim.core.errors import InputError, Problem

_FILES = ("sustainability.csv", "report.html")
_TABLES = ("adults.csv", "broods.csv")


class Parameter(StrEnum):
    ALPHA = "alpha"
    BETA = "beta"


def command(
    folder: Annotated[
        str, Argument(metavar="FOLDER", help="A folder or workbook of tables, or a results.nc.")
    ],
    out: options.Out = None,
    baseline: goal_options.Baseline = None,
    factor: goal_options.Factor = None,
    confidence: goal_options.Confidence = None,
    stream: goal_options.Stream = None,
    control: goal_options.Control = None,
    changing: Annotated[
        Parameter, Option(case_sensitive=False, help="The parameter of the curve that changes.")
    ] = Parameter.ALPHA,
    trend: Annotated[bool, Option("--trend", help="Fit a trend in place of a step.")] = False,
    covariates: Annotated[
        list[str] | None,
        Option("--covariate", metavar="COLUMN", help="A column of the broods table. Repeatable."),
    ] = None,
    initial_survival: Annotated[
        str | None, Option(metavar="SHARE", help="Assumed with no juvenile counts (default: 3%).")
    ] = None,
    assumed_survival: options.AssumedSurvival = None,
    youngest_spawner: Annotated[
        int, Option(min=1, metavar="AGE", help="Younger fish do not count as spawners.")
    ] = 3,
    replicate: goal_options.Replicate = None,
    draws: options.DrawCount = None,
    seed: options.Seed = None,
    plugins: options.Plugins = None,
    overwrite: options.Overwrite = False,
) -> None:
    """Say whether a stream gives more juveniles, apart from ocean luck and harvest."""
    from salmonsim.core.extras import require

    require("bayes", "salmonsim sustainability")

    from salmonsim.assessment.sustainability import folder as life_cycle_folder
    from salmonsim.assessment.sustainability.records import Question
    from salmonsim.files import output
    from salmonsim.files.bundled import find
    from salmonsim.runs.results_file import results_in

    options.load_plugins(plugins)
    streams, source = options.streams_of(seed, draws, 1000), find(folder, folder=True)
    columns = list(dict.fromkeys(covariates or ()))
    if (run := results_in(source)) and columns:
        raise InputError(Problem("a simulation has no covariates", place="--covariate"))
    records, usual, notes = (
        life_cycle_folder.records_of_run(run, goal_options.replicate_of(replicate))
        if run
        else life_cycle_folder.read_records(source, columns)
    )
    question = Question(
        goal_options.goal_of(usual, baseline, factor, confidence),
        changing.value,
        trend,
        columns,
        options.parsed("--initial-survival", initial_survival, _share, Question.initial_survival),
        options.survival_of(assumed_survival),
        youngest_spawner,
    )
    chosen = [records.stream(name, question) for name in records.chosen(stream, control)]
    tables = dict(zip(_TABLES, (records.adults, records.broods), strict=True)) if run else {}
    target = output.choose_folder(
        out, f"{source.stem}-sustainability", [*_FILES, *tables], overwrite
    )

    from salmonsim.assessment.sustainability import report
    from salmonsim.assessment.sustainability.model import LifeCycle
    from salmonsim.assessment.sustainability.posterior import Posterior

    with terminal.waiting("Fitting the life-cycle model, which can take a minute"):
        fit = Posterior.fit(LifeCycle(chosen, records.years, records.ages, question), streams)
    warnings = [*notes, *fit.warnings()]
    contents = (fit.table, report.sustainability_report(fit, warnings))
    output.write_files(target, {**dict(zip(_FILES, contents, strict=True)), **tables})
    terminal.warn(warnings)
    terminal.say("\n".join(report.answer(fit)))
    terminal.show(report.parameter_table(fit))
    terminal.wrote(target)


def _share(value: object) -> float:
    from salmonsim.core.values import parse_fraction, parse_positive

    return parse_positive(parse_fraction(value))
