"""The test of the gap on DMRG states of five models, singly and as series."""

import json
import tarfile
from collections import defaultdict
from pathlib import Path

import numpy as np
import pytest
from scipy import sparse
from scipy.sparse.linalg import eigsh

import sptdb
import states
from sptdb.api.rows import point_of
from sptdb.detection import gap, trial
from sptdb.detection.series import Run, growth
from support import ROOT

SPIN = {"group": "Z2xZ2", "rank": 0, "onsite": "spin"}
TIME = {"group": "Z1", "reversal": "spin-time"}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    made = tmp_path_factory.mktemp("scaling")
    with tarfile.open(ROOT / "tests/data/scaling.tar.xz") as archive:
        for member in archive:
            (made / member.name).write_bytes(archive.extractfile(member).read())
    return made


@pytest.fixture(autouse=True)
def _among_the_states(folder, monkeypatch):
    monkeypatch.chdir(folder)


def index():
    return json.loads(Path("index.json").read_text())["states"]


def options_of(entry):
    words = entry["flags"].split()
    given = dict(zip((word[2:] for word in words[:-1:2]), words[1::2], strict=True))
    given = {key: int(value) if value.isdigit() else value for key, value in given.items()}
    return given | {"finite": words[-1] == "--finite"}


def refusal(source, **options):
    with pytest.raises(sptdb.CannotTell) as caught:
        sptdb.identify(source, **options)
    return caught.value


def as_listed(row):
    sign = getattr(row, "reversals_spin_time_sign", None)
    return row.phase_id if sign is None else f"spin-time {sign:+d}"


def test_no_gapless_point_is_named_and_most_gapped_ones_are():
    points = defaultdict(list)
    for entry in index():
        points[entry["point"], "chi" in entry["file"]].append(entry)
    singly, as_series = [], []
    for (_, is_infinite), entries in points.items():
        files, [first, *_] = [entry["file"] for entry in entries], entries
        series = "chi" if is_infinite else None
        table = sptdb.sweep(files, series=series, jobs=1, **options_of(first))
        named = table[table.reason.isna()]
        assert all(as_listed(row) == first["right"] for row in named.itertuples())
        passes = table.id_if_gapped.notna() & (table.truncation <= gap.MOST_TRUNCATION)
        if is_infinite and first["gapped"]:
            singly += list(passes)
            as_series.append(len(named) == len(table))
        elif is_infinite:
            assert not passes.any()
    assert (len(singly), len(as_series)) == (51, 20)
    assert np.mean(singly) >= 3 / 4
    assert np.mean(as_series) >= 4 / 5


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("tb_D29.npz", SPIN | {"finite": False}),
        ("heisenberg_half_D8.npz", TIME | {"finite": False}),
        ("bax_d0_Jz1_S1.5_chi32.npz", {"group": "Z1", "finite": False}),
        ("heisenberg_weak_ends_L20.npz", TIME | {"finite": True}),
        ("two_heisenberg_legs_D7.npz", SPIN | {"onsite": "rung.npz", "finite": False}),
    ],
)
def test_no_block_weakens_the_test(name, options):
    two, four = (refusal(name, block=block, **options) for block in (2, 4))
    assert two.code == "gapless"
    assert two.evidence["truncation"] == four.evidence["truncation"]


def test_nor_does_storing_spins_together_or_padding_the_bonds():
    with np.load("heisenberg_half_D8.npz") as file:
        cell = [file[name] for name in sorted(file)]
    plain = refusal(cell, group="Z1").evidence["truncation"]
    joined = np.tensordot(*cell, 1).reshape(len(cell[0]), 4, -1)
    padded = [np.pad(a, [(0, 8), (0, 0), (0, 8)]) for a in cell]
    noisy = states.noisy(np.random.default_rng(0), padded, 1e-3)
    assert refusal(noisy, group="Z1").evidence["truncation"] == pytest.approx(plain, rel=0.1)
    # The two spins' one bond is the first.
    evidence = refusal([joined], group="Z1").evidence
    assert evidence["truncation"] >= evidence["lightest_weight"] * 10.7**2


