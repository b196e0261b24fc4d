"""The workbench in a real browser, as a user meets it."""

import re
import urllib.error
import urllib.request
from pathlib import Path

import pytest

import salmonsim
from benchmarks.browser import chromium, drag, workbench
from salmonsim.runs.report.answer import answer

pytestmark = pytest.mark.slow
NAME = "<img src=x onerror=\"document.title='run'\"><b>Bold</b>"


@pytest.fixture(scope="module")
def served():
    with workbench() as address, chromium() as browser:
        yield address, browser


@pytest.fixture
def expect():
    from playwright.sync_api import expect

    expect.set_options(timeout=90_000)
    return expect


@pytest.fixture
def page(served, expect):
    """An open page, which must ask nothing of any other host and raise no error."""
    address, browser = served
    page, asked, errors = browser.new_page(), [], []
    page.set_default_timeout(90_000)
    page.on("request", lambda request: asked.append(request.url))
    page.on("pageerror", lambda error: errors.append(error))
    page.goto(address)
    expect(page.locator("#status")).to_contain_text("up to date")
    yield page
    assert [url for url in asked if not url.startswith((address, "data:"))] == errors == []
    assert page.locator(".shiny-output-error:visible").count() == 0
    page.close()


def tab(page, name):
    page.get_by_role("tab", name=name).click()


def download(page, button):
    with page.expect_download() as started:
        page.click(button)
    return Path(started.value.path()).read_text(encoding="utf-8")


def test_edit_make_a_mistake_mend_it_run_compare_and_download(page, expect, tmp_path):
    expect(page.locator("#river_view svg")).to_contain_text("Watershed 3")
    tab(page, "Edit")
    wrong = page.input_value("#text").replace("cfm_rate: 50%", "cfm_rate: 20")
    page.fill("#text", wrong)
    expect(page.locator("#mistakes")).to_contain_text(re.compile(r"line 8: .*did you mean 20%"))
    expect(page.locator("#gutter .wrong")).to_have_text("8")
    drag(page, "shaker mortality", 0.8)
    expect(page.locator("#status")).to_contain_text("mend the mistakes")
    assert page.input_value("#text") == wrong

    page.fill("#text", wrong.replace("cfm_rate: 20", "cfm_rate: 20%"))
    expect(page.locator("#mistakes")).to_be_empty()
    page.click("#run")
    expect(page.locator("#results_view")).to_contain_text("20% marking")
    (saved := tmp_path / "saved.yaml").write_text(download(page, "#save_scenario"), "utf-8")
    sentence = answer(salmonsim.run(saved))[0]
    expect(page.locator("#results_view")).to_contain_text(sentence)
    assert sentence in download(page, "#save_report")
    tab(page, "Compare")
    expect(page.locator("#compare_view tr", has_text="cfm_rate")).to_have_text(re.compile("50%20%"))


def test_a_slider_reruns_and_can_be_undone(page, expect):
    tab(page, "Results")
    drag(page, "cfm rate", 0.2)
    expect(page.locator("#results_view")).to_contain_text(re.compile(r"NS2, [12]\d% marking"))
    page.click("#undo")
    expect(page.locator("#results_view")).to_contain_text("NS2, 50% marking")


def test_text_typed_just_before_another_scenario_opens_comes_back_with_undo(page, expect):
    tab(page, "Edit")
    page.click("#text")
    page.keyboard.press("Control+End")
    page.keyboard.type("# my note")
    page.select_option("#pick", "lesson-cohort")
    expect(page.locator("#title")).to_have_text("A cohort's life")
    page.click("#undo")
    expect(page.locator("#text")).to_have_value(re.compile("Three rivers.*# my note", re.DOTALL))


def test_the_forms_add_to_the_river_and_keep_their_text_after_a_mistake(page, expect):
    page.get_by_role("button", name="Add a watershed").click()
    page.fill("#watershed_name", "Fern Creek")
    page.fill("#watershed_sampling", "15")
    page.click("#add_watershed")
    expect(page.locator("#watershed_said")).to_contain_text("did you mean 15%")
    page.fill("#watershed_sampling", "15%")
    page.click("#add_watershed")
    expect(page.locator("#river_view svg")).to_contain_text("Fern Creek")
    page.get_by_role("button", name="Add a fishery").click()
    page.fill("#fishery_name", "Fern sport")
    page.select_option("#fishery_at", "Fern Creek")
    page.click("#add_fishery")
    expect(page.locator("#river_view")).to_contain_text(
        "4 watersheds, 2 hatcheries and 4 fisheries"
    )


def test_stepping_through_a_life_in_another_scenario(page, expect):
    page.select_option("#pick", "lesson-cohort")
    expect(page.locator("#title")).to_have_text("A cohort's life")
    tab(page, "Life")
    expect(page.locator("#life_view svg")).to_be_visible()
    for clicks, event in ((1, "96,000 fish die naturally"), (6, "950 fish are landed")):
        page.click("#forward", click_count=clicks)
        expect(page.locator("#step_view figure h3")).to_contain_text(event)


def test_html_in_an_uploads_names_shows_as_text_and_it_can_name_no_file(page, expect, tmp_path):
    name = NAME.replace("'", "''")
    text = f"format: 1\nextend: three-rivers\nname: '{name}'\ndescription: '{name}'\n"
    text += f"river: {{'{name}': {{flows_to: Mainstem}}}}\n"
    (file := tmp_path / "own.yaml").write_text(text)
    page.set_input_files("#upload", file)
    expect(page.locator("#title")).to_have_text(NAME)
    for place in ("#river_view", "#fishery_at"):
        expect(page.locator(place)).to_contain_text(NAME)
    assert (page.locator("img, b").count(), page.title()) == (0, "salmonsim")
    (other := tmp_path / "other.yaml").write_text(f"format: 1\nextend: {file}\n")
    page.set_input_files("#upload", other)
    expect(page.locator("#mistakes")).to_contain_text("line 2: extend: only a bundled scenario")


def test_a_long_run_leaves_the_page_alive_and_a_longer_one_is_refused(page, expect):
    def ask_for(replicates):
        page.fill("#replicates", replicates)
        page.press("#replicates", "Enter")
        expect(page.locator("#text")).to_have_value(re.compile(f"replicates: {replicates}"))
        page.click("#run")

    ask_for("900000")
    expect(page.locator("#status")).to_contain_text("times the app's limit")
    ask_for("400000")
    expect(page.locator("#status progress")).to_be_visible()
    tab(page, "Life")
    expect(page.locator("#step_view svg")).to_be_visible()
    assert page.locator("#status progress").count() == 1
    page.click("#stop")
    expect(page.locator("#status")).to_contain_text("Press Run")


@pytest.mark.parametrize("headers", [{"Host": "example.test"}, {"Origin": "http://example.test"}])
def test_other_sites_are_refused(served, headers):
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with pytest.raises(urllib.error.HTTPError, match="403"):
        direct.open(urllib.request.Request(served[0], headers=headers))
