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
    from salmonsim.estimators.estimator import Estimator
    from salmonsim.field_data.samples import report as estimate_report
    from salmonsim.field_data.samples.estimates import FieldEstimates
    from salmonsim.field_data.samples.folder import read_samples
    from salmonsim.files import output
    from salmonsim.files.bundled import find

    streams = options.streams_of(seed, draws, 2000)
    options.load_plugins(plugins)
    source = find(folder, folder=True)
    samples = read_samples(source)
    chosen = {name: Estimator.named(name, samples.estimators) for name in estimators or ["moments"]}
    target = output.choose_folder(out, source.stem, ("estimates.csv", "report.html"), overwrite)
    found = FieldEstimates.of(samples.observations, chosen, streams)
    found.warnings[:0] = samples.notes
    report = estimate_report.estimate_report(found, samples.name, streams.size)
    output.write_files(target, {"estimates.csv": found.table, "report.html": report})
    terminal.warn(found.warnings)
    terminal.say("\n".join(estimate_report.answer(found)))
    for name, rows in estimate_report.latest(found):
        terminal.show(estimate_report.estimates_table(rows, "production", f"Production by {name}"))
    terminal.wrote(target)
