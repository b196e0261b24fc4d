"""The workbench in a real browser, as a user meets it."""

import io
import re
import urllib.error
import urllib.request

import pandas as pd
import pytest

import salmonsim
from benchmarks.browser import fill_form, open_example, save_form, tab
from salmonsim.app.forms.catalogue import FORMS
from salmonsim.runs.report.fish import sentences
from tests.release.interface import BROWSER_STORES, stored_work

pytestmark = pytest.mark.slow
NAME = "<img src=x onerror=\"document.title='run'\"><b>Bold</b>"


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def text_has(page, expect, words):
    expect(page.locator("#text")).to_have_value(re.compile(re.escape(words)))


def test_a_two_creek_basin_from_nothing_and_what_a_gillnet_costs_it(page, expect, download):
    page.click("#opening summary")
    press(page, "Start from nothing")
    expect(page.locator("#headline")).to_contain_text("no fish yet")
    press(page, "Add a reach")
    save_form(page, {"Name": "Lower river"})
    for creek, juveniles in (("Alder Creek", "400,000"), ("Fern Creek", "100,000")):
        press(page, "Add a watershed")
        save_form(page, {"Name": creek, "Flows to": "Lower river", "Juveniles a year": juveniles})
    press(page, "Lower river")
    press(page, "+ fishery here")
    expect(page.locator("#form-title")).to_have_text("New fishery")
    fill_form(page, {"Name": "Net", "Gear": "Gillnet", "Share of the fish caught": "40"})
    expect(page.get_by_label("Fish that may be kept")).to_be_disabled()
    page.click("#save")
    expect(page.locator("#form-mistakes")).to_contain_text("did you mean 40%")
    save_form(page, {"Share of the fish caught": "40%"})

    # The net lands 40% of the run, and 2% as many again drop out of it dead.
    cost = r"leaves [\d,]+ fewer spawners \(-41%\) in Fern Creek"
    expect(page.locator("#headline")).to_contain_text(re.compile(cost))
    expect(page.locator("#map .stop", has_text="Alder Creek")).to_contain_text("spawners (-41%)")
    tab(page, "Download")
    table = pd.read_csv(io.BytesIO(download("a#save_differences")))
    lost = table.query("stock == 'Fern Creek' and quantity == 'spawners'").iloc[0]
    assert lost.difference / lost.base_mean == pytest.approx(-0.4 * 1.02, abs=0.005)
    expect(page.locator("#save_objectives-help")).to_contain_text("There are no objectives")


def test_forms_are_saved_with_several_boxes_ticked(page, expect):
    page.get_by_role("button", name="Terminal fishery").click()
    save_form(page, {"Watershed 2": True})
    text_has(page, expect, "at: [Watershed 1, Watershed 2]")

    page.click("#add-harvest-plan")
    ticks = {"Mainstem fishery": True, "Ocean fishery": True}
    save_form(page, {"Name": "Both", "At least": "1000"} | ticks)
    text_has(page, expect, "fisheries: [Mainstem fishery, Ocean fishery]")


def test_boxes_that_are_left_alone_stay_as_they_were_written(page, expect):
    tab(page, "Text")
    unsorted = "at: [Watershed 2, Watershed 1]"
    written = page.input_value("#text").replace("at: Watershed 1", unsorted)
    page.fill("#text", written)
    tab(page, "Basin")
    chips = page.get_by_role("button", name="Terminal fishery")
    expect(chips).to_have_count(2)
    chips.first.click()
    save_form(page, {"Name": "Creek fishery"})
    expect(page.locator("#text")).to_have_value(
        written.replace("Terminal fishery", "Creek fishery")
    )


def test_a_reload_finds_the_work_its_past_and_its_pinned_baseline(page, expect):
    press(page, "Pin as baseline")
    page.get_by_role("button", name="Terminal fishery").click()
    press(page, "Remove this fishery")
    page.get_by_label("Ocean fishery: share caught").fill("13")
    text_has(page, expect, "rate: {3: [11%, 12%, 13%]")
    tab(page, "Compare")
    expect(page.locator("#compare_answer")).to_contain_text("Ocean fishery > rate")
    before = page.input_value("#text"), page.inner_text("#compare_answer")
    assert ("Terminal fishery" in before[1], "# The lengths are" in before[0]) == (True, True)

    page.reload()
    expect(page.locator("#compare_answer")).to_have_text(before[1], use_inner_text=True)
    assert page.input_value("#text") == before[0]
    press(page, "Undo")
    text_has(page, expect, "rate: {3: [55%, 60%, 65%]")
    press(page, "Redo")
    expect(page.locator("#text")).to_have_value(before[0])
    expect(page.locator("#redo")).to_have_attribute("title", "There is nothing to redo.")


@pytest.mark.parametrize("store", BROWSER_STORES, ids=lambda store: store.parent.name)
def test_the_work_that_a_release_kept_in_the_browser_opens_whole(store, page, expect):
    items = store.read_text(encoding="utf-8")
    work = stored_work(store)
    page.add_init_script(f"sessionStorage.clear(); Object.assign(localStorage, {items})")
    page.reload()
    expect(page.locator("#text")).to_have_value(work["text"])
    expect(page.get_by_role("tab", name="Compare")).to_have_attribute("aria-selected", "true")
    expect(page.locator("#compare_answer")).to_contain_text("Terminal fishery")
    expect(page.locator("#estimator")).to_have_value(work["estimator"])

    press(page, "Redo")
    expect(page.locator("#text")).to_have_value(work["future"][-1])
    for text in (work["text"], *reversed(work["past"])):
        press(page, "Undo")
        expect(page.locator("#text")).to_have_value(text)


