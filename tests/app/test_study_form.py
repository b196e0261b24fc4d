import pytest

import salmonsim
from salmonsim.app.document import Document, bundled_scenarios, text_of
from salmonsim.app.my_data.study_form import Factors, Plan, levels_in
from salmonsim.files.bundled import find


@pytest.mark.parametrize(
    ("typed", "levels"),
    [
        ("10%,25%, 100%", ["10%", "25%", "100%"]),
        ("50,000, 100,000", ["50,000", "100,000"]),
        ("50000,100000;2,500,000", ["50000", "100000", "2,500,000"]),
        ("NS1,AS2,", ["NS1", "AS2"]),
        (" ", []),
    ],
)
def test_a_list_is_divided_between_numbers_and_not_inside_them(typed, levels):
    assert levels_in(typed) == levels


MANY = ", ".join(f"{share}%" for share in range(1, 10))


@pytest.mark.parametrize(
    ("factors", "prices", "replicates", "words"),
    [
        ({"surrogates": "100,200"}, {}, "", "^Box surrogates: give two or more"),
        ({"cfm_rate": "10%, 50"}, {}, "", "^Box cfm_rate: .*did you mean 50%"),
        ({"cfm_rate": "10%, 0.1"}, {}, "", "^Box cfm_rate: 0.1 repeats"),
        ({"alternative": "NS1, NS3"}, {}, "", "^Box alternative: .*NS3"),
        ({"cfm_rate": "1%, 2%"}, {"tagging": "dear"}, "", "^Tagging a hatchery fish: "),
        ({"cfm_rate": "1%, 2%"}, {}, "many", "^Replicates: "),
        ({"cfm_rate": MANY, "shaker_mortality": MANY}, {}, "", "81 designs"),
        ({"cfm_rate": MANY}, {}, "900000", "times the app's limit"),
    ],
)
def test_a_studys_mistake_names_its_box(factors, prices, replicates, words):
    labels = {name: f"Box {name}" for name in factors}
    with pytest.raises(salmonsim.InputError, match=words):
        Plan(salmonsim.load("three-rivers"), factors, labels, prices, replicates).study()


BASIN = """format: 1
river: {Creek: {flows_to: Ocean}}
life_histories: {fall: {survival: {2: 1%, 3: 100%}, maturation: {2: 50%, 3: 100%}}}
natural_stocks: {Creek: {recruits: 100000}}
fisheries:
  Net 1: {at: Creek, rate: {3: 40%}}
  Net-1: {at: Creek, rate: 0%}
  Troll: {at: Ocean, rate: {2: 0%, 3: 10%}}
"""


def test_a_fisherys_one_rate_can_be_varied_with_no_parameter_and_keeps_its_ages():
    factors = Factors.of(Document.of(BASIN))
    assert list(factors.words) == ["rate_in_net_1", "rate_in_net_1_"]
    study = Plan(factors.scenario, {"rate_in_net_1": "0%, 100%"}, {}, {}).study()
    escaped = [salmonsim.trace(cell.scenario).escapement for cell in study.cells]
    assert escaped == pytest.approx([500 + 450, 500])


@pytest.mark.slow
def test_the_form_leaves_every_bundled_scenario_as_it_is():
    for name in bundled_scenarios():
        document = Document.of(text_of(find(name), name))
        before, after = document.scenario, Factors.of(document).scenario
        assert after.model_dump(exclude={"parameters"}) == before.model_dump(exclude={"parameters"})
