"""What happened to the fish and the fisheries, in plain words and short tables."""

import calendar
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from salmonsim.core.arrays import Array, divide
from salmonsim.estimators.estimates import ALL, ALL_NATURAL, TOTALS
from salmonsim.fisheries.objectives import Objective
from salmonsim.report.page import Table
from salmonsim.report.words import BLANK, about, course, decimal, fish, joined, percent, share_of
from salmonsim.runs.results import Results
from salmonsim.runs.series import SHARES, known_mean

HEADINGS = {
    "landed": "Landed",
    "incidental_deaths": "Incidental deaths",
    "shaker": "Shaker",
    "sublegal": "Sublegal",
    "drop_off": "Drop-off",
    "exploitation_rate": "Exploitation",
    "escapement": "Escapement",
    "spawners": "Spawners",
    "natural_origin_spawners": "Natural-origin spawners",
    "hatchery_origin_spawners": "Hatchery-origin spawners",
    "phos": "pHOS",
    "juveniles": "Juveniles",
    "release": "Release",
    "pnob": "pNOB",
    "pni": "PNI",
    "fitness": "Fitness",
    "days_open": "Days open",
    "effort": "Effort",
    "forecast": "Forecast",
    "allowed_rate": "Allowed rate",
}
_KEY = {
    "incidental_deaths": "Incidental deaths: fish that fishing killed but did not land.",
    "shaker": "Shaker: legal fish that died after release.",
    "sublegal": "Sublegal: short fish that died after release.",
    "drop_off": "Drop-off: fish that died without coming to hand.",
    "exploitation_rate": "Exploitation: the share that fishing killed, counting young fish as the "
    "adults they would have given.",
    "escapement": "Escapement: the stock's own fish that reached any river or hatchery.",
    "spawners": "Spawners: fish of any origin that spawned in the stock's gravel.",
    "phos": "pHOS: the hatchery-origin share of those spawners.",
    "pnob": "pNOB: the natural-origin share of a hatchery's broodstock.",
    "pni": "PNI: proportionate natural influence; above 50%, the river shapes the stock most.",
    "effort": "Effort: the share of its full effort that a harvest plan let the fishery use.",
    "forecast": "Forecast: the run that managers expected before the season.",
}
_OF_FISHERY = (
    *("landed", "shaker", "sublegal", "drop_off", "exploitation_rate"),
    *("days_open", "effort", "forecast", "allowed_rate"),
)
_OF_STOCK = ("landed", "incidental_deaths", "exploitation_rate", "escapement", "spawners", "phos")
_MOST_SAID = 4


def shown(quantity: str, value: float) -> str:
    return percent(value) if quantity in SHARES else fish(value)


def means_table(
    what: str, means: Mapping[str, Mapping[str, float]], quantities: Sequence[str], title: str
) -> Table | None:
    """Tabulate some means, leaving out every column but the first that holds nothing."""
    used = [
        quantity
        for quantity in quantities
        if quantity == quantities[0] or any(own.get(quantity, 0) > 0 for own in means.values())
    ]
    rows = [(name, *(shown(q, own.get(q, np.nan)) for q in used)) for name, own in means.items()]
    key = "\n".join(_KEY[quantity] for quantity in used if quantity in _KEY)
    return Table((what, *map(HEADINGS.__getitem__, used)), rows, title, key) if rows else None


def catch_table(results: Results) -> Table | None:
    means = results.series.fishery_means
    return means_table("Fishery", means, _OF_FISHERY, "Who caught what, in a mean year")


def stock_table(results: Results) -> Table | None:
    means = {stock: results.series.stock_means[stock] for stock in results.series.distinct_stocks}
    return means_table("Stock", means, _OF_STOCK, "Each stock, in a mean year")


def hatchery_table(results: Results) -> Table | None:
    """Show what broodstock rules lead to, where there are any."""
    means = results.series.stock_means
    bred = {stock: own for stock, own in means.items() if "pnob" in own or "pni" in own}
    quantities = ("release", "pnob", "pni", "fitness")
    return means_table("Stock", bred, quantities, "Hatchery influence, in a mean year")


def aim(objective: Objective) -> str:
    """Put an objective into words."""
    quantity = str(objective.quantity)
    ends = (("at least", objective.at_least), ("at most", objective.at_most))
    bounds = (
        f"{side} {f'{100 * end:.4g}%' if quantity in SHARES else fish(end)}"
        for side, end in ends
        if end is not None
    )
    words = HEADINGS[quantity]
    words += f" of {joined(objective.stocks)}" if objective.stocks else ""
    words += f" in {joined(objective.fisheries)}" if objective.fisheries else ""
    words += f" {' and '.join(bounds)}"
    words += f", as a {objective.mean_of}-year mean" if objective.mean_of > 1 else ""
    if years := objective.years:
        words += (
            f", in year {years[0]}" if len(years) == 1 else f", in years {years[0]}-{years[-1]}"
        )
    if run := objective.failures_running:
        words += f", never missed {run} years running" if run > 1 else ", never missed"
    return words


def objectives_table(results: Results) -> Table | None:
    objectives, scores = results.scenario.objectives, results.objective_scores
    rows = [(n, aim(objectives[n]), share_of(own.probability)) for n, own in scores.items()]
    bars = {(row, 2): s.probability for row, s in enumerate(scores.values()) if s.probability >= 0}
    key = "Met: the share of years that met it"
    if any(objective.failures_running for objective in objectives.values()):
        key += ", or of replicates where it must never be missed"
    columns = ("Objective", "Asks for", "Met")
    return Table(columns, rows, "Objectives", f"{key}.", text=2, bars=bars) if rows else None


