"""The page: the workbench with its sidebar and views, and the tabs that stand beside it."""

from typing import Any

from shiny import ui

from salmonsim.app import kit, life, river
from salmonsim.app.document import bundled_scenarios
from salmonsim.app.parts import PARTS
from salmonsim.report.page import style

_TEXT_HELP = (
    "The forms and sliders write into this text, which is the scenario's YAML file. You can type "
    "here too. It is checked as you type; pick a mistake to go to its line."
)
_BUTTONS = {
    "run": ("Run", "Run the scenario. A small one runs by itself after each change."),
    "stop": ("Stop", "Stop the run."),
    "undo": ("Undo", "Take back the last change."),
    "redo": ("Redo", "Make again the change that you took back."),
    "pin": ("Pin as baseline", "While a layout is pinned, every change is compared with it."),
}


def _sidebar() -> Any:
    examples = {"": "Choose...", **{name: name for name in bundled_scenarios()}}
    opening = ui.tags.details(
        ui.tags.summary("Open or start a basin"),
        kit.select(
            *("pick", "Open an example", "Undo brings back what you had.", examples),
            data_shiny_no_bind_input=True,
        ),
        kit.upload("upload", "Open your own", "A scenario in YAML, or a workbook."),
        kit.button("new", "Start from nothing", "Start a basin with no river.", data_act="new"),
        id="opening",
    )
    return ui.tags.aside(opening, ui.output_ui("settings"), aria_label="Settings")


def _editor() -> list[Any]:
    area = ui.tags.textarea(id="text", wrap="off", spellcheck="false", aria_label="Scenario text")
    area.attrs.update(aria_describedby="text-help")
    editor = ui.div(ui.div(id="gutter", aria_hidden="true"), area, class_="editor")
    return [ui.p(_TEXT_HELP, class_="hint", id="text-help"), ui.output_ui("mistakes"), editor]


def _workbench() -> Any:
    def results(title: str) -> Any:
        name = title.lower()
        return ui.nav_panel(title, kit.report(f"{name}_answer"), kit.report(f"{name}_view"))

    additions = ui.div(river.add_buttons(), class_="additions")
    basin = ui.div(additions, ui.output_ui("map"), ui.output_ui("parts"), class_="basin")
    tabs = ui.navset_underline(
        ui.nav_panel("Basin", kit.report("headline"), basin),
        *map(results, ("Fish", "Compare", "Estimates")),
        life.panel(),
        ui.nav_panel("Text", *_editor()),
        ui.nav_panel("Download", ui.output_ui("downloads")),
        id="tab",
    )
    buttons = (kit.button(n, *words, n == "run", data_act=n) for n, words in _BUTTONS.items())
    heading = kit.row(ui.h1(ui.output_text("title", inline=True)), *buttons)
    opening = ui.p("Opening the basin\u2026", id="opening")
    main = ui.tags.main(heading, opening, ui.output_ui("status", role="status"), tabs)
    return ui.nav_panel("Workbench", ui.div(_sidebar(), main, id="workbench"))


def page(key: str) -> Any:
    """Make the page. Its browser keeps the work under `key`."""
    head = ui.head_content(
        ui.tags.link(rel="icon", href="data:,"),
        ui.tags.style(ui.HTML(f".report {{ {style()} }}")),
        ui.tags.link(rel="stylesheet", href="workbench.css"),
        *(ui.tags.script(src=f"{name}.js", defer=True) for name in ("kit", "workbench", "editor")),
    )
    form = ui.tags.dialog(ui.tags.form(), id="form", aria_labelledby="form-title", data_key=key)
    parts = ui.navset_tab(_workbench(), *(part.panel() for part in PARTS), id="part")
    return ui.page_fluid(head, parts, form, title="salmonsim", lang="en")
