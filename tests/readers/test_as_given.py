"""Input as people and their programs give it is read rightly, or refused with what to type."""

import json
import os
import re

import h5py
import numpy as np
import pytest
import typer

import sptdb
from sptdb.algebra.integers import factorise
from sptdb.cli import app

CHIRAL = sptdb.phase("Z3xZ3.r0.1")  # its mirror image is another phase
HARD = "Z3000000000000000000000000000000000000037810000000000000000000000000000000000018271"


def cluster(length):
    bits = np.indices((2,) * length).reshape(length, -1)
    return (-1.0) ** (bits[:-1] * bits[1:]).sum(axis=0) / 2 ** (length / 2)


@pytest.mark.parametrize(
    ("typed", "total"),
    [
        ("Z3⋊Z2^T", [6]),
        (r"Z_3 \rtimes Z_2^T", [6]),
        (r"\mathbb{Z}_2^T \ltimes \mathbb{Z}_3", [6]),
        ("Z2^T⋉Z3", [6]),
        ("Z3xZ2^T", [2]),
    ],
)
def test_the_hint_for_time_reversal_gives_the_group_typed(cli, typed, total):
    hint = cli("classify", typed, "--rank", 0, status=2)
    [flag] = re.findall(r"--time-reversal \w+", hint)
    # A charge under Z3 survives only a time reversal that inverts it.
    found = json.loads(cli("classify", "Z3", "--rank", 0, *flag.split(), "--json"))
    assert found["total"] == total


def test_no_flag_is_offered_for_a_time_reversal_of_higher_order(cli):
    assert "--time-reversal" not in cli("classify", "Z4^T", "--rank", 0, status=2)


def test_no_option_of_any_command_takes_the_last_of_two_values(cli):
    for name, command in typer.main.get_command(app).commands.items():
        for option in command.params:
            if option.param_type_name == "option" and not (option.multiple or option.is_flag):
                twice = [option.opts[0], 1, option.opts[-1], 2]
                assert f"give {option.opts[0]} once" in cli(name, *twice, status=2)
    assert "--finite or --infinite" in cli("identify", "a", "--finite", "--infinite", status=2)
    assert cli("classify", "Z2", "-r1", "--json", "--json")


def test_a_dash_starts_an_option_unless_it_starts_a_term(cli, tmp_path):
    sptdb.model("Z2.r1.1").save_mps(tmp_path / "a.npz")
    for jobs in (["-j", 1], ["-j1"]):
        rows = json.loads(cli("identify", tmp_path, "--group", "Z2", "-r1", *jobs, "--json"))
        assert [row["phase_id"] for row in rows] == ["Z2.r1.1"]
    for unknown in ("-o", "-x", "-group", "-J"):
        assert "No such option" in cli("identify", tmp_path, unknown, "Z2", status=2)
    for term in ("-ZXZ", "-zxz", "-J Z0 X1 Z2", r"-\sum_j Z_{j-1} X_j Z_{j+1}"):
        assert cli("identify", term, "--group", "Z2").startswith("Z2.r1.1")


@pytest.mark.parametrize(
    "text",
    [
        "(-1+0j) [Z0 X1 Z2]",
        "(-0.5-0j) [Z0 X1 Z2] +\n(-0.5+0j) [Z1 X2 Z3]",
        "-1.0 [Z0 X1 Z2]",
        "Z(q(0))*X(q(1))*Z(q(2))",
        "-1.000*Z(q(0))*X(q(1))*Z(q(2))-1.000*Z(q(1))*X(q(2))*Z(q(3))",
        "((1+0j)*cirq.Z(cirq.LineQubit(0))*cirq.X(cirq.LineQubit(1))*cirq.Z(cirq.LineQubit(2)))",
    ],
)
def test_openfermion_and_cirq(cli, text):
    assert cli("identify", text, "--group", "Z2").startswith("Z2.r1.1")


@pytest.mark.parametrize("text", ["SparsePauliOp(['ZXZ'])", '"Z",j-1,"X",j,"Z",j+1'])
def test_another_notation_is_shown_one_that_is_read(cli, text):
    assert "Z[-1] X[0] Z[1]" in cli("identify", text, "--group", "Z2", status=2)


