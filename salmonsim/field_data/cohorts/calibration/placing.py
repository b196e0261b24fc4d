"""Where the stocks and locations of the agencies' files belong in a scenario."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, TypeAlias

import pandas as pd

from salmonsim.core import limits
from salmonsim.core.arrays import divide
from salmonsim.field_data.cohorts.calibration.yearly import ENOUGH_BROODS, FEW_TAGS, Spread, Yearly
from salmonsim.field_data.rmis.codes import LEAVES_SEA, run_name, surveyed_as
from salmonsim.scenario.scenario import Scenario

FILE = "calibrated.yaml"
_MIDYEAR, _FALL = 181, "fall"
#: Part of a scenario file.
Data: TypeAlias = dict[str, Any]


@dataclass(eq=False)
class Placing:
    """Some stocks' broods, and the scenario that they go into."""

    base: Scenario
    chosen: Sequence[Yearly]
    warnings: list[str] = field(default_factory=list)

    def written(self, section: str) -> Data:
        """Give a section of the scenario as its files have it, with its $parameters."""
        return self.base.source.data.get(section) or {}

    def watersheds_of(self, found: pd.DataFrame) -> "pd.Series[Any]":
        """Find each row's watershed in the scenario, by the table of places or else by name."""
        known = {name.casefold(): own.watershed for name, own in self.base.hatcheries.items()}
        known |= {name.casefold(): name for name in self.base.network.watersheds}
        placed, named = (
            found[column].map(lambda name: known.get(name.casefold())).astype(object)
            for column in ("watershed", "location")
        )
        return placed.where(placed.notna(), named)

    def home(self, own: Yearly) -> str:
        """Give a stock's watershed, or nothing if the scenario lacks it."""
        named = pd.DataFrame({"watershed": [own.stock.home], "location": [own.stock.name]})
        return str(self.watersheds_of(named).fillna("").iloc[0])

    @cached_property
    def stocks(self) -> dict[str, Yearly]:
        """Each stock, under the name of the hatchery that it replaces or adds."""
        placed: dict[str, Yearly] = {}
        # Where several runs could stand for one of the scenario's hatcheries, the largest does.
        for own in sorted(self.chosen, key=lambda own: -own.groups.released.sum()):
            if not self.home(own):
                why = "is in no watershed of the scenario; place it with --places"
                self.warnings.append(f"{own.stock.label} is left out of {FILE}: it {why}.")
                continue
            free = [name for name in self._matches(own) if name not in placed]
            taken = [*placed, *(component.stock for component in self.base.components)]
            placed[free[0] if free else new_name(own.stock.label, taken)] = own
        return dict(sorted(placed.items()))

    def _matches(self, own: Yearly) -> list[str]:
        """List the hatcheries of its watershed that rear a stock's run, a namesake first."""

        def alike(name: str) -> bool:
            history = self.base.life_histories[self.base.hatcheries[name].life_history]
            # A scenario may show that a run is early by its dates alone.
            if history.run_type == _FALL and history.run and history.run.start < _MIDYEAR:
                return own.leaves_first
            return run_name(history.run_type) == _type_of(own)

        home = self.home(own)
        here = [n for n, h in self.base.hatcheries.items() if h.watershed == home and alike(n)]
        return sorted(here, key=lambda name: name.casefold() != own.stock.name.casefold())

    def run_type(self, name: str) -> str:
        if old := self.base.hatcheries.get(name):
            return self.base.life_histories[old.life_history].run_type
        return _type_of(self.stocks[name])

    def straying(self, own: Yearly, site: str) -> Spread:
        """Give the share of a site's escapement that was not at home.

        A site with too few broods to show a spread varies as the hatchery's best-known site does.
        """
        mean = 1 - self.returns_to(own, site).get(self.home(own), 0)
        broods = own.escaped().groupby("site").brood_year.nunique()
        known = site if broods.get(site, 0) >= ENOUGH_BROODS or broods.empty else broods.idxmax()
        escaped = own.escaped(str(known))
        found = self.watersheds_of(escaped).dropna()
        seen = own.share_of(escaped.loc[found.index], found != self.home(own))
        scale = divide(mean * (1 - mean), seen.mean * (1 - seen.mean))
        return Spread(mean, seen.sd * float(scale) ** 0.5)

    def returns_to(self, own: Yearly, site: str | None = None) -> dict[str, float]:
        """Share out the escapement. A site with few tags takes its hatchery's shares."""
        escaped = own.escaped(site)
        if escaped.recoveries.sum() < FEW_TAGS:
            escaped = own.escaped()
        fish = escaped.fish.groupby(self.watersheds_of(escaped)).sum().nlargest(len(escaped))
        if not fish.sum():
            return {self.home(own): 1.0}
        return {str(name): part for name, part in (fish / fish.sum()).items()}


def _type_of(own: Yearly) -> str:
    run = surveyed_as(own.stock.run)
    return run if run in LEAVES_SEA else _FALL


def new_name(wanted: str, taken: Iterable[str]) -> str:
    """Make a name from the files into one that a scenario takes, and that is not yet in use."""
    printable = "".join(filter(str.isprintable, wanted)).lstrip("$<")
    name = stem = printable[: limits.NAME_LENGTH - 20].strip() or "Unnamed"
    used, copies = {other.casefold() for other in taken}, 1
    while name.casefold() in used:
        copies += 1
        name = f"{stem} {copies}"
    return name


def replacing(old: object, new: Data) -> Data:
    """Clear the inherited settings that the new ones do not mention."""
    return new | {key: None for key in old if key not in new} if isinstance(old, dict) else new


def replacing_all(old: Data, new: Data) -> Data:
    """Remove a section's inherited entries, and put others in their place."""
    return dict.fromkeys(old) | {name: replacing(old.get(name), own) for name, own in new.items()}
