"""RMIS's catch/sample file: the fish caught and the fish examined in each stratum."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from salmonsim.core import limits
from salmonsim.core.errors import Problem, quote
from salmonsim.field_data.rmis import codes
from salmonsim.field_data.rmis.codes import FIRST_YEAR, LAST_YEAR, location_code
from salmonsim.files.tables.table import Column, Table

_COUNTS = ("number_caught", "number_sampled")
#: The sample may be in two parts, such as the fish that set off a tag detector and the others.
_PARTS = [
    tuple(
        f"mr_{part}_{n}" for n in ("partition_size", "sample_known_ad_status", "sample_obs_adclips")
    )
    for part in ("1st", "2nd")
]
COLUMNS = (
    Column("catch_sample_id", "code"),
    Column("catch_year", "whole", aliases=("run_year",), minimum=FIRST_YEAR, maximum=LAST_YEAR),
    Column("fishery", "whole", minimum=1, maximum=999),
    Column("sample_type", "whole", optional=True, minimum=0, maximum=99),
    *(Column(name, "number", blanks=True, minimum=0, maximum=limits.FISH) for name in _COUNTS),
    *(Column(name, optional=True) for name in ("catch_location_code", "catch_location_name")),
    Column("number_recovered_decoded", "number", optional=True, minimum=0),
    *(Column(name, "number", optional=True, minimum=0) for part in _PARTS for name in part),
    *(Column(name, "code", optional=True) for name in ("species", "sampled_run")),
    *(Column(name, optional=True) for name in ("reporting_agency", "adclip_selective_fishery")),
)
_FRAME = (
    *("sample_id", "agency", "run_year", "fishery", "sample_type", "location_code", "location"),
    *("species", "sampled_run", "selective", "caught", "sampled", "decoded", "clipped"),
)


def sample_id(text: str | None) -> str:
    """Write a stratum's id as it would be after a spreadsheet, since one file may have met one."""
    return (text or "").upper().lstrip("0")


def frame(tables: Sequence[Table], problems: list[Problem], notes: list[str]) -> pd.DataFrame:
    """Give each stratum once. An id is unique within a reporting agency's year."""
    first: dict[tuple[object, ...], tuple[str, tuple[object, ...]]] = {}
    for table in tables:
        repeats = 0
        for row, values in table.sound_records():
            own = (
                *(sample_id(values["catch_sample_id"]), values["reporting_agency"] or ""),
                *(values["catch_year"], values["fishery"], values["sample_type"] or 0),
                *(
                    location_code(values["catch_location_code"]),
                    values["catch_location_name"] or "",
                ),
                *(codes.species_name(values["species"]), codes.run_name(values["sampled_run"])),
                codes.is_selective(values["adclip_selective_fishery"]),
                *(values[name] for name in _COUNTS),
                *(values["number_recovered_decoded"], _clipped(values)),
            )
            where, earlier = first.setdefault(own[:3], (f"{table.place}, row {row}", own))
            repeats += earlier is not own
            if earlier != own:
                why = f"{quote(values['catch_sample_id'])} is also in {where}, with other values"
                problems.append(table.problem(row, "catch_sample_id", why))
        if repeats:
            notes.append(f"{table.place}: repeated strata are counted once ({repeats:,} of them)")
    strata = pd.DataFrame([own for _, own in first.values()], columns=_FRAME)
    numbers = dict.fromkeys(("run_year", "fishery", "sample_type"), int)
    return strata.astype({**numbers, "selective": bool, **dict.fromkeys(_FRAME[-4:], float)})


def _clipped(values: dict[str, Any]) -> float | None:
    """Estimate the clipped fish in the whole sample, if the clips of every part were counted."""
    parts = [[values[name] for name in part] for part in _PARTS if values[part[0]]]
    if not parts or not all(known and clips is not None for _, known, clips in parts):
        return None
    return float(sum(size * clips / known for size, known, clips in parts))


def positions(recoveries: pd.DataFrame, strata: pd.DataFrame) -> "pd.Series[int]":
    """Give the row in `strata` of each recovery's stratum, or -1.

    A recovery with no id joins the stratum of its year, fishery and place, if there is just one.
    """
    found = pd.Series(-1, recoveries.index)
    unnamed = recoveries.sample_id == ""
    for keys, eligible in (
        (["run_year", "sample_id", "agency"], ~unnamed),
        (["run_year", "sample_id", "fishery"], ~unnamed),
        (["run_year", "fishery", "location_code", "sampled_run"], unnamed),
        (["run_year", "fishery", "location_code"], unnamed),
    ):
        single = strata[keys].drop_duplicates(keep=False).assign(at=lambda own: own.index)
        left = recoveries.loc[eligible & (found < 0), keys].astype(single[keys].dtypes)
        found[left.index] = left.merge(single, "left", keys)["at"].fillna(-1).to_numpy(int)
    return found