def test_a_series_names_what_one_state_cannot(cli):
    flags = ["--group", "Z2xZ2", "--rank", 0, "--onsite", "spin", "--infinite", "-j1", "--json"]
    alone = json.loads(cli("identify", "s1_D1.3_chi*", *flags))
    assert [row["reason"] for row in alone] == ["gapless", None, None]
    assert "--series chi" in alone[0]["message"]
    rows = json.loads(cli("identify", "s1_D1.3_chi*", "aklt_pauli.npz", *flags, "--series", "chi"))
    assert [row["phase_id"] for row in rows[1:]] == ["Z2xZ2.r0.0"] * 3
    gains = [row["entropy_gain"] for row in rows]
    assert gains == [None, None, pytest.approx(0.058, abs=1e-3), pytest.approx(0.022, abs=1e-3)]
    assert "after 'D='" in cli("identify", "s1_D1.3_chi*", *flags, "--series", "D=", status=2)


def test_a_series_refuses_what_one_state_would_pass():
    assert sptdb.identify("s1_Jz0.5_Q2_chi32.npz", **SPIN).phase_id == "Z2xZ2.r0.1"
    table = sptdb.sweep("s1_Jz0.5_Q2_chi*", series="chi", jobs=1, **SPIN)
    assert set(table.reason) == {"gapless"}
    assert set(table.id_if_gapped) == {"Z2xZ2.r0.1"}
    assert table.phase_id.isna().all()
    assumed = sptdb.sweep("s1_Jz0.5_Q2_chi*", series="chi", assume_gapped=True, jobs=1, **SPIN)
    assert set(assumed.phase_id) == {"Z2xZ2.r0.1"}


@pytest.mark.parametrize(
    ("smaller", "larger", "reasons"),
    [
        ("s1_D0_Q2_chi16", "s1_D0_Q2_chi32", [None, None]),
        ("s1_D0_Q2_chi16", "s1_D1.3_chi32", ["series-disagrees"] * 2),  # of like entropies
        ("s1_D0_Q2_chi16", "s1_b1_Q2_chi32", ["series-disagrees", "asymmetric"]),
        ("s1_D0_Q2_chi16", "unfinished", [None, "unreadable"]),
        ("s1_b-1_chi16", "s1_b-1_chi16", ["gapless"] * 2),  # the bond dimension did not grow
    ],
)
def test_the_states_of_a_series_must_agree(smaller, larger, reasons):
    sources = {"chi16": f"{smaller}.npz", "chi32": f"{larger}.npz"}
    assert sptdb.sweep(sources, series="chi", jobs=1, **SPIN).reason.tolist() == reasons


def test_a_series_does_not_lengthen_an_open_chain():
    """Its entropy stops rising with the bond dimension even if it is critical."""
    with np.load("open_cl_h1_L32.npz") as file:
        state = trial.prepared([file[f"A{x}"] for x in range(32)], True)
    cut = [a[:12, :, :12] for a in state.tensors]
    sources = {"chi12": cut, "chi20": state.tensors}
    table = sptdb.sweep(sources, "Z1", finite=True, series="chi", jobs=1)
    assert table.reason.notna().all()


def test_an_entropy_that_stalls_under_a_heavy_tail_has_not_stopped():
    assert growth(Run(12, 1.0, 0.01), [Run(6, 0.99, 1)]).has_stopped
    assert not growth(Run(12, 1.0, 0.5), [Run(6, 0.99, 1)]).has_stopped
    assert not growth(Run(12, 0.9, 0.01), [Run(6, 0.99, 1)]).has_stopped
    assert growth(Run(12, 1.0, 0.01), [Run(10, 1.0, 0.01)]) is None
    assert point_of("D0.5_D16.h5", "D") != point_of("D0.6_D16.h5", "D")


