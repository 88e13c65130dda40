"""ITensor's MPS in HDF5, as its Julia and C++ versions write it."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from math import prod
from typing import Any

import numpy as np

from sptdb.algebra.elimination import Array
from sptdb.detection.chain import Charge, Site, State
from sptdb.errors import BadInput, CannotTell, quoted
from sptdb.readers.states import hdf5, networks
from sptdb.readers.states.sizes import require_small
from sptdb.readers.states.told import Told

_OTHERS = {
    "MPO": "an ITensor MPO, which is an operator",
    "ITensor": "a single ITensor",
    "InfiniteCanonicalMPS": "an InfiniteCanonicalMPS, whose AL tensors can be given as arrays",
    "IndexSet": "a set of ITensor indices",
    "Index": "an ITensor index",
}
_FERMIONS = {"Fermion", "Electron", "Elec", "tJ"}
_SPIN_NAMES = {"SpinHalf": "S=1/2", "S=½": "S=1/2", "SpinOne": "S=1"}
_HIGHEST_MOMENT = 4  # that is looked for among the conserved charges

_Kind = tuple[str, int]  # a charge's name and modulus


@dataclass(frozen=True, slots=True)
class _Index:
    """Two are the same index if they agree in these first three, whatever their arrows."""

    id: int
    tags: frozenset[str]
    primes: int
    dimension: int = field(compare=False)
    node: Any = field(compare=False)

    def blocks(self) -> Array:
        sizes = hdf5.values(self.node["space/dims"])
        if sizes.min() < 0 or sum(sizes.tolist()) != self.dimension:
            raise ValueError(f"the blocks of {self.node.name} do not make up its dimension")
        return sizes


def objects_in(file: Any) -> Iterator[Any]:
    """The groups that ITensor wrote, at any depth."""
    waiting, seen = [file], {file}
    while waiting:
        for node in filter(hdf5.is_group, hdf5.children(waiting.pop())):
            if is_itensor(node):
                yield node
            elif node not in seen and "class" not in node.attrs:  # which marks TeNPy's objects
                seen.add(node)
                waiting.append(node)


def is_itensor(node: Any) -> bool:
    """SeeMPS has the same type, for bare arrays."""
    if any(not hdf5.is_group(node.get(f"MPS[{x}]", node)) for x in (0, 1)):
        return False
    return hdf5.attribute(node, "type") in ("MPS", *_OTHERS)


def other_than_a_state(node: Any) -> str | None:
    return _OTHERS.get(hdf5.attribute(node, "type"))


def _integer(group: Any, name: str) -> int:
    return int(hdf5.values(group[name]).item())


def _indices(tensor: Any) -> list[_Index]:
    indices = []
    for n in range(1, _integer(tensor, "inds/length") + 1):
        node = tensor[f"inds/index_{n}"]
        tags = hdf5.text(hdf5.values(node["tags/tags"])).replace('"', "").split(",")
        primes = _integer(node, "plev" if "plev" in node else "tags/plev")
        number, dimension = _integer(node, "id"), _integer(node, "dim")
        if dimension < 1:
            raise ValueError(f"{node.name} has dimension {dimension}")
        indices.append(_Index(number, frozenset(map(str.strip, tags)), primes, dimension, node))
    return indices


def read_node(mps: Any, told: Told) -> State:
    if other := other_than_a_state(mps):
        raise BadInput(f"{quoted(mps.name)} is {other}: give an MPS")
    length = _integer(mps, "length")
    if length != sum(name.startswith("MPS[") for name in mps):
        raise ValueError(f"{mps.name} does not have {length} tensors")
    nodes = [mps[f"MPS[{x}]"] for x in range(1, length + 1)]
    indices = [_indices(node) for node in nodes]
    require_small(quoted(mps.name), ([index.dimension for index in own] for own in indices))
    loose = networks.unshared(indices)
    physical = [_site_index(*found) for found in zip(nodes, indices, loose, strict=True)]
    _require_in_order(physical)
    sites, doubts = _sites(physical)
    arrays = [_dense(node, own) for node, own in zip(nodes, indices, strict=True)]
    state = networks.state_of(arrays, indices, physical, told)
    others = [replace(other, sites=sites) for other in state.others]
    return replace(state, sites=sites, program="ITensor", doubts=doubts, others=others)


def _site_index(node: Any, indices: Sequence[_Index], loose: Sequence[object]) -> _Index:
    free = [index for index in indices if index in loose]
    found = [index for index in free if "Site" in index.tags]
    found = found or [index for index in free if index.dimension > 1]
    if len(found) != 1:
        raise BadInput(
            f"{node.name} has {len(found)} site indices: give a pure state, with one a tensor"
        )
    return found[0]


def _require_in_order(physical: Sequence[_Index]) -> None:
    tags = [tag for index in physical for tag in index.tags]
    places = [int(tag[2:]) for tag in tags if re.fullmatch(r"n=[0-9]{1,9}", tag)]
    # Numbers that repeat are those of several species, each counted on its own.
    if len(set(places)) == len(places) == len(physical) and places != sorted(places):
        raise CannotTell(
            "by their tags n=1, n=2, ... the sites are out of order along the MPS, "
            "so their positions are not known: put them in order with movesites"
        )


def _dense(node: Any, indices: Sequence[_Index]) -> Array:
    storage = node["storage" if "storage" in node else "store"]  # the latter up to version 0.1
    kind = hdf5.attribute(storage, "type")
    layout = kind.partition("{")[0].rpartition(".")[2]
    if layout not in ("Dense", "BlockSparse") or "data" not in storage:
        raise BadInput(
            f"{node.name} is stored as {quoted(kind)}, not as Dense or BlockSparse numbers"
        )
    shape = [index.dimension for index in indices]
    dataset = storage["data"]
    is_paired = "__complex__" in dataset.attrs  # C++ adds an axis for the two parts
    if dataset.size > prod(shape) * (2 if is_paired else 1):
        raise ValueError(f"{node.name} has more data than its indices allow")
    data = hdf5.values(dataset)
    if is_paired:
        data = hdf5.complex_from(data[:, 0], data[:, 1])
    if layout == "Dense":
        return data.reshape(shape, order="F")
    return _from_blocks(data, hdf5.values(storage["offsets"]), indices)


def _from_blocks(data: Array, offsets: Array, indices: Sequence[_Index]) -> Array:
    """A row of `offsets` is a block's number on each index, from 1, and its place in `data`."""
    edges = [[0, *np.cumsum(index.blocks()).tolist()] for index in indices]
    array = np.zeros([index.dimension for index in indices], dtype=data.dtype)
    rows = offsets.reshape(-1, len(indices) + 1)
    if len(np.unique(rows[:, :-1], axis=0)) < len(rows) or (rows[:, :-1] < 1).any():
        raise ValueError("a tensor's blocks are misnumbered")
    used = 0
    for *block, start in rows[np.argsort(rows[:, -1])].tolist():
        view = array[tuple(slice(e[n - 1], e[n]) for e, n in zip(edges, block, strict=True))]
        if start < used:
            raise ValueError("a tensor's blocks overlap")
        used = start + view.size
        view[...] = data[start:used].reshape(view.shape, order="F")
    return array


