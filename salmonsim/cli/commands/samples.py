"""salmonsim samples"""

from typing import Annotated

from typer import Option

from salmonsim.cli import options, terminal
from salmonsim.cli.commands.expand import Catch, Escapement, Estimates, Places, Recoveries, Releases
from salmonsim.core.errors import InputError

FILE_NAMES = (
    *("settings.csv", "stocks.csv", "releases.csv", "strata.csv", "recoveries.csv"),
    *("about-coverage.csv", "report.html"),
)


def command(
    releases: Releases,
    recoveries: Recoveries,
    out: options.Out = None,
    escapement: Escapement = None,
    catch: Catch = None,
    run: Annotated[
        str | None, Option(metavar="NAME", help="The run whose natural fish are to be estimated.")
    ] = None,
    places: Places = None,
    estimates: Estimates = None,
    overwrite: options.Overwrite = False,
) -> None:
    """Make a sample folder for estimate, from RMIS and escapement files."""
    from salmonsim.field_data.rmis.samples.job import samples
    from salmonsim.files import output

    with output.claim(out, "samples", FILE_NAMES, overwrite) as folder:
        for given in (releases, *recoveries):
            if given.name in FILE_NAMES and given.resolve().parent == folder.path.resolve():
                raise InputError(f"the sample folder would replace {given}; change --out")
        found = samples(
            releases,
            recoveries,
            escapement=escapement,
            catch=catch,
            run=run,
            places=places,
            estimates=estimates,
        )
        folder.finish(found.files(), found.report)
    terminal.warn(found.warnings)
    terminal.say("\n".join(found.answer))
    for heading, sentences in (("Missing", found.missing), ("Assumed", found.assumptions)):
        if sentences:
            terminal.say("\n- ".join((f"\n{heading}:", *sentences)))
    terminal.wrote(folder.path)
    terminal.say(f"Next: salmonsim estimate {folder.path}")
