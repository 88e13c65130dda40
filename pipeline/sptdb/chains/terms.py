"""The terms of a Hamiltonian on the sites 1…L, for each kind of boundary."""

from collections.abc import Sequence
from fractions import Fraction
from math import lcm, prod

from sptdb.algebra import modular
from sptdb.chains.edges import require_two_edges
from sptdb.chains.graph import GraphChain
from sptdb.chains.pauli import Letter, Pauli, combination, symmetry_on
from sptdb.chains.sites import SiteSymmetry
from sptdb.chains.stabilizers import PauliChain
from sptdb.errors import BadInput
from sptdb.theory import rings
from sptdb.theory.forms import Element


def ring_terms(
    chain: PauliChain, symmetry: SiteSymmetry, length: int, flux: Element
) -> list[Pauli]:
    terms = []
    for written, term in zip(chain.written, chain.terms, strict=True):
        for x in range(0, length if term.powers else 0, chain.cell):
            # Letters wrap one by one: on a short ring a Z can come round to its own X.
            wrapped = (w._replace(site=(w.site + x - 1) % length + 1) for w in written.word)
            twist = _twist(chain, term.shifted(x), symmetry, length, flux)
            terms.append(Pauli.of(chain.group, wrapped).rephased(written.phase + twist))
    return terms


def _twist(
    chain: PauliChain, term: Pauli, symmetry: SiteSymmetry, length: int, flux: Element
) -> Fraction:
    """The phase of U S U†, for U = ∏_(x≥1) g^flux(x) and S written with the seam after its site 0.

    A term longer than the ring gains one such phase each time that it crosses the seam.
    """
    crossings = (term.shifted(-x) for x in term.sites[:-1] if x % length == 0)
    phases = (chain.acting(symmetry, flux, range(1, s.sites.stop)).commutator(s) for s in crossings)
    return sum(phases, Fraction(0))


def require_ring(chain: PauliChain, symmetry: SiteSymmetry, length: int) -> None:
    """A ring must hold the widest term, unless it is a graph state's and keeps all of A."""
    kept = rings.kept(symmetry.algebra.without_reversals(), symmetry.cells(length))
    is_graph = isinstance(chain, GraphChain)
    if length <= chain.reach and not (is_graph and prod(kept.orders) == prod(symmetry.orders)):
        raise BadInput(
            f"a ring of length {length} is shorter than this model's widest term: it needs at "
            f"least {chain.reach + 1} sites"
            + (", or a multiple of the ring period" if is_graph else "")
        )


def infinite_terms(chain: PauliChain, length: int) -> list[Pauli]:
    """Those that start on the sites 1…L, which repeat."""
    if length % chain.cell:
        raise BadInput(f"the length must be a multiple of the cell, {chain.cell} sites")
    return chain.starting(range(1, length + 1))


def edge_terms(chain: PauliChain, symmetry: SiteSymmetry, length: int) -> list[Pauli]:
    """Symmetric terms that lift every edge state but the protected ones."""
    if not isinstance(chain, GraphChain) or chain.reversals:
        raise BadInput("only our own model of a phase with no reversal takes edge terms")
    require_two_edges(chain, length)
    sites = range(1, length + 1)
    # Each stabilizer that does not fit frees one qudit, on which its stump and a Z act.
    left: list[Pauli] = []
    right: list[Pauli] = []
    for i, x in chain.places(sites):
        stabilizer = chain.stabilizer(i, x)
        if stabilizer.sites[0] < 1 or stabilizer.sites[-1] > length:
            edge = left if stabilizer.sites[0] < 1 else right
            edge.append(stabilizer.within(sites).rephased(stabilizer.phase))
            edge.append(Pauli.of(chain.group, [Letter("Z", i, x, 1)]))
    return [term for edge in (left, right) if edge for term in _pinning(edge, symmetry)]


def _pinning(generators: Sequence[Pauli], symmetry: SiteSymmetry) -> list[Pauli]:
    group, exponent = symmetry.group, lcm(*symmetry.group)
    orders = [generator.order for generator in generators]
    sites = {site for generator in generators for site in generator.sites}
    kept = [symmetry_on(symmetry, p, sites) for p in range(len(symmetry.orders))]
    chosen: list[list[int]] = []
    while True:
        charges = [[int(g.commutator(other) * exponent) for other in kept] for g in generators]
        allowed = modular.kernel(charges, orders, [exponent] * len(kept))
        known = modular.solve(chosen, allowed.vectors, orders)
        if None not in known:
            break
        chosen.append(allowed.vectors[known.index(None)].tolist())
        kept.append(combination(group, generators, chosen[-1]))
    # Independent terms whose powers return to +1 can all be satisfied at once.
    terms = [combination(group, generators, vector) for vector in allowed.vectors]
    return [t.root_of_one(n) for t, n in zip(terms, allowed.orders, strict=True)]
