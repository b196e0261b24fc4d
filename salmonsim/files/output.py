"""Result files, which appear whole or not at all and never replace others unasked."""

import errno
import io
import itertools
import re
import secrets
import shutil
import warnings
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from salmonsim.core.errors import InputError, listing
from salmonsim.core.notices import SalmonsimWarning
from salmonsim.files.lock import LOCK, InUseError, locked
from salmonsim.files.record import RECORD, Record

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr

#: A table, a text, a dataset, a function that writes the file, or None for a file not wanted.
Content: TypeAlias = "pd.DataFrame | str | xr.Dataset | Callable[[Path], object] | None"

REPORT = "report.html"
#: The file that marks a folder as holding part of a study.
UNFINISHED = Path("unfinished-study", "inputs.json")
#: The files and folders that the running command was given to read, which are never cleared away.
INPUTS: ContextVar[Sequence[str | Path]] = ContextVar("inputs", default=())

_SCRATCH = ".salmonsim-writing"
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


def write_netcdf(dataset: "xr.Dataset", path: Path) -> None:
    packed = {"zlib": True, "complevel": 1, "shuffle": True}
    encoding = {name: packed for name, array in dataset.data_vars.items() if array.size}
    # The HDF5 library crashes when the disk fills, so it writes to memory and Python to the disk.
    image: Any = io.BytesIO()
    dataset.to_netcdf(image, engine="h5netcdf", encoding=encoding)
    path.write_bytes(image.getbuffer())


class Findings(ABC):
    """What a job found: the tables that it offers, and the report that explains them."""

    @abstractmethod
    def files(self) -> Mapping[str, Content]:
        """Give what is saved besides the report, by file name."""

    @abstractmethod
    def report(self) -> str:
        """Give the report as HTML."""


class NoReportWarning(SalmonsimWarning):
    """The results were saved, but their report could not be drawn."""


@dataclass(frozen=True)
class Folder:
    """An output folder that this process has claimed."""

    path: Path
    #: Whether earlier results give way to these.
    overwrite: bool
    #: "results", or "data" for tables that later commands read. Neither clears the other away.
    kind: str

    def finish(self, files: Mapping[str, Content], report: Callable[[], str] | None = None) -> None:
        """Put all the files in place, and then report.html if there is a `report`."""
        self._put(files, self._stale(bool(report)) if self.overwrite else [])
        if self.kind == "results" and (self.path / UNFINISHED).exists():
            shutil.rmtree(self.path / UNFINISHED.parent, ignore_errors=True)
        if report is None:
            return
        try:
            page = report()
        except Exception as error:
            cause = " ".join(f"{type(error).__name__}: {error}".split())
            why = f"the results are in {self.path}, but their report could not be drawn: {cause}"
            warnings.warn(why, NoReportWarning, stacklevel=2)
        else:
            self._put({REPORT: page}, [])

    def _stale(self, new_report: bool) -> list[Path]:
        given = {Path(name).resolve() for name in INPUTS.get()}
        earlier = [] if self.path.resolve() in given else Record.of(self.path).untouched(self.kind)
        stale = [path for path in earlier if path.resolve() not in given]
        return stale + [self.path / REPORT] * new_report

    def _put(self, files: Mapping[str, Content], stale: Sequence[Path]) -> None:
        with _scratch(self.path / _SCRATCH) as scratch:
            written = _write_all(files, scratch)
            record = Record.of(self.path).text_after(stale, written, self.kind)
            _move_in([*_write_all({RECORD: record}, scratch), *written], self.path, stale)


@contextmanager
def claim(
    out: Path | None,
    name: str,
    files: Sequence[str],
    overwrite: bool,
    *,
    resume: bool = False,
    beside: Folder | None = None,
) -> Iterator[Folder]:
    """Hold the folder in which `files` will go, from before the work until they are written.

    With no `out`, the first free one of `default_folders(name)` is taken, or with `overwrite` the
    very first. With `resume`, an unfinished study in the folder is this command's own. `beside` is
    a folder that the command already holds, and that `out` may name too.
    """
    kind = "results" if REPORT in files else "data"
    with ExitStack() as held:
        if out and beside and out.resolve() == beside.path.resolve():
            path = out
        elif out is None and not overwrite:
            path = next(path for path in default_folders(name) if _take_if_free(path, held))
        elif not _take(path := out or next(default_folders(name)), held):
            why = "is in use by another salmonsim command; wait for it to finish, or change --out"
            raise InputError(f"{path} {why}")
        if kind == "results" and (path / UNFINISHED).exists() and not (overwrite or resume):
            raise InputError(
                f"{path} holds an unfinished study; add --resume to that study to finish it, "
                "or --overwrite to start again"
            )
        _check_replaceable(path, files, overwrite or resume)
        yield Folder(path, overwrite or resume, kind)


