"""What each kind of work costs, as a study file states it."""

import re
from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import Annotated, Any

import numpy as np
from pydantic import field_validator

from salmonsim.core.errors import Problem, quote
from salmonsim.core.model import Model, parse_each
from salmonsim.core.tables import TABLE_SCHEMA, as_table
from salmonsim.core.values import (
    SCALAR_SCHEMA,
    Name,
    parse_count,
    parse_cv,
    parse_fraction,
    parse_number,
    written_as,
)

_DEAREST = 1e12


def parse_money(value: object) -> float:
    """Read 4450000, '$4,450,000' or '4.45M'."""
    text = str(value).strip().removeprefix("$")
    if short := re.fullmatch(r"(\d{1,9}(?:\.\d{1,9})?) ?([kKmM])", text):
        text = str(Decimal(short[1]) * (1000 if short[2] in "kK" else 1_000_000))
    if "%" in text:
        raise ValueError(f"{quote(value)} is not an amount of money")
    amount = float(parse_count(text)) if "," in text else parse_number(text)
    if amount > _DEAREST:
        raise ValueError(f"{value} is past the limit of {_DEAREST:,.0f}")
    return amount


def _schedule(parse_level: Any) -> Any:
    def parse(table: object) -> dict[float, float]:
        rows = as_table(table, "{10%: 300000, 20%: 500000}")
        if any(str(level).isdigit() and price in ("", None) for level, price in rows.items()):
            raise ValueError("inside { }, write numbers without commas")
        prices = dict(parse_each(rows, lambda key, v: (parse_level(key), parse_money(v))))
        if len(prices) < len(rows):
            raise ValueError("prices the same level twice")
        return prices

    return written_as(parse, TABLE_SCHEMA)


Money = Annotated[float, written_as(parse_money, SCALAR_SCHEMA)]


def _between(prices: Mapping[float, float] | None, level: float | None) -> float:
    """Interpolate between priced levels. Beyond them there is no price."""
    if prices is None:
        return 0.0
    if level is None:
        return np.nan
    return float(np.interp(level, list(prices), list(prices.values()), np.nan, np.nan))


def _with_unit(price: object) -> object:
    if isinstance(price, str | int | float):
        units = ", ".join(f"{{{unit}: ...}}" for unit in ("per_year", "per_fish", "per_1000"))
        raise ValueError(f"say what the price {quote(price)} is for, with one of: {units}")
    return price


class Price(Model):
    """The price of one kind of work in one place. Its parts are added."""

    per_year: Money | None = None
    per_fish: Money | None = None
    per_1000: Money | None = None
    """For each thousand fish."""
    by_rate: Annotated[dict[float, float], _schedule(parse_fraction)] | None = None
    """A survey's yearly price at some sampling rates."""
    by_cv: Annotated[dict[float, float], _schedule(parse_cv)] | None = None
    """A survey's yearly price at some CVs of its total."""

    @property
    def given(self) -> bool:
        return any(getattr(self, part) is not None for part in Price.model_fields)

    @property
    def each(self) -> float:
        """The price of one more fish."""
        return (self.per_fish or 0) + (self.per_1000 or 0) / 1000

    def of(self, fish: float, rate: float | None, cv: float | None) -> float:
        """Price a year's work; NaN where the rate or the CV is outside the priced levels."""
        surveyed = _between(self.by_rate, rate) + _between(self.by_cv, cv)
        return (self.per_year or 0) + self.each * fish + surveyed


class ItemPrice(Price):
    """The price in each place where the work is done, and the places that differ."""

    at: dict[Name, Price | None] = {}
    """The prices of named hatcheries, watersheds or fisheries."""

    @field_validator("at", mode="before")
    @classmethod
    def _units(cls, places: Any) -> Any:
        if isinstance(places, dict):
            parse_each(places, lambda _, price: _with_unit(price))
        return places

    def find(self, *names: str) -> Price | None:
        """Give the price of the first name that has one, or else the general price."""
        price = next((self.at[name] for name in names if name in self.at), self)
        return price if price is not None and price.given else None


class Prices(Model):
    """Prices in dollars. Work that has none is reported as unpriced."""

    tagging: ItemPrice | None = None
    """Tagging hatchery fish, with their handling and any clip."""
    clipping: ItemPrice | None = None
    """Clipping hatchery fish that get no tag."""
    wild_tagging: ItemPrice | None = None
    """Trapping and tagging natural juveniles."""
    ocean_sampling: ItemPrice | None = None
    """Sampling an ocean fishery's catch."""
    river_sampling: ItemPrice | None = None
    """Sampling a mainstem fishery, or a terminal fishery in one watershed."""
    escapement_surveys: ItemPrice | None = None
    """Surveying a watershed's spawning grounds."""
    hatchery_sampling: ItemPrice | None = None
    """Examining the fish that enter a hatchery."""
    juvenile_surveys: ItemPrice | None = None
    """Estimating a natural stock's outmigrants."""
    tag_reading: ItemPrice | None = None
    """Extracting and reading the tag of a sampled fish."""
    aging: ItemPrice | None = None
    """Reading a fish's age from its scales."""
    otoliths: ItemPrice | None = None
    """Reading a fish's otoliths."""
    genotyping: ItemPrice | None = None
    """Genotyping a sampled fish, whether or not it gives a genotype."""
    broodstock_genotyping: ItemPrice | None = None
    """Genotyping a hatchery's parents."""

    @field_validator("*", mode="before")
    @classmethod
    def _units(cls, price: Any) -> Any:
        return _with_unit(price)

    def problems(self) -> Iterator[Problem]:
        for item in ITEMS:
            if item not in SURVEY_ITEMS and (general := self.item(item)):
                named: dict[tuple[str, ...], Price | None] = {(): general}
                named |= {("at", name): price for name, price in general.at.items()}
                for path, price in named.items():
                    if price and (price.by_rate or price.by_cv):
                        yield Problem("only a survey is priced by rate or CV", (item, *path))

    def item(self, name: str) -> ItemPrice | None:
        price: ItemPrice | None = getattr(self, name)
        return price


ITEMS = tuple(Prices.model_fields)
SURVEY_ITEMS = (
    *("ocean_sampling", "river_sampling", "escapement_surveys"),
    *("hatchery_sampling", "juvenile_surveys"),
)
