"""The forms, without a browser: what saving one does to the scenario and to its text."""

import re
from functools import cache

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from salmonsim.app.document import EMPTY_BASIN, Document, bundled_scenarios, text_of
from salmonsim.app.editing.names import Removal
from salmonsim.app.editing.splice import spliced
from salmonsim.app.forms.catalogue import FORMS, form_of
from salmonsim.app.forms.draft import Draft
from salmonsim.app.forms.fields import Field
from salmonsim.app.sliders import sliders
from salmonsim.core.errors import InputError
from salmonsim.files.bundled import bundled
from salmonsim.files.yaml_text import parse_yaml, write_yaml
from salmonsim.fisheries.objectives import Measure

SECTIONS = {form.section for form in FORMS.values()} - {""}


@cache
def opened(name="three-rivers"):
    return Document.of(text_of(bundled()[name], name))


def answered(draft, answers):
    ids = {".".join(map(str, field.path)): at for at, field in draft.fields.items()}
    return draft.shown | {ids[key.replace("__", ".")]: own for key, own in answers.items()}


def saved(document, noun, name="", called=None, **answers):
    draft = Draft(document, FORMS[noun], name)
    return draft.saved(name if called is None else called, answered(draft, answers))


def greyed(document, noun, name="", **answers):
    draft = Draft(document, FORMS[noun], name)
    reasons = draft.reasons(answered(draft, answers))
    return {draft.fields[at].key: why for at, why in reasons.items() if why}


def removed(document, section, name):
    return document.edited(Removal(document.data, section, name).data)


def comments(document):
    return re.findall("#.*", document.text)


def changed_lines(old, new):
    return [line for line in new.text.splitlines() if line not in old.text.splitlines()]


@pytest.mark.slow
@pytest.mark.parametrize("name", bundled_scenarios())
def test_every_value_that_a_form_shows_reads_back_as_it_was(name):
    document = opened(name)
    for section in SECTIONS:
        for entry in document.data.get(section, ()):
            draft = Draft(document, form_of(section), entry)
            for at, field in draft.fields.items():
                if field.kind == "value" and draft.shown[at] and not field.family:
                    value = draft.entry
                    for key in field.path:
                        value = value[key]
                    assert field.read(draft.shown[at]) == value
    assert draft.saved(entry, draft.shown).text == document.text
    for own in sliders(document):
        assert own.span[0] <= own.value <= own.span[1]
        assert "_" not in own.label


@pytest.mark.parametrize(
    ("typed", "value"),
    [
        ("200,000", "200,000"),
        ("10%,20%, 30%", ["10%", "20%", "30%"]),
        ("3: 1%, 2%, 3%; 4-5: 8%;", {"3": ["1%", "2%", "3%"], "4-5": "8%"}),
        ("{by_year: {1: 5%}}", {"by_year": {"1": "5%"}}),
        (" ", None),
    ],
)
def test_the_plain_notation(typed, value):
    assert Field("rate", "", "").read(typed) == value


def test_an_age_given_twice_is_refused_at_its_field():
    draft = Draft(opened(), FORMS["fishery"], "Ocean fishery")
    with pytest.raises(InputError) as error:
        draft.saved("Ocean fishery", answered(draft, {"rate": "3: 5%; 3: 6%"}))
    assert draft.blame(error.value.problems[0])[1].startswith("Share of the fish caught: give each")


def test_a_mistake_names_fields_by_their_labels():
    draft = Draft(opened(), FORMS["objective"])
    with pytest.raises(InputError) as error:
        draft.saved("Floor", draft.shown)
    assert draft.blame(error.value.problems[0]) == ("", "needs a bound: 'At least' or 'At most'")


