import pandas as pd
import pytest

import salmonsim
from salmonsim import InputError
from salmonsim.core.draws import Streams
from salmonsim.estimators.moments import Moments
from salmonsim.field_data.cohorts.simulated import rmis_files
from salmonsim.files.output import write_csv
from salmonsim.runs.simulate import observe
from tests.field_data.rmis.rmis_files import RACK, RIVER_SPORT, STRATUM, STRAY, TROLL, pair, write

SURVEY = {"rate": 0.2}


def basin(**release):
    return {
        "first_year": 2012,
        "years": 2,
        "aging": {"rate": 0.5},
        "marking": {"cfm_rate": 0.25},
        "river": {
            "Mainstem": {"flows_to": "Ocean", "km": 50},
            "Alder Creek": {"flows_to": "Mainstem", "spawning_survey": SURVEY},
            "Birch Creek": {"flows_to": "Mainstem", "spawning_survey": SURVEY},
        },
        "life_histories": {
            "fall": {"survival": {2: 0.03, 3: 0.5, 4: 0.8}, "maturation": {2: 0.2, 3: 0.6, 4: 1}}
        },
        "hatcheries": {
            "Alder Hatchery": {
                "watershed": "Alder Creek",
                "life_history": "fall",
                "release": {"total": 1_000_000, **release},
                "returns_to": {"Alder Creek": 0.9, "Birch Creek": 0.1},
                "intake": {"hatchery": 0.6},
            }
        },
        "natural_stocks": {
            river: {"recruits": 500_000, "life_history": "fall", "surrogate": "Alder Hatchery"}
            for river in ("Alder Creek", "Birch Creek")
        },
        "fisheries": {
            name: {"at": place, "rate": 0.2, "sampling": SURVEY}
            for name, place in (("Troll", "Ocean"), ("Net", "Mainstem"), ("Rod", "Birch Creek"))
        },
    }


def both_ways(description, folder, seed=1):
    """Estimate a simulation's samples directly, and after a passage through RMIS's files."""
    scenario = salmonsim.load(description)
    observations = observe(scenario, Streams(seed, size=1))
    for name, table in rmis_files(scenario, observations).items():
        write_csv(table, folder / name)
    (folder / "places.csv").write_text("location,watershed,kind\nMainstem,Mainstem,mainstem\n")
    paths = [folder / f"{name}.csv" for name in ("recoveries", "catch_sample")]
    made = salmonsim.samples(folder / "releases.csv", paths, places=folder / "places.csv")
    salmonsim.save(made, folder / "samples", overwrite=True)
    names = made.strata.set_index(["year", "total", "sampled"]).stratum
    ages = [
        (year, names[year, round(s.total[0]), s.sample.size[0]], age, count[0])
        for year, strata in observations.years.items()
        for s in strata
        if s.sample and s.watershed
        for age, count in s.sample.aged.items()
    ]
    table = pd.DataFrame(ages, columns=["year", "stratum", "age", "count"])
    write_csv(table, folder / "samples" / "ages.csv")
    table = salmonsim.estimate(folder / "samples", draws=20).estimates
    table = table[table.stock.isin((*scenario.hatcheries, *scenario.natural_stocks))]
    table = table[table.origin != "river"]
    direct = {year: Moments().estimate(observations, year) for year in observations.years}
    rows = table[["year", "stock", "quantity"]].to_numpy()
    return table.assign(direct=[direct[year][stock, what][0] for year, stock, what in rows])


@pytest.mark.parametrize("groups", [{"surrogate": 1_000_000}, {"surrogate": 100_000}])
def test_a_simulation_gives_the_same_estimates_after_passing_through_rmis(tmp_path, groups):
    table = both_ways(basin(**groups), tmp_path)
    assert (table.query("quantity == 'production'").direct > 1000).sum() == 6
    if groups["surrogate"] < 1_000_000:
        # RMIS does not say which tags were the surrogates, on which natural catches rest.
        table = table[(table.origin == "hatchery") | table.quantity.str.match("escap|terminal")]
    assert table.estimate.tolist() == pytest.approx(table.direct.tolist(), rel=1e-6)


