"""A driver stock's terminal run by origin and age, with both forms of its variance."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from salmonsim.assessment.driver_stock.indicator import doubt_of
from salmonsim.assessment.driver_stock.stock import (
    COMBINED,
    NATURAL,
    ORIGINS,
    ROUNDING,
    DriverStock,
)
from salmonsim.core.arrays import Array, divide
from salmonsim.core.errors import listing
from salmonsim.estimators.estimates import Z90
from salmonsim.report.words import joined, percent

if TYPE_CHECKING:
    import pandas as pd

#: The Pacific Salmon Treaty's standard of precision.
TREATY_CV = 0.15
#: A run of which more than this is missing, or filled in, has an error that its CV leaves out.
SMALL_PART = 0.05
COLUMNS = (
    *("driver_stock", "origin", "age", "estimate", "se"),
    *("se_published_form", "cv", "lower", "upper", "note", "share_counted", "standard_met"),
)


def goodman(first: Array, first_variance: Array, second: Array, second_variance: Array) -> Array:
    """Estimate the variance of a product of independent estimates."""
    leading = np.array([first**2 * second_variance, second**2 * first_variance])
    # With CVs above 1 the unbiased form can fall below either term, or below 0.
    return np.asarray(np.maximum(leading.sum(0) - first_variance * second_variance, leading.max(0)))


@dataclass(frozen=True)
class TerminalRun:
    stock: DriverStock
    excluded: Collection[int] = ()

    @cached_property
    def counted(self) -> Array:
        """Which ages go into the sum."""
        return ~np.isnan(self.by_age(COMBINED)) & ~np.isin(self.stock.ages, list(self.excluded))

    def by_age(self, origin: str) -> Array:
        stock = self.stock
        fish = stock.expansion * (stock.fisheries.harvest @ stock.catch_shares(origin))
        return np.where(stock.aged.any(axis=(0, 2)), fish, np.nan)

    @cached_property
    def left_out(self) -> list[int]:
        """The ages that any of the data show, but that are not in the sum."""
        stock, ages = self.stock, np.array(self.stock.ages)
        seen = stock.aged.any(axis=(0, 2)) | stock.fishery_tags.any(0) | (stock.terminal_tags > 0)
        at_home = (age for age, share in stock.terminal_ages.items() if share)
        return sorted({*ages[seen].tolist(), *at_home} - set(ages[self.counted].tolist()))

    @cached_property
    def share_counted(self) -> float:
        """The share of the run that is of the ages in the sum; NaN if that is not known."""
        stock, home = self.stock, self.stock.terminal_ages
        if not self.left_out:
            return 1.0
        ages, total = np.array(stock.ages), sum(home.values())
        if abs(total - 1) > ROUNDING or not set(ages[stock.terminal_tags > 0]) <= set(home):
            return np.nan
        return sum(home.get(age, 0.0) for age in ages[self.counted]) / total or np.nan

    @cached_property
    def unaged_share(self) -> float:
        """The share of the stock's catch that was taken where none of its fish were aged."""
        stock = self.stock
        catch = stock.share * stock.factor * stock.fisheries.harvest
        return float(catch[stock.sample_size == 0].sum() / (catch.sum() or 1))

    @cached_property
    def unjudged(self) -> str:
        """Why its CV cannot be held against the treaty's standard, if it cannot."""
        if np.isnan(self.share_counted):
            return f"it leaves out {_ages(self.left_out)}"
        if self.unaged_share > SMALL_PART:
            return f"it leaves out {percent(self.unaged_share, 0)} of the catch"
        if (filled := 1 - self.share_counted) > SMALL_PART:
            return (
                f"{percent(filled, 0)} of it comes from the terminal ages, whose error is unknown"
            )
        return ""

    @cached_property
    def doubt(self) -> str:
        """The evidence, if any, that the indicator is not caught as the driver stock is."""
        return doubt_of(self.stock, self.by_age(COMBINED), self.covariances(COMBINED)[0])

    def covariances(self, origin: str) -> tuple[Array, Array]:
        """Give the covariances between ages: with one expansion an age, and as published."""
        stock, shares = self.stock, self.stock.catch_shares(origin)
        harvest, harvest_se = stock.fisheries.harvest[:, None], stock.fisheries.harvest_se[:, None]
        ratio, pairs = (
            (stock.expansion, stock.expansion_variance),
            stock.expansion[:, None] * stock.expansion,
        )
        within = stock.share_covariances(origin)

        catch = (within * harvest[..., None] ** 2).sum(axis=0) + shares.T @ (shares * harvest_se**2)
        shared = pairs * catch
        np.fill_diagonal(shared, goodman(*ratio, (harvest * shares).sum(axis=0), np.diag(catch)))

        each = goodman(shares, within.diagonal(axis1=1, axis2=2), harvest, harvest_se**2)
        caught = shares * harvest
        published = -pairs * (caught.T @ divide(caught, stock.sample_size[:, None]))
        np.fill_diagonal(published, goodman(*ratio, caught, each).sum(axis=0))
        return shared, published

    @cached_property
    def unsplit(self) -> str:
        """Why the run cannot be divided into hatchery and natural fish, if it cannot."""
        natural, stock = self.by_age(NATURAL)[self.counted], self.stock
        if np.isnan(natural).any():
            age = np.array(stock.ages)[self.counted][np.isnan(natural)][0]
            return f"the split by origin is impossible: hatchery_releases has no marked age {age}"
        if natural.sum() >= 0:
            return ""
        seen, released = stock.aged[..., 0].sum() / stock.aged.sum(), stock.marked_share
        return (
            f"the split by origin is impossible: {seen:.0%} of the aged fish are marked, but only "
            f"{np.nanmin(released):.0%} to {np.nanmax(released):.0%} of the hatchery releases, so "
            "the natural run would be negative"
        )

    @cached_property
    def age_notes(self) -> dict[int, str]:
        stock = self.stock
        reasons = {
            "rests on a single tag recovery": stock.fewest_recoveries <= 1,
            "excluded from the sum": ~self.counted,
            "not estimable: no fish of that age is in the aged samples": ~stock.aged.any((0, 2)),
            "not estimable: no tag was recovered in the terminal area": stock.terminal_tags == 0,
            "not estimable: no tag was recovered in the fisheries": ~stock.fishery_tags.any(axis=0),
        }
        return {a: why for why, at in reasons.items() for a in np.array(stock.ages)[at].tolist()}

    def rows(self) -> Iterator[dict[str, Any]]:
        ages, counted = self.stock.ages, self.counted
        whole = "; ".join(filter(None, (self.unsplit, self._coverage())))
        scale = 1 / np.nan_to_num(self.share_counted, nan=1)
        for origin in (COMBINED,) if self.unsplit else ORIGINS:
            about = {"driver_stock": self.stock.name, "origin": origin}
            fish, both = self.by_age(origin), self.covariances(origin)
            for at, age in enumerate(ages):
                note = self.age_notes.get(age, "")
                if fish[at] < 0:
                    note = "; ".join(filter(None, (note, "negative: too many fish are marked")))
                yield about | _row(str(age), fish[at], [matrix[at, at] for matrix in both], note)
            total = scale * fish[counted].sum() if counted.any() else np.nan
            variances = [scale**2 * matrix[np.ix_(counted, counted)].sum() for matrix in both]
            row = _row("all", total, variances, whole) | {"share_counted": self.share_counted}
            if "cv" in row and not self.unjudged:
                row["standard_met"] = "yes" if row["cv"] <= TREATY_CV else "no"
            yield about | row

    def _coverage(self) -> str:
        if not self.left_out:
            return ""
        if np.isnan(self.share_counted):
            return f"partial: leaves out {_ages(self.left_out)}"
        share = percent(1 - self.share_counted)
        return f"the terminal ages add {_ages(self.left_out)}, as {share} of the run"

    def warnings(self) -> Iterator[str]:
        stock = self.stock
        yield from (f"{stock.name}, age {a}: {why}" for a, why in sorted(self.age_notes.items()))
        for note in filter(None, (self._coverage(), self.unsplit)):
            yield f"{stock.name}: {note}"
        if self.doubt:
            yield f"{stock.name}: the indicator may not represent the driver stock: {self.doubt}"
        fisheries = np.array(stock.fisheries.names)
        if absent := fisheries[(stock.factor == 0) & (stock.share > 0)].tolist():
            yield (
                f"{stock.name}: its whole share is put down to misclassified fish of other "
                f"stocks, so it has no catch in: {listing(absent)}"
            )
        if self.unaged_share:
            unaged = fisheries[(stock.sample_size == 0) & (stock.share > 0)].tolist()
            yield (
                f"{stock.name}: no fish were aged in {listing(unaged)}, so the run leaves out "
                f"{percent(self.unaged_share)} of the stock's catch"
            )


def _ages(ages: Sequence[int]) -> str:
    return f"age{'s' * (len(ages) > 1)} {joined([*map(str, ages)])}"


def _row(age: str, fish: float, variances: Sequence[float], note: str) -> dict[str, Any]:
    row = {"age": age, "estimate": fish, "note": note}
    if np.isnan(fish):
        return row
    se, published = np.sqrt(np.maximum(variances, 0))
    row |= {"se": se, "se_published_form": published}
    if fish <= 0:
        return row
    # A product of ratios is skewed, so its interval is lognormal.
    spread = np.exp(Z90 * np.sqrt(np.log1p((se / fish) ** 2)))
    return row | {"cv": se / fish, "lower": fish / spread, "upper": fish * spread}


def terminal_run_table(runs: Sequence[TerminalRun]) -> "pd.DataFrame":
    import pandas as pd

    return pd.DataFrame([row for run in runs for row in run.rows()], columns=list(COLUMNS))
