"""What My data does with files, apart from the page."""

import gzip
import inspect
import os
import shutil
import time
from functools import partial
from pathlib import Path

import pandas as pd
import psutil
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import salmonsim
from salmonsim.app.my_data import kinds
from salmonsim.app.my_data.analyses import ANALYSES
from salmonsim.app.my_data.apart import apart
from salmonsim.app.my_data.desk import Request
from salmonsim.app.my_data.slots import MOST_FILES, SLOTS, laid_out
from salmonsim.files.bundled import FOLDER

TAGS, SAMPLES = FOLDER / "example-tags", FOLDER / "example-samples"
HOMES = {
    TAGS / "releases.csv": {"releases"},
    TAGS / "recoveries.csv": {"recoveries"},
    TAGS / "catch_sample.csv": {"recoveries"},
    TAGS / "escapement.csv": {"escapement", "production"},
    TAGS / "places.csv": {"places"},
    **{TAGS / f"{name}.csv": {"ocean"} for name in kinds.OCEAN_TABLES.values()},
    **{
        SAMPLES / f"{name}.csv": {"samples"}
        for name in ("stocks", "releases", "strata", "recoveries", "ages", "settings")
    },
    TAGS / "README.txt": set(),
    FOLDER / "three-rivers.yaml": set(),
}


def takers(path, name="export.csv"):
    def takes(slot):
        try:
            return slot.taking((), name, path)
        except salmonsim.InputError:
            return False

    return {key for key, slot in SLOTS.items() if takes(slot)}


@pytest.mark.parametrize("path", HOMES, ids=lambda path: f"{path.parent.name}-{path.name}")
def test_a_file_is_taken_only_where_it_belongs_whatever_its_name(path):
    assert takers(path) == HOMES[path]


@pytest.mark.parametrize(
    ("text", "homes"),
    [
        ("run_year,location,catch\n2014,Port,900", {"catch"}),
        ("run_year,location,tagged_fish\n2014,Creek,9", {"estimates"}),
        ("Year;Production\n1990;12", {"production"}),
        ("year,stock,origin,estimator,quantity,estimate\n1,A,natural,moments,x,3", {"production"}),
    ],
)
def test_a_users_own_small_tables_find_their_place(tmp_path, text, homes):
    (path := tmp_path / "0.csv").write_text(text)
    assert homes <= takers(path) <= homes | {"escapement", "production"}


def test_the_agencies_files_are_known(shared):
    for key in ("releases", "recoveries"):
        files = list((shared / "data/rmis").rglob(f"{key}*"))
        assert files
        assert {kinds.kinds_of(f, "x")[0] for f in files} <= set(SLOTS[key].kinds)
    for file in (shared / "data/grandtab").iterdir():
        assert takers(file) == {"escapement", "production"}


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"format: 1\nextend: elsewhere.yaml\n", "is a scenario. Open it on the Workbench tab"),
        (b"format: 1\nscenario: elsewhere.yaml\n", "is a study file"),
        (b"\x89HDF\r\n", "is the results file of a simulation"),
        (b"setting,value\nformat,1\n", 'settings table of field samples. It belongs under "Tables'),
        (b"a,b\n1,2\n", "does not have the columns"),
        (b"", "is empty"),
        (gzip.compress(b"year,production\n" * 2000)[:-20], "damaged or incomplete"),
    ],
    ids=["scenario", "study", "results", "settings", "unknown", "empty", "damaged"],
)
def test_a_file_in_the_wrong_place_is_named_for_what_it_is(tmp_path, content, words):
    (path := tmp_path / "0.csv").write_bytes(content)
    with pytest.raises(salmonsim.InputError, match=f"^mine.csv .*{words}"):
        SLOTS["production"].taking((), "mine.csv", path)


@settings(max_examples=40, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.sampled_from([b"", b"PK\x03\x04", b"\x1f\x8b", b"format: ", b"year,"]), st.binary())
def test_any_bytes_are_taken_or_refused_in_words(tmp_path, start, rest):
    (path := tmp_path / "0.csv").write_bytes(start + rest)
    assert takers(path) <= {"production", "escapement"}


def test_a_new_table_replaces_only_its_own_kind_and_a_workbook_replaces_all(tmp_path):
    slot, held = SLOTS["samples"], ()
    for name, table in (("a.csv", "stocks"), ("b.csv", "strata"), ("c.csv", "stocks")):
        held = slot.taking(held, name, SAMPLES / f"{table}.csv")
    assert [own.name for own in held] == ["b.csv", "c.csv"]
    with pd.ExcelWriter(book := tmp_path / "0.xlsx") as writer:
        for table in ("stocks", "strata"):
            pd.read_csv(SAMPLES / f"{table}.csv").to_excel(writer, sheet_name=table, index=False)
    assert [own.kind for own in slot.taking(held, "all.xlsx", book)] == [kinds.SAMPLE_BOOK]


def test_a_table_that_lacks_a_column_goes_on_to_the_reader_that_names_it(tmp_path):
    pd.read_csv(SAMPLES / "strata.csv").drop(columns="se").to_csv(path := tmp_path / "0.csv")
    assert "samples" in takers(path, "Strata.csv")


def test_the_number_of_files_is_capped():
    held = ()
    for number in range(MOST_FILES):
        held = SLOTS["recoveries"].taking(held, f"{number}.csv", TAGS / "catch_sample.csv")
    with pytest.raises(salmonsim.InputError, match="past the limit"):
        SLOTS["recoveries"].taking(held, "more.csv", TAGS / "catch_sample.csv")


@pytest.mark.parametrize("name", ["../up.csv", "C:\\a\\b.csv", "nul.csv", "..", "three-rivers"])
def test_no_name_leads_out_of_the_scratch_folder_or_onto_another_upload(tmp_path, name):
    tables = {"releases": "releases", "recoveries": "recoveries"}
    held = {
        key: SLOTS[key].taking((), name, Path(shutil.copy(TAGS / f"{table}.csv", tmp_path)))
        for key, table in tables.items()
    }
    with laid_out(held) as (folder, files):
        paths = [folder / files["releases"], folder / files["recoveries"][0]]
        assert sorted(paths) == sorted(folder.iterdir())
        assert {path.suffix for path in paths} == {".csv"}
        assert [p.read_bytes() for p in paths] == [
            own[0].path.read_bytes() for own in held.values()
        ]
    assert len(list(tmp_path.iterdir())) == 2


@pytest.mark.parametrize("job", ANALYSES)
def test_each_file_and_option_is_an_argument_of_its_job(job):
    analysis = ANALYSES[job]
    keywords = {*analysis.may_have, *(own.key for own in analysis.options)}
    assert keywords <= set(inspect.signature(getattr(salmonsim, job)).parameters)


@pytest.mark.slow
@pytest.mark.parametrize("job", [job for job, own in ANALYSES.items() if own.example])
def test_each_example_gives_a_report(job):
    assert (
        "<svg"
        in Request(ANALYSES[job], None, {}).call(FOLDER, ANALYSES[job].example)()["report.html"]
    )


def test_work_that_passes_its_time_is_ended():
    with pytest.raises(salmonsim.InputError, match="the app's limit"):
        apart(partial(time.sleep, 3600), lambda _: None, seconds=0)


@pytest.mark.slow
def test_stopping_ends_the_process(tmp_path):
    def work():
        (tmp_path / f"{os.getpid()}.started").touch()
        time.sleep(3600)

    def progress(_):
        if any(tmp_path.iterdir()):
            raise InterruptedError

    with pytest.raises(InterruptedError):
        apart(work, progress)
    assert not psutil.pid_exists(int(next(tmp_path.iterdir()).stem))
