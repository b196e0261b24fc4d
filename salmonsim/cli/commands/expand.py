"""salmonsim expand"""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from salmonsim.cli import options, terminal

FILE_NAMES = (
    *("expanded.csv", "by_release.csv", "coverage.csv", "accounting.csv", "unmatched.csv"),
    *("unplaced.csv", "hatchery_share.csv", "fishery_share.csv", "broods.csv", "broods.yaml"),
    "report.html",
)
Releases = Annotated[Path, Argument(metavar="RELEASES", help="An RMIS release file.")]
Recoveries = Annotated[
    list[Path],
    Argument(metavar="RECOVERIES...", help="RMIS recovery files, and any catch/sample files."),
]
Escapement = Annotated[
    Path | None, Option(metavar="FILE", help="Escapement totals: your own table, or GrandTab.")
]
Catch = Annotated[Path | None, Option(metavar="FILE", help="The total catch of some fisheries.")]
Places = Annotated[
    Path | None, Option(metavar="FILE", help="A table that puts locations in watersheds.")
]
Estimates = Annotated[
    Path | None, Option(metavar="FILE", help="A table of the estimates that RMIS lacks.")
]


class Tags(StrEnum):
    ALL = "all"
    CLIPPED = "clipped"


def command(
    releases: Releases,
    recoveries: Recoveries,
    out: options.Out = None,
    tags: Annotated[
        Tags, Option(case_sensitive=False, help="The tagged fish of a release to divide by.")
    ] = Tags.ALL,
    escapement: Escapement = None,
    run: Annotated[
        str | None, Option(metavar="NAME", help="The run of the escapement totals that name none.")
    ] = None,
    catch: Catch = None,
    places: Places = None,
    estimates: Estimates = None,
    broods: Annotated[
        bool, Option("--broods", help="Reconstruct complete broods, and write them as a scenario.")
    ] = False,
    ages: Annotated[
        str | None, Option(metavar="RANGE", help="The ages of a complete brood (default: 2-5).")
    ] = None,
    assumed_survival: options.AssumedSurvival = None,
    overwrite: options.Overwrite = False,
) -> None:
    """Give the fish that RMIS coded-wire-tag recoveries represent."""
    from salmonsim.field_data.rmis.job import expand
    from salmonsim.field_data.rmis.report.page import accounting_table, share_table
    from salmonsim.files import output

    with output.claim(out, "expand", FILE_NAMES, overwrite) as folder:
        found = expand(
            releases,
            recoveries,
            tags=tags.value,
            escapement=escapement,
            run=run,
            catch=catch,
            places=places,
            estimates=estimates,
            broods=broods,
            ages=ages,
            assumed_survival=assumed_survival,
        )
        folder.finish(found.files(), found.report)
    terminal.warn(found.warnings)
    terminal.say("\n".join(found.answer))
    terminal.show(accounting_table(found.expansion))
    if found.hatchery_share is not None:
        terminal.show(share_table(found.hatchery_share))
    terminal.wrote(folder.path)
