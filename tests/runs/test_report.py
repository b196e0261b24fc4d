import re
from html import escape

import pandas as pd
import pytest
from hypothesis import given, settings

import salmonsim
from salmonsim.files.bundled import bundled
from salmonsim.report.river_map import river_map
from salmonsim.runs.report.page import run_report
from tests.layouts import layouts
from tests.rivers import row
from tests.runs.basins import wild


def test_the_report_opens_with_the_answer_and_needs_no_other_file():
    results = salmonsim.run("three-rivers", replicates=50)
    html = run_report(results)
    order = [
        *("Fishing lands", f"misses by {row(results, 'All natural').mae_mean:.1%} on average"),
        *("Who caught what", "Where the fish went", "The river"),
        *("Estimate against truth", "The error of each stock"),
    ]
    assert [html.index(text) for text in order] == sorted(html.index(text) for text in order)
    assert html.count("<svg") == 5
    assert not re.search(r'(src|href)="(?!#|data:)|<script', html)


def test_names_stay_text_in_pages_cells_and_the_terminal(cli, tmp_path):
    names = {
        "Three rivers": "<script>alert(1)</script>",
        "Hatchery 1": "=1+1",
        "Watershed 2": "<b>$x^$ \u9bad</b>",
        "Ocean fishery": "<i>Troll</i>",
    }
    text = bundled()["three-rivers"].read_text(encoding="utf-8")
    for name, odd in {**names, "Hatchery 2": "'[red]x[/blue]'"}.items():
        text = text.replace(name, odd)
    (tmp_path / "odd.yaml").write_text(text, encoding="utf-8")
    done = cli("run", "odd.yaml", "--replicates", 5, "--out", "out")
    assert "[red]x[/blue]" in done.out
    html = (tmp_path / "out/report.html").read_text(encoding="utf-8")
    assert not re.search("<(script|b|i)>", html)
    assert all(escape(odd) in html for odd in names.values())
    assert "'=1+1" in set(pd.read_csv(tmp_path / "out/summary.csv").stock)


@settings(max_examples=12)
@given(layouts())
@pytest.mark.slow
def test_any_layout_gets_a_report_with_no_nan_in_it(data):
    html = run_report(salmonsim.run(salmonsim.load(data), replicates=4))
    assert not re.search(r"\b(nan|inf)\b", html)


def test_the_map_names_fisheries_and_dams():
    dam = {"Dam": {"flows_to": "Lower", "mortality": 0.1}, "Upper": {"flows_to": "Dam"}}
    sites = {"Troll": "Ocean", "Net": "Lower", "Sport": "A"}
    fisheries = {name: {"at": place, "rate": 0.1} for name, place in sites.items()}
    svg = river_map(wild(river=dam, fisheries=fisheries)).svg
    assert all(f"{name}</text>" in svg for name in (*sites, "Dam"))