@pytest.mark.parametrize(
    ("name", "reason"),
    [("s1_b-1_chi16", "gapless"), ("s1_b1_Q2_chi16", "asymmetric"), ("ising_h1_chi32", "cat-or")],
)
def test_a_refusal_keeps_its_evidence(name, reason):
    options = options_of(next(entry for entry in index() if entry["file"] == f"{name}.npz"))
    [row] = sptdb.sweep(f"{name}.npz", jobs=1, **options).itertuples()
    assert row.reason.startswith(reason)
    assert row.entropy > 0.5 > row.lightest_weight > 0
    assert row.correlation_length > 5
    assert row.bond_dimension in (15, 16, 32)
    assert (row.id_if_gapped is not None) == (reason == "gapless")
    assert refusal(f"{name}.npz", **options).evidence["entropy"] == row.entropy


def test_states_that_a_larger_bond_dimension_would_not_help():
    assert sptdb.identify("tfi_g1.05_chimax200.h5", "Z2", 0).phase_id == "Z2.r0.0"
    assert "try a smaller one" in str(refusal("z3_h0.8_chi27.h5", group="Z3", rank=1))


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(("most", "advice"), [(200, "lower svd_min"), (12, "chi_max = 24")])
def test_a_refusal_names_what_stopped_the_state_growing(saved_states, most, advice):
    tenpy = pytest.importorskip("tenpy")
    saved = tenpy.tools.hdf5_io.load(str(saved_states / "gapless.h5"))
    settings = {"algorithm_params": {"trunc_params": {"chi_max": most}}}
    run = {"psi": saved["psi"] if isinstance(saved, dict) else saved}
    assert advice in str(refusal(run | {"simulation_parameters": settings}, **SPIN))


def test_a_nearly_product_ring_is_not_called_critical():
    """The stabilizers Z X Z, two sites apart, in twice their strength of field."""
    n = np.arange(2**16)
    spins = 1 - 2 * (n >> np.arange(16)[:, None] & 1)
    terms = (
        sparse.csr_matrix((-2.0 - spins[x - 2] * spins[(x + 2) % 16], (n, n ^ 1 << x)))
        for x in range(16)
    )
    vector = eigsh(sum(terms), 1, which="SA", v0=np.ones(2**16), tol=1e-8)[1]
    refused = refusal(vector, group="Z2", rank=2, ring=True)
    assert refused.code == "too-short"
    assert "nearly a product" in str(refused)
    assert "assume_gapped" not in str(refused)  # its edge operators cannot be read even so


def test_no_sign_rests_on_an_unsaid_basis():
    assert "reversal='conjugation'" in str(refusal("aklt_pauli.npz", **TIME))
    found = sptdb.identify("aklt_pauli.npz", "Z1", reversal="conjugation")
    assert (found.reversals["conjugation"]["sign"], found.spin_basis) == (-1, None)
    assert "assumed to be that of S^z" in sptdb.identify(states.aklt(), **TIME).text()
    assert "qudit" in sptdb.identify("X1 X2, Z1 Z2", "Z2", 0, block=2, reversal="spin-time").text()
    for said in ({"onsite": "spin"}, {"reversal": {"spin-time": np.eye(3)}}):
        assert sptdb.identify("aklt_pauli.npz", **TIME | said).reversals["spin-time"]["sign"] == 1


def test_a_reflection_between_sites_that_list_their_spins_oppositely():
    found = sptdb.identify("singlets_mixed_sites.h5", "Z1", block=2, reversal="reflection")
    assert found.reversals["reflection"]["sign"] == -1


def test_other_blocks_are_tried_only_within_their_limit(monkeypatch):
    sizes, acting = [], trial.Trial.acting
    monkeypatch.setattr(trial.Trial, "acting", lambda *a: sizes.append(a[2]) or acting(*a))
    sptdb.identify(np.ones((1, 17, 1)), "Z1", reversal="reflection-of-blocks")
    assert set(sizes) == {1}
