"""`estimate`, as programs and the command call it."""

from collections.abc import Sequence
from pathlib import Path

from salmonsim.core.errors import InputError
from salmonsim.core.options import streams_of
from salmonsim.estimators.estimator import Estimator
from salmonsim.field_data.samples.findings import FieldEstimates
from salmonsim.field_data.samples.folder import read_samples
from salmonsim.files.bundled import find

FILE_NAMES = ("estimates.csv", "sensitivity.csv", "report.html")


def estimate(
    folder: str | Path,
    *,
    estimators: Sequence[str] | str = ("moments",),
    draws: int | str | None = None,
    seed: int | str | None = None,
) -> FieldEstimates:
    """Estimate each stock's production from a folder or workbook of field samples.

    `draws` and `seed` set the bootstrap, which gives the errors that have no formula.
    """
    streams = streams_of(seed, draws, 2000)
    names = [estimators] if isinstance(estimators, str) else estimators
    if not names:
        raise InputError("name at least one estimator")
    samples = read_samples(find(folder, folder=True))
    chosen = {name: Estimator.named(name, samples.estimators) for name in names}
    return FieldEstimates.of(samples, chosen, streams)