def save(results: Findings, folder: str | Path, *, overwrite: bool = False) -> None:
    """Write the files that the job's command writes."""
    files = results.files()
    with claim(Path(folder), "", [*files, REPORT], overwrite) as claimed:
        claimed.finish(files, results.report)


def add_files(folder: Path, files: Mapping[str, Content], overwrite: bool) -> None:
    """Write files that are the user's to edit, and leave all else in their folder as it is."""
    _check_replaceable(folder, list(files), overwrite)
    new = not folder.exists()
    with ExitStack() as held:
        with _refusing(folder):
            scratch = held.enter_context(_scratch(folder / f"{_SCRATCH}-{secrets.token_hex(4)}"))
        try:
            _move_in(_write_all(files, scratch), folder, [])
        finally:
            held.close()
            if new and not any(folder.iterdir()):
                folder.rmdir()


def default_folders(name: str) -> Iterator[Path]:
    stem = f"{safe_name(name).lower()}-results"
    yield Path(stem)
    yield from (Path(f"{stem}-{number}") for number in itertools.count(2))


def _take(folder: Path, held: ExitStack) -> bool:
    try:
        with _refusing(folder):
            held.enter_context(locked(folder))
    except InUseError:
        return False
    return True


def _take_if_free(folder: Path, held: ExitStack) -> bool:
    with ExitStack() as trial:
        if not (_is_free(folder) and _take(folder, trial)):
            return False
        # Another command may have used the folder between the look and the lock.
        if (folder / RECORD).exists() or (folder / UNFINISHED).exists():
            return False
        held.push(trial.pop_all())
    return True


def _is_free(folder: Path) -> bool:
    if not folder.is_dir():
        return not (folder.exists() or folder.is_symlink())
    try:
        return {path.name for path in folder.iterdir()} <= {LOCK, _SCRATCH}
    except OSError:
        # A folder that cannot be listed may well be full.
        return False


@contextmanager
def _refusing(folder: Path) -> Iterator[None]:
    try:
        existing = next(path for path in (folder, *folder.absolute().parents) if path.exists())
        if not existing.is_dir():
            raise InputError(f"cannot write results to {folder}: {existing} is a file")
        yield
    except StopIteration:
        raise InputError(f"cannot write results to {folder}: there is no such drive") from None
    except OSError as error:
        if error.errno == errno.ENOSPC:
            raise
        raise InputError(f"cannot write results to {folder}: {error.strerror}") from None


def _check_replaceable(folder: Path, names: Sequence[str], overwrite: bool) -> None:
    with _refusing(folder):
        there = [name for name in names if (folder / name).exists()]
    if there and not overwrite:
        raise InputError(
            f"{folder} already holds {listing(there)}; add --overwrite or change --out"
        )
    _check_closed(folder / name for name in there)


def _check_closed(paths: Iterable[Path]) -> None:
    """Fail on a file that Excel has open, which Windows lets no other program replace."""
    for path in paths:
        if path.exists():
            path.open("ab").close()


@contextmanager
def _scratch(folder: Path) -> Iterator[Path]:
    # tempfile would retry an unwritable folder almost without end on Windows, and would give the
    # results an access list that shuts colleagues out.
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    try:
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def _write_all(files: Mapping[str, Content], scratch: Path) -> list[Path]:
    wanted = {scratch / name: content for name, content in files.items() if content is not None}
    for path, content in wanted.items():
        try:
            _write(content, path)
        except OSError as error:
            if error.errno is not None and error.filename in (None, str(path)):
                error.filename = str(scratch.parent / path.name)
            raise
    return list(wanted)


def _write(content: Any, path: Path) -> None:
    if isinstance(content, str):
        path.write_text(content, encoding="utf-8", newline="\n")
    elif callable(content):
        content(path)
    elif path.suffix == ".nc":
        write_netcdf(content, path)
    else:
        write_csv(content, path)


def _move_in(written: Sequence[Path], folder: Path, stale: Sequence[Path]) -> None:
    old = [*stale, *(folder / path.name for path in written)]
    _check_closed(old)
    # All the old go before any new one comes, so that even a kill cannot leave them mixed.
    for path in old:
        path.unlink(missing_ok=True)
    for path in written:
        path.replace(folder / path.name)
