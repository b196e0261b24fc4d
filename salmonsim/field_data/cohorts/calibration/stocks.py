"""The calibrated life histories, hatcheries and natural stocks."""

from collections.abc import Mapping, Sequence

import numpy as np

from salmonsim.core.dates import format_date
from salmonsim.core.fish import Origin
from salmonsim.core.rates import OTHERS, ZERO, RateContext
from salmonsim.entities.stocks import StockComponent
from salmonsim.field_data.cohorts.calibration.placing import (
    FILE,
    Data,
    Placing,
    new_name,
    replacing,
    replacing_all,
)
from salmonsim.field_data.cohorts.calibration.yearly import Spread, Yearly, percent
from salmonsim.field_data.rmis.codes import Fate
from salmonsim.report.words import joined
from salmonsim.river_network.places import OCEAN

#: The days on which a run that leaves before the ocean season may do so, from January to April.
_FIRST_DAYS = (0, 31, 59, 90)
#: A smaller share of an escapement may be left out without a warning.
_NOTICED = 0.02
#: The most of a release that its surrogate group, or its stealth group, may take.
_SPECIAL = 0.4
_QUANTILES = (np.arange(1000) + 0.5) / 1000


def stock_sections(placing: Placing) -> Data:
    histories = {
        f"{n} tags": _life_history(own, own.survival(), placing.run_type(n))
        for n, own in placing.stocks.items()
    }
    followers = _followers(placing, histories)
    changed = {*placing.stocks, *followers}
    kept = [
        component.life_history
        for component in placing.base.components
        if component.stock not in changed
    ]
    unused = [
        n for n, old in placing.base.life_histories.items() if not any(old is k for k in kept)
    ]
    old = placing.written("life_histories")
    return {
        "life_histories": dict.fromkeys(unused)
        | {name: replacing(old.get(name), own) for name, own in histories.items()},
        "hatcheries": {name: _hatchery(placing, name) for name in placing.stocks},
        "natural_stocks": {name: {"life_history": own} for name, own in followers.items()},
    }


def _life_history(own: Yearly, first: Spread, run_type: str) -> Data:
    timing = own.stock.timing
    later = {age: percent(timing.survival_to(age)) for age in own.ages[1:]}
    history: Data = {
        "run_type": run_type,
        "survival": {own.ages[0]: first.written(), **later},
        "maturation": {age: rate.written() for age, rate in own.maturation.items()},
    }
    if own.leaves_first:
        history["run"] = format_date(_FIRST_DAYS[min(timing.leaves, len(_FIRST_DAYS)) - 1])
    return history


def _followers(placing: Placing, histories: Data) -> dict[str, str]:
    """Give natural stocks their surrogates' rates, and as many adults as before if unfished.

    This adds their life histories to `histories`, and gives each stock's name for its own.
    """
    followers = {}
    for component in placing.base.components:
        if component.origin is not Origin.NATURAL:
            continue
        surrogate = placing.base.natural_stocks[component.stock].surrogate or ""
        run_type = component.life_history.run_type
        if (own := placing.stocks.get(surrogate)) and placing.run_type(surrogate) == run_type:
            first, adults = _as_written(component, placing.base.first_year)
            survival = [1.0, *map(own.stock.timing.survival_to, own.ages[1:])]
            after = _adults(survival, [rate.mean for rate in own.maturation.values()])
            history = _life_history(own, first.times(adults / after), run_type)
            same = (name for name, other in histories.items() if other == history)
            followers[component.stock] = next(
                same, new_name(f"Natural like {surrogate}", histories)
            )
            histories[followers[component.stock]] = history
    return followers


def _as_written(component: StockComponent, year: int) -> tuple[Spread, float]:
    """Give a stock's survival to the youngest age, and the adults that each survivor yields."""
    history = component.life_history
    survival, maturation = (
        [table.lookup(RateContext(age, year, component.stock)) for age in component.ages]
        for table in (history.survival, history.maturation)
    )
    assert survival[0]
    first = Spread(survival[0].mean(), float(np.std(survival[0].at(_QUANTILES))))
    later, maturing = ([r.mean() if r else 1.0 for r in own] for own in (survival[1:], maturation))
    return first, _adults([1.0, *later], maturing)


def _adults(survival: Sequence[float], maturation: Sequence[float]) -> float:
    adults = 0.0
    for surviving, maturing in zip(survival[::-1], maturation[::-1], strict=True):
        adults = surviving * (maturing + (1 - maturing) * adults)
    return adults


