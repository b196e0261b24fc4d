"""Hatchery shares and stray rates from real RMIS files, against California's published figures.

Usage: python -m benchmarks.hatchery_shares FOLDER, where FOLDER holds published/ and data/rmis/.
"""

import sys
from pathlib import Path

import pandas as pd

import salmonsim
from benchmarks.pages import table
from salmonsim.field_data.rmis.by_release import pooled
from salmonsim.report.words import fish, percent

TOLERANCE = 0.02


def tables(shared: Path) -> tuple[str, str]:
    """Give, as Markdown, the shares that are missed and then Coleman's stray rates."""
    folder = shared / "data" / "rmis" / "central-valley-2008-2021"
    published = shared / "published" / "hatchery-shares.csv"
    files = (folder / "releases.csv.gz", folder / "recoveries.csv.gz")
    found = salmonsim.expand(*files, escapement=published)
    shares = found.hatchery_share.assign(published=pd.read_csv(published).published_share)
    return _shares(shares), _strays(found.by_release)


def _shares(shares: pd.DataFrame) -> str:
    missed = shares[~((shares.hatchery_share - shares.published).abs() <= TOLERANCE)]
    rows = [
        (str(row.run_year), row.location, percent(row.published, 0), percent(row.hatchery_share))
        for row in missed.itertuples()
    ]
    lead = (
        f"Of {len(shares)} published shares, {len(shares) - len(missed)} are met within "
        f"{100 * TOLERANCE:.0f} points. These are the others; a dash marks one that is withheld."
    )
    return f"{lead}\n\n{table(('Run year', 'Place', 'Published', 'Ours'), rows)}"


def _strays(by_release: pd.DataFrame) -> str:
    coleman = by_release.query("hatchery == 'COLEMAN NFH' and run == 'fall'")
    rows = [
        (row.site_kind.capitalize(), fish(row.escaped), percent(row.stray_share))
        for row in pooled(coleman, ["site_kind"]).itertuples()
    ]
    return table(("Where released", "Fish that escaped", "Strayed"), rows)


if __name__ == "__main__":
    print(*tables(Path(sys.argv[1])), sep="\n\n")
