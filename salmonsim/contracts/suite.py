"""What the engine relies on in any pluggable class."""

import pickle

import numpy as np

from salmonsim.contracts.inheritance import check_empty_subclass, check_inherited_keys
from salmonsim.contracts.trial import trial_scenario, years_needed
from salmonsim.core.arrays import Counts, add_to
from salmonsim.core.components import Component
from salmonsim.core.distributions import Distribution
from salmonsim.core.draws import EXPECTED, Streams
from salmonsim.core.fish import MarkGroup
from salmonsim.entities.marking import Alternative
from salmonsim.entities.recruitment import Recruitment
from salmonsim.estimators.estimator import Estimator
from salmonsim.runs.blocks import Design, run_block
from salmonsim.runs.simulate import observe, simulate
from salmonsim.sampling.samplers import Sampler
from salmonsim.sampling.totals import Total
from salmonsim.scenario.scenario import Scenario

_STREAMS = Streams(seed=1, size=8)
#: Enough for the young of the first year to come back.
_YEARS = 3
_FEW_TO_MANY = np.array([0, 1, 2, 9, 10, 11, 1000, 1_000_000])


def check(component: Component) -> None:
    """Try an instance of a pluggable class, and raise an `InputError` that says what it breaks."""
    if type(component).registry.get(component.type_name) is not type(component):
        raise component.fault('has no name of its own; define it as class X(Base, type="x")')
    with component.blamed(), np.errstate(divide="raise", invalid="raise"):
        if type(component).choose(component.settings()) != component:
            raise component.fault("changes when its settings are written out and read back")
        _check_extremes(component)
        for alternative in Alternative:
            scenario = trial_scenario(component, alternative, years_needed(component, _YEARS))
            _check_conservation(component, scenario)
            _check_repeatable(component, scenario)
            if isinstance(component, Estimator):
                _check_leaves_observations(component, scenario)
        check_empty_subclass(component)
        check_inherited_keys(component)


def _check_extremes(component: Component) -> None:
    """Give it no fish, one fish and a million. The engine's own guards judge the answers."""
    draws, fish = _STREAMS.named("contract"), _FEW_TO_MANY
    if isinstance(component, Recruitment):
        component.draw(fish.astype(float), 1, 1000.0, draws)
    elif isinstance(component, Total):
        component.estimate(fish, np.minimum(fish, 10), 0.1, draws)
    elif isinstance(component, Sampler):
        component.checked_selection([fish, fish // 3, np.zeros_like(fish)], draws)
    elif isinstance(component, Distribution):
        rates = np.broadcast_to(component.at(np.linspace(0, 1, 101)), 101)
        if (np.diff([0, *rates, 1]) < 0).any():
            raise component.fault("must rise with the quantile, within 0 to 1")


def _check_conservation(component: Component, scenario: Scenario) -> None:
    unaccounted: dict[MarkGroup, Counts] = {}
    for ledger in simulate(scenario, _STREAMS):
        unaccounted |= ledger.released
        for entry, fish in ledger.fates.items():
            add_to(unaccounted, entry.fish, -fish)
    if any(np.any(fish) for fish in unaccounted.values()):
        raise component.fault("made or lost fish outside the ledger")


def _check_repeatable(component: Component, scenario: Scenario) -> None:
    name = component.type_name if isinstance(component, Estimator) else "moments"
    design = Design.of(scenario, [name])
    run_block([design], EXPECTED)
    first, second = (run_block([design], _STREAMS)[0] for _ in range(2))
    for key in ("truth", "estimate"):
        if not np.array_equal(first[key], second[key], equal_nan=True):
            raise component.fault("differs between two runs with one seed; use only `draws`")


def _check_leaves_observations(estimator: Estimator, scenario: Scenario) -> None:
    """Estimators and designs share samples, so none may change them."""
    known = observe(scenario, _STREAMS)
    *_, (year, strata) = known.years.items()

    def contents() -> bytes:
        return pickle.dumps([(s.total, s.variance, s.expansion, s.sample) for s in strata])

    before = contents()
    estimator.apply(known, year)
    if contents() != before:
        raise estimator.fault("changed the Observations that it was given")
