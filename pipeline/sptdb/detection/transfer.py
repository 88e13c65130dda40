"""Transfer matrices, applied to one D×D matrix at a time in O(d D³) steps.

Tensors have shape (left, physical, right). If u·A = X⁻¹ A X' and A is left-canonical, the
transfer matrix twisted by u takes X to X', and shrinks everything else.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from itertools import combinations

import numpy as np

from sptdb.algebra.elimination import Array
from sptdb.steps import counted

Twist = Callable[[int], Array | None]  # the unitary on each site
# Schmidt values below this are dropped: rounding in a poor gauge makes ones of nearly this size.
_NEGLIGIBLE = 1e-10


@dataclass(frozen=True, slots=True)
class Reversed:
    """A twist of the conjugated state, or of the state reflected through its bond 0."""

    name: str
    is_reflection: bool
    twist: Twist

    def __call__(self, x: int) -> Array | None:
        return self.twist(x)


def reflects(twist: Twist) -> bool:
    return isinstance(twist, Reversed) and twist.is_reflection


def reversals(twists: Sequence[Twist]) -> int:
    return sum(isinstance(twist, Reversed) for twist in twists)


@dataclass(frozen=True, slots=True)
class Canonical:
    """Left-canonical tensors, in the Schmidt bases. Bond x is on the left of tensor x.

    Sites beyond the last wrap round, as in a unit cell.
    """

    tensors: Sequence[Array]
    schmidt: Sequence[Array]
    # For an infinite state, in its sites:
    correlation_length: float | None = None
    memory: float = 0.0  # how far the transfer matrix must go to forget where it started
    leak: float = 0.0  # the weight that passed to copies of it which were dropped, beyond noise
    mirror: Sequence[Array] = ()  # its reflection's left-canonical tensors, once they are needed

    def values(self, bond: int) -> Array:
        return self.schmidt[bond % len(self.tensors)]

    def blocked(self, size: int) -> "Canonical":
        """With every `size` tensors as one, row-major. An open chain's last block may be short."""
        starts = range(0, len(self.tensors), size)
        tensors = [reduce(_joined, self.tensors[x : x + size]) for x in starts]
        length = self.correlation_length and self.correlation_length / size
        schmidt = self.schmidt[::size]
        return Canonical(tensors, schmidt, length, self.memory / size, self.leak * size)

    def repeated(self, times: int) -> "Canonical":
        """The same infinite state, with a longer unit cell."""
        return replace(self, tensors=[*self.tensors] * times, schmidt=[*self.schmidt] * times)

    def with_mirror(self) -> "Canonical":
        """AΛ = ΛB gives the right-canonical B as a polar factor, with no division by Λ."""
        rights = []
        for x, a in enumerate(self.tensors):
            u, _, v = np.linalg.svd((a * self.values(x + 1)).reshape(len(a), -1), False)
            rights.append((u @ v).reshape(a.shape))
        return replace(self, mirror=mirrored(rights))

    def ket(self, x: int, twist: Twist, shift: int = 0) -> Array:
        """Tensor x + shift of the state's image."""
        tensor = (self.mirror if reflects(twist) else self.tensors)[(x + shift) % len(self.tensors)]
        is_conjugated = isinstance(twist, Reversed) and not twist.is_reflection
        return acted(twist(x), tensor.conj() if is_conjugated else tensor)

    def rightward(self, matrix: Array, sites: range, twist: Twist, shift: int = 0) -> Array:
        """The twisted transfer matrix, with the ket `shift` sites further along than the bra."""
        for x in counted("sites", sites):
            bra = self.tensors[x % len(self.tensors)]
            matrix = mixed(matrix, [bra], [self.ket(x, twist, shift)])
        return matrix

    def leftward(self, matrix: Array, sites: range, twist: Twist) -> Array:
        """The adjoint of `rightward`."""
        for x in counted("sites", sites[::-1]):
            bra = self.tensors[x % len(self.tensors)]
            ket = self.ket(x, twist).reshape(len(bra), -1)
            matrix = (_stacked(bra) @ matrix).reshape(ket.shape) @ ket.conj().T
        return matrix


