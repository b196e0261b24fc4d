"""The tables of a sample folder, and the settings, stocks and releases that they hold."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from salmonsim.core import limits
from salmonsim.core.errors import Problem, quote, unknown
from salmonsim.core.fish import Group, Tag
from salmonsim.core.model import problems_in
from salmonsim.core.values import parse_age, parse_name
from salmonsim.estimators.estimates import TOTALS
from salmonsim.estimators.estimator import Estimator
from salmonsim.files.tables.table import Column, Names, Table, age_column, count_column
from salmonsim.files.yaml_text import parse_value
from salmonsim.sampling.observations import Kind, ReleaseRecord
from salmonsim.scenario.description import parse_format

_GROUPS = tuple(str(group) for group in Group if group is not Group.WILD)
_SETTINGS: dict[str, Callable[[str], object]] = {
    "format": parse_format,
    "name": parse_name,
    "youngest_age": parse_age,
    "oldest_age": parse_age,
    "selective": Column.parse_flag,
    "simulated": Column.parse_flag,
}


#: What R calls a column of counts.
_TALLIES = ("n", "freq")
_YEAR = Column("year", "whole", aliases=("run_year",), minimum=-9999, maximum=9999)
LAYOUTS = {
    "settings": (Column("setting"), Column("value", blanks=True)),
    "stocks": (
        *(Column("stock"), Column("origin", choices=("hatchery", "natural"))),
        *(Column("watershed", optional=True), Column("surrogate", optional=True)),
    ),
    "releases": (
        *(Column("stock"), Column("release", optional=True), Column("brood_year", "whole")),
        *(Column("group", choices=_GROUPS), Column("tag_code", "code", blanks=True)),
        *(count_column("released"), Column("clipped", "flag", optional=True)),
    ),
    "strata": (
        *(_YEAR, Column("stratum"), Column("kind", choices=tuple(map(str, Kind)))),
        *(Column("watershed", optional=True), Column("selective", "flag", optional=True)),
        Column("total", "number", blanks=True, minimum=0, maximum=limits.FISH),
        Column("se", "number", blanks=True, minimum=0, aliases=("total_se", "standard_error")),
        *(count_column("sampled", blanks=True), count_column("clipped_untagged", blanks=True)),
        Column("otolith_miss_rate", "rate", optional=True),
        Column("otolith_miss_se", "rate", optional=True),
    ),
    "recoveries": (
        _YEAR,
        Column("stratum"),
        Column("tag_code", "code"),
        count_column("count", optional=True, aliases=_TALLIES),
    ),
    "ages": (
        *(_YEAR, Column("stratum"), age_column("age")),
        *(
            count_column("count", optional=True, aliases=_TALLIES),
            count_column("natural", optional=True),
        ),
    ),
    "misreading": (
        *(Column("stratum", optional=True), age_column("true_age"), age_column("read_age")),
        Column("share", "rate"),
    ),
    "parentage": (
        *(Column("stock"), Column("brood_year", "whole")),
        *(Column("tag_rate", "rate"), Column("se", "rate", optional=True)),
    ),
    "genotypes": (
        *(_YEAR, Column("stratum"), Column("stock", blanks=True)),
        *(Column("brood_year", "whole", blanks=True), replace(age_column("age"), optional=True)),
        count_column("count", optional=True, aliases=_TALLIES),
    ),
}
OPTIONAL = ("settings", "ages", "misreading", "parentage", "genotypes")


@dataclass
class Programme:
    """What a folder says before any sample: its settings, stocks and releases."""

    problems: list[Problem]
    settings: dict[str, Any] = field(default_factory=dict)
    estimators: dict[str, Estimator] = field(default_factory=dict)
    stocks: Names = field(default_factory=Names)
    watersheds: Names = field(default_factory=Names)
    hatcheries: dict[str, str] = field(default_factory=dict)
    #: Each natural stock's surrogate, if it names one, and its row.
    natural: dict[str, tuple[str | None, int]] = field(default_factory=dict)
    #: None for a code whose row is at fault.
    tags: dict[str, Tag | None] = field(default_factory=dict)
    releases: list[ReleaseRecord] = field(default_factory=list)

    def ages(self, youngest: int, oldest: int) -> range:
        """Give the ages that the settings state, or else these."""
        oldest = self.settings.get("oldest_age", oldest)
        return range(self.settings.get("youngest_age", min(youngest, oldest)), oldest + 1)

    def read_settings(self, table: Table) -> None:
        options: dict[str, dict[str, Any]] = defaultdict(dict)
        rows: dict[tuple[object, ...], int] = {}
        for row, values in table.sound_records():
            name, dot, option = values["setting"].rpartition(".")
            key = option.strip().casefold().replace(" ", "_")
            try:
                if rows.setdefault((name, key), row) != row:
                    raise ValueError(f"repeats row {rows[name, key]}")
                if dot and values["value"]:
                    options[name][key] = parse_value(values["value"], "")
                elif not dot and key not in _SETTINGS:
                    raise ValueError(unknown("setting", key, (*_SETTINGS, "joint.other_stocks")))
                elif values["value"]:
                    self.settings[key] = _SETTINGS[key](values["value"])
            except ValueError as error:
                self.problems += [table.problem(row, None, p.message) for p in problems_in(error)]
        if not self.ages(1, limits.AGE):
            self.problems.append(table.problem(None, None, "youngest_age is above oldest_age"))
            del self.settings["youngest_age"]
        for name, own in options.items():
            try:
                self.estimators[name] = Estimator.choose({"type": name, **own})
            except ValueError as error:
                self.problems += [
                    table.problem(rows.get((name, *p.path[:1])), None, str(p.under(name)))
                    for p in problems_in(error)
                ]

    def read_stocks(self, table: Table) -> None:
        for row, values in table.records():
            if not (name := values["stock"]):
                continue
            if self.stocks.find(name) or name in TOTALS:
                why = "is the name of a total" if name in TOTALS else "is listed twice"
                self.problems.append(table.problem(row, "stock", f"{quote(name)} {why}"))
            elif values["origin"] == "natural":
                self.natural[self.watersheds.add(self.stocks.add(name))] = values["surrogate"], row
                if (values["watershed"] or name).casefold() != name.casefold():
                    why = "a natural stock must bear the name of its watershed"
                    self.problems.append(table.problem(row, "watershed", why))
            else:
                self.hatcheries[self.stocks.add(name)] = values["watershed"] or ""
        self.hatcheries = {h: self.watersheds.add(w) for h, w in sorted(self.hatcheries.items())}
        for name, (surrogate, row) in self.natural.items():
            found = surrogate and self.stocks.find(surrogate)
            self.natural[name] = found, row
            if surrogate and found not in (*self.hatcheries, name):
                why = unknown("hatchery", surrogate, self.hatcheries)
                self.problems.append(table.problem(row, "surrogate", why))

    def read_releases(self, table: Table) -> None:
        broods: dict[tuple[str, str, int], dict[tuple[Group, bool], int]] = defaultdict(dict)
        rows: dict[str, int] = {}
        releases = Names()
        for row, values in table.records():
            code = values["tag_code"] or ""
            if code and rows.setdefault(code.casefold(), row) != row:
                why = f"{quote(code)} is in row {rows[code.casefold()]} too"
                self.problems.append(table.problem(row, "tag_code", why))
                continue
            self.tags[code] = None
            if row in table.faulty:
                continue
            if fault := self._release_fault(values):
                self.problems.append(table.problem(row, *fault))
                continue
            stock, group = self.stocks.add(values["stock"]), Group(values["group"])
            release = "" if stock in self.natural else releases.add(values["release"] or "")
            self.tags[code] = Tag(stock, release, group, values["brood_year"])
            groups, key = broods[stock, release, values["brood_year"]], (group, values["clipped"])
            groups[key] = groups.get(key, 0) + values["released"]
            if (group, not values["clipped"]) in groups and group is Group.REMAINDER:
                why = "a remainder is all clipped or all unclipped; make this two releases"
                self.problems.append(table.problem(row, "clipped", why))
        self.tags.pop("", None)
        for (stock, _, brood_year), groups in broods.items() if not table.faulty else ():
            if {Group.CFM} == {Group.CFM, Group.REMAINDER} & {group for group, _ in groups}:
                why = "has a cfm group but no remainder; give 0 if all were tagged"
                why = f"{stock}'s brood of {brood_year} {why}"
                self.problems.append(table.problem(None, "group", why))
        self.releases = [
            _record(*key, groups)
            for key, groups in sorted(broods.items())
            if key[0] in self.hatcheries
        ]

    def _release_fault(self, values: Mapping[str, Any]) -> tuple[str, str] | None:
        stock, group, clipped = (
            self.stocks.find(values["stock"]),
            values["group"],
            values["clipped"],
        )
        if stock is None:
            return "stock", self.stocks.unknown("stock", values["stock"])
        if (group == Group.WILD_TAGGED) != (stock in self.natural):
            return "group", "wild_tagged is the one group of a natural stock, and of no hatchery"
        if group == Group.REMAINDER:
            if values["tag_code"]:
                return "tag_code", "a remainder has no tags"
            return ("clipped", "say whether the remainder is clipped") if clipped is None else None
        if clipped == (group == Group.STEALTH):
            return "clipped", "stealth fish are unclipped, and all other tagged groups are clipped"
        return None if values["tag_code"] else ("tag_code", "is blank, but this group is tagged")


def _record(
    stock: str, release: str, brood_year: int, groups: Mapping[tuple[Group, bool], int]
) -> ReleaseRecord:
    sizes: dict[Group, float] = defaultdict(float)
    for (group, _), fish in groups.items():
        sizes[group] += fish
    remainder, clipped = sizes.pop(Group.REMAINDER, 0), (Group.REMAINDER, True) in groups
    return ReleaseRecord(stock, release, brood_year, dict(sizes), remainder, clipped)
