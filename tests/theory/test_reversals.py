"""Time reversal and reflection."""

import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

import sptdb
from sptdb.algebra.modular import span_order
from support import groups, reference

WORDS = st.sampled_from([None, "keeps", "inverts"])


def groups_of(found):
    return [list(getattr(found, name)) for name in ("total", "strong", "thetas")]


def test_the_reference_values():
    for row in reference("reversals"):
        signs = {name: row[name] for name in ("time_reversal", "reflection")}
        found = sptdb.classify(row["group"], row["rank"], **signs)
        if set(signs.values()) == {"none"}:
            assert list(found.factors) == row["strong"]
        else:
            assert groups_of(found) == [row["total"], row["strong"], row["thetas"]], row


def test_the_stored_rows_are_the_reference_and_the_solvers(db):
    rows = sptdb.query("FROM reversal_classifications WHERE rank IN (2, 3)", db)
    for row in rows.itertuples():
        signs = {"time_reversal": row.time_reversal, "reflection": row.reflection}
        if set(signs.values()) != {"none"}:  # the rows solve odd orders only at 3
            stored = [row.reversal_total, row.reversal_strong, row.reversal_thetas]
            assert groups_of(sptdb.classify(row.group_name, row.rank, **signs)) == stored


def test_trivial_g():
    both = {"time_reversal": "keeps", "reflection": "keeps"}
    totals = [sptdb.classify("Z1", 2, **s).total for s in (*({k: "keeps"} for k in both), both)]
    assert totals == [(2,), (2, 2), (2, 2, 2)]


@given(groups(2, (2, 3, 4, 6)), st.integers(0, 2), st.data())
def test_the_generators_span_just_the_phases_that_can_keep_a_reversal(group, rank, data):
    signs = {
        name: data.draw(st.lists(WORDS.filter(bool), min_size=len(group), max_size=len(group)))
        for name in data.draw(st.sets(st.sampled_from(["time_reversal", "reflection"]), min_size=1))
    }
    found, phases = sptdb.classify(group, rank, **signs), sptdb.classify(group, rank)
    assert tuple(p.phase_order for p in found.generators) == found.thetas
    assert all(p.can_keep(**signs) for p in found.generators)
    orders, labels = [c.order for c in phases.generators], [p.label for p in found.generators]
    p = phases.phase([data.draw(st.integers(0, n - 1)) for n in orders])
    assert p.can_keep(**signs) == (
        span_order([*labels, p.label], orders) == span_order(labels, orders)
    )


@given(groups(2), st.integers(0, 3), WORDS, WORDS.filter(bool))
def test_profiles_give_what_the_moments_give(group, rank, time_reversal, reflection):
    signs = {"time_reversal": time_reversal, "reflection": reflection}
    general = sptdb.modulated(group=group, ranks=rank, **signs)
    assert groups_of(general) == groups_of(sptdb.classify(group, rank, **signs))


def test_the_commands(cli):
    found = json.loads(cli("classify", "Z3", "-r", 1, "--reflection", "keeps", "--json"))
    assert (found["total"], found["generators"][0]["phase_id"]) == ([6, 6], "Z3.r1.1")
    assert "Z3.r1.1" in cli("classify", "Z3", "-r", 1, "--reflection", "keeps")
    assert r"\mathbb{Z}_6^{2}" in cli("classify", "Z3", "-r", 1, "--reflection", "keeps", "--latex")
    assert json.loads(cli("phase", "Z3.r1.1", "--json"))["can_keep"] == {
        "time_reversal": {"keeps": False, "inverts": False},
        "reflection": {"keeps": True, "inverts": True},
    }
    table = cli("table", "Z3", "--max-rank", 1, "--reflection", "keeps", "--format", "csv")
    assert table.splitlines()[1:] == ["Z3,total,Z2xZ6,Z6^2", "Z3,strong,Z2,Z6", "Z3,thetas,Z1,Z3"]
    exponentials = ["modulated", "--group", "Z7", "--profile", "2^x", "--reflection", "keeps"]
    assert "f1 = 2^x" in cli(*exponentials, status=2)
    assert json.loads(cli(*exponentials, "--profile", "4^x", "--json"))["thetas"] == [7]


@pytest.mark.parametrize(
    ("command", "advice"),
    [
        ("classify Z2^T -r 0", "--time-reversal"),
        ("classify Z2xZ2^T -r 0", "--time-reversal"),
        ("classify Z2T -r 0", "--time-reversal"),
        ("classify Z2 -r 0 --reflection yes", "keeps or inverts"),
        ("classify Z2 -r 0 --reflection keeps,keeps", "each of the 1"),
        ("classify ZN -r 1 --reflection keeps", "ZN"),
        ("model Z2.r1.1 --reflection keeps", "takes no --reflection"),
    ],
)
def test_refusals(cli, command, advice):
    assert advice in cli(*command.split(), status=2)


@pytest.mark.filterwarnings("error")  # of an overflow
@pytest.mark.parametrize("bits", [13, 14, 29, 31, 62, 70])
def test_large_orders_are_exact(bits):
    def scaled(exponent, **more):
        found = sptdb.classify([2**exponent] * (1 + ("dimension" not in more)), 2, **more)
        return [[n if n < 2**7 else n / 2**exponent for n in g] for g in found._groups.values()]

    for more in ({"reflection": "keeps"}, {"time_reversal": "inverts,keeps"}, {"dimension": 2}):
        assert scaled(bits, **more) == scaled(10, **more)
    p = sptdb.phase([2**bits], 2, [1])
    assert p.can_keep(reflection="keeps") and not p.can_keep(time_reversal="keeps")
