"""salmonsim doubling"""

from typing import Annotated

from typer import Argument, Option

from salmonsim.cli import goal_options, options, terminal
from salmonsim.core.errors import InputError

_FILES = ("doubling.csv", "report.html")


def command(
    file: Annotated[
        str, Argument(metavar="FILE", help="A table of production, GrandTab, or a results.nc.")
    ],
    out: options.Out = None,
    baseline: goal_options.Baseline = None,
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
    from salmonsim.assessment.doubling import report as doubling_report
    from salmonsim.assessment.doubling.methods import Doubling
    from salmonsim.assessment.doubling.production_file import read_production
    from salmonsim.assessment.doubling.series import Goal
    from salmonsim.core.values import parse_cv, parse_number, parse_positive
    from salmonsim.files import output
    from salmonsim.files.bundled import find

    if (prior_mean is None) != (prior_sd is None):
        raise InputError("give both --prior-mean and --prior-sd, or neither")
    source = find(file, folder=True)
    data = read_production(source, estimator, goal_options.replicate_of(replicate))
    goal = goal_options.goal_of(
        *(data.baseline, baseline, factor, confidence),
        scale=scale.value,
        order=order,
        pooled=pooled,
        prior_mean=options.parsed("--prior-mean", prior_mean, parse_number, Goal.prior_mean),
        prior_sd=options.parsed("--prior-sd", prior_sd, parse_positive, Goal.prior_sd),
        sd=options.parsed("--sd", sd, parse_positive, None),
        power_share=options.parsed("--power-share", power_share, parse_cv, Goal.power_share),
    )
    chosen = [data.named(name, "--stream") for name in dict.fromkeys(streams or ())] or data.series
    beside = data.named(control, "--control") if control else None
    folder = output.choose_folder(out, f"{source.stem}-doubling", _FILES, overwrite)
    found = Doubling.of(chosen, goal, beside, str(source))
    warnings = [*data.notes, *found.warnings()]
    report = doubling_report.doubling_report(found, source.name, data.quantity, warnings)
    output.write_files(folder, dict(zip(_FILES, (found.table, report), strict=True)))
    terminal.warn(warnings)
    terminal.say("\n".join(doubling_report.answer(found, data.quantity)))
    terminal.show(doubling_report.verdict_table(found))
    terminal.show(doubling_report.control_table(found))
    terminal.wrote(folder)
