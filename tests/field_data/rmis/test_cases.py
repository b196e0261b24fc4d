"""Small invented files that once gave a wrong answer, each with the right one."""

import math
from pathlib import Path

import pytest

import salmonsim
from salmonsim import InputError

CASES = Path(__file__).with_name("cases")


def case(name, totals=None, **options):
    folder = CASES / name
    escapement = totals and folder / totals
    files = (folder / "releases.csv", folder / "recoveries.csv")
    return salmonsim.expand(*files, escapement=escapement, **options)


def test_a_hatcherys_missing_year_is_no_harvest():
    with pytest.raises(InputError) as error:
        case("hatchery-year-missing", broods=True, ages="2-4")
    assert str(error.value).count("ALDER HATCHERY has no rows for 2014") == 3
    found = case("hatchery-year-missing")
    assert "ALDER HATCHERY has no rows for 2014" in found.answer[0]
    brood = found.by_release.set_index("brood_year").loc[2011]
    assert math.isnan(brood.stray_share)
    assert brood.complete == "no"
    assert "ALDER HATCHERY has no rows for 2014" in brood.note


def test_the_user_can_supply_the_missing_year(tmp_path):
    (file := tmp_path / "mine.csv").write_text(
        "run_year,location,tag_code,tagged_fish\n2014,Alder Hatchery,60000,57\n"
        "2014,Alder Hatchery,060001,570\n2014,Alder Hatchery,060002,50\n"
    )
    found = case("hatchery-year-missing", broods=True, ages="2-4", estimates=file)
    assert found.broods.query("age == 3").ocean_harvest.tolist() == pytest.approx([400 / 1125] * 3)
    assert found.coverage.query("run_year == 2014").state.iloc[1] == "supplied"
    assert found.accounting.tagged_fish.iloc[-1] == 677


def test_a_spring_run_leaves_before_the_summers_fishery():
    age_3 = case("spring-run-timing", broods=True, ages="2-4").broods.iloc[1]
    assert (age_3.maturation, age_3.ocean_harvest) == pytest.approx((0.4, 0.5))


def test_two_hatcheries_of_one_name_are_two_stocks():
    stocks = case("same-name-hatcheries", broods=True).broods.groupby("hatchery").released.first()
    assert stocks.tolist() == [100_000, 100_000]


@pytest.mark.parametrize(
    ("name", "totals", "share"),
    [
        ("sampled-run", "totals_fall.csv", 0.9),
        ("run-8-and-blank", "totals.csv", 0.8),
        ("pass-through", "totals.csv", 0.2),
        ("grandtab-as-escapement", "grandtab.csv", 0.1),
    ],
)
def test_hatchery_shares(name, totals, share):
    assert case(name, totals).hatchery_share.hatchery_share.tolist() == pytest.approx([share])


def test_a_total_of_no_run_is_questioned_where_there_are_several():
    assert any(
        "say which with --run" in line for line in case("sampled-run", "totals.csv").warnings
    )
    table = case("sampled-run", "totals.csv", run="Fall").hatchery_share
    assert table.hatchery_share.tolist() == pytest.approx([0.9])


def test_unread_tags_are_not_natural_fish():
    found = case("unread-tags-share", "totals.csv")
    assert found.hatchery_share.note.tolist() == ["not estimable: no tag was read"]
    assert found.hatchery_share.natural_escapement.isna().all()
    assert "The hatchery share is not estimable" in found.answer[1]


@pytest.mark.parametrize("files", [("all.csv", "sorted.csv"), ("stacked.csv",)])
def test_repeated_recoveries_count_once(files):
    folder = CASES / "recoveries-counted-twice"
    found = salmonsim.expand(folder / "rel.csv", [folder / name for name in files])
    assert found.expanded.represented_fish.sum() == 80
    assert found.accounting[["rows", "matched", "repeated"]].sum().tolist() == [6, 3, 3]
    assert any("counted once (3 of them; row" in line for line in found.warnings)


def test_releases_need_no_marks():
    assert case("releases-without-marks").expanded.represented_fish.tolist() == [40]


def test_trucked_fish_are_kept_apart():
    found = case("trucked-pooled")
    table = found.by_release
    assert table.release_site.tolist() == ["ALDER HATCHERY", "BAY NET PEN"]
    assert table.stray_share.tolist() == pytest.approx([0.01, 0.8])
    assert table.recovered_per_100000.tolist() == pytest.approx([100, 300])
    assert "1% had strayed if released in the home watershed, and 80%" in found.answer[1]


def test_a_catch_sample_file_is_read_as_what_it_is():
    files = [CASES / "catch-sample" / name for name in ("releases.csv", "catch_sample.csv")]
    with pytest.raises(InputError, match="is a catch/sample file"):
        salmonsim.expand(*files)
    found = salmonsim.samples(*files)
    assert found.strata[["total", "sampled"]].to_numpy().tolist() == [[4000, 1000]]
    assert any("There are no recoveries" in line for line in found.missing)
