"""Users' paths and text files."""

import errno
import os
import re
from pathlib import Path

from sptdb.errors import BadInput, option

PathLike = str | os.PathLike[str]

# Among all encodings, a short text is misread. Latin-1 takes the five bytes that cp1252 lacks.
_ENCODINGS = ["ascii", "utf-8", "utf-8-sig", "cp1252", "latin-1"]
_ENCODINGS += ["utf-16", "utf-16-be", "utf-16-le", "utf-32", "utf-32-be", "utf-32-le"]


def parquet_name(table: str) -> str:
    return f"{table}.parquet"


def user_path(given: PathLike) -> Path:
    """A path that a user gave, with its ~ expanded. It need not exist, but it could."""
    path = Path(given)
    try:
        path = path.expanduser()
        path.stat()
    except RuntimeError as error:
        raise BadInput(
            f"cannot use {given}: no home folder is known for {path.parts[0]}; give the full path"
        ) from error
    except ValueError as error:
        raise BadInput(f"cannot use {given}: no file can have this name") from error
    except OSError as error:
        if error.errno == errno.ELOOP:
            raise BadInput(f"cannot use {given}: its symbolic links form a loop") from error
        if error.errno in (errno.EACCES, errno.ENAMETOOLONG):
            raise BadInput(f"cannot use {given}: {error.strerror}") from error
    return path


def decoded(data: bytes) -> str:
    r"""Text as an editor saved it, whatever the locale: Unicode, or else Windows' Latin.

    >>> decoded("θ×\r\n".encode("utf-16")), decoded("×".encode("cp1252"))
    ('θ×\n', '×')
    """
    import chardet

    body = data.removesuffix(b"\x1a")  # DOS ends a file so
    found = chardet.detect(body, include_encodings=_ENCODINGS, max_bytes=len(body) + 1)
    if (encoding := found["encoding"]) is None:
        raise BadInput("the input is not text that sptdb can read: save it as UTF-8")
    text = data.decode(encoding, "replace")
    return re.sub(r"\r+\n?", "\n", text).lstrip("\ufeff").removesuffix("\x1a")


def sync(path: Path) -> None:
    """Force a file, or a folder's entries, to disk."""
    if os.name == "nt":  # Windows cannot sync through a read-only descriptor.
        return
    try:
        descriptor = os.open(path, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
    except OSError as error:  # some file systems cannot, above all for a folder
        if not path.is_dir() and error.errno not in (errno.EINVAL, errno.ENOSYS, errno.ENOTSUP):
            raise


def spared(what: str, instead: str = "another name") -> BadInput:
    return BadInput(f"{what}: choose {instead}, or give {option('force', True)} to replace it")
