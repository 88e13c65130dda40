"""Each limit of docs/limits.md at its edge: it ends within 30 s and 2 GB, or shows progress.

`python benchmarks/edges.py orbits phase` runs only the cases whose names start so.
"""

import random
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import chdir
from itertools import count
from pathlib import Path

import numpy as np
import sympy
from measure import SPTDB, Cost, watched

import sptdb

SECONDS, MEGABYTES = 30, 2000
PROGRESS = "working for"
# A function writes the case's input files first.
Case = tuple[str, list[str] | Callable[[], list[str]]]


def _command(words: str, *more: str) -> list[str]:
    return [SPTDB, *words.split(), *more]


def _python(code: str) -> list[str]:
    return [sys.executable, "-c", f"import sptdb; {code}"]


def _dense(command: str, group: str, rank: int, *more: str) -> Callable[[], list[str]]:
    """With a random label, which can be too long for a shell to pass."""

    def prepare() -> list[str]:
        rng = random.Random(0)
        label = ",".join(
            str(rng.randrange(c.order)) for c in sptdb.classify(group, rank).generators
        )
        words = [*command.split(), group, f"--rank={rank}", f"--label={label}", *more]
        Path("words").write_text("\n".join(words))
        return _python(
            "import sys; from sptdb.cli import main; "
            "sys.argv[1:] = open('words').read().splitlines(); main()"
        )

    return prepare


def _query(sql: str) -> Callable[[], list[str]]:
    def prepare() -> list[str]:
        if not Path("small").exists():
            sptdb.build("small", max_order=2, max_rank=1, jobs=1)
        return _command("query --db small --format csv", sql)

    return prepare


def _phases() -> Iterator[Case]:
    primes = list(sympy.primerange(312))
    yield "classify Z2^64, rank 64", _command("classify Z2^64 --rank 64 --json")
    yield "classify order 10^1472", _command(f"classify Z{10**23}^64 --rank 64")
    yield "classify order 10^1500", _command(f"classify Z{10**750}^2 --rank 64 --json")
    yield "classify 500 generators", _command("classify Z2^4 -r 61 --latex --generators")
    for group in ("Z2^32", "Z2^64", "Z4^64", f"Z{10**23}^64", f"Z{10**750}^2"):
        yield f"phase {group[:5]}{group[5:][-3:]}, rank 64", _dense("phase", group, 64)
    yield "phase Z2^64 as JSON", _dense("phase", "Z2^64", 64, "--json")
    yield "phase Z2^64 as LaTeX", _dense("phase", "Z2^64", 64, "--latex")
    yield "phase 64 unlike factors", _dense("phase", "x".join(f"Z{2 * p}" for p in primes), 64)
    tower = "x".join(f"Z{6 ** (38 - n) * 5**n}" for n in range(10))
    for name, group, length in (("Z2^10", "Z2^10", 32), ("10 unlike factors", tower, 6**10)):
        yield f"ring {name}, rank 64", _dense("ring", group, 64, f"--length={length}", "--json")
    for group, rank in (("Z2", 43), ("Z4", 22), ("Z2^7", 0), ("Z4194304", 1)):
        yield f"orbits {group}, rank {rank}", _command(f"orbits {group} --rank {rank}")
        yield (
            f"spread {group}, rank {rank}",
            _command(f"plot degeneracies {group} -r {rank} --output a.png"),
        )
    yield "orbits Z2 as JSON", _command("orbits Z2 --rank 43 --json")
    yield "equivalent Z4194301", _command("equivalent Z4194301.r1.1 Z4194301.r1.2")
    yield "equivalent Z2^2", _command("equivalent Z2^2 -r 10", *_two_labels())
    yield "plot theta", _dense("plot theta", "Z7^4", 9, "--output=a.png")
    yield "table in LaTeX", _command("table Z2^64 Z6^64 --max-rank 64 --format latex")
    yield "table with a reversal", _command("table Z2xZ4xZ8 --max-rank 64 --reflection keeps")
    yield "table in the plane", _command("table Z2 Z3 Z4 Z5 --dimension 2 --max-rank 5")
    yield "classify Mathematica", _command("classify Z2^7 --rank 8 --mathematica")
    yield "classify plane", _command("classify Z2xZ4xZ8xZ16xZ32xZ64 --rank 3 --dimension 2")


def _two_labels() -> list[str]:
    return ["--label=" + ",".join("1" + "0" * 20), "--label=" + ",".join("0" * 16 + "10000")]


