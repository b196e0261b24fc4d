"""The forms of the river and its fish."""

from dataclasses import replace
from typing import Any

from salmonsim.app.editing.paths import get
from salmonsim.app.forms.draft import STOCK
from salmonsim.app.forms.fields import RATE, Field, Form, Group, named, types
from salmonsim.entities.broodstock import Broodstock
from salmonsim.entities.recruitment import Recruitment
from salmonsim.river_network.places import OCEAN
from salmonsim.sampling.totals import Total
from salmonsim.scenario.description import Description


def survey(key: str, what: str, blank: str = "no survey") -> list[Field]:
    totals = types(
        Total,
        exact="Counted exactly",
        creel="Interviews with anglers",
        petersen="Mark and recapture",
        cv="Estimated with a known error",
    )
    rate = f"The share of the {what} that crews examine for clips and tags."
    error = "The usual error of its estimate (coefficient of variation), such as 20%."
    return [
        Field(f"{key}.rate", f"Share of the {what} sampled", rate, blank=blank, leads=True),
        Field(
            f"{key}.total.type",
            "How the total is known",
            f"How crews learn the size of the {what}, by which they scale up their sample.",
            choices=totals,
            family=Total,
        ),
        Field(f"{key}.total.cv", f"Error in the size of the {what}", error),
    ]


def no_hatchery(_: Any, basin: Description) -> str:
    return "" if basin.hatcheries else "The basin has no hatchery."


def _no_selective_fishery(_: Any, basin: Description) -> str:
    return "" if basin.selective else "No fishery releases unclipped fish."


def _places(basin: Description) -> dict[str, str]:
    return named([*basin.network.watersheds, *basin.network.reaches])


_LIFE_HISTORY = Field(
    "life_history",
    "Life history",
    "The rates by which its fish survive and mature.",
    choices=lambda basin: named(basin.life_histories),
)
_RECRUITS = Field(
    "recruits",
    "Juveniles a year",
    "The young fish that leave the gravel for the sea.",
    start="200,000",
)
_RETURNS = (
    Field(
        "returns_to",
        "Where adults return",
        "Shares that add up to 100%, such as Fern Creek: 90%; Alder Creek: 10%.",
        blank="all go home",
    ),
    Field(
        "straying",
        "Share that strays",
        "If you give this, the field before divides only the strays.",
        idle=lambda entry, _: "" if get(entry, "returns_to") else "It needs 'Where adults return'.",
    ),
)

_COURSE = (
    Field(
        "flows_to",
        "Flows to",
        "The next place downstream.",
        choices=lambda basin: named([OCEAN, *basin.river]),
    ),
    Field("km", "Length in kilometres", "It sets how long fish take to swim it.", start="30"),
)
_LOSSES = Group(
    "Natural deaths and weirs",
    (
        Field("mortality", "Adults that die here", RATE, blank="none"),
        Field(
            "juvenile_mortality",
            "Juveniles that die here",
            "The share that dies on the way down, as at a dam.",
            blank="none",
        ),
        Field(
            "weir.removes",
            "Weir",
            "A fence at which a crew removes fish, so that they never spawn.",
            choices=lambda _: {"clipped": "Removes clipped fish", "all": "Removes all fish"},
            blank="No weir",
            leads=True,
        ),
        Field(
            "weir.efficiency", "Share that the weir catches", "Of the fish that it is to remove."
        ),
    ),
)
_SPAWNING_SURVEY = Group("Survey of the spawners", survey("spawning_survey", "spawning run"))
_ITS_STOCK = Group(
    "", (replace(_RECRUITS, leads=True, blank="no natural stock"), _LIFE_HISTORY)
).at("", STOCK)

WATERSHED = Form(
    "river",
    "watershed",
    "A creek or river in which fish spawn.",
    lambda entry: (
        Group("", (*_COURSE, *(() if entry else _ITS_STOCK.fields))),
        _SPAWNING_SURVEY,
        _LOSSES,
    ),
    place="flows_to",
)
REACH = Form(
    "river",
    "reach",
    "A stretch of river that fish only pass through. It is a reach once something flows into it.",
    lambda _: (Group("", _COURSE), _LOSSES),
    place="flows_to",
)

