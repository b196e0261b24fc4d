"""A small study, from what is typed in its form."""

import math
import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace

from salmonsim import api
from salmonsim.app.document import Document
from salmonsim.app.editing.paths import get, put
from salmonsim.app.job import MOST_WORK, work
from salmonsim.app.my_data.apart import files_of
from salmonsim.app.sliders import sliders
from salmonsim.core.errors import InputError, Problem, refuse
from salmonsim.files.output import Content
from salmonsim.files.source import Source
from salmonsim.files.yaml_text import write_yaml
from salmonsim.runs.execution import Progress
from salmonsim.scenario.description import FORMAT
from salmonsim.scenario.scenario import Scenario, varied
from salmonsim.studies.settings import StudySettings
from salmonsim.studies.study import Study

MOST_DESIGNS = 64
#: A study may be as much work as this many of the app's largest runs.
_MOST_RUNS = 5
_SCENARIO_FILE = "scenario.yaml"
_CAUGHT = "Of the fish that it meets."
_ALTERNATIVES = (
    "NS1 clips every hatchery fish, and NS2 only the tagged ones. AS1 and AS2 do the same, with "
    "fisheries that keep only clipped fish."
)
#: The items that can be priced by the fish, each with its label.
PRICES = {
    "tagging": "Tagging a hatchery fish",
    "clipping": "Clipping a fish that gets no tag",
    "wild_tagging": "Tagging a natural fish",
    "ocean_sampling": "Examining an ocean catch",
    "river_sampling": "Examining a river catch",
    "escapement_surveys": "Examining a spawner",
    "hatchery_sampling": "Examining a fish at a hatchery",
    "tag_reading": "Reading a tag",
    "aging": "Reading an age",
}


@dataclass(frozen=True)
class Factors:
    """All that a study can vary: what the workbench's sliders do, and the alternative."""

    #: With a parameter added for each fishery that has one plain rate.
    scenario: Scenario
    #: The label and help of each parameter.
    words: Mapping[str, tuple[str, str]]

    @classmethod
    def of(cls, document: Document) -> "Factors":
        data, words = document.data, {}
        for own in sliders(document):
            name, help = str(own.path[1]), own.help
            if own.path[0] != "parameters":
                rate = get(data, *own.path)
                levels = list(rate.values()) if isinstance(rate, dict) else [rate]
                if not isinstance(levels[0], str) or levels.count(levels[0]) < len(levels):
                    continue
                name, help = _new_name(name, data.get("parameters") or ()), _CAUGHT
                named = dict.fromkeys(rate, f"${name}") if isinstance(rate, dict) else f"${name}"
                data = put(put(data, own.path, named), ("parameters", name), levels[0])
            now = f"It is now {own.value:,.10g}{own.unit}."
            words[name] = (own.label, " ".join(filter(None, (help, now, own.idle))))
        scenario = Scenario.from_source(Source(data))
        if scenario.hatcheries and scenario.surveyed:
            help = f"{_ALTERNATIVES} It is now {scenario.marking.alternative}."
            words["alternative"] = ("Marking programme", help)
        return cls(scenario, words)


def _new_name(fishery: str, taken: Collection[str]) -> str:
    name = "_".join(re.findall(r"\w+", f"rate in {fishery.lower()}"))
    while name in taken:
        name += "_"
    return name


def levels_in(typed: str) -> list[str]:
    """Divide a list, but not at a comma that could stand inside a number, as in 50,000."""
    parts = re.split(r";|(?<!\d),|,(?!\d{3}(?![\d%]))", typed)
    return [part.strip() for part in parts if part.strip()]


@dataclass(frozen=True)
class Plan:
    """The form as it was typed."""

    scenario: Scenario
    factors: Mapping[str, str]
    labels: Mapping[str, str]
    prices: Mapping[str, str]
    replicates: str = ""

    @property
    def levels(self) -> dict[str, list[str]]:
        return {name: own for name, typed in self.factors.items() if (own := levels_in(typed))}

    @property
    def designs(self) -> int:
        return math.prod(map(len, self.levels.values()))

    @property
    def data(self) -> dict[str, object]:
        """The keys of its study file."""
        prices = {item: {"per_fish": own} for item, own in self.prices.items() if own.strip()}
        given = {"replicates": self.replicates.strip(), "factors": self.levels, "prices": prices}
        head = {"format": FORMAT, "name": self.scenario.name, "scenario": _SCENARIO_FILE}
        return head | {key: value for key, value in given.items() if value}

    def study(self) -> Study:
        """Check it. Each mistake names the box that it is in."""
        refuse(
            Problem(
                "give two or more values, with a comma and a space between", place=self.labels[n]
            )
            for n, own in self.levels.items()
            if len(own) == 1
        )
        if self.designs > MOST_DESIGNS:
            raise InputError(
                f"These values make {self.designs:,} designs, and the app takes {MOST_DESIGNS}. "
                "Give fewer, or use the command salmonsim study."
            )
        try:
            settings = StudySettings.parse(self.data)
            size = {"replicates": settings.replicates} if settings.replicates else {}
            study = Study(settings, Source(self.data), varied(self.scenario.source, size)).check()
        except InputError as error:
            raise InputError(map(self._in_its_box, error.problems)) from None
        size_limit = _MOST_RUNS * MOST_WORK
        if (total := sum(work(cell.scenario, "moments") for cell in study.cells)) > size_limit:
            raise InputError(
                f"This study is {total / size_limit:,.1f} times the app's limit. Ask for fewer "
                "values or replicates, or use the command salmonsim study."
            )
        return study

    def run(self, progress: Progress) -> tuple["Plan", dict[str, Content]]:
        found = api.study(self.study(), workers=1, progress=progress)
        inputs = {"study.yaml": self.data, _SCENARIO_FILE: self.scenario.source.data}
        return self, files_of(found) | {name: write_yaml(own) for name, own in inputs.items()}

    def _in_its_box(self, problem: Problem) -> Problem:
        match problem.path:
            case ("factors" | "parameters" | "marking", str(name), *_) if name in self.labels:
                return Problem(problem.message, place=self.labels[name])
            case ("prices", str(item), *_):
                return Problem(problem.message, place=PRICES[item])
            case ("replicates",):
                return Problem(problem.message, place="Replicates")
        return replace(problem, place="")
