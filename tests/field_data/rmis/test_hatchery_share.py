import math

import pytest

from salmonsim.field_data.rmis.hatchery_share import hatchery_shares
from salmonsim.field_data.rmis.reading import Reading
from salmonsim.field_data.rmis.totals import read_escapement
from tests.field_data.rmis.rmis_files import RACK, RIVER_SPORT, STRAY, expand, read


def shares(folder, expansion, text):
    (folder / "totals.csv").write_text("year,river,escapement,run\n" + text)
    reading = Reading()
    totals = read_escapement(folder / "totals.csv", expansion, reading)
    return hatchery_shares(expansion, totals), "\n".join(map(str, reading.problems))


def test_50_tags_in_400_fish_sampled_at_a_fifth_and_a_quarter_marked_is_half(tmp_path):
    table, _ = shares(tmp_path, expand(tmp_path, [{}] * 50), "2013,Alder Creek,2000,\n")
    assert (table.hatchery_share[0], table.natural_escapement[0]) == (0.5, 1000)


def test_only_hatchery_fish_that_escaped_there_that_year_count(tmp_path):
    releases = [
        {},
        {"tag_code_or_release_id": "060102", "rearing_type": "W"},
        {"tag_code_or_release_id": "060103", "run": "1"},
    ]
    others = [RIVER_SPORT, STRAY, {"run_year": 2014}, {"fishery": 73}, {"sample_type": 5}]
    rows = [{}, RACK, {"tag_code": "060102"}, {"tag_code": "060103"}, *others]
    totals = (
        "2013,alder creek,100,\n2013,6FCSAALD,100,Fall\n2013,Alder Creek + 6FCSAALD^HAT,100,3\n"
    )
    table, problems = shares(tmp_path, expand(tmp_path, rows, releases), totals)
    assert (table.hatchery_fish.tolist(), problems) == ([40, 20, 40], "")


@pytest.mark.parametrize(
    ("rows", "total", "share", "note"),
    [
        ([{}], 10, 1, "came out at -10, and is set to 0"),
        ([{}, {"estimated_number": ""}], 100, 0.2, "lower bound"),
        ([{}, {"tag_code": "999999"}], 100, 0.2, "1 with no release"),
        ([{"estimated_number": ""}], 100, math.nan, "not estimable"),
        ([{"run_year": 2012}], 100, math.nan, "no sample"),
        ([{}], "", math.nan, "the escapement is blank"),
        ([{"tag_status": 2}], 100, 0, ""),
    ],
)
def test_negative_and_unknown_cases_are_named(tmp_path, rows, total, share, note):
    table, _ = shares(tmp_path, expand(tmp_path, rows), f"2013,Alder Creek,{total},\n")
    assert table.hatchery_share[0] == pytest.approx(share, nan_ok=True)
    assert note in table.note[0] if note else not table.note[0]


def test_a_total_of_two_places_is_flagged_if_one_is_a_hole(tmp_path):
    expansion = expand(tmp_path, [{}, RACK | {"run_year": 2012}])
    table, _ = shares(tmp_path, expansion, "2013,Alder Creek+Alder Hatchery,100,\n")
    assert table.note[0] == "the share is a lower bound: there are no rows from ALDER HATCHERY"


def test_a_spawning_survey_whose_estimates_are_all_1_is_doubted(tmp_path):
    expansion = expand(tmp_path, [{"estimated_number": 1}] * 30)
    assert "every estimate is 1" in shares(tmp_path, expansion, "2013,Alder Creek,900,")[0].note[0]


def test_mistakes_in_the_totals_are_placed(tmp_path):
    text = "2013,Adler Creek,9,\n2013,Alder Creek,9,\n2013,6FCSAALD,8,\n2014,Alder Creek,9,autumn\n"
    _, problems = shares(tmp_path, expand(tmp_path, [{}]), text)
    assert "row 2, column river: unknown recovery location 'Adler Creek'; did you mean" in problems
    assert "row 4: repeats the total of row 3" in problems
    assert "row 5, column run: unknown run 'autumn'" in problems


def test_2012_spawners_are_near_the_states_reports(shared, tmp_path):
    folder = shared / "data" / "rmis" / "central-valley"
    expansion = read(folder / "releases.csv.gz", folder / "recoveries-2012.csv.gz")
    table, _ = shares(tmp_path, expansion, "2012,American River,38328,\n2012,Feather River,63649,")
    assert table.hatchery_fish.tolist() == pytest.approx([25_477, 57_284], rel=0.02)
    feather = expansion.expanded.query("run_year == 2012 and fishery == 54")
    assert round(feather[feather.location == "FEATHER RIVER"].represented_fish.sum()) == 57_118
