"""The tables of `salmonsim driver-stock`."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from salmonsim.assessment.driver_stock.stock import (
    ROUNDING,
    DriverStock,
    Fisheries,
    misclassification_factors,
)
from salmonsim.core import limits
from salmonsim.core.arrays import Array
from salmonsim.core.errors import Problem, listing, quote, refuse, unknown
from salmonsim.files.tables.table import Column, Names, Table, age_column, count_column, read_tables

TERMINAL = "Terminal"
_STOCK, _FISHERY = Column("driver_stock"), Column("fishery")
_AGE, _MARKED = age_column("age"), count_column("marked")
_LAYOUTS = {
    "fisheries": (
        *(_FISHERY, Column("harvest", "number", minimum=0)),
        Column("harvest_se", "number", optional=True, minimum=0),
        Column("genetic_sample", "whole", minimum=1, maximum=limits.FISH),
        Column("tag_sampling_rate", "rate", minimum=0.001),
    ),
    "stock_shares": (
        *(_STOCK, _FISHERY, Column("share", "rate"), Column("share_sd", "rate")),
        Column("misclassification_factor", "number", optional=True, minimum=0),
    ),
    "aged_samples": (_STOCK, _FISHERY, _AGE, _MARKED, count_column("unmarked")),
    "hatchery_releases": (_STOCK, _AGE, count_column("released"), _MARKED),
    "indicator_tags": (_STOCK, Column("place"), _AGE, Column("expanded_tags", "number", minimum=0)),
    "terminal_ages": (_STOCK, _AGE, Column("share", "rate")),
    "driver_stocks": (
        _STOCK,
        Column("terminal_sampling_rate", "rate", optional=True, minimum=0.001),
        Column("unmarked_only", "flag", optional=True),
    ),
    "confusion": (Column("assigned_stock"), Column("true_stock"), Column("share", "rate")),
}
_OPTIONAL = ("terminal_ages", "driver_stocks", "confusion")
_KEYS = ("driver_stock", "fishery", "place", "age", "assigned_stock", "true_stock")
_TERMINAL_SAMPLING = 0.1


def read_driver_stocks(source: Path) -> tuple[list[DriverStock], list[str]]:
    problems: list[Problem] = []
    tables = read_tables(source, _LAYOUTS, _OPTIONAL, problems)
    reader = _Reader(tables, problems)
    if all(table.readable and not table.faulty for table in tables.values()):
        reader.check_names()
    reader.check_numbers()
    refuse(problems)
    factors = reader.derived_factors()
    stocks = [reader.stock(name, factors) for name in reader.names("indicator_tags")]
    refuse(problems)
    return stocks, [*(note for table in tables.values() for note in table.notes()), *reader.notes]


class _Reader:
    def __init__(self, tables: Mapping[str, Table], problems: list[Problem]) -> None:
        self.tables, self.problems = tables, problems
        self.notes: list[str] = []
        self.rows: dict[str, dict[tuple[Any, ...], tuple[int, dict[str, Any]]]] = {}
        spellings = Names()
        spellings.add(TERMINAL)
        for name, layout in _LAYOUTS.items():
            keys = [column.name for column in layout if column.name in _KEYS]
            self.rows[name] = (
                tables[name].keyed(keys, problems, spellings) if name in tables else {}
            )

    def names(self, table: str) -> list[str]:
        return list(dict.fromkeys(key[0] for key in self.rows[table]))

    def value(self, table: str, key: tuple[Any, ...], column: str, absent: Any = 0.0) -> Any:
        value = self.rows[table][key][1][column] if key in self.rows[table] else None
        return absent if value is None else value

    def fault(self, table: str, row: int | None, column: str | None, why: str) -> None:
        self.problems.append(self.tables[table].problem(row, column, why))

    def check_names(self) -> None:
        fisheries = self.names("fisheries")
        known = {"driver_stock": self.names("stock_shares"), "fishery": fisheries}
        known["place"] = [*fisheries, TERMINAL]
        for table, rows in self.rows.items():
            for column, names in known.items():
                strangers = {v[column]: row for row, v in reversed(rows.values()) if column in v}
                for name in strangers.keys() - set(names):
                    why = unknown(column.replace("_", " "), name, names)
                    self.fault(table, strangers[name], column, why)
        for stock in self.names("indicator_tags"):
            absent = [f for f in fisheries if (stock, f) not in self.rows["stock_shares"]]
            if absent and stock in known["driver_stock"]:
                why = f"{quote(stock)} has no share in {listing(absent)}; give 0 for none"
                self.fault("stock_shares", None, None, why)
            if stock in known["driver_stock"] and stock not in self.names("aged_samples"):
                self.fault("aged_samples", None, None, f"has no fish of {quote(stock)}")

    def check_numbers(self) -> None:
        for row, values in self.rows["stock_shares"].values():
            share, sd = values["share"], values["share_sd"]
            if 0 < share < 1 and sd**2 >= share * (1 - share):
                why = f"a share of {share:g} cannot have an SD as large as {sd:g}"
                self.fault("stock_shares", row, "share_sd", why)
        for row, values in self.rows["hatchery_releases"].values():
            if values["marked"] > values["released"]:
                self.fault("hatchery_releases", row, "marked", "is more than the fish released")
        for stock in self.names("terminal_ages"):
            rows = (v for key, (_, v) in self.rows["terminal_ages"].items() if key[0] == stock)
            if abs((total := sum(values["share"] for values in rows)) - 1) > ROUNDING:
                self.notes.append(
                    f"{stock}: the terminal ages add to {total:.0%}, not 100%, so they cannot show "
                    "whether the estimate covers the whole run"
                )

    def _confusion(self) -> tuple[list[str], Array]:
        """Give the stocks that can be corrected together, and their matrix."""
        stocks = list(dict.fromkeys(name for key in self.rows["confusion"] for name in key))
        matrix = np.array(
            [[self.value("confusion", (a, t), "share") for t in stocks] for a in stocks]
        )
        for stock, total in zip(stocks, totals := matrix.sum(axis=0), strict=True):
            if total > 1 + ROUNDING:
                why = f"the fish that truly are {quote(stock)} add to {total:.1%}, over 100%"
                self.fault("confusion", None, "share", why)
        others = [stock for stock in stocks if stock not in self.names("stock_shares")]
        whole = (totals >= 1 - ROUNDING).all()
        if whole and len(others) > 1:
            why = f"just one stock may stand for the rest; these lack shares: {listing(others)}"
            self.fault("confusion", None, None, why)
        if others == stocks:
            self.fault("confusion", None, None, "names no stock that is in stock_shares")
        refuse(self.problems)
        if whole or not others:
            return stocks, matrix
        # Some fish are assigned outside this matrix, so no stock in it is all the rest.
        self.notes.append(
            f"The confusion matrix covers only some stocks, and stock_shares has no shares for "
            f"{listing(others)}. None of those fish are taken to be in the catch, so the runs are "
            "too high if some are. Add their shares."
        )
        kept = [at for at, stock in enumerate(stocks) if stock not in others]
        return [stocks[at] for at in kept], matrix[np.ix_(kept, kept)]

    def derived_factors(self) -> dict[tuple[str, str], float]:
        """Give the factor of each stock in the confusion matrix, in each fishery."""
        if not self.rows["confusion"]:
            return {}
        factors, (stocks, matrix) = dict[tuple[str, str], float](), self._confusion()
        for fishery in self.names("fisheries"):
            shares = np.array(
                [self.value("stock_shares", (s, fishery), "share", np.nan) for s in stocks]
            )
            shares[np.isnan(shares)] = max(1 - np.nansum(shares), 0)
            try:
                own = misclassification_factors(matrix, shares)
            except ValueError as error:
                self.fault("confusion", None, None, str(error))
                break
            # A stock that was seen less often than its neighbours' errors imply is taken as absent.
            factors |= {(s, fishery): max(f, 0.0) for s, f in zip(stocks, own, strict=True)}
        return factors

    def stock(self, name: str, factors: Mapping[tuple[str, str], float]) -> DriverStock:
        fisheries, value = self.names("fisheries"), self.value
        tables = (self.rows["aged_samples"], self.rows["indicator_tags"])
        ages = sorted({key[2] for rows in tables for key in rows if key[0] == name})

        def by_fishery(table: str, column: str, *stock: str) -> Array:
            return np.array([value(table, (*stock, f), column) for f in fisheries], dtype=float)

        def by_age(table: str, column: str, *place: str) -> Array:
            return np.array([value(table, (name, *place, a), column) for a in ages], dtype=float)

        columns = ("harvest", "harvest_se", "genetic_sample", "tag_sampling_rate")
        marked, released = (by_age("hatchery_releases", c) for c in ("marked", "released"))
        aged = [[by_age("aged_samples", c, f) for c in ("marked", "unmarked")] for f in fisheries]
        given = [
            value("stock_shares", (name, f), "misclassification_factor", factors.get((name, f), 1))
            for f in fisheries
        ]
        return DriverStock(
            name,
            ages,
            Fisheries(fisheries, *(by_fishery("fisheries", column) for column in columns)),
            share=by_fishery("stock_shares", "share", name),
            share_sd=by_fishery("stock_shares", "share_sd", name),
            factor=np.array(given),
            aged=np.array(aged).swapaxes(1, 2),
            marked_share=marked / np.where(released > 0, released, np.nan),
            fishery_tags=np.array(
                [by_age("indicator_tags", "expanded_tags", f) for f in fisheries]
            ),
            terminal_tags=by_age("indicator_tags", "expanded_tags", TERMINAL),
            terminal_sampling_rate=value(
                "driver_stocks", (name,), "terminal_sampling_rate", _TERMINAL_SAMPLING
            ),
            terminal_ages={
                age: values["share"]
                for (stock, age), (_, values) in self.rows["terminal_ages"].items()
                if stock == name
            },
            unmarked_only=value("driver_stocks", (name,), "unmarked_only", False),
        )
