"""A phase's ID never changes."""

import json
from pathlib import Path

import pytest

import sptdb

CASES = json.loads((Path(__file__).parents[1] / "data/relatives.json").read_text("utf-8"))


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["phase_id"])
def test_ids_of_a_phase_and_its_mirror_image(case):
    phase = sptdb.phase(case["group"], case["rank"], case["label"])
    assert phase.phase_id == case["phase_id"]
    assert phase.mirror().phase_id == case["mirror_id"]
    assert sptdb.phase(case["phase_id"]).mirror().phase_id == case["mirror_id"]
