"""A run's results in plain words and short tables, for the report and the terminal."""

from dataclasses import replace
from typing import Any

import numpy as np

from salmonsim.estimators.estimates import ALL_HATCHERY, ALL_NATURAL, COLUMN
from salmonsim.report.page import Table
from salmonsim.report.words import BLANK, about, counted, decimal, fish, percent
from salmonsim.runs.report.fish import catch_table, hatchery_table, objectives_table, stock_table
from salmonsim.runs.report.fish import sentences as fish_sentences
from salmonsim.runs.results import Results
from salmonsim.runs.scores import relative_errors
from salmonsim.scenario.scenario import Scenario

_SCORE_COLUMNS = ("Stock", "True", "Estimated", "Bias", "Error", "RISK", "Negative")


def programme(scenario: Scenario, expected: bool = False) -> str:
    """Give the marking, where there is any, and the size of a run."""
    years = counted(scenario.years, "year")
    size = f"{counted(scenario.replicates, 'replicate')} of {years}, seed {scenario.seed}"
    size = f"expected values for {years}" if expected else size
    rates = sorted(scenario.marking.cfm_rate.values.values())
    if not (scenario.hatcheries and (rates[-1] or scenario.surveyed)):
        return size
    marking = " to ".join(dict.fromkeys(f"{100 * rate:.3g}%" for rate in (rates[0], rates[-1])))
    return f"{scenario.regime}, {marking} marking, {size}"


def extent(results: Results) -> str:
    return programme(results.scenario, results.expected)


def tables(results: Results) -> list[Table | None]:
    """Give the tables that the command prints: the fish first, and then any estimates."""
    found = [catch_table(results), stock_table(results), hatchery_table(results)]
    found.append(objectives_table(results))
    for estimator in results.estimators:
        title = f"Production a year, estimated by {estimator}"
        key = score_key(results.scenario) if estimator == results.estimators[-1] else ""
        found.append(replace(score_table(results, estimator, "production", title), caption=key))
    return found


def scores_of(results: Results, estimator: str, quantity: str) -> Any:
    """Give one estimator's rows of the summary for one quantity, indexed by stock."""
    summary = results.summary
    chosen = (summary.estimator == estimator) & (summary.quantity == quantity)
    return summary[chosen].set_index("stock")


def score_table(results: Results, estimator: str, quantity: str, title: str = "") -> Table:
    rows = [
        (
            stock,
            fish(row.true_mean),
            "not estimable" if np.isnan(row.estimate_mean) else fish(row.estimate_mean),
            percent(row.rmee, signed=True),
            percent(row.mae_mean),
            decimal(row.risk),
            # A total counts as negative when any one stock is, which says nothing of the total.
            BLANK if row.origin == "total" else percent(row.negative_share, 0),
        )
        for stock, row in scores_of(results, estimator, quantity).iterrows()
    ]
    return Table(_SCORE_COLUMNS, rows, title)


def score_key(scenario: Scenario, in_full: bool = True) -> str:
    risk = scenario.risk
    times = "\u00d7 the chance of being more than"
    key = [
        "True, Estimated: mean fish a year; production is catch plus escapement.",
        "Bias: the mean error, as a share of the truth (RMEE).",
        "Error: the mean size of that error, whether too high or too low (MAE).",
        f"RISK: {risk.over_weight:g} {times} {percent(risk.over, 0)} too high, "
        f"plus {risk.under_weight:g} {times} {percent(risk.under, 0)} too low.",
        "Negative: how often an estimate, or any part of it, came out below zero.",
    ]
    return "\n".join(key if in_full else key[1:-1])


def errors_of(results: Results, estimator: str, stock: str, quantity: str = "production") -> Any:
    """Give the relative error of every year and replicate that has one."""
    outcome = results.series.outcome
    cell = np.s_[:, outcome.positions("stock")[stock], COLUMN[quantity]]
    estimates = outcome["estimate"][results.estimators.index(estimator)]
    errors = relative_errors(outcome["truth"][cell], estimates[cell])
    return errors[~np.isnan(errors)]


def answer(results: Results) -> list[str]:
    """Say what happened to the fish, and then how far any estimates were from the truth."""
    return [*fish_sentences(results), *estimate_sentences(results)]


def estimate_sentences(results: Results) -> list[str]:
    if not results.estimators:
        return []
    first, *others = results.estimators
    scores = scores_of(results, first, "production")
    totals = {"natural": ALL_NATURAL, "hatchery": ALL_HATCHERY}
    origins = [origin for origin in totals if (scores.origin == origin).any()]
    sentences = [_total(results, first, origin, totals[origin]) for origin in origins]
    sentences += _single_stocks(scores[scores.origin == origins[0]].dropna(subset="mae_mean"))
    for other in others:
        row = scores_of(results, other, "production").loc[totals[origins[0]]]
        if not np.isnan(row.mae_mean):
            sentences.append(
                f"Those figures are for the {first} estimator. On the same samples, {other} "
                f"misses {origins[0]} production by {percent(row.mae_mean)} on average."
            )
    return sentences


def _total(results: Results, estimator: str, origin: str, stock: str) -> str:
    row = scores_of(results, estimator, "production").loc[stock]
    if np.isnan(row.estimate_mean):
        return f"Total {origin} production is {row.note}."
    if np.isnan(row.mae_mean):
        return f"There are no {origin} adults; the mean estimate is {about(row.estimate_mean)}."
    low, high = map(_side, np.quantile(errors_of(results, estimator, stock), [0.05, 0.95]))
    return (
        f"The estimate of total {origin} production, about {about(row.true_mean)} fish a year, "
        f"misses by {percent(row.mae_mean)} on average."
    ) + (f" Nine times in ten it is between {low} and {high}." if low != high else "")


def _side(error: float) -> str:
    return (
        f"{percent(abs(error), 0 if abs(error) >= 0.1 else 1)} too {'low' if error < 0 else 'high'}"
    )


def _single_stocks(scores: Any) -> list[str]:
    if len(set(map(percent, scores.mae_mean))) < 2:
        return []
    best, worst = scores.mae_mean.idxmin(), scores.mae_mean.idxmax()
    return [
        f"For single {scores.origin.iloc[0]} stocks the average miss runs from "
        f"{percent(scores.mae_mean[best])} ({best}) to {percent(scores.mae_mean[worst])} ({worst})."
    ]
