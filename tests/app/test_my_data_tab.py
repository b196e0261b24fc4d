"""A user's own files and a small study, in a real browser."""

import io
import shutil
from pathlib import Path

import pandas as pd
import pytest

from salmonsim.files.bundled import FOLDER

pytestmark = pytest.mark.slow
TAGS, SAMPLES = FOLDER / "example-tags", FOLDER / "example-samples"


def ask(page, job):
    page.get_by_role("tab", name="My data").click()
    page.select_option("#data_job", job)


def give(page, expect, slot, *files):
    page.set_input_files(f"#data_{slot}", files)
    expect(page.locator(f"#data_{slot}_held")).to_contain_text(files[-1].name)


def analyse(page, expect):
    page.click("#data_go")
    expect(page.locator("#data_status")).to_contain_text("of these files and options")


def test_rmis_files_give_the_commands_own_tables_and_report(page, expect, download, usable, cli):
    ask(page, "expand")
    give(page, expect, "releases", TAGS / "releases.csv")
    give(page, expect, "recoveries", TAGS / "recoveries.csv", TAGS / "catch_sample.csv")
    page.set_input_files("#data_releases", TAGS / "recoveries.csv")
    held = page.locator("#data_releases_held")
    expect(held).to_contain_text('recoveries.csv is a recovery file. It belongs under "Recovery')
    expect(held.locator(".held")).to_contain_text("releases.csv: a release file")
    analyse(page, expect)
    expect(page.frame_locator("#data_results iframe").locator(".answer")).to_be_visible()

    shutil.copytree(TAGS, ".", dirs_exist_ok=True)
    assert (
        cli("expand", "releases.csv", "recoveries.csv", "catch_sample.csv", "--out=o").status == 0
    )
    assert download("#data_file_expanded_csv") == Path("o/expanded.csv").read_bytes()
    assert download("#data_file_report_html") == Path("o/report.html").read_bytes()
    page.locator("summary:visible", has_text="Options").click()
    expect(page.locator("#data_expand_ages-help")).to_contain_text('It needs "Reconstruct broods"')
    usable()

    page.select_option("#data_job", "cohorts")
    give(page, expect, "ocean", *(TAGS / f"{n}.csv" for n in ("sites", "regulations", "lengths")))
    page.fill("#data_cohorts_run", "winter")
    page.click("#data_go")
    expect(page.locator("#data_status")).to_contain_text("\"Only this run\": unknown run 'winter'")
    page.fill("#data_cohorts_run", "fall")
    analyse(page, expect)
    assert "maturation" in set(pd.read_csv(io.BytesIO(download("#data_file_cohorts_csv"))).quantity)
    page.get_by_role("button", name="Remove catch_sample.csv").click()
    expect(page.locator("#data_status")).to_contain_text("of earlier files or options")


def test_samples_are_known_by_their_columns_and_a_missing_one_is_named(page, expect, download, cli):
    ask(page, "estimate")
    renamed = Path(shutil.copy(SAMPLES / "strata.csv", "Surveys 2024.csv"))
    others = [SAMPLES / f"{name}.csv" for name in ("stocks", "releases", "ages", "settings")]
    give(page, expect, "samples", *others, renamed)
    page.click("#data_go")
    expect(page.locator("#data_status")).to_contain_text("has no table named recoveries")
    give(page, expect, "samples", SAMPLES / "recoveries.csv")
    analyse(page, expect)
    assert cli("estimate", "example-samples", "--out=o").status == 0
    assert download("#data_file_estimates_csv") == Path("o/estimates.csv").read_bytes()


def test_markup_in_a_streams_name_stays_text(page, expect, usable, tmp_path):
    name = "<b>Alder</b>"
    rows = [f"{y},{name},{(1000 if y < 1992 else 5000) + y % 7 * 50}" for y in range(1967, 2010)]
    (file := tmp_path / "runs.csv").write_text("\n".join(["year,stream,production", *rows]))
    ask(page, "doubling")
    give(page, expect, "production", file)
    analyse(page, expect)
    report = page.frame_locator("#data_results iframe")
    expect(report.locator(".answer")).to_contain_text(name)
    assert report.locator("b").count() == 0
    usable()


def test_a_study_is_set_up_in_a_form_and_its_files_repeat_it(page, expect, download, usable, cli):
    page.get_by_role("tab", name="Study").click()
    page.fill("#study_factor_cfm_rate", "10%, 50")
    page.fill("#study_replicates", "100")
    page.locator("summary:visible", has_text="Prices").click()
    page.fill("#study_price_tagging", "$0.15")
    expect(page.locator("#study_status")).to_contain_text("2 designs")
    page.click("#study_go")
    expect(page.locator("#study_status .mistake")).to_contain_text(["did you mean 50%"])
    page.fill("#study_factor_cfm_rate", "10%, 50%")
    page.click("#study_go")
    expect(page.locator("#study_status")).to_contain_text("of this study")
    usable()
    for name in ("study", "scenario"):
        Path(f"{name}.yaml").write_bytes(download(f"#study_file_{name}_yaml"))
    assert cli("study", "study.yaml", "--workers=1", "--out=o").status == 0
    for table in ("summary", "costs"):
        assert download(f"#study_file_{table}_csv") == Path(f"o/{table}.csv").read_bytes()
    low, high = pd.read_csv("o/costs.csv").total_cost
    assert 0 < low < high
