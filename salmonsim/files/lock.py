"""A lock on a folder. The operating system holds it, so it ends even with a killed process."""

import errno
import os
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

LOCK = ".salmonsim-lock"
#: How a network drive says that it has no locks. Work then goes on without one.
_NO_LOCKS = (errno.ENOLCK, errno.ENOSYS, errno.EOPNOTSUPP, errno.EINVAL)


class InUseError(Exception):
    """Another process, or another thread of this one, holds the folder."""


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Hold a folder, making it if need be. One that was made here and stays empty is removed."""
    new = [path for path in (folder, *folder.parents) if not path.exists()]
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with _holding(folder.resolve() / LOCK):
            yield
    finally:
        with suppress(OSError):
            for path in new:
                # On Windows, even a failed attempt shuts out for a moment a command that is inside.
                if not any(path.iterdir()):
                    path.rmdir()


def _open_patiently(file: Path) -> BinaryIO:
    """Open the lock's file, which Windows denies for a moment while its last holder deletes it."""
    for _ in range(10):
        with suppress(PermissionError):
            return file.open("ab")
        time.sleep(0.05)
    return file.open("ab")


@contextmanager
def _holding(file: Path) -> Iterator[None]:
    import locket

    with ExitStack() as held:
        with _open_patiently(file) as opened:
            try:
                held.enter_context(locket.lock_file(str(file), timeout=0))
            except locket.LockError:
                raise InUseError from None
            except OSError as error:
                if error.errno not in _NO_LOCKS:
                    raise
            # The last holder may have just deleted the file, and a lock on that shuts no one out.
            if not (file.exists() and os.path.samestat(os.fstat(opened.fileno()), file.stat())):
                raise InUseError
        try:
            yield
        finally:
            try:
                file.unlink(missing_ok=True)
            except OSError:
                # Windows deletes a file only once no process has it open.
                held.close()
                with suppress(OSError):
                    file.unlink()
