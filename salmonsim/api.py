"""What programs call. Each name is imported from its job's home when it is first used."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from salmonsim.assessment.doubling.job import doubling, power
    from salmonsim.assessment.driver_stock.job import driver_stock
    from salmonsim.assessment.reconstruction.job import reconstruct
    from salmonsim.assessment.sustainability.job import sustainability
    from salmonsim.core.errors import InputError
    from salmonsim.field_data.cohorts.job import cohorts
    from salmonsim.field_data.rmis.job import expand
    from salmonsim.field_data.rmis.samples.job import samples
    from salmonsim.field_data.samples.job import estimate
    from salmonsim.files.output import save
    from salmonsim.runs.evaluate.job import evaluate
    from salmonsim.runs.job import run
    from salmonsim.runs.results import Results
    from salmonsim.scenario.file import load
    from salmonsim.scenario.scenario import Scenario
    from salmonsim.studies.job import study
    from salmonsim.studies.optimize.job import optimize
    from salmonsim.teaching.job import trace
    from salmonsim.teaching.trace import Trace

__all__ = [
    "InputError",
    "Results",
    "Scenario",
    "Trace",
    "cohorts",
    "doubling",
    "driver_stock",
    "estimate",
    "evaluate",
    "expand",
    "load",
    "optimize",
    "power",
    "reconstruct",
    "run",
    "samples",
    "save",
    "study",
    "sustainability",
    "trace",
]

_HOMES = {
    "InputError": "core.errors",
    "Results": "runs.results",
    "Scenario": "scenario.scenario",
    "Trace": "teaching.trace",
    "load": "scenario.file",
    "save": "files.output",
    "run": "runs.job",
    "trace": "teaching.job",
    "evaluate": "runs.evaluate.job",
    "study": "studies.job",
    "optimize": "studies.optimize.job",
    "estimate": "field_data.samples.job",
    "expand": "field_data.rmis.job",
    "samples": "field_data.rmis.samples.job",
    "cohorts": "field_data.cohorts.job",
    "doubling": "assessment.doubling.job",
    "power": "assessment.doubling.job",
    "sustainability": "assessment.sustainability.job",
    "reconstruct": "assessment.reconstruction.job",
    "driver_stock": "assessment.driver_stock.job",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'salmonsim' has no attribute {name!r}")
    return getattr(import_module(f"salmonsim.{_HOMES[name]}"), name)
