"""Samples as untidy as real ones, and what `estimate` says of them."""

import shutil
from pathlib import Path

import numpy as np
import pytest

import salmonsim

CASES = Path(__file__).parent / "cases"
BOTH = pytest.mark.parametrize("estimator", ["moments", "joint"])


@pytest.fixture
def case(tmp_path):
    """Estimate a stored case, with some text replaced in its tables or some tables added."""

    def estimate(name, estimator="moments", draws=1000, **changes):
        folder = shutil.copytree(CASES / name, tmp_path / "case", dirs_exist_ok=True)
        for table, change in changes.items():
            file = folder / f"{table}.csv"
            if not isinstance(change, str):
                assert change[0] in file.read_text()
                change = file.read_text().replace(*change)
            file.write_text(change)
        found = salmonsim.estimate(folder, estimators=estimator, draws=draws)
        found.rows = found.estimates.set_index(["stock", "quantity"])
        found.said = " ".join(found.warnings)
        return found

    return estimate


@BOTH
def test_lost_heads_are_made_good_and_widen_the_error(case, estimator):
    found = case("est-lost-heads", estimator, 20_000)
    assert found.rows.estimate["Creek", "production"] == pytest.approx(6000)
    assert found.rows.estimate["Creek", "hatchery_share"] == pytest.approx(11 / 13)
    assert "gave no tag in Carcass (20%)" in found.said
    read = ("A1,200\n2023,Carcass,A2,80", "A1,250\n2023,Carcass,A2,100")
    tidy = case("est-lost-heads", estimator, 20_000, recoveries=read, strata=("1300,70", "1300,0"))
    assert tidy.rows.estimate["Creek", "production"] == pytest.approx(6000)
    # Theory adds 2.5% to the error of the escapement, which it takes so many draws to see.
    assert found.rows.se["Creek", "escapement"] > tidy.rows.se["Creek", "escapement"]


@BOTH
def test_a_census_with_lost_heads_has_the_error_of_a_subsample(case, estimator):
    found = case("est-lost-heads", estimator, strata=("13000,0,1300", "1300,0,1300"))
    # Of 350 clipped fish 280 were read, and 5 in 7 are CFM fish that each stand for 3 more.
    variance = 9 * 350 * (5 / 7) * (2 / 7) * (350 / 280 - 1) + 250 * 3 * 4
    assert found.rows.se["Creek", "escapement"] == pytest.approx(np.sqrt(variance), rel=0.1)


@BOTH
def test_clipped_fish_with_no_tag_read_anywhere_are_not_estimable(case, estimator):
    unread = ("2023,Carcass,A1,200\n2023,Carcass,A2,80\n", "")
    found = case("est-lost-heads", estimator, recoveries=unread, strata=("1300,70", "1300,350"))
    for stock in ("Creek", "Hat"):
        assert np.isnan(found.rows.estimate[stock, "escapement"])
        assert "no tag was read" in found.rows.note[stock, "escapement"]


@BOTH
def test_a_survey_with_no_tag_read_borrows_those_nearby(case, estimator):
    strata = ("Creek,0,0,0,0", "Creek,130,0,130,35")
    found = case("est-lost-heads", estimator, strata=strata)
    assert found.rows.estimate["Creek", "escapement"] == pytest.approx(2020)
    assert "Rack has 35 clipped fish but no tag" in found.said


@BOTH
def test_clipped_fish_at_sea_may_be_other_basins(case, estimator):
    found = case("no-surrogate", estimator, strata=("2000,0", "2000,50"))
    assert found.rows.estimate["Alder", "production"] == pytest.approx(4000)
    assert "cannot be told from other basins' fish" in found.said
    assert "No fish at sea is from another basin" in set(found.sensitivity.supposing)


@BOTH
def test_with_no_surrogates_the_cfm_tags_stand_in(case, estimator):
    found = case("no-surrogate", estimator)
    assert found.rows.estimate["Alder", "production"] == pytest.approx(4000)
    assert found.rows.se["Alder", "ocean_catch"] > 0
    assert "with no surrogates, CFM tags stand in" in found.said


@BOTH
@pytest.mark.parametrize(
    ("change", "why"),
    [
        ({"stocks": (",Alder,Alder Hatchery", ",Alder,")}, "names no surrogate"),
        ({"ages": "year,stratum,age,count\n"}, "no unclipped fish were aged"),
        ({"recoveries": "year,stratum,tag_code,count\n2013,Sea,060001,150\n"}, "was found inland"),
    ],
)
def test_a_catch_that_cannot_be_estimated_is_not_zero(case, estimator, change, why):
    rows = case("no-surrogate", estimator, **change).rows
    assert rows.estimate["Alder", "escapement"] >= 2000 - 1e-6
    for quantity in ("ocean_catch", "production"):
        assert np.isnan(rows.estimate["Alder", quantity])
        assert why in rows.note["Alder", quantity]


