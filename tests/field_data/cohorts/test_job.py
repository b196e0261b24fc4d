from statistics import NormalDist

import pandas as pd
import pytest

import salmonsim
from tests.field_data.cohorts.tag_files import figure, found, rebuilt, release, whole_brood, write

YEARS = range(2010, 2014)
RELEASES = [release(year) for year in YEARS]
WHOLE = [row for year in YEARS for row in whole_brood(year)]
NO_DEATHS = "{2-5: 100%}"


def without(year, *fisheries):
    return [row for row in WHOLE if not (row["run_year"] == year and row["fishery"] in fisheries)]


def ocean_tables(folder, limit=27, gear="troll"):
    heading = "year,month,area,gear,size_limit,release_mortality"
    texts = {
        "sites": "sampling_agency,sampling_site,area\nCDFW,7,SF",
        "regulations": f"{heading}\n2013,7,sf,{gear},{limit},0.3",
        "lengths": "run,age,month,mean,sd\nFall,3,7,28,2",
    }
    for name, text in texts.items():
        (folder / f"{name}.csv").write_text(text, encoding="utf-8")
    return folder


def test_whole_broods_have_every_figure_and_no_note(tmp_path):
    table = rebuilt(tmp_path, RELEASES, WHOLE).cohorts
    assert list(table)[:9] == [
        *("stock", "run", "brood_year", "quantity", "age", "estimate", "lower", "upper", "note")
    ]
    assert set(table.stock) == {"ALDER HATCHERY", "All"}
    assert (table.note == "").all()
    assert ((table.lower < table.estimate) & (table.estimate < table.upper)).all()


@pytest.mark.parametrize(
    ("run", "options", "maturation", "caught_at"),
    [
        (1, {}, 400 / 1015, 4),
        (4, {}, 400 / 1015, 4),
        (3, {}, 4 / 7, 3),
        (1, {"leaves_in": 9}, 4 / 7, 3),
    ],
)
def test_a_summers_catch_falls_on_the_fish_that_are_still_at_sea(
    tmp_path, run, options, maturation, caught_at
):
    rows = [
        *found(2010, 2, 54, 1),
        *found(2010, 3, 54, 400),
        *found(2010, 3, 10, 300),
        *found(2010, 4, 54, 300),
    ]
    options |= {"ages": "2-4", "assumed_survival": NO_DEATHS}
    result = rebuilt(tmp_path, [release(2010, run=run)], rows, **options)
    assert figure(result, 2010, "maturation", 3).estimate == pytest.approx(maturation)
    at_sea = 615 if caught_at == 4 else 1015
    assert figure(result, 2010, "impact_rate", caught_at).estimate == pytest.approx(315 / at_sea)


LEGAL = 1 - NormalDist(28, 2).cdf(27)


@pytest.mark.parametrize(
    ("changes", "deaths"),
    [
        ({}, 1 + 0.3 * (1 / LEGAL - 1) + 0.05 / LEGAL),
        ({"length": 640}, 1 + 0.3 * (1 / LEGAL - 1) + 0.05 / LEGAL),
        ({"length": 630}, 1.05),
        ({"sampling_site": "8"}, 1.05),
        ({"fishery": 40}, 1.05),
        ({"fishery": 80}, 1),
    ],
    ids=["legal", "just legal", "itself short", "no area", "no rule for the gear", "a net"],
)
def test_a_landed_fish_stands_for_the_short_and_lost_fish_too(tmp_path, changes, deaths):
    caught = [row | changes for row in found(2010, 3, 10, 100)]
    rows = [*found(2010, 2, 54, 1), *caught, *found(2010, 3, 54, 100)]
    options = {"ocean": ocean_tables(tmp_path), "ages": "2-3", "assumed_survival": NO_DEATHS}
    result = rebuilt(tmp_path, [release(2010)], rows, **options)
    assert figure(result, 2010, "ocean_abundance", 3).estimate == pytest.approx(100 + 100 * deaths)


def test_blank_estimates_are_filled_counted_and_flagged(tmp_path):
    rows = [
        *found(2010, 2, 54, 10),
        *found(2010, 3, 10, 8, rows=2),
        *found(2010, 3, 10, 50, month=8),
        *found(2010, 3, 10, None),
        *found(2010, 3, 54, 10),
        *found(2010, 3, 54, None, rows=2),
    ]
    result = rebuilt(tmp_path, [release(2010)], rows, ages="2-3", assumed_survival=NO_DEATHS)
    abundance = figure(result, 2010, "ocean_abundance", 3)
    assert abundance.estimate == pytest.approx(1.05 * (8 + 50 + 4) + 10 + 2)
    assert abundance.note.startswith("Flagged: ALDER CREEK has blank estimates for 2013")
    assert any("1 at sea" in w and "2 inland" in w for w in result.warnings)


