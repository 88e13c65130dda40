"""Models with a name in the literature. Each one's phase comes from identifying it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import gcd

import numpy as np

from sptdb.algebra.groups import Orders
from sptdb.chains.pauli import Letter, Word, pauli_string
from sptdb.chains.sites import moments_on_sites
from sptdb.detection import onsite
from sptdb.detection.chain import Site, State
from sptdb.detection.stabilizers import StabilizerChain
from sptdb.detection.trial import Trial
from sptdb.theory.ids import id_prefix, theta_id
from sptdb.theory.multipoles.labels import label_of

_AKLT = "Affleck, Kennedy, Lieb and Tasaki, Phys. Rev. Lett. 59, 799 (1987)"
_CLUSTER = "Briegel and Raussendorf, Phys. Rev. Lett. 86, 910 (2001)"
_DIPOLE = "Han, Lake, Lam, Verresen and You, arXiv:2309.10036"
_PAPER = "Saito, Cao, Han and Ebisu, arXiv:2509.09244, Appendix C"


@dataclass(frozen=True, slots=True)
class NamedModel:
    name: str
    source: str
    group: Orders
    rank: int
    words: Sequence[Word]  # its stabilizers; none for the AKLT state

    @property
    def description(self) -> str:
        terms = "; ".join(pauli_string(word, self.group) for word in self.words)
        return terms or "the spin-1 AKLT state"

    def phase_id(self) -> str:
        symmetry = moments_on_sites(self.group, self.rank)
        if self.words:
            theta = StabilizerChain(self.group, self.words).theta(symmetry)
        else:
            raising = np.array([[0, 2**0.5], [0, 0]])
            aklt = np.stack([raising, np.diag([-1, 1]), -raising.T], axis=1)
            state = State([aklt], False, [Site(3, is_spin=True)])
            theta = Trial(state, symmetry).reading(onsite.default(self.group, state), 1).theta
        return theta_id(self.group, self.rank, label_of(self.group, self.rank, theta))


def _clocks(factor: int, first: int, powers: Sequence[int], times: int = 1) -> Word:
    return tuple(Letter("Z", factor, first + x, n * times) for x, n in enumerate(powers))


def _shift(factor: int, site: int = 0, power: int = 1) -> Word:
    return (Letter("X", factor, site, power),)


def named_models() -> Iterator[NamedModel]:
    yield NamedModel("Haldane phase", _AKLT, (2, 2), 0, [])
    cluster = [_clocks(1, -1, [1, 1]) + _shift(0), _clocks(0, 0, [1, 1]) + _shift(1)]
    yield NamedModel("cluster chain, two qubits a site", _CLUSTER, (2, 2), 0, cluster)
    single = _clocks(0, -1, [1]) + _shift(0) + _clocks(0, 1, [1])
    yield NamedModel("cluster chain, one qubit a site", _CLUSTER, (2,), 1, [single])
    for n in range(2, 9):
        dipole = _clocks(0, -1, [1, -1]) + _shift(0) + _clocks(0, 0, [-1, 1])
        yield NamedModel(f"Z{n} dipole chain", _DIPOLE, (n,), 1, [dipole])
        second = _clocks(0, -2, [1, -4, 3]) + _shift(0) + _clocks(0, 0, [3, -4, 1])
        yield NamedModel(
            f"Z{n} dipole-quadrupole chain, second class, k = 1", _PAPER, (n,), 2, [second]
        )
    for n, m in ((2, 2), (3, 3), (4, 4), (5, 5), (6, 6), (2, 4), (4, 6)):
        for name, powers in (
            ("monopole-quadrupole chain, first class", [1, -3, 3, -1]),
            ("quadrupole-quadrupole chain, third class", [1, -5, 10, -10, 5, -1]),
        ):
            first = 1 - len(powers) // 2
            words = [
                _clocks(1, first, powers, m // gcd(n, m)) + _shift(0, 1, -1),
                _clocks(0, first, powers, n // gcd(n, m)) + _shift(1),
            ]
            yield NamedModel(f"Z{n}xZ{m} {name}, ξ = 1", _PAPER, (n, m), 2, words)


def names_of(wanted: str) -> tuple[str, ...]:
    """The names of the phase with this ID."""
    alike = (m for m in named_models() if wanted.startswith(id_prefix(m.group, m.rank)))
    return tuple(model.name for model in alike if model.phase_id() == wanted)
