import json
import multiprocessing
import os

import duckdb
import h5py
import loky
import numpy as np
import pandas as pd
import pytest
import scipy.io

import sptdb
from sptdb.api import sweeps
from sptdb.cli.app import run
from sptdb.render.sweeps import Sweep, text

FLAGS = ("--group", "Z3", "--rank", "1", "--jobs", "1")
IDS = ["Z3.r1.1", "Z3.r1.2", "Z3.r1.0"]


def state(phase_id):
    return sptdb.model(phase_id).mps()


@pytest.fixture
def runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (folder := tmp_path / "runs").mkdir()
    for number, phase_id in zip((2, 10, 100), IDS, strict=True):
        np.savez(folder / f"run{number}.npz", A0=state(phase_id))
    (folder / "run9.npz").write_bytes(b"PK\x03\x04 cut short")
    (folder / ".DS_Store").write_bytes(b"\0")
    return folder


@pytest.mark.parametrize("given", [["runs"], ["runs/*.npz"], ["runs/run1*", "runs/run?.npz"]])
def test_rows_come_in_natural_order_and_a_bad_file_is_one(runs, cli, given):
    rows = json.loads(cli("identify", *given, *FLAGS, "--json"))
    assert [row["source"] for row in rows] == [f"runs/run{n}.npz" for n in (2, 9, 10, 100)]
    assert [row["phase_id"] for row in rows] == [IDS[0], None, *IDS[1:]]
    assert [row["reason"] for row in rows] == [None, "unreadable", None, None]
    assert [row["bond_dimension"] for row in rows] == [3, None, 3, 1]
    assert "run9.npz" in rows[1]["message"]


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_a_folders_pipe_is_passed_over_and_its_dead_link_is_not(tmp_path):
    os.mkfifo(tmp_path / "progress")
    (link := tmp_path / "run.h5").symlink_to("purged")
    assert sweeps.files_in(tmp_path) == [str(link)]


def test_numbers_in_names_sort_by_value():
    names = ["h=-1.h5", "h=-0.5.h5", "h=1e-05.h5", "h=0.125.h5", "h=0.5.h5", "h=2.h5", "h=10.h5"]
    assert sorted(sorted(names), key=sweeps._natural) == names


@pytest.mark.parametrize("name", ["sweep.csv", "sweep.parquet", "sweep.json"])
def test_the_table_joins_to_the_database(runs, cli, db, name):
    assert cli("identify", "runs", *FLAGS, "--output", name) == ""
    sql = f"SELECT edge_degeneracy FROM '{name}' JOIN listed_phases USING (phase_id) ORDER BY 1"
    assert sptdb.query(sql, db).edge_degeneracy.tolist() == [1, 3, 3]
    sql = f"SELECT phase_of(phase_id).mirror_id AS id FROM '{name}' ORDER BY source"
    assert sptdb.query(sql, db).id.dropna().tolist() == [IDS[1], IDS[2], IDS[0]]


@pytest.mark.parametrize("name", ["sweep.md", "sweep.tex"])
def test_a_manuscript_is_spared(runs, cli, name):
    (path := runs.parent / name).write_text("My paper\n")
    assert "--force" in cli("identify", "runs", *FLAGS, "--output", name, status=2)
    cli("identify", "runs", *FLAGS, "--output", name, "--force")
    assert "Z3.r1.2" in path.read_text()


def test_the_output_is_never_an_input(runs, cli):
    command = ("identify", "runs", *FLAGS, "--output", "runs/sweep.csv")
    cli(*command)
    first = (runs / "sweep.csv").read_text()
    assert "also an input" in cli(*command, status=2)
    cli(*command, "--force")
    assert (runs / "sweep.csv").read_text() == first


def test_the_columns_stay_when_every_state_is_refused(runs):
    frame = sptdb.sweep("runs/run9.npz", "Z3", 1, jobs=1, output="none.parquet")
    assert list(frame) == list(sptdb.sweep("runs", "Z3", 1, jobs=1))
    assert duckdb.sql("SELECT phase_id FROM 'none.parquet'").types == ["VARCHAR"]


def test_a_file_of_several_states_has_a_row_for_each(runs, cli):
    np.savez("all.npz", late0=state(IDS[1]), early0=state(IDS[0]))
    lines = cli("identify", "all.npz", *FLAGS).splitlines()
    assert [line.split()[:2] for line in lines[1:]] == [
        ["all.npz:early0", IDS[0]],
        ["all.npz:late0", IDS[1]],
    ]
    assert cli("identify", "all.npz", *FLAGS, "--key", "late0").startswith(IDS[1])


