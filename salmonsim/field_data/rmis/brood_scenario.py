"""Reconstructed broods as a scenario, which runs as it is and which others can extend."""

from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd

from salmonsim.core import limits
from salmonsim.core.rates import OTHERS
from salmonsim.estimators.estimates import TOTALS
from salmonsim.field_data.rmis.broods import Cohort, Reconstruction
from salmonsim.field_data.rmis.codes import AT_SEA, ESCAPED, HATCHERY, Fate, leaves_sea
from salmonsim.field_data.rmis.expansion import Expansion, plain
from salmonsim.files.yaml_text import write_yaml
from salmonsim.river_network.places import OCEAN
from salmonsim.scenario.description import FORMAT

_MAINSTEM = "Mainstem"
_FISHERIES: dict[str, tuple[str, str, tuple[Fate, ...]]] = {
    "Ocean fishery": (OCEAN, "ocean_harvest", tuple(AT_SEA)),
    "River fishery": (_MAINSTEM, "river_harvest", (Fate.RIVER_CATCH,)),
}
#: Broods that it takes to show how initial survival varies.
_ENOUGH_BROODS = 3
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun")
_HEADING = """\
# Written by salmonsim expand. Run it, or extend it with your own river and natural stocks.
# Survival after the youngest age was assumed. The river's shape and length are placeholders.
# The other numbers come from the tags; a sampling rate is recoveries over tagged fish.
# A stock's release sites are pooled; salmonsim cohorts --calibrate keeps them apart.
"""


def brood_scenario(reconstruction: Reconstruction, expansion: Expansion) -> str | None:
    """Write the hatchery stocks as YAML, or give None if only wild groups were rebuilt."""
    hatchery_stocks = [stock for stock in reconstruction.stocks if stock.origin == HATCHERY]
    if not hatchery_stocks:
        return None
    stocks = dict(zip(_names(s.name for s in hatchery_stocks), hatchery_stocks, strict=True))
    watersheds = _watersheds(expansion)
    found = pd.concat([s.recoveries.assign(stock=name) for name, s in stocks.items()])
    escaped = found[found.fate.isin(ESCAPED) & (found.represented_fish > 0)]
    escaped = escaped.assign(watershed=escaped.watershed.map(watersheds))
    tagged = sum(s.releases.tagged.sum() for s in hatchery_stocks)
    scenario = {
        "format": FORMAT,
        "name": "Reconstructed broods",
        "description": "Hatchery stocks with the rates that their coded-wire tags show.",
        "marking": {"cfm_rate": _percent(tagged / sum(s.released for s in hatchery_stocks))},
        "river": _river(escaped),
        "life_histories": {
            name: _life_history(stock, reconstruction.broods_of(stock))
            for name, stock in stocks.items()
        },
        "hatcheries": _hatcheries(stocks, escaped, watersheds),
        "fisheries": {
            name: _fishery(stocks, place, rate, found, fates)
            for name, (place, rate, fates) in _FISHERIES.items()
            if found.represented_fish[found.fate.isin(fates)].any()
        },
    }
    return _HEADING + write_yaml(scenario)


def _percent(share: float) -> str:
    return f"{100 * share:.6g}%"


def _names(wanted: Iterable[str]) -> list[str]:
    """Make the files' names into ones that a scenario takes: short, distinct and not reserved."""
    taken = [OCEAN, _MAINSTEM, OTHERS, *TOTALS]
    reserved = len(taken)
    for text in wanted:
        printable = "".join(filter(str.isprintable, text)).lstrip("$<")
        name = stem = printable[: limits.NAME_LENGTH - 10].strip() or "Unnamed"
        copies = 1
        while name in taken:
            copies += 1
            name = f"{stem} {copies}"
        taken.append(name)
    return taken[reserved:]


def _watersheds(expansion: Expansion) -> dict[str, str]:
    """Name each watershed to which fish escaped, for its largest spawning ground if it has one."""
    rows = expansion.recoveries[expansion.recoveries.fate.isin(ESCAPED)]
    sizes = rows.groupby(["watershed", "location", "fate"], observed=True).recoveries.sum()
    found = plain(sizes.reset_index()).assign(ground=lambda own: own.fate == Fate.SPAWNING_GROUND)
    names = found.sort_values(["ground", "recoveries"]).groupby("watershed").location.last()
    return dict(zip(names.index, _names(names), strict=True))


