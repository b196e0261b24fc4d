import csv
import gzip
import io
import re
import zipfile

import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from salmonsim.core.errors import InputError
from salmonsim.files.output import write_csv
from salmonsim.files.tables import sheets as table_sheets
from salmonsim.files.tables.table import (
    CodeBook,
    Column,
    Numbers,
    read_grid,
    read_sheets,
    read_table,
    read_tables,
)

COLUMNS = [
    Column("river"),
    Column("tag_code", "code"),
    Column("fish", "whole", minimum=0),
    Column("total", "number", blanks=True),
    Column("rate", "rate", optional=True),
]
HEAD = "river,tag_code,fish,total,rate\n"
CLEAN = HEAD + "Río Bravo,060474,1200,1234.5,0.25\nAlder,05AB,7,,0.035\n"
VALUES = [("Río Bravo", "060474", 1200, 1234.5, 0.25), ("Alder", "05AB", 7, None, 0.035)]


@pytest.fixture
def saved(tmp_path):
    def save(content, name="table.csv"):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / name

    return save


def values(table):
    return [tuple(record.values()) for _, record in table.records()]


def refusal(*arguments, read=read_table, **options):
    with pytest.raises(InputError) as caught:
        read(*arguments, **options)
    return str(caught.value)


def workbook(path, sheets, formats=()):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
        for cell in formats:
            sheet[cell].number_format = formats[cell]
    book.save(path)
    return path


