"""What kind of file this is, by its contents."""

import codecs
import os
import re
from pathlib import Path
from typing import Literal

from sptdb.errors import BadInput, quoted
from sptdb.files import decoded
from sptdb.readers.text.operators import looks_like_terms
from sptdb.readers.text.toml import opening

Kind = Literal["npy", "npz", "hdf5", "matlab", "matlab-hdf5", "numbers", "text"]
_HDF5 = b"\x89HDF"
_HDF5_PLACES = (0, 512, 1024, 2048)  # a program may put a header of its own first
_START_BYTES = 2**16
_OF_STATES = (".hdf", ".npz", ".npy", ".mat", ".toml", ".txt", ".dat", ".csv", ".pkl", ".pickle")
_PICKLE = (
    "looks like a pickle, which can run code and is never opened; if you trust it, convert it: "
    "from tenpy.tools.hdf5_io import load, save; save(load('a.pkl'), 'a.h5'), "
    "or load it in Python and give the state to sptdb.identify"
)
_FROM_JULIA = 'in Julia, save an ITensor MPS with h5open(f -> write(f, "psi", psi), "psi.h5", "w")'
_FROM_MATLAB = "save it again with save('-v7', ...)"
_READABLE = "give a state as .h5, .npz, .npy, .mat or a column of numbers, or stabilizers as TOML"
_UNREADABLE = {
    rb"\x80[\x02-\x05]": _PICKLE,
    rb"HDF5-based Julia Data Format": f"is a JLD2 file: {_FROM_JULIA}",
    rb"Julia data file \(HDF5\)": f"is a JLD file: {_FROM_JULIA}",
    rb"7JL": f"was written by Julia's serialize: {_FROM_JULIA}",
    rb"Octave-1-[LB]|# Created by Octave": f"is in Octave's own format: {_FROM_MATLAB}",
    rb"\x1f\x8b": "is compressed with gzip: unpack it first (a pickle inside is never opened)",
    rb"BZh[1-9]1AY": "is compressed with bzip2: unpack it first",
    rb"\xfd7zXZ": "is compressed with xz: unpack it first",
    rb"\x28\xb5\x2f\xfd": "is compressed with Zstandard: unpack it first",
    rb"7z\xbc\xaf": "is a 7-Zip archive: unpack it first",
    rb".{257}ustar[\0 ]": "is a tar archive: unpack it first",
    rb"version https://git-lfs": "is a Git LFS pointer: fetch the file with git lfs pull",
    rb"%PDF-": f"is a PDF document: {_READABLE}",
    rb"\x89PNG|\xff\xd8\xff": f"is an image: {_READABLE}",
    rb"PAR1": f"is a Parquet table: {_READABLE}",
    rb".{8}DUCK|SQLite format 3": f"is a database: {_READABLE}",
}
NUMBER_LINE = re.compile(r"^[ \t(\"]*+[-+]?(?:\.?\d|(?i:nan|inf)\b)[^=XYZ\n]*+$", re.MULTILINE)
_NOT_TOML = {
    r"\s*(\{\s*[\"}]|\[\s*[\[\d\"{-])": "JSON",
    r"\s*<[!?a-zA-Z]": "HTML or XML",
    r"[^=\n#\[]*[,;\t][^=\n]*(\n|$)": "a CSV table",
}


def kind_of(path: Path) -> Kind:
    """The kind of a file that we read. Any other is refused by name."""
    if path.is_dir():
        raise BadInput(f"{path} is a folder: give one file in it")
    if path.exists() and not path.is_file():  # opening a pipe would wait for its writer
        raise BadInput(f"{path} is a pipe or a device: save what it gives as a file")
    if not path.exists() and not re.search(r"/|\.\w+$", str(path)):
        raise BadInput(
            f"there is no file {quoted(path)}, nor are these stabilizers in a notation that "
            "sptdb reads, such as ZXZ or 'Z[-1] X[0] Z[1]'"
        )
    start, suffix = opening(path, _START_BYTES), path.suffix.lower()
    if not start:
        raise BadInput(f"{path} is empty")
    if start.startswith(b"\x93NUMPY"):
        return "npy"
    if start.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return "npz"
    if start.startswith(b"MATLAB "):
        return "matlab-hdf5" if start.startswith(_HDF5, 512) else "matlab"
    if suffix in (".pkl", ".pklz", ".pickle") and not start.startswith(_HDF5):
        raise BadInput(f"{path} {_PICKLE}")
    for signature, complaint in _UNREADABLE.items():
        if re.match(signature, start, re.DOTALL):
            raise BadInput(f"{path} {complaint}")
    if any(start.startswith(_HDF5, place) for place in _HDF5_PLACES):
        return "hdf5"
    if b"\0" not in start or start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "numbers" if _has_numbers(decoded(start)) else "text"
    if suffix == ".mat":
        raise BadInput(f"{path} is damaged, or of MATLAB's version 4: {_FROM_MATLAB}")
    raise BadInput(f"{path} is damaged, or a binary file of no kind that we know: {_READABLE}")


def is_note(path: Path) -> bool:
    """Whether a file that holds no state was not meant to: text such as a log, or a script."""
    if not re.fullmatch(r"\.[a-z]+", suffix := path.suffix.lower()) or suffix in _OF_STATES:
        return False
    return path.is_file() and os.access(path, os.R_OK) and b"\0" not in opening(path, _START_BYTES)


def _has_numbers(text: str) -> bool:
    """Whether a line starts with a number, outside any list or string that TOML or JSON opened."""
    header, *rest = NUMBER_LINE.split(re.sub(r"[#%].*", "", text), maxsplit=1)
    is_open = header.count("[") > header.count("]") or re.search("'''|\"\"\"", header)
    return bool(rest) and not is_open


def require_no_other_text(path: Path) -> None:
    """Name the format of a text file that has failed as TOML, if it plainly has another."""
    start = opening(path, _START_BYTES).decode("utf-8-sig", errors="replace")
    if not re.search(r"(?m)^\W*[\w-]{2,}\W*=", start) and looks_like_terms(start):
        raise BadInput(
            f"{path} has terms but no key: write stabilizers = ['ZXZ'], with each of your terms "
            "in quotes, or give the terms themselves in place of the file"
        )
    for pattern, name in _NOT_TOML.items():
        if re.match(pattern, start):
            raise BadInput(f"{path} is {name}: {_READABLE}")
