"""The forms of fisheries with their gear, harvest plans and objectives."""

from dataclasses import replace
from typing import Any

from salmonsim.app.editing.paths import get
from salmonsim.app.forms.basin import survey
from salmonsim.app.forms.fields import RATE, Field, Form, Group, named, types
from salmonsim.estimators.forecasts import Outlook
from salmonsim.fisheries.control import HarvestControl
from salmonsim.fisheries.gear import Gear
from salmonsim.fisheries.objectives import OF_FISHERIES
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
_FORECAST_ERROR = "Its coefficient of variation, such as 40%."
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
    Field("control.forecast_cv", "Error of the forecast", _FORECAST_ERROR, blank="none"),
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

_FLOORS = {
    "spawners": "Spawners",
    "natural_origin_spawners": "River-born spawners",
    "hatchery_origin_spawners": "Hatchery-born spawners",
    "escapement": "Escapement: adults that reach a river",
}
_CAPS = {
    "exploitation_rate": "Exploitation: the share killed by fishing",
    "landed": "Fish landed",
    "incidental_deaths": "Fish killed but not landed",
    "shaker": "Legal fish that die after release",
    "sublegal": "Short fish that die after release",
    "drop_off": "Fish killed before they come to hand",
}
_OTHERS = {
    "days_open": "Days that a fishery is open",
    "juveniles": "River-born juveniles",
    "release": "Juveniles released by a hatchery",
    "phos": "Hatchery-born share of spawners (pHOS)",
    "pnob": "River-born share of broodstock (pNOB)",
    "pni": "Proportionate natural influence (PNI)",
    "fitness": "Fitness in the river",
}


def _quantity(aim: Any) -> str:
    return str(get(aim, "quantity")).strip().lower()


def _no_fishery_has_it(aim: Any, _: Description) -> str:
    return "" if _quantity(aim) in OF_FISHERIES else "A fishery has no such quantity."


def _no_stock_has_it(aim: Any, _: Description) -> str:
    return "A stock has no such quantity." if _quantity(aim) == "days_open" else ""


def _held(quantities: dict[str, str], why: str) -> dict[str, Any]:
    return {
        "idle": lambda aim, _: "" if _quantity(aim) in quantities else why,
        "clears": True,
    }


_QUANTITY = Field(
    "quantity",
    "Quantity",
    "What is measured each year.",
    choices=lambda _: _FLOORS | _CAPS | _OTHERS,
    start="spawners",
)
_BOUND = "A number of fish or days, or a share such as 20%."
_AT_LEAST, _AT_MOST = Field("at_least", "At least", _BOUND), Field("at_most", "At most", _BOUND)
_SUBJECTS = (
    Field(
        "stocks",
        "Of these stocks",
        "They are added together. Tick none for all.",
        "ticks",
        lambda basin: named([*basin.natural_stocks, *basin.hatcheries, *basin.other_stocks]),
        idle=_no_stock_has_it,
        clears=True,
    ),
    Field(
        "fisheries",
        "In these fisheries",
        "They are added together. Tick none for all.",
        "ticks",
        lambda basin: named(basin.fisheries),
        idle=_no_fishery_has_it,
        clears=True,
    ),
)


def _one_year(_: Any, basin: Description) -> str:
    return "The run has only one year." if basin.years == 1 else ""


_SCORING = (
    Field("years", "Years that count", "Such as 21-30.", blank="all"),
    Field(
        "mean_of",
        "Years averaged",
        "The bound applies to the geometric mean of so many years running.",
        blank="1",
        idle=_one_year,
    ),
    Field(
        "failures_running",
        "Failures in a row that count",
        "The score is then the chance of never failing so many years running.",
        blank="every year counts alone",
        idle=_one_year,
    ),
)
OBJECTIVE = Form(
    "objectives",
    "objective",
    "Something that you want of each year. The results say how often it is met.",
    lambda _: (Group("", (_QUANTITY, _AT_LEAST, _AT_MOST, *_SUBJECTS)), Group("Scoring", _SCORING)),
)

_LIMIT = Group(
    "",
    (
        replace(_QUANTITY, choices=lambda _: _FLOORS | _CAPS, blank="No limit", leads=True),
        replace(_AT_LEAST, **_held(_FLOORS, "Less fishing cannot raise this quantity.")),
        replace(_AT_MOST, **_held(_CAPS, "Less fishing cannot lower this quantity.")),
        *_SUBJECTS,
    ),
)
_CUT = (
    Field(
        "fisheries",
        "Fisheries that are cut",
        "All are cut alike, until every limit holds.",
        "ticks",
        lambda basin: named(basin.fisheries),
        idle=lambda plan, _: "The shares name them." * isinstance(get(plan, "fisheries"), dict),
    ),
    Field(
        "fisheries",
        "Or their shares of the catch",
        "Such as Troll: 40%; Net: 60%.",
        "shares",
        blank="all are cut alike",
    ),
)
_FORESIGHT = (
    Field(
        "forecast.type",
        "Forecast",
        "How managers foresee the run. Estimates need a survey of the spawners.",
        choices=types(
            Outlook,
            plain="The true run, with an error",
            recent_mean="The mean of recent estimates",
            siblings="From last year's youngest spawners",
        ),
        family=Outlook,
    ),
    Field("forecast.cv", "Error of the forecast", _FORECAST_ERROR, blank="none"),
    Field("forecast.bias", "Bias of the forecast", "How much too high it is.", blank="none"),
    Field("forecast.years", "Years of estimates used", "A number of years.", blank="the default"),
    Field(
        "implementation_cv",
        "Error in carrying out the plan",
        "How far the effort strays from what was planned, such as 30%.",
        blank="none",
    ),
)


def _plan_groups(plan: Any) -> tuple[Group, ...]:
    count = len(get(plan, "limits") or [0])
    limits = [_LIMIT.at(f"Limit {at + 1}", "limits", at) for at in range(count + 1)]
    spare = [replace(field, start="") for field in limits.pop().fields]
    return (
        Group("", _CUT),
        *(replace(limit, open=True) for limit in limits),
        Group("Another limit", spare),
        Group("Forecast and errors", _FORESIGHT),
    )


PLAN = Form(
    "harvest_plans",
    "harvest plan",
    "Before each season, managers forecast the run and cut fishing until every limit holds.",
    _plan_groups,
)