@BOTH
@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("est-zero-interval", {}),
        ("est-zero-interval", {"ages": "year,stratum,age,count,natural\n2023,Carcass,3,95,0\n"}),
        ("no-surrogate", {"recoveries": ("2013,Sea,060001,150\n2013,Creek,060001,125\n", "")}),
    ],
    ids=["negative", "no natural otolith", "no tag"],
)
def test_a_sample_never_gives_an_interval_of_no_width(case, estimator, name, changes):
    rows = case(name, estimator, **changes).estimates
    sampled = rows[rows.quantity.isin(["production", "ocean_catch", "hatchery_share"])]
    assert (sampled.estimate == 0).any()
    assert (sampled.upper > sampled.lower).all(), sampled


def test_tags_that_imply_more_fish_than_there_are_draw_a_warning(case):
    found = case("est-zero-interval", recoveries=("A1,345", "A1,400"))
    assert "in Carcass the tags imply more untagged hatchery fish than were seen" in found.said


def test_the_ocean_samples_can_contradict_the_stand_ins(case):
    assert "more natural fish" not in case("no-surrogate").said
    found = case("no-surrogate", recoveries=("Sea,060001,150", "Sea,060001,480"))
    assert "natural fish are probably caught less often than their stand-ins" in found.said


def test_a_catch_that_rests_on_few_tags_is_named(case):
    found = case("est-lost-heads", recoveries=("Carcass,A2,80", "Carcass,A2,3"))
    assert "rests on fewer than 5 tags" in found.said


def test_moments_says_that_it_ignores_known_misreading(case):
    matrix = "true_age,read_age,share\n3,3,90%\n3,4,10%\n"
    assert "takes the scales as read" in case("no-surrogate", misreading=matrix).said


def test_the_sensitivity_table_has_its_closed_forms(case):
    moves = case("no-surrogate").sensitivity.query("stock == 'Alder' and quantity == 'production'")
    found = dict(zip(moves.assumption, moves.alternative, strict=True))
    natural = 5000 - 750 * 1_000_000 / (250_000 * 0.98)
    assert found == pytest.approx({"ocean_catch_factor": 3800, "releases": 2 * natural})


GENES = {
    "parentage": "stock,brood_year,tag_rate,se\nAlder Hatchery,2010,90%,0\n",
    "genotypes": "year,stratum,stock,brood_year,count\n"
    "2013,Creek,Alder Hatchery,2010,270\n2013,Creek,,,430\n",
}


@BOTH
def test_genotypes_that_agree_with_the_tags_narrow_the_interval(case, estimator):
    plain, found = case("no-surrogate", estimator), case("no-surrogate", estimator, **GENES)
    assert found.rows.estimate["Alder", "production"] == pytest.approx(4000)
    assert found.rows.se["Alder", "escapement"] < plain.rows.se["Alder", "escapement"]
    assert "tag_rate" in set(found.sensitivity.assumption)
    assert "counting by parentage" not in found.said


def test_genotypes_that_contradict_the_tags_draw_a_warning(case):
    genes = GENES | {"parentage": GENES["parentage"].replace("90%", "45%")}
    assert "fewer natural fish inland than counting by wire" in case("no-surrogate", **genes).said


@pytest.mark.parametrize(
    ("table", "old", "new", "expected"),
    [
        ("genotypes", "Alder Hatchery,", "Aldr Hatchery,", "row 2, column stock: unknown hatchery"),
        ("genotypes", ",2010,", ",,", "row 2, column brood_year: is blank"),
        ("genotypes", ",2010,", ",2009,", "no tag rate for this brood"),
        ("genotypes", "430", "800", "1,070 fish were genotyped, but only 875"),
        ("parentage", "2010", "2001", "the releases table has no row"),
        ("parentage", "90%", "190%", "parentage.csv, row 2, column tag_rate"),
    ],
)
def test_mistakes_in_the_parentage_tables_are_located(case, table, old, new, expected):
    with pytest.raises(salmonsim.InputError, match=expected):
        case("no-surrogate", **GENES | {table: GENES[table].replace(old, new)})


def test_a_simulations_declarations_are_remarked_on_until_they_are_adopted(case):
    settings = "setting,value\njoint.other_stocks,none\n"
    assert "simulation" not in case("est-lost-heads", "joint", settings=settings).said
    settings += "simulated,yes\n"
    said = case("est-lost-heads", "joint", settings=settings).said
    assert "copied from a simulation: joint.other_stocks" in said
    assert "simulation" not in case("est-lost-heads", "moments", settings=settings).said
