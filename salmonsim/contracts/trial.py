"""A small river in which to try one pluggable class."""

import copy
import functools
from typing import Any

from salmonsim.api import load
from salmonsim.core.components import Component
from salmonsim.entities.life_cycle import AFTER_FISHING, PUBLISHED_ORDER, Stage
from salmonsim.estimators.forecasts import Forecast
from salmonsim.scenario.scenario import Scenario

_LENGTHS = {age: {"mean": f"{30 + 13 * age} cm", "sd": "6 cm"} for age in range(2, 6)}
_FLOOR = {"quantity": "natural_origin_spawners", "at_least": 2000}


def trial_scenario(component: Component, alternative: str, years: int) -> Scenario:
    """Put a class to work in the three rivers, of which the last has no natural fish."""
    data = copy.deepcopy(_three_rivers())
    data["marking"]["alternative"], data["years"] = alternative, years
    _install(component, data)
    return Scenario.parse(data)


def years_needed(component: Component, otherwise: int) -> int:
    """Give a forecast the years of estimates that it needs, and two more in which it is used."""
    return component.years + 2 if isinstance(component, Forecast) else otherwise


@functools.cache
def _three_rivers() -> dict[str, Any]:
    changes = {
        "extend": "three-rivers",
        "life_histories": {name: {"length": _LENGTHS} for name in ("early", "late")},
        "natural_stocks": {"Watershed 3": {"recruits": 0}},
    }
    return load(changes).model_dump(mode="json")


def _install(component: Component, data: dict[str, Any]) -> None:
    settings, fisheries = component.settings(), data["fisheries"]
    # One fishery of each kind is left alone, to compete for the same fish.
    ocean, river = fisheries["Ocean fishery"], fisheries["Terminal fishery"]
    fisheries |= {"Other at sea": {**ocean, "rate": 0.1}, "Other inland": {**river, "rate": 0.1}}
    surveys = [data["river"][name]["spawning_survey"] for name in data["natural_stocks"]]
    plan: dict[str, Any] = {"fisheries": ["Mainstem fishery"], "limits": [_FLOOR]}
    places: dict[str, list[tuple[dict[str, Any], str]]] = {
        "gear": [(ocean, "gear"), (river, "gear")],
        "shaker mortality": [(fishery["gear"], "shaker_mortality") for fishery in (ocean, river)],
        "rate distribution": [(ocean, "rate")],
        "recruitment curve": [(stock, "recruitment") for stock in data["natural_stocks"].values()],
        "sampler": [(ocean, "sampling"), (data["river"]["Watershed 3"], "spawning_survey")],
        "estimate of a total": [(survey, "total") for survey in surveys],
        "estimator": [(data["estimators"], component.type_name)],
        "broodstock rule": [(hatchery, "broodstock") for hatchery in data["hatcheries"].values()],
        "forecast": [(plan, "forecast")],
        "harvest control": [(ocean, "control")],
    }
    for holder, key in places.get(component.family_name, ()):
        holder[key] = settings
    if "forecast" in plan:
        data["harvest_plans"] = {"Plan": plan}
    if isinstance(component, Stage):
        _install_stage(component, data["life_cycle"])


def _install_stage(stage: Stage, life_cycle: list[dict[str, Any]]) -> None:
    """Put it in the place of the built-in stage that it extends, or else where its date falls."""
    roles = [built_in.life_cycle_role for built_in in PUBLISHED_ORDER]
    if stage.life_cycle_role in roles:
        life_cycle[roles.index(stage.life_cycle_role)] = stage.settings()
    elif stage.date is not None and stage.date >= AFTER_FISHING:
        life_cycle.append(stage.settings())
    else:
        life_cycle.insert(1, stage.settings())
