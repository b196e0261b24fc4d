"""A file that extends a scenario with the rates that real broods' tags show."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from salmonsim.core import limits
from salmonsim.core.dates import format_date
from salmonsim.core.errors import InputError
from salmonsim.core.fish import Origin
from salmonsim.core.rates import OTHERS
from salmonsim.entities.stocks import Lineage
from salmonsim.field_data.cohorts.yearly import FEW_TAGS, Spread, Yearly, percent
from salmonsim.field_data.rmis.codes import Fate
from salmonsim.files.bundled import bundled, find
from salmonsim.files.yaml_text import parse_yaml, write_yaml
from salmonsim.report.words import joined
from salmonsim.river_network.places import OCEAN
from salmonsim.sampling.observations import Kind
from salmonsim.scenario.description import FORMAT
from salmonsim.scenario.file import extended
from salmonsim.scenario.scenario import Scenario

FILE = "calibrated.yaml"
AT_SEA, INLAND = "Ocean fishery", "River fishery"
#: The days on which a run that leaves before the ocean season may do so, from January to April.
_FIRST_DAYS = (0, 31, 59, 90)
_MIDYEAR = 181
#: A smaller share of a stock's escapement may be left out without a warning.
_NOTICED = 0.02
_QUANTILES = (np.arange(1000) + 0.5) / 1000
_HEADING = """\
# Written by salmonsim cohorts --calibrate. A list is [minimum, mode, maximum] over the years.
# From the tags: releases, survival to the youngest age, maturation, harvest, straying and intake.
# Assumed: survival at later ages, and that natural stocks live as their surrogates do.
# From the scenario that it extends: the river, marking, surveys and natural stocks' sizes.
"""
Data = dict[str, Any]


@dataclass(eq=False)
class Calibration:
    """Some stocks' broods, laid over a scenario."""

    #: The scenario's file or bundled name, as the user gave it.
    extends: str | Path
    base: Scenario
    chosen: Sequence[Yearly]
    warnings: list[str] = field(default_factory=list)

    @property
    def _written(self) -> Data:
        return self.base.source.data

    @cached_property
    def _watersheds(self) -> dict[str, str]:
        return {name.casefold(): name for name in self.base.network.watersheds}

    def watersheds_of(self, found: pd.DataFrame) -> "pd.Series[str]":
        """Find each recovery's watershed in the scenario, by the table of places or by name."""
        hatcheries = {n.casefold(): h.watershed for n, h in self.base.hatcheries.items()}
        known = hatcheries | self._watersheds
        placed = found.watershed.astype(str).str.casefold().map(known)
        return placed.fillna(found.location.astype(str).str.casefold().map(known))

    def _home(self, own: Yearly) -> str | None:
        named = pd.DataFrame({"watershed": [own.stock.home], "location": [own.stock.name]})
        home = self.watersheds_of(named).iloc[0]
        return None if pd.isna(home) else str(home)

    @cached_property
    def stocks(self) -> dict[str, tuple[Yearly, str]]:
        """Each stock and its watershed, under the name of the hatchery that it replaces or adds."""
        placed: dict[str, tuple[Yearly, str]] = {}
        # Where several runs could stand for one of the scenario's hatcheries, the largest does.
        for own in sorted(self.chosen, key=lambda own: -own.groups.released.sum()):
            if (home := self._home(own)) is None:
                why = "is in no watershed of the scenario; place it with --places"
                self.warnings.append(f"{own.stock.label} is left out of {FILE}: it {why}.")
                continue
            free = [name for name in self._matches(own, home) if name not in placed]
            taken = [*placed, *(lineage.stock for lineage in self.base.lineages)]
            placed[free[0] if free else _name(own.stock.label, taken)] = own, home
        return dict(sorted(placed.items()))

    def _matches(self, own: Yearly, home: str) -> list[str]:
        """List the hatcheries of a watershed that have this run's timing, a namesake first."""

        def alike(name: str) -> bool:
            run = self.base.life_histories[self.base.hatcheries[name].life_history].run
            return own.leaves_first == bool(run and run.start < _MIDYEAR)

        here = [n for n, h in self.base.hatcheries.items() if h.watershed == home and alike(n)]
        return sorted(here, key=lambda name: name.casefold() != own.stock.name.casefold())

    @cached_property
    def text(self) -> str | None:
        """The file, or None if no stock has a place in the scenario."""
        if not self.stocks:
            return None
        text = _HEADING + write_yaml(self.data)
        try:
            Scenario.from_source(extended(parse_yaml(text, FILE), Path()))
        except InputError as error:
            self.warnings += [f"Edit this before you run it: {p}" for p in error.problems]
        return text

    @cached_property
    def data(self) -> Data:
        path = find(self.extends)
        years = sorted({year for own, _ in self.stocks.values() for year in own.years})
        broods = f"broods {years[0]} to {years[-1]}" if years[1:] else f"brood {years[0]}"
        followers = dict(self._followers())
        data = {
            "format": FORMAT,
            "extend": path.stem if path in bundled().values() else path.resolve().as_posix(),
            "name": f"{self.base.name or path.stem}, calibrated",
            "description": f"The hatcheries and fisheries as the tags of {broods} show them.",
            "life_histories": self._life_histories(followers),
            "hatcheries": {name: self._hatchery(name) for name in self.stocks},
            "natural_stocks": {n: {"life_history": own} for n, (own, _) in followers.items()},
            "fisheries": self._fisheries(),
            "estimators": self._estimators(),
        }
        return {key: value for key, value in data.items() if value} | self._dropped()

    def _dropped(self) -> Data:
        """Remove what would add to the tags' rates, or steer fisheries that are gone."""
        keys = [key for key in ("life_cycle", "harvest_plans") if self._written.get(key)]
        if keys:
            self.warnings.append(f"{FILE} drops the scenario's {joined(keys)}.")
        return dict.fromkeys(keys)

    def _life_histories(self, followers: Mapping[str, tuple[str, Data]]) -> Data:
        new = {
            _history_of(name): _life_history(own, own.survival())
            for name, (own, _) in self.stocks.items()
        } | dict(followers.values())
        changed = {*self.stocks, *followers}
        kept = [own.life_history for own in self.base.lineages if own.stock not in changed]
        unused = (n for n, old in self.base.life_histories.items() if old not in kept)
        old = self._written["life_histories"]
        return dict.fromkeys(unused) | {n: _replacing(old.get(n), own) for n, own in new.items()}

    def _followers(self) -> Iterator[tuple[str, tuple[str, Data]]]:
        """Give natural stocks their surrogates' rates, and as many adults as before if unfished."""
        names: dict[str, str] = {}
        for lineage in self.base.lineages:
            if lineage.origin is not Origin.NATURAL:
                continue
            surrogate = self.base.natural_stocks[lineage.stock].surrogate
            if surrogate not in self.stocks:
                continue
            own = self.stocks[surrogate][0]
            first, adults = _as_written(lineage, self.base.first_year)
            survival = [1.0, *map(own.stock.timing.survival_to, own.ages[1:])]
            after = _adults(survival, [rate.mean for rate in own.maturation.values()])
            history = _life_history(own, first.times(adults / after))
            name = names.setdefault(repr(history), _name(f"Natural, like {surrogate}", names.values()))
            yield lineage.stock, (name, history)

    def _hatchery(self, name: str) -> Data:
        own, home = self.stocks[name]
        old = self._written.get("hatcheries", {}).get(name) or {}
        releases: Data = {}
        for site, total in own.releases().items():
            release = {"total": total, "initial_survival": own.survival(site).written()}
            if own.escaped(site).recoveries.sum() >= FEW_TAGS:
                release["returns_to"] = self._returns_to(own.escaped(site), home)
            releases[_name(site or name, releases)] = release
        before = old.get("releases") or {}
        _keep_special_groups(releases, [old.get("release") or {}, *before.values()])
        self._check_placed(own)
        hatchery = {
            **({} if old else {"watershed": home}),
            "life_history": _history_of(name),
            "returns_to": self._returns_to(own.escaped(), home),
            **({"release": None} if old.get("release") else {}),
            "releases": dict.fromkeys(before)
            | {site: _replacing(before.get(site), new) for site, new in releases.items()},
        }
        return hatchery | self._intake(name, home)

    def _returns_to(self, escaped: pd.DataFrame, home: str) -> dict[str, str]:
        fish = escaped.fish.groupby(self.watersheds_of(escaped)).sum().nlargest(len(escaped))
        if not fish.sum():
            return {home: "100%"}
        thousandths = (1000 * fish / fish.sum()).round()
        thousandths.iloc[0] += 1000 - thousandths.sum()
        return {str(name): percent(part / 1000) for name, part in thousandths.items() if part}

    def _check_placed(self, own: Yearly) -> None:
        escaped = own.escaped()
        lost = escaped[self.watersheds_of(escaped).isna()]
        if (share := lost.fish.sum() / max(escaped.fish.sum(), 1)) > _NOTICED:
            most = lost.groupby("location", observed=True).fish.sum().nlargest(3).index
            self.warnings.append(
                f"{share:.0%} of the escapement of {own.stock.label} is in no watershed of the "
                f"scenario (most at {joined(list(most))}), so {FILE} spreads it over the others. "
                "Add those watersheds, or place the locations with --places."
            )

    def _intake(self, name: str, home: str) -> Data:
        """The hatcheries of a watershed share one ladder, which the first of them works."""
        old = [n for n, hatchery in self.base.hatcheries.items() if hatchery.watershed == home]
        new = [n for n, (_, watershed) in self.stocks.items() if watershed == home]
        if len(old) > 1 or name != [*old, *new][0]:
            return {}
        rates, entered, surveyed = {}, 0.0, 0.0
        for stock, (own, _) in self.stocks.items():
            here = own.escaped()[self.watersheds_of(own.escaped()) == home]
            inside = here.fate == Fate.HATCHERY
            entered, surveyed = entered + here.fish[inside].sum(), surveyed + here.fish[~inside].sum()
            if stock in new and len(here):
                rates[stock] = own.share_of(here, inside).written()
        if not entered or (old and surveyed < _NOTICED * entered):
            why = f"the files have next to no tags from {'its river' if entered else 'its ladder'}"
            self.warnings.append(f"The intake of {name} is not calibrated: {why}.")
            return {}
        rates[OTHERS] = percent(entered / (entered + surveyed))
        return {"intake": {"hatchery": {"by_stock": rates}}}

    def _fisheries(self) -> Data:
        old = self._written.get("fisheries") or {}
        kinds = {name: self.base.kind_of(f.at[0]) for name, f in self.base.fisheries.items()}
        at_sea = [old[name] for name, kind in kinds.items() if kind is Kind.OCEAN]
        inland = [old[name] for name, kind in kinds.items() if kind is not Kind.OCEAN]
        caught = pd.concat([own.found[own.found.at_sea] for own, _ in self.stocks.values()])
        toll = caught.fish.sum() / caught.landed.sum() if caught.landed.sum() else 1.0
        landed = {
            name: {age: rate.times(1 / toll) for age, rate in own.ocean_deaths.items()}
            for name, (own, _) in self.stocks.items()
        }
        river = {name: {0: own.river_harvest} for name, (own, _) in self.stocks.items()}
        new = {
            AT_SEA: _fishery(OCEAN, self._by_stock(landed), toll - 1, at_sea),
            INLAND: _fishery(self.base.network.watersheds, self._by_stock(river), 0, inland),
        }
        return dict.fromkeys(old) | {n: _replacing(old.get(n), own) for n, own in new.items()}

    def _by_stock(self, rates: Mapping[str, Mapping[int, Spread]]) -> Data:
        """Give natural stocks their surrogates' rates, and any other stock the mean of all."""
        everyone = list(rates.values())
        others = {
            age: Spread(*np.mean([(own[age].mean, own[age].sd) for own in everyone], axis=0))
            for age in everyone[0]
        }
        followers = {n: rates.get(s.surrogate) for n, s in self.base.natural_stocks.items()}
        tables = {**rates, **{n: own for n, own in followers.items() if own}, OTHERS: others}
        # The ages of a rate that is the same at all of them are keyed by 0.
        written = {n: {a: rate.written() for a, rate in own.items()} for n, own in tables.items()}
        return {"by_stock": {name: own.get(0, own) for name, own in written.items()}}

    def _estimators(self) -> Data:
        """Let the scenario's analysts assume the survival that its fish now have."""
        own = next(iter(self.stocks.values()))[0]
        survival = {age: percent(own.stock.timing.survival_to(age)) for age in own.ages[1:]}
        mine = (n for n, e in self.base.estimators.items() if hasattr(e, "assumed_survival"))
        names = dict.fromkeys(("moments", "joint", *mine)) if survival else {}
        return {name: {"assumed_survival": dict(survival)} for name in names}


