"""Options that several analyses of field data share."""

from collections.abc import Iterable
from pathlib import Path
from typing import TypeAlias

from salmonsim.core.options import parsed
from salmonsim.estimators.moments import USUAL_SURVIVAL, Moments
from salmonsim.files.yaml_text import parse_value

#: One file or several. A name may be a pattern, such as recoveries-*.csv.
Paths: TypeAlias = str | Path | Iterable[str | Path]


def paths_of(given: Paths) -> list[Path]:
    """List the files, and fill in patterns, which Windows's shells pass on as they are."""
    found = []
    for path in map(Path, [given] if isinstance(given, str | Path) else given):
        pattern = "*" in path.name and "**" not in path.name and not path.exists()
        found += (sorted(path.parent.glob(path.name)) if pattern else []) or [path]
    return found


def survival_of(table: object) -> dict[int, float]:
    """Read the survival to each later age, from a dict or its text."""

    def parse(own: object) -> dict[int, float]:
        own = parse_value(own, "") if isinstance(own, str) else own
        return Moments.parse({"assumed_survival": own}).assumed_survival

    return parsed("--assumed-survival", table, parse, USUAL_SURVIVAL)
