"""States saved as Julia and MATLAB save them, since neither program runs in the tests.

The ITensor layout is that of ext/ITensorsHDF5Ext in ITensors.jl, ext/NDTensorsHDF5Ext in NDTensors
and the h5_write functions of the C++ library.
"""

import itertools
from dataclasses import dataclass, replace

import h5py
import numpy as np


@dataclass(frozen=True)
class Index:
    id: int
    dim: int
    tags: str
    blocks: tuple = ()  # of (size, [(name, value, modulus), ...])
    arrow: int = 1
    primes: int = 0


def _group(parent, name, kind):
    group = parent.create_group(name)
    group.attrs["type"] = np.bytes_(kind.encode())  # HDF5.jl gives a lone string a fixed length
    group.attrs["version"] = 1
    return group


def _write_index(parent, name, index):
    group = _group(parent, name, "Index")
    group["id"], group["dim"] = np.uint64(index.id), index.dim
    group["dir"], group["plev"] = index.arrow if index.blocks else 0, index.primes
    _group(group, "tags", "TagSet")["tags"] = np.bytes_(index.tags.encode())
    group.attrs["space_type"] = np.bytes_(b"QNBlocks" if index.blocks else b"Int")
    if index.blocks:
        space = _group(group, "space", "QNBlocks")
        space["length"], space["dims"] = len(index.blocks), [size for size, _ in index.blocks]
        for n, (_, charges) in enumerate(index.blocks, 1):
            names, values, moduli = zip(*[*charges, *[("", 0, 0)] * 4][:4], strict=True)
            qn = _group(space, f"QN[{n}]", "QN")
            qn["names"] = np.array(names, dtype=h5py.string_dtype())
            qn["vals"], qn["mods"] = values, moduli


def write_tensor(parent, name, array, indices, dialect="julia"):
    group = _group(parent, name, "ITensor")
    inds = _group(group, "inds", "IndexSet")
    inds["length"] = len(indices)
    for n, index in enumerate(indices, 1):
        _write_index(inds, f"index_{n}", index)
    is_sparse, is_complex = bool(indices[0].blocks), np.iscomplexobj(array)
    kind = (
        f"{'BlockSparse' if is_sparse else 'Dense'}{{{'ComplexF64' if is_complex else 'Float64'}}}"
    )
    storage = _group(group, "store" if dialect == "old" else "storage", kind)
    data = array.T.ravel()
    if is_sparse:
        owners = [np.repeat(range(len(i.blocks)), [size for size, _ in i.blocks]) for i in indices]
        data, offsets = [], []
        for block in itertools.product(*(range(len(index.blocks)) for index in indices)):
            part = array[np.ix_(*(o == n for o, n in zip(owners, block, strict=True)))]
            if part.any():
                offsets += [*(n + 1 for n in block), len(data)]
                data += list(part.T.ravel())
        storage["ndims"], storage["offsets"] = len(indices), offsets
    if is_complex and dialect == "c++":
        storage["data"] = np.stack([np.real(data), np.imag(data)], axis=1)
        storage["data"].attrs["__complex__"] = "1"
    else:
        storage["data"] = data  # h5py, like HDF5.jl, makes a complex number of r and i


def save_itensor(path, tensors, tags="Qudit", blocks=None, *, name="psi", rng=None, **options):
    """An open chain. `tags` and `blocks` are those of every site, or functions of its position."""
    arrow, dialect = options.get("arrow", 1), options.get("dialect", "julia")
    links = []
    for x, tensor in enumerate(tensors):
        sizes = [n for n in (len(tensor) // 2, len(tensor) - len(tensor) // 2) if n]
        parts = tuple((n, []) for n in sizes) if blocks else ()
        links.append(Index(2**63 + x, len(tensor), f"Link,l={x}", parts))
    with h5py.File(path, "a") as file:
        mps = _group(file, name, "MPS")
        mps["length"], mps["llim"], mps["rlim"] = len(tensors), 0, len(tensors) + 1
        for x, array in enumerate(tensors, 1):
            own_tags = tags(x) if callable(tags) else f"{tags},Site,n={x}"
            own_blocks = tuple(blocks(x) if callable(blocks) else blocks or ())
            indices = [Index(x, array.shape[1], own_tags, own_blocks, arrow)]
            if x < len(tensors):
                indices.append(links[x])
            if x > 1:
                indices.insert(0, replace(links[x - 1], arrow=-1))
            order = rng.permutation(len(indices)) if rng else range(len(indices))
            array = array.reshape([index.dim for index in indices]).transpose(order)
            write_tensor(mps, f"MPS[{x}]", array, [indices[n] for n in order], dialect)
    return path


def as_matlab_holds(array):
    """At least two axes, and no further ones of length 1 at the end."""
    array = np.atleast_2d(array)
    while array.ndim > 2 and array.shape[-1] == 1:
        array = array[..., 0]
    return array


def cell(arrays):
    row = np.empty((1, len(arrays)), dtype=object)
    for x, array in enumerate(arrays):
        row[0, x] = as_matlab_holds(array)
    return row


def save_mat73(path, variables):
    def write(group, name, value):
        value, kind = as_matlab_holds(value), b"double"
        if value.dtype == object:
            refs = group.file.require_group("#refs#")
            made = [write(refs, f"r{len(refs)}", part).ref for part in value.ravel()]
            value, kind = np.array(made, dtype=h5py.ref_dtype).reshape(value.shape), b"cell"
        elif np.iscomplexobj(value):
            value = np.ascontiguousarray(value).view([("real", float), ("imag", float)])
        dataset = group.create_dataset(name, data=value.T, compression="gzip")
        dataset.attrs["MATLAB_class"] = np.bytes_(kind)
        return dataset

    with h5py.File(path, "w", userblock_size=512) as file:
        for name, value in variables.items():
            write(file, name, value)
    with open(path, "r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")
