"""What `estimate` found in a folder of samples."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from salmonsim.core.draws import Streams
from salmonsim.core.errors import listing
from salmonsim.estimators.estimates import Quantity
from salmonsim.estimators.estimator import Estimator
from salmonsim.field_data.samples.estimates import Bootstrap, YearEstimates
from salmonsim.field_data.samples.folder import Samples
from salmonsim.files.output import Content, Findings

COLUMNS = (
    *("estimator", "year", "stock", "origin", "quantity"),
    *("estimate", "se", "lower", "upper", "method", "negative", "note"),
)


@dataclass
class FieldEstimates(Findings):
    name: str
    #: The table in estimates.csv.
    estimates: pd.DataFrame
    warnings: list[str]
    #: The number of bootstrap draws.
    draws: int

    @classmethod
    def of(
        cls, samples: Samples, estimators: Mapping[str, Estimator], streams: Streams
    ) -> "FieldEstimates":
        bootstrap, rows, warnings = Bootstrap(samples.observations, streams), [], [*samples.notes]
        for year in samples.observations.years:
            for name, estimator in estimators.items():
                found = YearEstimates(estimator, bootstrap, year)
                own = [{"estimator": name, "year": year, **row} for row in found.rows()]
                warnings += [f"{name}, {year}: {w}" for w in (*found.warnings(), *_flagged(own))]
                rows += own
        return cls(samples.name, pd.DataFrame(rows, columns=list(COLUMNS)), warnings, streams.size)

    def files(self) -> Mapping[str, Content]:
        return {"estimates.csv": self.estimates}

    def report(self) -> str:
        from salmonsim.field_data.samples.report import estimate_report

        return estimate_report(self)


def _flagged(rows: Sequence[Mapping[str, Any]]) -> Iterator[str]:
    """Name the stocks whose production is negative, partial or not estimable."""
    stocks: dict[str, list[str]] = {}
    for row in rows:
        if row["quantity"] == Quantity.PRODUCTION and row["origin"] != "total" and row["note"]:
            stocks.setdefault(row["note"], []).append(row["stock"])
    yield from (f"{listing(names)}: {note}" for note, names in stocks.items())
