"""A scenario as a workbook, but only if the workbook gives the same results."""

from contextlib import suppress
from pathlib import Path

import numpy as np

from salmonsim.core.draws import Draws, Expectations, Streams
from salmonsim.core.errors import InputError, listing
from salmonsim.runs.blocks import Design, run_block
from salmonsim.scenario.scenario import Scenario
from salmonsim.scenario.workbook.reader import read_workbook
from salmonsim.scenario.workbook.writer import write_workbook

#: Keys that a workbook may hold in another form. Every other key must come back as it was.
_JUDGED_BY_RESULTS = (
    *("name", "description", "parameters", "first_year", "marking", "aging", "ocean_areas"),
    *("life_histories", "life_cycle", "hatcheries", "natural_stocks", "other_stocks", "fisheries"),
    *("spawner_weights", "yearly_correlation", "estimators", "risk", "river"),
)


def write_faithful_workbook(scenario: Scenario, path: Path) -> None:
    write_workbook(scenario, path)
    lost: list[str] = []
    with suppress(InputError):
        copy = Scenario.from_source(read_workbook(path))
        others = (key for key in Scenario.model_fields if key not in _JUDGED_BY_RESULTS)
        lost = [key for key in others if getattr(copy, key) != getattr(scenario, key)]
        if not lost and _same_results(scenario, copy):
            return
    if lost:
        raise InputError(
            f"a workbook cannot hold {scenario.name!r}: it has no room for {listing(lost)}"
        )
    raise InputError(
        f"a workbook cannot hold {scenario.name!r}, whose results would change: it has room for "
        "CFM Sim's model only, with one release a hatchery, plain gear and no change over time"
    )


class _RandomYears(Expectations):
    """Draws rates and errors but not fish, whose draws follow the order of travel up the river."""

    quantile, normal, lognormal = Draws.quantile, Draws.normal, Draws.lognormal


def _same_results(first: Scenario, second: Scenario) -> bool:
    streams = Streams(size=3, kind=_RandomYears)
    a, b = (run_block([Design.of(scenario)], streams)[0] for scenario in (first, second))
    return all(
        a[name].shape == b[name].shape and np.allclose(a[name], b[name], equal_nan=True)
        for name in ("truth", "estimate")
    )
