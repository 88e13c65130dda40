"""String order: U_a on a stretch of sites, with the two ends that give it expectation 1."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from sptdb.chains.pauli import Pauli
from sptdb.chains.sites import SiteSymmetry
from sptdb.chains.stabilizers import PauliChain
from sptdb.errors import CheckFailed
from sptdb.steps import counted
from sptdb.theory.forms import Form


@dataclass(frozen=True, slots=True)
class Dressed:
    """whole = U_a · left · right, up to a phase."""

    whole: Pauli
    left: Pauli
    right: Pauli
    left_charges: tuple[Fraction, ...]  # U_b left U_b† = exp(2πi q) left, for each generator b
    right_charges: tuple[Fraction, ...]


def of_generators(chain: PauliChain, symmetry: SiteSymmetry, length: int) -> list[Dressed]:
    """On the sites 1…L, which must hold both edges."""
    sites, size = range(1, length + 1), range(len(symmetry.orders))
    chain.require_short(symmetry, sites, len(size))
    wholes = [chain.string(symmetry, ((p, 1),), sites) for p in counted("strings", size)]
    bare = chain.generators_on(symmetry, sites)
    dressings = [u**-1 * whole for u, whole in zip(bare, wholes, strict=True)]
    dressed = sorted({x for dressing in dressings for x, _ in dressing.powers})
    halves = [x for x in dressed if x <= length // 2], [x for x in dressed if x > length // 2]
    spans = [range(half[0], half[-1] + 1) if half else range(0) for half in halves]
    probes = [chain.generators_on(symmetry, span) for span in spans]
    found = []
    for whole, dressing in zip(wholes, dressings, strict=True):
        ends = [dressing.within(span) for span in spans]
        charges = (tuple(u.commutator(e) for u in us) for e, us in zip(ends, probes, strict=True))
        found.append(Dressed(whole, ends[0], ends[1], *charges))
    return found


def require_charges(strings: Sequence[Dressed], theta: Form) -> None:
    """The left end of a's string has the charge −θ(a,b) under b, and the right end θ(a,b)."""
    size = range(len(theta.orders))
    for p, dressed in enumerate(strings):
        left, right = (tuple(sign * theta.turns(p, q) % 1 for q in size) for sign in (-1, 1))
        if (dressed.left_charges, dressed.right_charges) != (left, right):
            raise CheckFailed("the ends of the model's strings give another θ than its phase has")