@pytest.mark.slow
@pytest.mark.parametrize("selective", [False, True])
def test_with_surrogate_and_stealth_groups_they_agree_on_average(tmp_path, selective):
    """RMIS does not say which groups were surrogates, so all the clipped tags stand in."""
    description = basin(surrogate=100_000, stealth=100_000)
    description["fisheries"]["Troll"]["retention"] = "mark_selective" if selective else "keep_all"
    tables = [both_ways(description, tmp_path, seed=seed) for seed in range(8)]
    table = pd.concat(tables).query("quantity == 'production'")
    ratios = (table.estimate / table.direct).groupby(table.stock)
    assert table.estimate.notna().all()
    assert ((ratios.mean() - 1).abs() <= 4 * ratios.sem() + 1e-6).all(), ratios.describe()
    assert (ratios.std() < 0.05).all()


def made(folder, recoveries, totals=None, strata=None, releases=({},), **options):
    release_file, *files = pair(folder, recoveries, releases)
    if totals:
        options["escapement"] = folder / "totals.csv"
        options["escapement"].write_text(f"run_year,location,escapement,run,se\n{totals}")
    files += [write(folder / "strata.csv", STRATUM, strata)] if strata else []
    return salmonsim.samples(release_file, files, **options)


def estimated(found, folder):
    salmonsim.save(found, folder / "out")
    table = salmonsim.estimate(folder / "out", draws=20).estimates
    return table.set_index(["stock", "quantity"]).estimate


def test_a_total_and_the_agencys_estimates_imply_the_sample(tmp_path):
    rows = [*[{}] * 50, *[{"estimated_number": ""}] * 9, *[TROLL] * 10]
    found = made(tmp_path, rows, "2013,Alder Creek,2000,,150\n")
    creek = found.strata.iloc[-1]
    assert (creek.total, creek.se, creek.sampled) == (2000, 150, 400)
    assert "leaves out 9 with no estimate" in found.answer[1]
    fish = estimated(found, tmp_path)
    assert fish["ALDER CREEK", "escapement"] == pytest.approx(1000)
    assert fish["ALDER HATCHERY", "ocean_catch"] == pytest.approx(200)


@pytest.mark.parametrize("estimate", [5, ""])
def test_lost_heads_shrink_the_sample(tmp_path, estimate):
    rows = [*[{"estimated_number": estimate}] * 40, *[{"tag_status": 8, "tag_code": ""}] * 10]
    found = made(tmp_path, rows, strata=[{}])
    assert found.strata.sampled.tolist() == [800]
    assert estimated(found, tmp_path)["ALDER CREEK", "escapement"] == pytest.approx(4000 - 800)


def test_shed_tags_are_not_counted_twice(tmp_path):
    release = {"non_cwt_1st_mark_count": 75_000, "cwt_1st_mark_count": 20_000}
    release |= {"non_cwt_2nd_mark": "5000", "non_cwt_2nd_mark_count": 5_000}
    rows = [*[{"estimated_number": 4}] * 40, *[{"tag_status": 2, "tag_code": ""}] * 10]
    fish = estimated(made(tmp_path, rows, strata=[{}], releases=[release]), tmp_path)
    assert fish["ALDER HATCHERY", "escapement"] == pytest.approx(800)
    assert fish["ALDER CREEK", "escapement"] == pytest.approx(3200)


@pytest.mark.parametrize("counted", [True, False])
def test_a_clipped_remainder_is_not_natural_whether_or_not_its_clips_were_counted(
    tmp_path, counted
):
    names = ("partition_size", "sample_known_ad_status", "sample_obs_adclips")
    clips = {f"mr_1st_{name}": n for name, n in zip(names, (1000, 500, 80), strict=True)}
    rows, release = [{"estimated_number": 4}] * 40, {"non_cwt_1st_mark": "5000"}
    found = made(tmp_path, rows, strata=[clips if counted else {}], releases=[release])
    assert found.strata.clipped_untagged.tolist() == [120 * counted]
    assert estimated(found, tmp_path)["ALDER CREEK", "escapement"] == pytest.approx(4000 - 640)