def _name(wanted: str, taken: Any) -> str:
    """Make a name from the files into one that a scenario takes, and that is not yet in use."""
    printable = "".join(filter(str.isprintable, wanted)).lstrip("$<")
    name = stem = printable[: limits.NAME_LENGTH - 20].strip() or "Unnamed"
    used, copies = {other.casefold() for other in taken}, 1
    while name.casefold() in used:
        copies += 1
        name = f"{stem} {copies}"
    return name


def _history_of(hatchery: str) -> str:
    return f"{hatchery} tags"


def _replacing(old: object, new: Data) -> Data:
    """Clear the inherited settings that the new ones do not mention."""
    if not isinstance(old, dict):
        return new
    gear = {"gear": _replacing(old.get("gear"), new["gear"])} if "gear" in new else {}
    return new | gear | {key: None for key in old if key not in new}


def _life_history(own: Yearly, first: Spread) -> Data:
    timing = own.stock.timing
    later = {age: percent(timing.survival_to(age)) for age in own.ages[1:]}
    history: Data = {
        "survival": {own.ages[0]: first.written(), **later},
        "maturation": {age: rate.written() for age, rate in own.maturation.items()},
    }
    if own.leaves_first:
        history["run"] = format_date(_FIRST_DAYS[min(max(timing.leaves, 1), 4) - 1])
    return history


