from pathlib import Path

import openpyxl
import pandas as pd
import pytest
import xarray as xr

import salmonsim
from salmonsim.core.rates import RateContext
from salmonsim.runs import faithful_workbook

QUICK = ("--replicates", 30, "--workers", 1)


def edit(sheet, row, column, value):
    """Change the cell of book.xlsx that has this first cell in its row, and this heading."""
    book = openpyxl.load_workbook("book.xlsx")
    cells = book[sheet]
    at = [cell.value for cell in cells["A"]].index(row), [c.value for c in cells[1]].index(column)
    cell = cells.cell(at[0] + 1, at[1] + 1)
    cell.value = value
    cell.data_type = "s" if isinstance(value, str) else cell.data_type
    book.save("book.xlsx")
    return cell


@pytest.fixture
def book(cli):
    assert cli("init", "three-rivers", "--workbook", "--out", "book.xlsx").status == 0
    return "book.xlsx"


@pytest.mark.parametrize(
    ("name", "alternative", "years"),
    [("three-rivers", "NS2", 1), ("three-rivers", "AS2", 7), ("central-valley", "NS1", 1)],
)
def test_a_workbook_and_its_yaml_give_the_bundled_scenarios_results(cli, name, alternative, years):
    assert cli("init", name, "--workbook").status == 0
    assert cli("convert", f"{name}.xlsx", "back.yaml").status == 0
    settings = {"replicates": 20, "alternative": alternative, "years": years}
    # A workbook has one mainstem, so a branching river's fish meet their draws in another order.
    settings["expected"] = name == "central-valley"
    original, *copies = (
        salmonsim.run(source, estimators=["moments", "joint"], **settings).summary
        for source in (name, f"{name}.xlsx", "back.yaml")
    )
    for copy in copies:
        pd.testing.assert_frame_equal(copy, original, check_exact=not settings["expected"])


def test_a_blank_rate_comes_from_the_surrogate_and_then_the_globals(book):
    edit("Hatchery", "Hatchery 2", "Ocean harvest 3 mode %", 12)
    edit("Natural", "Watershed 3", "Ocean harvest 3 mode %", "7%")
    rate = salmonsim.load(book).fisheries["Ocean fishery"].rate
    found = [rate.lookup(RateContext(3, 1, f"Watershed {n}")).typical() for n in (1, 2, 3)]
    assert found == [0.6, 0.12, 0.07]


def test_its_run_writes_a_results_workbook_and_dat_files(cli, book):
    edit("Natural", "Watershed 3", "Watershed", "=MAE")
    edit("Hatchery", "Hatchery", "Returns to Watershed 3 %", "Returns to =MAE %")
    done = cli("run", book, *QUICK, "--alternative=AS1", "--years=7", "--dat-files", "--out=out")
    assert done.status == 0, done.err
    sheets = pd.read_excel("out/results.xlsx", sheet_name=None)
    assert list(sheets) == ["Hatchery Output", "Natural Output", "Incidental Mortality", "About"]
    assert "=MAE" in set(sheets["Natural Output"].stock)
    assert (sheets["Incidental Mortality"].ocean_incidental_deaths > 0).all()
    dat = {path.stem: pd.read_csv(path, sep="\t") for path in Path("out").glob("*.dat")}
    assert {"Hatchery", "Natural", "NatProduction", "MAE", "MAE-2", "Watershed-1"} < set(dat)
    data = xr.load_dataset("out/results.nc").sel(quantity="production", estimator="moments")
    last, river = data.sel(replicate=30, stock="Watershed 1"), dat["Watershed-1"]
    assert (
        list(river.true_production) == list(dat["Natural"]["Watershed 1 true"]) == list(last.truth)
    )
    assert list(river.river_escapement + river.hatchery_escapement) == list(last.truth)
    assert list(river.estimated_production) == pytest.approx(last.estimate.values)
    assert set(dat["Hatchery"]["Hatchery 2 recruits"]) == {12_000_000}
    assert list(dat["NatProduction"]["true 7"]) == list(data.truth.sel(year=7, stock="All natural"))
    scores = sheets["Natural Output"].set_index(["stock", "quantity"])
    assert dat["MAE"]["Watershed 2"].mean() == pytest.approx(
        scores.mae_mean["Watershed 2", "production"]
    )


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        (("Globals", "Marking rate %", "Value", 140), "sheet Globals, row 10, column Value"),
        (("Globals", "Format", "Value", 2), "format 2 needs a newer salmonsim"),
        (("Globals", "Years", "Setting", "Yeers"), "did you mean 'Years'?"),
        (("Globals", "Survival at age 3", "Minimum %", 60), "column Mode %: life_histories"),
        (("Globals", "Survival at age 3", "Minimum %", None), "give the mode alone, or all"),
        (("Hatchery", "Hatchery 1", "Ad hoc", 9e6), "sheet Hatchery, row 2: hatcheries"),
        (("Hatchery", "Hatchery 2", "Returns to Watershed 1 %", 20), "add to 105%"),
        (("Hatchery", "Hatchery", "Stealth", "Stelth"), "unknown column 'Stelth'; did you mean"),
        (("Natural", "Watershed 2", "Surrogate", "Nimbus"), "row 3, column Surrogate"),
        (("Natural", "Watershed 2", "Recruits", "many"), "column Recruits: 'many' is not a number"),
    ],
    ids=range(10),
)
def test_a_mistake_is_reported_at_its_cell(cli, book, cell, expected):
    edit(*cell)
    done = cli("run", book)
    assert done.status == 2
    assert expected in done.err


