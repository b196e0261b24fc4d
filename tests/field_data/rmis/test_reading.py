import gzip

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from salmonsim import InputError
from salmonsim.field_data.rmis.reading import Reading, read_rmis
from tests.field_data.rmis.rmis_files import (
    RACK,
    RECOVERY,
    STRATUM,
    TROLL,
    expand,
    pair,
    place,
    read,
    write,
)

PUBLISHED = {
    "nimbus-2012/recoveries.csv": (2_376, 2_376, 1, 5_215.96, 17_872.64),
    "winter-run/recoveries.csv.gz": (7_721, 7_655, 3_411, 10_748.73, 10_968.65),
    "central-valley/recoveries-2012.csv.gz": (73_191, 71_660, 653, 204_443.60, 551_943.32),
    "central-valley/recoveries-2021.csv.gz": (23_281, 22_880, 12, 68_469.68, 207_806.21),
    "central-valley/recoveries-2023.csv.gz": (19_085, 18_424, 1, 46_691.38, 163_040.29),
}


def totals(expansion):
    table = expansion.expanded
    sums = table[["recoveries", "blank_estimates", "tagged_fish", "represented_fish"]].sum()
    return (expansion.accounting.rows.sum(), *sums)


def real_pair(shared, name):
    recoveries = shared / "data" / "rmis" / name
    return next(recoveries.parent.glob("releases.*")), recoveries


def retyped(path, folder, change):
    """Copy a file with each code and mark changed."""
    table = pd.read_csv(path, dtype=str, keep_default_na=False)
    for column in table.filter(regex="^tag_code|_mark$"):
        table[column] = table[column].map(lambda text: change(text) if text.isdigit() else text)
    table.to_csv(folder / "retyped.csv", index=False)
    return folder / "retyped.csv"


def without_zeros(code):
    return str(int(code))


def with_zeros(code):
    return code.zfill(len(code) + len(code) % 2)


@pytest.mark.parametrize("name", PUBLISHED)
def test_real_files_give_their_known_totals(shared, name):
    assert totals(read(*real_pair(shared, name))) == pytest.approx(PUBLISHED[name], abs=0.005)


@pytest.mark.slow
@pytest.mark.parametrize("name", PUBLISHED)
@pytest.mark.parametrize("which", [0, 1], ids=["releases", "recoveries"])
def test_so_they_do_when_only_one_file_has_lost_its_zeros(shared, tmp_path, name, which):
    files = list(real_pair(shared, name))
    change = with_zeros if "winter" in name else without_zeros
    files[which] = retyped(files[which], tmp_path, change)
    reading = Reading()
    expansion = reading.expansion(files[0], files[1:])
    assert totals(expansion) == pytest.approx(PUBLISHED[name], abs=0.005)
    assert "only in leading zeros" in reading.notes[-1]


def test_nimbus_hatchery_returns_match_chens_reconstruction(shared):
    table = read(*real_pair(shared, "nimbus-2012/recoveries.csv"), clipped=True).expanded
    by_age = table[table.fishery == 50].groupby("age").represented_fish.sum()
    assert by_age.loc[2:5].tolist() == pytest.approx([349.79, 2561.53, 843.75, 4.03], abs=0.005)


@pytest.mark.parametrize("which", [0, 1], ids=["releases", "recoveries"])
def test_lost_zeros_change_neither_matches_nor_marks(tmp_path, which):
    release = {"cwt_2nd_mark": "0500", "cwt_2nd_mark_count": 25_000}
    files = list(pair(tmp_path, [{}], [release]))
    files[which] = retyped(files[which], tmp_path, without_zeros)
    assert read(*files).expanded.represented_fish.tolist() == [5 * 125 / 50]
    assert read(*files, clipped=True).expanded.represented_fish.tolist() == [5 * 125 / 25]


@settings(max_examples=15)
@given(
    st.lists(
        st.fixed_dictionaries(
            {
                "tag_status": st.sampled_from([1, 1, 2, 8]),
                "tag_code": st.sampled_from(["060101", "60101", "999999", ""]),
                "estimated_number": st.sampled_from(["", 0, 2.5]),
                "fishery": st.sampled_from([10, 54, 73, 803]),
                "sample_type": st.sampled_from(["", 1, 5, 7]),
            }
        ),
        max_size=12,
    )
)
def test_every_row_is_accounted_for(tmp_path_factory, rows):
    expansion = expand(tmp_path_factory.getbasetemp(), rows)
    tags = [row for row in rows if row["tag_status"] == 1]
    matched = [row["estimated_number"] for row in tags if row["tag_code"].endswith("60101")]
    fish = sum(filter(None, matched))
    counts = (len(rows), len(matched), len(tags) - len(matched), len(rows) - len(tags))
    assert tuple(expansion.accounting.iloc[0, 1:-1]) == (*counts, matched.count(""), fish, 4 * fish)
    assert totals(expansion) == (len(rows), len(matched), matched.count(""), fish, 4 * fish)
    assert expansion.unmatched.recoveries.sum() == counts[2]


def test_a_blank_estimate_is_not_a_zero(tmp_path):
    table = expand(tmp_path, [{"estimated_number": ""}, TROLL | {"estimated_number": 0}]).expanded
    assert table.represented_fish.isna().tolist() == [False, True]


def test_formats_mix_and_places_keep_one_name(tmp_path):
    releases, old = pair(tmp_path, [RACK])
    newer = {"recovery_location_code": "6FCSAALD^HAT", "recovery_location_name": ""}
    text = write(tmp_path / "new.csv", RECOVERY, [RACK | newer]).read_text()
    new = tmp_path / "new.csv.gz"
    new.write_bytes(
        gzip.compress(text.replace("estimated_number", "number_cwt_estimated").encode())
    )
    [cell] = read(releases, old, new).expanded.itertuples()
    assert (cell.location, cell.age, cell.recoveries, cell.tagged_fish) == (
        "ALDER HATCHERY",
        3,
        2,
        10,
    )