def _databases() -> Iterator[Case]:
    yield "build Z2^62", _command("build --group Z2^62 --max-rank 32 --max-phases 100 --out wide")
    yield "build Z2^62, verified", _command("verify --db wide")
    yield "build 10^6 orders", _command("build --max-order 1000000 --max-rank 32 --out a")
    yield "build 2^31 phases", _command(f"build --group Z{2**31} --max-rank 1 --max-phases {2**31}")
    yield "build order near 2^63", _command(f"build --group Z{2**63 - 25} --max-rank 32 --out b")
    yield "build a full page", _command("build --max-order 2048 --out c")
    yield "sql canonical_group", _query(f"SELECT canonical_group('Z{10**38 - 1}^39')")
    ones = "-".join("1" * 32)
    yield "sql macros", _query(f"FROM phase_theta('Z{2**63 - 25}.r64.{ones}')")
    yield "sql phases_of", _query("SELECT max(edge_degeneracy) FROM phases_of('Z2', 43)")


def _state(name: str, make: Callable[[], object], flags: str) -> Callable[[], list[str]]:
    def prepare() -> list[str]:
        if isinstance(state := make(), list):
            np.savez(name, *state)
        else:
            np.save(name, state)
        return _command(f"identify {name} {flags}")

    return prepare


def _cluster(sites: int, bond: int = 2) -> list[np.ndarray]:
    """The cluster state on an open chain, padded with zeros."""
    tensor = np.zeros((bond, 2, bond))
    tensor[:2, :, :2] = sptdb.model("Z2.r1.1").mps().real
    return [tensor[:1], *[tensor] * (sites - 2), tensor.sum(axis=2, keepdims=True)]


def _cluster_vector() -> np.ndarray:
    states = np.arange(2**24)
    signs = np.ones(2**24)
    for x in range(24):
        signs *= 1 - 2 * (states >> x & states >> (x + 1) % 24 & 1)
    return signs / 2**12


def _fine_steps() -> list[str]:
    """A product state, under a rotation by 10^-6 turn."""
    np.savez("u.npz", U1=np.diag([1, np.exp(2j * np.pi / 10**6)]))
    flags = f"--group Z{10**6} --rank 1 --onsite u.npz"
    return _state("a.npz", lambda: [np.array([1.0, 0]).reshape(1, 2, 1)], flags)()


def _stabilizers() -> list[str]:
    terms = sptdb.classify("Z2^4", 64).generator(0).model().stabilizers
    return _command("identify --group Z2^4 --rank 64", *terms)


def _toml() -> list[str]:
    Path("a.toml").write_text('group = "Z2"\nstabilizers = ["ZXZ"]\n' + "#\n" * (2**23 - 20))
    return _command("identify a.toml")


def _chains() -> Iterator[Case]:
    from chains import _haldane

    for group, rank in (("Z7^4", 64), ("Z6^52", 4), (f"Z{10**23}^4", 64)):
        yield f"model {group[:5]}, rank {rank}", _dense("model", group, rank, "--length=1000000000")
    yield "model MPS", _command("model Z406.r1.1 --mps a.npz")
    yield "model Hamiltonian", _python("sptdb.model('Z2.r1.1').hamiltonian(21)")
    yield "model edge", _python("sptdb.phase('Z1024.r1.1').edge_representation()")
    yield "model TeNPy states", _python("sptdb.model('Z256.r1.1').to_tenpy(8)")
    yield "model TeNPy sites", _python("sptdb.model('Z2.r1.1').to_tenpy(10000)")
    yield "model modulated", _command("model --group Z2 --ranks 62 --cell 2 --label", _ones(62))
    none = "--group Z4xZ4 --profile 1:2 --profile 1:2x --profile 2:1 --cell 9 --label 1,0"
    yield "model couplings, refused", _command(f"model {none}")
    terms = ["Z[-299] X[0] Z[299]", "Z[-299] X[0] Z[299]"]
    yield "identify stabilizers", _command("identify --group Z2 --rank 1", *terms)
    yield "identify rank 64", _stabilizers
    spin, dipole = "--group Z2xZ2 --rank 0 --onsite spin", "--group Z2 --rank 1"
    to_spins = np.array([[-1, -1j, 0], [0, 0, 2**0.5], [1, -1j, 0]])
    slow = _state("a.npz", lambda: [to_spins @ _haldane(64, 480, False)], f"{spin} --assume-gapped")
    yield "identify ξ = 480", slow
    idle = [np.eye(2).reshape(2, 1, 2)] * 63
    yield (
        "identify block",
        _state(
            "a.npz",
            lambda: [sptdb.model("Z2.r1.1").mps(), *idle],
            f"{dipole} --infinite --block 64",
        ),
    )
    noise = np.random.default_rng(0).normal(size=(64, 4, 64))
    yield "identify trial blocks, refused", _state("a.npz", lambda: [noise], "--group Z4 --rank 1")
    yield "identify 10^-6 turn", _fine_steps
    yield (
        "identify 2^26 entries",
        _state("a.npz", lambda: [sptdb.model("Z406.r1.1").mps()], "--group Z406 --rank 1"),
    )
    yield "identify 10^5 tensors", _state("a.npz", lambda: _cluster(10**5), f"{dipole} --finite")
    yield "identify 2^27 entries", _state("a.npz", lambda: _cluster(66, 1023), f"{dipole} --finite")
    yield "identify vector", _state("a.npy", _cluster_vector, dipole)
    yield "identify TOML", _toml


