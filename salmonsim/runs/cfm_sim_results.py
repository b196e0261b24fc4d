"""A run's results in the shapes that CFM Sim wrote: a workbook, and tab-separated .dat files."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from salmonsim.estimators.estimates import ALL_HATCHERY, ALL_NATURAL, Quantity
from salmonsim.files.output import safe_name
from salmonsim.files.sheets import write_sheets
from salmonsim.runs.results import RESULTS_FORMAT, Results, provenance
from salmonsim.runs.scores import replicate_mae
from salmonsim.scenario.scenario import Scenario

_FIXED = ("Hatchery.dat", "Natural.dat", "NatProduction.dat", "MAE.dat")


def _rows(table: pd.DataFrame) -> Iterator[Sequence[object]]:
    yield list(table.columns)
    yield from table.itertuples(index=False)


def write_results_workbook(results: Results, path: Path) -> None:
    summary = results.summary
    fish = summary[summary.quantity != Quantity.ESCAPEMENT_LOSS]
    sheets = {
        f"{origin.capitalize()} Output": _rows(
            fish[(fish.origin == origin) | (fish.stock == total)].drop(columns="origin")
        )
        for origin, total in (("hatchery", ALL_HATCHERY), ("natural", ALL_NATURAL))
    }
    about = {"format": RESULTS_FORMAT, **provenance(results.scenario)}
    about |= {"scenario": results.scenario.name, "replicates": results.scenario.replicates}
    more = {
        "Incidental Mortality": _rows(_incidental(results)),
        "About": [("item", "value"), *about.items()],
    }
    write_sheets(path, {**sheets, **more})


def _incidental(results: Results) -> pd.DataFrame:
    """Give each stock's true unlanded deaths, and the scores of its escapement loss."""
    deaths = results.dataset.incidental_deaths.mean(["year", "replicate"]).to_pandas()
    table = pd.DataFrame(deaths).add_suffix("_incidental_deaths").reset_index()
    loss = results.summary[results.summary.quantity == Quantity.ESCAPEMENT_LOSS]
    if loss.empty:
        return table.assign(note="no fishery is mark-selective, so no escapement loss is estimated")
    return table.merge(loss, on="stock").drop(columns="origin")


def dat_names(scenario: Scenario) -> list[str]:
    """Name the files: the fixed ones, then one for each watershed."""
    names = list(_FIXED)
    for watershed in scenario.grounds:
        stem, taken = safe_name(watershed), {name.casefold() for name in names}
        options = (f"{stem}{f'-{n}' if n > 1 else ''}.dat" for n in range(1, len(names) + 2))
        names.append(next(name for name in options if name.casefold() not in taken))
    return names


def dat_files(results: Results) -> dict[str, pd.DataFrame]:
    """Give the tables of the first estimator, by file name."""
    scenario, data = results.scenario, results.dataset
    data = (
        data.isel(estimator=0) if results.estimators else data.assign(estimate=data.truth * np.nan)
    )
    last, production = data.isel(replicate=-1), data.sel(quantity="production")
    tables = [
        _last_replicate(last, list(scenario.hatcheries), scenario),
        _last_replicate(last, list(scenario.natural_stocks), scenario),
        _natural_totals(production.sel(stock=ALL_NATURAL)),
        _errors(production),
        *(_watershed(last, name, scenario) for name in scenario.grounds),
    ]
    return dict(zip(dat_names(scenario), tables, strict=True))


def _recruits(last: Any, stock: str, scenario: Scenario) -> Any:
    if stock in scenario.natural_stocks:
        return last.recruits.sel(natural_stock=stock).values
    return last.released.sel(hatchery=stock).values


def _last_replicate(last: Any, stocks: Sequence[str], scenario: Scenario) -> pd.DataFrame:
    table = pd.DataFrame({"year": last.year.values})
    for stock in stocks:
        own = last.sel(stock=stock, quantity="production")
        columns = {
            "true": own.truth,
            "estimated": own.estimate,
            "recruits": _recruits(last, stock, scenario),
        }
        table = table.join(
            pd.DataFrame({f"{stock} {k}": np.asarray(v) for k, v in columns.items()})
        )
    return table


def _natural_totals(total: Any) -> pd.DataFrame:
    columns = {
        f"{label} {year}": total[name].sel(year=year).values
        for year in total.year.values
        for name, label in (("truth", "true"), ("estimate", "estimated"))
    }
    return pd.DataFrame({"replicate": total.replicate.values, **columns})


def _errors(production: Any) -> pd.DataFrame:
    errors = replicate_mae(production.truth.values, production.estimate.values)
    table = pd.DataFrame(errors.T, columns=production.stock.values)
    table.insert(0, "replicate", production.replicate.values, allow_duplicates=True)
    return table


def _watershed(last: Any, name: str, scenario: Scenario) -> pd.DataFrame:
    stocked = name in scenario.natural_stocks
    own = last.sel(stock=name if stocked else ALL_NATURAL)
    truth = {str(q): own.truth.sel(quantity=str(q)).values for q in Quantity}
    columns = {"recruits": _recruits(last, name, scenario) if stocked else 0}
    for zone in own.zone.values:
        columns[f"{zone}_catch"] = truth[f"{zone}_catch"]
        columns[f"{zone}_incidental_deaths"] = own.incidental_deaths.sel(zone=zone).values
    columns["river_escapement"] = truth["escapement"] - own.hatchery_intake.values
    columns["hatchery_escapement"] = own.hatchery_intake.values
    columns["true_production"] = truth["production"]
    estimate = own.estimate.sel(quantity="production").values if stocked else np.nan
    known = columns if stocked else dict.fromkeys(columns, 0)
    return pd.DataFrame({"year": own.year.values, **known, "estimated_production": estimate})
