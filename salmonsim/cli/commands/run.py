"""salmonsim run"""

import gc
from collections.abc import Iterable, Sequence
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from salmonsim.cli import options, terminal
from salmonsim.core.errors import InputError, Problem

if TYPE_CHECKING:
    from salmonsim.report.page import Table

Expected = Annotated[
    bool, Option("--expected", help="Run once, with every random draw replaced by its mean.")
]
NoReport = Annotated[bool, Option("--no-report", help="Write the results without report.html.")]


def command(
    scenario: options.ScenarioName,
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
    export_samples: Annotated[
        Path | None, Option(metavar="DIR", help="Write the first replicate as field data.")
    ] = None,
    dat_files: Annotated[bool, Option("--dat-files", help="Add CFM Sim's .dat files.")] = False,
    plugins: options.Plugins = None,
    overwrite: options.Overwrite = False,
) -> None:
    """Simulate the fish and their fisheries, and score any estimates against the truth."""
    from salmonsim import api
    from salmonsim.field_data.samples import export as sample_export
    from salmonsim.files import output
    from salmonsim.files.bundled import find
    from salmonsim.files.text import is_workbook
    from salmonsim.runs import cfm_sim_results
    from salmonsim.runs.blocks import NO_ESTIMATOR
    from salmonsim.runs.report import answer
    from salmonsim.runs.results import RUN_FILES

    options.load_plugins(plugins)
    warn_of_idle(expected, replicates=replicates, seed=seed)
    if export_samples and NO_ESTIMATOR in (estimators or ()):
        raise InputError(Problem("needs an estimator other than none", place="--export-samples"))
    if export_samples and expected:
        raise InputError(
            Problem("needs whole fish; leave out --expected", place="--export-samples")
        )
    loaded = options.load_scenario(
        scenario, settings, alternative=alternative, replicates=replicates, years=years, seed=seed
    )
    workbooks = ["results.xlsx"] if is_workbook(find(scenario)) else []
    files = [*RUN_FILES, *workbooks, *(cfm_sim_results.dat_names(loaded) if dat_files else ())]
    with ExitStack() as held:
        folder = held.enter_context(output.claim(out, Path(scenario).stem, files, overwrite))
        samples = export_samples and held.enter_context(
            output.claim(export_samples, "", sample_export.SAMPLE_FILES, overwrite, beside=folder)
        )
        with terminal.progress_bar("Simulating") as progress:
            results = api.run(
                loaded,
                estimators=estimators or (["moments"] if export_samples else None),
                expected=expected,
                workers=workers,
                scheduler=scheduler,
                progress=progress,
            )
        # Tables and figures import large libraries, which the collector would search again and
        # again for cycles: a tenth of a short run's time.
        gc.disable()
        held.callback(gc.enable)
        try:
            # The answer comes first, since the files and the report take longer than it does.
            tell(
                f"{loaded.name}: {answer.extent(results)}",
                answer.answer(results),
                answer.tables(results),
            )
            terminal.warn(results.warnings)
        finally:
            contents = results.files()
            for name in workbooks:
                contents[name] = partial(cfm_sim_results.write_results_workbook, results)
            for name, table in cfm_sim_results.dat_files(results).items() if dat_files else ():
                contents[name] = partial(output.write_csv, table, separator="\t")
            folder.finish(contents, None if no_report else results.report)
        if samples:
            samples.finish(sample_export.sample_files(results))
    terminal.wrote(folder.path)


def warn_of_idle(expected: bool, **given: str | None) -> None:
    """Name the options that mean nothing without random draws."""
    idle = (name for name, value in given.items() if expected and value is not None)
    terminal.warn(f"--{name} has no effect with --expected" for name in idle)


def tell(heading: str, sentences: Sequence[str], tables: Iterable["Table | None"]) -> None:
    """Print an answer, and some tables with the key to their columns."""
    terminal.say("\n".join([heading, "", *sentences]))
    for table in tables:
        terminal.show(table)
        if table and table.rows and table.caption:
            terminal.say(table.caption)
