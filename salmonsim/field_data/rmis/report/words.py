"""What an expansion of RMIS recoveries found, and what to keep in mind, in plain words."""

from collections.abc import Iterator

import pandas as pd

from salmonsim.core.errors import listing
from salmonsim.field_data.rmis.broods import Reconstruction
from salmonsim.field_data.rmis.codes import AT_SEA, ESCAPED, HATCHERY, Fate
from salmonsim.field_data.rmis.expansion import Expansion, totals
from salmonsim.report.words import counted, fish, percent


def recoveries(number: int) -> str:
    return counted(int(number), "recovery", "recoveries")


def answer(
    expansion: Expansion, shares: pd.DataFrame | None, broods: Reconstruction | None
) -> list[str]:
    adults, rows = expansion.adults, expansion.accounting.drop(columns="file").sum()
    total = adults.represented_fish.sum()
    if total > 0:
        at_sea, river, escaped = (
            percent(adults.represented_fish[adults.fate.isin(fates)].sum() / total, 0)
            for fates in (AT_SEA, [Fate.RIVER_CATCH], ESCAPED)
        )
        sentences = [
            f"The recoveries represent {fish(total)} adult fish: {at_sea} caught at sea, {river} "
            f"caught in rivers, and {escaped} that escaped."
        ]
    else:
        sentences = ["No recovery of an adult fish has both a release and an estimate above 0."]
    sentences.append(
        f"Of {counted(int(rows['rows']), 'row')}, {fish(rows.matched)} matched a release, "
        f"{fish(rows.unmatched)} had a code that no release has, and {fish(rows.unread)} had no "
        f"tag read. Of those matched, {fish(rows.blank_estimates)} had a blank estimate."
    )
    if shares is not None and not (known := shares[shares.hatchery_share.notna()]).empty:
        natural, both = known.natural_escapement.sum(), known.escapement.sum()
        sentences.append(
            f"Hatchery fish were {percent(1 - natural / both, 0)} of an escapement of "
            f"{fish(both)}, which leaves {fish(natural)} natural fish."
        )
    if broods:
        sentences.append(
            f"{counted(len(broods.complete), 'brood')} of {counted(len(broods.stocks), 'stock')} "
            "could be reconstructed."
        )
    return sentences


def file_cautions(expansion: Expansion) -> list[str]:
    """Say what any analysis of these files leaves out, beyond blank estimates."""
    return [*expansion.notes, *_gaps(expansion), *_oddities(expansion)]


def cautions(
    expansion: Expansion, shares: pd.DataFrame | None, broods: Reconstruction | None
) -> list[str]:
    found = [*file_cautions(expansion), *_blanks(expansion)]
    if shares is not None:
        found += _share_cautions(expansion, shares)
    if broods:
        found += _brood_cautions(broods)
    return found


def _blanks(expansion: Expansion) -> Iterator[str]:
    adults = expansion.adults
    if blanks := adults.blank_estimates.sum():
        places = totals(adults, ["location", "run_year"]).blank_estimates
        location, year = places.index[int(places.argmax())]
        yield (
            f"Totals leave out {recoveries(blanks)} of adults with a blank estimate, which is not "
            f"a zero. The most ({places.max():,}) are from {location} in {year}."
        )


def _gaps(expansion: Expansion) -> Iterator[str]:
    matched = expansion.matched
    if len(lost := expansion.unmatched):
        first = lost.iloc[int(lost.recoveries.argmax())]
        yield (
            f"Totals leave out {recoveries(lost.recoveries.sum())} whose code is not among the "
            f"releases, such as {first.tag_code or 'a blank'} ({first.file}, row "
            f"{first.first_row}). salmonsim expand lists them in unmatched.csv."
        )
    if unexpanded := matched.unexpanded.sum():
        codes = listing(sorted(set(matched.release[matched.unexpanded > 0])))
        kind = "clipped tagged" if expansion.clipped else "tagged"
        yield (
            f"The fish represented leave out {recoveries(unexpanded)} from releases with no "
            f"{kind} fish to divide by: {codes}."
        )


def _oddities(expansion: Expansion) -> Iterator[str]:
    matched = expansion.matched
    if len(unborn := matched[matched.age < 0]):
        first = unborn.iloc[0]
        yield (
            f"The run year is before the brood year in {recoveries(unborn.recoveries.sum())}, "
            f"as in {first.file}, row {first.first_row}; a code may have been misread or reused."
        )
    if len(species := sorted(set(filter(None, matched.species.unique())))) > 1:
        yield f"Totals mix {listing(species)}; expanded.csv keeps them apart."
    stealth = matched[(matched.clipped_tagged == 0) & (matched.tagged > 0)]
    if len(stealth) and not expansion.clipped:
        yield (
            f"Unclipped tagged groups gave {recoveries(stealth.recoveries.sum())}. Samples that "
            "examine only clipped fish miss these groups, so their totals may be too low."
        )


def _share_cautions(expansion: Expansion, shares: pd.DataFrame) -> Iterator[str]:
    if len(over := shares[shares.hatchery_fish > shares.escapement]):
        places = listing([f"{row.location} in {row.run_year}" for row in over.itertuples()])
        yield f"The tags imply more hatchery fish than escaped, and are cut to 100%: {places}."
    if noted := (shares.note != "").sum():
        yield f"See the note on {counted(noted, 'hatchery share')} in hatchery_share.csv."
    tags = expansion.adults[expansion.adults.run_year.isin(shares.run_year)]
    releases = expansion.releases[expansion.releases.origin == HATCHERY]
    untagged = releases[(releases.tagged == 0) & releases.brood_year.isin(tags.run_year - tags.age)]
    if released := untagged.released.sum():
        yield (
            f"In the broods recovered, {fish(released)} hatchery fish were released in groups "
            "with no tags. Any that came back count as natural."
        )


def _brood_cautions(broods: Reconstruction) -> Iterator[str]:
    if broods.left_out:
        count = counted(len(broods.left_out), "brood")
        yield f"{count} could not be reconstructed; the report says why."
    found = pd.concat([stock.recoveries for stock in broods.stocks])
    ages = broods.stocks[0].ages
    if outside := found.recoveries[~found.age.isin(ages)].sum():
        yield (
            f"The reconstruction counts {recoveries(outside)} outside ages {ages[0]} to "
            f"{ages[-1]} at the nearest of those ages."
        )
    if blanks := found.blank_estimates.sum():
        yield (
            f"The reconstructed broods leave out {recoveries(blanks)} with a blank estimate, so "
            "their survival is too low and other rates may be off."
        )
    groups = pd.concat([stock.releases for stock in broods.stocks])
    if unseen := (~groups.index.isin(found.release)).sum():
        yield (
            f"The reconstructed broods include {counted(unseen, 'release group')} with no adult "
            "recovery. If the recovery files were not asked for them, survival is too low."
        )