def test_a_column_of_remarks_is_left_alone(book):
    before, sheets = salmonsim.load(book), openpyxl.load_workbook(book)
    sheets["Globals"]["G1"], sheets["Globals"]["G3"] = "Remarks", "as agreed"
    sheets.save(book)
    assert salmonsim.load(book) == before


@pytest.mark.slow
def test_what_a_workbook_cannot_hold_is_refused(cli):
    for name in ("coho-basin", "trucked-releases", "control-rule", "selective-river"):
        done = cli("init", name, "--workbook")
        assert (done.status, "a workbook cannot hold" in done.err) == (2, True)
    assert not list(Path().iterdir())


def test_a_key_that_a_workbook_would_drop_is_named(cli, monkeypatch):
    # The description stands in for any key that changes no fish in a short run.
    judged = set(faithful_workbook._JUDGED_BY_RESULTS) - {"description"}
    monkeypatch.setattr(faithful_workbook, "_JUDGED_BY_RESULTS", judged)
    done = cli("init", "three-rivers", "--workbook")
    assert (done.status, "it has no room for description" in done.err) == (2, True)


def test_a_vts_file_gets_a_clear_refusal(cli):
    Path("old.VTS").write_bytes(b"\x09\x04\x06\x00" * 10)
    done = cli("run", "old.VTS")
    assert (done.status, "binary .vts files cannot be read" in done.err) == (2, True)


@pytest.mark.parametrize(
    "cell",
    [
        ("Globals", "Survival at age 3", "Minimum %", 60),
        ("Globals", "Maturation at age 5", "Mode %", 90),
        ("Globals", "Terminal shaker mortality at age 3", "Minimum %", 99),
    ],
    ids=range(3),
)
def test_one_bad_global_is_reported_once_and_not_for_each_stock(cli, book, cell):
    edit(*cell)
    [error] = cli("check", book).err.splitlines()
    assert "sheet Globals" in error
    assert "Hatchery 1" not in error


def test_a_rate_that_no_sheet_gives_is_reported_once(cli, book):
    for column in ("Minimum %", "Mode %", "Maximum %"):
        edit("Globals", "Survival at age 3", column, None)
    [error] = cli("check", book).err.splitlines()
    assert error.endswith("sheet Globals: life_histories > survival: has no value for age 3")


def fraction_warnings(cli, *arguments):
    done = cli("check", *arguments)
    assert done.status == 0, done.err
    return [line for line in done.err.splitlines() if "meant?" in line]


@pytest.mark.parametrize(
    ("sheet", "row", "column"),
    [
        ("Globals", "Ocean sampling %", "Value"),
        ("Globals", "Ocean sport share %", "Value"),
        ("Globals", "Aging rate %", "Value"),
        ("Globals", "Marking rate %", "Value"),
        ("Hatchery", "Hatchery 2", "Ocean harvest 3 mode %"),
        ("Hatchery", "Hatchery 2", "Survival 4 mode %"),
        ("Hatchery", "Hatchery 1", "Sampling %"),
        ("Natural", "Watershed 1", "Escapement sampling %"),
        ("Natural", "Watershed 1", "Terminal sampling %"),
    ],
)
def test_a_fraction_under_a_percent_heading_gets_one_warning(cli, book, sheet, row, column):
    edit("Natural", "Watershed 1", "Terminal fishery", "Its own")
    cell = edit(sheet, row, column, 0.4)
    [warning] = fraction_warnings(cli, book)
    assert f"sheet {sheet}, row {cell.row}, column {column}" in warning
    assert "was 40% meant?" in warning


def test_a_global_range_of_fractions_gets_one_warning_until_it_is_replaced(cli, book):
    for column, value in (("Minimum %", 0.3), ("Mode %", 0.4), ("Maximum %", 0.5)):
        edit("Globals", "Ocean harvest at age 3", column, value)
    [warning] = fraction_warnings(cli, book)
    assert "0.4 is read as 0.4%; was 40% meant? If not, write 0.4%" in warning
    for changes, count in (("", 1), ("fisheries: {Ocean fishery: {rate: 30%}}", 0)):
        Path("more.yaml").write_text(f"format: 1\nextend: {book}\n{changes}")
        assert len(fraction_warnings(cli, "more.yaml")) == count


def test_small_rates_that_are_usual_or_have_their_sign_get_no_warning(cli, book):
    edit("Hatchery", "Hatchery 1", "Survival 2 mode %", 0.4)
    edit("Hatchery", "Hatchery 1", "Ocean harvest 3 mode %", "0.4%")
    assert fraction_warnings(cli, book) == []
    assert cli("convert", book, "again.xlsx").status == 0
    assert fraction_warnings(cli, "again.xlsx") == []