def test_a_file_stacked_from_two_formats_has_both_estimates(tmp_path):
    rows = [{}, {"estimated_number": "", "number_cwt_estimated": 2}]
    assert expand(tmp_path, rows).expanded.tagged_fish.tolist() == [7]


@pytest.mark.parametrize(
    ("row", "fate"),
    [
        (place(23, "3M10705", ""), "other marine catch"),
        (place(23, "3F10705", ""), "river catch"),
        (place(21, "", "MOUTH"), "river catch"),
        (place(803, "7M1", ""), "other marine catch"),
        (place(59, "6FCSAALD WEIR", ""), "other escapement"),
        ({"fishery": 75, "sample_type": 7}, "juvenile sample"),
        ({"sample_type": 7}, "spawning ground"),
    ],
)
def test_codes_give_each_recovery_its_fate(tmp_path, row, fate):
    assert expand(tmp_path, [row]).expanded.fate.tolist() == [fate]


@pytest.mark.parametrize("date", ["20140105", "201401", "2014", "41644", "1/5/2014", "2014-01-05"])
def test_a_run_year_that_only_spills_into_a_file_is_not_covered(tmp_path, date):
    rows = [{"run_year": year, "recovery_date": date} for year in (2013, 2014)]
    assert expand(tmp_path, rows).run_years == {2014}


def test_mistakes_in_all_files_come_together(tmp_path):
    releases = [{}, {}, {"brood_year": 2011}, {"cwt_1st_mark_count": -5}]
    files = pair(tmp_path, [{"estimated_number": "x"}, {"run_year": 13}], releases)
    lacking = tmp_path / "lacking.csv"
    lacking.write_text("run_year,fishery,tag_code\n2013,10,060101\n")
    good, copy = (write(tmp_path / name, RECOVERY, [{}]) for name in ("good.csv", "copy.csv"))
    reading = Reading()
    assert reading.expansion(files[0], [files[1], lacking, good, copy, tmp_path / "no.csv"]) is None
    for expected in (
        "releases.csv, row 4, column tag_code_or_release_id: '060101' is also in row 2",
        "releases.csv, row 5, column cwt_1st_mark_count: '-5' is below 0",
        "recoveries.csv, row 2, column estimated_number: 'x' is not a number",
        "recoveries.csv, row 3, column run_year: '13' is below 1900",
        "lacking.csv, row 1: the column tag_status is missing",
        "lacking.csv, row 1: the column estimated_number or number_cwt_estimated is missing",
        "copy.csv: holds the same recoveries as good.csv",
        "no.csv: cannot be read",
    ):
        assert any(expected in str(p) for p in reading.problems), expected


@pytest.mark.parametrize(
    ("date", "month"),
    [
        ("20140105", 1),
        ("201411", 11),
        ("2014", 0),
        ("41944", 11),
        ("7/5/2014", 7),
        ("5-Jul-2014", 7),
    ],
)
def test_detail_keeps_each_recoverys_month_and_estimate(tmp_path, date, month):
    rows = [{"recovery_date": date, "estimated_number": n} for n in (2, 2, 3)]
    found = read_rmis(*pair(tmp_path, rows), detail=True).matched
    columns = ["year", "month", "estimate", "recoveries"]
    assert found[columns].to_numpy().tolist() == [[2014, month, 2, 2], [2014, month, 3, 1]]


@pytest.mark.parametrize(
    ("second", "counted"),
    [
        ({}, 1),
        ({"estimated_number": 5.0}, 1),
        ({"length": 701}, 2),
        ({"recovery_id": "B"}, 2),
    ],
)
def test_rows_are_the_same_only_if_every_cell_agrees(tmp_path, second, counted):
    first = {"recovery_id": "A", "length": 700}
    assert expand(tmp_path, [first, first | second]).expanded.recoveries.tolist() == [counted]


def test_rows_with_no_id_are_never_the_same(tmp_path):
    assert expand(tmp_path, [{"recovery_id": ""}] * 2).expanded.recoveries.tolist() == [2]


def test_downloads_that_may_overlap_are_named(tmp_path):
    releases, first = pair(tmp_path, [{}, TROLL])
    second = write(tmp_path / "more.csv", RECOVERY, [TROLL, RACK])
    assert any("more.csv: 1 of its recoveries" in n for n in read(releases, first, second).notes)
    shuffled = write(tmp_path / "shuffled.csv", RECOVERY, [TROLL, {}])
    with pytest.raises(InputError, match="would count twice"):
        read_rmis(releases, [first, shuffled])


@pytest.mark.parametrize(
    ("names", "cause"),
    [
        ("recoveries releases", "recoveries.csv: is a recovery file; name the release file first"),
        ("strata recoveries", "strata.csv: is a catch/sample file; name the release file first"),
        ("releases releases", "releases.csv: is a release file"),
        ("releases recoveries totals", "totals.csv: is a table of escapement; give it with --esc"),
    ],
)
def test_files_of_the_wrong_kind_are_named_as_what_they_are(tmp_path, names, cause):
    pair(tmp_path, [{}])
    write(tmp_path / "strata.csv", STRATUM, [{}])
    (tmp_path / "totals.csv").write_text("run_year,location,escapement\n2013,Alder Creek,9\n")
    releases, *others = (tmp_path / f"{name}.csv" for name in names.split())
    with pytest.raises(InputError, match=cause):
        read_rmis(releases, others)
