"""Every public name of the release, with its attributes, methods and keywords."""

import base64
import inspect
import pickle
from fractions import Fraction

import numpy as np
import pytest
import sympy

import sptdb

HALF = [[0, "1/2"], ["1/2", 0]]
SYMMETRIES = {
    "exponential": {"group": "Z7xZ7", "profiles": ["1: 2^x", "2: 4^x"]},
    "exponentials on one factor": {"group": "Z7", "profiles": ["2^x", "4^x"]},
    "periodic": {"group": "Z3", "profiles": ["periodic(1,0,0)"]},
    "mixed rank": {"group": "Z2xZ4", "ranks": [2, 1]},
    "multipoles": {"group": "Z3xZ3", "ranks": [1, 1]},
    "powers": {"group": "Z5", "profiles": ["1", "x", "x^2"]},
    "matrix": {"orders": [4, 4, 2], "translation": [[1, 0, 0], [1, 1, 0], [0, 0, 1]]},
}
# Their constructors take private values, or are the language's own.
NOT_CONSTRUCTED = (sptdb.Modulated, sptdb.Constraint, Exception)


def attributes(value, names):
    return {name: getattr(value, name) for name in names.split()}


def parameters(function):
    found = inspect.signature(function).parameters.values()
    return [
        [p.name, p.kind.name, None if p.default is p.empty else repr(p.default)]
        for p in found
        if p.name != "self"
    ]


def signatures():
    found = {}
    for name in sptdb.__all__:
        value = getattr(sptdb, name)
        if inspect.isfunction(value):
            found[name] = parameters(value)
        elif inspect.isclass(value):
            if not issubclass(value, NOT_CONSTRUCTED):
                found[name] = parameters(value)
            for method, function in inspect.getmembers(value, inspect.isfunction):
                if not method.startswith("_"):
                    found[f"{name}.{method}"] = parameters(function)
    return found


def assert_shows(value, fact):
    assert fact in value.text() and fact in value.text(full=True)
    assert str(value) and repr(value)


def assert_same(first, second):
    assert first == second and hash(first) == hash(second)


def test_names_and_signatures(released):
    assert set(released("names", lambda: sptdb.__all__)) <= set(sptdb.__all__)
    assert isinstance(sptdb.__version__, str)
    for path, old in released("signatures", signatures).items():
        owner, _, method = path.partition(".")
        value = getattr(sptdb, owner)
        new = parameters(getattr(value, method) if method else value)
        by_name = {name: (kind, default) for name, kind, default in new}
        for position, (name, kind, default) in enumerate(old):
            if kind != "KEYWORD_ONLY":
                assert new[position][:2] == [name, kind], path
            assert name in by_name and default in (None, by_name[name][1]), (path, name)


def test_errors(keeps):
    errors = [sptdb.SptdbError, sptdb.CheckFailed, sptdb.BadInput, sptdb.CannotTell]
    assert all(issubclass(error, sptdb.SptdbError) for error in errors)
    assert issubclass(sptdb.BadInput, ValueError)
    keeps("exit statuses", [error.exit_status for error in errors])
    with pytest.raises(sptdb.BadInput):
        sptdb.phase("Z5.r1.1") + sptdb.phase("Z3.r1.1")
    with pytest.raises(sptdb.CannotTell):
        sptdb.identify({"group": "Z2", "rank": 0, "stabilizers": ["Z[0] Z[1]"]})


def test_group(keeps):
    group = sptdb.group(name="Z4 x Z6")
    keeps("group", attributes(group, "factors name order exponent invariant_factors h2 h1_h1"))
    assert_same(group, sptdb.Group((4, 6)))
    assert group == sptdb.group([4, 6]) != sptdb.group("Z2xZ12")
    assert (list(group), str(group)) == ([4, 6], "Z4xZ6")
    assert group.latex() and group._repr_latex_()


def test_classification(keeps):
    found = sptdb.classify(group="Z4xZ6", rank=2)
    keeps("classification", attributes(found, "group rank factors n_phases ring_period"))
    keeps("classification as dict", found.to_dict())
    keeps("coordinates", [[g._asdict(), tuple(g)] for g in found.generators])
    keeps("its phases", [found.generator(position=1), found.phase(label=[5, 1, 0, 1, -1])])
    assert_same(found, sptdb.Classification(found.group, 2, found.factors))
    assert_shows(found, "Z")
    assert found.latex() and found._repr_latex_()