def test_several_terms_stay_one_chain(runs, cli):
    terms = ("identify", "Z[-1] X[0] Z[1]", "Z[0] X[1] Z[2]", "--group", "Z2")
    assert cli(*terms).startswith("Z2.r1.1")
    cli(*terms, "--output", "one.csv", "--jobs", "1")
    assert pd.read_csv("one.csv").phase_id.tolist() == ["Z2.r1.1"]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("runs --group Q8 --rank 1", "Q8"),
        ("runs --rank 1", "--group"),
        ("runs --group Z3", "--rank"),
        ("runs --group Z3 --rank 1 --onsite spinn", "spinn"),
        ("runs --group Z3 --rank 1 --block 0", "block"),
        ("runs --group Z3 --rank 1 --axes llr", "llr"),
        ("runs --group Z3 --profile 2^^x", "2^^x"),
        ("runs --group Z3 --rank 1 --jobs 0", "--jobs"),
        ("runs --group Z3 --rank 1 --output sweep.xlsx", ".csv"),
        ("runs --group Z3 --rank 1 --output lost/sweep.csv", "create the folder"),
        ("lost/*.h5 --group Z3 --rank 1 --output sweep.csv", "lost/*.h5"),
    ],
)
def test_a_bad_option_is_one_message_before_any_work(runs, cli, monkeypatch, arguments, cause):
    monkeypatch.setattr(sweeps, "_row", lambda *_: pytest.fail("a state was read"))
    assert cause in cli("identify", *arguments.split(), status=2)


@pytest.mark.parametrize(("source", "status"), [("runs/run9.npz", 2), ("broken.npy", 3)])
def test_a_refusal_prints_json_too(runs, capsys, source, status):
    np.save("broken.npy", np.eye(3)[0].reshape(1, 3, 1))
    with pytest.raises(sptdb.SptdbError) as raised:
        sptdb.identify(source, "Z3", 1)
    assert run(["identify", source, *FLAGS, "--json"]) == status
    out, err = capsys.readouterr()
    assert json.loads(out)["reason"] == raised.value.code
    assert err == f"sptdb: {json.loads(out)['message']}\n"


def test_a_phase_with_no_id_shows_its_label():
    phase = sptdb.modulated(group="Z5", profiles=["2^x", "3^x"]).phase([2])
    frame = sptdb.sweep([phase.model().mps()], symmetry=phase.symmetry, jobs=1)
    assert frame.loc[0, ["phase_id", "label", "reason"]].tolist() == [None, [2], None]


def test_nested_evidence_becomes_columns(monkeypatch):
    plain, more = sptdb.Identification.to_dict, {"nested": {"spin-time": {"sign": -1}}}
    monkeypatch.setattr(sptdb.Identification, "to_dict", lambda self: plain(self) | more)
    assert sptdb.sweep([state(IDS[0])], "Z3", 1, jobs=1).nested_spin_time_sign.tolist() == [-1]


def test_a_crash_or_an_exception_costs_only_its_own_row():
    class Crashing(dict):
        def __contains__(self, key):
            os._exit(1)

    class Raising(dict):
        def __contains__(self, key):
            raise ZeroDivisionError

    states = {0.1: state(IDS[0]), 0.2: Crashing(), 0.3: state(IDS[1]), 0.4: Raising()}
    frame = sptdb.sweep(states, "Z3", 1, jobs=2)
    assert frame.source.tolist() == list(states)
    assert frame.reason.tolist() == [None, "crashed", None, "fault"]
    assert frame.phase_id.dropna().tolist() == IDS[:2]


def test_a_bound_is_printed_as_a_bound():
    row = dict.fromkeys(["source", "phase_id", "label", "reason", "message"])
    rows = [row | {"correlation_length": 2.5, "is_length_bound": b} for b in (True, False)]
    lines = text(Sweep({"correlation_length": float}, rows), False).splitlines()
    assert [line.split()[-1] for line in lines[1:]] == ["≥2.5", "2.5"]


def test_a_label_is_that_of_its_id():
    typed = sptdb.phase("Z3xZ2", 1, [1, 1])
    [row] = sptdb.sweep([typed.model().mps()], "Z3xZ2", 1, jobs=1).itertuples()
    assert row.label == list(sptdb.phase(row.phase_id).label) != list(typed.label)


def test_columns_have_one_type_and_one_gap_in_every_format_and_run(runs):
    options = {"group": "Z3", "rank": 1, "reversal": "conjugation", "jobs": 1}
    frames = [
        sptdb.sweep(source, output=name, **options)
        for source, name in [("runs", "a.parquet"), ("runs/run9.npz", "b.parquet")]
    ]
    assert frames[0].dtypes.equals(frames[1].dtypes)
    first, second = (duckdb.sql(f"FROM '{name}.parquet'") for name in "ab")
    assert (first.columns, first.types) == (second.columns, second.types)
    assert len(duckdb.sql("FROM '?.parquet'")) == 5
    for name in ("a.parquet", "a.csv", "a.json"):
        sptdb.sweep("runs", output=name, **options)
        counts = f"SELECT count(reason), count(message), count(entropy) FROM '{name}'"
        assert duckdb.sql(counts).fetchall() == [(3, 3, 3)]  # two break it, and one is unreadable


def test_a_table_for_a_paper_has_few_columns(runs, cli):
    cli("identify", "runs", *FLAGS, "--output", "sweep.md")
    head, _, first, *_ = (runs.parent / "sweep.md").read_text().splitlines()
    assert head == "| source | phase_id | bond_dimension | correlation_length | entropy | reason |"
    assert first == "| runs/run2.npz | Z3.r1.1 | 3 | 0 | 1.1 |  |"


