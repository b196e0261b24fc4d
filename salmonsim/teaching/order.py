"""The same scenario with its yearly stages in another order."""

import re

from salmonsim.core.errors import InputError, Problem, listing
from salmonsim.files.source import Source
from salmonsim.scenario.parameters import plain
from salmonsim.scenario.scenario import Scenario


def order_of(scenario: Scenario) -> str:
    return ", ".join(stage.type_name for stage in scenario.life_cycle)


def reordered(scenario: Scenario, order: str) -> Scenario:
    """Rearrange the stages by name. They keep their settings, but not their dates."""
    names, own = re.findall(r"\w+", order.casefold()), list(scenario.life_cycle)
    if sorted(names) != sorted(stages := [stage.type_name for stage in own]):
        why = f"give each of the scenario's stages once, in any order: {listing(stages)}"
        raise InputError(Problem(why, place="--order"))
    cycle = []
    for name in names:
        own.remove(stage := next(stage for stage in own if stage.type_name == name))
        cycle.append(plain(stage.model_copy(update={"date": None})))
    source = scenario.source
    places = {path: at for path, at in source.places.items() if path[:1] != ("life_cycle",)}
    changed = Source({**source.data, "life_cycle": cycle}, {**places, ("life_cycle",): "--order"})
    return Scenario.from_source(changed)
