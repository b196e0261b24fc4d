"""A form that is open on one entry: what it shows, what is greyed, and what saving it does."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from salmonsim.app.document import Document, normal
from salmonsim.app.editing.names import renamed
from salmonsim.app.editing.paths import get, put
from salmonsim.app.forms.fields import Answer, Field, Form
from salmonsim.core.errors import InputError, KeyPath, Problem, quote
from salmonsim.scenario.description import Description

#: A new watershed's form also makes its natural stock, from the fields under this key.
STOCK = "stock"
NAME: KeyPath = ("its name",)


def why_idle(field: Field, fields: Sequence[Field], entry: Any, basin: Description) -> str:
    """Say why a field can have no effect on an entry; "" if it can have one."""
    for other in fields:
        table = other.path[:-1]
        if other is field or not table or field.path[: len(table)] != table:
            continue
        chosen = other.shown(entry) if other.leads or other.family else ""
        if other.leads and not chosen:
            return f"It needs '{other.label}'."
        member = other.family.types().get(str(chosen)) if other.family else None
        if member and field.path[len(table)] not in member.model_fields:
            return f"It does not apply with this choice of '{other.label}'."
    return field.idle(get(entry, *field.under), basin)


class Draft:
    def __init__(self, document: Document, form: Form, name: str = "", place: str = "") -> None:
        """Open the entry with this name, or else a new one, perhaps in a place."""
        self.document, self.form, self.name = document, form, name
        self.basin = document.checked()
        self.new = bool(form.section) and not name
        self.where: KeyPath = (form.section, name) if form.section else ()
        self.entry = None if self.new else get(document.resolved, *self.where)
        if not self.new and self.entry is None:
            raise InputError(f"{quote(name)} is no longer there")
        self.groups = form.groups(self.entry)
        fields = (field for group in self.groups for field in group.fields)
        self.fields = {f"field-{number}": field for number, field in enumerate(fields)}
        self._before = {at: field.shown(self.entry) for at, field in self.fields.items()}
        self.shown = {at: self._start(at, place) for at in self.fields}

    def _start(self, at: str, place: str) -> Answer:
        field = self.fields[at]
        if not self.new:
            return self._before[at]
        start = place if place and field.key == self.form.place else field.start
        if field.kind == "ticks":
            return [start] if start else []
        if not start and field.choices and not field.blank:
            return self._before[at] or next(iter(field.choices(self.basin)), "")
        return start

    def parameters(self, field: Field) -> list[str]:
        """Name the parameters from which a field has its value."""
        path, uses = (*self.where, *field.path), self.document.uses
        return sorted({name for at, name in uses.items() if at[: len(path)] == path[: len(at)]})

    def reasons(self, answers: Mapping[str, Answer]) -> dict[str, str]:
        entry = self.entry
        for at, field in self.fields.items():
            with suppress(InputError):
                if self._speaks(at, answers):
                    entry = put(entry, field.path, field.read(answers[at]))
        fields = list(self.fields.values())
        return {at: why_idle(own, fields, entry, self.basin) for at, own in self.fields.items()}

    def _speaks(self, at: str, answers: Mapping[str, Answer]) -> bool:
        """Whether a field has a new value. Of two ways to write one, the last filled in counts."""
        ways = [own for own, field in self.fields.items() if field.path == self.fields[at].path]
        changed = any(answers[own] != self._before[own] for own in ways)
        return changed and at == next((own for own in reversed(ways) if answers[own]), ways[0])

    def _changes(self, answers: Mapping[str, Answer]) -> Iterator[tuple[KeyPath, Any]]:
        """Yield only what the user changed, so that all else stays exactly as it was written."""
        reasons = self.reasons(answers)
        emptied = []
        for at, field in self.fields.items():
            if reasons[at]:
                if field.clears and self._before[at]:
                    yield field.path, None
            elif not self._speaks(at, answers):
                continue
            elif field.leads and not str(answers[at]).strip():
                emptied.append(field.path[:-1])
            else:
                yield from self._change(field, answers[at])
        # Last first, since removing an item of a list moves those after it.
        yield from ((path, None) for path in reversed(emptied))

    def _change(self, field: Field, answer: Answer) -> Iterator[tuple[KeyPath, Any]]:
        try:
            yield field.path, field.read(answer)
        except InputError as error:
            raise InputError(Problem(p.message, field.path) for p in error.problems) from None
        table = get(self.entry, *field.path[:-1])
        member = field.family.types().get(str(answer)) if field.family else None
        if member and isinstance(table, dict):
            gone = table.keys() - {"type", *member.model_fields}
            yield from (((*field.path[:-1], key), None) for key in gone)

    def saved(self, name: str, answers: Mapping[str, Answer]) -> Document:
        """Give the changed document. Its mistakes have paths that start within the entry."""
        data, section = self.document.data, self.form.section
        entry: Any = None if self.new else get(data, *self.where)
        for path, value in self._changes(answers):
            entry = put(entry, path, value, self.entry)
        if not section:
            return self.document.edited(entry)
        entry = dict(self.entry if isinstance(entry, str) and self.entry else entry or {})
        name = self._checked(normal(name).strip() or entry.get(self.form.named_after, ""))
        if stock := entry.pop(STOCK, None):
            data = put(data, ("natural_stocks", name), stock)
        data = put(data, (section, self.name or name), entry)
        if self.name not in ("", name):
            data = renamed(data, section, self.name, name)
        try:
            return self.document.edited(data)
        except InputError as error:
            raise InputError(self._within(own, name) for own in error.problems) from None

    def _checked(self, name: str) -> str:
        others = set(self.document.data.get(self.form.section) or ()) - {self.name}
        if not name:
            raise InputError(Problem(f"give the {self.form.noun} a name", NAME))
        if name.casefold() in map(str.casefold, others):
            raise InputError(Problem(f"{quote(name)} is there already; choose another name", NAME))
        return name

    def _within(self, problem: Problem, name: str) -> Problem:
        if problem.path[:2] == (self.form.section, name):
            return Problem(problem.message, problem.path[2:])
        if self.new and problem.path[:2] == ("natural_stocks", name):
            return Problem(problem.message, (STOCK, *problem.path[2:]))
        return Problem(str(problem))

    def blame(self, problem: Problem) -> tuple[str, str]:
        """Give the field that holds a mistake, or "" if none does, and the mistake in words."""
        if problem.path == NAME:
            return "field-name", problem.message
        words = problem.message
        for field in self.fields.values():
            if "_" in (key := str(field.path[-1])):
                words = re.sub(rf"(?<![\w'$]){key}\b", f"'{field.label}'", words)
        problem = replace(problem, message=words)
        for at, field in self.fields.items() if problem.path else ():
            size = len(field.path)
            if problem.path[:size] == field.path[: len(problem.path)]:
                return at, f"{field.label}: {Problem(problem.message, problem.path[size:])}"
        return "", str(problem)
