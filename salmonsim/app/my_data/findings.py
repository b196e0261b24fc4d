"""A job's files on the page: a download for each, and the report as the command writes it."""

from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import Any

from shiny import ui

from salmonsim.app import downloads, kit
from salmonsim.files.output import REPORT, Content, safe_name

_MOST_MISTAKES = 20
_ABOUT = {
    REPORT: "The report below",
    "expanded.csv": "Fish by stock and place",
    "by_release.csv": "Returns by release site",
    "coverage.csv": "Which places reported",
    "accounting.csv": "What became of each row",
    "unmatched.csv": "Tags with no release",
    "unplaced.csv": "Places with no watershed",
    "hatchery_share.csv": "Hatchery share of escapement",
    "fishery_share.csv": "Hatchery share of catch",
    "broods.csv": "Each brood's rates",
    "broods.yaml": "Those rates as a scenario",
    "cohorts.csv": "Each brood's rates",
    "calibrated.yaml": "The calibrated scenario",
    "estimates.csv": "Each stock's estimates",
    "sensitivity.csv": "If an assumption is wrong",
    "doubling.csv": "Each method's verdict",
    "summary.csv": "Each design's errors",
    "costs.csv": "Each design's costs",
    "costs_by_place.csv": "The costs in each place",
    "effects.csv": "What each value does",
    "outcomes.csv": "Catch and spawners",
    "objectives.csv": "Objectives met",
    "study.yaml": "This study, for the command",
    "scenario.yaml": "Keep it beside study.yaml",
}
# The report may run no script of its own. This one is the page's, and fits the frame to it.
_FIT = (
    "const inner = this.contentDocument.documentElement;"
    "const fit = () => { this.style.height = `${inner.offsetHeight + 2}px`; };"
    "new ResizeObserver(fit).observe(inner)"
)


def style() -> Any:
    return ui.include_css(Path(__file__).with_name("my_data.css"), method="inline")


def shown(prefix: str, files: Mapping[str, Content]) -> Any:
    links = [
        downloads.link(
            f"{prefix}_{safe_name(name).replace('-', '_')}",
            name,
            _ABOUT.get(name, "A further table"),
            name,
            partial(files.__getitem__, name),
        )
        for name in files
    ]
    frame = ui.tags.iframe(
        srcdoc=str(files[REPORT]), title="Report", sandbox="allow-same-origin", onload=_FIT
    )
    return [ui.h2("Download"), ui.div(links, class_="downloads"), frame]


def mistakes(message: str) -> Any:
    lines = message.splitlines()
    rest = len(lines) - _MOST_MISTAKES
    more = kit.hint(f"There are {rest:,} more.") if rest > 0 else None
    return [*map(kit.mistake, lines[:_MOST_MISTAKES]), more]
