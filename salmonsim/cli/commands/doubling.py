"""salmonsim doubling"""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from salmonsim.cli import goal_options, options

FILE_NAMES = ("doubling.csv", "report.html")


def command(
    file: Annotated[
        str, Argument(metavar="FILE", help="A table of production, GrandTab, or a results.nc.")
    ],
    out: options.Out = None,
    baseline: goal_options.Baseline = None,
    assessed: Annotated[
        str | None, Option(metavar="YEARS", help="The later years to judge (default: all).")
    ] = None,
    baseline_bias: Annotated[
        str | None,
        Option(metavar="SHARE", help='How wrong the baseline may be: 20%, or "-10% to 30%".'),
    ] = None,
    factor: goal_options.Factor = None,
    confidence: goal_options.Confidence = None,
    streams: Annotated[
        list[str] | None,
        Option("--stream", metavar="NAME", help="Assess only this stream. Repeatable."),
    ] = None,
    control: goal_options.Control = None,
    scale: goal_options.ModelScale = goal_options.Scale.LOGNORMAL,
    order: goal_options.Order = 1,
    pooled: goal_options.Pooled = False,
    prior_mean: Annotated[
        str | None, Option(metavar="FISH", help="For Bayes: the prior mean of both periods.")
    ] = None,
    prior_sd: Annotated[
        str | None, Option(metavar="FISH", help="For Bayes: the prior SD (default: a flat prior).")
    ] = None,
    sd: Annotated[
        str | None, Option(metavar="FISH", help="For Bayes and power: the SD between years.")
    ] = None,
    power_share: Annotated[
        str | None,
        Option(metavar="SHARE", help="For power: the gain to show, over the baseline (90%)."),
    ] = None,
    estimator: goal_options.Estimator = None,
    replicate: goal_options.Replicate = None,
    overwrite: options.Overwrite = False,
) -> None:
    """Say whether each stream's natural production has doubled."""
    from salmonsim.assessment.doubling.job import doubling
    from salmonsim.files import output

    with output.claim(out, f"{Path(file).stem}-doubling", FILE_NAMES, overwrite) as claimed:
        found = doubling(
            file,
            baseline=baseline,
            assessed=assessed,
            baseline_bias=baseline_bias,
            factor=factor,
            confidence=confidence,
            streams=streams,
            control=control,
            scale=scale,
            order=order,
            pooled=pooled,
            prior_mean=prior_mean,
            prior_sd=prior_sd,
            sd=sd,
            power_share=power_share,
            estimator=estimator,
            replicate=replicate,
        )
        claimed.finish(found.files(), found.report)
    goal_options.show(found, claimed.path)
