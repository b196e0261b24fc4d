"""salmonsim list"""

from pathlib import Path

from salmonsim.cli import terminal
from salmonsim.files.bundled import bundled

_FOR_A_START = ("central-valley", "three-rivers", "wild-basin", "wild-basin-upstream")


def command() -> None:
    """List the bundled scenarios, studies and example data."""
    rows = sorted(((name, *_describe(path)) for name, path in bundled().items()), key=_by_kind)
    terminal.show_table(("Name", "Kind", "What it holds"), rows, text=3)


def _by_kind(row: tuple[str, str, str]) -> tuple[int, bool]:
    return ("scenario", "study", "data").index(row[1]), row[0] not in _FOR_A_START


def _describe(path: Path) -> tuple[str, str]:
    from salmonsim.scenario.file import is_study, read_yaml

    if path.is_dir():
        about = (path / "README.txt").read_text(encoding="utf-8")
        return "data", " ".join(about.split("\n\n")[0].split())
    source = read_yaml(path)
    return "study" if is_study(source) else "scenario", source.data.get("description", "")
