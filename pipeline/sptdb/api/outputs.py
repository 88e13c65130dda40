"""Writing a file: it ends wholly old or wholly new, and nobody's work is lost.

A file is replaced only if it is empty, or if sptdb once wrote just these bytes. Each output leaves
an empty file in the user's cache, named by its digest. Those are only ever added, and before the
output takes its place, so commands that run at once need no lock.
"""

import os
import shutil
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from sptdb.errors import BadInput, SptdbError, option
from sptdb.files import PathLike, spared, sync, user_path


@contextmanager
def replacing(destination: PathLike, force: bool = False) -> Iterator[Path]:
    """A scratch path that takes the destination's place if the block succeeds.

    Every output goes through here. Do the work inside the block, so that a refusal comes first.
    """
    given = user_path(destination)
    target = user_path(os.path.realpath(given))
    scratch = target.parent / f".sptdb-{os.urandom(6).hex()}.part"
    try:
        _require_a_place(given, target)
        _spare_work(given, force)
        scratch.touch()  # a folder that cannot be written is found now
        scratch.unlink()
        yield scratch
        sync(scratch)
        _remember(scratch, given)
        _spare_work(given, force)  # again, as the work may take hours
        if target.exists():
            shutil.copymode(target, scratch)
        os.replace(scratch, target)
    except OSError as error:
        cause = os.strerror(error.errno) if error.errno else str(error)
        cause = cause.replace(scratch.name, target.name)
        raise BadInput(f"cannot write {destination}: {cause}") from error
    except SptdbError as error:
        error.args = (str(error).replace(scratch.name, target.name),)
        raise
    finally:
        with suppress(OSError):  # it must not hide why the writing failed
            scratch.unlink()


def spare_inputs(output: PathLike, inputs: Iterable[PathLike]) -> None:
    """Refuse an output that is one of the inputs, under whatever name."""
    if any(_is_same(user_path(output), user_path(given)) for given in inputs):
        raise spared(f"{output} is also an input")


def _require_a_place(given: Path, target: Path) -> None:
    """What not even force can write to."""
    from sptdb.database.manifest import database_files

    if given.exists() and not given.is_file():
        raise BadInput(f"cannot write {given}: it is not a regular file")
    if _is_printed_to(given):
        raise BadInput(f"cannot write {given}: this command prints to it; name another file")
    if not target.parent.is_dir():
        raise BadInput(f"cannot write {given}: create the folder {target.parent} first")
    for path in (*_links(given), target):
        if any(_is_same(path, path.with_name(name)) for name in database_files(path.parent)):
            raise BadInput(
                f"cannot write {given}: it is part of the database in {path.parent}; "
                "choose another name or folder"
            )


def _is_printed_to(path: Path) -> bool:
    """Under `>> log`, /dev/stdout leads to the log, which a new file would cut off."""
    for descriptor in (1, 2):
        with suppress(OSError):  # no such file yet, or a closed stream
            if os.path.samestat(path.stat(), os.fstat(descriptor)):
                return True
    return False


def _links(path: Path) -> Iterator[Path]:
    """Each link on the way to a file: a database's own file may be one, to a larger disk."""
    while path.is_symlink():
        yield path
        path = path.parent / path.readlink()


def _is_same(path: Path, other: Path) -> bool:
    # Some file systems ignore case.
    return path == other or (path.exists() and other.exists() and path.samefile(other))


def _record(path: Path) -> Path:
    """The file in the cache which says that sptdb wrote these contents."""
    from hashlib import sha256

    digest = sha256()
    with path.open("rb") as file:
        while block := file.read(2**20):
            digest.update(block.replace(b"\r", b""))  # git may change line endings: that is no edit
    caches = os.environ.get("XDG_CACHE_HOME") or "~/.cache"
    cache = Path(os.environ.get("SPTDB_CACHE") or Path(caches, "sptdb")).expanduser()
    return cache / "written" / digest.hexdigest()


def _spare_work(path: Path, force: bool) -> None:
    if force or not path.exists() or not path.stat().st_size:
        return
    with suppress(OSError, RuntimeError):  # the second if there is no home folder
        if _record(path).exists():
            return
    raise spared(f"there is no record that sptdb wrote {path}, or it was changed since")


def _remember(scratch: Path, given: Path) -> None:
    try:
        record = _record(scratch)
        record.parent.mkdir(parents=True, exist_ok=True)
        record.touch()
    except (OSError, RuntimeError) as error:
        warnings.warn(
            f"replacing {given} will need {option('force', True)}, as the cache cannot be written: "
            f"set SPTDB_CACHE to another folder ({error})",
            stacklevel=2,
        )