@pytest.mark.parametrize("name", ["null", "<b>A: #1</b>", "Ri\u0301o, {x} \U0001f41f"])
def test_a_basin_is_built_from_nothing_under_any_name(name):
    document = saved(Document.of(EMPTY_BASIN), "reach", called="Main")
    assert (document.scenario, document.problems) == (None, ())
    document = saved(document, "watershed", called=name, flows_to="Main")
    [stock] = document.scenario.natural_stocks
    document = saved(document, "fishery", called=name, at=["Main"], gear__type="gillnet")
    assert document.scenario.fisheries[stock].gear.type_name == "gillnet"
    with pytest.raises(InputError, match="is there already"):
        saved(document, "watershed", called=name.upper())
    assert removed(removed(document, "river", stock), "river", "Main").text == EMPTY_BASIN + "\n\n"


def test_every_form_adds_its_part_and_removing_it_restores_the_text():
    needs = {
        "natural stock": {"watershed": "Mainstem"},
        "hatchery": {"watershed": "Watershed 3"},
        "fishery": {"at": ["Ocean"]},
        "objective": {"at_least": "500"},
        "harvest plan": {"limits__0__at_least": "900"},
    }
    for noun, form in FORMS.items():
        if form.section:
            draft = Draft(opened(), form)
            answers = answered(draft, needs.get(noun, {}))
            answers |= {"field-0": ["Ocean fishery"]} if noun == "harvest plan" else {}
            document = draft.saved("New", answers)
            assert "New" in getattr(document.scenario, form.section)
            assert removed(document, form.section, "New").text.strip() == opened().text.strip()


def test_an_edit_rewrites_its_own_line_and_keeps_the_parameters_beside_it():
    new = saved(opened(), "fishery", "Mainstem fishery", gear__type="tangle_net", rate="5%")
    assert changed_lines(opened(), new) == [
        "    rate: 5%",
        "    gear: {shaker_mortality: $shaker_mortality, type: tangle_net}",
    ]


@pytest.mark.parametrize("watershed", ["American River", "Yuba River"])
def test_a_survey_that_an_alias_shares_changes_in_one_watershed_only(watershed):
    old = opened("central-valley")
    new = saved(old, "watershed", watershed, spawning_survey__rate="33%")
    places = new.scenario.river
    assert [name for name in places if places[name] != old.scenario.river[name]] == [watershed]
    assert comments(new) == comments(old)


def test_a_scenario_that_extends_another_gains_only_its_departures():
    old = opened("wild-basin-upstream")
    new = removed(saved(old, "fishery", "Net", rate="30%"), "fisheries", "Troll")
    assert changed_lines(old, new) == ["  Net: {at: Canyon, rate: 30%}", "  Troll: null"]
    old = Document.of("format: 1\nextend: three-rivers")
    homes = {"Watershed 1": 0.5, "Watershed 2": 0.5}
    new = saved(old, "hatchery", "Hatchery 1", returns_to="Watershed 1: 50%; Watershed 2: 50%")
    assert (new.scenario.hatcheries["Hatchery 1"].returns_to, "extend" in new.own) == (homes, True)


def test_a_new_name_reaches_all_that_referred_to_the_old_one():
    old = opened()
    new = saved(old, "watershed", "Watershed 1", called="Fern Creek")
    assert new.text == old.text.replace("Watershed 1", "Fern Creek")
    old = opened("wild-basin")
    new = saved(old, "natural stock", "Weak Creek", called="Weak fall")
    assert new.scenario.home_of("Weak fall") == "Weak Creek"
    assert new.scenario.objectives["Weak Creek floor"].stocks == ("Weak fall",)


def test_removing_a_watershed_takes_what_lived_there_and_says_so():
    removal = Removal(opened().data, "river", "Watershed 1")
    new = opened().edited(removal.data)
    assert list(new.scenario.hatcheries) == ["Hatchery 2"]
    assert new.scenario.hatcheries["Hatchery 2"].returns_to == pytest.approx(
        {"Watershed 2": 80 / 85, "Watershed 3": 5 / 85}
    )
    assert "Terminal fishery went with it" in removal.also
    assert comments(new) == comments(opened())


