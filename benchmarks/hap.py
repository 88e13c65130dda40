"""The totals with reversals, and in two dimensions, beside GAP's HAP."""

import json
import random
import shutil
import subprocess
import time

import numpy as np

from sptdb.algebra import automorphisms, modular
from sptdb.algebra.groups import invariant_factors, structure
from sptdb.readers.symmetry import resolve
from sptdb.theory import direct
from sptdb.theory.cohomology import planes, reversals
from sptdb.theory.symmetry import Symmetry

CAP_SECONDS = 60
# The group's generators are the actions, reversals first, and then those of A.
PROGRAM = """
if LoadPackage("hap", false) <> true then QUIT_GAP(3); fi;
actions := {actions};; own := {own};; orders := {orders};; k := Length(own);;
start := NanosecondsSinceEpoch();;
c := FromTheLeftCollector(k + Length(orders));;
for p in [1..k + Length(orders)] do SetRelativeOrder(c, p, Concatenation(own, orders)[p]); od;
for s in [1..k] do for p in [1..Length(orders)] do
  SetConjugate(c, k + p, s, Flat(List(
    PositionsProperty(actions[s][p], n -> n > 0), q -> [k + q, actions[s][p][q]])));
od; od;
if {reflects} then SetConjugate(c, k, 1, [k, -1]); fi;
UpdatePolycyclicCollector(c);
G := PcpGroupByCollector(c);; gens := Cgs(G);;
from := n -> Subgroup(G, gens{{[n..Length(gens)]}});;
R := ResolutionNilpotentGroup(from(k + 1), {degree} + 1);;
for first in Reversed(Set([1, Position(own, 0)])) do  # add the translations, then the reversals
  onto := NaturalHomomorphismByNormalSubgroup(from(first), R!.group);
  R := ResolutionExtension(
    onto, R, ResolutionNilpotentGroup(Image(onto), {degree} + 1), "Don't Test Finiteness");
od;
sign := g -> (-1) ^ Sum(Exponents(g){{Positions(own, 2)}});;
answer := Homology(TensorWithTwistedIntegers(R, sign), {degree});;
Print("[", answer, ",", NanosecondsSinceEpoch() - start, "]\\n");
QUIT;
"""


def _hap(symmetry: Symmetry) -> tuple[tuple[int, ...], float] | None:
    """H_2(A⋊S, Z) with the reversals' signs, or H_3(A⋊Z², Z); None past the cap."""
    names = [n for n in ("reflection", "time_reversal") if n in symmetry.actions]
    translations = [n for n in symmetry.actions if n not in names]
    program = PROGRAM.format(
        actions=[symmetry.matrix(name) for name in names + translations],
        own=[2] * len(names) + [0] * len(translations),
        orders=list(symmetry.orders),
        reflects=json.dumps("reflection" in names),
        degree=len(translations) + 1,
    )
    command = ["gap", "-q", "-b", "--quitonbreak", "-o", "12g"]
    try:
        done = subprocess.run(
            command, input=program, capture_output=True, text=True, timeout=CAP_SECONDS
        )
    except subprocess.TimeoutExpired:
        return None
    if done.returncode:
        raise SystemExit(f"HAP failed; on Debian it needs gap-hap:\n{done.stdout}{done.stderr}")
    answer, nanoseconds = json.loads(done.stdout[done.stdout.rindex("[[") :])
    return invariant_factors(answer), nanoseconds / 1e9


def _compare(name: str, symmetry: Symmetry, solver) -> None:
    if not shutil.which("gap"):
        raise SystemExit("GAP is not installed")
    times = []
    for _ in range(5):
        for cached in (direct.invariant_forms, reversals.solved, planes.solved):
            cached.cache_clear()
        start = time.perf_counter()
        total = solver.classify(symmetry).total
        times.append(time.perf_counter() - start)
    ours, theirs = sorted(times)[2], _hap(symmetry)
    if theirs and theirs[0] != total:
        raise SystemExit(f"{name}: HAP gives {structure(theirs[0])}, and we {structure(total)}")
    hap = f"{theirs[1]:.2f} s ({theirs[1] / ours:,.0f}x)" if theirs else f"over {CAP_SECONDS} s"
    print(f"{name}: {structure(total)}; sptdb {ours * 1e3:.1f} ms, HAP {hap}")


def hap_reversals() -> None:
    rng = random.Random(0)
    for order, period in [(2, 2), (3, 2), (4, 2), (6, 2), (2, 3), (4, 3), (8, 2), (2, 4)]:
        pattern = [1, *(rng.randrange(order) for _ in range(period - 1))]
        profiles = [f"periodic({str(p)[1:-1]})" for p in (pattern, pattern[::-1])]
        words = ("keeps", "inverts", "none")
        signs = dict(zip(("time_reversal", "reflection"), rng.sample(words, 2), strict=True))
        symmetry = resolve({"group": order, "profiles": profiles, **signs}).algebra
        _compare(f"Z{order}, {profiles[0]}, {', '.join(signs.values())}", symmetry, reversals)
    for order, rank in [(4, 1), (2, 2), (4, 2)]:
        given = {"group": order, "rank": rank, "time_reversal": "inverts", "reflection": "keeps"}
        _compare(f"Z{order} at rank {rank}, inverts, keeps", resolve(given).algebra, reversals)


def hap_planes() -> None:
    rng = random.Random(0)
    for orders in [
        (8,),
        (2, 4),
        (4, 4),
        (3, 9),
        (2, 8),
        (2, 2, 2),
        (3, 3, 3),
        (2, 2, 4),
        (4, 4, 4),
    ]:
        moves = automorphisms.generators(orders, max(orders))

        def drawn(orders=orders, moves=moves):
            found = np.eye(len(orders), dtype=np.int64)
            for move in rng.choices(moves, k=rng.randrange(10, 20)):
                found = modular.compose(found, np.array(move), orders)
            return found

        x = drawn()
        while (x @ (y := drawn()) % orders != y @ x % orders).any():
            pass
        symmetry = resolve({"orders": orders, "translation": x, "second_translation": y}).algebra
        _compare(f"{structure(orders)}, {x.tolist()}, {y.tolist()}", symmetry, planes)
