"""salmonsim power"""

from pathlib import Path
from typing import Annotated

from typer import Option

from salmonsim.cli import goal_options, options, terminal

FILE_NAMES = ("power.csv", "report.html")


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
    from salmonsim.assessment.doubling.job import power
    from salmonsim.files import output

    options.load_plugins(plugins)
    loaded = options.load_scenario(scenario, settings, replicates=replicates, seed=seed)
    with (
        output.claim(out, f"{Path(scenario).stem}-power", FILE_NAMES, overwrite) as claimed,
        terminal.progress_stages() as stages,
    ):
        found = power(
            loaded,
            after=after,
            baseline=baseline,
            factor=factor,
            confidence=confidence,
            stream=stream,
            control=control,
            scale=scale,
            order=order,
            pooled=pooled,
            estimator=estimator,
            workers=workers,
            stages=stages,
        )
        claimed.finish(found.files(), found.report)
    goal_options.show(found, claimed.path)
