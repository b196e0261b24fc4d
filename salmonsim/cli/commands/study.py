"""salmonsim study"""

from pathlib import Path
from typing import Annotated

from typer import Option

from salmonsim.cli import options, terminal
from salmonsim.cli.commands.run import tell


def command(
    study: options.StudyName,
    out: options.Out = None,
    replicates: options.Replicates = None,
    years: options.Years = None,
    seed: options.Seed = None,
    settings: options.Settings = None,
    estimators: options.Estimators = None,
    stocks: options.Stocks = None,
    workers: options.Workers = None,
    scheduler: options.Scheduler = None,
    resume: Annotated[bool, Option("--resume", help="Finish an interrupted study.")] = False,
    plugins: options.Plugins = None,
    overwrite: options.Overwrite = False,
) -> None:
    """Compare every combination of some factors: their costs, errors and objectives."""
    from salmonsim import api
    from salmonsim.studies.file import read_study
    from salmonsim.studies.folder import claim_study
    from salmonsim.studies.report import page as study_report
    from salmonsim.studies.results import STUDY_FILES, inputs_of

    options.load_plugins(plugins)
    changes = options.changes(settings, replicates=replicates, years=years, seed=seed)
    loaded = read_study(study, *changes, estimators=estimators, stocks=stocks)
    with claim_study(
        out, Path(study).stem, STUDY_FILES, inputs_of(loaded), resume=resume, overwrite=overwrite
    ) as (folder, checkpoint):
        try:
            with terminal.progress_bar("Simulating") as bar:
                results = api.study(
                    loaded,
                    workers=workers,
                    scheduler=scheduler,
                    progress=bar,
                    checkpoint=checkpoint,
                )
            folder.finish(results.files(), results.report)
        except (KeyboardInterrupt, OSError, MemoryError):
            if checkpoint.has_work:
                again = f"repeat the command with --resume --out {folder.path}"
                terminal.warn([f"stopped; to finish, {again}"])
            raise
    heading = f"{loaded.settings.name}: {study_report.study_size(loaded)}"
    tell(heading, study_report.answer(results), study_report.tables(results))
    terminal.warn(results.warnings)
    terminal.wrote(folder.path)
