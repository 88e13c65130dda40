import pyarrow.parquet as pq

import sptdb
from sptdb.database import pairs


def test_a_shard_for_each_rank_gives_the_same_rows(tmp_path, monkeypatch):
    asked = {"groups": ["Z3", "Z2xZ2xZ4", "Z17"], "max_rank": 2, "max_phases": 4, "jobs": 1}
    sptdb.build(tmp_path, **asked)
    assert pq.read_table(tmp_path / "groups.parquet").num_rows == 3

    monkeypatch.setattr(pairs, "_SPLIT_WEIGHT", 200)  # only the group in the middle
    assert sptdb.verify(tmp_path, jobs=1).failures == []
