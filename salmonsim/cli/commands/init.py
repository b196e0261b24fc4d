"""salmonsim init"""

import shutil
from functools import partial
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from salmonsim.cli import terminal
from salmonsim.cli.commands import convert
from salmonsim.core.errors import InputError, unknown
from salmonsim.files.bundled import bundled


def command(
    name: Annotated[str, Argument(help="A name from `salmonsim list`.")] = "three-rivers",
    out: Annotated[
        Path | None, Option(metavar="PATH", help="Where to put the copy; by default, here.")
    ] = None,
    workbook: Annotated[bool, Option("--workbook", help="Write a scenario as .xlsx.")] = False,
    overwrite: Annotated[bool, Option("--overwrite", help="Replace what is there.")] = False,
) -> None:
    """Copy a bundled scenario, study or example, to edit as your own."""
    from salmonsim.files.output import add_files

    if name not in bundled():
        raise InputError(unknown("bundled example", name, bundled()))
    source = bundled()[name]
    own = f"{name}.xlsx" if workbook else source.name
    target = out or Path(own)
    if source.is_dir():
        if workbook:
            raise InputError(f"{name} is a folder of data; --workbook is for scenarios")
        folder, files = target, {file.name: file for file in source.iterdir()}
    else:
        target = target / own if target.is_dir() or not target.suffix else target
        if workbook:
            convert.command(name, target, overwrite)
            return
        folder, files = target.parent, {target.name: source}
    add_files(folder, {new: partial(shutil.copyfile, old) for new, old in files.items()}, overwrite)
    terminal.say(f"Wrote {target}")
