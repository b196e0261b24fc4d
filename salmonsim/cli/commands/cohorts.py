"""salmonsim cohorts"""

from typing import Annotated

from typer import Option

from salmonsim.cli import options, terminal
from salmonsim.cli.commands.expand import Estimates, Places, Recoveries, Releases, Tags

FILE_NAMES = ("cohorts.csv", "coverage.csv", "calibrated.yaml", "report.html")


def command(
    releases: Releases,
    recoveries: Recoveries,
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
    places: Places = None,
    estimates: Estimates = None,
    tags: Annotated[
        Tags, Option(case_sensitive=False, help="The tagged fish of a release to divide by.")
    ] = Tags.ALL,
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
            tags=tags.value,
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
