"""A lock on a folder. The operating system holds it, so it ends even with a killed process."""

import errno
import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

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
                path.rmdir()


@contextmanager
def _holding(file: Path) -> Iterator[None]:
    import locket

    with ExitStack() as held:
        with file.open("ab") as opened:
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
