"""The report of `salmonsim run`."""

from dataclasses import replace

import numpy as np

from salmonsim.estimators.estimates import ALL, Quantity
from salmonsim.report.page import Block, Section, Table, page
from salmonsim.report.river_map import river_map
from salmonsim.report.words import fish, percent
from salmonsim.runs.report import charts as run_charts
from salmonsim.runs.report.answer import answer, programme, score_key, score_table, scores_of
from salmonsim.runs.results import Results
from salmonsim.scenario.scenario import Scenario

_DEATHS = {"landed": "Landed", "shaker": "Shaker", "sublegal": "Sublegal", "drop_off": "Drop-off"}


def run_report(results: Results) -> str:
    scenario = results.scenario
    estimators = list(results.summary.estimator.unique())
    against_truth = (run_charts.truth_chart, run_charts.years_chart)
    sections = [
        Section(
            "The river", [scenario.description, river_map(scenario), fisheries_table(scenario)]
        ),
        Section(
            "Where the fish went",
            [run_charts.fates_chart(results), _deaths(results), _spawners(results, estimators)],
        ),
        Section(
            "Estimate against truth",
            [chart(results, estimator) for estimator in estimators for chart in against_truth],
        ),
        Section("The error of each stock", [b for e in estimators for b in _errors(results, e)]),
        Section("Escapement lost to fishing", [b for e in estimators for b in _loss(results, e)]),
        Section("Settings", [_parameters(scenario)]),
    ]
    return page(scenario.name, programme(scenario), answer(results), sections, results.warnings)


def fisheries_table(scenario: Scenario) -> Table | None:
    rows = []
    for name, fishery in scenario.fisheries.items():
        season = fishery.open_season(scenario.kind_of(fishery.at[0]))
        keeps = "clipped fish" if fishery.is_selective(scenario.marking.alternative) else "all fish"
        gear, sampled = fishery.gear.type_name.replace("_", " "), percent(fishery.sampling.rate)
        rows.append((name, ", ".join(fishery.at), str(season), gear, keeps, sampled))
    columns = ("Fishery", "Where", "Season", "Gear", "Keeps", "Sampled")
    return Table(columns, rows, "The fisheries", text=5, folded=True) if rows else None


def _deaths(results: Results) -> Table | None:
    if not results.scenario.fisheries:
        return None
    deaths = results.dataset.fishery_deaths.sel(stock=ALL, fate=list(_DEATHS)).mean("year")
    rows = [
        (name, *map(fish, deaths.sel(fishery=name).values)) for name in results.scenario.fisheries
    ]
    caption = (
        "Mean fish of this basin a year. Shaker deaths follow the release of a legal fish, and "
        "sublegal deaths that of a short one; drop-offs die without coming to hand."
    )
    return Table(("Fishery", *_DEATHS.values()), rows, "Deaths in each fishery", caption)


def _spawners(results: Results, estimators: list[str]) -> Table:
    data = results.dataset
    escaped = data.escapement_by_watershed.sel(stock=ALL).mean("year").values
    true = data.true_hatchery_share.mean(["year", "replicate"]).values
    estimated = data.estimated_hatchery_share.mean(["year", "replicate"]).values
    rows = [
        (name, fish(escaped[row]), percent(true[row]), *map(percent, estimated[:, row]))
        for row, name in enumerate(results.scenario.network.watersheds)
    ]
    columns = ("Watershed", "Escapement", "True pHOS", *(f"Estimated ({e})" for e in estimators))
    caption = (
        "pHOS is the hatchery-origin share of the fish that spawn in the river. Escapement also "
        "counts the fish that enter a hatchery. All are means over years and replicates."
    )
    folded = len(rows) > run_charts.MOST_ROWS
    return Table(columns, rows, "Hatchery fish on the spawning grounds", caption, folded=folded)


def _errors(results: Results, estimator: str) -> list[Block]:
    production = score_table(results, estimator, Quantity.PRODUCTION)
    blocks: list[Block] = [
        run_charts.error_chart(results, estimator),
        replace(production, title=f"Production ({estimator})", caption=score_key(results.scenario)),
    ]
    for part in list(Quantity)[1:-1]:
        if scores_of(results, estimator, part).true_mean.any():
            title = f"{part.replace('_', ' ').capitalize()} ({estimator})"
            blocks.append(replace(score_table(results, estimator, part), title=title, folded=True))
    return blocks


def _loss(results: Results, estimator: str) -> list[Block]:
    if not results.scenario.selective:
        return []
    loss = Quantity.ESCAPEMENT_LOSS
    scores = scores_of(results, estimator, loss)
    caption = "The unclipped fish that would have escaped with no fishing, less those that did."
    if np.isnan(scores.estimate_mean).all():
        caption += f" It is {scores.note.iloc[0]}."
    title = f"Escapement loss ({estimator})"
    table = replace(score_table(results, estimator, loss), title=title, caption=caption)
    return [run_charts.error_chart(results, estimator, loss), table]


def _parameters(scenario: Scenario) -> Table | None:
    rows = [(name, str(value).replace("'", "")) for name, value in scenario.parameters.items()]
    caption = "results.nc holds the whole scenario, the seed and the versions of the libraries."
    return Table(("Parameter", "Value"), rows, "Parameters", caption, text=2) if rows else None
