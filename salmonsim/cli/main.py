"""Finds the commands, and turns whatever stops one into a message and an exit status."""

import functools
import importlib.metadata
import io
import os
import pkgutil
import sys
import warnings
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Annotated, Any, NoReturn

import typer

from salmonsim.cli import commands, terminal
from salmonsim.core.errors import InputError
from salmonsim.core.notices import SalmonsimWarning

BAD_INPUT, FAILED = 2, 1
#: typer's status after Ctrl-C.
_INTERRUPTED = 130


def _show_version(asked: bool) -> None:
    if asked:
        terminal.say(f"salmonsim {importlib.metadata.version('salmonsim')}")
        raise typer.Exit


def _about(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    """Simulate the marking, sampling and estimation of salmon production.

    Start with: salmonsim run central-valley
    """


def _guarded(command: Callable[..., None]) -> Callable[..., None]:
    """Keep a command's inputs from being cleared away, and show our warnings as plain lines."""

    @functools.wraps(command)
    def run(**given: Any) -> None:
        from salmonsim.files import output

        failed, show_usually = [], warnings.showwarning

        def show(message: Warning | str, category: type[Warning], *rest: Any, **more: Any) -> None:
            if issubclass(category, output.NoReportWarning):
                failed.append(message)
            elif issubclass(category, SalmonsimWarning):
                terminal.warn([message])
            else:
                show_usually(message, category, *rest, **more)

        token = output.INPUTS.set(_inputs(given))
        try:
            with warnings.catch_warnings(action="always", category=SalmonsimWarning):
                warnings.showwarning = show
                command(**given)
        finally:
            output.INPUTS.reset(token)
        if failed:
            terminal.complain(failed)
            raise typer.Exit(FAILED)

    return run


def _inputs(given: Mapping[str, object]) -> list[str | Path]:
    """Pick out the arguments that may name something to read."""
    values = [value for name, value in given.items() if name not in ("out", "export_samples")]
    flat = [one for value in values for one in (value if isinstance(value, list) else [value])]
    return [one for one in flat if isinstance(one, str | Path) and os.path.exists(one)]  # noqa: PTH110


def build_app() -> typer.Typer:
    # Plain help starts sooner than the boxed kind, which also shows <bool> beside every flag.
    app = typer.Typer(
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"max_content_width": 100},
    )
    app.callback()(_about)
    for found in pkgutil.iter_modules(commands.__path__):
        module = importlib.import_module(f"{commands.__name__}.{found.name}")
        summary = module.command.__doc__.splitlines()[0]
        app.command(found.name.replace("_", "-"), short_help=summary)(_guarded(module.command))
    return app


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    for stream in (sys.stdout, sys.stderr):
        # Redirected output on Windows is cp1252, which lacks many letters of users' names.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    try:
        build_app()(arguments, prog_name="salmonsim")
    except InputError as error:
        terminal.complain(error.problems)
        sys.exit(BAD_INPUT)
    except SystemExit as stop:
        sys.exit(FAILED if stop.code == _INTERRUPTED else stop.code)
    except OSError as error:
        terminal.complain([_system_failure(error)])
        sys.exit(FAILED)
    except MemoryError:
        terminal.complain(["out of memory; ask for fewer replicates, years or workers"])
        sys.exit(FAILED)
    sys.exit(0)


def _system_failure(error: OSError) -> str:
    hint = "; is it open in another program?" if isinstance(error, PermissionError) else ""
    return ": ".join(filter(None, (str(error.filename or ""), error.strerror or str(error)))) + hint
