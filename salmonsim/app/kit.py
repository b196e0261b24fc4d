"""Controls that have a label and help, can be greyed with a reason, and work by keyboard."""

import asyncio
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from shiny import reactive, ui
from shiny.session import require_active_session

_sending: set[asyncio.Task[None]] = set()


def fill(name: str, renderer: Callable[[Any], Any], content: Callable[[], Any]) -> None:
    """Say what goes in one of the page's outputs, which Shiny finds by a function's name."""

    def named() -> Any:
        return content()

    named.__name__ = name
    renderer(named)


def tell(kind: str, **message: object) -> None:
    """Send a message to the page's scripts."""
    sent = asyncio.ensure_future(require_active_session(None).send_custom_message(kind, message))
    _sending.add(sent)
    sent.add_done_callback(_sending.discard)


def grey(reasons: Callable[[], Mapping[str, str]]) -> None:
    """Keep some controls, by id, greyed for as long as they have a reason. "" frees one."""
    reactive.effect(lambda: tell("grey", reasons=dict(reasons())))


def hint(text: str) -> Any:
    return ui.p(text, class_="hint")


def mistake(text: str, **attributes: Any) -> Any:
    return ui.div(text, class_="mistake", **attributes)


def row(*parts: Any) -> Any:
    return ui.div(*parts, class_="in-a-row")


def report(name: str) -> Any:
    """Make an output for a `report.page.fragment`."""
    return ui.output_ui(name, class_="report")


def button(name: str, label: str, help: str, primary: bool = False, **attributes: Any) -> Any:
    kind = "primary" if primary else "outline-secondary"
    return ui.input_action_button(
        name, label, class_=f"btn-sm btn-{kind}", title=help, **attributes
    )


def helped(name: str, help: str, *parts: Any, why: str = "") -> Any:
    """Put help, and room for the reason why it is greyed, under the control with this id."""
    notes = ui.div(ui.span(help), ui.span(why, class_="why"), id=f"{name}-help", class_="help")
    return ui.div(*parts, notes, class_="control", data_control=name)


def _labelled(name: str, label: str, help: str, control: Any, *beside: Any) -> Any:
    control.attrs.update(id=name, aria_describedby=f"{name}-help")
    heading = ui.div(ui.tags.label(label, for_=name), *beside, class_="heading")
    return helped(name, help, heading, control)


def text(name: str, label: str, help: str, value: str = "", **attributes: Any) -> Any:
    box = ui.tags.input(type="text", value=value, class_="form-control", **attributes)
    box.attrs.update(autocomplete="off", spellcheck="false")
    return _labelled(name, label, help, box)


def select(
    name: str, label: str, help: str, choices: Mapping[str, str], value: str = "", **attributes: Any
) -> Any:
    """Make a list to choose from. `choices` gives the words for each value."""
    options = [ui.tags.option(words, value=v, selected=v == value) for v, words in choices.items()]
    return _labelled(name, label, help, ui.tags.select(options, class_="form-select", **attributes))


def switch(name: str, label: str, help: str, value: bool = False, **attributes: Any) -> Any:
    box = ui.tags.input(id=name, type="checkbox", checked=value, **attributes)
    box.attrs.update(aria_describedby=f"{name}-help")
    return helped(name, help, ui.tags.label(box, label, class_="tick"))


def ticks(
    name: str, label: str, help: str, choices: Iterable[str], ticked: list[str], **attributes: Any
) -> Any:
    """Make a box for each of some names. Only the workbench's own forms read these."""
    boxes = [
        ui.tags.label(
            ui.tags.input(type="checkbox", value=c, checked=c in ticked), c, class_="tick"
        )
        for c in choices
    ]
    group = ui.tags.fieldset(ui.tags.legend(label), ui.div(boxes), id=name, **attributes)
    group.attrs.update(aria_describedby=f"{name}-help")
    return helped(name, help, group)


def slider(
    name: str,
    label: str,
    help: str,
    span: tuple[float, float, float],
    value: float,
    unit: str = "",
    **attributes: Any,
) -> Any:
    """Make a slider over a `span` of lowest, highest and step. Shiny's own takes no label."""
    low, high, step = (f"{own:.10g}" for own in span)
    track = ui.tags.input(type="range", min=low, max=high, step=step, value=f"{value:.10g}")
    track.attrs.update(class_="form-range", data_unit=unit, **attributes)
    reading = ui.span(f"{value:,.{4 if value < 1000 else 10}g}{unit}", class_="reading")
    return _labelled(name, label, help, track, reading)


def upload(name: str, label: str, help: str, multiple: bool = False) -> Any:
    """Make a file chooser. Shiny's own hides the real one from the keyboard's user."""
    chooser = ui.tags.input(type="file", multiple=multiple, class_="form-control")
    # Shiny reports a failed upload in the bar that it finds under this id.
    bar = ui.div(ui.div(class_="progress-bar"), id=f"{name}_progress")
    bar.add_class("progress shiny-file-input-progress")
    control = _labelled(name, label, help, chooser)
    control.append(bar)
    return control
