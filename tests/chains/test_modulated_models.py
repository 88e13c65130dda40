"""Every modulated phase has a model, and identifying the model gives the phase back."""

import json
import random
import re
from itertools import product
from math import gcd, prod

import numpy as np
import pytest

import brute
import sptdb

EVEN_ODD = {"group": "Z3", "profiles": ["periodic(1,0)", "periodic(0,1)"]}
EXPONENTIAL = {"group": "Z7xZ7", "profiles": ["2^x", "4^x"]}


def exponential(rng, cell):
    n = rng.choice([3, 4, 5, 7, 8])
    a = rng.choice([a for a in range(1, n) if gcd(a, n) == 1])
    profiles = [f"{a}^x", f"{pow(a, -1, n)}^x"]
    return {"group": [n] * rng.choice([1, 2]), "profiles": profiles}


def periodic(rng, cell):
    n, period = rng.choice([2, 3, 4, 6]), rng.choice([2, 3, 4])
    patterns = ([rng.randrange(n) for _ in range(period)] for _ in range(2))
    return {"group": [n], "profiles": [f"periodic{tuple(p)}" for p in patterns]}


def mixed_rank(rng, cell):
    return {"group": rng.choices([2, 3, 4], k=2), "ranks": rng.sample(range(3), 2)}


def matrix(rng, cell):
    orders = rng.choice([(2, 2), (3, 3), (2, 4), (4, 4), (2, 2, 2), (5, 5), (2, 6)])
    return {"orders": orders, "translation": brute.automorphism(rng, orders)}


def random_phases(kind, cell, count):
    rng = random.Random(f"{kind.__name__} {cell}")
    while count:
        symmetry = sptdb.modulated(**kind(rng, cell), cell=cell)
        phase = symmetry.phase([rng.randrange(g.phase_order) for g in symmetry.generators])
        if not phase.is_trivial:
            count -= 1
            yield phase


@pytest.mark.parametrize("cell", [1, 2, 3])
@pytest.mark.parametrize("kind", [exponential, periodic, mixed_rank, matrix])
def test_a_model_is_identified_as_its_phase(kind, cell):
    by_mps = 0
    for phase in random_phases(kind, cell, 8):
        try:
            model = phase.model()
        except sptdb.CannotTell:
            # Only a profile that is not a unit of its site's group can lack a graph state.
            assert kind is periodic and phase.group.factors[0] == 4
            continue
        assert model.edge_theta == phase.theta
        assert sptdb.identify(model).phase == phase
        assert sptdb.identify(list(model.stabilizers), symmetry=phase.symmetry).phase == phase
        if model.bond_dimension <= 16:
            by_mps += 1
            assert sptdb.identify(model.mps(), symmetry=phase.symmetry, finite=False).phase == phase
            xs = model.virtual_operators()
            for p, q in np.ndindex(phase.theta.shape):
                factor = np.exp(2j * np.pi * float(phase.theta[p, q]))
                assert np.allclose(xs[p] @ xs[q], factor * xs[q] @ xs[p])
    assert by_mps >= 3


@pytest.mark.parametrize(
    ("given", "label", "length"),
    [
        (EVEN_ODD | {"cell": 2}, [1], 6),
        ({"group": "Z5", "profiles": ["2^x", "3^x"]}, [2], 4),
        ({"group": "Z2", "profiles": "fibonacci"}, [1], 6),
        ({"orders": [2, 2], "translation": [[0, 1], [1, 1]], "cell": 3}, [1], 3),
    ],
)
def test_the_mps_is_the_one_symmetric_ground_state_of_the_matrix(given, label, length):
    phase = sptdb.modulated(**given).phase(label)
    model = phase.model()
    ring = model.hamiltonian(length, "ring").toarray()
    energies, states = np.linalg.eigh(ring)
    assert energies[1] - energies[0] > 0.5
    tensors = model.mps() if phase.symmetry.cell > 1 else [model.mps()]
    state = np.eye(len(tensors[0]))
    for x in range(length):
        state = np.tensordot(state, tensors[x % len(tensors)], 1)
    state = np.trace(state, axis1=0, axis2=-1).ravel()
    assert np.isclose(abs(np.vdot(states[:, 0], state)), np.linalg.norm(state))
    for u in model.symmetry_operators(length):
        assert np.allclose(u @ ring, ring @ u)


def test_open_chains_keep_only_the_protected_states():
    phase = sptdb.modulated(**EVEN_ODD, cell=2).phase([1])
    for length in (5, 6):
        energies = np.linalg.eigvalsh(phase.model().hamiltonian(length, edge_terms=True).toarray())
        assert np.isclose(energies, energies[0]).sum() == phase.edge_degeneracy**2 == 9


