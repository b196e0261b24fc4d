"""The form of a fishery, with its gear."""

from typing import Any

from salmonsim.app.editing.paths import get
from salmonsim.app.forms.basin import survey
from salmonsim.app.forms.fields import RATE, Field, Form, Group, named, types
from salmonsim.fisheries.control import HarvestControl
from salmonsim.fisheries.gear import Gear
from salmonsim.river_network.places import OCEAN
from salmonsim.scenario.description import Description


def _gear(fishery: Any) -> type[Gear]:
    return Gear.types().get(get(fishery, "gear", "type") or Gear.default_type, Gear)


def _releases_none(fishery: Any, _: Description) -> str:
    return "" if _gear(fishery).can_release else "No fish comes out of this gear alive."


def _keeps_all(fishery: Any, basin: Description) -> str:
    retention = get(fishery, "retention")
    selective = retention == "mark_selective" if retention else basin.marking.alternative.selective
    return _releases_none(fishery, basin) or ("" if selective else "Unclipped fish are kept.")


def _unmeasured(fishery: Any, basin: Description) -> str:
    measured = any(history.length for history in basin.life_histories.values())
    return _releases_none(fishery, basin) or ("" if measured else "No life history gives lengths.")


def _no_shakers(fishery: Any, basin: Description) -> str:
    limit = get(fishery, "gear", "size_limit") or _gear(fishery).default_size_limit()
    if (limit and not _unmeasured(fishery, basin)) or not _keeps_all(fishery, basin):
        return ""
    return _releases_none(fishery, basin) or "Every fish is kept, so none is released."


def _none_pass(fishery: Any, basin: Description) -> str:
    at, network = get(fishery, "at") or (), basin.network
    places = [at] if isinstance(at, str) else at
    passed = any(network.is_watershed(own) and network.graph.in_degree(own) for own in places)
    return "" if passed else "It is not in a watershed that others flow into."


_OWN = "the gear's own"
_FISHING = (
    Field(
        "at",
        "Where it fishes",
        "Tick only ocean areas, only reaches or only watersheds.",
        "ticks",
        lambda basin: named([OCEAN, *basin.ocean_areas, *basin.river]),
    ),
    Field(
        "gear.type",
        "Gear",
        "Each gear has its published size limit, and its deaths among fish that get away.",
        choices=types(
            Gear,
            basic="Plain: no size limit or lost fish",
            troll="Commercial troll",
            ocean_sport="Ocean angling",
            river_sport="River angling",
            gillnet="Gillnet",
            tangle_net="Tangle net",
            purse_seine="Purse seine",
        ),
        family=Gear,
    ),
    Field("rate", "Share of the fish caught", RATE, start="20%"),
    Field(
        "season",
        "Season",
        "Such as Sep 1 - Oct 15. Put a comma between periods.",
        blank="May to August at sea; all year in the river",
    ),
    Field(
        "retention",
        "Fish that may be kept",
        "A mark-selective fishery releases the fish that have no clip.",
        choices=lambda _: {"keep_all": "All fish", "mark_selective": "Only clipped fish"},
        blank="As for the whole basin",
        idle=_releases_none,
        clears=True,
    ),
)
_GEAR = (
    Field(
        "gear.shaker_mortality",
        "Released fish that die",
        "Also called shaker mortality.",
        blank=_OWN,
        idle=_no_shakers,
    ),
    Field(
        "gear.size_limit",
        "Size limit",
        "Shorter fish are released. Give a unit, as in 24 in or 61 cm.",
        blank=_OWN,
        idle=_unmeasured,
    ),
    Field(
        "gear.drop_off",
        "Fish killed but lost",
        "Drop-off deaths, as a share of the fish that are brought to hand.",
        blank=_OWN,
    ),
    Field(
        "gear.selectivity",
        "Catchability by age",
        "It multiplies the share caught, as in 2: 20%; 3-5: 100%.",
        blank="all ages alike",
    ),
    *(
        Field(f"gear.{key}", label, "As a share of such fish.", blank=_OWN, idle=_keeps_all)
        for key, label in (
            ("clipped_released", "Clipped fish released by mistake"),
            ("unclipped_kept", "Unclipped fish kept by mistake"),
        )
    ),
    Field(
        "takes_passing",
        "Also catches fish bound upstream",
        "Otherwise a fishery in a watershed meets only the fish that stay there.",
        "switch",
        idle=_none_pass,
    ),
)
FORECAST_ERROR = "Its coefficient of variation, such as 40%."
_CONTROL = (
    Field(
        "control.type",
        "Limit on this fishery",
        "To limit several fisheries together, add a harvest plan.",
        choices=types(
            HarvestControl,
            rate="None: it fishes all season",
            quota="A quota of fish",
            control_rule="The Sacramento control rule",
        ),
        family=HarvestControl,
    ),
    Field("control.fish", "Quota", "The fishery closes when it has landed so many fish."),
    Field("control.share", "Its part of the allowed deaths", "A share.", blank="100%"),
    Field("control.forecast_cv", "Error of the forecast", FORECAST_ERROR, blank="none"),
)
FISHERY = Form(
    "fisheries",
    "fishery",
    "It catches fish at sea, on a reach or in a watershed.",
    lambda _: (
        Group("", _FISHING),
        Group("Details of the gear", _GEAR),
        Group("Quota or control rule", _CONTROL),
        Group("Survey of the catch", survey("sampling", "catch")),
    ),
    place="at",
)
