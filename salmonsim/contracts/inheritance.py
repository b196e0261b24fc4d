"""Subclassing is safe: an empty subclass changes nothing, and every inherited key still works."""

import inspect
import types
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

import numpy as np

from salmonsim.contracts.trial import trial_scenario, years_needed
from salmonsim.core.components import Component
from salmonsim.core.draws import Streams
from salmonsim.core.overrides import is_built_in
from salmonsim.entities.broodstock import Broodstock
from salmonsim.entities.life_cycle import OceanFishing, Stage
from salmonsim.entities.recruitment import Recruitment
from salmonsim.estimators.estimator import Estimator
from salmonsim.estimators.forecasts import Forecast, Outlook
from salmonsim.fisheries.gear import Gear
from salmonsim.runs.blocks import NO_ESTIMATOR, Design, run_block
from salmonsim.runs.outcome import Outcome
from salmonsim.sampling.samplers import Sampler
from salmonsim.sampling.totals import Total

AnyComponent = TypeVar("AnyComponent", bound=Component)

#: For each key of a base class, two values that must lead to different results. While one key is
#: tried, the others keep their first values, under which each of them matters.
TRIAL_VALUES: dict[type[Component], dict[str, tuple[Any, Any]]] = {
    Gear: {
        "selectivity": ("100%", "50%"),
        "size_limit": ("60 cm", "75 cm"),
        "shaker_mortality": ("50%", "10%"),
        "drop_off": ("0%", "20%"),
        "clipped_released": ("0%", "50%"),
        "unclipped_kept": ("0%", "50%"),
        "encounters": ("single", "repeat"),
    },
    Stage: {"date": ("Feb 1", "Aug 1")},
    Recruitment: {"cv": (0, 0.5)},
    Sampler: {
        "rate": ("20%", "50%"),
        "total": ("exact", {"type": "cv", "cv": 0.3}),
        "tag_detection": ("100%", "50%"),
        "aging": ({"rate": "100%"}, {"rate": "10%"}),
    },
    Broodstock: {
        "fecundity": (50, 20),
        "female_share": ("50%", "20%"),
        "holding_survival": ("90%", "40%"),
        "egg_to_release": ("80%", "40%"),
    },
    Outlook: {"cv": (0, 0.5), "bias": ("0%", "50%")},
    Forecast: {"estimator": ("moments", "joint"), "years": (2, 1)},
}
#: The only keys that matter to a gear which lands every fish that it holds.
_WITHOUT_RELEASE = ("selectivity", "drop_off")
#: What the manual invites a plug-in to define. The engine applies inherited keys around these.
_DOCUMENTED = {
    *("selected", "legal", "kept", "act_on", "mean", "select", "select_fish", "take"),
    *("predict", "memory", "problems"),
}
#: Mark-selective, with many unclipped fish, so that every key of a gear has something to act on.
_ALTERNATIVE = "AS2"
_STREAMS = Streams(seed=1, size=4)


class IdleKeyWarning(UserWarning):
    """A class takes a key that made no difference in its trial."""


def check_empty_subclass(component: Component) -> None:
    with empty_subclass(type(component)) as subclass:
        twin = subclass.parse(component.model_dump(mode="json"))
        years = years_needed(component, 1)
        if not _same(_trial(component, years), _trial(twin, years)):
            raise component.fault("gives other fish once it is subclassed with no change")


def check_inherited_keys(component: Component) -> None:
    """Change each key in turn, and see that the results change too.

    A class may have its reasons, as a census has for ignoring `rate`, and then draws only a
    warning. It is a fault where the class has replaced one of the engine's own methods.
    """
    values = _trial_values(component)
    if not values:
        return
    cls, settings = type(component), component.model_dump(mode="json")
    settings |= {key: first for key, (first, _) in values.items()}
    years = years_needed(cls.parse(settings), 1)
    usual = _trial(cls.parse(settings), years)
    idle = [
        key
        for key, (_, second) in values.items()
        if _same(usual, _trial(cls.parse(settings | {key: second}), years))
    ]
    if not idle:
        return
    message = f"gave the same results whatever its {' or '.join(idle)}"
    if replaced := _engine_methods_replaced(cls):
        raise component.fault(f"{message}; it replaces {', '.join(replaced)}")
    warnings.warn(str(component.fault(message)), IdleKeyWarning, stacklevel=3)


@contextmanager
def empty_subclass(cls: type[AnyComponent]) -> Iterator[type[AnyComponent]]:
    """Define, for a while, a plug-in that extends a class and changes nothing."""
    name = f"subclass of {cls.type_name or cls.__name__}"
    try:
        yield types.new_class(
            cls.__name__, (cls,), {"type": name}, lambda body: body.update(__module__="plugin")
        )
    finally:
        cls.registry.pop(name, None)


def _trial_values(component: Component) -> dict[str, tuple[Any, Any]]:
    values: dict[str, tuple[Any, Any]] = {}
    for base, keys in TRIAL_VALUES.items():
        if isinstance(component, base):
            values |= keys
    if isinstance(component, Gear) and not component.can_release:
        return {key: values[key] for key in _WITHOUT_RELEASE}
    return {} if isinstance(component, OceanFishing) else values


def _engine_methods_replaced(cls: type) -> list[str]:
    built_in, plugged_in = set(), set()
    for parent in cls.__mro__:
        if issubclass(parent, Component):
            methods = {name for name, member in vars(parent).items() if inspect.isfunction(member)}
            if is_built_in(parent):
                built_in |= methods
            else:
                plugged_in |= methods
    return sorted(name for name in built_in & plugged_in - _DOCUMENTED if name[:2] != "__")


def _trial(component: Component, years: int) -> Outcome:
    estimator = "moments" if isinstance(component, Sampler | Total) else NO_ESTIMATOR
    if isinstance(component, Estimator):
        estimator = component.type_name
    scenario = trial_scenario(component, _ALTERNATIVE, years)
    return run_block([Design.of(scenario, [estimator])], _STREAMS)[0]


def _same(first: Outcome, second: Outcome) -> bool:
    return first.arrays.keys() == second.arrays.keys() and all(
        np.array_equal(values, second.arrays[name], equal_nan=True)
        for name, values in first.arrays.items()
    )
