"""RMIS's recoveries as the deaths and returns of each stock, by brood, age and month."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from salmonsim.core.arrays import Array
from salmonsim.field_data.cohorts.method import Timing
from salmonsim.field_data.cohorts.ocean import LEAST_LEGAL, SPORT, TROLL, Ocean
from salmonsim.field_data.rmis.codes import ADULT, AT_SEA, Fate, leaves_sea
from salmonsim.field_data.rmis.expansion import STOCK, Expansion, plain
from salmonsim.report.words import counted

#: An older fish is taken for a misread tag.
OLDEST = 8
#: The month of an ocean recovery that has no date.
SUMMER = 7
_GEARS = {Fate.OCEAN_TROLL.value: TROLL, Fate.OCEAN_SPORT.value: SPORT}
#: The groups whose mean fills a blank ocean estimate, from the narrowest.
_OCEAN_GROUPS = (["fate", "year", "month", "area"], ["fate", "year", "month"], ["fate", "year"])
#: The share of the ocean recoveries that may lack a size limit without a warning.
_UNREGULATED = 0.2
#: What a recovery may stand for if the files have no estimate of its kind: one in five is sampled.
_UNKNOWN = 5.0
_KEPT = ["brood_year", "age", "run_year", "place", "fate", "location", "watershed", "site", "cell"]
_SUMMED = ["recoveries", "landed", "fish", "variance", "unestimated"]


@dataclass(frozen=True, eq=False)
class Stock:
    """The tagged groups of one hatchery or wild stock, of one species and run."""

    timing: Timing
    #: Its releases: `brood_year`, `site`, `home` and the fish `released`.
    groups: pd.DataFrame
    #: Its recoveries, with the fish that they represent: `landed` or returned, and `fish` with the
    #: incidental deaths. `unestimated` are the further fish that blank estimates may stand for.
    found: pd.DataFrame
    name: str
    origin: str
    species: str
    run: str

    @property
    def label(self) -> str:
        return f"{self.name} ({self.run})" if self.run else self.name

    @property
    def home(self) -> str:
        return str(self.groups.home.mode().iloc[0])

    @cached_property
    def usual(self) -> float:
        """The fish that one recovery usually stands for."""
        return float(self.found.variance.sum() / self.found.fish.sum())


@dataclass
class Tags:
    """Sorts the recoveries of some release groups, and says what it filled in or left out."""

    expansion: Expansion
    ocean: Ocean
    ages: range
    survival: dict[int, float]
    #: The month in which every run leaves the sea, if the user has set it.
    leaves: int | None = None
    warnings: list[str] = field(default_factory=list)
    #: What the report's method should say of these files.
    remarks: list[str] = field(default_factory=list)

    def stocks(self, groups: pd.DataFrame) -> list[Stock]:
        """Give the stocks of some of the expansion's releases that have any adult recoveries."""
        # Most samples examine only clipped fish, so unclipped groups would seem to vanish.
        groups = groups[groups.clipped_tagged > 0]
        found = self._valued(self._chosen(self._adults(), groups))
        by_stock = groups.rename(columns={"release_site": "site"}).groupby(STOCK)
        return [
            Stock(timing, by_stock.get_group(key), own, *map(str, key))
            for timing, run in self._runs(found)
            for key, own in run.groupby(STOCK, observed=True)
            if own.fish.sum() > 0
        ]

    def _adults(self) -> pd.DataFrame:
        """Give all adult recoveries an estimate, so that no figure depends on the stocks chosen."""
        found = self.expansion.matched
        found = found[found.fate.isin(ADULT)]
        at_sea = found.fate.isin(AT_SEA)
        dated = at_sea & ((found.year - found.run_year).abs() <= 1)
        year = found.year.where(dated, found.run_year)
        found = found.assign(
            at_sea=at_sea,
            undated=at_sea & (found.month == 0),
            year=year,
            age=year - found.brood_year,
            month=found.month.replace(0, SUMMER),
            area=self.ocean.areas(found),
        )
        usual = _usual(found, (["place", "fate"],)).mask(at_sea, _usual(found, _OCEAN_GROUPS))
        blank = found.estimate.isna()
        return found.assign(
            usual=usual, blank=blank, estimate=found.estimate.fillna(usual.where(at_sea, 1))
        )

    def _chosen(self, found: pd.DataFrame, groups: pd.DataFrame) -> pd.DataFrame:
        found = found[found.release.isin(groups.index)]
        odd = ~found.age.between(1, OLDEST)
        if count := int(found.recoveries[odd].sum()):
            self.warnings.append(
                f"Left out: {_recoveries(count)} of adults younger than 1 or older than {OLDEST}. "
                "Check their brood years."
            )
        return found[~odd]

    def _valued(self, found: pd.DataFrame) -> pd.DataFrame:
        """Add the fish that each recovery stands for, and the variance of that number."""
        caught = found[found.at_sea]
        deaths = self.ocean.deaths(caught.assign(gear=caught.fate.astype(object).map(_GEARS)))
        self._remark(found, caught.recoveries, deaths)
        each = found.released / found["clipped_tagged" if self.expansion.clipped else "tagged"]
        toll = deaths.toll.reindex(found.index, fill_value=1.0)
        landed = found.recoveries * found.estimate * each
        # A supplied number of fish is taken to be as sure as that many from the usual samples.
        step = found.estimate.mask(found.supplied, np.minimum(found.estimate, found.usual))
        doubtful = (found.usual - ~found.at_sea).clip(lower=0) * found.blank
        return found.assign(
            site=found.release_site,
            landed=landed,
            fish=landed * toll,
            variance=landed * toll * step * each * toll,
            unestimated=found.recoveries * doubtful * each * toll,
        )

    def _remark(self, found: pd.DataFrame, caught: "pd.Series[int]", deaths: pd.DataFrame) -> None:
        blank = found.recoveries * found.blank
        at_sea, inland = int(blank[found.at_sea].sum()), int(blank[~found.at_sea].sum())
        if at_sea or inland:
            self.warnings.append(
                f"Blank estimates were filled: {at_sea:,} at sea with the mean of similar "
                f"recoveries, and {inland:,} inland with 1, which is the least that they can be. "
                "Give better ones with --estimates."
            )
        if undated := int(found.recoveries[found.undated].sum()):
            said = self.warnings if undated > _UNREGULATED * caught.sum() else self.remarks
            said.append(f"July was taken as the month of {_recoveries(undated)} at sea with none.")
        no_limit, no_length, capped = (
            int(caught[deaths[name]].sum()) for name in ("no_limit", "no_length", "capped")
        )
        if no_limit and not self.ocean.tables:
            self.warnings.append(
                "With no --ocean folder of size limits, short fish that died after release are not "
                "counted. Impact rates are too low, most of all at the youngest age."
            )
        elif no_limit:
            said = self.warnings if no_limit > _UNREGULATED * caught.sum() else self.remarks
            said.append(
                f"The --ocean tables have no size limit for {no_limit:,} of the "
                f"{_recoveries(caught.sum())} at sea, so no short fish are counted for those."
            )
        if no_length:
            runs = sorted({run or "blank" for run in found.run[caught.index[deaths.no_length]]})
            said = self.warnings if no_length > _UNREGULATED / 10 * caught.sum() else self.remarks
            said.append(
                f"The --ocean tables have no lengths for {_recoveries(no_length)} at sea (runs: "
                f"{', '.join(runs)}), so no short fish are counted for those."
            )
        if capped:
            self.remarks.append(
                f"For {_recoveries(capped)}, the lengths made under {LEAST_LEGAL:.0%} of the fish "
                f"legal; {LEAST_LEGAL:.0%} was used."
            )

    def _runs(self, found: pd.DataFrame) -> Iterator[tuple[Timing, pd.DataFrame]]:
        """Give each run its timing, and each recovery its cell."""
        for (_, run), own in found.groupby(["species", "run"], observed=True):
            leaves = self.leaves or leaves_sea(str(run))
            timing = Timing(leaves, self.ages, self.survival, max(self.ages[-1], own.age.max()))
            at_sea = timing.row(own.age.to_numpy(), own.month.to_numpy())
            cell = np.where(own.at_sea, at_sea, timing.cell_of_returns(own.age))
            keys = [*STOCK, *_KEPT]
            summed = own.assign(cell=cell).groupby(keys, observed=True)[_SUMMED].sum()
            yield timing, plain(summed.reset_index())


def _usual(found: pd.DataFrame, groups: Sequence[list[str]]) -> "pd.Series[float]":
    """Give the mean estimate of the narrowest of some groups that has any, or else of the fate."""
    known = found.estimate.notna() & ~found.supplied
    sums = pd.DataFrame({"rows": found.recoveries * known})
    sums["fish"] = sums.rows * found.estimate.fillna(0)
    usual: Array = np.full(len(found), np.nan)
    wanted = ~known.to_numpy()
    for keys in (*groups, ["fate"]):
        if np.isnan(usual[wanted]).any():
            own = sums.groupby([found[key] for key in keys], observed=True).transform("sum")
            usual = np.where(np.isnan(usual), own.fish / own.rows, usual)
    return pd.Series(usual, found.index).fillna(_UNKNOWN)


def _recoveries(count: int) -> str:
    return counted(count, "recovery", "recoveries")
