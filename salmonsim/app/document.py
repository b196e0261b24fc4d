"""The scenario's text, which is the app's one source of truth, and the edits made to it."""

import io
import re
from collections.abc import Mapping, Sized
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.comments import CommentedMap
from ruamel.yaml.error import YAMLError

from salmonsim.core import limits
from salmonsim.core.errors import InputError, KeyPath, Location, Problem
from salmonsim.files.bundled import bundled
from salmonsim.files.text import decode, is_workbook, read_bytes
from salmonsim.files.yaml_text import parse_yaml, write_yaml
from salmonsim.scenario.file import extended, is_study, read_yaml
from salmonsim.scenario.scenario import Scenario
from salmonsim.scenario.workbook.reader import read_workbook

_NAME = "scenario"
#: Of places, of fisheries and of stocks: as many as a page can draw while it stays responsive.
LARGEST = 100


@cache
def bundled_scenarios() -> list[str]:
    files = (name for name, path in bundled().items() if path.is_file())
    return [name for name in files if not is_study(read_yaml(bundled()[name]))]


def text_of(path: Path, name: str) -> str:
    """Read a scenario file as text, or a workbook as the YAML that it converts to."""
    try:
        if is_workbook(path):
            return write_yaml(read_workbook(path).data)
        return decode(read_bytes(path, limits.FILE_BYTES), name)
    except InputError as error:
        named = (replace(p, place=Location.of(p.place).renamed(name)) for p in error.problems)
        raise InputError(named) from None


def line_of(problem: Problem) -> int | None:
    """Give the line of the text that a mistake is on, unless it is in a file that this extends."""
    return problem.line if problem.file == _NAME else None


def in_words(problem: Problem) -> str:
    """Word a mistake without naming the text, which the user has in front of them."""
    return str(replace(problem, place=f"line {line}") if (line := line_of(problem)) else problem)


def _scenario(text: str) -> Scenario:
    if is_study(source := parse_yaml(text, _NAME)):
        raise InputError("this is a study; run it with salmonsim study")
    # With no folder, the text can extend a bundled scenario but cannot name any other file.
    scenario = Scenario.from_source(extended(source, None))
    parts: dict[str, Sized] = {
        "places": scenario.river,
        "fisheries": scenario.fisheries,
        "stocks": scenario.lineages,
    }
    for what, entries in parts.items():
        if len(entries) > LARGEST:
            raise InputError(f"the app takes at most {LARGEST} {what}; use salmonsim run")
    return scenario


@dataclass(frozen=True)
class Document:
    text: str
    #: None if the text has mistakes.
    scenario: Scenario | None
    problems: tuple[Problem, ...] = ()

    @classmethod
    def of(cls, text: str) -> "Document":
        try:
            return cls(text, _scenario(text))
        except InputError as error:
            return cls(text, None, error.problems)

    def checked(self) -> Scenario:
        if self.scenario is None:
            raise InputError("mend the mistakes on the Edit tab first")
        return self.scenario

    def edited(self, changes: Mapping[KeyPath, object]) -> "Document":
        """Set some values, keeping the comments. A change that makes a mistake is refused."""
        self.checked()
        if (new := Document.of(_rewritten(self.text, changes))).scenario is None:
            raise InputError(Problem(p.message, p.path) for p in new.problems)
        return new


def _rewritten(text: str, changes: Mapping[KeyPath, object]) -> str:
    yaml, out = YAML(), io.StringIO()
    yaml.preserve_quotes, yaml.width = True, limits.FILE_BYTES
    yaml.indent(mapping=2, sequence=4, offset=2)
    # An empty value would be read back as empty text.
    yaml.representer.add_representer(
        type(None), lambda writer, _: writer.represent_scalar("tag:yaml.org,2002:null", "null")
    )
    try:
        data = yaml.load(text)
    except (YAMLError, ValueError):
        raise InputError("this text can be changed only by hand, on the Edit tab") from None
    for (*sections, key), value in changes.items():
        table = data
        for section in sections:
            table = table.setdefault(section, CommentedMap())
        table[key] = _on_one_line(value)
    yaml.dump(data, out)
    return out.getvalue()


def _on_one_line(value: Any) -> Any:
    if not isinstance(value, dict):
        return int(value) if re.fullmatch(r"0|[1-9]\d{0,17}", str(value), re.ASCII) else value
    table = CommentedMap({key: _on_one_line(item) for key, item in value.items()})
    table.fa.set_flow_style()
    return table
