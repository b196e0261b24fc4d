"""The way into the engine: a simulation and its manager, for one block of replicates."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from salmonsim.core.arrays import Array
from salmonsim.core.draws import Streams
from salmonsim.management.closed_loop import ClosedLoopManager
from salmonsim.management.manager import Manager
from salmonsim.sampling.observations import Observations
from salmonsim.scenario.scenario import Scenario
from salmonsim.simulation.fieldwork import Fieldwork, blank_observations, surveys
from salmonsim.simulation.ledger import Ledger
from salmonsim.simulation.recorder import Observer
from salmonsim.simulation.simulation import Simulation


def simulate(
    scenario: Scenario, streams: Streams, observer: Observer | None = None
) -> Iterator[Ledger]:
    """Run one block of replicates, yielding each year's ledger as the year closes."""
    simulation = Simulation(scenario, streams, observer)
    manager = ClosedLoopManager(simulation) if scenario.steered else Manager(simulation)
    simulation.clock.start(manager.manage())
    return simulation.run()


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