def test_places_with_no_total_or_no_rows_are_unknown(tmp_path):
    rows = [{}, {"run_year": 2014}, RACK, RIVER_SPORT, STRAY]
    found = made(tmp_path, rows, "2013,Alder Creek,100,,\n2014,Alder Creek,100,,\n")
    unknown = found.strata[found.strata.sampled.isna() & (found.strata.watershed == "ALDER CREEK")]
    assert sorted(unknown.stratum) == [*["ALDER CREEK fishery"] * 2, *["ALDER HATCHERY"] * 2]
    assert "ALDER HATCHERY (2013 and 2014)" in found.missing[1]
    assert found.recoveries["count"].sum() == len(rows)


def test_another_runs_survey_adds_nothing_to_the_natural_stock(tmp_path):
    spring = {"catch_sample_id": "B", "sampled_run": 1}
    rows = [{"catch_sample_id": "A", "estimated_number": 4}, spring | {"estimated_number": 4}]
    found = made(tmp_path, rows, strata=[{"sampled_run": 3}, spring], run="fall")
    fish = estimated(found, tmp_path)
    assert fish["ALDER CREEK", "escapement"] == pytest.approx(4000 - 16)
    assert fish["ALDER HATCHERY", "escapement"] == pytest.approx(32)


def test_unsampled_strata_join_a_sampled_one_and_the_users_total_prevails(tmp_path):
    strata = [{}, {"catch_sample_id": "B", "number_caught": 1000, "number_sampled": 0}]
    rows = [{"catch_sample_id": "A", "estimated_number": 4}]
    for totals, fish in ((None, 5000), ("2013,Alder Creek,6000,,\n", 6000)):
        table = made(tmp_path, rows, totals, strata).strata
        assert table[["total", "sampled"]].to_numpy().tolist() == [[fish, 1000]]


def test_a_download_that_lacks_tags_is_noticed(tmp_path):
    found = made(tmp_path, [{}], strata=[{"number_recovered_decoded": 50}])
    assert any("hold 1 of the 50 tags" in line for line in found.missing)


@pytest.mark.parametrize(
    ("totals", "cause"),
    [
        (None, "needs totals"),
        ("2013,Alder Creek,9,,\n2013,Alder Creek,9,fall,\n", "hold some of the same fish"),
        ("2013,Alder Creek+Birch Creek,9,,\n", "spans several watersheds"),
    ],
)
def test_totals_that_make_no_strata_are_refused(tmp_path, totals, cause):
    with pytest.raises(InputError, match=cause):
        made(tmp_path, [{}, STRAY], totals)


def test_the_command_says_what_is_missing_and_spares_its_inputs(cli, tmp_path):
    files = (*pair(tmp_path, [{}]), write(tmp_path / "sampled.csv", STRATUM, [{}]))
    done = cli("samples", *files, "--out", "s")
    assert "ages.csv" in done.out
    assert "not read" not in cli("estimate", "s", "--draws", "20").err
    before = files[0].read_bytes()
    assert "would replace" in cli("samples", *files, "--out", tmp_path, "--overwrite").err
    assert files[0].read_bytes() == before


@pytest.mark.slow
def test_real_files_give_the_shares_that_expand_gives(shared, tmp_path):
    folder = shared / "data" / "rmis" / "central-valley"
    files = (folder / "releases.csv.gz", folder / "recoveries-2012.csv.gz")
    totals = shared / "published" / "hatchery-shares.csv"
    fish = estimated(salmonsim.samples(*files, escapement=totals), tmp_path)
    shares = salmonsim.expand(*files, escapement=totals).hatchery_share.query("run_year == 2012")
    shares = shares.set_index("location").hatchery_share
    rivers = {"SAC R AB RBDD": "Sacramento River"}
    rivers |= {
        name: name.title() for name in shares.dropna().index if name.endswith(("RIVER", "CREEK"))
    }
    for name, river in rivers.items():
        assert fish[river, "hatchery_share"] == pytest.approx(shares[name], abs=0.05), river
