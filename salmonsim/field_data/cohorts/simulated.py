"""A simulated basin's tags as agency files, so that an analysis can be held to a known truth."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from salmonsim.core.fish import Group, Tag
from salmonsim.field_data.rmis.codes import RUNS, run_name
from salmonsim.sampling.observations import Kind, Observations, ReleaseRecord, Stratum
from salmonsim.scenario.scenario import Scenario

_FISHERY = {Kind.MAINSTEM: 46, Kind.TERMINAL: 46, Kind.HATCHERY: 50, Kind.SPAWNING: 54}
_TROLL, _SPORT = 10, 40
_RUN_CODES = {name: int(code) for code, name in RUNS.items()}
_CLIPPED, _UNCLIPPED = "5000", "0000"
_AGENCY = "SIM"
_MIDYEAR, _SPAWNING_MONTH = 181, 11
_CM_AN_INCH = 2.54
Row = dict[str, Any]


def rmis_files(
    scenario: Scenario, observations: Observations, replicate: int = 0
) -> dict[str, pd.DataFrame]:
    """Give one replicate's tables by file name. The scenario's years must be calendar years.

    Each ocean fishery's tags are dated in the middle of its season, so monthly catches need one
    fishery a month.
    """
    files = _Files(scenario, observations, replicate)
    names = ("releases", "recoveries", "catch_sample", "escapement", "sites", "regulations")
    return {f"{n}.csv": pd.DataFrame(getattr(files, n)()) for n in (*names, "lengths")}


class _Files:
    """Has a method that yields the rows of each file."""

    def __init__(self, scenario: Scenario, observations: Observations, replicate: int) -> None:
        self.scenario, self.known, self.at = scenario, observations, replicate
        self.codes: dict[Tag, str] = {}
        years = observations.years.items()
        self.strata = [(year, s) for year, strata in years for s in strata if s.sample]
        self.grounds = {ground: own for own, ground in scenario.spawning_grounds.items()}
        self.histories = {
            component.stock: component.life_history for component in scenario.components
        }
        self.at_sea = {
            name: fishery
            for name, fishery in scenario.fisheries.items()
            if scenario.kind_of(fishery.at[0]) is Kind.OCEAN and fishery.sampling.rate
        }

    def _code(self, tag: Tag) -> str:
        return self.codes.setdefault(tag, f"{len(self.codes) + 60001:06}")

    def _run(self, stock: str) -> int:
        history = self.histories[stock]
        early = history.run and history.run.start < _MIDYEAR
        run = "spring" if early and history.run_type == "fall" else run_name(history.run_type)
        return _RUN_CODES.get(run, _RUN_CODES["fall"])

    def _river_code(self, place: str) -> str:
        return f"6FSIM{sorted(self.scenario.river).index(place):03}"

    def _hatchery_code(self, name: str) -> str:
        hatcheries = self.scenario.hatcheries
        return (
            f"{self._river_code(hatcheries[name].watershed)} H{sorted(hatcheries).index(name):03}"
        )

    def _location(self, stratum: Stratum) -> tuple[str, str]:
        if stratum.kind is Kind.HATCHERY:
            return self._hatchery_code(stratum.name), stratum.name
        if stratum.kind is Kind.OCEAN:
            return f"6MSIM{list(self.at_sea).index(stratum.name):03}", stratum.name
        ground = stratum.watershed
        place = self.grounds[ground][0] if ground else self.scenario.fisheries[stratum.name].at[0]
        return self._river_code(place), place

    def _surveyed(self, stratum: Stratum, column: str) -> Row:
        """Name the run that a crew was counting, if the basin has several."""
        if len({run for _, run in self.grounds.values()}) == 1:
            return {}
        run = run_name(self.grounds[stratum.watershed][1]) if stratum.watershed else ""
        return {column: _RUN_CODES.get(run, "")}

    def _fishery(self, name: str, kind: Kind) -> int:
        if kind is not Kind.OCEAN:
            return _FISHERY[kind]
        return _SPORT if self.at_sea[name].gear.type_name == "ocean_sport" else _TROLL

    def _month(self, name: str, kind: Kind, year: int) -> int:
        if kind is not Kind.OCEAN:
            return _SPAWNING_MONTH
        season = self.at_sea[name].open_season(kind, year)
        middle = pd.Timedelta(days=(season.start + season.end) // 2)
        return (pd.Timestamp(2001, 1, 1) + middle).month

    def releases(self) -> Iterator[Row]:
        for record in self.known.releases:
            yield from self._hatchery_groups(record)
        years, ages = self.scenario.run_years, self.known.ages
        for name, stock in self.scenario.natural_stocks.items():
            for year in range(years[0] - ages[-1], years.stop - ages[0]):
                if fish := round(stock.tagged.at(year)):
                    row = self._release(Tag(name, "", Group.WILD_TAGGED, year), fish, "W")
                    yield row | {"release_location_name": name, "stock_location_name": name}

    def _hatchery_groups(self, record: ReleaseRecord) -> Iterator[Row]:
        code = self._hatchery_code(record.stock)
        source = {
            "hatchery_location_code": code,
            "hatchery_location_name": record.stock,
            "release_location_name": record.release or record.stock,
        }
        for group, fish in record.tagged.items():
            row = self._release(record.tag(group), fish, "H") | source
            if group is Group.CFM:
                row["non_cwt_1st_mark"] = _CLIPPED if record.remainder_clipped else _UNCLIPPED
                row["non_cwt_1st_mark_count"] = round(record.remainder)
            if fish or row["non_cwt_1st_mark_count"]:
                yield row

    def _release(self, tag: Tag, fish: float, rearing: str) -> Row:
        return {
            "tag_code_or_release_id": self._code(tag),
            "species": 1,
            "run": self._run(tag.stock),
            "brood_year": tag.brood_year,
            "rearing_type": rearing,
            "cwt_1st_mark": _UNCLIPPED if tag.group is Group.STEALTH else _CLIPPED,
            "cwt_1st_mark_count": round(fish),
            "cwt_2nd_mark_count": 0,
            "non_cwt_1st_mark": _UNCLIPPED,
            "non_cwt_1st_mark_count": 0,
            "non_cwt_2nd_mark_count": 0,
        }

    def recoveries(self) -> Iterator[Row]:
        for number, (year, stratum) in enumerate(self.strata, 1):
            assert stratum.sample
            code, name = self._location(stratum)
            shared = {
                "run_year": year,
                "recovery_date": f"{year}{self._month(stratum.name, stratum.kind, year):02}15",
                "fishery": self._fishery(stratum.name, stratum.kind),
                "recovery_location_code": code,
                "recovery_location_name": name,
                "sampling_agency": _AGENCY,
                "sampling_site": code,
                "catch_sample_id": number,
                "sample_type": 1,
                "detection_method": "E",
                **self._surveyed(stratum, "sampled_run"),
                "estimated_number": round(float(stratum.expansion[self.at]), 4),
            }
            for tag, found in stratum.sample.tags.items():
                mark = _UNCLIPPED if tag.group is Group.STEALTH else _CLIPPED
                row = shared | {"recorded_mark": mark, "tag_status": 1, "tag_code": self._code(tag)}
                yield from [row] * int(found[self.at])
            untagged = shared | {"recorded_mark": _CLIPPED, "tag_status": 2, "tag_code": ""}
            yield from [untagged] * int(stratum.sample.clipped_untagged[self.at])

    def catch_sample(self) -> Iterator[Row]:
        for number, (year, stratum) in enumerate(self.strata, 1):
            assert stratum.sample
            code, name = self._location(stratum)
            yield {
                "record_code": "S",
                "catch_sample_id": number,
                "sampling_agency": _AGENCY,
                "species": 1,
                "catch_year": year,
                "fishery": self._fishery(stratum.name, stratum.kind),
                "catch_location_code": code,
                "catch_location_name": name,
                "sample_type": 1,
                "detection_method": "E",
                **self._surveyed(stratum, "sampled_run"),
                "adclip_selective_fishery": "S" if stratum.selective else "N",
                "number_caught": round(float(stratum.total[self.at])),
                "number_sampled": int(stratum.sample.size[self.at]),
            }

    def escapement(self) -> Iterator[Row]:
        for year, stratum in self.strata:
            if stratum.kind in (Kind.SPAWNING, Kind.HATCHERY):
                fish = round(float(stratum.total[self.at]))
                row = {"run_year": year, "location": self._location(stratum)[1], "escapement": fish}
                yield row | self._surveyed(stratum, "run")

    def sites(self) -> Iterator[Row]:
        for number, name in enumerate(self.at_sea):
            yield {"sampling_agency": _AGENCY, "sampling_site": f"6MSIM{number:03}", "area": name}

    def regulations(self) -> Iterator[Row]:
        """Give the size limits. The release mortality is left blank, for the gear's usual one."""
        for year in self.known.years:
            for name, fishery in self.at_sea.items():
                yield {
                    "year": year,
                    "month": self._month(name, Kind.OCEAN, year),
                    "area": name,
                    "gear": "sport" if self._fishery(name, Kind.OCEAN) == _SPORT else "troll",
                    "size_limit": round((fishery.gear.size_limit or 0) / _CM_AN_INCH, 4),
                    "release_mortality": None,
                }

    def lengths(self) -> Iterator[Row]:
        by_run = {self._run(stock): history.length for stock, history in self.histories.items()}
        for run, sizes in by_run.items():
            name = RUNS[str(run)]
            for age, size in (sizes or {}).items():
                mean, sd = (round(cm / _CM_AN_INCH, 4) for cm in (size.mean, size.sd))
                for month in range(1, 13):
                    yield {"run": name, "age": age, "month": month, "mean": mean, "sd": sd}
