"""The signs of time reversal and reflection."""

import json
from fractions import Fraction
from functools import reduce
from itertools import combinations, product

import numpy as np
import pytest

import sptdb
import states
from sptdb.chains.pauli import Letter, Pauli, Term
from sptdb.detection.stabilizers import StabilizerChain

pytestmark = pytest.mark.filterwarnings("ignore")

THREE = ["spin-time", "reflection", "conjugation"]
ZERO = np.eye(3)[1].reshape(1, 3, 1)
SINGLET = np.array([[0, 1], [-1, 0]])
DIMERS = [np.eye(2).reshape(1, 2, 2), SINGLET.reshape(2, 2, 1)]
CLUSTER = "Z[-1] X[0] Z[1]"


@pytest.fixture
def rng():
    return np.random.default_rng(0)


def own_signs(source, group, reversal, **more):
    found = sptdb.identify(source, group, reversal=reversal, **more).reversals
    return [each["sign"] for each in found.values()]


def refusal(*arguments, **more):
    with pytest.raises(sptdb.SptdbError) as caught:
        sptdb.identify(*arguments, **more)
    return caught.value


@pytest.mark.parametrize("stored", [1, 2, 3])
def test_the_table_of_signs_in_any_gauge(rng, cases, stored):
    spin_2 = np.load(next(cases.rglob("aklt_spin2.npz")))["A0"]
    cartesian = np.stack([[[0, 1], [1, 0]], 1j * SINGLET, np.diag([1, -1])], axis=1)
    for tensor, names, wanted in (
        (states.aklt(), THREE, [-1, -1, 1]),
        (spin_2, THREE[:2], [1, 1]),
        (ZERO, THREE[:2], [1, 1]),
        (cartesian, "conjugation", [-1]),
    ):
        for cell in ([tensor] * stored, states.regauged(rng, [tensor] * stored)):
            assert own_signs(cell, "Z1", names, finite=False) == wanted
    cell = states.regauged(rng, [states.aklt()] * stored)
    found = sptdb.identify(cell, "Z2xZ2", 0, onsite="spin", reversal=THREE)
    assert [(r["sign"], r["signs"]) for r in found.reversals.values()] == [
        (-1, [1, 1]), (-1, [1, 1]), (1, [1, 1]),
    ]  # fmt: skip
    assert found.are_indices_complete is False
    assert eval(repr(found)) == found


@pytest.mark.parametrize(("angle", "commute"), [(np.pi, True), (0.7, False)])
def test_reversals_that_do_not_commute_have_incomplete_indices(angle, commute):
    about_z = np.diag(np.exp(1j * angle * np.array([1, 0, -1])))
    reversals = {"reflection": np.eye(3)[::-1], "conjugation": about_z}
    assert sptdb.identify(states.aklt(), "Z1", reversal=reversals).are_indices_complete is commute


def test_the_trivial_group_takes_any_named_action():
    found = sptdb.identify(states.aklt(), "Z1", onsite="spin", reversal="spin-time")
    assert found.reversals["spin-time"]["sign"] == -1


def test_the_cluster_chain_and_a_paramagnet(rng, cases, cli):
    wanted = {"conjugation": {"sign": 1, "elements": [[1]], "signs": [-1]}}
    flags = ["--group", "Z2", "--rank", 0, "--reversal", "conjugation"]
    file = next(cases.rglob("wovc_time_reversal.npz"))
    for source in (file, CLUSTER):
        assert json.loads(cli("identify", source, *flags, "--json"))["reversals"] == wanted
        first = cli("identify", source, *flags).split("The chain has more symmetry")[0]
        assert first.split()[-5:-1] == ["conjugation", "+1", "(-1", "with"]
    a = np.load(file)["A0"]
    for state in (states.regauged(rng, [a]), states.open_chain(rng, a, 24)):
        found = sptdb.identify(state, "Z2", 0, reversal="conjugation", finite=len(state) > 1)
        assert found.reversals == wanted
    for plain in ("X[0]", [np.ones((1, 2, 1))]):
        found = sptdb.identify(plain, "Z2", 0, reversal="conjugation")
        assert found.reversals["conjugation"]["signs"] == [1]


@pytest.mark.parametrize("entangled", [False, True])
def test_an_open_chain(rng, entangled):
    chain = states.open_chain(rng, states.aklt(), 32, entangled)
    assert own_signs(chain, "Z1", ["spin-time", "conjugation"], finite=True) == [-1, 1]
    assert refusal(chain, "Z1", reversal="reflection", finite=True).code == "finite"


