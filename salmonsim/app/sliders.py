"""A slider for each fishery's rate, and for each parameter that is one number."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Any

from salmonsim.app.document import Document
from salmonsim.app.editing.paths import get
from salmonsim.app.forms.catalogue import form_of
from salmonsim.app.forms.draft import why_idle
from salmonsim.app.forms.fields import RATE, Field
from salmonsim.core.errors import KeyPath
from salmonsim.core.values import parse_number, parse_range
from salmonsim.report.words import joined

_SPELT_OUT = {"cv": "error", "cfm": "marking"}
_MOST_NAMED, _MOST_FISHERIES = 3, 8


@dataclass(frozen=True)
class Slider:
    path: KeyPath
    label: str
    help: str
    #: Why it can have no effect; "" if it can have one.
    idle: str
    value: float
    #: The lowest value, the highest and the step.
    span: tuple[float, float, float]
    unit: str
    #: For a rate of several numbers, which all move in proportion to the highest.
    rate: Any = None

    @property
    def id(self) -> str:
        return f"slider-{self.path[0]}-{str(self.path[1]).encode().hex()}"

    def written(self, value: str) -> Any:
        if self.rate is None:
            return value
        return _scaled(self.rate, 100 * parse_number(value) / self.value)


def _numbers(rate: Any) -> list[float]:
    """List a rate's numbers. One that is more than a range, or a table by age, is refused."""
    if isinstance(rate, dict) and all(map(parse_range, rate)):
        rate = list(rate.values())
    if isinstance(rate, list):
        return [number for own in rate for number in _numbers(own)]
    return [parse_number(rate)]


def _scaled(rate: Any, times: float) -> Any:
    if isinstance(rate, dict):
        return {age: _scaled(own, times) for age, own in rate.items()}
    if isinstance(rate, list):
        return [_scaled(own, times) for own in rate]
    return f"{100 * times * parse_number(rate):.4g}%"


@dataclass(frozen=True)
class _Use:
    """One place where a parameter is used. No field describes a key that the forms lack."""

    owner: str
    field: Field | None
    idle: str

    @classmethod
    def at(cls, path: KeyPath, document: Document) -> "_Use":
        form = form_of(str(path[0]))
        owner = path[:2] if form.section else ()
        entry = get(document.resolved, *owner)
        fields = [field for group in form.groups(entry) for field in group.fields]
        inner = path[len(owner) :]
        field = next((own for own in fields if inner[: len(own.path)] == own.path), None)
        idle = why_idle(field, fields, entry, document.checked()) if field else ""
        return cls(str(owner[-1]) if owner else "", field, idle)


def _scale(value: float, written: Any) -> tuple[float, tuple[float, float, float], str]:
    # A small decimal, such as a Ricker curve's beta, is no share.
    if value <= 1 and (not 0 < value < 0.001 or "%" in str(written)):
        step = 1 if value == 0 or value >= 0.05 else 10 ** (math.floor(math.log10(value)) + 1)
        return round(100 * value, 10), (0, min(100, 200 * step), step), "%"
    unit = 10 ** math.floor(math.log10(value))
    step = max(unit / 20, 1) if value.is_integer() else unit / 20
    return value, (0, unit * math.ceil(3 * value / unit), step), ""


def _uses(document: Document) -> dict[str, list[_Use]]:
    """List the uses of each parameter. One that names another moves with it, and is left out."""
    uses: dict[str, list[_Use]] = {}
    for path, name in document.uses.items():
        uses.setdefault(name, []).append(_Use.at(path, document))
    return {name: uses[name] for name in document.data.get("parameters") or () if name in uses}


def _help(name: str, uses: list[_Use]) -> str:
    labels = list(dict.fromkeys(own.field.label for own in uses if own.field))
    owners = list(dict.fromkeys(own.owner for own in uses if own.owner))
    if len(owners) > _MOST_NAMED:
        owners = [owners[0], f"{len(owners) - 1} others"]
    what = joined([f"'{label}'" for label in labels]) or f"${name} in the text"
    return f"Sets {what}" + (f" for {joined(owners)}." if owners else ".")


def sliders(document: Document) -> list[Slider]:
    """Give the fisheries' sliders, and then the parameters', with those of rates first."""
    rates = {name for path, name in document.uses.items() if path[2:3] == ("rate",)}
    parameters = sorted(_parameters(document), key=lambda own: own.path[1] not in rates)
    return [*islice(_fisheries(document), _MOST_FISHERIES), *parameters]


def _fisheries(document: Document) -> Iterator[Slider]:
    for name in document.data.get("fisheries") or ():
        rate = get(document.data, *(path := ("fisheries", name, "rate")))
        try:
            numbers = _numbers(rate)
        except ValueError:
            continue
        label, highest = f"{name}: share caught", round(100 * max(numbers, default=0), 10)
        if len(numbers) == 1 and isinstance(rate, str):
            yield Slider(path, label, "Of the fish that it meets.", "", highest, (0, 100, 1), "%")
        elif highest:
            # It stops short of 0, from which the proportions could not be regained.
            help = "Its highest rate. The others move in proportion."
            yield Slider(path, label, help, "", highest, (1, 100, 1), "%", rate)


def _parameters(document: Document) -> Iterator[Slider]:
    """Describe each parameter by the fields that it fills."""
    uses = _uses(document)
    labels = {name: {own.field and own.field.label for own in uses[name]} for name in uses}
    times = Counter(label for own in labels.values() for label in own)
    for name, own in uses.items():
        try:
            value = parse_number(written := document.data["parameters"][name])
        except ValueError:
            continue
        label = " ".join(_SPELT_OUT.get(word, word) for word in name.split("_")).capitalize()
        help = _help(name, own)
        # A parameter that alone fills one kind of field is best known by that field's words.
        if (field := own[0].field) and labels[name] == {field.label} and times[field.label] == 1:
            whole = all(
                path[-1] == field.path[-1] for path, n in document.uses.items() if n == name
            )
            if whole and RATE not in field.help and field.key not in ("at_least", "at_most"):
                label, help = field.label, field.help
                if len(own) == 1 and own[0].owner:
                    label = f"{own[0].owner}: {label[0].lower()}{label[1:]}"
        idle = own[0].idle if all(use.idle for use in own) else ""
        yield Slider(("parameters", name), label, help, idle, *_scale(value, written))
