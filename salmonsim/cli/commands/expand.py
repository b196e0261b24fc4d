"""salmonsim expand"""

from collections.abc import Callable
from enum import StrEnum
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from salmonsim.cli import options, terminal
from salmonsim.core.errors import InputError, Problem, refuse

if TYPE_CHECKING:
    from salmonsim.field_data.rmis.broods import Reconstruction
    from salmonsim.field_data.rmis.expansion import Expansion

_ALWAYS = ("expanded.csv", "accounting.csv", "unmatched.csv", "report.html")
_ON_REQUEST = ("hatchery_share.csv", "broods.csv", "broods.yaml")
_REASONS = 10


class Tags(StrEnum):
    ALL = "all"
    CLIPPED = "clipped"


def command(
    releases: Annotated[Path, Argument(metavar="RELEASES", help="An RMIS release file.")],
    recoveries: Annotated[
        list[Path], Argument(metavar="RECOVERIES...", help="One or more RMIS recovery files.")
    ],
    out: options.Out = None,
    tags: Annotated[
        Tags, Option(case_sensitive=False, help="The tagged fish of a release to divide by.")
    ] = Tags.ALL,
    escapement: Annotated[
        Path | None, Option(metavar="FILE", help="Escapement totals, for hatchery shares.")
    ] = None,
    broods: Annotated[
        bool, Option("--broods", help="Reconstruct complete broods, and write them as a scenario.")
    ] = False,
    ages: Annotated[
        str | None, Option(metavar="RANGE", help="The ages of a complete brood (default: 2-5).")
    ] = None,
    assumed_survival: options.AssumedSurvival = None,
    overwrite: options.Overwrite = False,
) -> None:
    """Give the fish that RMIS coded-wire-tag recoveries represent."""
    from salmonsim.field_data.rmis import report as expand_report
    from salmonsim.field_data.rmis import words as expand_words
    from salmonsim.field_data.rmis.brood_scenario import brood_scenario
    from salmonsim.field_data.rmis.escapement import read_totals
    from salmonsim.field_data.rmis.hatchery_share import hatchery_shares
    from salmonsim.field_data.rmis.reading import Reading
    from salmonsim.files import output

    reconstruct = _reconstructor(broods, ages, assumed_survival)
    folder = output.choose_folder(out, "expand", (*_ALWAYS, *_ON_REQUEST), overwrite)
    reading = Reading()
    expansion = reading.expansion(releases, _matching(recoveries), tags is Tags.CLIPPED)
    totals = read_totals(escapement, expansion, reading) if escapement else None
    refuse(reading.problems)
    assert expansion is not None
    shares = hatchery_shares(expansion, totals) if totals else None
    rebuilt = reconstruct(expansion) if broods else None
    warnings = [*reading.notes, *expand_words.cautions(expansion, shares, rebuilt)]
    scenario = brood_scenario(rebuilt, expansion) if rebuilt else None
    if rebuilt and not scenario:
        warnings.append("There is no broods.yaml, since no hatchery's brood is complete.")
    files: dict[str, Any] = {
        "expanded.csv": expansion.expanded,
        "accounting.csv": expansion.accounting,
        "unmatched.csv": expansion.unmatched,
        "hatchery_share.csv": shares,
        "broods.csv": rebuilt.table() if rebuilt else None,
        "broods.yaml": scenario,
        "report.html": expand_report.expand_report(expansion, shares, rebuilt, warnings),
    }
    output.write_files(folder, files)
    stale = [name for name in _ON_REQUEST if files[name] is None and (folder / name).exists()]
    terminal.warn([*warnings, *(f"{folder / name} is from an earlier analysis" for name in stale)])
    terminal.say("\n".join(expand_words.answer(expansion, shares, rebuilt)))
    shown = [expand_report.accounting_table(expansion)]
    for summary in shown if shares is None else [*shown, expand_report.share_table(shares)]:
        terminal.show(summary)
    terminal.wrote(folder)


def _matching(paths: list[Path]) -> list[Path]:
    """Fill in a pattern such as recoveries-*.csv, which Windows's shells pass on as it is."""
    found = []
    for path in paths:
        pattern = "*" in path.name and "**" not in path.name and not path.exists()
        found += (sorted(path.parent.glob(path.name)) if pattern else []) or [path]
    return found


def _reconstructor(
    asked: bool, ages: str | None, survival: str | None
) -> Callable[["Expansion"], "Reconstruction"]:
    """Check the options of --broods before any file is read, and give the work that they set."""
    from salmonsim.core.tables import nearest
    from salmonsim.core.values import parse_ages
    from salmonsim.field_data.rmis.broods import Reconstruction

    given = {"--ages": ages, "--assumed-survival": survival}
    problems = [Problem("needs --broods", place=o) for o, v in given.items() if v and not asked]
    try:
        span = parse_ages(ages or "2-5")
    except ValueError as error:
        problems.append(Problem(str(error), place="--ages"))
    try:
        survival_to = partial(nearest, options.survival_of(survival))
    except InputError as error:
        problems += error.problems
    refuse(problems)

    def reconstruct(expansion: "Expansion") -> Reconstruction:
        rebuilt = Reconstruction.of(expansion, span, survival_to)
        if rebuilt.complete:
            return rebuilt
        reasons = [f"{b.name}, {b.brood_years[0]}: {why}" for b, why in rebuilt.left_out[:_REASONS]]
        none = f"no brood is complete at ages {span[0]} to {span[-1]}; add files, or change --ages"
        raise InputError(Problem(why, place="--broods") for why in (none, *reasons))

    return reconstruct
