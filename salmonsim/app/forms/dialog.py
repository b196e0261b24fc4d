"""The dialog in which one form at a time is open."""

from collections.abc import Iterator
from typing import Any

from shiny import ui

from salmonsim.app import kit
from salmonsim.app.bench import Bench
from salmonsim.app.editing.names import Removal
from salmonsim.app.forms.catalogue import FORMS
from salmonsim.app.forms.draft import Draft
from salmonsim.app.forms.fields import Answer, Field, Form, Group
from salmonsim.core.errors import InputError, Problem
from salmonsim.scenario.description import Description

_MOST_MISTAKES = 8


def control(name: str, field: Field, shown: Answer, basin: Description, **more: Any) -> Any:
    """Make a field's control, which the workbench's own script reads in place of Shiny's."""
    label, help = field.label, field.help + more.pop("note", "")
    more |= {"data_shiny_no_bind_input": True}
    choices = dict(field.choices(basin)) if field.choices else {}
    if not isinstance(shown, str):
        return kit.ticks(name, label, help, {**choices, **dict.fromkeys(shown)}, shown, **more)
    if field.kind == "switch":
        return kit.switch(name, label, help, bool(shown), **more)
    if not field.choices:
        return kit.text(name, label, help, shown, placeholder=field.blank, **more)
    choices = ({"": field.blank} if field.blank else {}) | choices
    return kit.select(
        name, label, help, choices | {shown: choices.get(shown, shown)}, shown, **more
    )


def opener(form: Form, words: Any, help: str, name: str = "", place: str = "", **more: Any) -> Any:
    """Make a button that opens an entry, or a new one."""
    asked = {"data_act": "open", "data_form": form.noun, "data_name": name, "data_place": place}
    return ui.tags.button(words, type="button", title=help, **asked, **more)


def _button(words: str, help: str, kind: str = "outline-secondary", **more: Any) -> Any:
    return ui.tags.button(words, title=help, class_=f"btn btn-sm btn-{kind}", **more)


class Dialog:
    def __init__(self, bench: Bench) -> None:
        self.bench = bench
        self.draft: Draft | None = None

    def open(self, form: str, name: str, place: str) -> None:
        self.draft = draft = Draft(self.bench.document(), FORMS[form], name, place)
        kit.tell("grey", reasons=draft.reasons(draft.shown))
        kit.tell("form", html=str(ui.TagList(*_Page(draft).parts())))

    def grey(self, answers: dict[str, Answer]) -> None:
        if self.draft and self.draft.fields.keys() <= answers.keys():
            kit.tell("grey", reasons=self.draft.reasons(answers))

    def save(self, answers: dict[str, Any]) -> None:
        if draft := self.draft:
            try:
                self.bench.change(draft.saved(answers.get("field-name", ""), answers))
                self._close()
            except InputError as error:
                self._refuse(draft, error.problems)

    def remove(self) -> None:
        if draft := self.draft:
            try:
                removal = Removal(draft.document.data, draft.form.section, draft.name)
                self.bench.change(draft.document.edited(removal.data))
            except InputError as error:
                why = (f"{draft.name} is still needed. Without it: {p}" for p in error.problems)
                self._refuse(draft, tuple(map(Problem, why)))
                return
            said = "; ".join([f"Removed {draft.name}", *dict.fromkeys(removal.also)])
            self.bench.notice.set(f"{said}. Undo brings it back.")
            self._close()

    def _close(self) -> None:
        self.draft = None
        kit.tell("form", html="")

    def _refuse(self, draft: Draft, problems: tuple[Problem, ...]) -> None:
        kit.tell("refuse", mistakes=[draft.blame(own) for own in problems[:_MOST_MISTAKES]])


class _Page:
    def __init__(self, draft: Draft) -> None:
        self.draft, self.form = draft, draft.form
        self.ids = iter(draft.fields)

    def parts(self) -> Iterator[Any]:
        draft, noun = self.draft, self.form.noun
        title = f"New {noun}" if draft.new else draft.name or noun.capitalize()
        yield ui.h2(title, id="form-title")
        yield ui.div(kit.hint(self.form.help), *map(self._group, draft.groups), class_="form-body")
        yield ui.div(id="form-mistakes", role="alert")
        yield kit.row(
            _button("Save", "Write this into the scenario.", "primary", id="save", type="submit"),
            _button("Cancel", "Close this form, and change nothing.", id="cancel", type="button"),
            *(self._additions() if draft.name and self.form.section == "river" else ()),
            _button(
                f"Remove this {noun}",
                "Undo brings it back.",
                "outline-danger",
                id="remove",
                type="button",
                data_act="remove",
            )
            if draft.name
            else None,
        )

    def _additions(self) -> Iterator[Any]:
        """Offer what can be added in the place that is open."""
        spawning = self.draft.basin.network.is_watershed(self.draft.name)
        here = ["fishery", "watershed", *(["hatchery"] if spawning else ["reach"])]
        for form in (FORMS[noun] for noun in here):
            words = f"+ {form.noun} {'above' if form.section == 'river' else 'here'}"
            yield opener(
                form, words, form.help, place=self.draft.name, class_="btn btn-sm btn-link"
            )

    def _name(self) -> Any:
        after = self.form.named_after
        return kit.text(
            *("field-name", "Name", "What the map and the results call it.", self.draft.name),
            placeholder=f"that of its {after}" if after else "",
            data_shiny_no_bind_input=True,
        )

    def _control(self, at: str) -> Any:
        draft, field = self.draft, self.draft.fields[at]
        note = ""
        if names := draft.parameters(field):
            note = f" It follows the parameter {', '.join(names)}, until you change it here."
        return control(at, field, draft.shown[at], draft.basin, note=note)

    def _group(self, group: Group) -> Any:
        named = group is self.draft.groups[0] and self.form.section
        controls = [self._control(next(self.ids)) for _ in group.fields]
        fields = ui.div(self._name() if named else None, *controls, class_="fields")
        if not group.title:
            return fields
        return ui.tags.details(ui.tags.summary(group.title), fields, open=group.open)
