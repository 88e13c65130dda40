import pytest

import sptdb
from spellings import IDS, LABELS, NAMES, NOT_IDS, NOT_LABELS, UNREADABLE, Z4_Z6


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


@pytest.mark.parametrize("wrong", NOT_IDS)
def test_what_is_not_an_id(wrong):
    with pytest.raises(sptdb.BadInput):
        sptdb.phase(wrong)


@pytest.mark.parametrize("wrong", NOT_LABELS)
def test_what_is_not_a_label(wrong):
    with pytest.raises(sptdb.BadInput, match="label"):
        sptdb.phase("Z5", 3, wrong)
