"""salmonsim reconstruct"""

from typing import Annotated

from typer import Option

from salmonsim.cli import options, terminal

_FILES = ("production.csv", "report.html")


def command(
    folder: options.DataFolder,
    out: options.Out = None,
    without_catch_data: Annotated[
        bool, Option("--without-catch-data", help="Use harvest factors in place of river catches.")
    ] = False,
    overwrite: options.Overwrite = False,
) -> None:
    """Turn escapement and catch into natural production, as the agencies do."""
    from salmonsim.assessment.reconstruction import report
    from salmonsim.assessment.reconstruction.folder import read_reconstruction
    from salmonsim.files import output
    from salmonsim.files.bundled import find

    source = find(folder, folder=True)
    found, notes = read_reconstruction(source, without_catch_data)
    target = output.choose_folder(out, source.stem, _FILES, overwrite)
    warnings = [*notes, *found.warnings()]
    contents = (found.table, report.reconstruction_report(found, source.resolve().name, warnings))
    output.write_files(target, dict(zip(_FILES, contents, strict=True)))
    terminal.warn(warnings)
    terminal.say("\n".join(report.answer(found)))
    terminal.show(report.means_table(found))
    terminal.wrote(target)