@pytest.mark.parametrize(
    ("group", "rank", "label"), [("Z5", 3, (1, 2)), ("Z4xZ6", 1, (1, 1, 0, 5)), ("Z3", 2, (0,))]
)
def test_phase(keeps, group, rank, label):
    p = sptdb.phase(name=group, rank=rank, label=label)
    names = "group rank label phase_id theta is_trivial phase_order edge_degeneracy ring_period"
    keeps(f"{p} attributes", attributes(p, names + " extends") | {"dict": p.to_dict()})
    relatives = [p.restrict(), p.mirror(), p.conjugate(), p + p, p - 3 * p, p * 2, -p]
    keeps(f"{p} relatives", relatives)
    assert all(isinstance(q, sptdb.Phase) for q in relatives)
    size = p.theta.rows
    cocycle = p.cocycle(a=list(range(1, size + 1)), b=[1] * size)
    keeps(f"{p} cocycle", cocycle)
    assert isinstance(cocycle, Fraction) and isinstance(p.theta, sympy.ImmutableMatrix)
    assert_same(p, sptdb.Phase(sptdb.group(group), rank, label))
    assert p.label == label and sptdb.phase(p) == p and str(p) == p.phase_id
    assert not isinstance(p, sptdb.ModulatedPhase)
    assert_shows(p, p.phase_id)
    assert p.latex() and p._repr_latex_()


def test_typed_factors_matter():
    typed = sptdb.phase("Z3xZ5", 1, [4, 1])
    assert typed.phase_id == "Z15.r1.8" and typed != sptdb.phase("Z15.r1.8")


def test_orbits(keeps):
    found = sptdb.orbits(group="Z2xZ4", rank=1)
    keeps("orbits", attributes(found, "group rank n_orbits") | {"dict": found.to_dict()})
    names = "representative size phase_order edge_degeneracy"
    keeps("each orbit", [attributes(orbit, names) for orbit in found])
    assert len(found) == found.n_orbits
    assert_same(found[-1], sptdb.Orbit(*attributes(found[-1], names).values()))
    assert_same(found, sptdb.Orbits(found.group, 1))
    assert_shows(found, "Z2xZ4.r1.")
    keeps("equivalent", [sptdb.equivalent(first="Z5.r1.1", second=f"Z5.r1.{n}") for n in range(5)])


@pytest.mark.parametrize("name", ["Z5.r3.1-2", "Z2xZ4.r2.0-1-0-0-1", "Z2xZ2.r0.1", "Z4.r1.1"])
def test_model(keeps, name):
    model = sptdb.model(phase=name)
    keeps(f"{name} model", attributes(model, "phase stabilizers left_edge edge_theta"))
    keeps(f"{name} ends", [model.right_edge(length=13), model.to_dict(), model.to_dict(length=12)])
    keeps(f"{name} toml", [model.toml(), model.bond_dimension])
    assert_same(model, sptdb.Model(sptdb.phase(name)))
    assert model == model.phase.model()
    assert sptdb.identify(model).phase == model.phase
    assert_shows(model, model.stabilizers[0])
    assert model.text(length=12) and model.latex() and model._repr_latex_()


def test_matrices(keeps, tmp_path):
    model = sptdb.model("Z3", rank=1, label=[1])
    keeps("mps", model.mps().astype(complex))
    keeps("virtual operators", np.array(model.virtual_operators(), complex))
    keeps("edge representation", np.array(model.phase.edge_representation(), complex))
    operators = {
        "open": model.hamiltonian(length=4),
        "pinned": model.hamiltonian(4, "open", edge_terms=True),
        "ring": model.hamiltonian(3, boundary="ring"),
        **dict(enumerate(model.symmetry_operators(length=3))),
    }
    for name, operator in operators.items():
        probe = np.exp(1j * np.arange(operator.shape[0]) ** 2)
        keeps(f"operator {name} on a vector", operator.tocsr() @ probe)
    model.save_mps(output=tmp_path / "state.npz")
    assert sptdb.identify(tmp_path / "state.npz", "Z3", 1).phase == model.phase


@pytest.mark.filterwarnings("ignore")
def test_tenpy(keeps):
    pytest.importorskip("tenpy")
    model = sptdb.model("Z2.r1.1")
    chains = [
        model.to_tenpy(length=6, edge_terms=True),
        model.to_tenpy(6, "ring"),
        model.to_tenpy(2, boundary="infinite"),
    ]
    keeps("tenpy", [[chain.lat.N_sites, chain.lat.bc_MPS, chain.H_MPO.L] for chain in chains])