_CURVE = Group(
    "How spawners give juveniles",
    (
        Field(
            "recruitment.type",
            "Recruitment curve",
            "With a curve, fewer spawners give fewer juveniles in later years.",
            choices=types(
                Recruitment,
                constant="None: the same juveniles every year",
                ricker="Ricker: falls when crowded",
                beverton_holt="Beverton-Holt: levels off",
                linear="A straight line",
            ),
            family=Recruitment,
        ),
        Field("recruitment.cv", "Variation between years", "Such as 30%.", blank="none"),
        Field(
            "recruitment.alpha",
            "Height of the curve (alpha)",
            "Ricker: juveniles for each spawner when spawners are few. Beverton-Holt: the most "
            "juveniles. Line: the juveniles with no spawners.",
        ),
        Field(
            "recruitment.beta",
            "Shape of the curve (beta)",
            "Ricker: 1 divided by the spawners that give the most juveniles. Beverton-Holt: the "
            "spawners that give half the most. Line: juveniles for each spawner.",
        ),
        Field(
            "relative_reproductive_success",
            "Worth of a hatchery-born spawner",
            "What it counts for beside a river-born one, such as 0.8.",
            blank="1",
            idle=no_hatchery,
        ),
    ),
)
_TAGS = Group(
    "Tags",
    (
        Field(
            "surrogate",
            "Surrogate hatchery",
            "The hatchery whose tagged fish stand in for this stock when its catch is estimated.",
            choices=lambda basin: named(basin.hatcheries),
            blank="None",
            idle=no_hatchery,
        ),
        Field("tagged", "Juveniles tagged", "Trapped, clipped and tagged each year.", blank="none"),
    ),
)


def _stock_groups(entry: Any) -> tuple[Group, ...]:
    home = Field("watershed", "Watershed", "Where it spawns.", choices=_places)
    history = _LIFE_HISTORY
    if entry:
        home = replace(home, blank="The one with its name")
        history = replace(history, blank="Its surrogate's, or the only one")
    return Group("", (home, _RECRUITS, history)), _CURVE, Group("Straying", _RETURNS), _TAGS


NATURAL_STOCK = Form(
    "natural_stocks",
    "natural stock",
    "The fish that are born in one watershed's gravel.",
    _stock_groups,
    named_after="watershed",
    place="watershed",
)

_RELEASE = Group(
    "",
    (
        Field("total", "Juveniles released a year", "Tagged or not.", start="1,000,000"),
        Field(
            "at",
            "Released at",
            "Fish that are trucked downstream miss the deaths on the way.",
            choices=lambda basin: named([*basin.river, OCEAN]),
            blank="The hatchery",
        ),
        Field(
            "cfm_rate",
            "Share of this release clipped and tagged",
            "It replaces the marking rate of the whole basin.",
            blank="as for the basin",
        ),
        Field(
            "surrogate",
            "Surrogate fish tagged",
            "Fish that are clipped and tagged to stand in for natural stocks.",
            blank="none",
        ),
        Field(
            "stealth",
            "Stealth fish tagged",
            "Fish that are tagged but not clipped, so that fishers treat them as wild.",
            blank="none",
            idle=_no_selective_fishery,
        ),
        Field("ad_hoc", "Fish tagged for other studies", "They are clipped too.", blank="none"),
    ),
)
_INTAKE = Group(
    "Adults taken in",
    (
        Field(
            "intake.hatchery",
            "Hatchery-born fish taken in",
            "The share of those that reach its watershed. The rest spawn in the river.",
            start="80%",
            blank="none",
        ),
        Field("intake.natural", "River-born fish taken in", "A share, likewise.", blank="none"),
        Field("intake.cap", "Most adults taken in a year", "A number of fish.", blank="no limit"),
        Field(
            "broodstock.type",
            "Broodstock",
            "The adults that are spawned. With a rule, too few adults make the release smaller.",
            choices=types(Broodstock, integrated="Some unclipped fish, then clipped ones"),
            blank="No rule: the release is always full",
            family=Broodstock,
            leads=True,
        ),
        Field(
            "broodstock.target_pnob",
            "Share of parents meant to be river-born",
            "Also called the target pNOB.",
            blank="50%",
        ),
        Field(
            "broodstock.max_natural_take",
            "Largest take of unclipped fish",
            "As a share of those within reach.",
            blank="30%",
        ),
        Field("broodstock.fecundity", "Eggs of one female", "A number, or by age.", blank="5,000"),
    ),
)


def _hatchery_groups(entry: Any) -> tuple[Group, ...]:
    home = Field("watershed", "Watershed", "Where it stands.", choices=_places)
    releases = [_RELEASE.at(f"Release: {n}", "releases", n) for n in get(entry, "releases") or ()]
    only = () if releases else _RELEASE.at("", "release").fields
    return (
        Group("", (home, _LIFE_HISTORY, *only[:2])),
        *(releases or [Group("Marking", only[2:])]),
        _INTAKE,
        Group("Straying", _RETURNS),
        Group("Survey of the adults", survey("sampling", "hatchery return", "all")),
    )


HATCHERY = Form(
    "hatcheries",
    "hatchery",
    "It releases juveniles, and takes in some of the adults that come back.",
    _hatchery_groups,
    place="watershed",
)

_CLIPPED = Field("clipped", "Share clipped", "None of them carries a tag of yours.", blank="none")
OTHER_STOCK = Form(
    "other_stocks",
    "stock from elsewhere",
    "Fish from another basin, which are caught at sea and never enter this river.",
    lambda _: [Group("", (_RECRUITS, _LIFE_HISTORY, _CLIPPED))],
)
