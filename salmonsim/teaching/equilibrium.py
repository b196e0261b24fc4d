"""The juveniles at which each natural stock just replaces itself.

Running many years would not find them: a Ricker curve can cycle for ever around its equilibrium.
"""

import numpy as np

from salmonsim.core import limits
from salmonsim.core.arrays import Array
from salmonsim.core.draws import EXPECTED
from salmonsim.core.errors import InputError
from salmonsim.core.tables import Series
from salmonsim.entities.recruitment import Constant
from salmonsim.runs.simulate import simulate
from salmonsim.scenario.scenario import Scenario

_STEPS = 100
#: A stock that still shrinks at this many juveniles has died out.
_EXTINCT = 1e-6


def _holding(scenario: Scenario, recruits: Array) -> Scenario:
    stocks = {
        name: stock.model_copy(update={"recruits": Series({0: float(fish)})})
        for (name, stock), fish in zip(scenario.natural_stocks.items(), recruits, strict=True)
    }
    return scenario.model_copy(update={"natural_stocks": stocks})


def _growth(scenario: Scenario, recruits: Array) -> Array:
    """Give the logarithm of the juveniles that so many juveniles lead to, over themselves."""
    *_, ledger = simulate(_holding(scenario, recruits), EXPECTED)
    offspring = np.array(
        [ledger.reproduction.recruits[name].item() for name in scenario.natural_stocks]
    )
    return np.asarray(np.log(np.maximum(offspring, _EXTINCT / 10) / recruits))


def at_equilibrium(scenario: Scenario) -> Scenario:
    """Give one year of the scenario, with its last rates, and `recruits` that hold steady."""
    year = scenario.run_years[-1]
    scenario = scenario.model_copy(update={"first_year": year, "years": 1})
    stocks = scenario.natural_stocks.values()
    settled = np.array([stock.recruits.at(year) for stock in stocks], dtype=float)
    free = np.array(
        [type(stock.recruitment).mean is not Constant.mean for stock in stocks], dtype=bool
    )
    recruits, slope = np.maximum(settled, 1), np.full(len(free), -1.0)
    growth = _growth(scenario, recruits) * free
    for _ in range(_STEPS):
        extinct = (recruits <= _EXTINCT) & (growth < 0)
        if (extinct | (np.abs(growth) < 1e-10)).all():
            return _holding(scenario, np.where(free, recruits * ~extinct, settled))
        # The secant method, stock by stock: strays tie the stocks together only loosely.
        ahead = (recruits * np.exp((-growth / slope).clip(-2, 2))).clip(_EXTINCT, limits.FISH)
        moved, last, growth = np.log(ahead / recruits), growth, _growth(scenario, ahead) * free
        np.divide(growth - last, moved, out=slope, where=np.abs(moved) > 1e-12)
        recruits, slope = ahead, slope.clip(-50, -0.01)
    raise InputError("the natural stocks come to no equilibrium; does one grow without limit?")
