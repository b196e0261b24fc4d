"""salmonsim sustainability"""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from salmonsim.cli import goal_options, options, terminal

FILE_NAMES = ("sustainability.csv", "report.html")
_TABLES = ("adults.csv", "broods.csv")


class Parameter(StrEnum):
    BOTH = "both"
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
        Parameter, Option(case_sensitive=False, help="Which parameters of the curve may change.")
    ] = Parameter.BOTH,
    curve: Annotated[
        str, Option(metavar="NAME", help="The curve: beverton_holt, ricker, or both.")
    ] = "both",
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
    from salmonsim.assessment.sustainability.job import sustainability
    from salmonsim.files import output
    from salmonsim.runs.results_file import results_in

    options.load_plugins(plugins)
    # Unless they come from a simulation, tables of those names are the user's own.
    names = [*FILE_NAMES, *(_TABLES if results_in(Path(folder)) else ())]
    with (
        output.claim(out, f"{Path(folder).stem}-sustainability", names, overwrite) as claimed,
        terminal.waiting("Fitting the life-cycle model, which can take a minute"),
    ):
        found = sustainability(
            folder,
            baseline=baseline,
            factor=factor,
            confidence=confidence,
            stream=stream,
            control=control,
            changing=changing,
            curve=curve,
            trend=trend,
            covariates=covariates,
            initial_survival=initial_survival,
            assumed_survival=assumed_survival,
            youngest_spawner=youngest_spawner,
            replicate=replicate,
            draws=draws,
            seed=seed,
        )
        claimed.finish(found.files(), found.report)
    goal_options.show(found, claimed.path)
