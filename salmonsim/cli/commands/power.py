"""salmonsim power"""

from typing import Annotated

from typer import Option

from salmonsim.cli import goal_options, options, terminal
from salmonsim.core import limits

_FILES = ("power.csv", "report.html")


def command(
    scenario: options.ScenarioName,
    out: options.Out = None,
    after: Annotated[
        list[str] | None,
        Option(metavar="YEARS", help="Years after the baseline (5, 10 and 25). Repeatable."),
    ] = None,
    baseline: goal_options.Baseline = None,
    factor: goal_options.Factor = None,
    confidence: goal_options.Confidence = None,
    stream: goal_options.Stream = None,
    control: goal_options.Control = None,
    scale: goal_options.ModelScale = goal_options.Scale.LOGNORMAL,
    order: goal_options.Order = 1,
    pooled: goal_options.Pooled = False,
    estimator: goal_options.Estimator = None,
    replicates: options.Replicates = None,
    seed: options.Seed = None,
    settings: options.Settings = None,
    workers: options.Workers = None,
    plugins: options.Plugins = None,
    overwrite: options.Overwrite = False,
) -> None:
    """Say how often each doubling method finds a simulated change, and how often it is wrong."""
    from pathlib import Path

    from salmonsim import api
    from salmonsim.assessment.doubling import power_report
    from salmonsim.assessment.doubling.detection import HORIZONS, Trial
    from salmonsim.assessment.doubling.series import FEWEST_YEARS
    from salmonsim.assessment.doubling.simulated import usual_baseline
    from salmonsim.core.values import whole_number
    from salmonsim.files import output

    options.load_plugins(plugins)
    loaded = options.load_scenario(scenario, settings, replicates=replicates, seed=seed)
    choices = {"scale": scale.value, "order": order, "pooled": pooled}
    usual = usual_baseline(loaded.run_years)
    goal = goal_options.goal_of(usual, baseline, factor, confidence, **choices)
    years = whole_number(FEWEST_YEARS, limits.YEARS)
    horizons = sorted({options.parsed("--after", text, years, 0) for text in after or ()})
    trial = Trial.of(loaded, goal, (stream, control), horizons or HORIZONS)
    folder = output.choose_folder(out, f"{Path(scenario).stem}-power", _FILES, overwrite)
    with terminal.progress_stages() as stage:
        runs = {
            case: api.run(
                own,
                estimators=[estimator or "moments"],
                workers=workers,
                progress=stage(f"Simulating the {case} river"),
            )
            for case, own in trial.cases.items()
        }
        table = trial.table(runs, stage("Assessing"))
    report = power_report.power_report(trial, table, runs)
    output.write_files(folder, dict(zip(_FILES, (table, report), strict=True)))
    terminal.warn(trial.warnings)
    terminal.say("\n".join(power_report.answer(trial, table)))
    for shown in power_report.share_tables(trial, table, "production"):
        terminal.show(shown)
    terminal.wrote(folder)
