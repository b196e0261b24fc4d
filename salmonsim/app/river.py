"""The basin as a map whose every place, stock and fishery opens its form."""

from collections.abc import Collection, Iterator
from typing import Any

import networkx as nx
from shiny import ui

from salmonsim.app import kit
from salmonsim.app.forms.catalogue import FORMS, why_not_add
from salmonsim.app.forms.dialog import opener
from salmonsim.app.job import NOW, Run
from salmonsim.estimators.estimates import ALL
from salmonsim.report.words import fish, percent, share_of
from salmonsim.river_network.places import OCEAN
from salmonsim.scenario.description import Description

_FIGURES = {
    "natural stock": ("spawners", "spawners"),
    "hatchery": ("escapement", "adults back"),
    "fishery": ("landed", "landed"),
}
_KEY = (
    "Adults swim from the sea at the top to the watersheds below. Pick anything to change it. "
    "Numbers are for a mean year, with any clear change from the baseline."
)


def _id(noun: str, name: str) -> str:
    return f"pick-{noun.replace(' ', '-')}-{name.encode().hex()}"


def _figure(noun: str, name: str, run: Run | None) -> str:
    """Give the one number that says most about a part."""
    if run and noun == "objective" and (score := run.results.objective_scores.get(name)):
        unit = "replicates" if run.results.scenario.objectives[name].failures_running else "years"
        return f"met in {share_of(score.probability)} of {unit}" if score.probability >= 0 else ""
    if not run or noun not in _FIGURES:
        return ""
    (quantity, word), series = _FIGURES[noun], run.results.series
    means = series.fishery_means if noun == "fishery" else series.stock_means
    if quantity not in means.get(name, ()):
        return ""
    words = f"{fish(means[name][quantity])} {word}"
    there = run.results.scenario.fisheries[name].at if noun == "fishery" else ()
    words += f" in {len(there)} places" if len(there) > 1 else ""
    if run.comparison:
        stock, fishery = (ALL, name) if noun == "fishery" else (name, "")
        change = run.comparison.change(NOW, stock, quantity, fishery)
        if change.clear and change.before and abs(change.relative) >= 0.005:
            words += f" ({percent(change.relative, 0, signed=True)})"
    return words


def _chip(noun: str, name: str, run: Run | None, place: str = "") -> Any:
    kind = ui.span(f"{noun} ", class_="visually-hidden")
    words = [kind, "Natural stock" if name == place and noun == "natural stock" else name]
    if words[1] != name:
        words[0] = ui.span(f"{name}: ", class_="visually-hidden")
    figure = ui.span(f" {_figure(noun, name, run)}", class_="figure-of")
    style = {"class_": "chip", "id": _id(noun, f"{name} {place}")}
    return opener(FORMS[noun], [*words, figure], f"Change this {noun}.", name, **style)


class _Map:
    def __init__(self, basin: Description, run: Run | None) -> None:
        self.basin, self.run = basin, run
        self.upstream = basin.network.graph.reverse(copy=False)
        self.size: dict[str, tuple[int, float]] = {}
        for place in nx.dfs_postorder_nodes(self.upstream, OCEAN):
            above = sum(self.size[own][0] for own in self.upstream[place])
            self.size[place] = (above + 1, basin.river[place].km if place != OCEAN else 0)

    def _chips(self, place: str) -> Iterator[Any]:
        basin = self.basin
        there = {
            "natural stock": [own for own in basin.natural_stocks if basin.home_of(own) == place],
            "hatchery": [name for name, own in basin.hatcheries.items() if own.watershed == place],
            "stock from elsewhere": list(basin.other_stocks) if place == OCEAN else [],
            "fishery": [
                name
                for name, own in basin.fisheries.items()
                if place in own.at or (place == OCEAN and own.at[0] not in basin.river)
            ],
        }
        for noun, names in there.items():
            yield from (_chip(noun, name, self.run, place) for name in names)

    def _place(self, name: str) -> Any:
        place = self.basin.river[name]
        noun = "watershed" if self.basin.network.is_watershed(name) else "reach"
        facts = [f"{place.km:g} km"] * bool(place.km) + ["weir"] * bool(place.weir)
        style = {"class_": "place", "id": _id("place", name)}
        button = opener(FORMS[noun], name, f"Change this {noun}, or add to it.", name, **style)
        facts_tag = ui.span(", ".join(facts), class_="km")
        return ui.div(button, facts_tag, *self._chips(name), class_=f"stop {noun}")

    def above(self, place: str) -> Iterator[Any]:
        """Let a river run straight on into its largest branch, with the others to the side."""
        while branches := sorted(self.upstream[place], key=lambda own: (self.size[own], own)):
            *sides, place = branches
            for side in sides:
                yield ui.div(self._stem(side), class_="branch")
            yield self._place(place)

    def _stem(self, place: str) -> Any:
        return ui.div(self._place(place), *self.above(place), class_="stem")

    def drawn(self) -> Any:
        add = {"place": OCEAN, "class_": "place", "id": "pick-ocean"}
        ocean = opener(FORMS["fishery"], OCEAN, "Add a fishery at sea.", **add)
        sea = ui.div(ocean, *self._chips(OCEAN), class_="sea")
        river = ui.div(*self.above(OCEAN), class_="stem")
        return ui.div(sea, river, class_="map", role="group", aria_label="Map of the basin")


def basin_map(basin: Description, run: Run | None) -> Any:
    keys = (ui.span(noun.capitalize(), class_="key", data_form=noun) for noun in _FIGURES)
    return ui.TagList(_Map(basin, run).drawn(), ui.div(*keys), kit.hint(_KEY))


def other_parts(basin: Description, run: Run | None) -> Iterator[Any]:
    """List what has no place on the map."""
    parts: dict[tuple[str, str], Collection[str]] = {
        ("Objectives", "objective"): basin.objectives,
        ("Harvest plans", "harvest plan"): basin.harvest_plans,
        ("Life histories", "life history"): basin.life_histories,
    }
    for (title, noun), names in parts.items():
        if names:
            yield ui.h2(title)
            yield ui.div(*(_chip(noun, name, run) for name in names), class_="chips")


def add_buttons() -> list[Any]:
    return [
        opener(
            form,
            f"Add {'an' if noun[0] in 'aeiou' else 'a'} {noun}" if form.section else "Settings",
            form.help,
            id=_button_id(noun),
            class_="btn btn-sm btn-outline-secondary",
        )
        for noun, form in FORMS.items()
    ]


def _button_id(noun: str) -> str:
    return f"add-{noun.replace(' ', '-')}"


def why_no_additions(basin: Description) -> dict[str, str]:
    return {_button_id(noun): why_not_add(form, basin) for noun, form in FORMS.items()}
