"""How far the estimates fall from the truth."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from salmonsim.core.arrays import Array, divide
from salmonsim.estimators.estimates import TOTALS, Quantity
from salmonsim.runs.blocks import NO_ESTIMATOR
from salmonsim.runs.outcome import Outcome
from salmonsim.scenario.description import Risk
from salmonsim.scenario.scenario import Scenario

SCORES = (
    *("true_mean", "estimate_mean", "mee", "rmee"),
    *("mae_mean", "mae_median", "mae_sd", "mae_min", "mae_max"),
    *("risk", "negative_share", "under_share"),
    *("not_estimable_share", "no_truth_share", "true_trend", "estimate_trend"),
)
COLUMNS = ("estimator", "stock", "origin", "quantity", *SCORES, "note")
#: The scores that each replicate has, and that therefore have standard errors.
REPLICATE_SCORES = ("mae", "rmee", "risk")
_MEANS = ("any_truth", *(name for name in SCORES if not name.startswith("mae_")))
#: Sums of the same fish in another order may differ by this much.
_ROUNDING = 1e-12


def relative_errors(truth: Array, estimate: Array) -> Array:
    """Give (estimate - truth) / truth, or NaN where there is no estimate or no true fish."""
    return divide(estimate - truth, truth, otherwise=np.nan)


def replicate_mae(truth: Array, estimate: Array) -> Array:
    """Average the absolute relative error over the years, which are the first axis."""
    return _over_years(np.abs(relative_errors(truth, estimate)))


def risk_points(errors: Array, risk: Risk) -> Array:
    """Give what each relative error adds to RISK, which is their mean."""
    over, under = errors > risk.over + _ROUNDING, errors < -risk.under - _ROUNDING
    return np.asarray(risk.over_weight * over + risk.under_weight * under)


def replicate_scores(truth: Array, estimate: Array, risk: Risk) -> Array:
    """Give each of the `REPLICATE_SCORES` of every replicate; NaN where it has none."""
    errors = relative_errors(truth, estimate)
    points = np.where(np.isnan(errors), np.nan, risk_points(errors, risk))
    return np.array([_over_years(values) for values in (np.abs(errors), errors, points)])


def _over_years(values: Array) -> Array:
    if len(values) == 1:
        return np.asarray(values[0])
    return divide(np.nansum(values, axis=0), (~np.isnan(values)).sum(axis=0), otherwise=np.nan)


def _sum(values: Array, counted: Array | None = None) -> tuple[Array, Array]:
    """Sum over years and replicates, and count the values that went in."""
    ends = (0, -1)
    if counted is None or counted.all():
        total = values.sum(axis=ends)
        return total, np.full(total.shape, values.shape[0] * values.shape[-1])
    return np.where(counted, values, 0).sum(axis=ends), counted.sum(axis=ends)


def _trend(values: Array) -> tuple[Array, Array]:
    """Sum the last year's value over the first year's."""
    if len(values) == 1:
        return np.zeros(values.shape[1:-1]), np.zeros(values.shape[1:-1])
    ratios = divide(values[-1:], values[:1], otherwise=np.nan)
    return _sum(ratios, ~np.isnan(ratios))


def tally(truth: Array, estimate: Array, negative: Array, risk: Risk) -> Array:
    """Give the sum and the count behind each of the `_MEANS`, which add up over blocks.

    Years are the first axis and replicates the last. Axes between them follow the two new ones.
    """
    estimable, errors = ~np.isnan(estimate), relative_errors(truth, estimate)
    scored = ~np.isnan(errors)
    sums = {
        "true_mean": _sum(truth, estimable),
        "any_truth": _sum(truth),
        "estimate_mean": _sum(estimate, estimable),
        "mee": _sum(estimate - truth, estimable),
        "rmee": _sum(errors, scored),
        "risk": _sum(risk_points(errors, risk), scored),
        "negative_share": (_sum(negative)[0], estimable.sum(axis=(0, -1))),
        "under_share": _sum(estimate < truth - _ROUNDING * np.abs(truth), estimable),
        "not_estimable_share": _sum(~estimable),
        "no_truth_share": _sum(truth <= 0),
        "true_trend": _trend(truth),
        "estimate_trend": _trend(estimate),
    }
    return np.array([sums[name] for name in _MEANS], dtype=float)


def scores_from(sums: Array, mae: Array) -> Array:
    """Give the `SCORES`, along the first axis, from a tally and each replicate's MAE."""
    found = dict(zip(_MEANS, divide(sums[:, 0], sums[:, 1], otherwise=np.nan), strict=True))
    # With no estimate to compare it with, the truth is still worth showing.
    unmatched = np.isnan(found["true_mean"])
    found["true_mean"] = np.where(unmatched, found["any_truth"], found["true_mean"])
    found |= _spread(mae)
    return np.array([found[name] for name in SCORES])


