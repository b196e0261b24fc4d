"""salmonsim trace"""

from contextlib import nullcontext
from pathlib import Path
from typing import Annotated

from typer import Option

from salmonsim.cli import cohort_options, options, terminal

_FILES = ("trace.csv", "fates.csv", "report.html")


def command(
    scenario: options.ScenarioName,
    stock: cohort_options.Stock = None,
    release: cohort_options.Release = None,
    group: cohort_options.Group = None,
    brood_year: cohort_options.BroodYear = None,
    random: Annotated[
        bool | None,
        Option("--random/--expected", help="One random life, or expected values (the default)."),
    ] = None,
    seed: Annotated[str | None, Option(metavar="N", help="The seed of a random life.")] = None,
    equilibrium: cohort_options.Equilibrium = False,
    alternative: options.Alternative = None,
    settings: options.Settings = None,
    out: Annotated[
        Path | None, Option(metavar="DIR", help="Also write the tables, and draw the life.")
    ] = None,
    plugins: options.Plugins = None,
    overwrite: options.Overwrite = False,
) -> None:
    """Follow one release group or natural brood from release to spawning."""
    from salmonsim import api
    from salmonsim.files import output
    from salmonsim.teaching import report as trace_report
    from salmonsim.teaching.trace import life_of

    options.load_plugins(plugins)
    loaded = options.load_scenario(scenario, settings, alternative=alternative, seed=seed)
    with output.claim(out, "", _FILES, overwrite) if out else nullcontext() as folder:
        trace = api.trace(
            loaded,
            stock,
            release=release,
            group=group,
            brood_year=brood_year,
            seed=loaded.seed if random or (random is None and seed is not None) else None,
            equilibrium=equilibrium,
        )
        if folder:
            folder.finish(trace.files(), trace.report)
    life = life_of(trace)
    terminal.warn(trace.warnings)
    terminal.say(f"{trace.name}: {trace_report.mode(life)}")
    terminal.show(trace_report.steps_table(life, life.steps))
    terminal.show(trace_report.fates_table(life))
    terminal.say("\n".join(["", *trace_report.answer(trace)]))
    if folder:
        terminal.wrote(folder.path)