def test_a_hatcherys_missing_year_is_not_taken_for_a_harvest(tmp_path):
    result = rebuilt(tmp_path, RELEASES, without(2014, 50))
    for stock in ("ALDER HATCHERY", "All"):
        harvest = figure(result, 2011, "impact_rate", 3, stock)
        assert harvest[["estimate", "lower", "upper"]].isna().all()
        assert harvest.note == "Withheld: ALDER HATCHERY has no rows for 2014"
    # The hole is at age 5 of one brood, and behind the later ages of another.
    assert figure(result, 2010, "impact_rate", 3).note.startswith("Flagged: ALDER HATCHERY")
    assert figure(result, 2012, "impact_rate", 4).note == ""
    assert "ALDER HATCHERY has no rows for 2014" in " ".join(result.answer)


def test_a_flagged_interval_takes_in_the_figure_of_the_whole_files(tmp_path):
    whole = figure(rebuilt(tmp_path, RELEASES, WHOLE), 2010, "early_survival", 1)
    holed = figure(rebuilt(tmp_path, RELEASES, without(2014, 50)), 2010, "early_survival", 1)
    assert holed.estimate < whole.estimate
    assert holed.upper == pytest.approx(whole.upper, rel=0.05)


def test_supplied_fish_close_the_hole(tmp_path):
    lines = ["run_year,location,tag_code,tagged_fish"]
    lines += [f"2014,ALDER HATCHERY,06{y},{n}" for y, n in ((2010, 57), (2011, 570), (2012, 50))]
    (tmp_path / "own.csv").write_text("\n".join(lines), encoding="utf-8")
    whole = rebuilt(tmp_path, RELEASES, WHOLE).cohorts
    mended = rebuilt(tmp_path, RELEASES, without(2014, 50), estimates=tmp_path / "own.csv").cohorts
    assert mended.estimate.tolist() == pytest.approx(whole.estimate.tolist())
    assert mended.upper.tolist() == pytest.approx(whole.upper.tolist(), rel=0.35)


def test_a_newest_year_with_only_ocean_rows_is_withheld(tmp_path):
    rows = [row for row in without(2016, 50, 54) if row["run_year"] <= 2016]
    result = rebuilt(tmp_path, RELEASES, rows)
    assert "no inland rows for 2016" in figure(result, 2013, "impact_rate", 3).note
    assert pd.isna(figure(result, 2013, "impact_rate", 3).estimate)


def test_a_year_with_no_ocean_rows_may_be_a_closure_so_is_only_flagged(tmp_path):
    harvest = figure(rebuilt(tmp_path, RELEASES, without(2014, 10)), 2011, "impact_rate", 3)
    assert (harvest.estimate, harvest.note) == (0, "Flagged: the files have no ocean rows for 2014")
    assert harvest.upper > 0.3


def test_one_years_files_rebuild_no_brood_and_say_so(tmp_path):
    result = rebuilt(tmp_path, RELEASES, [row for row in WHOLE if row["run_year"] == 2014])
    assert result.cohorts.query("quantity == 'early_survival'").estimate.isna().all()
    assert figure(result, 2012, "maturation", 4).note.startswith("Withheld: the files do not cover")
    assert "withheld" in result.report()


def test_lacking_only_the_oldest_age_flags_a_brood(tmp_path):
    rows = [row for row in whole_brood(2010) if row["run_year"] < 2014 or row["fishery"] == 50]
    result = rebuilt(tmp_path, RELEASES, [row for row in rows if row["run_year"] < 2015])
    assert figure(result, 2010, "maturation", 3).note.startswith("Flagged")
    assert figure(result, 2010, "maturation", 4).note == "Withheld: the files do not cover 2015"


