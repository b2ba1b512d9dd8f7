"""Writing a file so that a failure at any point leaves the last good one."""

import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from core.base.errors import InputError


@contextmanager
def replacing(path: str | Path) -> Iterator[Path]:
    """Yield a temporary path beside `path`, which takes its place only once it is whole and on disk."""
    target = Path(os.path.realpath(path))
    temporary = target.with_name(f".{target.stem[:40]}.{secrets.token_hex(4)}.tmp")
    try:
        if target.exists() and not os.access(target, os.W_OK):
            raise PermissionError(0, "The file is read-only")
        temporary.touch(exist_ok=False)
        try:
            yield temporary
            with temporary.open("r+b") as written:
                os.fsync(written.fileno())
            if target.is_file():
                shutil.copymode(target, temporary)
            os.replace(temporary, target)
        finally:
            temporary.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(
            f"{target.name} could not be written in {target.parent}: {error.strerror or error}. "
            "Any earlier file is unchanged. Close it in other programs, or choose another folder."
        ) from error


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
