"""Arguments and options that several commands share."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from salmonsim.core.errors import InputError, Problem, quote
from salmonsim.core.plugins import load_file

if TYPE_CHECKING:
    from salmonsim.scenario.scenario import Scenario

ScenarioName = Annotated[
    str, Argument(metavar="SCENARIO", help="A scenario file, or a name from `salmonsim list`.")
]
StudyName = Annotated[
    str, Argument(metavar="STUDY", help="A study file, or a name from `salmonsim list`.")
]
DataFolder = Annotated[
    str, Argument(metavar="FOLDER", help="A folder or workbook of tables, or a bundled name.")
]
Out = Annotated[
    Path | None, Option(metavar="DIR", help="The folder for results; by default, a new one.")
]
Overwrite = Annotated[bool, Option("--overwrite", help="Replace earlier results.")]
# Numbers arrive as text, so that they are read and refused as those in a file are.
Replicates = Annotated[str | None, Option(metavar="N", help="How many times to simulate.")]
Years = Annotated[str | None, Option(metavar="N", help="How many run years to record.")]
Seed = Annotated[str | None, Option(metavar="N", help="The seed of the random draws.")]
DrawCount = Annotated[
    str | None, Option("--draws", metavar="N", help="How many random draws the errors rest on.")
]
AssumedSurvival = Annotated[
    str | None,
    Option(metavar="TABLE", help='Survival to each later age (default: "{3: 50%, 4-5: 80%}").'),
]
Alternative = Annotated[str | None, Option(metavar="NAME", help="NS1, NS2, AS1 or AS2.")]
Workers = Annotated[
    int | None, Option(metavar="N", help="Processes to use. Results do not depend on it.")
]
Estimators = Annotated[
    list[str] | None,
    Option("--estimator", metavar="NAME", help="An estimator (default: moments). Repeatable."),
]
Stocks = Annotated[
    list[str] | None,
    Option("--stock", metavar="NAME", help="A stock whose scores are analysed. Repeatable."),
]
Scheduler = Annotated[
    str | None, Option(metavar="ADDRESS", help="Run on the Dask cluster that has this scheduler.")
]
Settings = Annotated[
    list[str] | None,
    Option("--set", metavar="NAME=VALUE", help="Change a parameter. Repeatable."),
]
Plugins = Annotated[
    list[Path] | None,
    Option("--plugin", metavar="FILE", help="A Python file of your own classes. Repeatable."),
]


def load_plugins(files: Sequence[Path] | None) -> None:
    for file in files or ():
        load_file(file)


def changes(
    settings: Sequence[str] | None, flag: str = "--set", /, **options: str | None
) -> tuple[dict[str, object], dict[str, str]]:
    """Give the values of --set and of options such as --seed, and the place of each."""
    from salmonsim.files.yaml_text import parse_value

    values: dict[str, object] = {}
    places = {}
    for setting in settings or ():
        name, equals, text = (part.strip() for part in setting.partition("="))
        if not (name and equals):
            why = f"expected NAME=VALUE, such as cfm_rate=25%, not {quote(setting)}"
            raise InputError(Problem(why, place=flag))
        places[name] = f"{flag} {name}"
        values[name] = parse_value(text, places[name])
    for name, value in options.items():
        if value is not None:
            values[name], places[name] = value, f"--{name}"
    return values, places


def load_scenario(name: str, settings: Sequence[str] | None, **options: str | None) -> "Scenario":
    """Read a scenario with the changes of the command line."""
    from salmonsim.scenario.file import read_scenario_source
    from salmonsim.scenario.scenario import Scenario, varied

    return Scenario.from_source(varied(read_scenario_source(name), *changes(settings, **options)))
