"""Writing a file so that it is wholly old or wholly new."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from sptdb.errors import BadInput

PathLike = str | os.PathLike[str]


def sync(path: Path) -> None:
    """Force a file, or a folder's entries, to disk."""
    if os.name == "nt":  # Windows cannot sync through a read-only descriptor.
        return
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


@contextmanager
def replacing(destination: PathLike) -> Iterator[Path]:
    """A scratch path that takes the destination's place if the block succeeds."""
    target = Path(destination).expanduser().resolve()
    if target.exists() and not target.is_file():
        raise BadInput(f"cannot write {destination}: it is not a regular file")
    if not target.parent.is_dir():
        raise BadInput(f"cannot write {destination}: create the folder {target.parent} first")
    scratch = target.with_name(f".sptdb-{os.urandom(6).hex()}.part")
    try:
        yield scratch
        if target.exists():
            shutil.copymode(target, scratch)
        sync(scratch)
        os.replace(scratch, target)
    except OSError as error:
        raise BadInput(f"cannot write {destination}: {error.strerror or error}") from error
    finally:
        scratch.unlink(missing_ok=True)
