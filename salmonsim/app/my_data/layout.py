"""The page: a question, places for its files, its options, and its results."""

import json
from collections.abc import Iterable, Sequence
from typing import Any

from shiny import ui

from salmonsim.app import kit
from salmonsim.app.my_data import findings
from salmonsim.app.my_data.analyses import ANALYSES, Analysis
from salmonsim.app.my_data.slots import SLOTS, Slot, Upload
from salmonsim.files.tables.sheets import WORKBOOK_BYTES

_FILES = (
    "Your files stay on this computer. Each may be CSV or Excel, of up to "
    f"{WORKBOOK_BYTES // 10**6} MB. Compress a larger CSV file with gzip."
)


def option_name(analysis: Analysis, key: str) -> str:
    return f"data_{analysis.job}_{key}"


def _only_for(analyses: Iterable[Analysis], *parts: Any) -> Any:
    jobs = json.dumps([own.job for own in analyses])
    return ui.panel_conditional(f"{jobs}.includes(input.data_job)", *parts)


def _slot(slot: Slot) -> Any:
    chooser = kit.upload(
        f"data_{slot.key}", slot.label, slot.help, slot.several or bool(slot.tables)
    )
    held = ui.output_ui(f"data_{slot.key}_held", aria_live="polite")
    users = (own for own in ANALYSES.values() if slot.key in own.slots)
    return _only_for(users, ui.div(chooser, held, class_="slot"))


def _options(analysis: Analysis) -> Any:
    fields = [
        kit.select(option_name(analysis, own.key), own.label, own.help, {c: c for c in own.choices})
        if own.choices
        else kit.text(option_name(analysis, own.key), own.label, own.help)
        for own in analysis.options
    ]
    return _only_for([analysis], ui.div(fields, class_="fields"))


def panel() -> Any:
    questions = {job: f"{own.question} ({job})" for job, own in ANALYSES.items()}
    help = "The word in brackets is the command that gives the same report."
    body = ui.div(
        findings.style(),
        kit.select("data_job", "Your question", help, questions),
        [_only_for([own], ui.p(own.about)) for own in ANALYSES.values()],
        ui.h2("Files"),
        kit.hint(_FILES),
        ui.div(*map(_slot, SLOTS.values()), class_="pairs"),
        ui.tags.details(ui.tags.summary("Options"), *map(_options, ANALYSES.values())),
        kit.row(
            kit.button("data_go", "Analyse", "Analyse your files.", primary=True),
            kit.button("data_stop", "Stop", "End the analysis that is running."),
            kit.button("data_example", "Show an example", "Analyse some invented files."),
        ),
        ui.output_ui("data_status", class_="outcome", role="status"),
        ui.output_ui("data_results"),
        class_="my-data",
    )
    return ui.nav_panel("My data", body)


def held(slot: Slot, uploads: Sequence[Upload], said: Sequence[str]) -> Any:
    def line(position: int, upload: Upload) -> Any:
        which = json.dumps([slot.key, upload.name, upload.kind])
        remove = ui.tags.button(
            "Remove",
            id=f"data_{slot.key}_remove_{position}",
            class_="btn btn-sm btn-outline-secondary",
            title="Leave this file out. Your own copy is not touched.",
            aria_label=f"Remove {upload.name}",
            onclick=f"Shiny.setInputValue('data_remove', {which}, {{priority: 'event'}})",
        )
        return ui.div(ui.span(f"{upload.name}: {upload.kind}"), remove, class_="held")

    return [[line(at, own) for at, own in enumerate(uploads)], [*map(kit.mistake, said)]]
