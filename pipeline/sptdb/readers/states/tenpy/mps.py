"""One MPS of TeNPy's, as plain tensors in the standard bases of its sites."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from sptdb.algebra.elimination import Array
from sptdb.detection.chain import Site, State
from sptdb.errors import BadInput, CannotTell, quoted
from sptdb.readers.states.arrays import checked_tensors
from sptdb.readers.states.sizes import require_small
from sptdb.readers.states.tenpy.lattice import read_layout
from sptdb.readers.states.tenpy.regrouping import reordered, ungrouped
from sptdb.readers.states.tenpy.results import is_state, is_uniform, largest_bond
from sptdb.readers.states.tenpy.saved import identity
from sptdb.readers.states.tenpy.sites import SavedSite, read_site, without_moments

_AXES = ["vL", "p", "vR"]
_BOND_AXES = ["vL", "vR"]


def read_mps(psi: Any, beside: Sequence[Mapping[str, Any]], doubts: tuple[str, ...]) -> State:
    if hasattr(psi, "uMPS_GS"):
        raise CannotTell("a MomentumMPS is an excitation: give its ground state, uMPS_GS")
    boundary = "infinite" if is_uniform(psi) else psi.bc
    if boundary not in ("finite", "infinite"):
        raise CannotTell(
            f"the MPS has {quoted(boundary)} boundaries: give a finite or infinite one"
        )
    finite = boundary == "finite"
    tensors, sites = _tensors(psi, finite)
    tensors = checked_tensors(tensors, finite)

    # group_sites serves an algorithm, and leaves the lattice and its width as they were.
    width, grouped, count = _width(psi, beside), int(getattr(psi, "grouped", 1)), len(sites)
    while all(site.parts for site in sites) and (grouped > 1 or len(sites) % (width or 1)):
        grouped //= len(sites[0].parts)
        tensors, sites = ungrouped(tensors, sites)
    layout = read_layout(sites, width, beside)
    block = layout.block
    if block is None and len(sites) > count:  # with no lattice to say otherwise, a group is a site
        block = -(-len(sites) // count)
    tensors, sites = reordered(tensors, sites, layout.places)
    sites = without_moments(sites, layout.block or 1)
    most = largest_bond(beside)
    return State(tensors, finite, sites, block, doubts=doubts, program="TeNPy", largest_bond=most)


def _width(psi: Any, beside: Sequence[Mapping[str, Any]]) -> int | None:
    """A UniformMPS is saved without its width, which the state that it came from has."""
    sources = [psi]
    if is_uniform(psi):
        sources += [each.get("psi") for each in beside if "simulation_parameters" in each]
    widths = (getattr(source, "unit_cell_width", None) for source in sources if is_state(source))
    return next((int(width) for width in widths if width is not None), None)


def _tensors(psi: Any, finite: bool) -> tuple[list[Array], list[Site]]:
    """A shift by a unit cell changes the dipole charges of a tensor, but not its entries."""
    stored, own_sites = psi._AR if is_uniform(psi) else psi._B, list(psi.sites)
    forms = [None] * len(own_sites) if is_uniform(psi) else list(psi.form)
    if not len(stored) == len(own_sites) == len(forms):
        raise ValueError("it has not one tensor for each site")
    bases: dict[Any, SavedSite] = {}
    blocks, tensors, x = [], [], 0
    try:
        for x, site in enumerate(own_sites):
            if identity(site) not in bases:
                bases[identity(site)] = read_site(site)
            blocks.append(stored[x])
        require_small("the MPS", (each.shape for each in blocks))
        for x, site in enumerate(own_sites):
            tensor, places = _dense(blocks[x], _AXES), bases[identity(site)].places
            if tensor.shape[1] != len(places):
                raise ValueError("its tensor has not the dimension of its site")
            # A form is the power of the Schmidt values in a tensor, on its left and its right.
            before, form = forms[x - 1], forms[x]
            if before is not None and form is not None and (x or not finite):
                tensor = _with_schmidt_values(tensor, psi, x, 1 - before[1] - form[0])
            tensors.append(tensor[:, places])
    except Exception as error:
        error.add_note(f"site {x}")
        raise
    return tensors, [bases[identity(site)].site for site in own_sites]


def _dense(tensor: Any, axes: Sequence[str]) -> Array:
    labels = tensor.get_leg_labels()
    if "q" in labels:
        raise CannotTell("the MPS is a purification, of a mixed state: give that of a pure state")
    if sorted(labels) != sorted(axes):
        raise BadInput(f"a tensor has the legs {quoted(labels)}: give the MPS of a pure state")
    return np.transpose(tensor.to_ndarray(), [labels.index(axis) for axis in axes])


def _with_schmidt_values(tensor: Array, psi: Any, x: int, power: float) -> Array:
    if power == 0:
        return tensor
    values = psi._S[x]
    if values is None or (len(values.shape) == 2 and abs(power) != 1):
        raise BadInput("the MPS lacks its Schmidt values: call psi.canonical_form() first")
    if len(values.shape) == 2:  # as DMRG's mixer leaves them
        require_small("the MPS", [values.shape])
        matrix = _dense(values, _BOND_AXES)
        return np.tensordot(matrix if power > 0 else np.linalg.pinv(matrix), tensor, 1)
    factors = np.where(values > 0, values, 1) ** power * (values > 0)
    return np.asarray(factors[:, None, None] * tensor)
