"""The coverage and speed of the doubling methods. Usage: python -m benchmarks.doubling"""

import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.measure import run_parts, seconds, show
from benchmarks.pages import record, table
from salmonsim.assessment.doubling.methods import METHODS
from salmonsim.assessment.doubling.ramp import Ramp
from salmonsim.assessment.doubling.series import Goal, Series

YEARS = np.arange(1967, 2017)
#: The keywords of `synthetic`, and the choices of the model.
CASES = {
    "Independent years": ({"lags": (0, 0)}, {}),
    "Autocorrelation 0.3": ({"lags": (0.3, 0)}, {}),
    "Autocorrelation 0.6": ({}, {}),
    "Autocorrelation 0.8": ({"lags": (0.8, 0)}, {}),
    "0.6, a fifth of the years missing": ({"missing": 0.2}, {}),
    "0.6, 10 later years": ({"later": 10}, {}),
    "0.6, normal errors, `--scale normal`": ({"normal": True}, {"scale": "normal"}),
    "0.6, normal errors, default scale": ({"normal": True}, {}),
    "AR(2) with 0.9 and \u22120.3, `--order 2`": ({"lags": (0.9, -0.3)}, {"order": 2}),
}
SHOWN = ("state_space", "state_space_step", "full_bound", "bound")


def synthetic(replicates, lags=(0.6, 0), missing=0.0, later=25, normal=False, seed=0):
    """Make series that double in 1992, with a CV of 40% between years and 20% in measurement."""
    random, years = np.random.default_rng(seed), YEARS[: 25 + later]
    process = random.standard_normal((200 + len(years), replicates))
    for year in range(2, len(process)):
        process[year] += lags[0] * process[year - 1] + lags[1] * process[year - 2]
    process = process[200:] / process[100:].std()
    mean, errors = np.where(years > 1991, 1600.0, 800.0)[:, None], random.normal(size=process.shape)
    if normal:
        se = np.full(process.shape, 80.0)
        values = np.maximum(mean + 160 * process + se * errors, 1)
    else:
        between, within = np.log1p([0.4**2, 0.2**2])
        logs = between**0.5 * process + within**0.5 * errors - (between + within) / 2
        values = mean * np.exp(logs)
        se = 0.2 * values
    values[random.random(values.shape) < missing] = np.nan
    return Series("Synthetic", years, values, se)


def coverage(case, replicates, methods=SHOWN):
    """Give the share of each method's 90% intervals that hold the true ratio of 2."""
    data, choices = CASES[case]
    series, goal = synthetic(replicates, **data), replace(Goal(), **choices)
    chances = (METHODS[name](series, goal).chance(2.0) for name in methods)
    return [np.mean((chance > 0.05) & (chance < 0.95)) for chance in chances]


def ramp_coverage(years, lag, replicates):
    """Give how often 90% intervals hold a ramp's level and its turning year, and the mean's."""
    series = synthetic(replicates, lags=(lag, 0))
    rise = np.where(series.years > 1991, np.interp(series.years, [1991, 1991 + years], [0.5, 1]), 1)
    series = replace(
        series, production=series.production * rise[:, None], se=series.se * rise[:, None]
    )
    ramps = [Ramp.of(series.pick(slice(at, at + 1)), Goal()) for at in range(replicates)]
    level, mean = (
        np.mean((chance > 0.05) & (chance < 0.95))
        for chance in (
            np.array([ramp.change.chance(2.0) for ramp in ramps]),
            METHODS["state_space"](series, Goal()).chance(2.0),
        )
    )
    return level, np.mean([r.length(0.05) <= years <= r.length(0.95) for r in ramps]), mean


def ramps():
    rows = [
        (years, lag, *(f"{share:.0%}" for share in ramp_coverage(years, lag, 300)))
        for years, lag in ((1, 0.6), (10, 0.0), (10, 0.6), (20, 0.6))
    ]
    columns = ("Years of rise", "Autocorrelation", "Ramp holds the level", "Ramp holds the year")
    record(
        "background/doubling.md", "ramps", table((*columns, "`state_space` holds the level"), rows)
    )


def command_seconds(*arguments):
    with tempfile.TemporaryDirectory() as out:
        full = [sys.executable, "-m", "salmonsim", *arguments, "--out", out, "--overwrite"]
        run = lambda: subprocess.run(full, check=True, capture_output=True)  # noqa: E731
        return seconds(run, 2, time.perf_counter)


def speed():
    many = synthetic(400)
    for name in ("state_space", "bound"):
        together = seconds(lambda n=name: METHODS[n](many, Goal()).chance(2.0), 2)
        ones = [many.pick(slice(at, at + 1)) for at in range(400)]
        apart = seconds(lambda n=name, o=ones: [METHODS[n](s, Goal()).chance(2.0) for s in o], 2)
        show(f"{name}: 400 replicates one at a time, over all at once", apart / together)
    streams = pd.DataFrame(many.production[:, :14], index=pd.Index(YEARS, name="year"))
    tidy = streams.add_prefix("Stream ").melt(
        None, None, "stream", "production", ignore_index=False
    )
    with tempfile.TemporaryDirectory() as folder:
        tidy.to_csv(file := Path(folder, "streams.csv"))
        run = command_seconds("run", "three-rivers")
        show("Seconds of `run three-rivers`", run)
        show(
            "`doubling` on 14 streams, over that run", command_seconds("doubling", str(file)) / run
        )
    show(
        "`driver-stock seak-2011`, over that run",
        command_seconds("driver-stock", "seak-2011") / run,
    )
    show("`power restoration`, over that run", command_seconds("power", "restoration") / run)


def tables():
    rows = [(case, *(f"{share:.1%}" for share in coverage(case, 2000))) for case in CASES]
    columns = ("Series", *(f"`{name}`" for name in SHOWN))
    record("background/doubling.md", "coverage", table(columns, rows))


if __name__ == "__main__":
    run_parts(tables, ramps, speed)
