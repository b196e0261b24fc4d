"""Opening the results.nc of an earlier run."""

from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from salmonsim.core.errors import InputError, Problem, unknown
from salmonsim.runs.results import RESULTS_FORMAT

if TYPE_CHECKING:
    import xarray as xr

_HDF5 = b"\x89HDF"


def results_in(path: Path) -> Path | None:
    """Find the results that a path names: the file, or the folder that holds it."""
    file = path / "results.nc" if path.is_dir() else path
    if not file.is_file():
        return None
    with file.open("rb") as opened:
        return file if opened.read(4) == _HDF5 or file.suffix == ".nc" else None


def read_results(path: Path, estimator: str | None = None) -> "xr.Dataset":
    """Open a run's results, keeping one estimator: by default, the first."""
    import xarray as xr

    try:
        dataset = xr.load_dataset(path, engine="h5netcdf")
        version, _ = int(dataset.attrs["format"]), dataset.attrs["scenario"]
    except (OSError, ValueError, KeyError):
        why = "is damaged, or is not the results.nc of salmonsim run"
        raise InputError(Problem(why, place=str(path))) from None
    if version > RESULTS_FORMAT:
        why = f"format {version} needs a newer salmonsim; this one reads {RESULTS_FORMAT}"
        raise InputError(Problem(why, place=str(path)))
    names = [str(name) for name in np.ravel(dataset.coords.get("estimator", ()))]
    if not names or "estimate" not in dataset:
        why = (
            "holds no estimates, because that run had no survey or no estimator; give the "
            "scenario its surveys, and run it again with --estimator moments"
        )
        raise InputError(Problem(why, place=str(path)))
    if estimator not in (None, *names):
        raise InputError(Problem(unknown("estimator", estimator, names), place=str(path)))
    return dataset.sel(estimator=[estimator or names[0]])


def replicate_position(dataset: "xr.Dataset", replicate: int) -> int:
    if replicate > (count := dataset.sizes["replicate"]):
        raise InputError(Problem(f"the results hold only {count:,}", place="--replicate"))
    return replicate - 1
