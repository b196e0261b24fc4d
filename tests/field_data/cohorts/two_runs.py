"""A basin with a fall and a spring run, whose fish live month by month as `cohorts` assumes."""

import calendar
import itertools
from statistics import NormalDist

import pandas as pd

import salmonsim
from salmonsim.core.draws import Streams
from salmonsim.field_data.cohorts.simulated import rmis_files
from salmonsim.files.output import write_csv
from salmonsim.runs.simulate import observe

MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
LEAVES = {"Alder Hatchery": 9, "Birch Hatchery": 3}
TO_AGE_2 = {"Alder Hatchery": 0.02, "Birch Hatchery": 0.015}
MATURATION = {
    "Alder Hatchery": {2: 0.1, 3: 0.6, 4: 0.8, 5: 1},
    "Birch Hatchery": {2: 0.05, 3: 0.4, 4: 0.75, 5: 1},
}
INCHES = {2: (23, 2.5), 3: (28, 2.5), 4: (33, 2.5), 5: (36, 2.5)}
#: By month: the gear, the share of the fish that it brings to hand, its limit and release deaths.
FISHERIES = {
    4: ("ocean_sport", 0.04, 22, 0.14),
    6: ("troll", 0.12, 26.5, 0.26),
    7: ("troll", 0.10, 26.5, 0.26),
    10: ("ocean_sport", 0.03, 22, 0.14),
}


def monthly_survival(stock, age, month):
    return (0.5 if (age, month) < (2, LEAVES[stock]) else 0.8) ** (1 / 12)


def last_day(month):
    return f"{MONTHS[month - 1]} {calendar.monthrange(2001, month)[1]}"


def description(years=8, release=1_000_000):
    """Natural deaths come as each month ends, from a fishery that nobody samples.

    Stages of the life cycle could not do that, since the two runs leave in different months.
    """

    def dying(month):
        rates = {
            stock: {age: 1 - monthly_survival(stock, age, month) for age in INCHES}
            for stock in LEAVES
        }
        return {"at": "Ocean", "season": last_day(month), "rate": {"by_stock": rates}}

    survey = {"rate": 0.2}
    return {
        "name": "Two runs",
        "first_year": 2012,
        "years": years,
        "marking": {"cfm_rate": 0.25},
        "river": {
            "Mainstem": {"flows_to": "Ocean", "km": 50},
            "Alder Creek": {"flows_to": "Mainstem", "spawning_survey": survey},
            "Birch Creek": {"flows_to": "Mainstem", "spawning_survey": survey},
        },
        "life_histories": {
            stock: {
                "survival": {2: TO_AGE_2[stock], "3-5": 1},
                "maturation": MATURATION[stock],
                "length": {a: {"mean": f"{m} in", "sd": f"{s} in"} for a, (m, s) in INCHES.items()},
                "run_type": "fall" if month == 9 else "spring",
                "run": f"{MONTHS[month - 1]} 1",
            }
            for stock, month in LEAVES.items()
        },
        "hatcheries": {
            stock: {
                "watershed": home,
                "life_history": stock,
                "release": {"total": release},
                "returns_to": {home: 0.9, other: 0.1},
                "intake": {"hatchery": 0.6},
            }
            for stock, home, other in (
                ("Alder Hatchery", "Alder Creek", "Birch Creek"),
                ("Birch Hatchery", "Birch Creek", "Alder Creek"),
            )
        },
        "fisheries": {
            **{
                f"{MONTHS[month - 1]} fishery": {
                    "at": "Ocean",
                    "season": f"{MONTHS[month - 1]} 2 - {MONTHS[month - 1]} 27",
                    "rate": rate,
                    "gear": gear,
                    "sampling": survey,
                }
                for month, (gear, rate, *_) in FISHERIES.items()
            },
            **{f"Seals in {MONTHS[month - 1]}": dying(month) for month in range(1, 13)},
            "River sport": {"at": "Mainstem", "rate": 0.1, "sampling": survey},
        },
    }


def simulated(replicates=1, seed=1, **changes):
    """Yield each replicate's agency files, as tables by name."""
    scenario = salmonsim.load(description(**changes))
    observations = observe(scenario, Streams(seed, size=replicates))
    for replicate in range(replicates):
        yield rmis_files(scenario, observations, replicate)


def save(files, folder):
    folder.mkdir(exist_ok=True)
    for name, table in files.items():
        write_csv(table, folder / name)
    return folder / "releases.csv", folder / "recoveries.csv"


def truth(stock, release=1_000_000):
    """Follow a brood forwards through the scenario's own rates, and give its figures."""
    leaves = LEAVES[stock]
    early = TO_AGE_2[stock] / 0.5 ** ((13 - leaves) / 12)
    figures = {("early_survival", 1): early}
    alive, start, dead = TO_AGE_2[stock] * release, early * release, 0
    for age, month in itertools.product(INCHES, range(1, 13)):
        if month == leaves:
            figures |= {("impact_rate", age): dead / start, ("ocean_abundance", age): start}
            figures["maturation", age] = MATURATION[stock][age]
            alive = start = alive * (1 - MATURATION[stock][age])
            dead = 0
        if month in FISHERIES:
            _, rate, limit, dying = FISHERIES[month]
            legal = 1 - NormalDist(*INCHES[age]).cdf(limit)
            killed = alive * rate * (legal + dying * (1 - legal) + 0.05)
            alive, dead = alive - killed, dead + killed
        alive *= monthly_survival(stock, age, month)
    return figures


def closed_loop(folder, replicates, years, seed=1):
    """Give the figures of every brood that lived wholly in the simulated years, with the truth."""
    tables, known = [], {stock: truth(stock) for stock in LEAVES}
    for files in simulated(replicates, seed, years=years):
        whole = range(2010, 2012 + years - 5)
        table = salmonsim.cohorts(*save(files, folder), ocean=folder, brood_years=whole).cohorts
        tables.append(table[table.stock != "All"])
    rows = pd.concat(tables, ignore_index=True)
    rows["truth"] = [known[row.stock][row.quantity, row.age] for row in rows.itertuples()]
    # No fish of age 1 is simulated, so none is caught in the spring run's year to age 2.
    rows = rows[rows.truth > 0]
    return rows.assign(covered=rows.truth.between(rows.lower, rows.upper))
