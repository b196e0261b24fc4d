"""The record, in an output folder, of the files that salmonsim wrote there."""

import hashlib
import json
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

RECORD = ".salmonsim-files"


def _digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


@dataclass
class Record:
    """The kind and the digest of each file, by name. A file that is edited becomes the user's."""

    folder: Path
    entries: dict[str, list[str]]

    @classmethod
    def of(cls, folder: Path) -> "Record":
        """Read what still holds. A missing or damaged record claims no file."""
        try:
            listed = json.loads((folder / RECORD).read_bytes())
            entries = {name: [kind, digest] for name, (kind, digest) in listed.items()}
        except (OSError, ValueError, TypeError, AttributeError):
            entries = {}
        # Going by the folder's own files keeps a record from naming any outside it.
        files = (path for path in folder.iterdir() if path.name in entries and path.is_file())
        return cls(folder, {f.name: entries[f.name] for f in files})

    def untouched(self, kind: str) -> list[Path]:
        """List the files of a kind that are as salmonsim left them."""
        return [
            self.folder / name
            for name, (own, digest) in self.entries.items()
            if own == kind and _digest(self.folder / name) == digest
        ]

    def text_after(self, gone: Iterable[Path], added: Iterable[Path], kind: str) -> str:
        """Give the record as it will be once some files have gone and others have come."""
        names = {path.name for path in gone}
        entries = {name: entry for name, entry in self.entries.items() if name not in names}
        entries |= {path.name: [kind, _digest(path)] for path in added}
        return json.dumps(entries, indent=1, sort_keys=True)
