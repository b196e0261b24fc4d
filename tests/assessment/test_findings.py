from pathlib import Path

import pandas as pd
import pytest

import salmonsim

PRODUCTION = "year,production\n" + "".join(
    f"{year},{(100 if year < 1992 else 400) + year % 5 * 3}\n" for year in range(1986, 1998)
)


@pytest.fixture
def inputs(cli):
    Path("in.csv").write_text(PRODUCTION)
    Path("runs").mkdir()
    Path("runs/streams.csv").write_text("year,stream,escapement\n2000,Yuba,100\n")
    Path("runs/catches.csv").write_text("year,ocean_catch\n2000,50\n")


@pytest.mark.parametrize(
    ("command", "options", "table"),
    [
        (
            "doubling in.csv --baseline=1986-1990 --confidence=90%",
            {"baseline": (1986, 1990), "confidence": 0.9},
            "doubling",
        ),
        ("reconstruct runs", {}, "production"),
        ("driver-stock seak-2011 --exclude=WCVI:3", {"exclude": "WCVI:3"}, "terminal_run"),
    ],
)
def test_a_function_saves_what_its_command_writes(cli, inputs, command, options, table):
    name, source, *_ = words = command.split()
    assert cli(*words, "--out=command").status == 0
    found = getattr(salmonsim, name.replace("-", "_"))(source, **options)
    salmonsim.save(found, "function")
    assert isinstance(getattr(found, table), pd.DataFrame)
    for file in (f"{table}.csv", "report.html"):
        assert Path("function", file).read_bytes() == Path("command", file).read_bytes()


@pytest.mark.parametrize(
    "options", [{"scale": "log"}, {"order": 3}, {"baseline": [1986, 1988, 1991]}, {"factor": 1}]
)
def test_a_bad_value_from_python_names_its_option(inputs, options):
    with pytest.raises(salmonsim.InputError, match=f"--{next(iter(options))}"):
        salmonsim.doubling("in.csv", **options)