def _charges(index: _Index) -> dict[_Kind, Array]:
    """Each charge on the site's basis states, which come block by block."""
    charges: dict[_Kind, Array] = {}
    if "space" not in index.node:
        return charges
    sizes, arrow = index.blocks(), _integer(index.node, "dir")
    for n, (size, end) in enumerate(zip(sizes, np.cumsum(sizes), strict=True), 1):
        block = index.node[f"space/QN[{n}]"]
        columns = (hdf5.values(block[key]).tolist() for key in ("names", "vals", "mods"))
        for name, value, modulus in zip(*columns, strict=True):
            if modulus:  # 0 marks an unused slot
                kind = (hdf5.text(name), modulus)
                values = charges.setdefault(kind, np.zeros(index.dimension, dtype=int))
                values[end - size : end] = -value if arrow < 0 else value
    return charges


def _sites(physical: Sequence[_Index]) -> tuple[list[Site], tuple[str, ...]]:
    found = [_charges(index) for index in physical]
    kinds = sorted({kind for charges in found for kind in charges})
    if any(modulus < 0 for _, modulus in kinds) or any(i.tags & _FERMIONS for i in physical):
        raise CannotTell(
            "the sites are fermions, whose phases are not those of spins or bosons", "fermions"
        )
    columns = []
    for name, modulus in kinds:
        order = 0 if modulus == 1 else modulus  # ITensor's 1 is U(1)
        column = []
        for index, charges in zip(physical, found, strict=True):
            values = charges.get((name, modulus), np.zeros(index.dimension, dtype=int))
            column.append(
                Charge(name, order, tuple((values % order if order else values).tolist()))
            )
        columns.append(column)
    has_uniform = any(len(set(column[1:-1])) == 1 for column in columns)
    kept = [column for column in columns if not _depends_on_position(column[1:-1], has_uniform)]
    is_bra = kinds and all(_integer(index.node, "dir") < 0 for index in physical)
    doubt = "the arrows are those of dag(psi), whose phase is the inverse of psi's"
    sites = []
    for x, index in enumerate(physical):
        own = tuple(column[x] for column in kept)
        is_spin = _is_spin(index, own)
        rises = any(q.name == "Sz" and q.values[0] < q.values[-1] for q in own)
        sites.append(Site(index.dimension, is_spin, own, is_ascending=is_spin and rises))
    return sites, (doubt,) if is_bra else ()


def _depends_on_position(bulk: Sequence[Charge], has_uniform: bool) -> bool:
    """Whether a charge is a moment, such as the dipole's, and not that of a sublattice."""
    if len(set(bulk)) < 2 or len({len(charge.values) for charge in bulk}) > 1:
        return False
    if not (modulus := bulk[0].modulus):
        return len(set(bulk)) > max(2, len(bulk) // 2)  # it never repeats
    differences = np.diff([charge.values for charge in bulk], _HIGHEST_MOMENT + 1, axis=0)
    return has_uniform and not (differences % modulus).any()


def _is_spin(index: _Index, charges: Sequence[Charge]) -> bool:
    """Whether it is tagged as a spin, and its charges have not reordered the states of S^z."""
    twice = index.dimension - 1
    tags = {f"S={twice}/2", f"S={Fraction(twice, 2)}"}  # C++'s CustomSpin writes S=2/2
    if not tags & {_SPIN_NAMES.get(own, own) for own in index.tags}:
        return False
    if "space" in index.node and index.blocks().max() > 1:
        return False
    steps = [np.diff(c.values) % c.modulus if c.modulus else np.diff(c.values) for c in charges]
    return all(len(set(step)) == 1 for step in steps)
