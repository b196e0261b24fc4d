"""What the commands offer: their options, and the files and columns that they write."""

from pathlib import Path

import pandas as pd
import xarray as xr
from typer.main import get_command

from salmonsim.cli.main import build_app

#: Run in a copy of a release's folder.
JOBS = {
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
    found = {}
    for file in sorted(Path(folder).iterdir()):
        found[file.name] = []
        if file.suffix in (".csv", ".dat"):
            separator = "," if file.suffix == ".csv" else "\t"
            found[file.name] = list(pd.read_csv(file, sep=separator, nrows=0))
        elif file.suffix == ".nc":
            data = xr.load_dataset(file)
            found[file.name] = [f"{name}{data[name].dims}" for name in data.variables]
    return found


def record(run):
    """Describe a release, with a function that runs a command and gives its output folder."""
    return {"options": options(), "files": {job: columns(run(job)) for job in JOBS}}
