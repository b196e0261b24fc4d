"""The scenarios, studies and example folders that ship with the package."""

from pathlib import Path

from salmonsim.core.errors import InputError, closest

_PACKAGE = Path(__file__).parent.parent
# A wheel holds the folder inside the package; a checkout holds it beside the package.
FOLDER = next(p for p in (_PACKAGE / "scenarios", _PACKAGE.parent / "scenarios") if p.is_dir())


def bundled() -> dict[str, Path]:
    """Give every bundled file and folder, by name."""
    paths = (path for path in FOLDER.iterdir() if path.suffix == ".yaml" or path.is_dir())
    return dict(sorted((path.stem, path) for path in paths))


def find(name: str | Path, beside: Path = Path(), *, folder: bool = False) -> Path:
    """Find a file, or a `folder`, by its path from `beside` or else by its bundled name."""
    path, shipped = beside / name, bundled()
    try:
        if path.is_file() or (folder and path.is_dir()):
            return path
        if str(name) in shipped:
            return shipped[str(name)]
        if path.is_dir():
            raise InputError(f"{path} is a folder; give a file")
    except (OSError, ValueError) as error:
        if isinstance(error, InputError):
            raise
    nearby = [other.name for other in path.parent.glob("*.y*ml")] if len(str(path)) < 200 else []
    guess = closest(path.name, [*shipped, *nearby])
    hint = f"did you mean {guess!r}?" if guess else "`salmonsim list` shows the bundled ones"
    raise InputError(f"there is no file or bundled example named {str(name)!r}; {hint}")
