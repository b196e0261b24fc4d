"""The stocks and releases of a sample folder, from RMIS's release groups."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import pandas as pd

from salmonsim.core.fish import Group
from salmonsim.field_data.rmis.codes import WILD, surveyed_as

Row = tuple[Any, ...]


@dataclass
class Stocks:
    #: The tagged release groups of the broods that the strata can hold.
    groups: pd.DataFrame
    #: The watersheds that have a total, each of which is a natural stock.
    rivers: Collection[str]
    selective: bool
    #: Whether the files count the clipped fish that had no tag.
    clips_counted: bool
    #: Untagged fish that had to be given the other mark, or be left out.
    remarked: int = field(default=0, init=False)
    left_out: int = field(default=0, init=False)

    @cached_property
    def named(self) -> pd.DataFrame:
        """The groups, each with its `stock`. Tagged wild fish are of their watershed's."""
        groups = self.groups
        several = groups.groupby("hatchery").run.transform("nunique") > 1
        names = (groups.hatchery + " " + groups.run.where(several, "")).str.strip()
        wild = groups.origin == WILD
        names = names.where(~names.isin({*self.rivers, *groups.home[wild]}), names + " hatchery")
        home = groups.home.where(groups.home != "", groups.hatchery)
        return groups.assign(stock=home.where(wild, names), wild=wild, home=home)

    def surrogates(self, run: str) -> dict[str, str]:
        """Choose for each river a hatchery stock of the run: its own, or else the most tagged."""
        reared = self.named[~self.named.wild]
        reared = reared.assign(fits=reared.run.map(surveyed_as) == run)
        chosen = {}
        for river in sorted({*self.rivers, *self.named.stock[self.named.wild]}):
            merits = reared.assign(own=reared.home == river).groupby("stock")
            ranks = merits.agg({"fits": "any", "own": "any", "tagged": "sum"})
            chosen[river] = ranks.sort_values(list(ranks.columns)).index[-1] if len(ranks) else ""
        return chosen

    def stocks(self, surrogates: Mapping[str, str]) -> Iterator[Row]:
        homes = self.named[~self.named.wild].groupby("stock").home.first()
        yield from ((stock, "hatchery", home, None) for stock, home in homes.items())
        yield from ((river, "natural", river, own or None) for river, own in surrogates.items())

    def releases(self) -> Iterator[Row]:
        """Make each code a release, so that it stands for its own untagged fish."""
        groups = self.named.assign(code=self.named.index)
        unclipped = groups.released - groups.tagged - groups.clipped_untagged
        release = groups.code
        if self.selective:
            # Unclipped fish can then be followed only through a stealth group of their release.
            shared = (groups.clipped_tagged == 0) | (unclipped > groups.clipped_untagged)
            release = release.where(~shared, ("Unclipped " + groups.release_site).str.strip())
        found: dict[Row, list[Any]] = {}
        for row in groups.assign(release=release, unclipped=unclipped).itertuples():
            found.setdefault((row.stock, row.release, row.brood_year), []).append(row)
        for (stock, name, year), rows in sorted(found.items(), key=lambda own: own[0][::2]):
            if rows[0].wild:
                yield from (
                    (stock, None, year, Group.WILD_TAGGED, r.code, r.tagged, "yes") for r in rows
                )
            else:
                yield from ((stock, name, year, *group) for group in self._groups(rows))

    def _groups(self, rows: list[Any]) -> Iterator[Row]:
        clipped, unclipped = (
            sum(getattr(r, n) for r in rows) for n in ("clipped_untagged", "unclipped")
        )
        mass_marked = self.clips_counted and clipped > unclipped
        # `estimate` gives clipped fish back the tags that they shed, so they were of the group.
        shed = self.clips_counted and not mass_marked
        for row in rows:
            if row.clipped_tagged:
                yield Group.CFM, row.code, row.tagged + shed * row.clipped_untagged, "yes"
            else:
                yield Group.STEALTH, row.code, row.tagged, "no"
        if not any(row.clipped_tagged for row in rows):
            self.left_out += clipped + unclipped
            return
        self.remarked += unclipped * mass_marked
        remainder = unclipped if shed else clipped + unclipped
        yield Group.REMAINDER, None, remainder, "yes" if mass_marked else "no"
