"""salmonsim study"""

from pathlib import Path
from typing import Annotated

from typer import Option

from salmonsim.cli import options, terminal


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
    """Compare every combination of some factors, with their costs."""
    from salmonsim.runs.workers import Workers
    from salmonsim.studies import folder as study_folder
    from salmonsim.studies.file import read_study
    from salmonsim.studies.report import page as study_report
    from salmonsim.studies.report.view import View
    from salmonsim.studies.results import inputs_of, run_study

    options.load_plugins(plugins)
    changes = options.changes(settings, replicates=replicates, years=years, seed=seed)
    loaded = read_study(study, *changes, estimators=estimators, stocks=stocks)
    team = Workers(workers, scheduler, lambda news: terminal.warn([news]))
    folder = study_folder.choose_study_folder(out, Path(study).stem, resume, overwrite)
    try:
        with study_folder.resumable(folder, inputs_of(loaded), resume) as checkpoint:
            with terminal.progress_bar("Simulating") as progress:
                results = run_study(loaded, team, checkpoint, progress)
            study_folder.write_study_files(results, study_report.study_report(results), folder)
    except (KeyboardInterrupt, OSError, MemoryError):
        terminal.warn([f"stopped; to finish, repeat the command with --resume --out {folder}"])
        raise
    terminal.warn(results.warnings)
    terminal.say(f"{loaded.settings.name}: {study_report.study_size(loaded)}\n")
    terminal.say("\n".join(study_report.answer(results)))
    terminal.show(study_report.levels_table(View.all_of(results)[0]))
    terminal.wrote(folder)
