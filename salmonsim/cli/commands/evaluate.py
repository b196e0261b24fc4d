"""salmonsim evaluate"""

from pathlib import Path
from typing import Annotated

from typer import Argument

from salmonsim.cli import options, terminal
from salmonsim.cli.commands.run import Expected, NoReport, tell, warn_of_idle


def command(
    base: Annotated[str, Argument(metavar="BASE", help="The scenario to compare with.")],
    others: Annotated[list[str], Argument(metavar="OTHER...", help="One or more other scenarios.")],
    out: options.Out = None,
    alternative: options.Alternative = None,
    replicates: options.Replicates = None,
    years: options.Years = None,
    seed: options.Seed = None,
    settings: options.Settings = None,
    estimators: options.Estimators = None,
    expected: Expected = False,
    no_report: NoReport = False,
    workers: options.Workers = None,
    scheduler: options.Scheduler = None,
    plugins: options.Plugins = None,
    overwrite: options.Overwrite = False,
) -> None:
    """Compare layouts of fisheries, on the same good and bad years."""
    from salmonsim import api
    from salmonsim.files import output
    from salmonsim.runs.evaluate import answer
    from salmonsim.runs.evaluate.comparison import EVALUATE_FILES

    options.load_plugins(plugins)
    warn_of_idle(expected, replicates=replicates, seed=seed)
    with output.claim(out, f"{Path(base).stem}-evaluate", EVALUATE_FILES, overwrite) as folder:
        with terminal.progress_bar("Simulating") as progress:
            found = api.evaluate(
                base,
                *others,
                replicates=replicates,
                years=years,
                seed=seed,
                alternative=alternative,
                parameters=options.changes(settings)[0],
                estimators=estimators or None,
                workers=workers,
                scheduler=scheduler,
                expected=expected,
                progress=progress,
            )
        try:
            tell(answer.extent(found).capitalize(), answer.answer(found), answer.tables(found))
            terminal.warn(found.warnings)
        finally:
            folder.finish(found.files(), None if no_report else found.report)
    terminal.wrote(folder.path)
