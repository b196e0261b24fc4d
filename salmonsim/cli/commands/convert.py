"""salmonsim convert"""

from functools import partial
from pathlib import Path
from typing import Annotated

from typer import Argument

from salmonsim.cli import options, terminal
from salmonsim.core.errors import InputError


def command(
    scenario: options.ScenarioName,
    target: Annotated[Path, Argument(help="The new file, ending in .yaml or .xlsx.")],
    overwrite: options.Overwrite = False,
) -> None:
    """Turn a scenario workbook into YAML, or a scenario into a workbook."""
    from salmonsim.files.output import add_files
    from salmonsim.files.yaml_text import write_yaml
    from salmonsim.runs.faithful_workbook import write_faithful_workbook

    if target.suffix.lower() not in (".yaml", ".yml", ".xlsx"):
        raise InputError(f"{target} must end in .yaml or .xlsx")
    loaded = options.load_scenario(scenario, None)
    workbook = target.suffix.lower() == ".xlsx"
    content = (
        partial(write_faithful_workbook, loaded) if workbook else write_yaml(loaded.source.data)
    )
    add_files(target.parent, {target.name: content}, overwrite)
    terminal.say(f"Wrote {target}")
