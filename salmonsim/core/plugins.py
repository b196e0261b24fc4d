"""Loading users' classes. Opening a scenario never names code to run."""

import functools
import importlib.metadata
import sys
import traceback
import types
from pathlib import Path

from salmonsim.core.errors import InputError, Location, Problem

ENTRY_POINT_GROUP = "salmonsim.plugins"


@functools.cache
def load_installed() -> None:
    """Import the modules that installed packages offer as plug-ins."""
    for entry in importlib.metadata.entry_points(group=ENTRY_POINT_GROUP):
        try:
            entry.load()
        except Exception as error:
            name = f"the installed plug-in {entry.name!r} ({entry.value})"
            raise InputError(f"{name} failed to load: {type(error).__name__}: {error}") from error


def load_file(path: str | Path) -> None:
    """Run a Python file, so that the classes it defines can be chosen by `type:`."""
    path = Path(path)
    module = types.ModuleType(f"plugin_{path.stem}")
    module.__file__ = str(path)
    sys.modules[module.__name__] = module
    try:
        exec(compile(path.read_bytes(), str(path), "exec"), vars(module))
        for value in list(vars(module).values()):
            if getattr(value, "__module__", "") == module.__name__:
                getattr(value, "model_rebuild", lambda: None)()
    except Exception as error:
        cause = f"the plug-in failed to load: {type(error).__name__}: {error}"
        raise InputError(Problem(cause, place=_place_of(error, path))) from error
    finally:
        # Classes of a module that cannot be imported travel to workers whole, code and all.
        del sys.modules[module.__name__]


def _place_of(error: Exception, path: Path) -> str:
    frames = traceback.extract_tb(error.__traceback__)
    lines = [frame.lineno for frame in frames if frame.filename == str(path)]
    return Location(path, lines[-1] if lines else None)