AS_SAVED = {
    **{e: CLEAN.encode(e) for e in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")},
    "gzip": gzip.compress(CLEAN.encode("cp1252")),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.rstrip(),
    "semicolons": CLEAN.replace(",", ";").replace(".", ","),
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", "|"),
    "hint": "sep=;\n" + CLEAN.replace(",", ";"),
    "thousands": CLEAN.replace("1200", '"1,200"').replace("1234.5", '"1,234.5"'),
    "german": CLEAN.translate(str.maketrans(",.", ";,")).replace(";12", ";1.2"),
    "spaced thousands": CLEAN.replace(",12", ",1\u202f2"),
    "headings": CLEAN.replace(HEAD, " River ,Tag Code,FISH,total.,Rate\n"),
    "spaces": CLEAN.replace(",", " , ").replace("o B", "o\u00a0 B"),
    "percentages": CLEAN.replace("0.25", "1/4").replace("0.035", "3.5 %"),
    "percent heading": CLEAN.replace("rate", "rate (%)")
    .replace("0.25", "25")
    .replace("0.035", "3.5"),
    "from R": CLEAN.replace(",,", ",NA,").replace("\n", '\n"1",', 2).replace("river", '"",river'),
    "from R, with spaces": '"river" "tag_code" "fish" "total" "rate"\n'
    '"7" "Río Bravo" "060474" 1200 1234.5 0.25\n"3" "Alder" "05AB" 7 NA 0.035\n',
    "aligned": "river   tag_code fish total  rate\n"
    '"Río Bravo" 060474 1200 1234.5 0.25 \n Alder    05AB      7     NA 0.035\n',
    "two encodings": CLEAN.replace(HEAD, "9\udcb0C\n" + HEAD).encode("utf-8", "surrogateescape"),
    "a separator after each row": HEAD + CLEAN.removeprefix(HEAD).replace("\n", ",\n"),
    "empty rows": "\n,,,\n" + CLEAN.replace("\n", "\n,,,,\n \n"),
    "empty columns": CLEAN.replace("\n", ",,\n"),
    "titles": "Fish; by river; by year\nriver survey, 2020\n\n" + CLEAN,
    "footer": CLEAN + "Total,,1207,1234.5,\n\nSource: a survey, 2020\nask for details\n",
    "header again": CLEAN.replace("Alder", "\ufeff" + HEAD + "Alder"),
    "guarded codes": CLEAN.replace("060474", '"=""060474"""').replace("05AB", "'05AB"),
}


@pytest.mark.parametrize("form", AS_SAVED)
def test_a_file_as_people_save_it_reads_like_a_clean_one(saved, form):
    assert values(read_table(saved(AS_SAVED[form]), COLUMNS)) == VALUES


def test_whatever_is_left_out_is_named(saved):
    text = "Survey\n" + HEAD.replace("rate", "rte") + "A,1,2\nTotal,,2,,\n"
    table = read_table(saved(text), COLUMNS)
    skipped, short, unused = table.notes()
    assert "row 1 ('Survey'), row 4 ('Total, 2')" in skipped
    assert short.endswith("taken as blank: row 3")
    assert "rte (is it rate?)" in unused


@pytest.mark.parametrize("last", ["Alder,", "Upper Big Chico Creek,NA", "Total Creek,", "2024,"])
def test_a_last_row_with_a_gap_is_not_a_footer(saved, last):
    columns = [Column("river"), Column("fish", "number", blanks=True)]
    table = read_table(saved(f"river,fish\nBirch,1\n{last}\n"), columns)
    assert table.values("fish") == [1, None]


def test_all_mistakes_come_at_once_with_their_rows(saved):
    text = 'Title\nRiver,tag_code,Fish,total,rate\n"Two\nlines",1,2.5,x,25\n\n,5.01E+08,-1,3%,\n'
    message = refusal(saved(text + "A,1,1,200,5,0.1\nB,1,1,#DIV/0!,\n"), COLUMNS)
    for expected in (
        "table.csv, row 3, column Fish: '2.5' is not a whole number",
        "row 3, column total: 'x' is not a number",
        "row 3, column rate: '25' is above 100%; did you mean 25%?",
        "row 5, column River: is blank",
        "row 5, column tag_code: a spreadsheet has rounded",
        "row 5, column Fish: '-1' is below 0",
        "row 5, column total: '3%' is a percentage",
        "row 6: has more cells than the header",
        "row 7, column total: holds the spreadsheet error",
    ):
        assert expected in message
    assert len(message.splitlines()) == 9


def test_a_caller_can_gather_mistakes_and_go_on(saved):
    problems = []
    table = read_table(saved(CLEAN.replace("1200", "many")), COLUMNS, problems)
    assert (len(problems), table.faulty, table.values("fish")) == (1, {2}, [None, 7])
    assert not read_table(saved(""), COLUMNS, problems).readable


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (CLEAN.replace("fish", "fishes"), "row 1: the column fish is missing; is it 'fishes'?"),
        (CLEAN.replace("rate", "FISH"), "column FISH: is a second column for fish"),
        (CLEAN.replace("Río", '"Río'), "row 2: a quotation mark"),
        (HEAD + '"' + "a,b\n" * 50_000, "row 2: a quotation mark"),
        ("a,b\n1,2\n", "has no header row"),
        (" \n", "is empty"),
        (bytes(range(256)), "is not a text file"),
        (gzip.compress(CLEAN.encode(), mtime=0)[:-12], "damaged or incomplete gzip"),
        (b"PK\x03\x04 and no more", "is damaged"),
        (b"\xd0\xcf\x11\xe0", "save it as .xlsx"),
        (HEAD + "A,1,x,1,1\n" * 500, "row 2, column fish: 'x' is not a number (also in 499 later"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_an_unusable_file_is_refused_with_the_cause(saved, content, cause):
    assert cause in refusal(saved(content), COLUMNS)


@pytest.mark.parametrize(
    ("separator", "other", "cell", "expected"),
    [
        (";", "0,5", "1,234", 1.234),
        (";", "0,5", "1.234", 1234),
        (";", "0.5", "1,234", 1234),
        (",", "1", "1.234", 1.234),
        (",", "1", '"1,234"', 1234),
        (",", '"0,5"', '"1,234"', 1.234),
        (";", "1", "0,234", 0.234),
    ],
)
def test_the_table_settles_a_doubtful_mark(saved, separator, other, cell, expected):
    text = f"a{separator}b\n{other}{separator}{cell}\n"
    table = read_table(saved(text), [Column("a", "number"), Column("b", "number")])
    assert table.values("b") == [expected]


def test_a_mark_that_nothing_settles_is_reported(saved):
    message = refusal(saved("a;b\n1;1,234\n"), [Column("a"), Column("b", "number")])
    assert "row 2, column b: '1,234' could be 1234 or 1.234" in message


@given(st.floats(-1e12, 1e12), st.sampled_from([",.", ".,", " ,", "'."]))
def test_a_number_survives_any_style(number, marks):
    text = f"{number:,.2f}".translate(str.maketrans(",.", marks))
    assert Numbers("").read(text) == float(f"{number:.2f}")
    assert Numbers().read(repr(number)) == number


@given(st.text('ab1,;.\t"\n\r %-eE\x00é', max_size=60))
def test_any_text_is_read_or_refused(tmp_path_factory, text):
    path = tmp_path_factory.getbasetemp() / "any.csv"
    path.write_bytes((HEAD + text).encode())
    problems = []
    table = read_table(path, COLUMNS, problems)
    assert all(problem.place.startswith(str(path)) for problem in problems)
    assert bool(problems) == bool(table.faulty or not table.readable)


def test_odd_rows_are_found_deep_in_a_long_file(saved):
    rows = ["n,m", *["1,1"] * 1_000]
    rows[250], rows[450], rows[650] = "n,m", ",", "1,1,1"
    problems = []
    table = read_table(saved("\n".join(rows) + "\nNotes:" + "\n" * 500), [Column("n")], problems)
    assert (len(table), set(table.skipped), table.faulty) == (998, {251, 1002}, {651})


def test_result_files_read_back(tmp_path):
    names = ["=1+1", "-A", 'a "b", c', "O'Neil"]
    write_csv(pd.DataFrame({"river": names, "n": 1}), tmp_path / "out.csv")
    assert read_table(tmp_path / "out.csv", [Column("river")]).values("river") == names


def test_a_sheet_reads_as_excel_shows_it(tmp_path):
    rows = [["Title"], [], HEAD.strip().split(","), ["Río Bravo", 60474, 1200.0, 1234.5, 0.25]]
    rows += [["Alder", "05AB", "7", None, 0.035, "a note beside the table"]]
    path = workbook(tmp_path / "b.xlsx", {"One": rows, "Empty": []}, {"B4": "000000", "E5": "0.0%"})
    assert values(read_table(path, COLUMNS)) == VALUES


def test_percentages_may_be_typed_or_formatted(tmp_path):
    rows = [["p"], [3.5], [0.035], ["3.5%"], [3.5], [1.234]]
    path = workbook(tmp_path / "b.xlsx", {"S": rows}, {"A3": "0%", "A5": '0.0"%"'})
    assert read_table(path, [Column("p", "percent")]).values("p") == [0.035] * 4 + [0.01234]


def test_a_formula_with_no_value_is_not_a_blank(tmp_path):
    path = workbook(tmp_path / "b.xlsx", {"S": [["a", "b"], [1, "=A2*2"]]})
    message = refusal(path, [Column("a"), Column("b", "number", blanks=True)])
    assert "b.xlsx, sheet S, row 2, column b: holds a formula with no value" in message


def test_tables_come_from_files_or_sheets_alike(tmp_path, saved):
    layouts = {"aged_fish": COLUMNS, "extra": COLUMNS}
    book = workbook(tmp_path / "b.xlsx", {"Aged Fish": list(csv.reader(io.StringIO(CLEAN)))})
    for source in (book, tmp_path):
        assert values(read_tables(source, layouts, ["extra"])["aged_fish"]) == VALUES
    saved(gzip.compress(CLEAN.replace("1200", "9").encode()), "Aged-Fish.CSV.gz")
    assert read_tables(tmp_path, layouts, ["extra"])["aged_fish"].values("fish") == [9, 7]
    saved(CLEAN, "aged_fish.txt")
    message = refusal(tmp_path, layouts, read=read_tables)
    assert "has the table aged_fish more than once" in message
    assert "has no table named extra" in message


def test_the_raw_grid_keeps_row_numbers(saved):
    grid = read_grid(saved("YEAR;Butte 1/\n\n[2024]; \n"))
    assert list(grid.rows()) == [(1, ["YEAR", "Butte 1/"]), (3, ["[2024]", ""])]


def test_codes_match_whichever_side_lost_its_zeros():
    book = CodeBook(["060474", "50123", "05ab", "0077", "000077", "0012"])
    found = [book.find(code) for code in ("60474", "050123", "05AB", "0077", "5ab", "000012")]
    assert found == ["060474", "50123", "05ab", "0077", None, None]
    with pytest.raises(ValueError, match="could be any of 0077, 000077"):
        book.find("77")


def test_bombs_and_oversized_text_are_refused(saved):
    bomb = gzip.compress(b"1,1\n" * 250_000) * 2_000
    assert "times its size" in refusal(saved(bomb), read=read_grid, limit=10**10)
    assert "limit of 50 bytes" in refusal(saved(CLEAN), read=read_grid, limit=50)
    packed = saved(gzip.compress(CLEAN.encode() * 50))
    assert "once unpacked" in refusal(packed, read=read_grid, limit=1_000)
    assert "has a line of over" in refusal(saved(b"a" * 3_000_000), read=read_grid)


def test_a_bomb_is_refused_on_opening_though_gzip_reads_far_ahead(saved, monkeypatch):
    # This makes the gzip of Python 3.11 read as later ones do.
    monkeypatch.setattr(io, "DEFAULT_BUFFER_SIZE", 128 * 1024)
    bomb = gzip.compress(b"1,1\n" * 250_000) * 2_000
    assert "times its size" in refusal(saved(bomb), read=read_grid, limit=10**10)


@pytest.mark.parametrize(
    ("part", "cause"),
    [(b" " * 10**7, "too large"), (b'<!DOCTYPE a [<!ENTITY b "c">]>', "XML entities")],
    ids=["bomb", "entities"],
)
def test_a_workbook_that_would_swell_is_refused(tmp_path, part, cause):
    path = workbook(tmp_path / "b.xlsx", {"S": [[1]]})
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/more.xml", part)
    assert cause in refusal(path, read=read_sheets)


def test_a_far_flung_cell_counts_against_the_limit(tmp_path, monkeypatch):
    monkeypatch.setattr(table_sheets, "CELLS", 1_000)
    book = openpyxl.Workbook()
    book.active["XFD1048576"] = 1
    book.save(tmp_path / "b.xlsx")
    assert "more than 1,000 cells" in refusal(tmp_path / "b.xlsx", read=read_sheets)


def rewritten(path, changes):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    with zipfile.ZipFile(path, "w") as archive:
        for name, part in parts.items():
            for old, new in changes.items():
                part = re.sub(old, new, part)
            archive.writestr(name, part)
    return path


NO_VALUE, FLAG = rb"</f><v ?(/>|></v>)", rb' fullCalcOnLoad="1"'


@pytest.mark.parametrize(
    ("changes", "value"),
    [
        ({NO_VALUE: b"</f><v>0</v>"}, None),
        ({NO_VALUE: b"</f><v>0</v>", FLAG: b' calcMode="manual" calcOnSave="0"'}, None),
        ({NO_VALUE: b"</f>", FLAG: b"", b'r="B2"': b'r="B2" t="str"'}, None),
        ({NO_VALUE: b"</f><v>0</v>", FLAG: b""}, 0),
        ({NO_VALUE: b"</f><v>40</v>"}, 40),
    ],
    ids=["stand-in 0", "manual", "stand-in text", "calculated 0", "value supplied"],
)
def test_a_stand_in_for_a_formulas_value_is_not_taken_for_it(tmp_path, changes, value):
    path = rewritten(workbook(tmp_path / "b.xlsx", {"S": [["a", "b"], [0, "=A2*2"]]}), changes)
    problems = []
    table = read_table(path, [Column("a", "number"), Column("b", "number", blanks=True)], problems)
    assert values(table) == [(0, value)]
    assert ["formula with no value" in p.message for p in problems] == [True] * (value is None)


@pytest.mark.parametrize(
    ("name", "content", "told"),
    [
        ("extras.csv", "x\n", "If it is the table extra, name it extra.csv"),
        ("extra (1).csv", "x\n", "If it is the table extra, name it extra.csv"),
        ("Book1.txt", "age,share\n3,1\n", "If it is the table extra, name it extra.txt"),
        ("extra.xls", "x\n", "If it is the table extra, save it as extra.csv"),
        ("fish 2021.csv", CLEAN, "Only these tables are read: fish, extra"),
    ],
    ids=range(5),
)
def test_a_file_that_is_not_read_is_named_with_its_likely_table(saved, name, content, told):
    layouts = {"fish": COLUMNS, "extra": [Column("age"), Column("share")]}
    folder = saved(CLEAN, "fish.csv").parent
    for other in ("README.txt", "~$fish.xlsx", "map.png"):
        saved("x\n", other)
    assert read_tables(folder, layouts, ["extra"])["fish"].notes() == []
    saved(content, name)
    [note] = read_tables(folder, layouts, ["extra"])["fish"].notes()
    assert name in note
    assert told in note


def test_a_misnamed_sheet_is_named_whether_or_not_its_table_is_needed(tmp_path):
    sheets = {"Fish": [["a"], [1]], "Ages": [["b"], [1]], "Sheet3": []}
    book = workbook(tmp_path / "b.xlsx", sheets)
    layouts = {"fish": [Column("a")], "age": [Column("b")]}
    [note] = read_tables(book, layouts, ["age"])["fish"].notes()
    assert note.endswith("Ages was not used. If it is the table age, name the sheet age.")
    assert "if it is Ages, name the sheet age" in refusal(book, layouts, read=read_tables)
