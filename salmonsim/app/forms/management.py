"""The forms of objectives and harvest plans."""

from dataclasses import replace
from typing import Any

from salmonsim.app.editing.paths import get
from salmonsim.app.forms.fields import Field, Form, Group, named, types
from salmonsim.app.forms.fishing import FORECAST_ERROR
from salmonsim.estimators.forecasts import Outlook
from salmonsim.fisheries.objectives import OF_FISHERIES
from salmonsim.scenario.description import Description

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
    Field("forecast.cv", "Error of the forecast", FORECAST_ERROR, blank="none"),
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
