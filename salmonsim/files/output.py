"""Result files, which appear whole or not at all and never replace others unasked."""

import itertools
import re
import shutil
import tempfile
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from salmonsim.core.errors import InputError, listing

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_WINDOWS_DEVICES = re.compile(r"con|prn|aux|nul|(com|lpt)\d", re.IGNORECASE)


def safe_name(text: str) -> str:
    """Make a user's text into a file name that is harmless on every system."""
    name = re.sub(r"[^\w]+", "-", text).strip("-")[:60] or "unnamed"
    return f"{name}-file" if _WINDOWS_DEVICES.fullmatch(name) else name


def as_text(value: object) -> object:
    """Keep a spreadsheet from taking a name for a formula."""
    formula = isinstance(value, str) and value.lstrip(" ").startswith(_FORMULA_STARTS)
    return f"'{value}" if formula else value


def write_csv(table: "pd.DataFrame", path: Path, separator: str = ",") -> None:
    """Write a tidy UTF-8 table, with unknown values empty and the same bytes on every system."""
    text = table.select_dtypes(exclude=["number", "bool"]).columns
    safe = table.assign(**{column: table[column].astype(object).map(as_text) for column in text})
    safe = safe.rename(columns=as_text)
    safe.to_csv(path, sep=separator, index=False, float_format="%.10g", lineterminator="\n")


def write_files(folder: Path, contents: Mapping[str, "pd.DataFrame | str | None"]) -> None:
    """Write tables and texts by file name, all or none. None stands for a file not wanted."""
    with staged(folder) as scratch:
        for name, content in contents.items():
            if isinstance(content, str):
                (scratch / name).write_text(content, encoding="utf-8", newline="\n")
            elif content is not None:
                write_csv(content, scratch / name)


def write_netcdf(dataset: "xr.Dataset", path: Path) -> None:
    packed = {"zlib": True, "complevel": 1, "shuffle": True}
    encoding = {name: packed for name, array in dataset.data_vars.items() if array.size}
    dataset.to_netcdf(path, engine="h5netcdf", encoding=encoding)


def choose_folder(out: Path | None, name: str, files: Sequence[str], overwrite: bool) -> Path:
    """Settle where results will go, before any work. With no `out`, take a new folder."""
    if out is None:
        stem = f"{safe_name(name).lower()}-results"
        names = itertools.chain([stem], (f"{stem}-{n}" for n in itertools.count(2)))
        out = next(Path(n) for n in names if overwrite or not Path(n).exists())
    try:
        existing = next(folder for folder in (out, *out.absolute().parents) if folder.exists())
        if not existing.is_dir():
            raise InputError(f"cannot write results to {out}: {existing} is a file")
        tempfile.TemporaryFile(dir=existing).close()
    except OSError as error:
        raise InputError(f"cannot write results to {out}: {error.strerror}") from None
    if not overwrite and (there := [file for file in files if (out / file).exists()]):
        raise InputError(f"{out} already holds {listing(there)}; add --overwrite or change --out")
    return out


@contextmanager
def staged(folder: Path) -> Iterator[Path]:
    """Give a scratch folder whose files move into `folder` once all have been written."""
    new = not folder.exists()
    folder.mkdir(parents=True, exist_ok=True)
    scratch = Path(tempfile.mkdtemp(prefix=".writing-", dir=folder))
    try:
        yield scratch
        files = sorted(scratch.iterdir())
        # Windows locks a file that Excel has open; finding that first keeps old and new unmixed.
        for file in files:
            if (folder / file.name).exists():
                (folder / file.name).open("ab").close()
        for file in files:
            file.replace(folder / file.name)
    finally:
        shutil.rmtree(scratch, ignore_errors=True)
        if new and not any(folder.iterdir()):
            folder.rmdir()


#: A table, a text, a dataset, a function that writes the file, or None for a file not wanted.
Content: TypeAlias = "pd.DataFrame | str | xr.Dataset | Callable[[Path], None] | None"


class Findings(ABC):
    """What a job found: the tables that it offers, and the report that explains them."""

    @abstractmethod
    def files(self) -> Mapping[str, Content]:
        """Give what is saved besides the report, by file name."""

    @abstractmethod
    def report(self) -> str:
        """Give the report as HTML."""


@dataclass(frozen=True)
class Folder:
    """An output folder that this process has claimed."""

    path: Path

    def finish(self, files: Mapping[str, Content], report: Callable[[], str] | None = None) -> None:
        """Put all the files in place, and report.html if there is a `report`."""
        with staged(self.path) as scratch:
            for name, content in {**files, "report.html": report and report()}.items():
                if isinstance(content, str):
                    (scratch / name).write_text(content, encoding="utf-8", newline="\n")
                elif callable(content):
                    content(scratch / name)
                elif name.endswith(".nc"):
                    write_netcdf(content, scratch / name)  # type: ignore[arg-type]
                elif content is not None:
                    write_csv(content, scratch / name)  # type: ignore[arg-type]


@contextmanager
def claim(out: Path | None, name: str, files: Sequence[str], overwrite: bool) -> Iterator[Folder]:
    """Hold the folder in which `files` will go, from before the work until they are written."""
    yield Folder(choose_folder(out, name, files, overwrite))


def save(results: Findings, folder: str | Path, *, overwrite: bool = False) -> None:
    """Write the files that the job's command writes."""
    files = results.files()
    with claim(Path(folder), "", [*files, "report.html"], overwrite) as claimed:
        claimed.finish(files, results.report)
