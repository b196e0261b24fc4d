"""The finished pieces of a study, kept on disk so that memory stays small and a run can resume."""

import hashlib
import json
import shutil
import zipfile
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from salmonsim.core.errors import InputError, Problem, listing
from salmonsim.files.output import UNFINISHED
from salmonsim.studies.batches import Packet

CHECKPOINT_FORMAT = 1
_AFRESH = "to start again, use --overwrite in place of --resume"


def _digests(inputs: Mapping[str, object]) -> dict[str, str]:
    texts = {name: json.dumps(value, sort_keys=True) for name, value in inputs.items()}
    return {name: hashlib.sha256(text.encode()).hexdigest() for name, text in texts.items()}


class InMemory(dict[str, Packet]):
    """Keeps packets as a checkpoint does, for work that need not be resumed."""

    def holds(self, name: str) -> bool:
        return name in self

    def save(self, name: str, packet: Packet) -> None:
        self[name] = packet

    def load(self, name: str, prefix: str = "") -> Packet:
        return {key: array for key, array in self[name].items() if key.startswith(prefix)}

    def drop(self, name: str) -> None:
        del self[name]


@dataclass(frozen=True)
class Checkpoint:
    """A folder of packets, each of which is there whole or not at all."""

    folder: Path

    @property
    def _manifest(self) -> Path:
        return self.folder / UNFINISHED.name

    @property
    def started(self) -> bool:
        return self._manifest.is_file()

    @property
    def has_work(self) -> bool:
        return any(self.folder.glob("*.npz"))

    def start(self, inputs: Mapping[str, object]) -> None:
        """Begin with nothing done. The keys of `inputs` are what a refusal calls them."""
        self.remove()
        self.folder.mkdir(parents=True)
        text = json.dumps({"format": CHECKPOINT_FORMAT, "inputs": _digests(inputs)}, indent=2)
        self._write(self._manifest, lambda file: file.write(text.encode()))

    def resume(self, inputs: Mapping[str, object]) -> None:
        """Make sure that the work so far was done on these inputs."""
        try:
            manifest = json.loads(self._manifest.read_bytes())
            if manifest["format"] > CHECKPOINT_FORMAT:
                why = f"has format {manifest['format']}, which needs a newer salmonsim"
            else:
                now = _digests(inputs)
                changed = [name for name in now if manifest["inputs"][name] != now[name]]
                if not changed:
                    return
                why = f"the inputs have changed since this study began: {listing(changed)}"
        except (ValueError, KeyError, TypeError):
            why = f"{self._manifest.name} is damaged"
        raise InputError(Problem(f"{why}; {_AFRESH}", place=str(self.folder)))

    def remove(self) -> None:
        if self.folder.exists():
            shutil.rmtree(self.folder)

    def holds(self, name: str) -> bool:
        """Say whether a packet is there and sound; a power cut can leave one that is not."""
        try:
            with zipfile.ZipFile(self._path(name)) as archive:
                return archive.testzip() is None
        except (FileNotFoundError, zipfile.BadZipFile):
            return False

    def save(self, name: str, packet: Packet) -> None:
        arrays: dict[str, Any] = packet
        self._write(self._path(name), lambda file: np.savez(file, **arrays))

    def load(self, name: str, prefix: str = "") -> Packet:
        """Read those arrays of a packet whose names start with `prefix`."""
        with np.load(self._path(name)) as archive:
            return {key: archive[key] for key in archive if key.startswith(prefix)}

    def drop(self, name: str) -> None:
        self._path(name).unlink(missing_ok=True)

    def _path(self, name: str) -> Path:
        return self.folder / f"{name}.npz"

    def _write(self, path: Path, write: Callable[[BinaryIO], object]) -> None:
        partial = path.with_suffix(".part")
        try:
            with partial.open("wb") as file:
                write(file)
            partial.replace(path)
        except OSError as error:
            error.filename = error.filename or str(self.folder)
            raise
        finally:
            partial.unlink(missing_ok=True)
