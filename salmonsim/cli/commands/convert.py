"""salmonsim convert"""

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
    from salmonsim.files.output import choose_folder, staged
    from salmonsim.files.yaml_text import write_yaml
    from salmonsim.runs.faithful_workbook import write_faithful_workbook

    if target.suffix.lower() not in (".yaml", ".yml", ".xlsx"):
        raise InputError(f"{target} must end in .yaml or .xlsx")
    loaded = options.load_scenario(scenario, None)
    with staged(choose_folder(target.parent, "", [target.name], overwrite)) as scratch:
        if target.suffix.lower() == ".xlsx":
            write_faithful_workbook(loaded, scratch / target.name)
        else:
            (scratch / target.name).write_text(write_yaml(loaded.source.data), encoding="utf-8")
    terminal.say(f"Wrote {target}")
