"""Factoring, and ways to avoid it."""

from collections import Counter
from collections.abc import Iterable
from functools import lru_cache
from itertools import count
from math import gcd

from sptdb.errors import BadInput, quoted
from sptdb.limits import MAX_FACTORED_BITS

_SMALL_BITS = 32  # primes up to about this size are found quickly in a number of any size


@lru_cache(maxsize=1 << 14)
def factorise(n: int) -> tuple[tuple[int, int], ...]:
    """The (prime, exponent) pairs of n, ascending, or a refusal if they are out of reach.

    FLINT hears no signal while it works, so it is given only work that is sure to be short.

    >>> factorise(24)
    ((2, 3), (3, 1))
    """
    found: Counter[int] = Counter()
    if n <= 10**4:  # quicker than loading FLINT, which `classify` would wait for
        while n > 1:
            found[p := next(d for d in range(2, n + 1) if n % d == 0)] += 1
            n //= p
        return tuple(found.items())
    from flint import fmpz

    pending = fmpz(n).factor_smooth(_SMALL_BITS, proved=0)
    while pending:
        piece, times = pending.pop()
        if piece.is_probable_prime():
            found[int(piece)] += times
        elif piece.bit_length() <= MAX_FACTORED_BITS:
            pending += [(p, e * times) for p, e in piece.factor()]
        elif piece.is_perfect_power():
            degree = next(k for k in count(2) if piece.root(k) ** k == piece)
            pending.append((piece.root(degree), degree * times))
        else:
            raise BadInput(
                f"this needs the prime factors of {quoted(piece)}, which has no small ones and is "
                f"past the limit of {MAX_FACTORED_BITS} bits: ask about each prime's part of the "
                "group on its own",
                "too-large",
            )
    return tuple(sorted(found.items()))


def coprime_base(numbers: Iterable[int]) -> tuple[int, ...]:
    """Pairwise coprime numbers of which every input is a product.

    They serve wherever primes would, and finding them takes only gcds.

    >>> coprime_base([12, 18, 35])
    (2, 3, 35)
    """
    base: list[int] = []
    pending = [n for n in set(numbers) if n > 1]
    while pending:
        n = pending.pop()
        shared = next((b for b in base if gcd(b, n) > 1), None)
        if shared is None:
            base.append(n)
        elif shared != n:
            base.remove(shared)
            common = gcd(shared, n)
            pending += [part for part in (common, shared // common, n // common) if part > 1]
    return tuple(sorted(base))


def part_of(n: int, base: int) -> int:
    """The highest power of `base` that divides n."""
    power = 1
    while n % (power * base) == 0:
        power *= base
    return power


def idempotent(n: int, part: int) -> int:
    """The residue mod n that is 1 modulo `part` and 0 modulo the coprime rest.

    >>> idempotent(12, 4)
    9
    """
    rest = n // part
    return rest * pow(rest, -1, part) % n


def signed(n: int, modulus: int) -> int:
    """The residue of least size, positive on a tie."""
    n %= modulus
    return n - modulus if 2 * n > modulus else n
