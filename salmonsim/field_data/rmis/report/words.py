"""What an expansion of RMIS recoveries found, and what to keep in mind, in plain words."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import pandas as pd

from salmonsim.core.errors import listing
from salmonsim.field_data.rmis.broods import Reconstruction
from salmonsim.field_data.rmis.codes import ADULT, AT_SEA, ESCAPED, HATCHERY, Fate
from salmonsim.field_data.rmis.coverage import NOTABLE, Coverage, describe
from salmonsim.field_data.rmis.expansion import Expansion, totals
from salmonsim.field_data.rmis.hatchery_share import LOWER_BOUND, OF_CATCH
from salmonsim.field_data.rmis.report.releases import contrast
from salmonsim.report.words import counted, fish, joined, percent

if TYPE_CHECKING:
    from salmonsim.field_data.rmis.findings import Expanded


def recoveries(number: int) -> str:
    return counted(int(number), "recovery", "recoveries")


def answer(found: "Expanded") -> Iterator[str]:
    yield f"{_adults(found.expansion)} {_holes(found.reporting)}".strip()
    if straying := contrast(found.by_release):
        withheld = (found.by_release.stray_share.isna() & (found.by_release.escaped > 0)).any()
        yield straying + (", leaving out broods with holes in their returns." if withheld else ".")
    if found.hatchery_share is not None:
        yield _share(found.hatchery_share, "an escapement", "natural")
    if found.fishery_share is not None:
        as_escapement = {name: was for was, name in OF_CATCH.items()}
        yield _share(found.fishery_share.rename(columns=as_escapement), "a catch", "other")
    if broods := found.reconstruction:
        yield _broods(broods)
    yield accounted(found.expansion)


def _adults(expansion: Expansion) -> str:
    adults = expansion.adults
    if not (total := adults.represented_fish.sum()) > 0:
        return "No recovery of an adult fish has both a release and an estimate above 0."
    at_sea, river, escaped = (
        percent(adults.represented_fish[adults.fate.isin(fates)].sum() / total, 0)
        for fates in (AT_SEA, [Fate.RIVER_CATCH], ESCAPED)
    )
    return (
        f"The recoveries represent {fish(total)} adult fish: {at_sea} caught at sea, {river} "
        f"caught in rivers, and {escaped} that escaped."
    )


def _holes(coverage: Coverage) -> str:
    holes = describe(coverage.largest())
    return f"The files have holes, so these totals may be too low: {holes}." if holes else ""


def accounted(expansion: Expansion) -> str:
    rows = expansion.accounting.drop(columns="file").sum()
    if not rows["rows"]:
        return "There are no recoveries."
    parts = {
        "matched a release": rows.matched,
        "had a code that no release has": rows.unmatched,
        "had no tag read": rows.unread,
        "repeated another": rows.repeated,
    }
    said = [f"{fish(count)} {what}" for what, count in parts.items() if count]
    sentence = f"Of {counted(int(rows['rows']), 'row')}, {joined(said)}."
    if rows.matched == rows["rows"] > 1:
        sentence = f"All {fish(rows.matched)} rows matched a release."
    if rows.blank_estimates:
        sentence += f" Of those matched, {fish(rows.blank_estimates)} had a blank estimate."
    return sentence


def _share(shares: pd.DataFrame, what: str, rest: str) -> str:
    known = shares[shares.hatchery_share.notna()]
    if known.empty:
        why = shares.note.iloc[0].partition("; ")[0].partition(": ")[2] or "the total is 0"
        first = f"{shares.location.iloc[0]} in {shares.run_year.iloc[0]}"
        return f"The hatchery share is not estimable. At {first}, {why}."
    natural, both = known.natural_escapement.sum(), known.escapement.sum()
    bound = known.escapement[known.note.str.contains(LOWER_BOUND)].sum() > NOTABLE * both
    least, most = ("at least ", "at most ") if bound else ("", "")
    sentence = (
        f"Hatchery fish were {least}{percent(1 - natural / both, 0)} of {what} of {fish(both)}, "
        f"which leaves {most}{fish(natural)} {rest} fish."
    )
    if doubtful := known.note.str.contains("too low unless").sum():
        sentence += f" The share may be too low for {counted(doubtful, 'total')}; see the notes."
    if unknown := len(shares) - len(known):
        sentence += f" That leaves out {counted(unknown, 'total')} whose share is not estimable."
    return sentence


def _broods(broods: Reconstruction) -> str:
    sentence = (
        f"{counted(len(broods.complete), 'brood')} of {counted(len(broods.stocks), 'stock')} "
        "could be reconstructed"
    )
    if flagged := sum(bool(brood.caution(broods.coverage)) for brood in broods.complete):
        sentence += f". The files have small holes in {counted(flagged, 'brood')}; see broods.csv"
    return f"{sentence}."


def file_cautions(expansion: Expansion) -> list[str]:
    """Say what any analysis of these files leaves out, beyond blank estimates."""
    return [*expansion.notes, *_gaps(expansion), *_oddities(expansion)]


def cautions(found: "Expanded") -> Iterator[str]:
    yield from file_cautions(found.expansion)
    yield from _blanks(found.expansion)
    yield from _unplaced(found)
    for name in ("hatchery_share", "fishery_share"):
        if (shares := getattr(found, name)) is not None:
            yield from _share_cautions(shares, f"{name}.csv")
    if found.hatchery_share is not None:
        yield from _untagged(found.expansion, found.hatchery_share)
    if found.reconstruction:
        yield from _brood_cautions(found.reconstruction)
        if not found.scenario:
            yield "There is no broods.yaml, since no hatchery's brood is complete."


def _unplaced(found: "Expanded") -> Iterator[str]:
    lost, rows = found.unplaced, found.expansion.recoveries
    escaped = rows.recoveries[rows.fate.isin(ESCAPED)].sum()
    if (found.by_release.stray_share > 0).any() and lost.recoveries.sum() > NOTABLE * escaped:
        yield (
            f"No table of places lists {counted(len(lost), 'location')}, such as "
            f"{lost.location.iloc[0]}, so the stray shares rest on guessed watersheds. Check "
            "unplaced.csv, and correct it with --places."
        )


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
    if len(expansion.strata):
        rows = expansion.recoveries
        if loose := rows.recoveries[
            (rows.stratum < 0) & rows.fate.isin(ADULT) & ~rows.supplied
        ].sum():
            yield f"The catch/sample files have no stratum for {recoveries(loose)} of adults."
    stealth = matched[(matched.clipped_tagged == 0) & (matched.tagged > 0)]
    if len(stealth) and not expansion.clipped:
        yield (
            f"Unclipped tagged groups gave {recoveries(stealth.recoveries.sum())}. Samples that "
            "examine only clipped fish miss these groups, so their totals may be too low."
        )


def _share_cautions(shares: pd.DataFrame, file: str) -> Iterator[str]:
    if len(over := shares[shares.note.str.contains("is set to 0")]):
        places = listing([f"{row.location} in {row.run_year}" for row in over.itertuples()])
        yield f"The tags imply more hatchery fish than the total, and are cut to 100%: {places}."
    if len(mixed := shares[shares.note.str.contains("names no run")]):
        yield (
            f"{mixed.location.iloc[0]} has surveys of several runs, whose tags all count. "
            "If its total is of one run, say which with --run or a column run."
        )
    if noted := (shares.note != "").sum():
        yield f"See the note on {counted(noted, 'hatchery share')} in {file}."


def _untagged(expansion: Expansion, shares: pd.DataFrame) -> Iterator[str]:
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
        brood, why = max(broods.left_out, key=lambda own: own[0].recoveries.recoveries.sum())
        yield (
            f"{count} could not be reconstructed, such as {brood.name} of {brood.brood_years[0]}: "
            f"{why}. The report gives each reason."
        )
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
