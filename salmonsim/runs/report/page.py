"""The report of `salmonsim run`."""

from dataclasses import replace

import numpy as np

from salmonsim.estimators.estimates import ALL, Quantity
from salmonsim.report.page import Block, Section, Table, page
from salmonsim.report.river_map import river_map
from salmonsim.report.words import fish, percent
from salmonsim.runs.report import charts, fish_charts
from salmonsim.runs.report import fish as fish_words
from salmonsim.runs.report.answer import answer, extent, score_key, score_table, scores_of
from salmonsim.runs.results import Results
from salmonsim.runs.series import known_mean
from salmonsim.scenario.scenario import Scenario


def run_report(results: Results) -> str:
    scenario = results.scenario
    river: list[Block] = [scenario.description, river_map(scenario), fisheries_table(scenario)]
    sections = [
        *fish_sections(results),
        Section("The river", river),
        *estimate_sections(results),
        Section("Notes", results.notes),
        Section("Settings", [_parameters(scenario)]),
    ]
    return page(scenario.name, extent(results), answer(results), sections, results.warnings)


def fish_sections(results: Results) -> list[Section]:
    """Give what a run did to the fish and the fisheries."""
    fisheries = [
        *(fish_words.catch_table(results), fish_charts.exploitation_chart(results)),
        *(fish_charts.fishing_chart(results), *fish_words.catch_details(results)),
    ]
    stocks = [
        *(fish_charts.spawners_chart(results), fish_words.stock_table(results)),
        *(charts.fates_chart(results), fish_words.hatchery_table(results)),
        fish_words.reference_table(results),
    ]
    objectives = fish_words.objectives_table(results)
    return [
        Section("Objectives", [objectives and replace(objectives, title="")]),
        Section("The fisheries", fisheries),
        Section("Where the fish went", stocks),
    ]


def estimate_sections(results: Results) -> list[Section]:
    """Give how well the programme could tell. With no estimator, every section is empty."""
    estimators, against_truth = results.estimators, (charts.truth_chart, charts.years_chart)
    drawn = [chart(results, estimator) for estimator in estimators for chart in against_truth]
    return [
        Section("Estimate against truth", [*drawn, _spawners(results)]),
        Section("The error of each stock", [b for e in estimators for b in _errors(results, e)]),
        Section("Escapement lost to fishing", [b for e in estimators for b in _loss(results, e)]),
    ]


def fisheries_table(scenario: Scenario) -> Table | None:
    rows = []
    for name, fishery in scenario.fisheries.items():
        kind = scenario.kind_of(fishery.at[0])
        first, *later = dict.fromkeys(fishery.open_season(kind, y) for y in scenario.run_years)
        season = f"{first} at first" if later else str(first)
        keeps = "clipped fish" if fishery.is_selective(scenario.marking.alternative) else "all fish"
        gear, sampled = fishery.gear.type_name.replace("_", " "), percent(fishery.sampling.rate)
        rows.append((name, ", ".join(fishery.at), season, gear, keeps, sampled))
    columns = ("Fishery", "Where", "Season", "Gear", "Keeps", "Sampled")[: 5 + scenario.surveyed]
    cells = [row[: len(columns)] for row in rows]
    return Table(columns, cells, "The fisheries", text=5, folded=True) if rows else None


def _spawners(results: Results) -> Table | None:
    data, estimators = results.dataset, results.estimators
    if not (estimators and results.scenario.hatcheries):
        return None
    escaped = data.escapement_by_watershed.sel(stock=ALL).values.mean(axis=0)
    rows = []
    for row, name in enumerate(results.scenario.grounds):
        shares = data.true_hatchery_share.values, *data.estimated_hatchery_share.values
        means = (percent(known_mean(own[:, row]).item()) for own in shares)
        rows.append((name, fish(escaped[row]), *means))
    columns = ("Watershed", "Escapement", "True pHOS", *(f"Estimated ({e})" for e in estimators))
    caption = (
        "pHOS is the hatchery-origin share of the fish that spawn in the river. Escapement also "
        "counts the fish that enter a hatchery. All are means over years and replicates."
    )
    folded = len(rows) > charts.MOST_ROWS
    return Table(columns, rows, "Hatchery fish on the spawning grounds", caption, folded=folded)


def _errors(results: Results, estimator: str) -> list[Block]:
    production = score_table(results, estimator, Quantity.PRODUCTION)
    blocks: list[Block] = [
        charts.error_chart(results, estimator),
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
    return [charts.error_chart(results, estimator, loss), table]


def _parameters(scenario: Scenario) -> Table | None:
    rows = [(name, str(value).replace("'", "")) for name, value in scenario.parameters.items()]
    caption = "results.nc holds the whole scenario, the seed and the versions of the libraries."
    return Table(("Parameter", "Value"), rows, "Parameters", caption, text=2) if rows else None