def test_an_objective_goes_with_its_only_stock_rather_than_count_all_stocks():
    new = removed(opened("wild-basin"), "natural_stocks", "Weak Creek")
    assert list(new.scenario.objectives) == ["A season worth opening"]


def test_saving_keeps_what_is_spelt_unusually_or_comes_from_a_parameter():
    aim = "{quantity: Landed, fisheries: [Net], at_least: 9}"
    text = (
        f"format: 1\nextend: wild-basin\nparameters: {{p: {aim}}}\nobjectives: {{A: $p, B: {aim}}}"
    )
    for name in "AB":
        new = saved(Document.of(text), "objective", name, called="C")
        assert new.scenario.objectives["C"].fisheries == ("Net",)


def test_a_life_history_in_use_is_not_removed():
    with pytest.raises(InputError, match="unknown life history 'early'"):
        removed(opened(), "life_histories", "early")


def test_a_plan_gains_and_loses_limits_and_shares():
    draft = Draft(opened("wild-basin"), FORMS["harvest plan"])
    answers = answered(draft, {"limits__0__at_least": "500"}) | {"field-0": ["Net", "Troll"]}
    cap = {"limits__1__quantity": "exploitation_rate", "limits__1__at_most": "40%"}
    two = saved(draft.saved("P", answers), "harvest plan", "P", fisheries="Net: 100%", **cap)
    assert two.scenario.harvest_plans["P"].fisheries == {"Net": 1}
    one = saved(two, "harvest plan", "P", limits__0__quantity="", fisheries="")
    plan = one.scenario.harvest_plans["P"]
    assert (plan.fisheries, [limit.at_most for limit in plan.limits]) == (("Net",), [0.4])


def test_another_type_drops_the_settings_that_it_lacks():
    new = saved(opened("wild-basin"), "natural stock", "Weak Creek", recruitment__type="constant")
    assert new.data["natural_stocks"]["Weak Creek"]["recruitment"] == {
        "type": "constant",
        "cv": "30%",
    }


def test_what_can_have_no_effect_is_greyed_with_its_reason():
    assert "alive" in greyed(opened(), "fishery", gear__type="gillnet")["retention"]
    assert "none is released" in greyed(opened(), "fishery")["gear.shaker_mortality"]
    assert "gear.shaker_mortality" not in greyed(opened(), "fishery", retention="mark_selective")
    assert "control.fish" in greyed(opened(), "fishery").keys() - greyed(
        opened(), "fishery", control__type="quota"
    )
    assert {own.path[1] for own in sliders(opened()) if own.idle} == {"stealth", "shaker_mortality"}
    selective = Document.of(opened().text.replace("NS2", "AS1"))
    assert not any(own.idle for own in sliders(selective))


def test_a_fisherys_slider_moves_all_its_rates_in_proportion():
    ocean = sliders(opened())[0]
    assert (ocean.label, ocean.value) == ("Ocean fishery: share caught", 65)
    assert ocean.written("13%") == {"3": ["11%", "12%", "13%"], "4-5": ["8%", "10%", "12%"]}


def test_the_form_of_an_objective_offers_every_quantity():
    [quantity, *_] = FORMS["objective"].groups(None)[0].fields
    assert set(quantity.choices(None)) == set(Measure)


_WORDS = st.text("ab :#,-'\"{%$\u00e9", max_size=5) | st.sampled_from(["null", "~", "4_2", "- a"])
_VALUES = st.recursive(
    _WORDS, lambda own: st.lists(own) | st.dictionaries(_WORDS, own), max_leaves=6
)
_DATA = st.dictionaries(st.sampled_from("abc"), _VALUES, min_size=1)


@settings(max_examples=60, derandomize=True, deadline=None)
@given(_DATA, _DATA)
def test_any_text_can_be_brought_to_any_data_and_keeps_its_comments(old, new):
    text = spliced(f"# first\n{write_yaml(old)}# last\n", old, new)
    assert parse_yaml(text, "").data == new
    assert {"# first", "# last"} <= set(text.splitlines())
