"""A run's results in plain words and short tables, for the report and the terminal."""

from typing import Any

import numpy as np

from salmonsim.estimators.estimates import ALL_HATCHERY, ALL_NATURAL
from salmonsim.report.page import Table
from salmonsim.report.words import about, counted, decimal, fish, percent
from salmonsim.runs.results import Results
from salmonsim.runs.scores import relative_errors
from salmonsim.scenario.scenario import Scenario

_SCORE_COLUMNS = ("Stock", "True", "Estimated", "Bias", "Error", "RISK", "Negative")


def programme(scenario: Scenario) -> str:
    rates = sorted(scenario.marking.cfm_rate.values.values())
    marking = " to ".join(dict.fromkeys(f"{100 * rate:.3g}%" for rate in (rates[0], rates[-1])))
    size = f"{counted(scenario.replicates, 'replicate')} of {counted(scenario.years, 'year')}"
    return f"{scenario.regime}, {marking} marking, {size}, seed {scenario.seed}"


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
            percent(row.negative_share, 0),
        )
        for stock, row in scores_of(results, estimator, quantity).iterrows()
    ]
    return Table(_SCORE_COLUMNS, rows, title)


def score_key(scenario: Scenario, in_full: bool = True) -> str:
    risk = scenario.risk
    key = (
        "Bias is the mean relative error (RMEE), and Error the mean absolute relative error (MAE). "
        f"RISK is {risk.over_weight:g} \u00d7 the chance of being more than "
        f"{percent(risk.over, 0)} too high, plus {risk.under_weight:g} \u00d7 the chance of being "
        f"more than {percent(risk.under, 0)} too low."
    )
    negative = "Negative is how often an estimate, or any part of it, came out below zero."
    return f"True and Estimated are mean fish a year. {key} {negative}" if in_full else key


def errors_of(results: Results, estimator: str, stock: str, quantity: str = "production") -> Any:
    """Give the relative error of every year and replicate that has one."""
    cell = results.dataset[["truth", "estimate"]].sel(stock=stock, quantity=quantity)
    errors = relative_errors(cell.truth.values, cell.estimate.sel(estimator=estimator).values)
    return errors[~np.isnan(errors)]


def answer(results: Results) -> list[str]:
    """Say how far the estimates will be from the truth."""
    first, *others = results.summary.estimator.unique()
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
    low, high = np.quantile(errors_of(results, estimator, stock), [0.05, 0.95])
    return (
        f"The estimate of total {origin} production, about {about(row.true_mean)} fish a year, "
        f"misses by {percent(row.mae_mean)} on average. Nine times in ten it is between "
        f"{_side(low)} and {_side(high)}."
    )


def _side(error: float) -> str:
    return (
        f"{percent(abs(error), 0 if abs(error) >= 0.1 else 1)} too {'low' if error < 0 else 'high'}"
    )


def _single_stocks(scores: Any) -> list[str]:
    if len(scores) < 2:
        return []
    best, worst = scores.mae_mean.idxmin(), scores.mae_mean.idxmax()
    return [
        f"For single {scores.origin.iloc[0]} stocks the average miss runs from "
        f"{percent(scores.mae_mean[best])} ({best}) to {percent(scores.mae_mean[worst])} ({worst})."
    ]
