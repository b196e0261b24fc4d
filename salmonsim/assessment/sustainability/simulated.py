"""The records that analysts would compile from one simulated replicate's samples."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from salmonsim.assessment.sustainability.records import FATES, Records
from salmonsim.core.arrays import Array
from salmonsim.core.draws import Streams
from salmonsim.core.errors import InputError
from salmonsim.estimators.moments import MomentsYear
from salmonsim.field_data.samples.estimates import Bootstrap
from salmonsim.runs.blocks import BLOCK, blocks_of
from salmonsim.runs.simulate import simulate
from salmonsim.sampling.observations import Kind
from salmonsim.scenario.scenario import Scenario
from salmonsim.simulation.fieldwork import Fieldwork, blank_observations, surveys

_BOOTSTRAP = Streams(size=200)


def simulated_records(scenario: Scenario, position: int) -> Records:
    """Repeat a run, and estimate one replicate's natural fish by age with `moments`."""
    import pandas as pd

    if not scenario.natural_stocks:
        raise InputError("the scenario has no natural stock")
    streams, keep = blocks_of(scenario)[position // BLOCK], np.array([position % BLOCK])
    programme, known = list(surveys(scenario)), blank_observations(scenario, 1)
    adults, broods = list[dict[str, Any]](), []
    for ledger in (own for own in simulate(scenario, streams) if own.recorded):
        year, fieldwork = ledger.year, Fieldwork(scenario, ledger, streams)
        seen = replace(known, years={year: [s.pick(keep) for s in fieldwork.observe(programme)]})
        point = MomentsYear(seen, year, otoliths=True)
        drawn = MomentsYear(Bootstrap(seen, _BOOTSTRAP).around(year), year, otoliths=True)
        counts = fieldwork.count_juveniles(scenario)
        for name, stock in scenario.natural_stocks.items():
            adults += _adult_rows(name, point, drawn)
            juveniles = counts[name][keep].item() if name in counts else np.nan
            cv = stock.juvenile_survey.cv if stock.juvenile_survey else np.nan
            strays = np.sum(point.hatchery_spawners.get(name, 0.0))
            broods.append((name, year, juveniles, cv * juveniles, strays))
    columns = ["stream", "brood_year", "juveniles", "juveniles_se", "hatchery_spawners"]
    return Records(pd.DataFrame(adults), pd.DataFrame(broods, columns=columns))


def _fates(stock: str, work: MomentsYear) -> list[Array]:
    fish = work.natural_by_age(stock)
    taken = fish[Kind.MAINSTEM] + fish[Kind.TERMINAL] + fish[Kind.HATCHERY]
    return [fish[Kind.OCEAN], taken, fish[Kind.SPAWNING]]


def _adult_rows(stock: str, point: MomentsYear, drawn: MomentsYear) -> Iterator[dict[str, Any]]:
    fates = list(zip(FATES, _fates(stock, point), _fates(stock, drawn), strict=True))
    for at, age in enumerate(point.observations.ages):
        row = {"stream": stock, "year": point.year, "age": age}
        for fate, fish, draws in fates:
            row |= {fate: fish[at, 0], f"{fate}_se": draws[at].std()}
        yield row