@dataclass(frozen=True, slots=True)
class Cut:
    """Each generator's X at one cut, and how far the state is from having that symmetry."""

    operators: list[Array]
    weights: Array  # the Schmidt values there
    asymmetries: list[float]  # the loss of overlap with the state, per site
    tolerance: float  # the most asymmetry that a symmetric state would show
    is_short: bool = False  # whether an open chain's ends still reach the cut
    place: int = 0  # the cut is just right of this site x
    correlation_length: float = 0.0  # in sites
    is_length_bound: bool = False  # whether it is only known to be at least that
    branch: int = 0  # which outcome of projecting an open chain's end it belongs to
    reversals: int = 0  # so many of the operators, the last, are those of reversals

    def commutators(self) -> list[complex]:
        """Of each pair of generators' X."""
        pairs = combinations(self.operators[: len(self.operators) - self.reversals], 2)
        return [complex(np.vdot(y @ x * self.weights, x @ y * self.weights)) for x, y in pairs]

    def squares(self) -> list[complex]:
        """X X* for each reversal."""
        last = self.operators[len(self.operators) - self.reversals :]
        return [complex(np.sum(x * x.conj().T, axis=1) @ self.weights**2) for x in last]


def untwisted(_: int) -> None:
    return None


def mixed(matrix: Array, bras: Sequence[Array], kets: Sequence[Array]) -> Array:
    """The transfer matrix between two states, applied rightward."""
    for bra, ket in zip(bras, kets, strict=True):
        carried = (matrix @ ket.reshape(len(ket), -1)).reshape(-1, ket.shape[2])
        matrix = _stacked(bra).conj().T @ carried
    return matrix


def acted(unitary: Array | None, tensor: Array) -> Array:
    return tensor if unitary is None else np.asarray(unitary @ tensor)


def _joined(left: Array, right: Array) -> Array:
    return np.tensordot(left, right, 1).reshape(len(left), -1, right.shape[2])


def _stacked(tensor: Array) -> Array:
    return tensor.reshape(-1, tensor.shape[2])


def normalised(array: Array) -> Array:
    if not (largest := abs(array).max()):
        return array
    array = array / largest  # first, so that the norm cannot overflow
    return np.asarray(array / np.linalg.norm(array))


def weighted_norm(operator: Array, weights: Array) -> float:
    """1 for a unitary, whatever it does to the states that have no weight."""
    return float(np.linalg.norm(operator * weights))


def random_matrix(rng: np.random.Generator, size: int) -> Array:
    return np.asarray(rng.normal(size=(size, size)) + 1j * rng.normal(size=(size, size)))


def mirrored(tensors: Sequence[Array]) -> list[Array]:
    return [np.ascontiguousarray(tensor.transpose(2, 1, 0)) for tensor in reversed(tensors)]


def orthonormalised(start: Array, tensors: Sequence[Array]) -> tuple[list[Array], Array]:
    """Isometries Q and a matrix R with start·A⋯A ∝ Q⋯Q·R. QR keeps small weights accurate."""
    isometries = []
    for tensor in counted("tensors", tensors):
        q, r = np.linalg.qr(_stacked(np.tensordot(start, tensor, 1)))
        isometries.append(q.reshape(len(start), tensor.shape[1], -1))
        start = normalised(r)
    return isometries, start


def schmidt_basis(centre: Array) -> tuple[Array, Array, Array]:
    u, values, v = np.linalg.svd(normalised(centre), full_matrices=False)
    kept = values > _NEGLIGIBLE
    return u[:, kept], values[kept], v[kept]


def in_schmidt_bases(isometries: Sequence[Array], last: Array, values: Array) -> Canonical:
    """Rotate every bond but the first, given the Schmidt basis and values of the last."""
    tensors: list[Array] = []
    schmidt = []
    for isometry in counted("Schmidt bases", isometries[::-1]):
        tensor = (_stacked(isometry) @ last).reshape(*isometry.shape[:2], -1)
        last, values, _ = schmidt_basis((tensor * values).reshape(len(tensor), -1))
        tensors.append(tensor if len(tensors) + 1 == len(isometries) else _rotated(last, tensor))
        schmidt.append(values)
    return Canonical(tensors[::-1], schmidt[::-1])


def _rotated(basis: Array, tensor: Array) -> Array:
    return np.tensordot(basis.conj().T, tensor, 1)