def test_an_odd_power_of_its_own_z_makes_a_y():
    model = sptdb.modulated(group="Z2", profiles="fibonacci").phase([1]).model()
    assert model.stabilizers == ("Z[-1] Y[0] Z[1]",)
    y, z = np.array([[0, -1j], [1j, 0]]), np.diag([1, -1])
    assert np.allclose(model.hamiltonian(3).toarray(), -2 * np.kron(np.kron(z, y), z))


def test_tenpy_has_the_mps_as_its_ground_state():
    tenpy = pytest.importorskip("tenpy")
    model = sptdb.modulated(**EVEN_ODD, cell=2).phase([1]).model()
    chain = model.to_tenpy(2, "infinite")
    tensors = [tensor.transpose(1, 0, 2) for tensor in model.mps()]
    psi = tenpy.MPS.from_Bflat(
        chain.lat.mps_sites(), tensors, bc="infinite", form=None, unit_cell_width=2
    )
    psi.canonical_form()
    assert np.isclose(chain.H_MPO.expectation_value(psi), -2)
    with pytest.raises(sptdb.BadInput, match="multiple of the cell"):
        model.to_tenpy(3, "infinite")


def test_the_even_odd_cluster_chain(cli):
    flags = ["--group", "Z3", "--profile", "periodic(1,0)", "--profile", "periodic(0,1)"]
    assert "by one site" in cli("modulated", *flags)
    assert json.loads(cli("modulated", *flags, "--json"))["strong"] == []
    assert "by a cell of 2 sites" in cli("modulated", *flags, "--cell", 2)
    found = json.loads(cli("modulated", *flags, "--cell", 2, "--json"))
    assert (found["strong"], found["weak"], found["ring_period"]) == ([3], [3, 3], 2)
    named = sptdb.identify(["Z[-1] X[0] Z[1]^-1", "Z[0]^-1 X[1] Z[2]"], **EVEN_ODD, cell=2)
    assert named.phase_id == "Z3xZ3.r0.1"
    assert "f1 = periodic(1,0)" in str(named)
    assert "x mod 2" in str(named)
    assert named.phase.model().stabilizers == ("Z[-1] X[0] Z[1]^-1", "Z[0]^-1 X[1] Z[2]")


def test_multipoles_with_a_cell_keep_their_ids_where_one_site_fixes_theta():
    symmetry = sptdb.modulated(group="Z3", ranks=2, cell=3)
    ids = [phase.phase_id for phase in symmetry]
    assert len(set(ids)) == 27
    assert sorted(i for i in ids if ".r2." in i) == ["Z3.r2.0", "Z3.r2.1", "Z3.r2.2"]
    assert sptdb.identify(sptdb.model("Z3.r2.1").mps(), "Z3", 2, cell=3).phase_id == "Z3.r2.1"


def test_a_symmetry_with_no_graph_state(cli):
    flags = ["--group", "Z4", "--profile", "2", "--profile", "2x", "--label", 1]
    assert "no graph state" in cli("model", *flags, status=3)


@pytest.mark.parametrize(
    "flags",
    [
        "Z7xZ7 --profile 2^x --profile 4^x",
        "--group Z2xZ4 --ranks 0,1 --theta 0,0,1/2;0,0,1/4;1/2,3/4,0",
        "--orders 7,7 --translation 2,0;0,4",
        "--group Z3 --profile periodic(1,0) --profile periodic(0,1) --cell 2",
    ],
)
def test_from_the_command_line_and_back(cli, tmp_path, flags):
    flags = flags.split() + ([] if "--theta" in flags else ["--label", 2])
    toml, npz = tmp_path / "chain.toml", tmp_path / "state.npz"
    theta = json.loads(cli("phase", *flags, "--json"))["theta"]
    toml.write_text(cli("model", *flags, "--toml", "--mps", npz))
    for source in ([toml], [npz, "--symmetry", toml]):
        found = json.loads(cli("identify", *source, "--json"))
        assert found["theta"] == theta
    label = ",".join(map(str, found["label"]))
    assert json.loads(cli("model", toml, "--label", label, "--json"))["theta"] == theta
    assert "Right edge" in cli("model", *flags, "--length", 20)
    assert r"\sum" in cli("model", *flags, "--latex")
    assert r"\frac" in cli("phase", *flags, "--latex")
    cli("plot", "theta", *flags, "--output", tmp_path / "theta.svg")
    assert (tmp_path / "theta.svg").stat().st_size


@pytest.mark.parametrize("cell", [1, 2, 3])
def test_the_mirror_image_is_the_phase_of_the_reflected_chain(cell):
    mirrored = 0
    for phase in [*random_phases(periodic, cell, 8), *random_phases(mixed_rank, cell, 4)]:
        try:
            image, tensors = phase.mirror(), phase.model()._state.tensors()
        except sptdb.CannotTell:
            continue
        if len(tensors[0]) <= 16:
            # x → −x takes the sites 1, 2, ... to −1, −2, ..., which are cell − 1, cell − 2, ...
            flipped = [tensors[(-x - 1) % cell].transpose(2, 1, 0) for x in range(1, cell + 1)]
            assert sptdb.identify(flipped, symmetry=phase.symmetry, finite=False).phase == image
            mirrored += 1
    assert mirrored >= 3
    with pytest.raises(sptdb.CannotTell, match="no mirror image"):
        sptdb.modulated(**EXPONENTIAL).phase([1]).mirror()


