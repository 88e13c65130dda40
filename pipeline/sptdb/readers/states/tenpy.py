"""TeNPy's MPS, as an object or as the HDF5 that its simulations save.

The file is read with h5py alone: TeNPy's own loader imports and runs what a file names.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from math import prod
from pathlib import Path
from typing import Any

import numpy as np

from sptdb.algebra.elimination import Array
from sptdb.detection.chain import Charge, Site, State
from sptdb.errors import BadInput, quoted
from sptdb.limits import MAX_TENSOR_ENTRIES
from sptdb.readers.states.arrays import checked_tensors

_AXES = ["vL", "p", "vR"]
_BOND_AXES = ["vL", "vR"]


@dataclass(frozen=True, slots=True)
class _Site:
    tensor: Array
    form: tuple[float, float] | None  # the powers of the Schmidt values in it, left and right
    schmidt: Array | None  # on its left
    order: Array  # TeNPy sorts by charge: its state n is the site's standard state order[n]
    kind: str
    charges: Array


def _state(sites: Sequence[_Site], boundary: str, grouped: int, moduli: Array) -> State:
    if boundary not in ("finite", "infinite"):
        raise BadInput(f"the MPS has {quoted(boundary)} boundaries: give a finite or infinite one")
    if grouped != 1:
        raise BadInput("the MPS has grouped sites: call psi.group_split() first")
    tensors = []
    for x, site in enumerate(sites):
        tensor, before = site.tensor[:, np.argsort(site.order)], sites[x - 1].form
        if before and site.form and (x or boundary == "infinite"):
            tensor = _with_schmidt_values(tensor, site.schmidt, 1 - before[1] - site.form[0])
        tensors.append(tensor)
    first, finite = sites[0], boundary == "finite"
    standard = first.charges[np.argsort(first.order)]
    charges = [Charge("", int(n), tuple(standard[:, c])) for c, n in enumerate(moduli) if n > 1]
    is_spin = first.kind in ("SpinSite", "SpinHalfSite")
    return State(
        checked_tensors(tensors, finite),
        finite,
        [Site(len(standard), is_spin, tuple(charges))] * len(tensors),
    )


def _with_schmidt_values(tensor: Array, values: Array | None, power: float) -> Array:
    if power == 0:
        return tensor
    if values is None or (values.ndim == 2 and abs(power) != 1):
        raise BadInput("the MPS lacks its Schmidt values: call psi.canonical_form() first")
    if values.ndim == 2:  # as DMRG's mixer leaves them
        return np.tensordot(values if power > 0 else np.linalg.pinv(values), tensor, 1)
    factors = np.where(values > 0, values, 1) ** power * (values > 0)
    return np.asarray(factors[:, None, None] * tensor)


def _ordered(array: Array, labels: Sequence[str], axes: Sequence[str]) -> Array:
    if sorted(labels) != sorted(axes):
        raise BadInput(f"a tensor has the legs {quoted(labels)}: give the MPS of a pure state")
    return array.transpose([labels.index(axis) for axis in axes])


def from_object(psi: Any) -> State:
    def dense(value: Any, axes: Sequence[str]) -> Any:
        if not hasattr(value, "to_ndarray"):
            return value
        return _ordered(value.to_ndarray(), value.get_leg_labels(), axes)

    sites = [
        _Site(
            dense(psi.get_B(x, form=None), _AXES),
            psi.form[x],
            dense(psi.get_SL(x), _BOND_AXES),
            site.perm,
            type(site).__name__,
            site.leg.to_qflat(),
        )
        for x, site in enumerate(psi.sites)
    ]
    return _state(sites, psi.bc, psi.grouped, psi.chinfo.mod)


def read_hdf5(path: Path) -> State:
    import h5py

    place = "the file"
    try:
        with h5py.File(path, "r") as file:
            psi, sites = _find_mps(file, path), []
            for x, site in enumerate(_items(psi["sites"])):
                place = f"site {x} of {psi.name}"
                form, values = (psi[f"{key}/{x}"] for key in ("canonical_form", "singular_values"))
                sites.append(
                    _Site(
                        _dense(psi[f"tensors/{x}"], _AXES),
                        None if _is_none(form) else (form["0"][()], form["1"][()]),
                        None if _is_none(values) else _dense(values, _BOND_AXES),
                        site["perm"][()],
                        site.attrs["class"],
                        _leg(site["leg"])[1],
                    )
                )
            place = psi.name
            boundary, grouped = psi["boundary_condition"][()].decode(), psi.attrs.get("grouped", 1)
            return _state(sites, boundary, grouped, psi["chinfo/U1_ZN"][()])
    except BadInput:
        raise
    except (OSError, LookupError, ValueError, TypeError, AttributeError, RuntimeError) as error:
        raise BadInput(f"cannot read {place} in {path} as TeNPy's MPS: {error}") from error


def _find_mps(file: Any, path: Path) -> Any:
    for name in ("psi", "/", "resume_data/psi"):
        if name in file and "tensors" in file[name]:
            return file[name]
    found = [node for node in file.values() if node and node.attrs.get("class") == "MPS"]
    if len(found) != 1:
        raise BadInput(f"{path} holds {len(found)} MPS: save one, under the key psi")
    return found[0]


def _items(node: Any) -> list[Any]:
    return [node[str(n)] for n in range(node.attrs["len"])]


def _is_none(node: Any) -> bool:
    return bool(node.attrs.get("type") == "None")


def _leg(leg: Any) -> tuple[Array, Array]:
    """Where each block of indices starts, and the charges of each index."""
    if leg.attrs["format"] == "flat":
        return np.arange(leg.attrs["ind_len"] + 1), leg["charges"][()]
    if leg.attrs["format"] == "compact":
        blocks = leg["blockcharges"][()]
        starts, charges = np.append(blocks[:, 0], blocks[-1, 1]), blocks[:, 2:]
    else:
        starts, charges = leg["slices"][()], leg["charges"][()]
    return starts, np.repeat(charges, np.diff(starts), axis=0)


def _dense(node: Any, axes: Sequence[str]) -> Array:
    if node.attrs.get("type") == "array":
        return np.asarray(node[()])
    legs = _items(node["legs"])
    if any(leg.attrs["format"] == "flat" for leg in legs):
        raise BadInput(
            "the flat LegCharge format loses the blocks' places: save in the default one"
        )
    starts = [_leg(leg)[0] for leg in legs]
    shape = [int(start[-1]) for start in starts]
    if prod(shape) > MAX_TENSOR_ENTRIES:
        raise BadInput(f"{node.name} is past the limit of {MAX_TENSOR_ENTRIES:,} entries")
    blocks = [block[()] for block in _items(node["blocks"])]
    array = np.zeros(shape, dtype=complex if any(map(np.iscomplexobj, blocks)) else float)
    for block, indices in zip(blocks, node["block_inds"][()], strict=True):
        array[tuple(slice(s[n], s[n + 1]) for s, n in zip(starts, indices, strict=True))] = block
    return _ordered(array, [label[()].decode() for label in _items(node["labels"])], axes)
