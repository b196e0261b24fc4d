import pytest

from salmonsim.core.errors import InputError
from salmonsim.field_data.grandtab import read_grandtab
from salmonsim.files.tables.table import read_grid

LAYOUTS = {
    "wide": 'From GrandTab\n\nYEAR,Alder Creek 1/,Birch Creek\n1985,"1,245",7\n[1986],,9',
    "periods": (
        "WINTER_SPAWN_PERIOD,Alder Creek,Birch Creek\n"
        "Dec 1984 - Aug 1985,1245,7\n[Dec 1985 - Aug 1986],,9\n"
    ),
    "long": (
        "YEAR_RANGE,YEAR,RUN,RIVER,DATA_COLLECTION_TYPE,ESTIMATE\n"
        "1985,1985,Fall,Alder Creek,In-River Count,1245\n"
        "1985,1985,Fall,Birch Creek,In-River Count,7\n"
        "1986,1986 *,Fall,Alder Creek,In-River Count,NA\n"
        "1986,1986 *,Fall,Birch Creek,In-River Count,9\n"
    ),
    "across": 'Escapement\nRiver,1985,[1986]\nAlder Creek 2/,"1,245",\nBirch Creek,7,9\n',
    "across, from R": '"","X1985","1986 *"\nAlder Creek,1245,NA\nBirch Creek,7,9\n',
}


def read(folder, text):
    (folder / "g.csv").write_text(text)
    return read_grandtab(read_grid(folder / "g.csv"), "g")


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same_table(tmp_path, layout):
    found = read(tmp_path, LAYOUTS[layout])
    table = found.table.sort_values(["stream", "year"]).fillna(-1)
    assert table[["stream", "year", "escapement", "preliminary"]].to_numpy().tolist() == [
        ["Alder Creek", 1985, 1245, False],
        ["Alder Creek", 1986, -1, True],
        ["Birch Creek", 1985, 7, False],
        ["Birch Creek", 1986, 9, True],
    ]
    assert found.recognised
    assert set(table.run) == {{"periods": "winter", "long": "fall"}.get(layout, "")}


def test_runs_and_hatcheries_of_one_river_stay_apart(tmp_path):
    text = (
        "YEAR,RUN,RIVER,DATA_COLLECTION_TYPE,ESTIMATE\n1985,Fall,Fall Creek,In-River Count,1\n"
        "1985,Late-Fall,Fall Creek,In-River Count,2\n1985,Late-Fall,Fall Creek,Hatchery Count,3\n"
    )
    table = read(tmp_path, text).table
    assert table.stream.is_unique
    assert table[["place", "run", "counted"]].to_numpy().tolist() == [
        ["Fall Creek", "fall", "in-river"],
        ["Fall Creek", "late fall", "in-river"],
        ["Fall Creek", "late fall", "hatchery"],
    ]


def test_each_run_may_have_its_own_column_of_periods(tmp_path):
    text = (
        "LATE-FALL_SPAWN_PERIOD,LATE-FALL_In-River,WINTER_SPAWN_PERIOD,WINTER_RBDD\n"
        "Nov 1984 - Apr 1985,5,Dec 1984 - Aug 1985,6\n"
    )
    table = read(tmp_path, text).table
    assert table[["year", "run", "escapement"]].to_numpy().tolist() == [
        [1985, "late fall", 5],
        [1985, "winter", 6],
    ]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("YEAR,RIVER,ESTIMATE\n1985,Alder,1\n1985,Alder,2\n", "row 3: .* repeated from row 2"),
        ("River,1985,1986\nAlder,1,many\n", "row 2, column 1986: 'many' is not a number"),
    ],
)
def test_mistakes_are_placed(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        read(tmp_path, text)


@pytest.mark.parametrize("text", ["year,production\n1985,1990\n1986,2000\n", "a,b\n1,2\n"])
def test_other_tables_are_left_alone(tmp_path, text):
    assert read(tmp_path, text) is None


def test_a_sacpas_download_names_its_river_and_run_in_the_footer(shared):
    grid = read_grid(shared / "data/grandtab/sacpas-american-river.csv")
    table = read_grandtab(grid, "").table
    assert set(zip(table.place, table.run, table.counted, strict=True)) == {
        ("American River", "fall", "in-river")
    }
    assert table.query("1967 <= year <= 1991").escapement.mean() == pytest.approx(33_445.44)
