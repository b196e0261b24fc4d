"""Text tables: their blocks, their encodings, and the rows whose cells have moved."""

import csv
import io
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from salmonsim.files.tables import delimited, layout
from salmonsim.files.tables.table import Column, read_grid, read_table
from salmonsim.files.text import decode, garbled

COLUMNS = [
    Column("year", "whole"),
    Column("place", blanks=True),
    Column("tag", "code", blanks=True),
]
SERIES = [
    Column("year", "whole"),
    Column("production", "number"),
    Column("se", "number", optional=True),
]
CELLS = ["a", "", " Río ", "NA", '"x, y"', '"5"" mesh"', "007", '" "', "#1", ' "q"', "\x01"]
ODD = [
    *("", ",,,", "id,year,place,tag", "Total,3,,", "1,2", "1,2,a,b,c", "1,2,300,,", "Note: x"),
    *('1,2,"a\nb",c', '1,2,5" a,c', '1,2,"open', "R,x,a,b", "a few words,,,", "R,,a,b"),
]
ROWS = st.tuples(st.sampled_from(CELLS), st.sampled_from(CELLS)).map(
    lambda c: "R,2020," + ",".join(c)
)


@pytest.fixture
def read(tmp_path):
    def read(content, columns=SERIES):
        file = tmp_path / "t.csv"
        file.write_bytes(content.encode() if isinstance(content, str) else content)
        problems = []
        return read_table(file, columns, problems), problems

    return read


def contents(table, problems):
    return list(table.records()), set(problems), table.notes()


@settings(max_examples=100)
@given(
    st.lists(st.one_of(*[ROWS] * 4, st.sampled_from(ODD)), min_size=1, max_size=10),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.sampled_from(["utf-8-sig", "cp1252", "utf-16"]),
    st.integers(5, 60),
)
def test_where_the_blocks_end_makes_no_difference(read, rows, ending, encoding, size):
    content = ending.join(["id,year,place,tag", *rows]).encode(encoding)
    whole = contents(*read(content, COLUMNS))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(delimited, "FIRST_BLOCK", size)
        patch.setattr(delimited, "BLOCK", size)
        assert contents(*read(content, COLUMNS)) == whole


def test_a_large_file_reads_as_the_csv_module_has_it_and_mostly_through_pandas(read, monkeypatch):
    rows = "".join(f'"{n % 2 * "R"}","{n}","x, y","00{n % 7}"\r\n' for n in range(20_000))
    monkeypatch.setattr(delimited, "BLOCK", 1 << 16)
    columns = [Column("id", blanks=True), *COLUMNS]
    picked, take = [], layout._Reader.take_regular
    monkeypatch.setattr(
        layout._Reader, "take_regular", lambda *a: picked.append(take(*a)) or picked[-1]
    )
    table, problems = read(f"A title\nid,year,place,tag\n{rows}Total,5,,\n", columns)
    expected = [(a or None, int(b), c, d) for a, b, c, d in csv.reader(io.StringIO(rows))]
    assert [tuple(values.values()) for _, values in table.records()] == expected
    assert (table.rows[0], table.rows[-1], list(table.skipped)) == (3, 20_002, [1, 20_003])
    assert not problems
    assert len(picked) > 3
    assert all(picked[:-1])
    by_rows = read_table(replace(table.grid, bulk=None), columns)
    assert contents(by_rows, []) == contents(table, [])


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("year,production,se\n1986,900,\n1987,1,200,\n1988,1,100,\n1989,800,\n", [3, 4]),
        ("year,production,se\n1987,1,200,\n1988,1,100,\n", [2, 3]),
        ("year,production,se\n1986,900,\n1987,900,5,\n", [3]),
        ("year,production,notes\n1986,900,dry\n1987,1,200,\n", [3]),
        ("year,production,,\n1986,900,,\n1987,1,200,\n", [3]),
    ],
    ids=["some rows", "every row", "decimal comma", "unused column", "no heading"],
)
def test_a_number_cut_by_an_unquoted_comma_is_refused(read, text, rows):
    _, problems = read(text)
    assert [problem.line for problem in problems] == rows
    assert all("more cells than the header" in problem.message for problem in problems)


