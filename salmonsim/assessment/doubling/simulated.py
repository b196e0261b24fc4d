"""The series that analysts would hold at the end of a simulation, each beside its truth."""

import json
from typing import TYPE_CHECKING

import numpy as np

from salmonsim.assessment.doubling.series import BASELINE, Series
from salmonsim.core.values import parse_cv
from salmonsim.estimators.estimates import Z90
from salmonsim.runs.scores import relative_errors

if TYPE_CHECKING:
    import xarray as xr


def usual_baseline(years: range) -> range:
    """Give the legal baseline if a run starts with it, and otherwise the run's first years."""
    if years[0] <= BASELINE[0] and BASELINE[-1] in years:
        return BASELINE
    return years[: max(min(len(BASELINE), len(years) // 2), 1)]


def production_series(dataset: "xr.Dataset", stock: str) -> tuple[Series, Series]:
    """Give the first estimator's series.

    Where it has no intervals, every year gets the CV that the whole run shows it to have.
    """
    own = dataset.isel(estimator=0).sel(stock=stock, quantity="production")
    years, estimate, truth = own.year.values, own.estimate.values, own.truth.values
    errors = relative_errors(truth, estimate)
    se = estimate * (np.nanstd(errors) if np.isfinite(errors).any() else 0.0)
    if "upper" in own:
        se = np.where(np.isnan(own.upper), se, (own.upper.values - estimate) / Z90)
    return Series(stock, years, estimate, se), Series(stock, years, truth, 0 * truth)


def juvenile_series(dataset: "xr.Dataset", stock: str) -> tuple[Series, Series] | None:
    """Give a stock's juvenile survey by brood year, if it has one."""
    stocks = json.loads(dataset.attrs["scenario"])["natural_stocks"]
    if not (survey := stocks.get(stock, {}).get("juvenile_survey")):
        return None
    own = dataset.sel(natural_stock=stock)
    years, estimate, truth = own.year.values, own.estimated_recruits.values, own.recruits.values
    se = estimate * parse_cv(survey["cv"])
    return Series(stock, years, estimate, se), Series(stock, years, truth, 0 * truth)
