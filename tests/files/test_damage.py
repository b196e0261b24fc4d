"""Damaged copies of good files give a result or a located error: no traceback, and no hang."""

import faulthandler
import gzip
import io
import re
import zipfile

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from salmonsim.core.errors import InputError
from salmonsim.files.bundled import bundled
from salmonsim.files.tables.table import Column, read_table
from salmonsim.runs.cautions import cautions
from salmonsim.scenario.file import load
from salmonsim.scenario.workbook.writer import write_workbook

COLUMNS = [
    Column("river"),
    Column("tag_code", "code"),
    Column("fish", "whole", minimum=0),
    Column("total", "number", blanks=True),
    Column("rate", "rate", optional=True),
    Column("clipped", "flag", optional=True),
]
TABLE = (
    "A survey\nriver,tag_code,fish,total,rate (%),clipped\n"
    '"Río, upper",060474,1200,"1,234.5",25,yes\nAlder,05AB,7,,3.5,no\nTotal,,1207,,,\n'
)
TABLES = [
    *(TABLE.encode(encoding) for encoding in ("utf-8", "cp1252", "utf-16")),
    TABLE.replace(",", ";").encode(),
    b'"river" "tag_code" "fish" "total"\n"1" "Alder" "05AB" 7 NA\n"2" "Fir" "060474" 9 1.5\n',
    gzip.compress(TABLE.encode(), mtime=0),
]
SCRAPS = [
    *(bytes([byte]) for byte in b"\0\t\n\r \"'#$%&*,-./0:;<>?[]{}|\x81\xff"),
    *(b"\xef\xbb\xbf", b"1e999", b"9" * 30, b"&a ", b"*a", b"<<: ", b"!!", b"---\n", b"%YAML 9"),
    b'"\\ud800"',
]
VALUES = [
    *("", "null", "0", "-1", "1", "0.5", "101%", "1e999", "nan", "9" * 30, "1/0", "²", "x", "$x"),
    *("[]", "{}", "[1, 2]", "[[1]]", "{a: b}", "{1: 2}", "{by_year: {}}", "{type: x}", "3-2"),
    *("Ocean", "Mainstem", "All", "Watershed 1", "Hatchery 1", "Jan 1", "=A1", "#REF!", "{", "yes"),
]
EFFORTS = [1, pytest.param(12, marks=pytest.mark.slow)]


@pytest.fixture(autouse=True)
def no_hang():
    """End the run, with the place where it stuck, rather than wait for ever."""
    faulthandler.dump_traceback_later(900, exit=True, file=2)
    yield
    faulthandler.cancel_dump_traceback_later()


@st.composite
def damaged(draw, good):
    """Cut out, overwrite, repeat or add a few bytes, or cut the file short."""
    rng = draw(st.randoms(use_true_random=True))
    for _ in range(rng.randint(1, 3)):
        start = rng.randint(0, len(good))
        end = start + rng.choice([0, 0, 1, 1, 5, 40, len(good)])
        good = good[:start] + rng.choice([b"", good[start:end] * 2, *SCRAPS]) + good[end:]
    return good


@st.composite
def with_other_values(draw, text):
    """Keep the file valid as YAML, so that the damage reaches the checks behind the parser."""
    rng = draw(st.randoms(use_true_random=True))
    for _ in range(rng.randint(1, 2)):
        words = r"(?<=: )(?:[^,{}\[\]\n]+|\[.*?\]|\{[^{}]*\})|\w[\w -]*(?=:)"
        found = rng.choice(list(re.finditer(words, text)))
        text = text[: found.start()] + rng.choice(VALUES) + text[found.end() :]
    return text.encode()


def holds(read, path, contents, examples):
    @settings(max_examples=examples)
    @given(contents)
    def check(content):
        path.write_bytes(content)
        problems = ()
        try:
            read(path)
        except InputError as error:
            problems = error.problems
            assert problems
        for problem in problems:
            assert problem.file in (str(path), *(file.name for file in bundled().values()))
            assert str(problem).encode()

    check()


def read_scenario(path):
    cautions(load(path))


@pytest.mark.parametrize("effort", EFFORTS)
def test_a_damaged_table(tmp_path, effort):
    def read(path):
        table = read_table(path, COLUMNS)
        assert len(table.frame()) == len(list(table.records()))
        table.notes()

    holds(read, tmp_path / "t.csv", st.sampled_from(TABLES).flatmap(damaged), 200 * effort)


@pytest.mark.parametrize("effort", EFFORTS)
@pytest.mark.parametrize("name", ["three-rivers", "coho-basin", "control-rule"])
def test_a_damaged_scenario(tmp_path, name, effort):
    text = re.sub(r"(?m)^ *#.*\n", "", bundled()[name].read_text(encoding="utf-8"))
    contents = damaged(text.encode()) | with_other_values(text)
    holds(read_scenario, tmp_path / "s.yaml", contents, 20 * effort)


@st.composite
def with_a_damaged_part(draw, good):
    out = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(good)) as old, zipfile.ZipFile(out, "w") as new:
        chosen = draw(st.sampled_from(old.namelist()))
        for name in old.namelist():
            new.writestr(name, draw(damaged(old.read(name))) if name == chosen else old.read(name))
    return out.getvalue()


@st.composite
def with_other_cells(draw, good):
    rng = draw(st.randoms(use_true_random=True))
    book, out = openpyxl.load_workbook(io.BytesIO(good)), io.BytesIO()
    for _ in range(rng.randint(1, 3)):
        sheet = rng.choice(book.worksheets)
        cell = rng.choice([cell for row in sheet for cell in row if cell.value is not None])
        if rng.random() < 0.1:
            rng.choice([sheet.delete_rows, sheet.insert_rows])(cell.row)
        else:
            cell.value = rng.choice([*VALUES, *[None] * 8, True, 0, 1e300])
    book.save(out)
    return out.getvalue()


@pytest.mark.parametrize("effort", EFFORTS)
@pytest.mark.parametrize("damage", [damaged, with_a_damaged_part, with_other_cells])
def test_a_damaged_workbook(tmp_path, damage, effort):
    write_workbook(load("three-rivers"), path := tmp_path / "b.xlsx")
    holds(read_scenario, path, damage(path.read_bytes()), 12 * effort)
