import gzip

import pandas as pd
import pytest

from tests.field_data.rmis.rmis_files import RECOVERY, TROLL, expected_brood, pair, write


def test_juveniles_stay_in_the_table_but_not_in_adult_totals(cli, tmp_path):
    rows = [{}, TROLL, {"fishery": 73, "estimated_number": 100}, {"tag_code": "999999"}]
    done = cli("expand", *pair(tmp_path, rows), "--out", "out")
    assert done.status == 0
    table = pd.read_csv("out/expanded.csv")
    assert ", ".join(table.columns[:8]) == (
        "run_year, fishery, location, hatchery, age, recoveries, tagged_fish, represented_fish"
    )
    assert table.represented_fish.sum() == 440
    report = (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    assert "represent 40 adult fish: 50% caught at sea" in report
    assert "999999 (recoveries.csv, row 5)" in done.err
    assert pd.read_csv("out/unmatched.csv").first_row.tolist() == [5]


def test_shares_and_broods_lead_to_a_run(cli, tmp_path):
    name = "=<script>$x$"
    releases = [
        {"hatchery_location_name": name},
        {"hatchery_location_name": name, "tag_code_or_release_id": "060102", "brood_year": 2011},
    ]
    files = pair(tmp_path, expected_brood() + expected_brood("060102", 2011), releases)
    (tmp_path / "totals.csv").write_text("run_year,location,escapement\n2013,Alder Creek,500\n")
    options = ("--escapement", "totals.csv", "--broods", "--assumed-survival", "{3-5: 60%}")
    assert cli("expand", *files, *options, "--out", "out").status == 0
    assert pd.read_csv("out/broods.csv").query("age > 2").survival.unique().tolist() == [0.6]
    assert pd.read_csv("out/expanded.csv").hatchery[0] == f"'{name}"
    assert "<script>" not in (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    assert cli("check", "out/broods.yaml").status == 0
    assert "already holds" in cli("expand", *files, "--out", "out").err


@pytest.mark.parametrize(
    "rows", [[], [{"tag_status": 2}], [{"estimated_number": ""}], [{"estimated_number": 0}]]
)
def test_files_with_no_fish_say_so(cli, tmp_path, rows):
    done = cli("expand", *pair(tmp_path, rows))
    assert done.status == 0
    assert "No recovery of an adult fish" in done.out


def test_a_stealth_group_has_no_clipped_tags_to_divide_by(cli, tmp_path):
    files = pair(tmp_path, [{}], [{"cwt_1st_mark": "0000"}])
    done = cli("expand", *files, "--tags", "clipped", "--out", "out")
    assert "no clipped tagged fish to divide by: 060101" in done.err
    assert pd.read_csv("out/expanded.csv").represented_fish.isna().all()


def test_a_pattern_works_without_a_shell(cli, tmp_path):
    releases, _ = pair(tmp_path, [{"tag_status": 2}])
    write(tmp_path / "recoveries-2.csv", RECOVERY, [{"tag_status": 3}] * 2)
    assert "Of 3 rows" in cli("expand", releases, "recoveries*.csv").out


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("recoveries.csv releases.csv", "name the release file first"),
        ("releases.csv recoveries.csv recoveries.csv", "would count twice"),
        ("releases.csv bomb.gz", "times its size"),
        ("releases.csv recoveries.csv --broods", "do not cover run years 2012, 2014, 2015"),
        ("releases.csv recoveries.csv --ages 2-4", "--ages: needs --broods"),
        ("releases.csv recoveries.csv --broods --ages 5-2", "--ages: '5-2' is not an age"),
        ("releases.csv recoveries.csv --broods --assumed-survival {3:0}", "--assumed-survival: "),
        ("releases.csv recoveries.csv --escapement none.csv", "none.csv: cannot be read"),
    ],
)
def test_bad_input_writes_nothing(cli, tmp_path, arguments, cause):
    pair(tmp_path, [{}])
    (tmp_path / "bomb.gz").write_bytes(gzip.compress(b"1,1\n" * 250_000) * 20)
    done = cli("expand", *arguments.split(), "--out", "out")
    assert (done.status, (tmp_path / "out").exists()) == (2, False)
    assert cause in done.err
