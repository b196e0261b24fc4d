"""salmonsim reconstruct"""

from pathlib import Path
from typing import Annotated

from typer import Option

from salmonsim.cli import goal_options, options

FILE_NAMES = ("production.csv", "report.html")


def command(
    folder: options.DataFolder,
    out: options.Out = None,
    without_catch_data: Annotated[
        bool, Option("--without-catch-data", help="Use harvest factors in place of river catches.")
    ] = False,
    overwrite: options.Overwrite = False,
) -> None:
    """Turn escapement and catch into natural production, as the agencies do."""
    from salmonsim.assessment.reconstruction.job import reconstruct
    from salmonsim.files import output

    with output.claim(out, Path(folder).stem, FILE_NAMES, overwrite) as claimed:
        found = reconstruct(folder, without_catch_data=without_catch_data)
        claimed.finish(found.files(), found.report)
    goal_options.show(found, claimed.path)
