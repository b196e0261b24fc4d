"""What one year's samples themselves say against the estimates made from them."""

from collections.abc import Callable, Iterator

import numpy as np

from salmonsim.core.arrays import Array, add_up, divide
from salmonsim.core.errors import listing
from salmonsim.estimators.estimates import Quantity
from salmonsim.estimators.expansion import IN_WATERSHED, of_kind
from salmonsim.estimators.lost_tags import Clips, gain_of
from salmonsim.estimators.year import MomentsYear
from salmonsim.report.words import about, counted, percent
from salmonsim.sampling.observations import Kind, Sample, Stratum

#: A difference of more standard errors than this is not put down to chance.
_BEYOND_CHANCE = 3.0
#: A smaller share of lost tags is routine, and is made good without a word.
_NOTABLE_LOSS = 0.05
#: A ratio that rests on fewer tags than this has an error that the bootstrap cannot gauge.
_FEW_TAGS = 5


def sample_cautions(work: MomentsYear, drawn: MomentsYear) -> Iterator[str]:
    """Check the samples, given the working for them and for their bootstrap draws."""
    yield from _lost_tags(work)
    yield from _too_many_tags(work, drawn)
    yield from _origins_against_tags(work, drawn)
    yield from _few_stand_ins(work)


def _samples(work: MomentsYear) -> list[tuple[Stratum, Sample]]:
    return [(stratum, stratum.sample) for stratum in work.strata if stratum.sample]


def _lost_tags(work: MomentsYear) -> Iterator[str]:
    lost, read = [], work.observations.years[work.year]
    for stratum, before in zip(work.strata, read, strict=True):
        if not (stratum.sample and before.sample and (gain := np.max(gain_of(stratum.sample)))):
            continue
        if not add_up(before.sample.tags.values(), 1).any():
            clipped = counted(
                int(before.sample.clipped_untagged[0]), "clipped fish", "clipped fish"
            )
            if add_up(stratum.sample.tags.values(), 1).any():
                yield (
                    f"{stratum.label} has {clipped} but no tag, so the tags found nearby were "
                    "used instead; the intervals leave out the doubt about that"
                )
        elif (share := gain / (1 + gain)) >= _NOTABLE_LOSS:
            lost.append(f"{stratum.label} ({percent(share, 0)})")
    if lost:
        yield (
            f"some tagged fish gave no tag in {listing(lost)}. The tags that were read have been "
            "scaled up to match; if those fish never had tags, add them to the releases as a "
            "clipped remainder"
        )


def _z(find: Callable[[MomentsYear], Array], work: MomentsYear, drawn: MomentsYear) -> float:
    """Give a difference over its bootstrap standard error, or 0 if it cannot be found."""
    value, draws = find(work)[0], find(drawn)
    if np.isnan(value) or len(draws := draws[~np.isnan(draws)]) < 2:
        return 0.0
    return float(divide(value, draws.std()))


def _by_tags(work: MomentsYear, row: int) -> Array:
    """Count a stratum's natural fish by subtraction alone."""
    stratum = work.strata[row]
    return work.counter.in_sample(stratum.sample).total if stratum.sample else stratum.total


def _too_many_tags(work: MomentsYear, drawn: MomentsYear) -> Iterator[str]:
    names = []
    for row, stratum in enumerate(work.strata):
        if sample := stratum.sample:
            clips = Clips.of(sample.tags, sample.clipped_untagged, work.weights)
            # Release records seldom know their few shed tags exactly.
            surplus = divide(
                clips.explained - (1 + _NOTABLE_LOSS) * clips.seen, np.sqrt(clips.variance)
            )[0]
            short = -_z(lambda own, row=row: _by_tags(own, row), work, drawn)  # type: ignore[misc]
            names += [stratum.label] if max(surplus, short) > _BEYOND_CHANCE else []
    if names:
        yield (
            f"in {listing(names)} the tags imply more untagged hatchery fish than were seen. "
            "Check the release records, and whether clipped fish were likelier to be sampled"
        )


def _origins_against_tags(work: MomentsYear, drawn: MomentsYear) -> Iterator[str]:
    def difference(own: MomentsYear, method: str) -> Array:
        counter, found = own.counter, np.zeros(own.size)
        for stratum, sample in _samples(own):
            for reading in counter.readings(sample) if stratum.kind in IN_WATERSHED else ():
                if reading.method == method:
                    gap = counter.in_sample(sample, reading).total - counter.in_sample(sample).total
                    found += gap * stratum.expansion * (reading.size > 0)
        return found

    rates = {"otoliths": "otolith miss rate", "parentage": "parentage tag rate"}
    for method in work.counter.methods:
        z = _z(lambda own, method=method: difference(own, method), work, drawn)  # type: ignore[misc]
        if abs(z) > _BEYOND_CHANCE:
            fish = about(abs(difference(work, method)[0]))
            yield (
                f"counting by {method} gives {fish} {'more' if z > 0 else 'fewer'} natural fish "
                f"inland than counting by wire tags. Check the {rates[method]} and the releases"
            )


def _few_stand_ins(work: MomentsYear) -> Iterator[str]:
    inland, stocks = of_kind(work.strata, *IN_WATERSHED), []
    for stock in work.observations.surrogates:
        catch = np.nan_to_num(work.natural_by_age(stock)[Kind.OCEAN][:, 0])
        for age, fish in zip(work.observations.ages, catch, strict=True):
            tags = work.stand_ins.tags_for(stock, Kind.OCEAN, age)
            found = sum(
                s.sample.tags[t][0] for s in inland if s.sample for t in tags & s.sample.tags.keys()
            )
            if tags and found < _FEW_TAGS and fish > catch.sum() / 4:
                stocks.append(stock)
    if stocks:
        yield (
            f"much of the ocean catch of {listing([*dict.fromkeys(stocks)])} rests on fewer than "
            f"{_FEW_TAGS} tags found inland, so its interval is not to be trusted"
        )


def ocean_mismatch(work: MomentsYear, drawn: MomentsYear) -> Iterator[str]:
    """Compare the natural catch that the stand-ins imply with the unmarked fish seen at sea."""

    def surplus(own: MomentsYear) -> Array:
        seen = own.counter.count([s for s in of_kind(own.strata, Kind.OCEAN) if s.sample]).total
        stocks = own.observations.surrogates
        implied = (own.estimates.unclipped[stock, Quantity.OCEAN_CATCH] for stock in stocks)
        return np.asarray(add_up(implied, own.size) - seen)

    stocks = work.observations.surrogates
    if not stocks or any(np.isnan(work.estimates[s, Quantity.OCEAN_CATCH][0]) for s in stocks):
        return
    z, fish = _z(surplus, work, drawn), about(abs(surplus(work)[0]))
    if z > _BEYOND_CHANCE:
        yield (
            f"the stand-ins imply {fish} more natural fish in the ocean catch than its samples "
            "hold, so natural fish are probably caught less often than their stand-ins"
        )
    elif z < -_BEYOND_CHANCE and work.closed_sea:
        yield (
            f"the ocean catch holds {fish} more natural fish than the stand-ins imply; there may "
            "be other stocks in it, or natural fish may be caught more often than their stand-ins"
        )