def test_a_modulated_phase_stacks_and_acts_projectively():
    symmetry = sptdb.modulated(**EXPONENTIAL)
    p, q = symmetry.phase([3]), symmetry.phase([6])
    assert ((p + q).label, (p - q).label, (3 * p).label, p.conjugate().label) == (
        (2,), (4,), (2,), (4,),
    )  # fmt: skip
    assert sum(symmetry).is_trivial
    x, y = p.edge_representation()
    assert np.allclose(x @ y, np.exp(2j * np.pi * float(p.theta[0, 1])) * y @ x)
    assert (p.cocycle([1, 0], [0, 1]) - p.cocycle([0, 1], [1, 0])) % 1 == p.theta[0, 1]
    assert len(x) == p.edge_degeneracy == prod(symmetry.strong)
    other = sptdb.modulated(group="Z7", profiles=["2^x", "4^x"]).phase([1])
    with pytest.raises(sptdb.BadInput, match="do not combine"):
        p + other


def test_a_projective_site_adds_up_over_a_cell():
    half = "0, 1/2; 1/2, 0"
    for cell, anomalous in ((2, False), (3, True)):
        found = sptdb.modulated(group="Z2xZ2", ranks=0, cell=cell).constraint(site_nu=half)
        assert found.anomalous == anomalous


def test_a_projective_cell_ends_at_the_site_0():
    symmetry = sptdb.modulated(group="Z5xZ5", profiles=["1", "2^x"], cell=2)
    # The sites −1 and 0 give 2^−1 + 2^0 = 4 units of ν; the sites 0 and 1 would give 3.
    assert symmetry.constraint(site_nu="0,1/5; 4/5,0") == symmetry.constraint("0,4/5; 1/5,0")


def test_profiles_are_closed_under_the_cells_translation_only():
    assert sptdb.modulated(group="Z3", profiles="periodic(1,0)", cell=2).orders == (3,)
    assert sptdb.modulated(group="Z3", profiles="periodic(1,0,0,0)", cell=2).orders == (3, 3)


def test_far_sites_have_the_profiles_values():
    symmetry = sptdb.modulated(group="Z11", profiles="2^x", cell=3)._sites
    for x in (-1000, 10**9, -7, 8):
        assert symmetry.at(x) == ((pow(2, x, 11),),)


def test_a_model_has_the_least_range_and_no_needless_y():
    # Couplings that keep every profile of period 6 are multiples of t^6 − 1, and symmetric.
    for phase in sptdb.modulated(group="Z2", profiles="periodic(1,0,0,0,0,0)").generators:
        assert 3 <= phase.model()._state.depth <= 5
    for phase in sptdb.modulated(orders=[2, 2], translation="1,1; 1,0"):
        assert "Y" not in "".join(phase.model().stabilizers)


def test_no_graph_state_of_a_phase_has_a_shorter_range_than_its_model():
    profile, given = (1, 2, 2, 3, 2), {"group": "Z4", "profiles": "periodic(1,2,2,3,2)"}
    least = {}
    for powers in product(range(4), repeat=5):
        field = {d: powers[abs(d)] for d in range(-4, 5) if powers[abs(d)]}
        if any(sum(c * profile[(x + d) % 5] for d, c in field.items()) % 4 for x in range(5)):
            continue
        own = field.pop(0, 0)
        term = ["X[0]", "Y[0]", "Z[0] X[0] Z[0]", "Z[0] Y[0] Z[0]"][own]
        term += "".join(f" Z[{d}]^{c}" for d, c in field.items())
        label, reach = sptdb.identify([term], **given).label, max(field, default=0)
        least[label] = min(reach, least.get(label, reach))
    terms = {phase.label: phase.model().stabilizers[0] for phase in sptdb.modulated(**given)}
    assert least == {k: max(map(int, re.findall(r"\[(\d+)]", t))) for k, t in terms.items()}


def test_a_cell_shows_in_latex_and_in_messages():
    latex = sptdb.modulated(**EVEN_ODD, cell=2).phase([1]).model().latex()
    assert "S_{2x+1}&=Z_{2x}^{-1} X_{2x+1} Z_{2x+2}" in latex
    with pytest.raises(sptdb.CannotTell, match=r"moved by -?2 sites"):
        sptdb.identify(["X[0]", "Z[2]"], **EVEN_ODD, cell=2)