def test_logs_and_scripts_are_no_states(runs):
    (runs / "run2.log").write_text("2026-01-01 12:00 INFO : sweep 1\n")
    (runs / "job.sh").write_text("python run.py\n")
    (runs / "slurm-7.err").touch()
    (runs / "psi.txt").write_text("1\nx\n")
    np.savetxt(runs / "psi.out", np.ones(3**8))
    frame = sptdb.sweep("runs", "Z3", 1, jobs=1)
    others = frame[~frame.source.str.endswith(".npz")]
    assert others[["source", "reason"]].values.tolist() == [
        ["runs/psi.out", None],
        ["runs/psi.txt", "unreadable"],
    ]


@pytest.mark.filterwarnings("ignore")
def test_parameters_that_vary_become_columns(tmp_path):
    tenpy = pytest.importorskip("tenpy")
    psi = tenpy.MPS.from_product_state(
        [tenpy.SpinHalfSite("parity")] * 2, ["up"] * 2, "infinite", unit_cell_width=2
    )
    runs = {}
    for g in (2, 2.5):
        model = {"g": g, "J": 1.0, "block": f"b{g}", "hz": [g, 0]}
        runs[g] = {"psi": psi, "simulation_parameters": {"model_params": model}}
        runs[g]["finished_run"] = g == 2
        tenpy.tools.hdf5_io.save(runs[g], str(tmp_path / f"run{g}.h5"))
    for sources in (runs, [tmp_path / "run2.h5", tmp_path / "run2.5.h5"]):
        frame = sptdb.sweep(sources, "Z2", 0, jobs=1)
        assert {"g", "model_block"} == set(frame.columns[1:3])
        assert frame.columns[3] == "phase_id"
        assert frame[["g", "reason"]].values.tolist() == [[2.0, None], [2.5, "doubtful"]]


def test_open_files_and_a_series_of_paths(runs):
    with h5py.File("open.h5", "w") as file, np.load("runs/run2.npz") as arrays:
        file["one/A0"], file["two/A0"] = state(IDS[1]), state(IDS[2])
        frame = sptdb.sweep([arrays, file["one"], state(IDS[2])], "Z3", 1, jobs=2)
        assert frame.phase_id.tolist() == IDS
        assert sptdb.sweep(file, "Z3", 1, jobs=2).phase_id.tolist() == IDS[1:]
    paths = pd.Series(["runs/run2.npz", "runs/run10.npz"])
    for given in (paths, paths.to_numpy(), pd.Series([state(each) for each in IDS[:2]])):
        assert sptdb.sweep(given, "Z3", 1, jobs=1).phase_id.tolist() == IDS[:2]


def test_the_arrays_of_an_open_file_are_one_state_and_a_closed_file_is_refused(runs):
    np.savez("cell.npz", A0=state(IDS[1]), A1=state(IDS[1]))
    with np.load("cell.npz") as arrays, h5py.File("open.h5", "w") as file:
        frame = sptdb.sweep(arrays, "Z3", 1, jobs=1, finite=False)
    assert frame[["source", "phase_id"]].values.tolist() == [["cell.npz", IDS[1]]]
    for closed in (arrays, file):
        for function in (sptdb.sweep, sptdb.identify):
            with pytest.raises(sptdb.BadInput, match="closed"):
                function(closed, "Z3", 1)
    assert sptdb.sweep([arrays, file], "Z3", 1, jobs=1).reason.tolist() == ["unreadable"] * 2


def test_a_series_of_paths_keeps_its_rows(runs):
    paths = pd.Series(["runs/run10.npz", None, "runs/run2.npz", "runs/run10.npz"])
    assert sptdb.sweep(paths, "Z3", 1, jobs=1).phase_id.tolist() == [IDS[1], None, IDS[0], IDS[1]]


def test_the_callers_own_workers_are_left_alone(runs):
    scipy.io.savemat("psi.mat", {"A1": state(IDS[0])})
    theirs = loky.get_reusable_executor(max_workers=2)
    try:
        assert sptdb.identify("psi.mat", "Z3", 1).phase_id == IDS[0]
        assert theirs.submit(abs, -1).result() == 1
    finally:
        theirs.shutdown()
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        frame = pool.apply(sptdb.sweep, (["psi.mat", "runs/run10.npz"], "Z3", 1), {"jobs": 2})
    assert frame.phase_id.tolist() == IDS[:2]


def test_a_state_that_brings_its_own_reversals_has_their_columns(tmp_path):
    sptdb.model("Z2.r0.0.Tk01").save_mps(state := tmp_path / "cluster.npz")
    sptdb.sweep([state], "Z2", 0, jobs=1, output=tmp_path / "rows.parquet")
    [row] = pd.read_parquet(tmp_path / "rows.parquet").itertuples()
    assert (row.phase_id, list(row.reversals_conjugation_signs)) == ("Z2.r0.0.Tk01", [-1])
