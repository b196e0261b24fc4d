"""The forms of a life history, and of the settings that hold for the whole basin."""

from typing import Any

from salmonsim.app.forms.basin import no_hatchery
from salmonsim.app.forms.fields import RATE, Field, Form, Group
from salmonsim.scenario.description import Description

_AT_SEA = (
    Field(
        "survival",
        "Survival to each age",
        f"The youngest age's covers all the time since the fish left the river. {RATE}",
        start="2: 1%, 3%, 6%; 3: 50%; 4-5: 80%",
    ),
    Field(
        "maturation",
        "Share that matures at each age",
        "These fish leave the sea to spawn. At the last age, all do.",
        start="2: 4%; 3: 30%; 4: 80%; 5: 100%",
    ),
    Field(
        "length",
        "Length at each age",
        "The mean and standard deviation, such as 2: 55 cm, 5 cm; 3-5: 80 cm, 7 cm.",
        blank="unknown, so size limits spare no fish",
        parts=("mean", "sd", "grows_to"),
    ),
)
_IN_RIVER = (
    Field("run_type", "Run type", "Fish spawn only with their own type.", "words", blank="fall"),
    Field("run", "Dates of the run", "When adults leave the sea, such as Aug 15 - Oct 15."),
    Field("km_per_day", "Kilometres swum in a day", "On the way upstream.", blank="25"),
    Field("spawning", "Date of spawning", "Such as Oct 15.", blank="on arrival"),
    Field(
        "holding_mortality",
        "Adults that die before spawning",
        "The share that dies while it waits in its watershed.",
        blank="none",
    ),
)
LIFE_HISTORY = Form(
    "life_histories",
    "life history",
    "The survival, maturation and timing that stocks can share.",
    lambda _: (Group("", _AT_SEA), Group("In the river", _IN_RIVER)),
)


def no_survey(_: Any, basin: Description) -> str:
    return "" if basin.surveyed else "No catch or spawning ground is surveyed."


def _nothing_to_choose(_: Any, basin: Description) -> str:
    free = any(own.gear.can_release and not own.retention for own in basin.fisheries.values())
    return "" if basin.hatcheries or free else "There is no hatchery, and no fishery follows it."


YEARS = Field("years", "Years", "How many to run.", blank="1")
REPLICATES = Field("replicates", "Replicates", "Runs, each with its own luck.", blank="1000")
ALTERNATIVE = Field(
    "marking.alternative",
    "Clipping and keeping",
    "Which hatchery fish lose the adipose fin, and which fish may be kept.",
    choices=lambda _: {
        "NS2": "Clip tagged fish; keep any (NS2)",
        "NS1": "Clip all; keep any (NS1)",
        "AS2": "Clip tagged fish; keep clipped (AS2)",
        "AS1": "Clip all; keep clipped (AS1)",
    },
    idle=_nothing_to_choose,
)
_GENERAL = (
    Field("name", "Name", "It heads the reports and names the files.", "words"),
    Field("description", "Description", "A sentence or two for the reports.", "words"),
    Field("first_year", "First year", "The number of the first year that is recorded.", blank="1"),
    Field("seed", "Random seed", "The same seed gives the same results.", blank="1"),
)
_LUCK = (
    Field(
        "yearly_correlation",
        "How closely stocks share their luck",
        "From 0 (not at all) to 1 (all have the same good and bad years).",
        blank="1",
    ),
    Field(
        "yearly_persistence",
        "How closely a year follows the last",
        "From 0 to 1. Higher values give longer runs of bad years.",
        blank="0",
    ),
)
_PROGRAMME = (
    Field(
        "marking.cfm_rate",
        "Share of hatchery fish clipped and tagged",
        "The constant fractional marking (CFM) rate.",
        blank="none",
        idle=no_hatchery,
    ),
    Field("marking.tag_loss", "Share of tags shed", "Analysts do not know of it.", blank="none"),
    Field(
        "marking.parentage_tag_rate",
        "Share with genotyped parents",
        "These hatchery fish can be recognised from their genes.",
        blank="none",
        idle=no_hatchery,
    ),
    Field(
        "aging.genotyping_rate",
        "Share of unclipped fish genotyped",
        "Of those that crews sample.",
        blank="none",
        idle=no_survey,
    ),
    Field(
        "aging.rate",
        "Share of unclipped fish aged",
        "Of those that crews sample; their scales are read.",
        blank="all",
        idle=no_survey,
    ),
)
SETTINGS = Form(
    "",
    "settings",
    "The basin's name, its good and bad years, and its marking programme.",
    lambda _: (
        Group("", _GENERAL),
        Group("Good and bad years", _LUCK),
        Group("Marking and aging", _PROGRAMME),
    ),
)
