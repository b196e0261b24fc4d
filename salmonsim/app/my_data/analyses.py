"""The analyses that are offered, each with its files and options."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from salmonsim.app.document import bundled_scenarios
from salmonsim.app.my_data.slots import SLOTS


@dataclass(frozen=True)
class Option:
    """A keyword of the job. Left blank, it keeps the job's default."""

    key: str
    label: str
    help: str
    #: For a list to choose from, the value that each entry gives. The first is chosen at first.
    choices: Mapping[str, object] = field(default_factory=dict)
    #: Whether it takes several names, divided by semicolons.
    several: bool = False
    #: Where it is not the command's flag.
    flag: str = ""
    #: The option or slot without which it has no effect.
    needs: str = ""

    def value(self, typed: str) -> object:
        if self.choices:
            return self.choices[typed]
        if self.several:
            return [name.strip() for name in typed.split(";") if name.strip()] or None
        return typed.strip() or None


@dataclass(frozen=True)
class Analysis:
    #: The name of its command, and of its function.
    job: str
    question: str
    about: str
    #: The slots that must be filled, in the order of the job's arguments.
    needs: tuple[str, ...]
    may_have: tuple[str, ...]
    options: tuple[Option, ...]
    #: Each slot's argument for the bundled example, from the folder of bundled files.
    example: Mapping[str, object] = field(default_factory=dict)

    @property
    def slots(self) -> tuple[str, ...]:
        return (*self.needs, *self.may_have)

    def idle(self, given: Mapping[str, object]) -> dict[str, str]:
        """Say why each option can have no effect beside these options and files; "" if it can."""
        return {
            own.key: self.in_own_words(f"It needs --{own.needs}.")
            if own.needs and not given[own.needs]
            else ""
            for own in self.options
        }

    def in_own_words(self, message: str) -> str:
        """Name the page's controls where a message names the command's flags."""
        labels = {own.flag or own.key.replace("_", "-"): own.label for own in self.options}
        labels |= {key: SLOTS[key].label for key in self.may_have}
        return re.sub(
            r"(?<![\w-])--([a-z-]+)",
            lambda flag: f'"{labels[flag[1]]}"' if flag[1] in labels else flag[0],
            message,
        )


_TAGS = Option(
    "tags",
    "Tagged fish to divide by",
    "Choose clipped ones where samplers look for tags only in clipped fish.",
    {"All tagged fish": "all", "Only clipped ones": "clipped"},
)
_AGES = Option("ages", "Ages of a complete brood", "A range. Left blank, it is 2-5.")
_DRAWS = (
    Option("draws", "Random draws", "The intervals rest on these. More take longer."),
    Option("seed", "Seed", "The number that fixes the random draws. Left blank, it is 1."),
)
_TAG_FILES = {
    "releases": "example-tags/releases.csv",
    "recoveries": ["example-tags/recoveries.csv", "example-tags/catch_sample.csv"],
    "places": "example-tags/places.csv",
}


def _survival(usual: str) -> Option:
    help = f"Natural survival to each age, which tags cannot show. Left blank, it is {usual}."
    return Option("assumed_survival", "Assumed survival", help)


_EXPAND = Analysis(
    "expand",
    "How many fish do my tag recoveries stand for?",
    "Joins coded-wire-tag recoveries to their releases, and gives the fish that were caught and "
    "that escaped, by stock, place and age.",
    ("releases", "recoveries"),
    ("escapement", "catch", "places", "estimates"),
    (
        _TAGS,
        Option(
            "run",
            "Run of the totals",
            "Such as fall, for totals that name none.",
            needs="escapement",
        ),
        Option(
            "broods",
            "Reconstruct broods",
            "Works out the rates of complete broods, and writes them as a scenario.",
            {"No": False, "Yes": True},
        ),
        *(replace(own, needs="broods") for own in (_AGES, _survival("{3: 50%, 4-5: 80%}"))),
    ),
    {**_TAG_FILES, "escapement": "example-tags/escapement.csv"},
)
_COHORTS = Analysis(
    "cohorts",
    "What were the survival, maturation and ocean harvest of my tagged broods?",
    "Rebuilds each tagged brood (the fish born in one year) month by month, from its recoveries.",
    ("releases", "recoveries"),
    ("ocean", "places", "estimates"),
    (
        Option("run", "Only this run", "Such as fall. Left blank, all runs are rebuilt."),
        Option("hatchery", "Only these hatcheries", "Divide names with semicolons.", several=True),
        Option("brood_years", "Only these broods", "A range of years, such as 2008-2015."),
        Option(
            "calibrate",
            "Calibrate a scenario",
            "Gives a file that puts the rates into a bundled scenario.",
            {"None": None, **{name: name for name in bundled_scenarios()}},
        ),
        Option(
            "leaves_in", "Month of leaving the sea", "From 1 to 12. Left blank, it goes by the run."
        ),
        *(_TAGS, _AGES, _survival("{2: 50%, 3-5: 80%}"), *_DRAWS),
    ),
    {**_TAG_FILES, "ocean": "example-tags"},
)
_ESTIMATE = Analysis(
    "estimate",
    "How many adults did each stock produce?",
    "Estimates the production (catch plus escapement) of each hatchery and natural stock, with its "
    "error, from your samples of catches and spawners.",
    ("samples",),
    (),
    (
        Option(
            "estimators",
            "Method",
            "The first is the estimator moments. The second, joint, uses all the samples at once.",
            {
                "Expand the tags": ["moments"],
                "Fit one model": ["joint"],
                "Both": ["moments", "joint"],
            },
            flag="estimator",
        ),
        *_DRAWS,
    ),
    {"samples": "example-samples"},
)
_DOUBLING = Analysis(
    "doubling",
    "Has natural production doubled?",
    "Compares each stream's later years with a baseline period, by several statistical methods.",
    ("production",),
    (),
    (
        Option("baseline", "Baseline years", "Left blank, they are 1967-1991."),
        Option("assessed", "Years to judge", "Such as 2010-2020. Left blank, all later years."),
        Option("factor", "Goal", "As a multiple of the baseline. Left blank, it is 2."),
        Option("confidence", "Confidence", "How sure a verdict must be. Left blank, it is 95%."),
        Option("baseline_bias", "Error in the baseline", "How wrong it may be, such as 20%."),
        Option(
            "streams",
            "Only these streams",
            "Divide names with semicolons.",
            several=True,
            flag="stream",
        ),
        Option("control", "Control stream", "One that shares the ocean, but was not restored."),
    ),
)
ANALYSES = {own.job: own for own in (_EXPAND, _COHORTS, _ESTIMATE, _DOUBLING)}
