"""How a long loop tells of its progress, without knowing who shows it."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from time import monotonic
from typing import TypeVar

T = TypeVar("T")


class Count:
    def __init__(self, name: str, total: int) -> None:
        self.name, self.total, self.done, self.start = name, total, 0, monotonic()


# The counts that are open, while anyone shows them.
running: ContextVar[list[Count] | None] = ContextVar("running", default=None)


@contextmanager
def counting(name: str, total: int) -> Iterator[Count]:
    if (counts := running.get()) is None:
        counts = []
    counts.append(count := Count(name, total))
    try:
        yield count
    finally:
        counts.remove(count)


def counted(name: str, steps: Collection[T]) -> Iterator[T]:
    with counting(name, len(steps)) as count:
        for step in steps:
            yield step
            count.done += 1