@pytest.mark.parametrize(
    "text",
    [
        "year,production,se\n1986,900,,\n1987,1200,300,\n",
        "year,production\n1986,900\n1987,1200,\n",
        "year,production,,\n1986,900,,\n1987,1200,a dry year,\n",
        "year\tproduction\tse\n1986\t900\t\n1987\t1200\t300\t\n",
        '"year" "production"\n"1" 1986 900\n"2" 1987 1200\n',
        '"year"\t"production"\n"5"\t1986\t900\n"6"\t1987\t1200\n',
        '"year","production"\n"9",1986,900\n"6",1987,1200\n',
        '"year";"production"\n"dry";1986;900\n"wet";1987;1200\n',
        "year production\n1 1986 900\n2 1987 1200\n",
    ],
    ids=range(9),
)
def test_spare_separators_and_the_row_names_of_r_move_nothing(read, text):
    table, problems = read(text)
    assert not problems
    assert (table.values("year"), table.values("production")) == ([1986, 1987], [900, 1200])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("year\tproduction\n5\t1986\t900\n6\t1987\t1200\n", "row.names = FALSE"),
        ("year production se\n1986 900 50\n1987     60\n1988 800 40\n", "write NA for a blank"),
    ],
    ids=["unquoted row names", "a gap between spaces"],
)
def test_cells_whose_column_cannot_be_told_are_refused(read, text, cause):
    assert cause in read(text)[1][0].message


@pytest.mark.parametrize("utf8_rows", [0, 1, 5])
def test_a_name_is_the_same_in_both_parts_of_a_file_joined_from_two(read, utf8_rows):
    row = "2020,Río Frío \u2013 CAFÉ,1\n"
    content = b"year,place,tag\n" + row.encode() * utf8_rows + row.encode("cp1252") * 2
    table, problems = read(content, COLUMNS)
    assert set(table.values("place")) == {"Río Frío \u2013 CAFÉ"}
    assert not problems + table.notes()


def test_windows_text_that_spells_utf8_by_chance_is_still_windows_text():
    text = "Río Frío, Côte, Müller, CAFÉ\u2019S, «été\xa0»"
    assert decode(text.encode("cp1252"), "f") == text


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Камчатка", "cp1251"),
        ("石狩川", "cp932"),
        ("黑龙江", "gbk"),
        ("남대천", "cp949"),
        ("Wisłoka", "cp1250"),
    ],
    ids=["Russian", "Japanese", "Chinese", "Korean", "Polish"],
)
def test_another_code_page_gets_a_warning_where_it_is_used(read, name, encoding):
    text = f"year,place,tag\n2020,{name},1\n"
    [note] = read(text.encode(encoding), COLUMNS)[0].notes()
    assert "save the file as UTF-8" in note
    assert read(text.encode(encoding), COLUMNS[:1])[0].notes(unused=False) == []
    assert read(text, COLUMNS)[0].notes() == []


def test_western_names_are_not_taken_for_garbled():
    names = ["Näätämöjoki", "Þjórsá", "Rivière-à-l\u2019Œuf", "Mörrumsån", "9°C", "m³/s", "¿Qué?"]
    assert garbled(names) is None


def test_a_column_of_fractions_under_a_percent_heading_gets_a_warning(read):
    columns = [Column("year", "whole"), Column("rate", "rate")]
    [note] = read("year,rate (%)\n1,0.4\n2,0\n3,1\n", columns)[0].notes()
    assert "row 2, column rate (%): 0.4 is read as 0.4%; was 40% meant?" in note
    for text in ("year,rate (%)\n1,0.4\n2,12\n", "year,rate (%)\n1,0.4%\n", "year,rate\n1,0.004\n"):
        assert read(text, columns)[0].notes() == []


def test_a_wide_table_from_r_has_its_headings_over_the_right_columns(tmp_path):
    (file := tmp_path / "t.txt").write_text('"year" "Mill, upper" "Deer"\n"4" 1986 9 8\n')
    assert [cells for _, cells in read_grid(file).rows()] == [
        ["", "year", "Mill, upper", "Deer"],
        ["4", "1986", "9", "8"],
    ]


def test_a_null_byte_matters_only_in_a_cell_that_is_used(read):
    table, problems = read("year,production,remark\n1986,900,dry\0\n1987,12\0\0,\n")
    assert table.values("production") == [900, None]
    assert [(p.line, p.key) for p in problems] == [(3, "production")]
    assert "not a text file" in read("year,production\n1986,900\n" * 20 + "\0" * 512)[1][0].message
