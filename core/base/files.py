"""Writing a file so that a failure at any point leaves the last good one."""

import os
import re
import stat
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from core.base.errors import InputError
from core.base.locks import try_lock

_SUFFIX = ".smoltline-tmp"
# Virus scanners and OneDrive open each new file for a moment, and Windows will not replace an open file.
_WAITS_S = (0.01, 0.03, 0.06, 0.1, 0.2, 0.3, 0.5, 0.8)
_OTHERS_AFTER_S = 600  # on a shared drive, another computer's lock may not show
_PROGRAMS = {".xlsx": "Excel", ".csv": "Excel", ".docx": "Word", ".pdf": "a PDF reader"}


@contextmanager
def replacing(path: str | Path) -> Iterator[Path]:
    """Yield a temporary path beside `path`, which takes its place only once it is whole and on disk."""
    target = Path(os.path.realpath(path))
    temporary = target.with_name(f"{_prefix(target)}{os.urandom(4).hex()}{_SUFFIX}")
    try:
        if target.exists() and not os.access(target, os.W_OK):
            raise PermissionError(0, "The file is read-only")
        _clear_leftovers(target)
        try:
            with _held_open(temporary, like=target) as descriptor:
                yield temporary
                os.fsync(descriptor)
            _replace(temporary, target)
        finally:
            with suppress(OSError):  # the next save clears it
                temporary.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(
            f"{target.name} could not be written in {target.parent}: {error.strerror or error}. "
            "Any earlier file is unchanged. Close it in other programs, or choose another folder."
        ) from error


def _prefix(target: Path) -> str:
    return f".{target.stem[:40]}."


@contextmanager
def _held_open(temporary: Path, *, like: Path) -> Iterator[int]:
    """A new file that is never more public than the one that it will replace, locked while it is written."""
    mode = stat.S_IMODE(like.stat().st_mode) | stat.S_IWUSR if like.is_file() else None
    descriptor = os.open(temporary, os.O_RDWR | os.O_CREAT | os.O_EXCL, 0o666 if mode is None else mode)
    try:
        if sys.platform != "win32":  # there an open file cannot be deleted, which is lock enough
            try_lock(descriptor)
            if mode is not None:
                with suppress(OSError):  # some drives keep no permissions
                    os.fchmod(descriptor, mode)
        yield descriptor
    finally:
        os.close(descriptor)


def _clear_leftovers(target: Path) -> None:
    """Remove the temporary files of saves that were killed."""
    own = re.compile(rf"{re.escape(_prefix(target))}[0-9a-f]{{8}}(?:\.tmp|{re.escape(_SUFFIX)})")
    with suppress(OSError), os.scandir(target.parent) as entries:
        for entry in entries:
            with suppress(OSError):
                is_old = entry.name.endswith(_SUFFIX) and time.time() - entry.stat().st_mtime > _OTHERS_AFTER_S
                if (own.fullmatch(entry.name) or is_old) and entry.is_file(follow_symlinks=False):
                    with open(entry.path, "rb") as file:
                        is_free = try_lock(file.fileno())
                    if is_free:
                        os.unlink(entry.path)


def _replace(temporary: Path, target: Path) -> None:
    for wait_s in (*_WAITS_S, None):
        try:
            os.replace(temporary, target)
            return
        except PermissionError as error:
            if wait_s is not None:
                time.sleep(wait_s)
            elif target.is_file():
                program = _PROGRAMS.get(target.suffix.lower())
                raise InputError(
                    f"{target.name} seems to be open in {f'{program} or ' if program else ''}another "
                    "program, so it "
                    "could not be replaced and is unchanged. Close it there and try again, "
                    "or choose another name."
                ) from error
            else:
                raise


def read_limited(path: Path, limit_mb: int) -> bytes:
    try:
        with path.open("rb") as file:
            size = os.fstat(file.fileno()).st_size
            if size > limit_mb * 1e6:
                raise InputError(f"{path.name} is {size / 1e6:,.0f} MB, and the limit is {limit_mb} MB.")
            return file.read(size or int(limit_mb * 1e6))
    except OSError as error:
        raise InputError(f"{path} cannot be opened: {error.strerror or error}.") from error


def file_stamp(path: Path) -> tuple[int, int] | None:
    """Changes whenever the file does; None if it is gone."""
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size
