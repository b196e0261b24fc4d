"""The page: a sidebar of controls, and a tab for each view."""

from collections.abc import Callable, Iterable
from typing import Any

from shiny import ui

from salmonsim.app.document import bundled_scenarios
from salmonsim.app.forms import FORMS, Form
from salmonsim.app.parts import PARTS
from salmonsim.app.sliders import Slider
from salmonsim.entities.marking import Alternative
from salmonsim.report.page import style

_EDIT_HELP = (
    "The sliders and forms write into this text. It is checked as you type; click a mistake to go "
    "to its line."
)


def _button(name: str, label: str, kind: str = "outline-secondary") -> Any:
    return ui.input_action_button(name, label, class_=f"btn-sm btn-{kind}")


def _row(*parts: Any) -> Any:
    return ui.div(*parts, class_="in-a-row")


def fill(name: str, renderer: Callable[[Any], Any], content: Callable[[], Any]) -> None:
    """Say what goes in one of the page's outputs, which Shiny finds by a function's name."""

    def named() -> Any:
        return content()

    named.__name__ = name
    renderer(named)


def slider_inputs(sliders: Iterable[tuple[str, Slider]]) -> list[Any]:
    return [
        ui.input_slider(
            name,
            own.parameter.replace("_", " "),
            *(0, own.highest, own.value),
            step=own.step,
            post="%" * own.share,
        )
        for name, own in sliders
    ]


def _sidebar() -> Any:
    choices = {"": "Choose...", **{name: name for name in bundled_scenarios()}}
    return ui.sidebar(
        ui.input_select("pick", "Open a bundled scenario", choices),
        ui.input_file("upload", None, button_label="Upload a scenario"),
        ui.input_select("alternative", "Alternative", [*map(str, Alternative)]),
        ui.input_select("estimator", "Estimator", ["moments"]),
        _row(
            ui.input_text("replicates", "Replicates", update_on="blur"),
            ui.input_text("years", "Years", update_on="blur"),
        ),
        ui.output_ui("sliders"),
        width="clamp(200px, 22vw, 280px)",
        padding="0.8rem",
        gap="0.4rem",
        open="always",
    )


def _form(form: Form) -> Any:
    fields = [
        ui.input_select(f"{form.what}_{field.key}", field.label, [])
        if field.choices
        else ui.input_text(f"{form.what}_{field.key}", field.label, field.default)
        for field in form.fields
    ]
    return ui.accordion_panel(
        f"Add a {form.what}",
        ui.div(*fields, class_="fields"),
        _button(f"add_{form.what}", f"Add the {form.what}", "primary"),
        ui.output_ui(f"{form.what}_said"),
    )


def _editor() -> Any:
    area = ui.tags.textarea(id="text", wrap="off", spellcheck="false", aria_label="Scenario text")
    return ui.div(ui.div(id="gutter", aria_hidden="true"), area, class_="editor")


def _life() -> list[Any]:
    return [
        _row(
            ui.input_select("cohort", "Follow", [], width="100%"),
            ui.input_checkbox("random", "One random life"),
        ),
        _row(
            _button("back", "Back"),
            _button("forward", "Next event", "primary"),
            ui.input_slider("step", None, 1, 2, 1, step=1, width="100%"),
        ),
        ui.output_ui("step_view", class_="report"),
        ui.output_ui("life_view", class_="report"),
    ]


def workbench() -> Any:
    def view(name: str) -> Any:
        return ui.output_ui(name, class_="report")

    tabs = ui.navset_underline(
        ui.nav_panel("River", view("river_view"), ui.accordion(*map(_form, FORMS), open=False)),
        ui.nav_panel("Results", view("results_view"), view("fates_view")),
        ui.nav_panel("Compare", view("compare_view")),
        ui.nav_panel("Life", *_life()),
        ui.nav_panel("Edit", ui.p(_EDIT_HELP, class_="hint"), ui.output_ui("mistakes"), _editor()),
        *(part.panel() for part in PARTS),
        id="tab",
    )
    actions = _row(
        ui.h1(ui.output_text("title", inline=True)),
        _button("run", "Run", "primary"),
        _button("stop", "Stop"),
        _button("undo", "Undo"),
        ui.download_button("save_scenario", "Save scenario", class_="btn-sm btn-outline-secondary"),
        ui.download_button("save_report", "Save report", class_="btn-sm btn-outline-secondary"),
    )
    head = ui.head_content(
        ui.tags.link(rel="icon", href="data:,"),
        ui.tags.style(ui.HTML(f".report {{ {style()} }}")),
        ui.tags.link(rel="stylesheet", href="workbench.css"),
        *(ui.tags.script(src=f"{name}.js", defer=True) for name in ("kit", "editor", "stepper")),
    )
    status = ui.output_ui("status", role="status")
    return ui.page_sidebar(_sidebar(), head, actions, status, tabs, window_title="salmonsim")
