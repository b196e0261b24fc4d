"""A slow reference for fishing in time. It shares no code, and no formula, with the engine.

Fish are followed in small steps of time, by which of the fisheries have had them in hand. A layout
has one age, one ocean and a chain of reaches, and its days count from August 1.
"""

import datetime
import random
from collections import Counter

import numpy as np
from scipy.stats import norm

REACHES = {"Lower": 60, "Middle": 40, "Upper": 90}
SD = 6


def generate(seed):
    dice = random.Random(seed)
    stocks = {
        name: {
            "leaves": dice.randint(10, 35),
            "weeks": dice.choice([1, 1, 3]),
            "speed": dice.choice([8, 20, 40]),
            "length": dice.choice([64, 70, 78]),
            "clipped": name != "Wild",
            "fish": dice.choice([20_000, 50_000]),
        }
        for name in ("Early", "Late", "Wild")
    }
    waters = dice.choice([[["Ocean"]], [["Lower"], ["Lower", "Middle"]]] * 2 + [None])
    waters = waters or [["Ocean"], ["Lower"], ["Middle", "Upper"], ["Lower", "Middle", "Upper"]]
    fisheries = {}
    for name in "ABC"[: dice.randint(2, 3)]:
        opens = dice.randint(0, 25)
        fisheries[name] = {
            "at": dice.choice(waters),
            "days": (opens, opens + dice.randint(10, 45)),
            "rate": dice.choice([0.2, 0.5, 0.9]),
            "selective": dice.random() < 0.5,
            "size_limit": dice.choice([None, 68]),
            "shaker": dice.choice([0.1, 0.4]),
            "drop_off": dice.choice([0, 0.05]),
            "repeat": dice.random() < 0.3,
            "quota": dice.choice([None, 3000, 15_000]),
        }
    return stocks, fisheries


def _dates(first, stop):
    days = (datetime.date(2001, 8, 1) + datetime.timedelta(day) for day in (first, stop - 1))
    return " - ".join(f"{day.day} {['Aug', 'Sep', 'Oct'][day.month - 8]}" for day in days)


def as_scenario(stocks, fisheries):
    places = zip([*REACHES, "Wild"], ["Ocean", *REACHES], strict=True)
    return {
        "marking": {"alternative": "NS1"},
        "river": {name: {"flows_to": below, "km": REACHES.get(name, 0)} for name, below in places},
        "life_histories": {
            name: {
                "survival": {3: 1},
                "maturation": {3: 1},
                "length": {3: {"mean": f"{own['length']} cm", "sd": f"{SD} cm"}},
                "run": _dates(own["leaves"], own["leaves"] + 7 * own["weeks"]),
                "km_per_day": own["speed"],
            }
            for name, own in stocks.items()
        },
        "hatcheries": {
            name: {"watershed": "Wild", "life_history": name, "release": {"total": own["fish"]}}
            for name, own in stocks.items()
            if own["clipped"]
        },
        "natural_stocks": {"Wild": {"recruits": stocks["Wild"]["fish"], "life_history": "Wild"}},
        "fisheries": {
            name: {
                "at": own["at"],
                "season": _dates(*own["days"]),
                "rate": own["rate"],
                "retention": "mark_selective" if own["selective"] else "keep_all",
                "gear": {
                    "size_limit": own["size_limit"] and f"{own['size_limit']} cm",
                    "shaker_mortality": own["shaker"],
                    "drop_off": own["drop_off"],
                    "encounters": "repeat" if own["repeat"] else "single",
                },
                "control": {"type": "quota", "fish": own["quota"]} if own["quota"] else "rate",
            }
            for name, own in fisheries.items()
        },
    }


def _exposure(fishery, leaves, speed, start, end):
    """Give the part of a full exposure that each school gets between two times."""
    opens, closes = fishery["days"]
    if fishery["at"] == ["Ocean"]:
        return (np.minimum(leaves, end) - start).clip(0) / (closes - opens)
    tops = dict(zip(REACHES, np.cumsum(list(REACHES.values())), strict=True))
    bottom, top = tops[fishery["at"][0]] - REACHES[fishery["at"][0]], tops[fishery["at"][-1]]
    first, last = (((time - leaves) * speed).clip(bottom, top) for time in (start, end))
    return (last - first) / (top - bottom)


def deaths(stocks, fisheries, steps_a_day=100):
    """Give the landed and the other deaths, by stock and fishery."""
    schools = [(n, own, week) for n, own in stocks.items() for week in range(own["weeks"])]
    leaves = np.array([own["leaves"] + 7.0 * week for _, own, week in schools])
    speed, length, clipped = (
        np.array([own[key] for _, own, _ in schools]) for key in ("speed", "length", "clipped")
    )
    # Bit n of a row's number says whether fishery n has had those fish in hand.
    fish = np.zeros((2 ** len(fisheries), len(schools)))
    fish[0] = [own["fish"] / own["weeks"] for _, own, _ in schools]
    handled, landed, killed = {}, {}, {}
    for name, own in fisheries.items():
        legal = norm.sf(own["size_limit"] or -np.inf, length, SD)
        landed[name] = legal * (clipped | (not own["selective"]))
        killed[name] = (1 - landed[name]) * own["shaker"] + own["drop_off"]
        handled[name] = np.zeros(len(schools))
    for step in range(75 * steps_a_day):
        start, end = step / steps_a_day, (step + 1) / steps_a_day
        # Taking turns at going first keeps any fishery from having the better of a step.
        for bit, (name, own) in list(enumerate(fisheries.items()))[:: (-1) ** step]:
            left = (own["quota"] or np.inf) - handled[name] @ landed[name]
            if not (own["days"][0] <= start < own["days"][1] and left > 1e-9):
                continue
            hazard = -np.log(1 - own["rate"]) * _exposure(own, leaves, speed, start, end)
            rows = [r for r in range(len(fish)) if own["repeat"] or not r >> bit & 1]
            met = fish[rows] * hazard / (1 + hazard / 2)
            if own["repeat"]:
                met = fish[rows] * hazard / (1 + hazard * (landed[name] + killed[name]) / 2)
            met *= min(1, left / max(met.sum(axis=0) @ landed[name], 1e-99))
            handled[name] += met.sum(axis=0)
            fish[rows] -= met
            back = rows if own["repeat"] else [r | 1 << bit for r in rows]
            fish[back] += met * (1 - landed[name] - killed[name])
    found = Counter()
    for name in fisheries:
        for (stock, _, _), n, kept, dead in zip(
            schools, handled[name], landed[name], killed[name], strict=True
        ):
            found[stock, name, "landed"] += n * kept
            found[stock, name, "incidental_deaths"] += n * dead
    return found
