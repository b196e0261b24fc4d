"""Generated layouts, with the keys of real basins and of management laid over them."""

from hypothesis import strategies as st

from tests.layouts import layouts

RUNS = [
    {"run": "Sep 1 - Sep 20", "spawning": "Nov 20"},
    {"run": "Mar 1 - Mar 20", "spawning": "Sep 20", "run_type": "spring"},
    {"run": "Dec 10 - Jan 15", "run_type": "winter"},
]
SEASONS = [["Apr 1 - May 9", "Aug 20 - Sep 12"], {"by_year": {1: "Dec 1 - Mar 9", 2: []}}]


def _places(data, pick, often, rate):
    for place in data["river"].values():
        place["juvenile_mortality"] = rate() if often() else 0
        if often():
            place["weir"] = {"removes": pick("clipped", "all"), "efficiency": rate()}


def _histories(data, pick, often, rate):
    for history in data["life_histories"].values():
        if often():
            history |= {**pick(*RUNS), "holding_mortality": rate(), "km_per_day": 40}
        if often():
            history["ocean_areas"] = {
                age: pick(*data["ocean_areas"]) for age in history["survival"]
            }
        for size in history.get("length", {}).values() if often() else ():
            size["grows_to"] = "95 cm"


def _hatcheries(data, pick, often, rate):
    for hatchery in data["hatcheries"].values():
        if often():
            hatchery["broodstock"] = {"type": pick("integrated", "unsorted"), "fecundity": 50}
        for release in hatchery["releases"].values():
            release["at"] = pick(None, "Ocean", *data["river"])
            if "returns_to" in release and often():
                release["returns_to"] = {
                    "by_year": {1: release["returns_to"], 2: hatchery["watershed"]}
                }


def _second_run(data, pick, often, rate):
    if data["natural_stocks"] and often():
        home, stock = next(iter(data["natural_stocks"].items()))
        data["life_histories"]["late"] = {**data["life_histories"]["first"], "run_type": "late"}
        data["natural_stocks"]["Late run"] = {**stock, "watershed": home, "life_history": "late"}


def _management(data, pick, often, rate):
    for fishery in data["fisheries"].values():
        fishery["takes_passing"] = often()
        if often():
            fishery["season"] = pick(*SEASONS)
    if (names := list(data["fisheries"])) and often():
        limit = {"quantity": "exploitation_rate", "at_most": pick(0, 0.1, 0.4)}
        data["harvest_plans"] = {
            "Plan": {
                "fisheries": pick(names, dict.fromkeys(names, 1 / len(names))),
                "limits": [limit, {"quantity": "spawners", "at_least": pick(0, 500)}],
                "forecast": {"cv": 0.3},
                "implementation_cv": 0.3,
            }
        }


@st.composite
def basins(draw, oddness=3, harsh=True):
    data = draw(layouts(oddness, harsh))

    def pick(*choices):
        return draw(st.sampled_from(choices))

    def often():
        return draw(st.integers(1, oddness)) == 1

    def rate():
        dry = {"by_year_type": {"wet": 0.1, "dry": [0, 0.5, 0.9]}}
        return pick(0.2, dry, *([1] * harsh))

    data.pop("life_cycle", None)
    data |= {"year_types": {"wet": {"dry": 0.3}, "dry": {"wet": 0.5}}, "yearly_persistence": 0.5}
    data["fitness"] = often()
    for change in (_places, _histories, _hatcheries, _second_run, _management):
        change(data, pick, often, rate)
    return data
