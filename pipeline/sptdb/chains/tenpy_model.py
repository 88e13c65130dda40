"""Stabilizer Hamiltonians for TeNPy. Importing this module needs the `tenpy` extra."""

from collections.abc import Sequence
from math import prod
from typing import Any

import numpy as np
from tenpy.linalg.charges import LegCharge
from tenpy.models.lattice import Chain
from tenpy.models.model import CouplingModel, MPOModel
from tenpy.networks.site import Site

from sptdb.algebra.groups import Orders
from sptdb.chains.pauli import Letter, Pauli, tenpy_term
from sptdb.chains.sparse import matrix


def clock_site(group: Orders) -> Any:
    """A site with X1, Z1, X1hc, Z1hc, X2, ..., and plain X, Z, Xhc, Zhc if G has one factor.

    Here X|n⟩ = |n+1⟩. TeNPy's own ClockSite shifts the other way, which would negate labels.
    """
    site = Site(LegCharge.from_trivial(prod(group)), sort_charge=False)
    for i in range(len(group)):
        for kind in "XZ":
            dense = matrix(Pauli.of(group, [Letter(kind, i, 0, 1)]), range(1)).toarray()
            dense = dense if dense.imag.any() else dense.real
            for name in [f"{kind}{i + 1}"] + [kind] * (len(group) == 1):
                site.add_op(name, dense, hc=False)
                site.add_op(f"{name}hc", dense.conj().T, hc=name)
    return site


class StabilizerModel(CouplingModel, MPOModel):  # type: ignore[misc]
    """H = −Σ (term + h.c.). TeNPy's site 0 is the site 1 of the terms.

    After adding terms with `add_onsite`, `add_coupling` or `add_multi_coupling`, call
    `init_H_from_terms()`.
    """

    def __init__(self, group: Orders, terms: Sequence[Pauli], length: int, infinite: bool) -> None:
        bc, bc_mps = ("periodic", "infinite") if infinite else ("open", "finite")
        lattice = Chain(length, clock_site(group), bc=bc, bc_MPS=bc_mps)
        CouplingModel.__init__(self, lattice)
        for term in terms:
            strength = np.real_if_close(-np.exp(2j * np.pi * float(term.phase))).item()
            operators = [(name, (site, 0)) for name, site in tenpy_term(term)]
            self.add_local_term(strength, operators, plus_hc=True)
        MPOModel.__init__(self, lattice, self.calc_H_MPO())

    def init_H_from_terms(self) -> None:
        self.H_MPO = self.calc_H_MPO()
