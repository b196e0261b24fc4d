import math

import pandas as pd
import pytest

import salmonsim
from salmonsim import InputError
from salmonsim.field_data.rmis.by_release import pooled
from tests.field_data.rmis.rmis_files import RACK, STRATUM, STRAY, TROLL, pair, place, write


def expand(folder, rows, releases=({},), strata=None, **tables):
    release_file, *files = pair(folder, rows, releases)
    files += [write(folder / "strata.csv", STRATUM, strata)] if strata else []
    for name, text in tables.items():
        (folder / f"{name}.csv").write_text(text)
    return salmonsim.expand(release_file, files, **{n: folder / f"{n}.csv" for n in tables})


def test_each_kind_of_hole_is_told_from_a_true_zero(tmp_path):
    blank = {"estimated_number": ""}
    years = [[{}], [{"tag_status": 2}], [], [], [blank], [blank, {}], [{"tag_status": 8}]]
    rows = [row | {"run_year": 2010 + n} for n, own in enumerate(years) for row in own]
    assert expand(tmp_path, rows, strata=[{}]).coverage.state.tolist() == [
        *("reported", "reported", "no rows", "reported"),
        *("no estimates", "some estimates blank", "no tag read"),
    ]


def two_broods(*rows):
    releases = [{}, {"tag_code_or_release_id": "060102", "brood_year": 2011}]
    later = {"tag_code": "060102", "run_year": 2014}
    return [
        RACK | {"sampled_run": 3},
        STRAY,
        STRAY | later,
        *(row | later for row in rows),
    ], releases


def test_a_hatchery_that_sent_in_only_another_run_is_a_hole(tmp_path):
    rows, releases = two_broods(RACK | {"sampled_run": 7, "tag_status": 2})
    table = expand(tmp_path, rows, releases).by_release
    assert table.stray_share.tolist() == pytest.approx([0.5, math.nan], nan_ok=True)
    assert "ALDER HATCHERY has no rows of the fall run for 2014" in table.note[1]


def test_the_user_can_say_that_a_place_had_no_fish(tmp_path):
    estimates = "run_year,location,tagged_fish\n2014,Alder Hatchery,0\n"
    assert expand(tmp_path, *two_broods(), estimates=estimates).by_release.stray_share[1] == 1


def test_supplied_estimates_fill_only_the_blanks(tmp_path):
    rows = [{}, {"estimated_number": ""}, {"estimated_number": ""}]
    found = expand(tmp_path, rows, estimates="run_year,location,estimate\n2013,6FCSAALD,10\n")
    assert found.expanded[["tagged_fish", "blank_estimates"]].to_numpy().tolist() == [[25, 0]]
    assert found.coverage.state.tolist() == ["supplied"]


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("2013,Alder Creek,060101,,9", "column tagged_fish: would count twice"),
        ("2013,Alder Creek,,3,", "column estimate: no recovery from here"),
        ("2014,Alder Creek,,,9", "column tag_code: is blank"),
        ("2014,Alder Creek,069999,,9", "no release has the code"),
        ("2014,Adler Creek,060101,,9", "did you mean 'ALDER CREEK'"),
        ("2014,Alder Creek,060101,3,9", "row 2: needs either"),
    ],
)
def test_mistakes_in_supplied_estimates_are_placed(tmp_path, row, cause):
    with pytest.raises(InputError, match=cause):
        expand(
            tmp_path, [{}], estimates=f"run_year,location,tag_code,estimate,tagged_fish\n{row}\n"
        )


def test_a_table_of_places_decides_what_is_a_stray(tmp_path):
    found = expand(tmp_path, [RACK, {}, STRAY, STRAY])
    assert found.by_release.stray_share.tolist() == [0.5]
    assert set(found.unplaced.location) == {"ALDER HATCHERY", "ALDER CREEK", "BIRCH CREEK"}
    places = "location,watershed\n6FCSAALD,Alder basin\nbirch creek,alder basin\n"
    found = expand(tmp_path, [RACK, {}, STRAY, STRAY], places=places)
    assert found.by_release.stray_share.tolist() == [0]
    assert found.unplaced.empty


def test_the_bundled_places_keep_a_tributary_apart_from_its_river(tmp_path):
    rows = [
        place(54, code, code) for code in ("6FCSAFEA", "6FCSAFEA^YUBA", "6FCSAFEA^YUBA", "6FCSAFEA")
    ]
    release = {"hatchery_location_code": "6FCSAFEA FRFH", "release_location_code": "6FCSJOLB SHER"}
    [row] = expand(tmp_path, rows, [release]).by_release.itertuples()
    assert (row.home, row.stray_share, row.site_kind) == ("Feather River", 0.5, "estuary or coast")


def test_with_no_word_from_home_not_every_fish_is_a_stray(tmp_path):
    [row] = expand(tmp_path, [STRAY]).by_release.itertuples()
    assert math.isnan(row.stray_share)
    assert "the files do not cover 2014" in row.note


def test_a_fisherys_hatchery_share_comes_from_either_kind_of_total(tmp_path):
    troll = {"fishery": 10, "catch_location_code": TROLL["recovery_location_code"]}
    strata = [troll, troll | {"catch_sample_id": "B", "number_sampled": 0}]
    rows = [TROLL | {"catch_sample_id": "A"}] * 50
    [row] = expand(tmp_path, rows, strata=strata).fishery_share.itertuples()
    assert (row.location, row.catch, row.hatchery_share) == ("California ocean troll", 4000, 0.25)
    assert "4,000 fish in strata that were not sampled" in row.note
    catch = "run_year,location,catch\n2013,California ocean troll,2000\n"
    assert expand(tmp_path, rows, strata=strata, catch=catch).fishery_share.other_fish.tolist() == [
        1000
    ]


def test_grandtabs_names_find_rivers_and_hatcheries(tmp_path):
    table = "YEAR,Alder Ck 1/,Alder Fish Hatchery,TOTAL\n2012,1,1,2\n[2013],100,40,140\n"
    found = expand(tmp_path, [{}, RACK], escapement=table)
    shares = found.hatchery_share.set_index("location").hatchery_share
    assert shares.to_dict() == pytest.approx({"ALDER CREEK": 0.2, "ALDER HATCHERY": 0.5})
    assert any("goes by the name of TOTAL" in line for line in found.warnings)


@pytest.mark.slow
def test_the_central_valleys_published_shares_and_colemans_stray_rates(shared):
    folder = shared / "data" / "rmis" / "central-valley-2008-2021"
    published = shared / "published" / "hatchery-shares.csv"
    found = salmonsim.expand(folder / "releases.csv.gz", folder / "rec*", escapement=published)
    gaps = found.hatchery_share.hatchery_share - pd.read_csv(published).published_share
    assert (gaps.abs() <= 0.02).sum() >= 28
    coleman = found.by_release.query("hatchery == 'COLEMAN NFH' and run == 'fall'")
    strays = pooled(coleman, ["site_kind"]).set_index("site_kind").stray_share.round(2)
    assert strays[["home watershed", "estuary or coast"]].tolist() == [0.09, 0.93]
    assert "COLEMAN NFH has no rows for 2020 and 2021" in found.answer[0]
    assert not found.unplaced.location_code.str.startswith("6FC").any()