def _hatchery(placing: Placing, name: str) -> Data:
    own, old = placing.stocks[name], placing.written("hatcheries").get(name) or {}
    releases: Data = {}
    for site, total in own.releases().items():
        releases[new_name(site or name, releases)] = {
            "total": total,
            **_release(placing, own, site),
        }
    sites = list(releases.values())
    if old:
        _keep_group(placing, name, "surrogate", sites[:1])
    # Mark-selective fisheries need stealth fish in every release, even of a hatchery that is new.
    for model in [name] if old else list(placing.base.hatcheries)[:1]:
        _keep_group(placing, model, "stealth", sites)
    _check_placed(placing, own)
    return {
        **({} if old else {"watershed": placing.home(own)}),
        "life_history": f"{name} tags",
        "returns_to": _shares(placing.returns_to(own)),
        **{key: None for key in ("release", "straying") if old.get(key)},
        "releases": replacing_all(old.get("releases") or {}, releases),
        **_intake(placing, name),
    }


def _release(placing: Placing, own: Yearly, site: str) -> Data:
    shares, straying = _shares(placing.returns_to(own, site)), placing.straying(own, site)
    release = {"initial_survival": own.survival(site).written(), "returns_to": shares}
    if straying.sd and set(shares) != {placing.home(own)}:
        release["straying"] = straying.written()
    # The tags' survival already includes the way down the river.
    if any(place.juvenile_mortality != ZERO for place in placing.base.river.values()):
        release["at"] = OCEAN
    return release


def _shares(shares: Mapping[str, float]) -> dict[str, str]:
    """Round the shares so that they still add up to 100%."""
    thousandths = {name: round(1000 * share) for name, share in shares.items()}
    thousandths[max(shares, key=shares.__getitem__)] += 1000 - sum(thousandths.values())
    return {name: percent(part / 1000) for name, part in thousandths.items() if part}


def _keep_group(placing: Placing, name: str, group: str, releases: list[Data]) -> None:
    """Give some releases a group that a hatchery of the scenario has, as far as it fits."""
    old, resolved = placing.written("hatcheries")[name], placing.base.hatcheries[name].all_releases
    written = old.get("releases") or {"": old["release"]}
    for source in [site for site in resolved if written[site].get(group)][:1]:
        size = max(getattr(resolved[source], group).values.values())
        for release in releases:
            room = round(_SPECIAL * release["total"])
            same = written[source][group]
            release[group] = room if size > room else round(size) if str(same).isdigit() else same


def _check_placed(placing: Placing, own: Yearly) -> None:
    escaped = own.escaped()
    lost = escaped[placing.watersheds_of(escaped).isna()]
    if (share := lost.fish.sum() / max(escaped.fish.sum(), 1)) > _NOTICED:
        most = lost.groupby("location").fish.sum().nlargest(3).index
        placing.warnings.append(
            f"{share:.0%} of the escapement of {own.stock.label} is in no watershed of the "
            f"scenario (most at {joined(list(most))}), so {FILE} spreads it over the others. Add "
            "those watersheds, or place the locations with --places."
        )


def _intake(placing: Placing, name: str) -> Data:
    """The hatcheries of one watershed and run share a ladder, which the first of them works."""
    home, run_type = placing.home(placing.stocks[name]), placing.run_type(name)
    run = {n: own for n, own in placing.stocks.items() if placing.run_type(n) == run_type}
    here_before = (
        n for n, hatchery in placing.base.hatcheries.items() if hatchery.watershed == home
    )
    old = [n for n in here_before if placing.run_type(n) == run_type]
    new = [n for n, own in run.items() if placing.home(own) == home]
    if len(old) > 1 or name != [*old, *new][0]:
        return {}
    rates, entered, spawned = {}, 0.0, 0.0
    for stock, own in run.items():
        here = own.escaped()[placing.watersheds_of(own.escaped()) == home]
        inside = here.fate == Fate.HATCHERY
        entered += here.fish[inside].sum()
        spawned += here.fish[~inside].sum()
        if stock in new and len(here):
            rates[stock] = own.share_of(here, inside).written()
    if not entered or (old and spawned < _NOTICED * entered):
        why = f"the files have next to no tags from {'its river' if entered else 'its ladder'}"
        placing.warnings.append(f"The intake of {name} is not calibrated: {why}.")
        return {}
    rates[OTHERS] = percent(entered / (entered + spawned))
    return {"intake": {"hatchery": {"by_stock": rates}}}
