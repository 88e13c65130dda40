"""How a long loop tells of its progress, without knowing who shows it."""

from collections.abc import Callable, Collection, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from contextvars import ContextVar
from time import monotonic
from typing import TypeVar

T = TypeVar("T")
# Given each bar's total, shows the bars and gives a function that advances one.
Progress = Callable[[dict[str, int]], AbstractContextManager[Callable[[str, int], None]]]

watcher: ContextVar[Progress | None] = ContextVar("watcher", default=None)
_QUIET_SECONDS = 3.0  # a loop that ends sooner shows nothing


def counted(name: str, steps: Collection[T]) -> Iterator[T]:
    """The same steps. Once they have taken a while, the `watcher`, if any, is told of each."""
    progress, start, advance = watcher.get(), monotonic(), None
    with ExitStack() as stack:
        for done, step in enumerate(steps):
            if progress and not advance and monotonic() - start >= _QUIET_SECONDS:
                advance = stack.enter_context(progress({name: len(steps)}))
                advance(name, done)
            yield step
            if advance:
                advance(name, 1)


@contextmanager
def stages(name: str, total: int, is_slow: bool) -> Iterator[Callable[[], None]]:
    """For a few steps, too slow to wait for the first. Gives the function that ends each."""
    if is_slow and (progress := watcher.get()):
        with progress({name: total}) as advance:
            yield lambda: advance(name, 1)
    else:
        yield lambda: None
