"""salmonsim run"""

from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import Annotated

from typer import Option

from salmonsim.cli import options, terminal


def command(
    scenario: options.ScenarioName,
    out: options.Out = None,
    alternative: options.Alternative = None,
    replicates: options.Replicates = None,
    years: options.Years = None,
    seed: options.Seed = None,
    settings: options.Settings = None,
    estimators: options.Estimators = None,
    workers: options.Workers = None,
    scheduler: options.Scheduler = None,
    export_samples: Annotated[
        Path | None, Option(metavar="DIR", help="Write the first replicate as field data.")
    ] = None,
    dat_files: Annotated[bool, Option("--dat-files", help="Add CFM Sim's .dat files.")] = False,
    plugins: options.Plugins = None,
    overwrite: options.Overwrite = False,
) -> None:
    """Simulate a programme, and score its estimates against the truth."""
    from salmonsim import api
    from salmonsim.field_data.samples import export as sample_export
    from salmonsim.files import output
    from salmonsim.files.bundled import find
    from salmonsim.files.text import is_workbook
    from salmonsim.runs import cfm_sim_results
    from salmonsim.runs.report import answer
    from salmonsim.runs.results import RUN_FILES

    options.load_plugins(plugins)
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
                estimators=estimators or ["moments"],
                workers=workers,
                scheduler=scheduler,
                progress=progress,
            )
        contents = results.files()
        for name in workbooks:
            contents[name] = partial(cfm_sim_results.write_results_workbook, results)
        for name, table in cfm_sim_results.dat_files(results).items() if dat_files else ():
            contents[name] = partial(output.write_csv, table, separator="\t")
        folder.finish(contents, results.report)
        if samples:
            samples.finish(sample_export.sample_files(results))
    terminal.warn(results.warnings)
    terminal.say(f"{loaded.name}: {answer.programme(loaded)}")
    for estimator in results.summary.estimator.unique():
        title = f"Production a year, estimated by {estimator}"
        terminal.show(answer.score_table(results, estimator, "production", title))
    terminal.wrote(folder.path)
