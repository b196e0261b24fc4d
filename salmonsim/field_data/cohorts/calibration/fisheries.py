"""The calibrated fisheries: one at sea and one in the rivers, which replace all others."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from salmonsim.core.rates import OTHERS
from salmonsim.field_data.cohorts.calibration.placing import Data, Placing, replacing, replacing_all
from salmonsim.field_data.cohorts.calibration.yearly import Spread, percent
from salmonsim.river_network.places import OCEAN
from salmonsim.sampling.observations import Kind

AT_SEA, INLAND = "Ocean fishery", "River fishery"


def fisheries(placing: Placing) -> Data:
    base, old, stocks = placing.base, placing.written("fisheries"), placing.stocks
    at_sea = {name: base.kind_of(own.at[0]) is Kind.OCEAN for name, own in base.fisheries.items()}
    caught = pd.concat([own.found[own.found.at_sea] for own in stocks.values()])
    # All incidental deaths are written as drop-off, so that the landed catch comes out right too.
    toll = caught.fish.sum() / caught.landed.sum() if caught.landed.sum() else 1.0
    landed = {
        name: {age: rate.times(1 / toll) for age, rate in own.ocean_deaths.items()}
        for name, own in stocks.items()
    }
    landed[OTHERS] = {a: _mean([own[a] for own in landed.values()]) for a in landed[min(stocks)]}
    river = {name: own.river_harvest for name, own in stocks.items()}
    river[OTHERS] = _mean(list(river.values()))
    ocean_rates = {
        n: {age: rate.written() for age, rate in own.items()} for n, own in landed.items()
    }
    river_rates = {name: rate.written() for name, rate in river.items()}
    new = {
        AT_SEA: {"at": OCEAN, "rate": _by_stock(placing, ocean_rates)},
        INLAND: {"at": list(base.network.watersheds), "rate": _by_stock(placing, river_rates)},
    }
    for name, drop_off in ((AT_SEA, toll - 1), (INLAND, 0)):
        alike = [old[other] for other in at_sea if at_sea[other] == (name == AT_SEA)]
        new[name] |= _like(alike[0] if alike else {}, drop_off, old.get(name, {}))
    return replacing_all(old, new)


def _mean(rates: Sequence[Spread]) -> Spread:
    return Spread(*np.mean([(rate.mean, rate.sd) for rate in rates], axis=0))


def _by_stock(placing: Placing, rates: Mapping[str, object]) -> Data:
    """Give natural stocks their surrogates' rates."""
    natural = placing.base.natural_stocks.items()
    followers = {name: rates[own.surrogate] for name, own in natural if own.surrogate in rates}
    return {"by_stock": {**rates, **followers}}


def _like(model: Data, drop_off: float, replaced: Data) -> Data:
    """Sample the catch, and kill released fish, as one of the scenario's fisheries did."""
    gear: Data = {"type": "basic", "drop_off": percent(min(drop_off, 1))}
    if isinstance(model.get("gear"), dict) and "shaker_mortality" in model["gear"]:
        gear["shaker_mortality"] = model["gear"]["shaker_mortality"]
    before = replaced.get("gear")
    if isinstance(before, dict) and before.get("type", "basic") == "basic":
        gear = replacing(before, gear)
    return {"gear": gear} | ({"sampling": model["sampling"]} if model.get("sampling") else {})