def test_identify(keeps):
    up = np.sqrt(2) * np.array([[0, 1], [0, 0]])
    aklt = np.stack([up, np.diag([-1, 1]), -up.T], axis=1)
    found = sptdb.identify(source=aklt, group="Z2xZ2", rank=0, onsite="spin", finite=False)
    names = "phase phase_id label highest_rank by_rank predicted_degeneracy measured_degeneracy"
    keeps("aklt", attributes(found, names + " schmidt_values") | {"dict": found.to_dict()})
    assert 0 <= found.residual < 1e-6 and abs(found.asymmetry) < 1e-6 and found.onsite
    assert isinstance(found, sptdb.Identification) and isinstance(found.phase, sptdb.Phase)
    assert sptdb.Identification(found.phase).phase_id == found.phase_id
    assert_shows(found, "Z2xZ2.r0.1")

    chain = {"group": "Z5", "stabilizers": sptdb.model("Z5.r3.4-0").stabilizers}
    exact = sptdb.identify(chain)
    keeps("chain", attributes(exact, names + " schmidt_values"))
    assert (exact.residual, exact.asymmetry, exact.onsite) == (0, None, None)
    symmetry = sptdb.modulated(group="Z5", ranks=[2])
    for given in ({"profiles": ["1", "x", "x^2"]}, {"ranks": [2]}, {"symmetry": symmetry}):
        found = sptdb.identify(chain, **given)
        assert isinstance(found.phase, sptdb.ModulatedPhase)
        keeps(f"chain by {next(iter(given))}", attributes(found, "phase phase_id label"))


@pytest.mark.parametrize("name", SYMMETRIES)
def test_modulated(keeps, name):
    found = sptdb.modulated(**SYMMETRIES[name])
    names = "orders translation strong weak total anomaly ring_period generators"
    keeps(name, attributes(found, names) | {"dict": found.to_dict()})
    assert isinstance(found, sptdb.Modulated)
    assert_same(found, sptdb.modulated(**SYMMETRIES[name]))
    assert_shows(found, "Z")
    p = found.phase(label=[-1] * len(found.generators))
    names = "label theta phase_order edge_degeneracy"
    keeps(f"{name} phase", attributes(p, names) | {"dict": p.to_dict()})
    assert_same(p, sptdb.ModulatedPhase(found, p.label))
    assert p.symmetry == found and not isinstance(p, sptdb.Phase)
    assert_shows(p, "/")
    if name in ("multipoles", "powers"):
        keeps(f"{name} as multipoles", [p.phase_id, p.multipole_phase])
        assert isinstance(p.multipole_phase, sptdb.Phase)


def test_constraint(keeps, tmp_path):
    file = tmp_path / "symmetry.toml"
    file.write_text('group = "Z2xZ2"\nranks = [1, 0]\n', "utf-8")
    uniform = {"orders": [2, 2], "translation": [[1, 0], [0, 1]]}
    constraints = [
        sptdb.modulated(**uniform).constraint(nu=HALF),
        sptdb.modulated(**uniform, nu=HALF).constraint(),
        sptdb.modulated(file=file).constraint(site_nu=HALF),
        sptdb.modulated(group="Z2xZ2", profiles=["1: 1", "2: x"], site_nu=HALF).constraint(),
    ]
    names = "anomalous n_allowed least_edge_degeneracy theta"
    keeps("constraints", [attributes(c, names) | {"dict": c.to_dict()} for c in constraints])
    assert all(isinstance(c, sptdb.Constraint) and c.text(full=True) for c in constraints)


def test_tables_and_figures(keeps):
    from matplotlib.figure import Figure

    keeps("table", sptdb.table(groups=["Z2", "Z6"], max_rank=2, counts=True, format="csv"))
    assert isinstance(sptdb.plot_theta(phase="Z2.r1.1", output=None), Figure)
    assert isinstance(sptdb.plot_growth(groups=["Z2"], max_rank=1), Figure)
    assert isinstance(sptdb.plot_degeneracies(group="Z2", rank=1), Figure)


@pytest.mark.parametrize(
    ("name", "make", "use"),
    [
        ("group", lambda: sptdb.group("Z4xZ6"), lambda group: group.invariant_factors),
        ("phase", lambda: sptdb.phase("Z4xZ6", 1, [1, 1, 0, 5]), lambda p: p.to_dict()),
        ("classification", lambda: sptdb.classify("Z4xZ6", 2), lambda c: c.to_dict()),
    ],
)
def test_pickles(released, name, make, use):
    fresh = make()
    expected = use(fresh)
    stored = released(f"pickled {name}", lambda: base64.b64encode(pickle.dumps(fresh)).decode())
    loaded = pickle.loads(base64.b64decode(stored))
    assert_same(loaded, fresh)
    assert use(loaded) == expected
