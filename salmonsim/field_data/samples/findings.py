"""What `estimate` found in a folder of samples."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from salmonsim.core.draws import Streams
from salmonsim.core.errors import listing
from salmonsim.estimators.estimates import ALL_NATURAL, Quantity
from salmonsim.estimators.estimator import Estimator
from salmonsim.estimators.moments import Moments
from salmonsim.field_data.samples import sensitivity
from salmonsim.field_data.samples.estimates import Bootstrap, YearEstimates
from salmonsim.field_data.samples.folder import Samples
from salmonsim.files.output import Content, Findings
from salmonsim.report.words import percent, year_name

COLUMNS = (
    *("estimator", "year", "stock", "origin", "quantity"),
    *("estimate", "se", "lower", "upper", "method", "negative", "note"),
)


@dataclass
class FieldEstimates(Findings):
    name: str
    #: The tables in estimates.csv and sensitivity.csv.
    estimates: pd.DataFrame
    sensitivity: pd.DataFrame
    warnings: list[str]
    #: The number of bootstrap draws.
    draws: int

    @classmethod
    def of(
        cls, samples: Samples, estimators: Mapping[str, Estimator], streams: Streams
    ) -> "FieldEstimates":
        observations, rows, moves = samples.observations, [], []
        bootstrap, said = Bootstrap(observations, streams), _Warnings(len(estimators))
        for year in observations.years:
            for name, estimator in estimators.items():
                found, about = (
                    YearEstimates(estimator, bootstrap, year),
                    {"estimator": name, "year": year},
                )
                rows += (own := [about | row for row in found.rows()])
                said.add(name, year, [*found.warnings(), *_flagged(own)])
                if year == max(observations.years) and isinstance(estimator, Moments):
                    moved = [*sensitivity.sensitivity(estimator, observations, year, found.point)]
                    moves += [about | row for row in moved]
                    said.add(name, year, [*_fragile(moved, own)])
        return cls(
            samples.name,
            pd.DataFrame(rows, columns=list(COLUMNS)),
            pd.DataFrame(moves, columns=list(sensitivity.COLUMNS)),
            [*samples.notes, *samples.inherited(estimators), *said.lines()],
            streams.size,
        )

    def files(self) -> Mapping[str, Content]:
        return {"estimates.csv": self.estimates, "sensitivity.csv": self.sensitivity}

    def report(self) -> str:
        from salmonsim.field_data.samples.report import estimate_report

        return estimate_report(self)


class _Warnings:
    """Says each thing once, with the years and the estimators that it concerns."""

    def __init__(self, estimators: int) -> None:
        self.estimators = estimators
        self.found: dict[str, tuple[dict[str, None], dict[int, None]]] = {}

    def add(self, estimator: str, year: int, texts: Sequence[str]) -> None:
        for text in texts:
            names, years = self.found.setdefault(text, ({}, {}))
            names[estimator] = years[year] = None

    def lines(self) -> Iterator[str]:
        for text, (names, years) in self.found.items():
            who = f"{listing([*names])}, " if len(names) < self.estimators else ""
            yield f"{who}{listing([year_name(year) for year in years])}: {text}"


def _flagged(rows: Sequence[Mapping[str, Any]]) -> Iterator[str]:
    """Name the stocks whose production is negative, partial or not estimable."""
    stocks: dict[str, list[str]] = {}
    for row in rows:
        if row["quantity"] == Quantity.PRODUCTION and row["origin"] != "total" and row["note"]:
            stocks.setdefault(row["note"], []).append(row["stock"])
    yield from (f"{listing(names)}: {note}" for note, names in stocks.items())


def _fragile(
    moves: Sequence[Mapping[str, Any]], rows: Sequence[Mapping[str, Any]]
) -> Iterator[str]:
    """Name each declaration whose being wrong would take the natural total out of its interval."""
    key = (ALL_NATURAL, Quantity.PRODUCTION)
    total = next(row for row in rows if (row["stock"], row["quantity"]) == key)
    for move in moves if "lower" in total else ():
        declared = move["assumption"] in sensitivity.DECLARATIONS
        outside = move["alternative"] < total["lower"] or move["alternative"] > total["upper"]
        if declared and outside and (move["stock"], move["quantity"]) == key:
            supposing = move["supposing"][0].lower() + move["supposing"][1:]
            yield (
                f"the interval takes {move['assumption']} on trust. If {supposing}, total "
                f"natural production changes by {percent(move['change'], 0, signed=True)}"
            )
