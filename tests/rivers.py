"""Small rivers for tests, and ways to read what happened in them."""

import copy

import numpy as np
import pytest

import salmonsim
from salmonsim.core.draws import EXPECTED
from salmonsim.fisheries.objectives import Measure
from salmonsim.runs.simulate import simulate
from salmonsim.simulation.quantities import Tally

CENSUS = {"rate": 1}
#: A million fish that all mature at age 3, so that every rate can be read off directly.
ONE_AGE = {
    "marking": {"alternative": "NS2", "cfm_rate": 0.25},
    "river": {
        "Main": {"flows_to": "Ocean", "km": 100},
        "Home": {"flows_to": "Main", "spawning_survey": CENSUS},
        "Away": {"flows_to": "Main", "spawning_survey": CENSUS},
    },
    "life_histories": {"fall": {"ages": "3-3", "survival": 1, "maturation": 1}},
    "hatcheries": {
        "Hatchery": {
            "watershed": "Home",
            "life_history": "fall",
            "release": {"total": 1_000_000, "surrogate": 100_000, "stealth": 100_000},
        }
    },
    "natural_stocks": {"Home": {"recruits": 1_000_000, "surrogate": "Hatchery"}},
}
WILD = {
    "river": {"Main": {"flows_to": "Ocean", "km": 100}, "Home": {"flows_to": "Main"}},
    "life_histories": {"fall": {"ages": "3-3", "survival": 1, "maturation": 1}},
    "natural_stocks": {"Home": {"recruits": 10_000, "life_history": "fall"}},
}
FOUR_AGES = {
    "ages": "2-5",
    "survival": {2: 0.05, 3: 0.5, "4-5": 0.8},
    "maturation": {2: 0.1, 3: 0.3, 4: 0.7, 5: 1},
}


def merged(base, changes):
    result = copy.deepcopy(base)
    for key, value in changes.items():
        both = isinstance(value, dict) and isinstance(result.get(key), dict) and value
        result[key] = merged(result[key], value) if both else value
    return result


def river(**changes):
    return salmonsim.load(merged(ONE_AGE, changes))


def fished(*fisheries, **changes):
    """Give the river fisheries named A, B and so on, which are at sea unless they say."""
    named = zip("ABCD", fisheries, strict=False)
    return river(
        fisheries={name: {"at": "Ocean", "sampling": CENSUS, **own} for name, own in named},
        **changes,
    )


def recorded(scenario, streams=EXPECTED):
    return [ledger for ledger in simulate(scenario, streams) if ledger.recorded]


def count(ledger, fate, by=None, place=None, **fish):
    """Add up the fish with a fate; `fish` picks by stock, group, clipped and so on."""
    return sum(
        (
            number
            for entry, number in ledger.fates.items()
            if entry.fate == fate
            and by in (None, entry.by)
            and place in (None, entry.place)
            and all(getattr(entry.fish, key) == value for key, value in fish.items())
        ),
        np.zeros(1),
    )


def wild_share(scenario, fate, by=None, place=None):
    """Give the expected share of the million natural fish that meets a fate."""
    return count(recorded(scenario)[0], fate, by, place, stock="Home")[0] / 1e6


def row(results, stock, quantity="production", estimator="moments"):
    return results.summary.set_index(["estimator", "stock", "quantity"]).loc[
        estimator, stock, quantity
    ]


def tally(scenario, streams=EXPECTED):
    """Give the function that adds up any quantity of a scenario's last year."""
    sums = Tally(scenario, recorded(scenario, streams)[-1])
    return lambda quantity, stocks=(), fisheries=(): sums.of(Measure(quantity), stocks, fisheries)


def wild(**changes):
    """Give a river with 10,000 natural fish, and no hatchery, marks or surveys."""
    return salmonsim.load(merged(WILD, changes))


def refusal(make, **changes):
    with pytest.raises(salmonsim.InputError) as raised:
        make(**changes)
    return str(raised.value)