def reference_table(results: Results) -> Table | None:
    points: Any = results.reference_points
    rows = [
        (
            *(row.stock, str(row.brood_year)),
            decimal(row.adults_per_spawner) if np.isfinite(row.adults_per_spawner) else BLANK,
            *(fish(row.smsy), fish(row.sgen), percent(row.umsy)),
        )
        for row in points.itertuples()
    ]
    columns = ("Stock", "Brood year", "Adults per spawner", "Smsy", "Sgen", "Umsy")
    key = (
        "Adults per spawner is at low density, with mean rates and no fishing. Smsy and Umsy are "
        "the spawners and the exploitation rate that give the largest lasting catch, and Sgen the "
        "spawners that give Smsy in one generation. Spawners are weighted by age, as in the "
        "stock's recruitment curve. A stock that cannot replace itself has none of these."
    )
    return Table(columns, rows, "Reference points", key) if rows else None


def catch_details(results: Results) -> list[Table]:
    """Break the mean catch down by place, month and release."""
    if not results.scenario.fisheries:
        return []
    data = results.dataset
    months = data.catch_by_month.assign_coords(month=calendar.month_abbr[1:])
    grids = {
        "place": data.catch_by_area.sel(stock=[ALL]).transpose(..., "area", "stock"),
        "month": months,
        "release": data.catch_by_release,
    }
    tables = []
    for by, grid in grids.items():
        means, (_, down, across) = grid.values.mean(axis=0), grid.dims
        used = means.any(axis=0)
        rows = [(n, *map(fish, row[used])) for n, row in zip(grid[down].values, means, strict=True)]
        names = ["Landed"] if by == "place" else grid[across].values[used]
        columns = ("Place" if by == "place" else str(down).capitalize(), *names)
        tables += [Table(columns, rows, f"Mean catch by {by}", folded=True)] if used.any() else []
    return tables


def sentences(results: Results) -> list[str]:
    """Say who caught what, what was left to spawn, and which objectives were met."""
    return [_catch(results), *_spawning(results), *_objectives(results)]


def _catch(results: Results) -> str:
    means = results.series.fishery_means
    landed = {name: own["landed"] for name, own in means.items()}
    unseen = sum(own[fate] for own in means.values() for fate in _OF_FISHERY[1:4])
    if not (total := sum(landed.values())) + unseen:
        return "No fish are caught."
    words = f"Fishing lands about {about(total)} fish a year"
    if len(landed) > 1 and total:
        most = max(landed, key=landed.__getitem__)
        words += f", {share_of(landed[most] / total)} of them in {most}"
    words += f", and kills {about(unseen)} that it does not land." if unseen >= 1 else "."
    rates = {
        stock: own["exploitation_rate"]
        for stock, own in results.series.stock_means.items()
        if stock not in TOTALS and own["exploitation_rate"] >= 0
    }
    if not rates:
        return words
    least, most = min(rates, key=rates.__getitem__), max(rates, key=rates.__getitem__)
    low, high = share_of(rates[least]), share_of(rates[most])
    if low == high:
        return f"{words} The exploitation rate is {high}."
    return f"{words} Exploitation runs from {low} ({least}) to {high} ({most})."


def _spawning(results: Results) -> list[str]:
    means = results.series.stock_means
    if not results.scenario.natural_stocks:
        return [f"About {about(means[ALL]['escapement'])} fish a year escape the fisheries."]
    own = means[ALL_NATURAL]
    words = f"About {about(own['spawners'])} fish a year spawn in the natural stocks' gravel"
    if own["phos"] > 0:
        words += f", {share_of(own['phos'])} of them hatchery-born"
    trend = spawner_course(results)
    return [f"{words}." + (f" {trend}." if trend and " stay " not in trend else "")]


def followed(results: Results) -> tuple[str, dict[str, Array]]:
    """Give the natural stocks' spawners or, where there is none, the hatcheries' escapement."""
    scenario = results.scenario
    quantity = "spawners" if scenario.natural_stocks else "escapement"
    stocks = sorted(scenario.natural_stocks or scenario.hatcheries)
    return quantity, {stock: results.series.of_stock(stock)[quantity] for stock in stocks}


def spawner_course(results: Results) -> str:
    """Describe the years of the stock that falls furthest or, if none falls, that rises most."""
    if results.scenario.years == 1:
        return ""
    quantity, values = followed(results)
    means = {stock: known_mean(own, -1) for stock, own in values.items()}

    def drama(stock: str) -> tuple[float, float]:
        own = means[stock]
        fall = 1 - divide(own, np.maximum.accumulate(own), 1).min()
        return (fall if fall > 0.25 else 0), 1 - float(divide(own.min(), own.max(), 1))

    stock = max(means, key=drama)
    subject = "spawners in" if quantity == "spawners" else "returns of"
    return f"Mean {subject} {stock} {course(results.scenario.run_years, means[stock].tolist())}"


def _objectives(results: Results) -> list[str]:
    scores = {n: s.probability for n, s in results.objective_scores.items() if s.probability >= 0}
    said = []
    for name in sorted(scores, key=scores.__getitem__)[:_MOST_SAID]:
        unit = "replicates" if results.scenario.objectives[name].failures_running else "years"
        always = {0.0: "never met", 1.0: "always met"}
        said.append(
            f"'{name}' is {always.get(scores[name], f'met in {share_of(scores[name])} of {unit}')}"
        )
    lead = "Of the objectives least often met, " if len(scores) > _MOST_SAID else "The objective "
    return [f"{lead}{'; '.join(said)}."] if said else []
