"""The calibrated fisheries: one at sea and one in the rivers, which replace all others."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from salmonsim.core.rates import OTHERS
from salmonsim.field_data.cohorts.calibration.placing import (
    FILE,
    Data,
    Placing,
    replacing,
    replacing_all,
)
from salmonsim.field_data.cohorts.calibration.yearly import Spread, percent
from salmonsim.report.words import joined
from salmonsim.river_network.places import OCEAN
from salmonsim.sampling.observations import Kind

AT_SEA, INLAND = "Ocean fishery", "River fishery"


def fisheries(placing: Placing) -> Data:
    base, old = placing.base, placing.written("fisheries")
    new = {name: own for name, own in ((AT_SEA, _ocean(placing)), (INLAND, _river(placing))) if own}
    for name, own in new.items():
        alike = sorted(old, key=lambda other: _successor(placing, other) != name)
        own |= _like(old[alike[0]] if alike else {}, own.get("gear", {}), old.get(name, {}))
    followers = (n for n, own in base.natural_stocks.items() if own.surrogate in placing.stocks)
    stocks = {component.stock for component in base.components}
    if others := sorted(stocks - {*placing.stocks, *followers}):
        placing.warnings.append(
            f"No chosen tags stand for {joined(others)}. In {FILE} they are fished at the mean "
            f"rates of the calibrated stocks, under `{OTHERS}`; change those if they do not suit."
        )
    return replacing_all(old, new)


def objectives(placing: Placing) -> Data:
    """Turn the objectives that name fisheries to those that take their place."""
    return {
        name: {"fisheries": sorted({_successor(placing, fishery) for fishery in own.fisheries})}
        for name, own in placing.base.objectives.items()
        if own.fisheries
    }


def _wanted(placing: Placing, fishery: str) -> bool:
    return any(fishery in own["fisheries"] for own in objectives(placing).values())


def _successor(placing: Placing, fishery: str) -> str:
    base = placing.base
    return AT_SEA if base.kind_of(base.fisheries[fishery].at[0]) is Kind.OCEAN else INLAND


def _ocean(placing: Placing) -> Data:
    """Write all incidental deaths as drop-off, so that the landed catch comes out right too."""
    caught = pd.concat([own.found[own.found.at_sea] for own in placing.stocks.values()])
    if not caught.fish.sum() and not _wanted(placing, AT_SEA):
        return {}
    ages = next(iter(placing.stocks.values())).ages
    sums = caught.groupby("age")[["fish", "landed"]].sum().reindex(ages)
    # Drop-off cannot pass 100%. Beyond that the deaths are still right, but too many are landed.
    toll = (sums.fish / sums.landed).fillna(1).clip(upper=2)
    landed = {
        name: {age: rate.times(1 / toll[age]) for age, rate in own.ocean_deaths.items()}
        for name, own in placing.stocks.items()
    }
    landed[OTHERS] = {age: _mean([own[age] for own in landed.values()]) for age in ages}
    rates = {n: {age: rate.written() for age, rate in own.items()} for n, own in landed.items()}
    gear = {"drop_off": {age: percent(toll[age] - 1) for age in ages}}
    return {"at": OCEAN, "rate": _by_stock(placing, rates), "gear": gear}


def _river(placing: Placing) -> Data:
    harvest = {name: own.river_harvest for name, own in placing.stocks.items()}
    harvest[OTHERS] = _mean(list(harvest.values()))
    if not harvest[OTHERS].mean and not _wanted(placing, INLAND):
        return {}
    rates = {name: rate.written() for name, rate in harvest.items()}
    return {"at": list(placing.base.network.watersheds), "rate": _by_stock(placing, rates)}


def _mean(rates: Sequence[Spread]) -> Spread:
    return Spread(*np.mean([(rate.mean, rate.sd) for rate in rates], axis=0))


def _by_stock(placing: Placing, rates: Mapping[str, object]) -> Data:
    """Give natural stocks their surrogates' rates."""
    natural = placing.base.natural_stocks.items()
    followers = {name: rates[s] for name, own in natural if (s := own.surrogate or "") in rates}
    return {"by_stock": {**rates, **followers}}


def _like(model: Data, gear: Data, replaced: Data) -> Data:
    """Sample the catch, and kill released fish, as one of the scenario's fisheries did."""
    gear = {"type": "basic", **gear}
    if isinstance(model.get("gear"), dict) and "shaker_mortality" in model["gear"]:
        gear["shaker_mortality"] = model["gear"]["shaker_mortality"]
    before = replaced.get("gear")
    if isinstance(before, dict) and before.get("type", "basic") == "basic":
        gear = replacing(before, gear)
    return {"gear": gear} | ({"sampling": model["sampling"]} if model.get("sampling") else {})
