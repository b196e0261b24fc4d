"""salmonsim driver-stock"""

from pathlib import Path
from typing import Annotated

from typer import Option

from salmonsim.cli import goal_options, options

FILE_NAMES = ("terminal_run.csv", "report.html")


def command(
    folder: options.DataFolder,
    out: options.Out = None,
    exclude: Annotated[
        list[str] | None,
        Option(metavar="STOCK:AGE", help="Leave an age out of a stock's sum. Repeatable."),
    ] = None,
    overwrite: options.Overwrite = False,
) -> None:
    """Estimate terminal runs from a distant fishery's genetics and tags."""
    from salmonsim.assessment.driver_stock.job import driver_stock
    from salmonsim.files import output

    with output.claim(out, Path(folder).stem, FILE_NAMES, overwrite) as claimed:
        found = driver_stock(folder, exclude=exclude)
        claimed.finish(found.files(), found.report)
    goal_options.show(found, claimed.path)