def _ones(rank: int) -> str:
    return ",".join("1" for _ in sptdb.modulated(group="Z2", ranks=[rank], cell=2).generators)


def _dense_translation(order: int, size: int, *more: str) -> list[str]:
    """A random automorphism: the product of two triangular matrices."""
    rng = np.random.default_rng(0)
    lower, upper = (
        (np.tril(rng.integers(order, size=(size, size)), -1) + np.eye(size, dtype=int)).astype(
            object
        )
        for _ in range(2)
    )
    rows = ";".join(",".join(map(str, row)) for row in lower @ upper.T % order)
    return _command(
        "modulated --orders", ",".join([str(order)] * size), "--translation", rows, *more
    )


def _quintic(prime: int) -> list[str]:
    """A translation whose eigenvalues lie in the field of prime^5 elements."""
    x = sympy.Symbol("x")
    c = next(c for c in count(1) if sympy.Poly(x**5 - x - c, modulus=prime).is_irreducible)
    rows = f"0,1,0,0,0;0,0,1,0,0;0,0,0,1,0;0,0,0,0,1;{c},1,0,0,0"
    return _command("modulated --orders", ",".join([str(prime)] * 5), "--translation", rows)


def _modulations() -> Iterator[Case]:
    yield "modulated 64 dense, Z7", _dense_translation(7, 64)
    yield "modulated 64 dense, Z(2^28)", _dense_translation(2**28, 64)
    yield "modulated 35 dense, Z(2^59)", _dense_translation(2**59, 35)
    yield "modulated ring period", _dense_translation(10**18 - 11, 8)
    # p^5 − 1 leaves a composite of 160 bits, whose factors have 74 and 87.
    yield "modulated composite", _quintic(1099511627477)
    yield "modulated bits", _command(f"modulated --group Z257 --profile (x+{2**260})^63")
    yield "modulated cell", _command(f"modulated --group Z{10**18} --ranks 33 --cell 64")
    yield "modulated recurrence", _command("modulated --group Z2 --profile x^255")
    padded = [f"--profile=x+{n:01998}" for n in range(256)]
    yield "modulated profiles", _command("modulated --group Z7", *padded)
    nu = ";".join([",".join("0" * 32)] * 32)
    yield "modulated ν", _command("modulated --group Z2 --ranks 31 --nu", nu)


def _is_decided(cost: Cost, said: str) -> bool:
    """On a busy machine, a silent case still gets its time on the processor."""
    return cost.seconds >= SECONDS and (cost.cpu_seconds >= SECONDS or PROGRESS in said)


def limits(*starts: str) -> None:
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        for name, case in (*_phases(), *_databases(), *_chains(), *_modulations()):
            if name.startswith(starts or ""):
                stop = (
                    None if name.startswith("build Z2^62") else _is_decided
                )  # verify needs it whole
                cost, status, said = watched(case() if callable(case) else case, stop)
                shown = PROGRESS in said
                ending = {0: "ended", None: "stopped"}.get(status, f"exit {status}")
                ended = status == (3 if name.endswith("refused") else 0)
                within = ended and cost.megabytes <= MEGABYTES
                holds = within or (shown and (ended or status is None))
                print(
                    f"{name}: {cost}, {ending}, {'progress' if shown else 'no progress'} shown"
                    + ("" if holds else ": FALLS SHORT")
                    + (f" ({said.strip()[-200:]})" if status and not ended else "")
                )


if __name__ == "__main__":
    sys.stdout.reconfigure(line_buffering=True)
    limits(*sys.argv[1:])
