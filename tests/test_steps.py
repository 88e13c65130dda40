from sptdb import steps


def test_a_loop_is_counted_while_it_runs():
    token = steps.running.set(counts := [])
    seen = [(s, c.name, c.done, c.total) for s in steps.counted("sites", "ab") for c in counts]
    next(steps.counted("left early", "ab"))
    steps.running.reset(token)
    assert seen == [("a", "sites", 0, 2), ("b", "sites", 1, 2)]
    assert counts == []
