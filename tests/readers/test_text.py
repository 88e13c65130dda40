from functools import partial

import pytest

import sptdb
from spellings import (
    ADVICE,
    IDS,
    LABELS,
    NAMES,
    NOT_IDS,
    NOT_LABELS,
    PAIRS,
    UNREADABLE,
    UNREAL_IDS,
    WIDER_IDS,
    WRAPPINGS,
    Z4_Z6,
)


@pytest.mark.parametrize(("typed", "name"), NAMES.items())
def test_groups_as_typed(typed, name):
    assert sptdb.group(sptdb.group(typed).invariant_factors).name == name


@pytest.mark.parametrize("typed", Z4_Z6)
def test_the_typed_order_is_kept(typed):
    assert sptdb.group(typed).factors == (4, 6)


@pytest.mark.parametrize("typed", [*UNREADABLE, 2.5, [2, "3"], True, None, "Z" + "9" * 5000])
def test_what_is_not_a_finite_abelian_group(typed):
    with pytest.raises(sptdb.BadInput):
        sptdb.group(typed)


@pytest.mark.parametrize("label", LABELS)
def test_labels_as_typed(label):
    assert sptdb.phase("Z5", 3, label).phase_id == "Z5.r3.1-4"


@pytest.mark.parametrize("label", ["[]", "", "0", []])
def test_the_empty_label(label):
    assert sptdb.phase("Z5", 0, label).phase_id == "Z5.r0.0"


@pytest.mark.parametrize("wrong", ["Z4xZ6.r1.1-0-0-1", "Z5.r1.7"])
def test_a_phase_has_one_id(cli, wrong):
    assert "--rank 1 --label" in cli("phase", wrong, status=2)
    with pytest.raises(sptdb.BadInput, match="rank=1 label="):
        sptdb.phase(wrong)


@pytest.mark.parametrize(("pasted", "phase_id"), IDS.items())
def test_ids_as_pasted(pasted, phase_id):
    assert sptdb.phase(pasted).phase_id == phase_id


def test_ids_with_reversals_and_in_the_plane_as_pasted():
    for pasted, (phase_id, _) in WIDER_IDS.items():
        assert sptdb.phase(pasted).phase_id == phase_id


@pytest.mark.parametrize("wrong", NOT_IDS + UNREAL_IDS)
def test_what_is_not_an_id(wrong):
    with pytest.raises(sptdb.BadInput):
        sptdb.phase(wrong)


@pytest.mark.parametrize("wrong", NOT_LABELS)
def test_what_is_not_a_label(wrong):
    with pytest.raises(sptdb.BadInput, match="label"):
        sptdb.phase("Z5", 3, wrong)


@pytest.mark.parametrize(("typed", "advice"), ADVICE.items())
def test_groups_that_physicists_expect(typed, advice):
    for read in (sptdb.group, sptdb.table):
        with pytest.raises(sptdb.BadInput, match=advice):
            read(typed)


@pytest.mark.parametrize("hidden", "\u00ad\u202e\u3164\ufe0f\x00\x1b")
@pytest.mark.parametrize(
    "read",
    [
        lambda c: sptdb.group(f"Z2{c}"),
        lambda c: sptdb.phase(f"Z5.r1.{c}4"),
        lambda c: sptdb.phase("Z5", 1, f"4{c}"),
        lambda c: sptdb.identify([f"Z[0] X[1]{c} Z[2]"], "Z2"),
        lambda c: sptdb.modulated(group="Z7", profiles=[f"2^x{c}"]),
        lambda c: sptdb.modulated(f"absent{c}.toml"),
    ],
)
def test_an_invisible_character_is_shown_by_its_code_point(read, hidden):
    with pytest.raises(sptdb.BadInput, match=rf"<U\+{ord(hidden):04X}>"):
        read(hidden)


@pytest.mark.parametrize(
    "call",
    [
        lambda w: sptdb.classify(w("Z2xZ4"), 1).to_dict(),
        lambda w: sptdb.classify("Z5", 3).phase(w("1,4")),
        lambda w: sptdb.phase(w("Z5"), 3, w("1-4")),
        lambda w: sptdb.phase(w("Haldane")),
        lambda w: sptdb.phase("Z8.r1.1").pullback(w("Z4"), w("2")),
        lambda w: sptdb.model(w("Z5.r1.4")).stabilizers,
        lambda w: sptdb.equivalent(w("Z5.r1.1"), w("Z5.r1.4")),
        lambda w: sptdb.orbits(w("Z5"), 1).to_dict(),
        lambda w: sptdb.identify(["ZXZ"], w("Z2")).phase_id,
        lambda w: sptdb.modulated(group=w("Z2xZ2"), ranks=w("1,0")).phase(w("1,1")).to_dict(),
        lambda w: sptdb.table([w("Z2xZ4"), w("ZNxZM")], 1),
    ],
)
def test_every_function_reads_what_is_pasted(call):
    clean = call(str)
    for wrapping in WRAPPINGS:
        assert call(partial(wrapping.replace, "@")) == clean, wrapping


@pytest.mark.parametrize("typed", PAIRS)
def test_a_group_of_phases_is_not_taken_for_its_symmetry(cli, typed):
    assert "give G alone" in cli("classify", typed, "--rank", 2, status=2)