@pytest.mark.parametrize("text", ["Z(q(0, 1))*X(q(1, 1))", "(1+0.5j) [Z0 X1 Z2]"])
def test_a_grid_or_a_complex_coefficient_is_refused(cli, text):
    cli("identify", text, "--group", "Z2", status=2)


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_a_pipe_is_never_opened(cli, tmp_path):
    os.mkfifo(tmp_path / "pipe")
    for name in "ab":
        sptdb.model("Z2.r1.1").save_mps(tmp_path / f"{name}.npz")
    assert list(sptdb.sweep(tmp_path / "*", "Z2", 1, jobs=1).phase_id) == ["Z2.r1.1"] * 2
    assert "is a pipe" in cli("identify", tmp_path / "pipe", "--group", "Z2", "-r1", status=2)


@pytest.mark.parametrize("between", [";", "; ", "\t", " "])
def test_a_row_with_decimal_commas(tmp_path, between):
    text = between.join(map(str, cluster(8)))
    (path := tmp_path / "psi.txt").write_text(text)
    assert sptdb.identify(path, "Z2", 1).phase_id == "Z2.r1.1"
    path.write_text(text.replace(".", ","))
    with pytest.raises(sptdb.BadInput, match="decimal commas"):
        sptdb.identify(path, "Z2", 1)


@pytest.mark.parametrize("header", ["psi", "L = 8, h = 0.5", "Ground state\n\namplitude [a.u.]"])
def test_a_vector_under_a_header(tmp_path, header):
    np.savetxt(path := tmp_path / "psi.txt", cluster(8), header=header, comments="")
    assert sptdb.identify(path, "Z2", 1).phase_id == "Z2.r1.1"


def test_a_vector_may_be_longer_than_other_text(tmp_path):
    np.savetxt(path := tmp_path / "psi.txt", cluster(8), footer="-" * 2**24)
    assert sptdb.identify(path, "Z2", 1).phase_id == "Z2.r1.1"


@pytest.mark.parametrize("text", ["ZXZ\n", "0.5 * Z(0) @ X(1) @ Z(2)", "H = -Z[-1] X[0] Z[1]"])
def test_a_file_of_bare_terms_is_told_its_key(cli, tmp_path, text):
    (path := tmp_path / "chain.txt").write_text(text)
    [line] = re.findall(r"stabilizers = \[.*?\]", cli("identify", path, "--group", "Z2", status=2))
    path.write_text(line)
    assert sptdb.identify(path, "Z2").phase_id == "Z2.r1.1"


@pytest.mark.parametrize("has_unitaries", [False, True])
def test_bare_hdf5_does_not_say_which_way_its_axes_run(tmp_path, has_unitaries):
    arrays = {"A": CHIRAL.model().mps()}
    if has_unitaries:  # the first acts as a shift and the second as a clock, which is symmetric
        one, shift = np.eye(3), np.roll(np.eye(3), 1, axis=0)
        turn = np.kron(one, np.fft.fft(one) / 3**0.5)
        arrays = {"A": np.einsum("st,ltr->lsr", turn, arrays["A"]), "U1": np.kron(shift, one)}
        arrays["U2"] = turn @ np.kron(one, shift) @ turn.conj().T
    for axes, stored in (("lpr", np.asarray), ("rpl", np.transpose)):
        with h5py.File(path := tmp_path / f"{axes}.h5", "w") as file:
            file.update({name: stored(array) for name, array in arrays.items()})
        assert sptdb.identify(path, "Z3xZ3", 0, axes=axes).phase == CHIRAL
        if has_unitaries:  # the two transposes undo each other here
            assert sptdb.identify(path, "Z3xZ3", 0).phase == CHIRAL
            continue
        with pytest.raises(sptdb.CannotTell, match=f"axes='{axes}' gives {CHIRAL.phase_id}"):
            sptdb.identify(path, "Z3xZ3", 0)


@pytest.mark.parametrize("flags", ["--time-reversal keeps", "--dimension 2"])
def test_an_order_that_is_hard_to_factor_is_refused(cli, flags):
    assert "prime factors" in cli("classify", HARD, "--rank", 1, *flags.split(), status=2)


def test_large_orders_that_are_easy_to_factor():
    big, middling, small = 2**521 - 1, 2**61 - 1, 2**31 - 1
    for powers in ({2: 900, big: 1}, {small: 5, big: 2}, {3: 1, middling: 3, 2**89 - 1: 3}):
        n = np.prod([p**e for p, e in powers.items()], dtype=object)
        assert factorise(n) == tuple(powers.items())


def test_a_bare_matrix_has_no_reflection(cli):
    flags = ["--orders", "7,7", "--translation", "2,0;0,4", "--reflection", "keeps"]
    assert "a bare matrix has no reflection" in cli("modulated", *flags, status=2)
