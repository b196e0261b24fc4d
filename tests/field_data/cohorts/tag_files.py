"""Small RMIS files, written from a few words about each row."""

import pandas as pd

import salmonsim

PLACES = {
    10: ("6MO      NPRT", "NORTH PORT"),
    40: ("6MO      NPRT", "NORTH PORT"),
    46: ("6FXXALD", "ALDER CREEK"),
    50: ("6FXXALD ALFH", "ALDER HATCHERY"),
    54: ("6FXXALD", "ALDER CREEK"),
}


def release(brood_year, code=None, **changes):
    return {
        "tag_code_or_release_id": code or f"06{brood_year}",
        **{"species": 1, "run": 3, "brood_year": brood_year, "rearing_type": "H"},
        **{"hatchery_location_code": "6FXXALD ALFH", "hatchery_location_name": "ALDER HATCHERY"},
        **{"release_location_name": "ALDER HATCHERY", "cwt_1st_mark": "5000"},
        **{"cwt_1st_mark_count": 100_000, "non_cwt_1st_mark_count": 0},
        **{"cwt_2nd_mark_count": 0, "non_cwt_2nd_mark_count": 0},
        **changes,
    }


def found(brood_year, age, fishery, fish, month=7, rows=1, **changes):
    """Give `rows` recoveries that together stand for some tagged fish."""
    year = brood_year + age
    row = {
        **{"run_year": year, "recovery_date": f"{year}{month:02}15", "fishery": fishery},
        **dict(
            zip(("recovery_location_code", "recovery_location_name"), PLACES[fishery], strict=True)
        ),
        **{"tag_status": 1, "tag_code": f"06{brood_year}", "sample_type": 1},
        **{"sampling_agency": "CDFW", "sampling_site": "007", "length": None},
        **{"estimated_number": fish and fish / rows, **changes},
    }
    return [row] * rows


def whole_brood(year):
    fish = {2: (10, 50, 10), 3: (400, 570, 30), 4: (40, 57, 6), 5: (2, 2, 1)}
    return [
        row
        for age, own in fish.items()
        for fishery, number in zip((10, 50, 54), own, strict=True)
        for row in found(year, age, fishery, number, rows=max(number // 5, 1))
    ]


def write(folder, releases, recoveries):
    paths = folder / "releases.csv", folder / "recoveries.csv"
    for path, rows in zip(paths, (releases, recoveries), strict=True):
        pd.DataFrame(rows).to_csv(path, index=False)
    return paths


def rebuilt(folder, releases, recoveries, **options):
    return salmonsim.cohorts(*write(folder, releases, recoveries), **{"draws": 200, **options})


def figure(result, brood_year, quantity, age, stock="All"):
    rows = result.cohorts.set_index(["stock", "brood_year", "quantity", "age"])
    return rows.loc[stock, brood_year, quantity, age]
