"""salmonsim check"""

from typing import Annotated

from typer import Argument

from salmonsim.cli import options, terminal


def command(
    file: Annotated[str, Argument(help="A scenario or study file, or a bundled name.")],
    alternative: options.Alternative = None,
    settings: options.Settings = None,
    plugins: options.Plugins = None,
) -> None:
    """Report every mistake in a file, without running it."""
    from salmonsim.runs.blocks import Design
    from salmonsim.runs.cautions import cautions
    from salmonsim.runs.execution import check_size
    from salmonsim.scenario.file import is_study, read_source
    from salmonsim.studies.file import read_study

    options.load_plugins(plugins)
    if is_study(read_source(file)):
        cells = read_study(file, *options.changes(settings, alternative=alternative)).cells
        terminal.warn(dict.fromkeys(c for cell in cells for c in cautions(cell.scenario)))
        terminal.say(f"{file} is a valid study (designs: {len(cells)}).")
        return
    scenario = options.load_scenario(file, settings, alternative=alternative)
    check_size(Design.of(scenario))
    terminal.warn(cautions(scenario))
    parts = {
        "watersheds": scenario.network.watersheds,
        "hatcheries": scenario.hatcheries,
        "natural stocks": scenario.natural_stocks,
        "fisheries": scenario.fisheries,
    }
    counts = ", ".join(f"{what}: {len(names)}" for what, names in parts.items())
    terminal.say(f"{file} is a valid scenario ({counts}).")