def test_every_control_has_a_label_and_help_and_is_reached_by_keyboard(page, expect, usable):
    page.click("#opening summary")
    views = {"Basin": "#map .chip", "Life": "#step_view svg", "Text": "#text"}
    for name, last in (views | {"Fish": "#fish_view svg", "Download": "a#save_report"}).items():
        tab(page, name)
        expect(page.locator(last).first).to_be_visible()
        usable()
    tab(page, "Basin")
    for noun in FORMS:
        (button := page.locator(f"#add-{noun.replace(' ', '-')}")).press("Enter")
        expect(page.locator("#save")).to_be_visible()
        page.eval_on_selector_all("#form details", "all => all.forEach(own => own.open = true)")
        usable()
        page.keyboard.press("Escape")
        expect(button).to_be_focused()


def test_a_slider_is_greyed_until_it_can_matter_and_moves_by_keyboard(page, expect):
    slider = page.locator("#settings").get_by_label("Released fish that die")
    expect(slider).to_be_disabled()
    expect(slider).to_have_accessible_description(re.compile("Every fish is kept"))
    page.get_by_label("Clipping and keeping").select_option("AS1")
    expect(slider).to_be_enabled()
    slider.press("ArrowRight")
    text_has(page, expect, "shaker_mortality: 31%")
    expect(slider).to_be_focused()


def test_type_make_a_mistake_mend_it_and_download(page, expect, download, tmp_path):
    tab(page, "Text")
    wrong = page.input_value("#text").replace("[10%, 20%, 30%]", "20", 1)
    page.fill("#text", wrong)
    expect(page.locator("#mistakes")).to_contain_text("did you mean 20%")
    expect(page.locator("#gutter .wrong")).to_have_text(
        str(wrong.split("rate: 20\n")[0].count("\n") + 1)
    )
    expect(page.locator("#years")).to_be_disabled()

    page.fill("#text", wrong.replace("rate: 20\n", "rate: 50%\n"))
    expect(page.get_by_label("Mainstem fishery: share caught")).to_have_value("50")
    tab(page, "Download")
    report = download("a#save_report").decode()
    (saved := tmp_path / "saved.yaml").write_bytes(download("a#save_scenario"))
    results = salmonsim.run(saved)
    table = pd.read_csv(io.BytesIO(download("a#save_by_stock")))
    assert table["mean"].to_numpy() == pytest.approx(results.by_stock["mean"], nan_ok=True)
    assert download("a#save_workbook").startswith(b"PK")
    tab(page, "Fish")
    expect(page.locator("#fish_answer")).to_contain_text(sentences(results)[0])
    assert sentences(results)[0] in report


def test_text_typed_just_before_another_scenario_opens_comes_back_with_undo(page, expect):
    page.click("#opening summary")
    tab(page, "Text")
    page.click("#text")
    page.keyboard.press("Control+End")
    page.keyboard.type("# my note")
    page.select_option("#pick", "lesson-cohort")
    expect(page.locator("#title")).to_have_text("A cohort's life")
    page.click("#undo")
    expect(page.locator("#text")).to_have_value(re.compile("Three rivers.*# my note", re.DOTALL))


def test_several_years_have_a_time_axis_and_a_life_shows_its_flow_at_once(page, expect):
    page.fill("#years", "4")
    page.press("#years", "Enter")
    tab(page, "Fish")
    expect(page.locator("#fish_view text", has_text=re.compile("^Year$")).first).to_be_visible()
    open_example(page, "lesson-cohort")
    expect(page.locator("#title")).to_have_text("A cohort's life")
    tab(page, "Life")
    expect(page.locator("#life_view svg")).to_be_in_viewport(ratio=1)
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
    press(page, NAME)
    expect(page.locator("#form-title")).to_have_text(NAME)
    assert (page.locator("#workbench, #form").locator("img, b").count(), page.title()) == (
        0,
        "salmonsim",
    )
    press(page, "Cancel")
    (other := tmp_path / "other.yaml").write_text(f"format: 1\nextend: {file}\n")
    page.set_input_files("#upload", other)
    expect(page.locator("#mistakes")).to_contain_text("line 2: extend: only a bundled scenario")


def test_a_long_run_leaves_the_page_alive_and_a_longer_one_is_refused(page, expect):
    def ask_for(replicates):
        page.fill("#replicates", replicates)
        page.press("#replicates", "Enter")
        text_has(page, expect, f"replicates: {replicates}")
        page.click("#run")

    ask_for("900000")
    expect(page.locator("#status")).to_contain_text("times the app's limit")
    ask_for("400000")
    expect(page.locator("#status progress")).to_be_visible()
    page.click("#stop")
    expect(page.locator("#status")).to_contain_text("Press Run")


@pytest.mark.parametrize("headers", [{"Host": "example.test"}, {"Origin": "http://example.test"}])
def test_other_sites_are_refused(served, headers):
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with pytest.raises(urllib.error.HTTPError, match="403"):
        direct.open(urllib.request.Request(served[0], headers=headers))
