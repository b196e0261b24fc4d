from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import salmonsim
from salmonsim.estimators.reconstruction import agency_figures

STREAMS = """year,stream,escapement,tributary_catch,hatchery_share
2000,American River,1000,500,
2000,Own Creek,400,100,20%
2001,American River,1000,,
2001,Own Creek,400,100,20%
"""
CATCHES = "year,ocean_catch,lower_river_catch\n2000,3000,1000\n2001,500,0\n"


def reconstruct(cli, streams=STREAMS, *options):
    Path("in").mkdir(exist_ok=True)
    Path("in/streams.csv").write_text(streams)
    Path("in/catches.csv").write_text(CATCHES)
    return cli("reconstruct", "in", "--out=out", *options)


def test_with_catch_data_both_mixed_catches_are_shared_by_run(cli):
    done = reconstruct(cli)
    found = pd.read_csv("out/production.csv").production
    np.testing.assert_allclose(found, [0.6 * (1500 + 3000), np.nan, 0.8 * 1500, 0.8 * 1000])
    assert "come out too high: 2001" in done.err


def test_without_it_the_harvest_factor_stands_for_all_river_catch(cli):
    reconstruct(cli, STREAMS.replace("Own Creek", "Yuba"), "--without-catch-data")
    found = pd.read_csv("out/production.csv").production
    assert found[0] == pytest.approx(0.6 * 1450 * (1 + 3000 / (1450 + 440)))


def test_a_stream_with_no_figures_and_a_repeated_year_are_refused(cli):
    done = reconstruct(cli, STREAMS + "2000,own creek,1,1,0\n", "--without-catch-data")
    assert "row 3, column harvest_factor: is blank for 'Own Creek'" in done.err
    assert "row 6: year 2000, stream 'Own Creek' is repeated from row 3" in done.err


def test_the_agencies_figures_vary_by_year():
    shares = [agency_figures("Feather River", year) for year in (1969, 1970, 1994, 1995)]
    assert shares == [(0.2, 0), (0.2, 0.4), (0.2, 0), (0.2, 0.4)]


def test_the_estimator_is_exact_only_with_the_true_hatchery_shares():
    def errors(shares):
        alike = {"Hatchery": {"returns_to": "Hatchery Creek"}}
        options = {"reconstruction": {"hatchery_share": shares}}
        scenario = salmonsim.load(
            {"extend": "restoration", "hatcheries": alike, "estimators": options}
        )
        results = salmonsim.run(scenario, years=1, expected=True, estimators=["reconstruction"])
        return results.summary.set_index(["quantity", "stock"]).rmee["production"]

    np.testing.assert_allclose(errors({}).drop("Hatchery"), 0, atol=1e-9)
    wrong = errors({"Restored Creek": "25%"})
    assert wrong[["Restored Creek", "Control Creek", "All"]].tolist() == pytest.approx(
        [-0.25, 0, 0]
    )


@pytest.mark.parametrize(
    "streams",
    [
        "YEAR,Yuba River 3/,Butte Ck,TOTAL\n2000,1000,400,1400\n[2001],900,100,1000",
        "YEAR,RUN,RIVER,ESTIMATE\n2000,Fall,Yuba River,1000\n2000,Fall,Butte Ck,400\n"
        "2001,Fall,Yuba River,900\n2001,Fall,Butte Ck,100",
        "River,2000,2001 *\nYuba River,1000,900\nButte Ck,400,100",
        "SPAWN_PERIOD,Yuba River,Butte Ck\nOct 1999 - Apr 2000,1000,400\n"
        "Oct 2000 - Apr 2001,900,100",
    ],
    ids=["wide", "long", "across", "periods"],
)
def test_grandtab_in_any_layout_is_a_streams_table_and_no_total_counts_twice(cli, streams):
    done = reconstruct(cli, streams)
    assert "streams.csv" not in done.err
    found = pd.read_csv("out/production.csv").set_index(["stream", "year"]).production
    assert len(found) == 4
    assert found["Yuba River", 2000] == pytest.approx(1100 + 3000 * 1000 / 1400)
    assert found["Butte Ck", 2001] == pytest.approx(0.8 * (110 + 500 * 0.1))


def test_a_grandtab_stream_takes_its_assumptions_or_is_named_for_having_none(cli):
    Path("in").mkdir()
    Path("in/assumptions.csv").write_text("stream,hatchery_share,harvest_factor\nalder,10%,0")
    done = reconstruct(cli, "YEAR,Alder,Birch,Cedar Hatchery\n[2001],300,100,100")
    assert list(pd.read_csv("out/production.csv").production) == [0.9 * 600, 200, 0]
    assert "assumes no hatchery fish in Birch;" in done.err
