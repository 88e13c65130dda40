from contextlib import contextmanager

import pytest

from sptdb import steps


@pytest.mark.parametrize(
    ("seconds", "expected"), [(0.5, []), (1.1, [{"sites": 4}, 2, 1, 1, "closed"])]
)
def test_only_a_slow_loop_tells_of_its_progress(monkeypatch, seconds, expected):
    told = []

    @contextmanager
    def progress(totals):
        told.append(totals)
        yield lambda _, count: told.append(count)
        told.append("closed")

    monkeypatch.setattr(steps, "monotonic", (seconds * n for n in range(9)).__next__)
    token = steps.watcher.set(progress)
    try:
        assert list(steps.counted("sites", "abcd")) == list("abcd")
    finally:
        steps.watcher.reset(token)
    assert told == expected
