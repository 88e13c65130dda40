"""Progress on stderr, so that stdout holds results alone."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn


@contextmanager
def progress_bars(totals: dict[str, int], shown: bool) -> Iterator[Callable[[str, int], None]]:
    """A bar for each total, and a function that advances one by its name."""
    with Progress(
        TextColumn("{task.description:<15}"),
        BarColumn(bar_width=24),
        TextColumn("{task.completed:,}/{task.total:,}"),
        TimeElapsedColumn(),
        console=Console(stderr=True, quiet=not shown),
        disable=not shown,
        redirect_stdout=False,
        refresh_per_second=4,
    ) as bars:
        tasks = {name: bars.add_task(name, total=total) for name, total in totals.items()}
        yield lambda name, steps: bars.advance(tasks[name], steps)