def _as_written(lineage: Lineage, year: int) -> tuple[Spread, float]:
    """Give a stock's survival to the youngest age, and the adults that each survivor yields."""
    history = lineage.life_history
    survival, maturation = (
        [table.lookup(age, year, lineage.stock) for age in lineage.ages]
        for table in (history.survival, history.maturation)
    )
    assert survival[0]
    first = Spread(survival[0].mean(), float(np.std(survival[0].at(_QUANTILES))))
    later, maturing = ([r.mean() if r else 1.0 for r in own] for own in (survival[1:], maturation))
    return first, _adults([1.0, *later], maturing)


def _adults(survival: Sequence[float], maturation: Sequence[float]) -> float:
    adults = 0.0
    for surviving, maturing in zip(survival[::-1], maturation[::-1], strict=True):
        adults = surviving * (maturing + (1 - maturing) * adults)
    return adults


def _keep_special_groups(releases: Data, old: Sequence[Data]) -> None:
    """Keep the groups that the scenario's estimators need. The largest release has the surrogates."""
    for group, count in (("surrogate", 1), ("stealth", len(releases))):
        if size := next((own[group] for own in old if own and own.get(group)), None):
            for release in list(releases.values())[:count]:
                release[group] = size


def _fishery(at: object, rate: Data, drop_off: float, old: Sequence[Data]) -> Data:
    """Give a fishery that is sampled, and kills released fish, as the scenario's first one did."""
    first = old[0] if old else {}
    gear: Data = {"type": "basic", "drop_off": percent(min(drop_off, 1))}
    if isinstance(first.get("gear"), dict) and "shaker_mortality" in first["gear"]:
        gear["shaker_mortality"] = first["gear"]["shaker_mortality"]
    sampling = {"sampling": first["sampling"]} if first.get("sampling") else {}
    return {"at": at, "rate": rate, "gear": gear, **sampling}
