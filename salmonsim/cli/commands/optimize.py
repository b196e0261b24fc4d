"""salmonsim optimize"""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

from typer import Option

from salmonsim.cli import options, terminal


class Score(StrEnum):
    RISK = "risk"
    MAE = "mae"
    BIAS = "bias"


def command(
    study: options.StudyName,
    out: options.Out = None,
    budget: Annotated[
        str | None, Option(metavar="DOLLARS", help="The most that a design may cost a year.")
    ] = None,
    target: Annotated[
        str | None, Option(metavar="SCORE", help="Find the cheapest design that scores this well.")
    ] = None,
    score: Annotated[Score, Option(case_sensitive=False, help="The score to lower.")] = Score.RISK,
    stocks: options.Stocks = None,
    grid: Annotated[bool, Option("--grid", help="Try only the study's own levels.")] = False,
    replicates: options.Replicates = None,
    years: options.Years = None,
    seed: options.Seed = None,
    settings: options.Settings = None,
    estimators: options.Estimators = None,
    workers: options.Workers = None,
    scheduler: options.Scheduler = None,
    plugins: options.Plugins = None,
    overwrite: options.Overwrite = False,
) -> None:
    """Find the best design for a budget, or the cheapest that meets a target."""
    from salmonsim.files import output
    from salmonsim.studies.file import read_study
    from salmonsim.studies.optimize.job import optimize
    from salmonsim.studies.optimize.optimum import OPTIMUM_FILES
    from salmonsim.studies.optimize.report import answer, design_table

    options.load_plugins(plugins)
    changes = options.changes(settings, replicates=replicates, years=years, seed=seed)
    loaded = read_study(study, *changes, estimators=estimators, stocks=stocks)
    with output.claim(out, f"{Path(study).stem}-optimize", OPTIMUM_FILES, overwrite) as folder:
        with terminal.progress_stages() as stage:
            found = optimize(
                loaded,
                budget=budget,
                target=target,
                score=score,
                grid=grid,
                workers=workers,
                scheduler=scheduler,
                progress=stage,
            )
        folder.finish(found.files(), found.report)
    terminal.warn(found.warnings)
    terminal.say("\n".join(answer(found)))
    terminal.show(design_table(found))
    terminal.wrote(folder.path)
