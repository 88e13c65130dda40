"""Naming what stopped a build."""

import errno
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import duckdb

from sptdb.errors import SptdbError, option

_DISK = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EACCES, errno.EPERM, errno.EROFS)
# In a commit or a checkpoint, DuckDB keeps the words of an error and changes its type.
_MEMORY = re.compile(r"Out of Memory|(could not|failed to) (allocate|pin) (block|data)")


@contextmanager
def naming_the_cause(folder: Path) -> Iterator[None]:
    try:
        yield
    except (OSError, duckdb.OperationalError, duckdb.FatalException) as error:
        cause = str(error).partition("\n")[0]
        raise SptdbError(
            f"cannot build the database in {folder} ({cause}): nothing is lost{_advice(str(error))}"
        ) from error


def _advice(error: str) -> str:
    # DuckDB runs "out of memory" too when the disk has no room for what it spills.
    if "max_temp_directory_size" in error or any(os.strerror(code) in error for code in _DISK):
        return "; check the disk's space and permissions, then run the same command"
    if _MEMORY.search(error):
        return (
            "; DuckDB reached its memory limit, so lower "
            f"{option('max_rank')} or {option('max_phases')}, or build fewer groups"
        )
    return ""