def truth_tally(truth: Array) -> Array:
    """Give the sum and the count behind each of the scores that need no estimate."""
    return np.array([_sum(truth), _sum(truth <= 0), _trend(truth)], dtype=float)


def truth_scores(sums: Array) -> Array:
    """Give the `SCORES`, along the first axis, from a `truth_tally`."""
    means = divide(sums[:, 0], sums[:, 1], otherwise=np.nan)
    found = dict(zip(("true_mean", "no_truth_share", "true_trend"), means, strict=True))
    return np.array([found.get(name, np.nan * means[0]) for name in SCORES])


def _spread(mae: Array) -> dict[str, Array]:
    # Sorting puts the replicates that have no score last.
    ordered, count = np.sort(mae), (~np.isnan(mae)).sum(axis=-1, keepdims=True)

    def ranked(position: Array) -> Array:
        return np.take_along_axis(ordered, np.maximum(position, 0), axis=-1)[..., 0]

    mean = divide(np.nansum(mae, axis=-1, keepdims=True), count, otherwise=np.nan)
    squares = np.nansum((mae - mean) ** 2, axis=-1)
    return {
        "mae_mean": mean[..., 0],
        "mae_median": (ranked((count - 1) // 2) + ranked(count // 2)) / 2,
        "mae_sd": np.sqrt(divide(squares, count[..., 0] - 1, otherwise=np.nan)),
        "mae_min": ordered[..., 0],
        "mae_max": ranked(count - 1),
    }


def score(truth: Array, estimate: Array, negative: Array, risk: Risk) -> dict[str, float]:
    """Score one quantity of one stock. Each array is indexed by year and replicate."""
    found = scores_from(tally(truth, estimate, negative, risk), replicate_mae(truth, estimate))
    return dict(zip(SCORES, found.tolist(), strict=True))


def _note(scores: dict[str, float], reason: str | None, quantity: str) -> str:
    """Say why any score is empty or partial."""
    missing, notes = scores["not_estimable_share"], []
    if missing == 1:
        notes.append(f"not estimable: {reason or 'the estimator gave no value'}")
    elif missing > 0:
        cases = "years" if quantity == Quantity.ESCAPEMENT_LOSS else "replicates"
        notes.append(f"not estimable in some {cases}: {reason or 'the estimator gave no value'}")
    elif reason:
        notes.append(reason)
    if missing < 1 and np.isnan(scores["rmee"]):
        notes.append("no true fish, so no relative scores")
    return "; ".join(notes)


def origin_of(scenario: Scenario, stock: str) -> str:
    if stock in TOTALS:
        return "total"
    return "hatchery" if stock in scenario.hatcheries else "natural"


def scored_quantities(scenario: Scenario) -> list[str]:
    """List the quantities that have scores: the first so many of `Quantity`."""
    return [str(q) for q in Quantity if scenario.selective or q != Quantity.ESCAPEMENT_LOSS]


def summary_row(
    scenario: Scenario, key: tuple[str, str, str], scores: dict[str, float], reason: str | None
) -> dict[str, Any]:
    """Give the row of one estimator, stock and quantity; `reason` is the estimator's note."""
    estimator, stock, quantity = key
    row = (estimator, stock, origin_of(scenario, stock), quantity, *scores.values())
    return dict(zip(COLUMNS, (*row, _note(scores, reason, quantity)), strict=True))


def summary_rows(scenario: Scenario, outcome: Outcome) -> Iterator[dict[str, Any]]:
    """Yield the rows of summary.csv. With no estimator, they hold only the truth."""
    quantities = scored_quantities(scenario)
    for e, estimator in enumerate(outcome.labels["estimator"] or [NO_ESTIMATOR]):
        for s, stock in enumerate(outcome.labels["stock"]):
            own = np.s_[:, s, : len(quantities)]
            truth = outcome["truth"][own]
            if outcome.labels["estimator"]:
                estimate, negative = (outcome[name][e][own] for name in ("estimate", "negative"))
                sums = tally(truth, estimate, negative, scenario.risk)
                found = scores_from(sums, replicate_mae(truth, estimate))
            else:
                found = truth_scores(truth_tally(truth))
            for quantity, values in zip(quantities, found.T.tolist(), strict=True):
                key, named = (estimator, stock, quantity), dict(zip(SCORES, values, strict=True))
                yield summary_row(scenario, key, named, outcome.notes.get(key))
