"""salmonsim schema"""

import json
from typing import Annotated

from typer import Option

from salmonsim.cli import options


def command(
    study: Annotated[bool, Option("--study", help="Describe study files instead.")] = False,
    plugins: options.Plugins = None,
) -> None:
    """Print a JSON Schema, with which editors complete and check scenario files."""
    from salmonsim.studies.schema import scenario_schema, study_schema

    options.load_plugins(plugins)
    print(json.dumps(study_schema() if study else scenario_schema(), indent=2))
