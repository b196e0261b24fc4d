"""The places for uploads, and the files that each holds."""

import secrets
import shutil
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from salmonsim.app.my_data import kinds
from salmonsim.core.errors import InputError
from salmonsim.field_data.rmis.kinds import FileKind
from salmonsim.files.output import safe_name
from salmonsim.files.text import is_workbook

MOST_FILES = 50
_ENDINGS = (".csv", ".tsv", ".txt", ".xlsx", ".gz")
_LONGEST_NAME = 80


@dataclass(frozen=True)
class Upload:
    #: The user's name for it, made harmless as the name of a file.
    name: str
    path: Path
    kind: str


@dataclass(frozen=True)
class Slot:
    #: The argument of the job that takes its files.
    key: str
    label: str
    help: str
    kinds: Sequence[str]
    #: Whether it holds a list of files.
    several: bool = False
    #: For a folder of tables, the name that each kind must have. Its other kind is a workbook.
    tables: Mapping[str, str] = field(default_factory=dict)

    def taking(self, held: Sequence[Upload], name: str, path: Path) -> tuple[Upload, ...]:
        """Add a file, in place of any that it supersedes. One of another kind is an error."""
        try:
            found = kinds.kinds_of(path, name)
        except InputError as error:
            raise InputError(f"{name} {error.problems[0].message}.") from None
        if not (fitting := [kind for kind in found if kind in self.kinds]):
            raise InputError(f"{name} {_misplaced(found)}")
        new = Upload(_file_name(name), path, fitting[0])
        if len(kept := [old for old in held if not self._supersedes(new, old)]) >= MOST_FILES:
            raise InputError(f"{name} is past the limit of {MOST_FILES} files.")
        return (*kept, new)

    def _supersedes(self, new: Upload, old: Upload) -> bool:
        if self.tables:
            return new.kind == old.kind or not {new.kind, old.kind} <= self.tables.keys()
        return not self.several or (new.name.casefold(), new.kind) == (
            old.name.casefold(),
            old.kind,
        )


def _file_name(name: str) -> str:
    parts = (" ".join(map(safe_name, part.split())) for part in name[-_LONGEST_NAME:].split("."))
    own = ".".join(filter(None, parts)) or "table"
    # With an ending, it cannot stand in for a bundled name.
    return own if own.casefold().endswith(_ENDINGS) else f"{own}.csv"


def _misplaced(found: Sequence[str]) -> str:
    if not found:
        return "does not have the columns that are needed here."
    homes = [f'"{slot.label}"' for slot in SLOTS.values() if found[0] in slot.kinds]
    if homes:
        return f"is {found[0]}. It belongs under {' or '.join(homes)}."
    return f"is {found[0]}. {_ELSEWHERE.get(found[0], 'No analysis here uses one.')}"


@contextmanager
def laid_out(held: Mapping[str, Sequence[Upload]]) -> Iterator[tuple[Path, dict[str, object]]]:
    """Copy uploads into a folder under their own names, and give each slot's argument from there.

    The folder lies beside an upload, where Shiny clears up after a page that is closed.
    """
    first = next(upload for uploads in held.values() for upload in uploads)
    (folder := first.path.with_name(secrets.token_hex(4))).mkdir()

    def put(upload: Upload, name: str) -> str:
        while (folder / name).exists():
            name = f"other {name}"
        shutil.copyfile(upload.path, folder / name)
        return name

    def argument(slot: Slot, uploads: Sequence[Upload]) -> object:
        if uploads[0].kind not in slot.tables:
            names = [put(upload, upload.name) for upload in uploads]
            return names if slot.several else names[0]
        (folder / slot.key).mkdir()
        for upload in uploads:
            ending = ".xlsx" if is_workbook(upload.path) else ".csv"
            put(upload, f"{slot.key}/{slot.tables[upload.kind]}{ending}")
        return slot.key

    try:
        yield folder, {key: argument(SLOTS[key], own) for key, own in held.items() if own}
    finally:
        shutil.rmtree(folder, ignore_errors=True)


_ELSEWHERE = {
    kinds.SCENARIO: "Open it on the Workbench tab.",
    kinds.STUDY: "Run it with the command salmonsim study.",
    # A NetCDF file can point into other files, which an upload must not make the app read.
    kinds.RESULTS: "Give it to the command salmonsim doubling.",
}
_ALL = (
    Slot(
        "releases",
        "Release file",
        "One export of releases from the Regional Mark Information System (RMIS).",
        [FileKind.RELEASES],
    ),
    Slot(
        "recoveries",
        "Recovery files",
        "One or more RMIS exports of recoveries, and any catch/sample files.",
        [FileKind.RECOVERIES, FileKind.CATCH_SAMPLE],
        several=True,
    ),
    Slot(
        "samples",
        "Tables of samples",
        "The tables stocks, releases, strata and recoveries, with any of ages, misreading, "
        "parentage, genotypes and settings. Or one workbook that has them as sheets.",
        [*kinds.SAMPLE_TABLES, kinds.SAMPLE_BOOK],
        tables=kinds.SAMPLE_TABLES,
    ),
    Slot(
        "production",
        "Fish by year",
        "A table with the columns year and production, and perhaps stream and se (standard "
        "error). A GrandTab table of escapement, or an estimates.csv, will also do.",
        [kinds.YEARLY, kinds.ESTIMATES],
    ),
    Slot(
        "escapement",
        "Escapement totals",
        "Optional, for the hatchery share of spawners. Its columns are run_year, location and "
        "escapement. A GrandTab table will also do.",
        [FileKind.ESCAPEMENT, kinds.YEARLY],
    ),
    Slot(
        "catch",
        "Catch totals",
        "Optional, for the hatchery share of a catch. Its columns are run_year, location and "
        "catch.",
        [kinds.CATCH],
    ),
    Slot(
        "ocean",
        "Ocean tables",
        "Optional, to count the deaths of undersized fish. Give all three of the tables sites, "
        "regulations and lengths.",
        [*kinds.OCEAN_TABLES, kinds.OCEAN_BOOK],
        tables=kinds.OCEAN_TABLES,
    ),
    Slot(
        "places",
        "Places",
        "Optional, for rivers outside the Central Valley. Its columns are location and watershed.",
        [kinds.PLACES],
    ),
    Slot(
        "estimates",
        "Missing estimates",
        "Optional, where RMIS does not say how many fish a tag stands for. Its columns are "
        "run_year, location, and estimate or tagged_fish.",
        [kinds.SUPPLIED],
    ),
)
SLOTS = {slot.key: slot for slot in _ALL}