def _sampling(found: pd.DataFrame) -> dict[str, str]:
    fish = found.tagged_fish.sum()
    sampled = (found.recoveries - found.blank_estimates).sum()
    return {"rate": _percent(min(1, sampled / fish) if fish else 0)}


def _river(escaped: pd.DataFrame) -> dict[str, Any]:
    river: dict[str, Any] = {_MAINSTEM: {"flows_to": OCEAN, "km": 100}}
    for watershed, here in escaped.groupby("watershed"):
        spawned = here[here.fate != Fate.HATCHERY]
        survey = _sampling(here if spawned.empty else spawned)
        river[str(watershed)] = {"flows_to": _MAINSTEM, "spawning_survey": survey}
    return river


def _rates(stock: Cohort, column: str, unknown: float) -> dict[int, Any]:
    rates = stock.by_age[column].fillna(unknown)
    return dict(zip(stock.ages, map(_percent, rates), strict=True))


def _triangle(low: float, mean: float, high: float) -> list[str]:
    """Give a minimum, mode and maximum with this mean, as wide as it and the range allow."""
    low, high = max(low, 3 * mean - 2 * high), min(high, 3 * mean - 2 * low)
    return [_percent(rate) for rate in sorted((low, 3 * mean - low - high, high))]


def _life_history(stock: Cohort, broods: list[Cohort]) -> dict[str, Any]:
    survival = _rates(stock, "survival", 0)
    if len(broods) >= _ENOUGH_BROODS:
        seen = [brood.initial_survival for brood in broods]
        survival[stock.ages[0]] = _triangle(min(seen), stock.initial_survival, max(seen))
    maturation = {**_rates(stock, "maturation", 1), stock.ages[-1]: "100%"}
    history: dict[str, Any] = {"survival": survival, "maturation": maturation}
    if stock.leaves_early:
        day = f"{_MONTHS[leaves_sea(stock.stock[-1]) - 1]} 1"
        history["run"] = f"{day} - {day}"
    return history


def _fishery(
    stocks: Mapping[str, Cohort], at: str, column: str, found: pd.DataFrame, fates: Iterable[Fate]
) -> dict[str, Any]:
    rates = {name: _rates(stock, column, 0) for name, stock in stocks.items()}
    # Stocks that a user adds would otherwise meet no fishery.
    alike = [stock for stock in stocks.values() if not stock.leaves_early]
    rates[OTHERS] = _rates(Cohort.pooled(alike or list(stocks.values())), column, 0)
    sampling = _sampling(found[found.fate.isin(list(fates))])
    return {"at": at, "rate": {"by_stock": rates}, "sampling": sampling}


def _hatcheries(
    stocks: Mapping[str, Cohort], escaped: pd.DataFrame, watersheds: Mapping[str, str]
) -> dict[str, Any]:
    hatcheries: dict[str, Any] = {}
    for name, stock in stocks.items():
        fish = escaped[escaped.stock == name].groupby("watershed").represented_fish.sum()
        home = watersheds.get(stock.releases.home.iloc[0])
        home = home if home in fish.index else str(fish.idxmax())
        hatchery = {
            "watershed": home,
            "life_history": name,
            "release": {
                "total": round(stock.released / len(stock.brood_years)),
                "cfm_rate": _percent(stock.releases.tagged.sum() / stock.released),
            },
            "returns_to": _shares(fish),
        }
        # Two runs of one hatchery share its ladder, so the first takes in the fish of both.
        if all(other["watershed"] != home for other in hatcheries.values()):
            hatchery["intake"] = _intake(escaped[escaped.watershed == home])
        hatcheries[name] = hatchery
    return hatcheries


def _shares(fish: "pd.Series[float]") -> dict[str, str]:
    """Round the shares so that they still add up to 100%."""
    millionths = (fish / fish.sum() * 1e6).round()
    millionths.iloc[int(millionths.argmax())] += 1e6 - millionths.sum()
    return {str(name): _percent(part / 1e6) for name, part in millionths.items()}


def _intake(here: pd.DataFrame) -> dict[str, Any]:
    entered = here.represented_fish.where(here.fate == Fate.HATCHERY, 0)
    shares = entered.groupby(here.stock).sum() / here.represented_fish.groupby(here.stock).sum()
    return {"hatchery": {"by_stock": {name: _percent(share) for name, share in shares.items()}}}
