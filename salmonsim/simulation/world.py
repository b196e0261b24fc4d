"""The engine: broods go to sea, managers plan, and each year is lived by a block of replicates."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from salmonsim.core.arrays import Array
from salmonsim.core.dates import DAYS_A_YEAR
from salmonsim.core.draws import Streams
from salmonsim.core.fish import Fate
from salmonsim.sampling.observations import Observations
from salmonsim.scenario.scenario import Scenario
from salmonsim.simulation.fieldwork import Fieldwork, blank_observations, surveys
from salmonsim.simulation.fishing import Controls
from salmonsim.simulation.ledger import Ledger
from salmonsim.simulation.management import Managers
from salmonsim.simulation.run_year import Observer, RunYear
from salmonsim.simulation.sea import Sea
from salmonsim.simulation.spawning import play
from salmonsim.simulation.steering import InformedManagers


def simulate(
    scenario: Scenario, streams: Streams, observer: Observer | None = None
) -> Iterator[Ledger]:
    """Run one block of replicates, yielding each year's ledger as the year closes."""
    sea = Sea(scenario, streams, observer)
    managers = (InformedManagers if scenario.steered else Managers)(scenario, streams)
    for number in sea.years:
        ledger = Ledger(number, streams.size, recorded=number in scenario.run_years)
        setting = sea.begin(ledger)
        controls = managers.decide(ledger, setting, sea.fish)
        year = RunYear(ledger, setting, controls)
        sea.fish = play(year, sea.fish)
        if ledger.recorded:
            _count_days_open(year, controls)
            sea.nursery.keep(ledger)
            managers.review(ledger)
        for shoal in sea.fish if number == scenario.run_years[-1] else ():
            shoal.lose(Fate.AT_SEA, shoal.count, 1.0)
        yield ledger


def observe(scenario: Scenario, streams: Streams, keep: Array | None = None) -> Observations:
    """Simulate a block, and give all that analysts would know of the replicates to `keep`."""
    programme, years = list(surveys(scenario)), {}
    keep = np.arange(streams.size) if keep is None else keep
    known = blank_observations(scenario, len(keep))
    for ledger in simulate(scenario, streams):
        if ledger.recorded:
            fieldwork = Fieldwork.of(scenario, ledger, streams)
            years[ledger.year] = [stratum.pick(keep) for stratum in fieldwork.observe(programme)]
            known = fieldwork.with_releases(known, keep)
    return replace(known, years=years)


def _count_days_open(year: RunYear, controls: Controls) -> None:
    for name, season in year.itinerary.seasons.items():
        start = year.itinerary.openings.get(name, 0)
        closed = year.quotas.closed.get(name, np.full(year.ledger.size, np.inf))
        days = season.open_days(start, closed.clip(start, start + DAYS_A_YEAR))
        rate = year.scenario.fisheries[name].rate
        fishes = any(
            (own := rate.lookup(age, year.number, component.stock)) and own.highest()
            for component in year.scenario.components
            for age in component.ages
        )
        allowed = (controls.effort.get(name, 1) > 0) & (controls.allowed.get(name, 1) > 0)
        year.ledger.days_open[name] = days * allowed * fishes
