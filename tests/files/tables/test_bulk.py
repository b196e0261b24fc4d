"""The short cut for large files reads exactly what the careful reader does."""

from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from salmonsim.files.tables import bulk as table_bulk
from salmonsim.files.tables.table import Column, read_grid, read_table

COLUMNS = [
    Column("year", "whole"),
    Column("place", blanks=True),
    Column("tag", "code", blanks=True),
]
CELLS = ["a", "", " Río ", "NA", '"x, y"', '"5"" mesh"', "007", '" "', "#1", ' "q"']
ODD = [
    "",
    ",,,",
    "id,year,place,tag",
    "Total,3,,",
    "1,2",
    "1,2,a,b,c",
    '1,2,"a\nb",c',
    '1,2,5" a,c',
]
ROWS = st.tuples(st.sampled_from(CELLS), st.sampled_from(CELLS)).map(
    lambda c: "R,2020," + ",".join(c)
)


@pytest.fixture(autouse=True)
def every_file_is_large(monkeypatch):
    monkeypatch.setattr(table_bulk, "FEWEST_ROWS", 1)


def contents(grid):
    problems = []
    table = read_table(grid, COLUMNS, problems)
    return list(table.records()), set(problems), table.notes()


@settings(max_examples=200)
@given(
    st.lists(st.one_of(*[ROWS] * 3, st.sampled_from(ODD)), min_size=1, max_size=5),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.sampled_from(["utf-8-sig", "cp1252", "utf-16"]),
)
def test_both_readers_agree(tmp_path, rows, ending, encoding):
    (file := tmp_path / "t.csv").write_bytes(
        ending.join(["id,year,place,tag", *rows]).encode(encoding)
    )
    grid = read_grid(file)
    assert contents(grid) == contents(replace(grid, bulk=None))


def test_a_regular_file_with_quotes_takes_the_short_cut(tmp_path):
    (file := tmp_path / "t.csv").write_bytes(b'"a","b"\r\n"1","x, y"\r\n"007",""\r\n')
    texts, codes = read_grid(file).bulk.columns(2, [1])[1]
    assert [texts[code] for code in codes] == ["x, y", ""]
