"""The scenario's text, which is the app's one source of truth, and the edits made to it."""

import unicodedata
from collections.abc import Iterator, Sized
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from salmonsim.app.editing.paths import get, resolve, without_nulls
from salmonsim.app.editing.splice import spliced
from salmonsim.core import limits
from salmonsim.core.errors import InputError, KeyPath, Location, Problem
from salmonsim.files.bundled import bundled
from salmonsim.files.source import Source
from salmonsim.files.text import decode, is_workbook, read_bytes
from salmonsim.files.yaml_text import parse_yaml, write_yaml
from salmonsim.scenario.description import Description
from salmonsim.scenario.file import extended, is_study, read_yaml
from salmonsim.scenario.scenario import Scenario
from salmonsim.scenario.workbook.reader import read_workbook

_NAME = "scenario"
#: Of places, of fisheries and of stocks: as many as a page can draw while it stays responsive.
LARGEST = 100
MEND_FIRST = "mend the mistakes on the Text tab first"
EMPTY_BASIN = """\
format: 1
name: New basin
years: 1
replicates: 500

river: {}

# These rates are illustrative. [minimum, mode, maximum] is a rate that varies from year to year.
life_histories:
  fall:
    survival: {2: [1%, 3%, 6%], 3: 50%, 4-5: 80%}
    maturation: {2: 4%, 3: 30%, 4: 80%, 5: 100%}
"""


@cache
def bundled_scenarios() -> list[str]:
    files = (name for name, path in bundled().items() if path.is_file())
    return [name for name in files if not is_study(read_yaml(bundled()[name]))]


def text_of(path: Path, name: str) -> str:
    """Read a scenario file as text, or a workbook as the YAML that it converts to."""
    try:
        if is_workbook(path):
            return write_yaml(read_workbook(path).data)
        return decode(read_bytes(path, limits.FILE_BYTES), name).replace("\r\n", "\n")
    except InputError as error:
        named = (replace(p, place=Location.of(p.place).renamed(name)) for p in error.problems)
        raise InputError(named) from None


def line_of(problem: Problem) -> int | None:
    """Give the line of the text that a mistake is on, unless it is in a file that this extends."""
    return problem.line if problem.file == _NAME else None


def in_words(problem: Problem) -> str:
    """Word a mistake without naming the text, which the user has in front of them."""
    return str(replace(problem, place=f"line {line}") if (line := line_of(problem)) else problem)


def normal(text: str) -> str:
    """Spell accents and spaces as the reader of YAML does."""
    return unicodedata.normalize("NFC", text.replace("\u00a0", " ").replace("\u202f", " "))


def _basin(source: Source) -> Description:
    try:
        basin: Description = Scenario.from_source(source)
    except InputError as error:
        # A basin with no fish yet is not a mistake here, where one is built a piece at a time.
        fish = any(source.data.get(section) for section in ("natural_stocks", "hatcheries"))
        if fish or any(problem.path for problem in error.problems) or len(error.problems) > 1:
            raise
        basin = Description.parse(resolve(dict(source.data))[0])
    parts: dict[str, Sized] = {
        "places": basin.river,
        "fisheries": basin.fisheries,
        "stocks": basin.components,
        "objectives": basin.objectives,
        "limits": [own for plan in basin.harvest_plans.values() for own in plan.limits],
    }
    for what, entries in parts.items():
        if len(entries) > LARGEST:
            raise InputError(f"the app takes at most {LARGEST} {what}; use salmonsim run")
    return basin


@dataclass(frozen=True, eq=False)
class Document:
    text: str
    #: What the text itself says, and what it says once laid over any scenario that it extends.
    own: dict[str, Any] = field(default_factory=dict)
    data: dict[str, Any] = field(default_factory=dict)
    #: None if the text has mistakes.
    basin: Description | None = None
    problems: tuple[Problem, ...] = ()

    @classmethod
    def of(cls, text: str) -> "Document":
        own, data = {}, {}
        try:
            if is_study(source := parse_yaml(text, _NAME)):
                raise InputError("this is a study; run it with salmonsim study")
            # With no folder, the text can extend a bundled scenario but cannot name any other file.
            whole = extended(source, None)
            own, data = dict(source.data), dict(whole.data)
            return cls(text, own, data, _basin(whole))
        except InputError as error:
            return cls(text, own, data, None, error.problems)

    @property
    def scenario(self) -> Scenario | None:
        """The basin, once it has fish and so can run."""
        return self.basin if isinstance(self.basin, Scenario) else None

    @cached_property
    def resolved(self) -> dict[str, Any]:
        return resolve(self.data)[0]

    @cached_property
    def uses(self) -> dict[KeyPath, str]:
        """The parameter that gives the value at each path."""
        return {at: name for at, name in resolve(self.data)[1].items() if at[0] != "parameters"}

    def checked(self) -> Description:
        if self.basin is None:
            raise InputError(MEND_FIRST)
        return self.basin

    def edited(self, data: dict[str, Any]) -> "Document":
        """Give the document of other data, with the same comments. A new mistake is refused."""
        self.checked()
        for own in self._spellings(data):
            new = Document.of(spliced(normal(self.text), self.own, own))
            if not new.problems and without_nulls(new.data) == without_nulls(data):
                return new
        raise InputError(Problem(p.message, p.path) for p in new.problems)

    def _spellings(self, data: dict[str, Any]) -> Iterator[dict[str, Any]]:
        """Yield what the text might say, from the shortest to the one that extends nothing."""
        if "extend" in self.own:
            base = extended(Source({key: self.own[key] for key in ("format", "extend")}), None)
            # Some tables replace those that they extend, and so have to be written whole.
            for depth in (limits.NESTING, 3, 2):
                yield _departures(self.own, base.data, self.data, data, depth)
        yield data


def _departures(own: Any, base: Any, old: Any, new: Any, depth: int) -> dict[str, Any]:
    """Add the step from `old` to `new` to what a text says `own`, over the `base` it extends."""
    said = dict(own) if isinstance(own, dict) else {}
    for key in (key for key in {**old, **new} if old.get(key) != new.get(key)):
        tables = [get(data, key) for data in (base, old, new)]
        if depth and all(isinstance(table, dict) for table in tables):
            said[key] = _departures(said.get(key), base[key], old[key], new[key], depth - 1)
        elif new.get(key) is not None or key in base:
            said[key] = new.get(key)
        else:
            said.pop(key, None)
    return said
