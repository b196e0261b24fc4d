"""What a form and its fields are, and the plain notation in which values are typed."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal, TypeAlias

from salmonsim.app.editing.paths import get
from salmonsim.app.editing.splice import one_line
from salmonsim.core.components import Component
from salmonsim.core.errors import InputError, KeyPath
from salmonsim.files.yaml_text import parse_value
from salmonsim.scenario.description import Description

#: What the page sends for a field: text, or the names that are ticked.
Answer: TypeAlias = str | list[str]
Choices: TypeAlias = Callable[[Description], Mapping[str, str]]
#: Says why a field can have no effect, given its entry's values and the basin; "" if it can.
Idle: TypeAlias = Callable[[Any, Description], str]

RATE = "One share (20%), lowest, likeliest, highest (10%, 20%, 30%), or by age (3: 20%; 4-5: 30%)."


@dataclass(frozen=True)
class Field:
    #: The keys that lead to its value within an entry, with dots between them.
    key: str
    label: str
    help: str
    #: A `value` is in the notation of `read`, and so are `shares`; `words` are left as typed.
    kind: Literal["value", "shares", "words", "ticks", "switch"] = "value"
    choices: Choices | None = None
    #: What a new entry starts with, and what it means to leave the field blank.
    start: str = ""
    blank: str = ""
    idle: Idle = lambda entry, basin: ""
    #: For a `type`: its family, whose members each take only some of the fields beside it.
    family: type[Component] | None = None
    #: Whether leaving it blank removes the whole table that it is in.
    leads: bool = False
    #: Whether its value would be a mistake while it is idle, and so must go.
    clears: bool = False
    #: The keys of a small table that is typed as a list.
    parts: tuple[str, ...] = ()
    under: KeyPath = ()

    @property
    def path(self) -> KeyPath:
        return (*self.under, *self.key.split("."))

    def shown(self, entry: Any) -> Answer:
        value = get(entry, *self.path)
        if self.kind == "ticks":
            return [value] if isinstance(value, str) else sorted(value or ())
        if self.kind == "shares" and not isinstance(value, dict):
            return ""
        if self.family and value is None:
            present = not self.leads or get(entry, *self.path[:-1]) is not None
            return self.family.default_type if present else ""
        if self.kind == "switch":
            return "" if str(value).lower() in ("none", "false", "no", "off", "0") else "true"
        if value is None or self.kind == "words" or (self.choices and isinstance(value, str)):
            return str(value or "")
        try:
            plain = self._notation(value, table=True)
            return plain if self.read(plain) == value else one_line(value)
        except InputError:
            return one_line(value)

    def _notation(self, value: Any, table: bool = False) -> str:
        if isinstance(value, dict) and table:
            return "; ".join(f"{key}: {self._notation(own)}" for key, own in value.items())
        if isinstance(value, dict | list):
            return ", ".join(map(str, value.values() if isinstance(value, dict) else value))
        return str(value)

    def read(self, answer: Answer) -> Any:
        """Take `a, b` for a list and `k: a; l: b` for a table. YAML is taken too."""
        if not isinstance(answer, str):
            return answer[0] if len(answer) == 1 else answer or None
        if not (text := answer.strip()) or self.kind in ("words", "switch") or self.choices:
            return text or None
        if text.startswith(("[", "{")):
            return parse_value(text, "")
        if ":" not in text:
            return self._list(text)
        rows = [row.rpartition(":") for row in text.split(";") if row.strip()]
        if len({key.strip() for key, _, _ in rows if key.strip()}) < len(rows):
            raise InputError("give each part once, with a colon, as in 3: 20%; 4-5: 30%")
        return {key.strip(): self._list(own.strip()) for key, _, own in rows}

    def _list(self, text: str) -> Any:
        # A comma between digits is part of a number.
        items = re.split(r",\s+|(?<=%),", text)
        if self.parts and 1 < len(items) <= len(self.parts):
            return dict(zip(self.parts, items, strict=False))
        return items if len(items) > 1 else text


@dataclass(frozen=True)
class Group:
    """Some fields under a heading. With none, they are the form's main ones and never folded."""

    title: str
    fields: Sequence[Field]
    open: bool = False

    def at(self, title: str, *under: str | int) -> "Group":
        return Group(title, [replace(field, under=under) for field in self.fields])


@dataclass(frozen=True)
class Form:
    #: Where its entries lie in a scenario. With none, the entry is the scenario itself.
    section: str
    noun: str
    help: str
    #: Its fields for an entry, which is None if it is new.
    groups: Callable[[Any], Sequence[Group]]
    #: The key whose value names an entry that is given no name.
    named_after: str = ""
    #: The key that takes a place which is picked on the map.
    place: str = ""


def named(names: Iterable[str]) -> dict[str, str]:
    return {name: name for name in names}


def types(family: type[Component], **words: str) -> Choices:
    """Offer the members of a family in plain words, followed by any plug-ins."""
    return lambda _: words | {name: name for name in family.types() if name not in words}
