"""salmonsim optimize"""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

from typer import Option

from salmonsim.cli import options, terminal
from salmonsim.core.errors import InputError, Problem

_FILES = ("frontier.csv", "best.yaml", "report.html")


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
    from salmonsim.core.values import parse_fraction, parse_number
    from salmonsim.files import output
    from salmonsim.files.yaml_text import write_yaml
    from salmonsim.runs.workers import Workers
    from salmonsim.studies.file import read_study
    from salmonsim.studies.optimize import report as optimize_report
    from salmonsim.studies.optimize.levers import Levers
    from salmonsim.studies.optimize.optimum import Optimum
    from salmonsim.studies.optimize.search import Aim, Search
    from salmonsim.studies.prices import parse_money

    aim = Aim(
        score.value,
        options.parsed("--budget", budget, parse_money, float("inf")),
        options.parsed(
            "--target", target, parse_number if score is Score.RISK else parse_fraction, None
        ),
    )
    options.load_plugins(plugins)
    changes = options.changes(settings, replicates=replicates, years=years, seed=seed)
    loaded = read_study(study, *changes, estimators=estimators, stocks=stocks)
    risk = loaded.cells[0].scenario.risk
    if score is Score.RISK and (aim.target or 0) >= (
        most := max(risk.over_weight, risk.under_weight)
    ):
        raise InputError(Problem(f"RISK is never above {most:g}; see --score", place="--target"))
    team = Workers(workers, scheduler, lambda news: terminal.warn([news]))
    folder = output.choose_folder(out, f"{Path(study).stem}-optimize", _FILES, overwrite)
    with terminal.progress_stages() as stage:
        search = Search(Levers(loaded, grid), aim, team, stage)
        optimum = Optimum(search, search.run())
    best = search.scenario(optimum.winners[optimum.best_estimator][0].choice)
    contents = (
        optimum.table,
        write_yaml(best.source.data),
        optimize_report.optimize_report(optimum),
    )
    output.write_files(folder, dict(zip(_FILES, contents, strict=True)))
    terminal.warn(optimum.warnings)
    terminal.say("\n".join(optimize_report.answer(optimum)))
    terminal.show(optimize_report.design_table(optimum))
    terminal.wrote(folder)
