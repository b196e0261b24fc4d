"""How often the life-cycle model's interval holds. Usage: python -m benchmarks.sustainability

The creeks are made here, apart from the simulator, and reach the model as a user's tables do.
"""

import tempfile
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

import salmonsim
from benchmarks.pages import record, table

CREEKS, DRAWS = 30, 600
YEARS = np.arange(1947, 2017)
FIRST_SEEN, FIRST_CHANGED = 1967, 1992


@dataclass(frozen=True)
class Kind:
    """A pair is the baseline's value and the later one."""

    ricker: bool = False
    alpha: tuple[float, float] = (300, 300)
    beta: tuple[float, float] = (4e-4, 4e-4)
    harvest: tuple[float, float] = (0.5, 0.5)
    survival: tuple[float, float] = (0.02, 0.02)
    autocorrelation: float = 0.0
    sd: float = 0.25

    @property
    def ratio(self):
        return self.alpha[1] / self.alpha[0] * self.beta[0] / self.beta[1]


KINDS = {
    "Ricker; harvest rises from 15% to 70%": Kind(True, (560, 560), (3e-4, 3e-4), (0.15, 0.7)),
    "Only the ceiling rises; spawners are few": Kind(alpha=(165, 165), beta=(2.1e-4, 0.7e-4)),
    "Recruitment has an autocorrelation of 0.7": Kind(autocorrelation=0.7, sd=0.45),
    "Only survival at sea doubles": Kind(survival=(0.02, 0.04)),
    "The whole curve rises": Kind(alpha=(300, 900)),
}


def write_creek(folder, kind, seed):
    """Fish return at ages 3 and 4, and every count has a CV of 10%."""
    random = np.random.default_rng(seed)
    richness, error = random.lognormal(0, 0.15), 0.0
    adults, broods, young, at_sea = [], [], [5000.0] * 3, 1000.0
    for year in YEARS:
        later = int(year >= FIRST_CHANGED)
        harvest = np.clip(random.normal(kind.harvest[later], 0.03), 0.01, 0.95)
        fish = np.array([young.pop(0), at_sea])
        caught, escaped = fish * harvest, fish * (1 - harvest) * [0.6, 1]
        at_sea, spawners = fish[0] * (1 - harvest) * 0.4 * 0.8, escaped.sum()
        crowding, lag = kind.beta[later] * spawners, kind.autocorrelation
        error = lag * error + random.normal(0, kind.sd * np.sqrt(1 - lag**2))
        juveniles = richness * kind.alpha[later] * spawners * np.exp(error - kind.sd**2 / 2)
        juveniles *= np.exp(-crowding) if kind.ricker else 1 / (1 + crowding)
        young.append(juveniles * kind.survival[later] * random.lognormal(0, 0.3))
        if year >= FIRST_SEEN:
            adults += zip([year] * 2, (3, 4), caught, escaped, strict=True)
            broods.append((year, juveniles))
    Path(folder).mkdir(exist_ok=True)
    for name, rows, keys, counts in (
        ("adults", adults, ["year", "age"], ["ocean_catch", "escapement"]),
        ("broods", broods, ["brood_year"], ["juveniles"]),
    ):
        true = pd.DataFrame(rows, columns=keys + counts).set_index(keys)
        seen = np.ceil(true * random.lognormal(-0.005, 0.1, true.shape))
        seen.join((seen / 10).add_suffix("_se")).to_csv(Path(folder, f"{name}.csv"))
    return folder


def answer(kind, seed):
    """Give the row that the command's headline quotes."""
    with tempfile.TemporaryDirectory() as folder:
        found = salmonsim.sustainability(write_creek(folder, kind, seed), draws=DRAWS)
    return found.table.set_index("parameter").loc["mjpi_ratio"]


def summary(name, answers):
    rows, truth = pd.DataFrame(answers), KINDS[name].ratio
    holds, withheld = (rows.lower < truth) & (truth < rows.upper), rows.verdict == "withheld"
    right, wrong = ("met", "not met") if truth >= 2 else ("not met", "met")
    counts = (holds, withheld, holds | withheld, rows.verdict == right, rows.verdict == wrong)
    print(name, Counter(rows.note[withheld]))
    ends = f"{rows.lower.median():.2f} to {rows.upper.median():.2f}"
    return name, f"{truth:g}", ends, *(own.sum() for own in counts)


def main():
    rows = [
        summary(name, [answer(kind, (at, creek)) for creek in range(CREEKS)])
        for at, (name, kind) in enumerate(KINDS.items())
    ]
    columns = ("Creeks", "True ratio", "Typical interval", "Interval holds it", "Withheld")
    more = ("Holds or withheld", "Right verdict", "Wrong verdict")
    record("reference/sustainability.md", "recovery", table((*columns, *more), rows))


if __name__ == "__main__":
    main()
