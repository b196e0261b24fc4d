import numpy as np
import pytest

from salmonsim.assessment.doubling.production_file import read_production
from salmonsim.core.errors import InputError

FISH = np.array([900, 1200, 1100, 800, 1300])
ROWS = np.arange(1, 6)


def read(folder, columns):
    rows = zip(1985 + ROWS, *columns.values(), strict=True)
    lines = [",".join(map(str, row)) for row in (("Year", *columns), *rows)]
    (file := folder / "in.csv").write_text("\n".join(lines))
    return {series.name: series.se[:, 0] for series in read_production(file).series}


@pytest.mark.parametrize(
    "helper",
    [
        {"X": [3, 4, 8, 9, 12]},
        {"Unnamed: 0": ROWS - 1},
        {"...1": ROWS},
        {"record": ROWS},
        {"BY": 1982 + ROWS},
        {"Mean flow": FISH + 5},
        {"Hatchery %": [5, 9, 7, 8, 1]},
        {"Alder lower": FISH - 99, "Alder upper 95% CI": FISH + 99},
        {"LCL": FISH - 99, "ucl_Alder": FISH + 99},
    ],
    ids=" and ".join,
)
def test_a_column_that_counts_no_fish_is_no_stream(tmp_path, helper):
    assert list(read(tmp_path, helper | {"Alder": FISH, "Birch": FISH + 7})) == ["Alder", "Birch"]


@pytest.mark.parametrize(
    "columns",
    [
        {"Estimate": FISH, "SD": FISH / 10},
        {"Alder": FISH, "Std. Error": FISH / 10},
        {"Alder": FISH, "CV": [0.1] * 5},
        {"Alder": FISH, "CV (%)": [10] * 5},
        {"Alder": FISH, "variance": (FISH / 10) ** 2},
        {"Alder Creek": FISH, "Birch": FISH, "se_birch": FISH / 10, "Alder SE": FISH / 10},
        {"Alder": FISH, "SE": FISH / 10, "Birch": FISH, "SE.1": FISH / 10},
    ],
    ids=" and ".join,
)
def test_a_column_of_errors_goes_to_its_stream(tmp_path, columns):
    found = read(tmp_path, columns)
    np.testing.assert_allclose(list(found.values()), [FISH / 10] * (len(columns) // 2))


def test_errors_of_no_clear_stream_are_asked_about(tmp_path):
    with pytest.raises(InputError, match="which stream's errors are in the column 'SD'"):
        read(tmp_path, {"Alder": FISH, "Birch": FISH, "SD": FISH / 10})


def test_streams_with_names_like_those_stay_streams(tmp_path):
    names = ["Feather", "Lower Feather", "Upper Sacramento", "SE Fork", "Rose", "Min Creek"]
    assert list(read(tmp_path, dict.fromkeys(names, FISH))) == names


@pytest.mark.parametrize(
    "text",
    [
        "WINTER_SPAWN_PERIOD,Alder,Birch\nDec 1984 - Aug 1985,5,6\nDec 1985 - Aug 1986,7,8",
        "YEAR,STREAM,ESTIMATE\n1985,Alder,5\n1985,Birch,6\n1986,Alder,7\n1986,Birch,8",
        "River,1985,[1986]\nAlder,5,7\nBirch,6,8",
    ],
    ids=["periods", "long", "across"],
)
def test_every_layout_of_grandtab_gives_the_same_series(tmp_path, text):
    (file := tmp_path / "in.csv").write_text(text)
    found = {s.name: [*s.years, *s.production[:, 0]] for s in read_production(file).series}
    assert found == {"Alder": [1985, 1986, 5, 7], "Birch": [1985, 1986, 6, 8]}
