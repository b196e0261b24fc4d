"""salmonsim compare"""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from salmonsim.cli import cohort_options, options, terminal
from salmonsim.core.errors import InputError

_FILES = ("comparison.csv", "report.html")


def command(
    scenario: options.ScenarioName,
    other: Annotated[
        str | None, Argument(metavar="[OTHER]", help="A second scenario; by default, the same.")
    ] = None,
    order: Annotated[
        str | None,
        Option(metavar="STAGES", help="The second's order: survival,maturation,ocean_fishing."),
    ] = None,
    versus: Annotated[
        list[str] | None,
        Option(metavar="NAME=VALUE", help="Change a parameter in the second only. Repeatable."),
    ] = None,
    equilibrium: cohort_options.Equilibrium = False,
    stock: cohort_options.Stock = None,
    release: cohort_options.Release = None,
    group: cohort_options.Group = None,
    brood_year: cohort_options.BroodYear = None,
    alternative: options.Alternative = None,
    settings: options.Settings = None,
    out: Annotated[
        Path | None, Option(metavar="DIR", help="Also write the table, and draw both lives.")
    ] = None,
    plugins: options.Plugins = None,
    overwrite: options.Overwrite = False,
) -> None:
    """Put one brood's fates under two scenarios, or two orders of events, side by side."""
    from salmonsim import api
    from salmonsim.files import output
    from salmonsim.teaching import report
    from salmonsim.teaching.order import order_of, reordered
    from salmonsim.teaching.trace import life_of

    if not (other or order or versus):
        raise InputError("name a second scenario, or give --order or --versus")
    options.load_plugins(plugins)
    first = options.load_scenario(scenario, settings, alternative=alternative)
    second = options.load_scenario(other, settings, alternative=alternative) if other else first
    second = second.vary(*options.changes(versus, "--versus"))
    second = reordered(second, order) if order else second
    labels = [
        [scenario] * bool(other) + [order_of(first)] * bool(order),
        [other or ""] * bool(other) + [order_of(second)] * bool(order) + (versus or []),
    ]
    names = ["; ".join(parts) or "As written" for parts in labels]
    names[1] += " (again)" * (names[0] == names[1])
    traces = {}
    for name, own in zip(names, (first, second), strict=True):
        traces[name] = api.trace(
            own, stock, release=release, group=group, brood_year=brood_year, equilibrium=equilibrium
        )
        # Whatever the first took by default, the second follows too, if it has that stock.
        followed = life_of(traces[name]).tag.stock
        stock = followed if followed in {*second.hatcheries, *second.natural_stocks} else stock
    table = report.comparison(traces)
    cohorts = " and ".join(dict.fromkeys(trace.name for trace in traces.values()))
    subtitle = f"{cohorts}: expected values" + " at equilibrium" * equilibrium
    if out:
        with output.claim(out, "", _FILES, overwrite) as folder:
            files = {"comparison.csv": table.reset_index()}
            folder.finish(files, lambda: report.comparison_report(traces, subtitle))
    terminal.warn(dict.fromkeys(line for trace in traces.values() for line in trace.warnings))
    terminal.say(subtitle)
    terminal.show(report.comparison_table(table))
    if out:
        terminal.wrote(out)
