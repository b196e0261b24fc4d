import pickle
from pathlib import Path

import pytest

import salmonsim
from salmonsim.core import limits
from salmonsim.core.rates import RateContext
from salmonsim.files.bundled import bundled
from salmonsim.files.output import safe_name
from salmonsim.files.yaml_text import parse_yaml, write_yaml

TEXT = bundled()["three-rivers"].read_text(encoding="utf-8").replace("Hatchery 1", "Río Año")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_a_file_reads_alike_however_it_was_saved(encoding, line_end, tmp_path):
    (tmp_path / "clean.yaml").write_bytes(TEXT.encode())
    (tmp_path / "saved.yaml").write_bytes(TEXT.replace("\n", line_end).encode(encoding))
    saved = salmonsim.load(tmp_path / "saved.yaml")
    assert "Río Año" in saved.hatcheries
    assert saved == salmonsim.load(tmp_path / "clean.yaml")


@pytest.mark.parametrize("rate", ["0.25", "25%", "25 %", "1/4", "2.5e-1", 0.25])
def test_a_rate_may_be_written_in_several_ways(rate):
    assert salmonsim.load("three-rivers", {"cfm_rate": rate}).marking.cfm_rate.at(1) == 0.25


def test_one_parameter_may_be_the_default_of_others():
    scenario = salmonsim.load(
        "three-rivers", {"freshwater_sampling": 0.1, "terminal_sampling": 0.5}
    )
    assert scenario.fisheries["Mainstem fishery"].sampling.rate == 0.1
    assert scenario.fisheries["Terminal fishery"].sampling.rate == 0.5


def extending(**changes):
    return salmonsim.load({"extend": "three-rivers", **changes})


def test_extend_changes_one_age_and_keeps_the_rest():
    survival = extending(life_histories={"early": {"survival": {5: 0.1}}}).life_histories["early"]
    assert [survival.survival.lookup(RateContext(age, 1, "")).typical() for age in (3, 4, 5)] == [
        0.5,
        0.8,
        0.1,
    ]


def test_extend_replaces_straying_whole_and_null_removes_an_entry():
    scenario = extending(
        hatcheries={"Hatchery 1": {"returns_to": {"Watershed 1": 1}}},
        fisheries={"Terminal fishery": None},
    )
    assert scenario.hatcheries["Hatchery 1"].returns_to == {"Watershed 1": 1}
    assert list(scenario.fisheries) == ["Mainstem fishery", "Ocean fishery"]
    with pytest.raises(salmonsim.InputError, match="did you mean 'Terminal fishery'"):
        extending(fisheries={"Terminal": None, "Terminal fishry": None})


def test_a_file_extends_one_beside_it_and_mistakes_name_the_right_file(tmp_path):
    (tmp_path / "base.yaml").write_text("format: 1\nextend: three-rivers\nyears: none\n")
    (tmp_path / "mine.yaml").write_text("format: 1\nextend: base.yaml\n\nseed: -1\n")
    with pytest.raises(salmonsim.InputError) as error:
        salmonsim.load(tmp_path / "mine.yaml")
    places = {problem.place.removeprefix(str(tmp_path))[1:] for problem in error.value.problems}
    assert places == {"base.yaml, line 3", "mine.yaml, line 4"}


@pytest.mark.parametrize("name", ["control-rule", "coho-basin", "trucked-releases"])
def test_a_scenario_survives_being_written_out_and_being_pickled(name):
    scenario = salmonsim.load(name)
    written = scenario.model_dump(mode="json")
    assert salmonsim.Scenario.parse(written).model_dump(mode="json") == written
    assert pickle.loads(pickle.dumps(scenario)).vary({"seed": 2}) == scenario.vary({"seed": 2})


@pytest.mark.parametrize(
    ("text", "name"), [("../a b", "a-b"), ("CON", "CON-file"), ("C:\\x", "C-x"), ("?", "unnamed")]
)
def test_any_text_makes_a_harmless_file_name(text, name):
    assert safe_name(text) == name


def test_a_long_table_of_names_with_spaces_is_written_readably():
    data = {"returns_to": {f"Fish facility on river {n}": "5%" for n in range(20)}}
    assert parse_yaml(write_yaml(data), "written").data == data


def test_a_utf8_file_with_a_stray_byte_is_read_and_not_garbled(tmp_path):
    (tmp_path / "mixed.yaml").write_bytes(b"# caf\xe9\n" + TEXT.encode())
    (tmp_path / "clean.yaml").write_bytes(TEXT.encode())
    assert not TEXT.isascii()
    assert salmonsim.load(tmp_path / "mixed.yaml") == salmonsim.load(tmp_path / "clean.yaml")


def test_names_in_another_code_page_get_one_warning(cli):
    text = "format: 1\nextend: three-rivers\nname: Камчатка\ndescription: Камчатка\n"
    for encoding, warnings in (("cp1251", 1), ("utf-8", 0)):
        Path("far.yaml").write_bytes(text.encode(encoding))
        done = cli("check", "far.yaml")
        assert (done.status, done.err.count("looks garbled")) == (0, warnings)
        assert ("far.yaml, line 3: " in done.err) == bool(warnings)


@pytest.mark.parametrize(
    ("start", "entry"), [("{by_year: {", "{}: 5%"), ("{ramp: {", "{}: 5%"), ("[[", "{}")]
)
def test_an_oversized_table_is_refused_before_the_rest_of_it_is_parsed(start, entry):
    entries = ", ".join(entry.format(n) for n in range(limits.ENTRIES + 500))
    # Had the parser gone on, it would have met the table's faulty end.
    with pytest.raises(salmonsim.InputError, match=r"f, line 2: rate > .* limit of 5,000 entries"):
        parse_yaml(f"format: 1\nrate: {start}{entries}, @", "f")


def test_an_oversized_table_is_refused_from_python_too():
    years = dict.fromkeys(range(limits.ENTRIES + 1), 0.25)
    with pytest.raises(salmonsim.InputError, match="has 5,001 entries; the limit is 5,000"):
        salmonsim.load("three-rivers", {"cfm_rate": {"by_year": years}})


def test_an_empty_table_changes_nothing_that_it_extends():
    extended = salmonsim.load(
        {"extend": "central-valley", "estimators": {"joint": {}}, "aging": {}}
    )
    original = salmonsim.load("central-valley")
    assert (extended.estimators, extended.aging) == (original.estimators, original.aging)


def test_an_accent_stored_apart_from_its_letter_gives_the_same_name():
    assert parse_yaml("Ri\u0301o: Ri\u0301o", "f").data == {"R\xedo": "R\xedo"}
