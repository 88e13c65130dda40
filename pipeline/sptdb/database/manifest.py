"""manifest.json: what was built, and each file's checksum."""

import hashlib
import json
import re
from dataclasses import asdict, dataclass
from pathlib import Path

from sptdb.database.parameters import Parameters
from sptdb.database.schema import stored_tables
from sptdb.errors import BadInput, CheckFailed, SptdbError
from sptdb.files import parquet_name
from sptdb.version import VERSION

MANIFEST = "manifest.json"
CATALOG = "catalog.duckdb"
PAGE = "index.html"
FORMAT_VERSION = 4


@dataclass(frozen=True, slots=True)
class Manifest:
    parameters: Parameters
    row_counts: dict[str, int]
    checksums: dict[str, str]  # SHA-256 by file name
    format_version: int
    package_version: str = VERSION

    def write(self, path: Path) -> None:
        path.write_text(json.dumps(asdict(self), indent=2, sort_keys=True) + "\n", "utf-8")


def checksum(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def refuse_newer(version: int, path: Path) -> None:
    if version > FORMAT_VERSION:
        raise BadInput(
            f"{path} has format version {version}, newer than the {FORMAT_VERSION} "
            f"that sptdb {VERSION} reads: upgrade sptdb"
        )


def read_manifest(path: Path) -> Manifest:
    damaged = CheckFailed(f"{path} is damaged, or is not a manifest of sptdb")
    try:
        fields = json.loads(path.read_bytes())
        version = int(fields["format_version"])
    except (ValueError, KeyError, TypeError, OverflowError, RecursionError) as error:
        raise damaged from error
    refuse_newer(version, path)
    try:
        manifest = Manifest(
            Parameters(**fields["parameters"]),
            dict(fields["row_counts"]),
            dict(fields["checksums"]),
            version,
            fields["package_version"],
        )
    except (ValueError, KeyError, TypeError) as error:
        raise damaged from error
    # These names are joined to the folder's path when files are replaced.
    if version < 1 or not all(re.fullmatch(r"\w+\.\w+", name) for name in manifest.checksums):
        raise damaged
    if not all(type(count) is int and count >= 0 for count in manifest.row_counts.values()):
        raise damaged
    return manifest


def database_files(folder: Path) -> list[str]:
    """Those that its manifest names. If that is damaged or lost, all that it might have named."""
    try:
        return [MANIFEST, *read_manifest(folder / MANIFEST).checksums]
    except (OSError, SptdbError):
        if not (folder / CATALOG).exists():  # no manifest, or another program's
            return []
    names = (MANIFEST, CATALOG, PAGE, *map(parquet_name, stored_tables()))
    return [name for name in names if (folder / name).exists()]
