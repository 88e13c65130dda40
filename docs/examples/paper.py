"""Results of arXiv:2509.09244, recomputed, each beside what is printed there.

Run `make paper`, or name sections: python docs/examples/paper.py table-1 first-class
The exit status is 1 if anything differs other than the slips in docs/paper.md.
"""

import sys
import tempfile
from collections import Counter
from collections.abc import Iterable
from fractions import Fraction
from math import comb, gcd

import sympy

import sptdb

LARGE = 101  # an order that leaves every printed exponent unreduced
Letter = tuple[int, int, str, int]  # its site, its factor from 0, X or Z, and its power
surprises: list[str] = []


def report(what: str, printed: object, ours: object, slip: bool = False) -> None:
    agrees = printed == ours
    verdict = "agrees" if agrees else "differs (see docs/paper.md)" if slip else "DIFFERS"
    print(f"{what}: {verdict}\n    printed  {printed}\n    sptdb    {ours}")
    if agrees == slip:
        surprises.append(what)


def signed(n: int) -> int:
    """The number of least size that equals n modulo LARGE."""
    return (n + LARGE // 2) % LARGE - LARGE // 2


def general_theta(rank: int) -> sympy.Matrix:
    """θ_gh(k,l) in terms of its last column, t0 = θ_gh(0,r), t1 = θ_gh(1,r), ..."""
    phases, size = sptdb.classify((LARGE, LARGE), rank), rank + 1
    theta = sympy.zeros(size)
    for entry, phase in zip(phases.generators, phases.generating_phases, strict=True):
        if entry.i != entry.j:
            table = (LARGE * phase.theta[:size, size:]).applyfunc(signed)
            theta += table * sympy.Symbol(f"t{entry.a}")
    return theta


def table_1() -> None:
    """Table 1, with t0, ..., t3 for θ(0,3), ..., θ(3,3)."""
    rows = ["0, 0, 0, t0", "0, 0, -t0, t1", "0, t0, -t0-t1, t2", "-t0, 2*t0+t1, -t0-t1-t2, t3"]
    for k, row in enumerate(rows):
        report(f"row k = {k}", sympy.sympify(f"[{row}]"), list(general_theta(3).row(k)))


def spelled(orders: Iterable[int]) -> str:
    """A product of cyclic groups, by its summands of prime-power order."""
    counts = Counter(p**n for order in orders for p, n in sympy.factorint(order).items())
    return " x ".join(f"Z{order}^{n}" for order, n in sorted(counts.items())) or "Z1"


def formulas() -> None:
    """The two boxed formulas, against a direct solution of the constraints."""
    with tempfile.TemporaryDirectory() as folder:
        names = ["Z2", "Z6", "Z2xZ4", "Z3xZ9xZ6"]
        sptdb.build(folder, groups=names, max_rank=3, max_phases=1, plane_order=1, jobs=1)
        pairs = sptdb.query("FROM fractional_checks ORDER BY group_name, rank", folder)
    for pair in pairs.itertuples():
        group, rank = sptdb.group(pair.group_name), pair.rank
        name, solved, orders = f"C^({rank})({group.name})", spelled(pair.direct), group.factors
        symmetric = tuple(gcd(n, m) for i, n in enumerate(orders) for m in orders[i:])
        report(name, spelled(group.h2 * (rank // 2 + 1) + symmetric * ((rank + 1) // 2)), solved)
        fraction = f"({spelled(pair.numerator_factors)}) / ({spelled(pair.denominator_factors)})"
        report(f"{name} as {fraction}", spelled(pair.fractional), solved)


def run(kind: str, factor: int, first: int, powers: list[int]) -> list[Letter]:
    return [(first + x, factor, kind, n) for x, n in enumerate(powers)]


def word(letters: list[Letter], group: tuple[int, ...]) -> str:
    """As sptdb writes it, with a factor's number only if G has several."""
    words = []
    for site, factor, kind, power in letters:
        name = f"{kind}{factor + 1}" if len(group) > 1 else kind
        words.append(f"{name}[{site}]" if power == 1 else f"{name}[{site}]^{power}")
    return " ".join(words)


def appendix_c(group, stabilizers, edges, relations, slips=()) -> None:
    """Compare each printed edge operator, and then every commutator."""
    found = sptdb.identify([word(term, group) for term in stabilizers], group, 2)
    model = found.model()
    print(f"With N = {LARGE} and ξ = k = 1. Factor 2 is the paper's tilde.")
    for name, operator in zip(edges, model.left_edge, strict=True):
        report(f"L_{name}", word(sorted(edges[name]), group), operator, slip=name in slips)
    theta = model.edge_theta  # the left edge's commutators are −θ
    commutators = {
        (a, b): -theta[p, q] % 1
        for p, a in enumerate(edges)
        for q, b in enumerate(edges)
        if p < q and theta[p, q]
    }
    for a, b in sorted(commutators.keys() | relations.keys()):
        printed = Fraction(relations.get((a, b), 0), LARGE) % 1
        report(f"[L_{a}, L_{b}] in turns", printed, commutators.get((a, b), 0))
    print("The phase is", found.phase)


def two_factor_stabilizers(powers: list[int]) -> tuple[list[Letter], ...]:
    half = len(powers) // 2
    return (
        run("Z", 1, -half, powers) + run("X", 0, 0, [-1]),
        run("Z", 0, 1 - half, powers) + run("X", 1, 0, [1]),
    )


def edge(factor: int, xs: list[int], zs: list[int]) -> list[Letter]:
    return run("X", factor, 1, xs) + run("Z", 1 - factor, 1, zs)


def first_class() -> None:
    """Appendix C, monopole-quadrupole."""
    edges = {
        "Q": edge(0, [1, 1], [1, -2, 1]),
        "D": edge(0, [1, 2], [3, -5, 2]),
        "Qu": edge(0, [1, 3], [6, -8, 3]),
        "Q~": edge(1, [1], [-1, 2, -1]),
        "D~": edge(1, [1], [-2, 3, -1]),
        "Qu~": edge(1, [1], [-3, 3, 1]),
    }
    relations = {("D", "D~"): -1, ("Qu", "D~"): -1, ("Q", "Qu~"): 1, ("Qu", "Q~"): 1}
    appendix_c((LARGE,) * 2, two_factor_stabilizers([1, -3, 3, -1]), edges, relations, ["Qu~"])
    theta = general_theta(2)  # θ_hg(k,l) is −θ_gh(l,k)
    report("θ_gh(1,1) as −θ_hg(0,2)", theta[2, 0], theta[1, 1], slip=True)
    report("θ_gh(1,1) as −θ_gh(0,2), corrected", -theta[0, 2], theta[1, 1])


def second_class() -> None:
    """Appendix C, dipole-quadrupole."""
    stabilizer = run("Z", 0, -2, [1, -4, 3]) + run("X", 0, 0, [1]) + run("Z", 0, 0, [3, -4, 1])
    edges = {
        "Q": run("X", 0, 1, [1, 1]) + run("Z", 0, 1, [-1, 3, -3, 1]),
        "D": run("X", 0, 1, [1, 2]) + run("Z", 0, 1, [-3, 8, -7, 2]),
        "Qu": run("X", 0, 1, [1, 3]) + run("Z", 0, 1, [-6, 14, -11, 3]),
    }
    appendix_c((LARGE,), (stabilizer,), edges, {("D", "Qu"): -1})


def third_class() -> None:
    """Appendix C, quadrupole-quadrupole."""
    edges = {
        "Q": edge(0, [1, 1, 1], [1, -4, 6, -4, 1]),
        "D": edge(0, [1, 2, 3], [4, -15, 21, -13, 3]),
        "Qu": edge(0, [1, 3, 6], [10, -35, 46, -27, 6]),
        "Q~": edge(1, [1, 1], [-1, 4, -6, 4, -5]),
        "D~": edge(1, [1, 2], [-3, 11, -15, 9, -2]),
        "Qu~": edge(1, [1, 3], [-6, 20, -25, 14, -3]),
    }
    stabilizers = two_factor_stabilizers([1, -5, 10, -10, 5, -1])
    appendix_c((LARGE,) * 2, stabilizers, edges, {("Qu", "Qu~"): 1}, ["Q~"])


def appendix_b() -> None:
    """Appendix B, for a θ whose entries t_kl are all independent."""
    t = sympy.Matrix(3, 3, lambda k, l: sympy.Symbol(f"t_{k}{l}"))

    def c(length: int, k: int, l: int) -> sympy.Expr:
        weights = [comb(length + n - 1, n) for n in range(3)]
        terms = (
            t[m, n] * weights[k - m] * weights[l - n] for m in range(k + 1) for n in range(l + 1)
        )
        return sum(terms) - t[k, l]

    difference = c(4, 2, 2) - c(4, 1, 2) - c(4, 2, 1) + c(4, 1, 1) - c(3, 2, 2)
    report("ΔC_L(2,2), given C_(L−1) = 0", t[1, 2] - t[2, 1] + t[1, 1], difference, slip=True)
    # On the diagonal k + l = r, θ(0,r) alone appears; so it is θ(0,s) that determines k + l = s.
    report("θ(2,1) in terms of θ(0,3)", sympy.Symbol("t0"), general_theta(3)[2, 1])


def exchange() -> None:
    """Exchanging g and h, at r = 3 and r = 2, with t0, t1, ... for θ(0,r), θ(1,r), ..."""
    theta = general_theta(3)
    determined = {
        "symmetric": theta[2, 3] - theta[3, 2],
        "antisymmetric": theta[2, 3] + theta[3, 2],
    }
    [part] = [name for name, value in determined.items() if not value.has(sympy.Symbol("t2"))]
    report("the part of θ(2,3) that other entries determine", "symmetric", part, slip=True)
    report("θ_gh(2,3) − θ_hg(2,3), as k + l is odd", 0, determined["antisymmetric"], slip=True)
    doubled = {2 * sptdb.phase("Z4", 2, n).theta[1, 2] % 1 for n in range(4)}
    count = sptdb.classify("Z4", 2).n_phases
    report(
        "Z4 phases at r = 2 that θ_gh(1,2) + θ_hg(1,2) tells apart", count, len(doubled), slip=True
    )


SECTIONS = {
    section.__name__.replace("_", "-"): section
    for section in (table_1, formulas, first_class, second_class, third_class, appendix_b, exchange)
}

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - SECTIONS.keys():
        sys.exit(f"no section {min(unknown)}: choose from {', '.join(SECTIONS)}")
    for name in sys.argv[1:] or SECTIONS:
        print(f"\n== {SECTIONS[name].__doc__}")
        SECTIONS[name]()
    if surprises:
        sys.exit(f"unexpected: {'; '.join(surprises)}")
    print("\nEverything agrees with the paper, but for the slips in docs/paper.md.")
