"""What a release offers: its commands' options, the files that they write, and stored work."""

import json
from pathlib import Path

import pandas as pd
import xarray as xr
from typer.main import get_command

from salmonsim.cli.main import build_app

_FIRST_JOBS = {
    "run": "run scenario.yaml --replicates 3 --years 7 --alternative AS2 --dat-files"
    " --estimator moments --estimator joint",
    "workbook": "run workbook.xlsx --replicates 3",
    "study": "study study.yaml --replicates 5 --workers 1",
    "optimize": "optimize data/search.yaml --budget 1.5M --workers 1",
    "estimate": "estimate samples --draws 20 --estimator moments --estimator joint",
    "expand": "expand data/releases.csv data/recoveries.csv --escapement data/totals.csv"
    " --broods --ages 2-4",
    "trace": "trace scenario.yaml",
    "compare": "compare scenario.yaml --versus cfm_rate=10%",
    "doubling": "doubling results.nc",
    "reconstruct": "reconstruct data/runs",
    "power": "power restoration --replicates 3",
    "driver-stock": "driver-stock seak-2011",
    "sustainability": "sustainability results.nc --stream 'Restored Creek'",
}
_RMIS = "data/releases.csv data/recoveries.csv --places data/places.csv --run fall"
_TOTALS = "--escapement data/totals.csv --catch data/catch.csv"
_GOAL = "results.nc --baseline 1-8 --stream 'Alder Creek'"
#: The commands that are run in a copy of each release's folder.
JOBS = {
    "3eeb3df": _FIRST_JOBS,
    "3ba1c1e": _FIRST_JOBS
    | {
        "managed": "run managed.yaml --replicates 3 --years 4 --no-report",
        "expected": "run scenario.yaml --expected --years 2 --no-report"
        " --plugin plugin.py --estimator tags",
        "evaluate": "evaluate scenario.yaml managed.yaml --replicates 3 --years 4 --workers 1",
        "expand": f"expand {_RMIS} {_TOTALS} --broods --ages 2-4",
        "cohorts": f"cohorts {_RMIS} --ocean data/ocean --ages 2-4 --draws 20"
        " --calibrate scenario.yaml",
        "samples": f"samples {_RMIS} {_TOTALS}",
        "doubling": f"doubling {_GOAL}",
        "sustainability": f"sustainability {_GOAL} --curve beverton_holt --draws 100",
    },
}
RELEASES = [Path(__file__).with_name(name) for name in JOBS]
#: The localStorage of the workbench, from each release that kept work there.
BROWSER_STORES = [store for release in RELEASES for store in release.glob("browser.json")]


def stored_work(store):
    """Give the scenario, its baseline and its history from a browser's store."""
    items = json.loads(store.read_text(encoding="utf-8"))
    (work,) = (value for key, value in items.items() if key.endswith("-work"))
    return json.loads(work)


def options():
    """Give each command's arguments in order, and its flags."""
    return {
        name: {
            "arguments": sum(p.param_type_name == "argument" for p in command.params),
            "flags": sorted(
                flag
                for p in command.params
                for flag in (*p.opts, *p.secondary_opts)
                if "--" in flag
            ),
        }
        for name, command in get_command(build_app()).commands.items()
    }


def columns(folder):
    """Give the columns of each table in a folder, and the variables and axes of results.nc."""
    names = {}
    # The hidden list of a folder's files is no result.
    for file in sorted(Path(folder).glob("[!.]*")):
        names[file.name] = []
        if file.suffix in (".csv", ".dat"):
            separator = "," if file.suffix == ".csv" else "\t"
            names[file.name] = list(pd.read_csv(file, sep=separator, nrows=0))
        elif file.suffix == ".nc":
            data = xr.load_dataset(file)
            names[file.name] = [f"{name}{data[name].dims}" for name in data.variables]
    return names


def record(release, run):
    """Describe a release, with a function that runs a command and gives its output folder."""
    return {"options": options(), "files": {job: columns(run(job)) for job in JOBS[release]}}
