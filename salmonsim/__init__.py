"""Simulate the marking, sampling and estimation of salmon production."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from salmonsim.api import load, run, save, trace
    from salmonsim.core.errors import InputError
    from salmonsim.runs.results import Results
    from salmonsim.scenario.scenario import Scenario
    from salmonsim.teaching.trace import Trace

__all__ = ["InputError", "Results", "Scenario", "Trace", "load", "run", "save", "trace"]

# Imported on first use, so that the command line starts at once.
_HOMES = {
    "InputError": "core.errors",
    "Results": "runs.results",
    "Scenario": "scenario.scenario",
    "Trace": "teaching.trace",
}


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'salmonsim' has no attribute {name!r}")
    return getattr(import_module(f"salmonsim.{_HOMES.get(name, 'api')}"), name)


def __dir__() -> list[str]:
    return __all__