def test_a_stock_that_is_found_only_at_sea_is_withheld(tmp_path):
    birch = release(2011, "070000", hatchery_location_code="6FB", hatchery_location_name="BIRCH")
    rows = [*WHOLE, *found(2011, 3, 10, 20, tag_code="070000")]
    result = rebuilt(tmp_path, [*RELEASES, birch], rows)
    assert figure(result, 2011, "impact_rate", 3, "BIRCH").note.startswith("Withheld: no tag")
    assert figure(result, 2011, "impact_rate", 3).estimate > 0


def test_finding_no_old_fish_does_not_make_a_rate_certain(tmp_path):
    rows = [row for row in WHOLE if (row["tag_code"], row["run_year"]) != ("062010", 2015)]
    last = figure(rebuilt(tmp_path, RELEASES, rows), 2010, "maturation", 4)
    assert last.lower < last.estimate == last.upper == 1


def test_runs_are_pooled_apart_and_choosing_a_stock_leaves_its_figures_alone(tmp_path):
    other = {"hatchery_location_code": "6FXXBIR", "hatchery_location_name": "=BIRCH <b>"}
    releases = [*RELEASES, release(2011, "070000", **other), release(2011, "080000", run=1)]
    rows = WHOLE + [r | {"tag_code": c} for r in whole_brood(2011) for c in ("070000", "080000")]
    everything = rebuilt(tmp_path, releases, rows)
    table = everything.cohorts.query(
        "brood_year == 2011 and quantity == 'ocean_abundance' and age == 3"
    )
    fish = table.set_index(["run", "stock"]).estimate
    assert fish["fall", "All"] == pytest.approx(2 * fish["fall", "ALDER HATCHERY"])
    assert fish["spring", "All"] == pytest.approx(fish["spring", "ALDER HATCHERY"])
    assert "<b>" not in everything.report()
    one = rebuilt(tmp_path, releases, rows, run="Fall", hatchery="alder hatchery").cohorts
    own = "stock == 'ALDER HATCHERY' and run == 'fall'"
    assert one.query(own).to_numpy().tolist() == everything.cohorts.query(own).to_numpy().tolist()


def test_what_is_left_out_is_named(tmp_path):
    releases = [*RELEASES, release(2011, "070000", cwt_1st_mark="0000"), release(2000)]
    rows = [*WHOLE, *found(2011, 3, 10, 5, tag_code="099999"), *found(2000, 14, 54, 5)]
    warnings = " ".join(rebuilt(tmp_path, releases, rows).warnings)
    for words in ("099999", "100,000 fish in tagged groups with no clipped", "older than 8"):
        assert words in warnings


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"run": "fal"}, "--run: unknown run 'fal'; did you mean 'fall'?"),
        ({"hatchery": ["ALDER HATCHRY"]}, "did you mean 'ALDER HATCHERY'?"),
        ({"brood_years": "2012-2010"}, "--brood-years: '2012-2010' is not a year"),
        ({"brood_years": 1990}, "choose from: 2010, 2011"),
        ({"ages": "3"}, "--ages: needs at least two"),
        ({"leaves_in": 13}, "--leaves-in"),
        ({"ocean": "nowhere"}, "nowhere"),
        ({"calibrate": "three-rivers"}, "is in no watershed of the scenario"),
    ],
    ids=lambda value: next(iter(value)) if isinstance(value, dict) else "",
)
def test_a_bad_option_is_named(tmp_path, options, words):
    with pytest.raises(salmonsim.InputError) as error:
        rebuilt(tmp_path, RELEASES, WHOLE, **options)
    assert words in str(error.value)


def test_mistakes_in_the_ocean_tables_are_placed(tmp_path):
    with pytest.raises(salmonsim.InputError) as error:
        rebuilt(tmp_path, RELEASES, WHOLE, ocean=ocean_tables(tmp_path, limit=686, gear="net"))
    assert "row 2" in str(error.value)
    assert "give lengths in inches" in str(error.value)
    assert "'net' is not troll or sport" in str(error.value)


def test_the_command_writes_what_the_function_gives(tmp_path, cli):
    files = write(tmp_path, RELEASES, without(2014, 50))
    done = cli("cohorts", *files, "--out", "out")
    assert done.status == 0, done.err
    assert "ALDER HATCHERY has no rows for 2014" in done.out
    salmonsim.save(salmonsim.cohorts(*files), "saved")
    for name in ("cohorts.csv", "coverage.csv", "report.html"):
        assert (tmp_path / "out" / name).read_bytes() == (tmp_path / "saved" / name).read_bytes()
    assert "name the release file first" in cli("cohorts", *files[::-1]).err
