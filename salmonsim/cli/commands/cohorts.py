"""salmonsim cohorts"""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from salmonsim.cli import options, terminal

FILE_NAMES = ("cohorts.csv", "coverage.csv", "calibrated.yaml", "report.html")


def command(
    releases: Annotated[Path, Argument(metavar="RELEASES", help="An RMIS release file.")],
    recoveries: Annotated[
        list[Path], Argument(metavar="RECOVERIES...", help="One or more RMIS recovery files.")
    ],
    out: options.Out = None,
    ocean: Annotated[
        str | None, Option(metavar="DIR", help="A folder of size limits, lengths and sites.")
    ] = None,
    run: Annotated[str | None, Option(metavar="NAME", help="Only this run, such as fall.")] = None,
    hatchery: Annotated[
        list[str] | None, Option(metavar="NAME", help="Only this hatchery. Repeatable.")
    ] = None,
    brood_years: Annotated[
        str | None, Option(metavar="RANGE", help="Only these broods, such as 2008-2015.")
    ] = None,
    calibrate: Annotated[
        str | None,
        Option(metavar="SCENARIO", help="Write a file that extends this scenario with the rates."),
    ] = None,
    places: Annotated[
        Path | None, Option(metavar="FILE", help="A table that ties locations to watersheds.")
    ] = None,
    estimates: Annotated[
        Path | None, Option(metavar="FILE", help="A table of the estimates that the files lack.")
    ] = None,
    tags: Annotated[
        str, Option(metavar="all|clipped", help="The tagged fish of a release to divide by.")
    ] = "all",
    ages: Annotated[
        str | None, Option(metavar="RANGE", help="The ages of a complete brood (default: 2-5).")
    ] = None,
    leaves_in: Annotated[
        str | None,
        Option(metavar="MONTH", help="When spawners leave the sea, 1 to 12 (default: by run)."),
    ] = None,
    assumed_survival: Annotated[
        str | None,
        Option(
            metavar="TABLE", help='Natural survival to each age (default: "{2: 50%, 3-5: 80%}").'
        ),
    ] = None,
    draws: options.DrawCount = None,
    seed: options.Seed = None,
    overwrite: options.Overwrite = False,
) -> None:
    """Rebuild tagged broods month by month: survival, maturation and ocean impacts."""
    from salmonsim.field_data.cohorts.job import cohorts
    from salmonsim.files import output

    with output.claim(out, "cohorts", FILE_NAMES, overwrite) as folder:
        found = cohorts(
            releases,
            recoveries,
            ocean=ocean,
            run=run,
            hatchery=hatchery,
            brood_years=brood_years,
            calibrate=calibrate,
            places=places,
            estimates=estimates,
            tags=tags,
            ages=ages,
            leaves_in=leaves_in,
            assumed_survival=assumed_survival,
            draws=draws,
            seed=seed,
        )
        folder.finish(found.files(), found.report)
    terminal.warn(found.warnings)
    terminal.say("\n".join(found.answer))
    terminal.show(found.summary)
    terminal.wrote(folder.path)