def test_caps_and_junctions():
    capped = [DIMERS[0], *[states.aklt()] * 24, DIMERS[1]]
    assert own_signs(capped, "Z1", "spin-time", finite=True) == [-1]
    haldane = [states.aklt()[:1], *[states.aklt()] * 18, states.aklt()[:, :, :1]]
    assert (
        refusal([*haldane, *[ZERO] * 60], "Z1", reversal="spin-time", finite=True).code
        == "mixed-phases"
    )


def test_dimers_by_the_bond_left_of_the_first_tensor():
    within = [DIMERS[1], DIMERS[0]]
    assert own_signs(DIMERS, "Z1", THREE[:2], block=2, finite=False) == [1, 1]
    assert own_signs(within, "Z1", THREE[:2], block=2) == [-1, -1]
    error = refusal(within, "Z1", reversal="spin-time")
    assert error.code == "lsm"
    assert "block=2" in str(error)
    assert refusal(within, "Z1", block=2, reversal="reflection-of-blocks").code == "asymmetric"


def test_a_ladder_is_told_its_block():
    """Singlets along both legs."""
    one = np.eye(2)
    opens, closes = np.einsum("sb,ac->asbc", one, one), np.einsum("cs,bd->bcsd", SINGLET, one)
    cell = [DIMERS[0], opens.reshape(2, 2, 4), closes.reshape(4, 2, 2), DIMERS[1]]
    assert own_signs(cell[2:] + cell[:2], "Z1", "reflection-of-blocks", block=2) == [1]
    # A singlet on one leg and a triplet on the other, which the whole reflection would swap.
    cell[3] = one.reshape(2, 2, 1)
    assert own_signs(cell[2:] + cell[:2], "Z1", "reflection-of-blocks", block=2) == [-1]
    error = refusal(cell[2:] + cell[:2], "Z1", reversal="reflection-of-blocks")
    assert "block=2" in str(error)


def test_an_action_that_changes_a_sign_is_not_guessed():
    triplets = [abs(SINGLET).reshape(2, 2, 1), DIMERS[0]]
    assert sptdb.identify(triplets, "Z2", 0, block=2).phase_id == "Z2.r0.0"
    error = refusal(triplets, "Z2", 0, block=2, reversal="reflection")
    assert error.code == "ambiguous"
    assert "onsite='clock' gives Z2.r0.0 with reflection +1 (-1 with g1(0))" in str(error)


def test_a_broken_reversal_is_refused(rng):
    a = states.gaussian(rng, 2, 3, 2)
    for name in THREE:
        error = refusal([a], "Z1", reversal=name, assume_gapped=True)
        assert error.code == "asymmetric"
        assert name in str(error)
    assert refusal(sptdb.model("Z3.r1.1"), reversal="conjugation").code == "asymmetric"
    assert "spin 3/2" in str(refusal([SINGLET.reshape(1, 4, 1)], "Z1", reversal="spin-time"))
    assert refusal(CLUSTER, "Z2", reversal="spin-time").code == "lsm"


def test_a_unitary_from_a_file(tmp_path, cli):
    np.savez(state := tmp_path / "aklt.npz", A0=states.aklt())
    np.savez(u := tmp_path / "u.npz", U=np.diag([1, -1, 1])[::-1])
    flags = ["identify", state, "--group", "Z1", "--reversal"]
    assert cli(*flags, f"conjugation:{u}").split()[-2:] == ["conjugation", "-1"]
    for matrix, words in (
        (np.eye(2), "shape"),
        (2 * np.eye(3), "not unitary"),
        (np.roll(np.eye(3), 1, 0), "square"),
    ):
        np.savez(u, U=matrix)
        assert words in cli(*flags, f"reflection:{u}", status=2)
    assert "choose from" in cli(*flags, "mirror", status=2)
    assert "--reversal spin-time" in cli("identify", state, "--reflection", "keeps", status=2)


def test_a_factor_must_be_kept_or_inverted():
    a = sptdb.model("Z2xZ2.r0.1").mps()
    swap = {"reflection": np.eye(4)[[0, 2, 1, 3]]}
    error = refusal([a], "Z2xZ2", 0, onsite="shift", reversal=swap)
    assert (error.code, "neither keeps nor inverts" in str(error)) == ("reversal", True)


def test_a_sweep_has_a_column_for_each_index(rng):
    sources = {"aklt": [states.aklt()], "zero": [ZERO], "other": [states.gaussian(rng, 1, 3, 1)]}
    table = sptdb.sweep(sources, "Z2", 0, onsite="spin-z", reversal="spin-time", jobs=1)
    assert table.reversals_spin_time_sign.tolist()[:2] == [-1, 1]
    assert table.reversals_spin_time_sign_1.tolist()[:2] == [1, 1]
    assert table.reason.tolist() == [None, None, "asymmetric"]


