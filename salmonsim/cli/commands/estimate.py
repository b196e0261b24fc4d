"""salmonsim estimate"""

from salmonsim.cli import options, terminal


def command(
    folder: options.DataFolder,
    out: options.Out = None,
    estimators: options.Estimators = None,
    draws: options.DrawCount = None,
    seed: options.Seed = None,
    plugins: options.Plugins = None,
    overwrite: options.Overwrite = False,
) -> None:
    """Estimate each stock's production from real samples, with errors."""
    from salmonsim.field_data.samples import job, report
    from salmonsim.files import output
    from salmonsim.files.bundled import find

    options.load_plugins(plugins)
    with output.claim(out, find(folder, folder=True).stem, job.FILE_NAMES, overwrite) as target:
        found = job.estimate(folder, estimators=estimators or ["moments"], draws=draws, seed=seed)
        target.finish(found.files(), found.report)
    terminal.warn(found.warnings)
    terminal.say("\n".join(report.answer(found)))
    for name, rows in report.latest(found):
        for quantity in report.headline_quantities(rows):
            title = f"{quantity.capitalize()} by {name}"
            terminal.show(report.estimates_table(rows, quantity, title))
        if table := report.sensitivity_table(found, name):
            terminal.show(table)
    terminal.wrote(target.path)
