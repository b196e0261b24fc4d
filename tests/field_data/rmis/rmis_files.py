"""Small made-up RMIS files."""

import pandas as pd

from salmonsim.field_data.rmis.reading import Reading

RELEASE = {
    "tag_code_or_release_id": "060101",
    "species": "1",
    "run": "3",
    "brood_year": 2010,
    "rearing_type": "H",
    "hatchery_location_code": "6FCSAALD^HAT",
    "hatchery_location_name": "ALDER HATCHERY",
    "stock_location_name": "ALDER CREEK",
    "cwt_1st_mark": "5000",
    "cwt_1st_mark_count": 25_000,
    "cwt_2nd_mark": "",
    "cwt_2nd_mark_count": "",
    "non_cwt_1st_mark": "0000",
    "non_cwt_1st_mark_count": 75_000,
    "non_cwt_2nd_mark": "",
    "non_cwt_2nd_mark_count": "",
}
RECOVERY = {
    "run_year": 2013,
    "recovery_date": "",
    "fishery": 54,
    "recovery_location_code": "6FCSAALD",
    "recovery_location_name": "ALDER CREEK",
    "tag_status": 1,
    "tag_code": "060101",
    "sample_type": 1,
    "estimated_number": 5,
}


def place(fishery, code, name):
    return {"fishery": fishery, "recovery_location_code": code, "recovery_location_name": name}


TROLL = place(10, "6MO      NORT", "NORTH COAST")
RIVER_SPORT = place(46, "6FCSAALD", "ALDER CREEK")
RACK = place(50, "6FCSAALD HAT", "ALDER HATCHERY")
STRAY = place(54, "6FCSABIR", "BIRCH CREEK")


def write(path, default, rows):
    """Write one row for each of `rows`, which give only what differs from `default`."""
    table = pd.DataFrame([default | row for row in rows], dtype=object)
    (table if rows else pd.DataFrame(columns=list(default))).to_csv(path, index=False)
    return path


def pair(folder, recoveries, releases=({},)):
    return (
        write(folder / "releases.csv", RELEASE, releases),
        write(folder / "recoveries.csv", RECOVERY, recoveries),
    )


def read(releases, *recoveries, clipped=False):
    reading = Reading()
    expansion = reading.expansion(releases, recoveries, "clipped" if clipped else "all")
    assert not reading.problems, "\n".join(map(str, reading.problems))
    return expansion


def expand(folder, recoveries, releases=({},), clipped=False):
    return read(*pair(folder, recoveries, releases), clipped=clipped)


def expected_brood(code="060101", year=2010, survival=0.02):
    """Recoveries of 25,000 tags at known rates, worked forwards."""
    harvest, maturation = {2: 0.05, 3: 0.4, 4: 0.5, 5: 0.3}, {2: 0.1, 3: 0.4, 4: 0.8, 5: 1}
    rows, alive = [], 25_000 * survival
    for age in (2, 3, 4, 5):
        run = alive * (1 - harvest[age]) * maturation[age]
        fates = [
            (TROLL, alive * harvest[age]),
            (RIVER_SPORT, run * 0.2),
            (RACK, run * 0.8 * 0.6),
            ({}, run * 0.8 * 0.3),
            (STRAY, run * 0.8 * 0.1),
        ]
        when = {"tag_code": code, "run_year": year + age}
        rows += [where | when | {"estimated_number": fish} for where, fish in fates]
        alive *= (1 - harvest[age]) * (1 - maturation[age]) * (0.5 if age == 2 else 0.8)
    return rows


STRATUM = {
    "catch_sample_id": "A",
    "catch_year": 2013,
    "fishery": 54,
    "catch_location_code": "6FCSAALD",
    "number_caught": 4000,
    "number_sampled": 1000,
}