def shifts(group):
    def shift(i):
        return reduce(np.kron, [np.roll(np.eye(n), i == j, axis=0) for j, n in enumerate(group)])

    return [shift(i) for i in range(len(group))]


def stack(a, b):
    return np.einsum("anb,cmd->acnmbd", a, b).reshape(len(a) * len(b), -1, len(a) * len(b))


def rule(found, name, element):
    """The sign of a sum of the listed elements, by the quadratic rule."""
    own, theta = found.reversals[name], np.array(found.phase.theta.tolist(), dtype=float)
    chosen = [(np.array(own["elements"][n]), own["signs"][n]) for n in element]
    turns = sum(a @ theta @ b for (a, _), (b, _) in combinations(chosen, 2))
    signs = np.prod([sign for _, sign in chosen]) * own["sign"] ** (len(chosen) - 1)
    return signs * np.exp(2j * np.pi * turns)


@pytest.mark.parametrize("rank", [0, 1, 2])
@pytest.mark.parametrize("group", [(4,), (2, 2)])
def test_models_stacks_and_the_quadratic_rule(rng, group, rank):
    """Each model is read exactly from its terms, and numerically from its tensor."""
    text, size = "x".join(f"Z{n}" for n in group), int(np.prod(group))
    inversion = reduce(np.kron, [np.eye(n)[-np.arange(n)] for n in group])
    phases = [p for p in sptdb.classify(text, rank) if p.model().bond_dimension <= 4]
    named = 0
    for name, kind in (("conjugation", "time_reversal"), ("reflection", "reflection")):
        for word, u in [("keeps", np.eye(size)), ("inverts", inversion)][: 3 - len(group)]:
            kept = []
            for phase in phases:
                model, options = phase.model(), {"onsite": "shift", "block": 1}
                try:
                    exact = sptdb.identify(model, reversal={name: u})
                except sptdb.CannotTell:
                    error = refusal([model.mps()], text, rank, reversal={name: u}, **options)
                    assert error.code == "asymmetric"
                    continue
                cell = states.regauged(rng, [model.mps()])
                found = sptdb.identify(cell, text, rank, reversal={name: u}, **options)
                assert found.reversals == exact.reversals
                assert found.phase.can_keep(**{kind: word})
                kept.append((model.mps(), found))
            named += len(kept)
            (a, one), (b, other) = kept[-1], kept[len(kept) // 2]
            both = sptdb.identify(
                [stack(a, b)], text, rank, block=1, reversal={name: np.kron(u, u)},
                onsite=[np.kron(s, s) for s in shifts(group)],
            )  # fmt: skip
            signs = [
                [r["sign"], *r["signs"]] for f in (one, other, both) for r in f.reversals.values()
            ]
            assert np.multiply(*signs[:2]).tolist() == signs[2]
            for tensor, found in kept[-2:]:
                check_the_rule(tensor, found, name, u, group, rank)
    assert named > 2 or rank == 0


def check_the_rule(tensor, found, name, u, group, rank):
    """The sign of a sum, as the reversal's own once that sum is part of it."""
    elements = found.reversals[name]["elements"]
    for pair in combinations(range(len(elements)), 2):
        total = np.sum([elements[n] for n in pair], axis=0).reshape(len(group), rank + 1)
        assert np.isclose(square(tensor, name, u, group, total), rule(found, name, pair))


def square(a, name, u, group, powers):
    """X X* from a dense product of transfer matrices. A model's tensor is unital both ways."""
    x = states.gaussian(np.random.default_rng(0), len(a), len(a))
    image = u @ (a.T if name == "reflection" else a.conj())
    for site in range(-15, 1):
        moments = [1, site, site * (site + 1) // 2][: powers.shape[1]]
        factors = map(np.linalg.matrix_power, shifts(group), powers @ moments % group)
        x = np.einsum("anb,ac,cnd->bd", a.conj(), x, reduce(np.matmul, factors) @ image)
    return np.trace(x @ x.conj()) / np.vdot(x, x)


@pytest.mark.parametrize(
    ("terms", "options", "wanted"),
    [
        (["-X[0] X[1]", "-Z[0] Z[1]"], {"block": 2}, [-1, -1, 1]),
        (["-X[1] X[2]", "-Z[1] Z[2]"], {"block": 2}, [1, 1, 1]),
        (["X[0] X[1]", "Z[0] Z[1]"], {"block": 2}, [-1, 1, 1]),
        (["-X[0] X[1]", "-Z[0] Z[1]"], {"block": 2, "onsite": "clock"}, [-1, -1, 1]),
        (["-X[0] X[1]", "-Z[0] Z[1]"], {"cell": 2}, [-1, 1]),
        (["-X[1] X[2]", "-Z[1] Z[2]"], {"cell": 2}, [1, 1]),
    ],
)
def test_dimers_as_stabilizers(terms, options, wanted):
    assert own_signs(terms, "Z2", THREE[-len(wanted) :], rank=0, **options) == wanted


def test_the_haldane_chain_is_named_with_its_sign(cli, tmp_path):
    found = sptdb.identify([states.aklt()], "Z1", reversal="spin-time")
    assert (found.phase_id, found.theta_id) == ("Z1.r0.0.Tk1", "Z1.r0.0")
    assert (found.phase.is_trivial, found.predicted_degeneracy) == (False, 2)
    assert found.phase != sptdb.identify([ZERO], "Z1", reversal="spin-time").phase
    assert found.phase.reversals["time_reversal"] == found.reversals["spin-time"]
    np.savez(file := tmp_path / "aklt.npz", A0=states.aklt())
    flags = "--group", "Z1", "--reversal", "reflection", "--reversal", "spin-time"
    assert cli("identify", file, *flags).startswith("Z1.r0.0.Tk1.Rk1\n")
    two = json.loads(cli("identify", file, *flags, "--reversal", "conjugation", "--json"))
    assert (two["phase_id"], two["theta_id"]) == (None, "Z1.r0.0")
    row = sptdb.sweep([file], "Z1", reversal="spin-time", jobs=1).iloc[0]
    assert (row.phase_id, row.theta_id) == ("Z1.r0.0.Tk1", "Z1.r0.0")


def test_a_symmetry_with_a_reversal_needs_its_action():
    symmetry = sptdb.classify("Z2", 0, time_reversal="keeps")
    assert refusal(CLUSTER, symmetry=symmetry).code == "reversal"
    assert sptdb.identify(CLUSTER, symmetry=symmetry, reversal="conjugation").phase in symmetry


@pytest.mark.parametrize(("group", "top"), [((2,), 3), ((4,), 2), ((2, 2), 1)])
def test_both_reversals_exactly_and_numerically(rng, group, top):
    """Each model is read at every lower rank too, where its θ turns into signs."""
    size, seen = int(np.prod(group)), set()
    inversion = reduce(np.kron, [np.eye(n)[-np.arange(n)] for n in group])
    unitaries = [np.eye(size), shifts(group)[0] @ inversion, inversion][: 4 - len(group)]
    models = [p.model() for r in range(1, top + 1) for p in sptdb.classify(group, r)]
    for model, k, r in product(models[:14], unitaries, unitaries):
        both = {"conjugation": k, "reflection": r}
        for rank in range(min(model.phase.rank, 2) + 1):
            try:
                exact = sptdb.identify(model.stabilizers, group, rank, reversal=both)
            except sptdb.CannotTell as error:
                assert error.code == "asymmetric"
                break
            cell = states.regauged(rng, [model.mps()])
            options = {"onsite": "shift", "block": 1, "assume_gapped": True}
            found = sptdb.identify(cell, group, rank, reversal=both, **options)
            assert (found.phase_id, found.commutator) == (exact.phase_id, exact.commutator)
            if found.are_indices_complete:
                assert found.commutator == found.phase.commutator
                seen.update(found.commutator["signs"])
    assert seen == {1, -1}


def test_a_term_with_a_small_phase_has_the_ground_state_of_the_bare_term():
    word = (Letter("X", 0, 0, 1),)
    chain = StabilizerChain((3,), [Term(word, Fraction(1, 20), "X")])
    assert chain.eigenvalue(Pauli.of((3,), word)) == 0


def test_a_kramers_site_may_hide_behind_half_an_order():
    """K keeps Z4 and squares to 1, but with the element of order 2 it squares to −1."""
    turn = np.array([[1, -1], [1, 1]]) / np.sqrt(2) * np.exp(1j * np.pi / 4)
    error = refusal([np.ones((1, 2, 1))], "Z4", 0, onsite=[turn], reversal="conjugation")
    assert (error.code, "U1^2 conjugation" in str(error)) == ("lsm", True)


def test_time_reversal_conjugates_what_it_acts_on():
    """Conjugation inverts a clock, which a reflection keeps."""
    state = [np.eye(3)[0].reshape(1, 3, 1)]
    found = sptdb.identify(state, "Z3", 0, onsite="clock", reversal=["conjugation", "reflection"])
    assert found.phase_id == "Z3.r0.0.Ti00.Rk0"


def test_conjugation_does_not_commute_with_a_complex_reflection():
    flip = np.array([[1, 0, 0], [0, 0, np.exp(1j)], [0, np.exp(-1j), 0]])
    state, both = [np.eye(3)[0].reshape(1, 3, 1)], {"conjugation": None, "reflection": flip}
    found = sptdb.identify(state, "Z1", reversal=both)
    assert (found.are_indices_complete, found.phase_id) == (False, None)
