"""The spawners and the exploitation at which a stock gives its maximum sustained yield (MSY)."""

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, NamedTuple

from salmonsim.core.draws import EXPECTED
from salmonsim.core.fish import Event
from salmonsim.core.overrides import overrides
from salmonsim.entities.recruitment import BevertonHolt, Ricker
from salmonsim.runs.simulate import simulate
from salmonsim.scenario.scenario import Scenario

if TYPE_CHECKING:
    import pandas as pd

COLUMNS = ("stock", "brood_year", "adults_per_spawner", "smsy", "sgen", "umsy")
#: The keys of a scenario that fish, or that speak of fisheries, and fitness, which drifts.
_LEFT_OUT = ("fisheries", "harvest_plans", "objectives", "fitness")


class Points(NamedTuple):
    """All are NaN for a stock that cannot replace itself."""

    smsy: float = math.nan
    #: The spawners that give Smsy in one generation with no fishing.
    sgen: float = math.nan
    umsy: float = math.nan


def ricker(a: float, b: float) -> Points:
    """Give the points of a * S * exp(-b * S) adults from S spawners."""
    from scipy.special import lambertw

    if a <= 1 or b <= 0:
        return Points()
    umsy = 1 - float(lambertw(math.e / a).real)
    return Points(umsy / b, -float(lambertw(-umsy / a).real) / b, umsy)


def beverton_holt(a: float, capacity: float) -> Points:
    """Give the points of a * S / (1 + a * S / capacity) adults from S spawners."""
    if not 1 < a < math.inf:
        return Points()
    smsy = capacity * (math.sqrt(a) - 1) / a
    return Points(smsy, smsy / (a * (1 - smsy / capacity)), 1 - 1 / math.sqrt(a))


def table(scenario: Scenario) -> "pd.DataFrame":
    """Give the table in reference_points.csv."""
    import pandas as pd

    return pd.DataFrame(_rows(scenario), columns=COLUMNS)


def _rows(scenario: Scenario) -> Iterator[dict[str, Any]]:
    """Yield each curve's points in the first year, and in the last if they have changed."""
    curves = {
        name: stock.recruitment
        for name, stock in scenario.natural_stocks.items()
        if isinstance(stock.recruitment, Ricker | BevertonHolt)
        and not overrides(type(stock.recruitment), "mean")
    }
    years = dict.fromkeys((scenario.run_years[0], scenario.run_years[-1]) if curves else ())
    survival = {year: _spawners_per_juvenile(scenario, year) for year in years}
    for name, curve in curves.items():
        assert isinstance(curve, Ricker | BevertonHolt)
        earlier = None
        for year in years:
            adults, beta = curve.alpha.at(year) * survival[year][name], curve.beta.at(year)
            if isinstance(curve, Ricker):
                slope, points = adults, ricker(adults, beta)
            else:
                slope = adults / beta if beta else math.inf
                points = beverton_holt(slope, adults)
            # Sums in another order differ in their last digits.
            if earlier != (earlier := f"{adults:.9g} {beta}"):
                yield dict(zip(COLUMNS, (name, year, slope, *points), strict=True))


def _spawners_per_juvenile(scenario: Scenario, year: int) -> dict[str, float]:
    """Follow each natural stock at mean rates with no fishing, back to its own gravel.

    The engine does this, so that every loss and every plug-in stage counts as it does in a run.
    """
    data = {k: v for k, v in scenario.model_dump(mode="json").items() if k not in _LEFT_OUT}
    juveniles = {n: max(s.recruits.at(year), 1000) for n, s in scenario.natural_stocks.items()}
    for name, stock in data["natural_stocks"].items():
        stock |= {"recruits": juveniles[name], "recruitment": "constant"}
    unfished = Scenario.parse(data | {"first_year": year, "years": 1})
    *_, ledger = simulate(unfished, EXPECTED)
    spawners = dict.fromkeys(juveniles, 0.0)
    for (brood, what, place, _by), count in ledger.entries.items():
        stock = brood.component.stock
        if what is Event.SPAWNING and stock in spawners and place == brood.component.home:
            weight = scenario.spawner_weights.get(year - brood.year, 1.0)
            for fish in count.ravel().tolist():
                spawners[stock] += weight * fish / juveniles[stock]
    return spawners
