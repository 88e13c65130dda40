"""Progress on stderr, so that stdout holds results alone."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import timedelta
from threading import Event, Thread

from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

_FIRST_LINE_SECONDS, _LINE_SECONDS = 5.0, 10.0


class _Console(Console):
    def on_broken_pipe(self) -> None:
        """The work goes on unseen. By default rich would end the process."""
        self.quiet = True


_console = _Console(stderr=True)  # one for all, so that bars can open below others


@contextmanager
def progress_bars(totals: dict[str, int], shown: bool) -> Iterator[Callable[[str, int], None]]:
    """A bar for each total, and a function that advances one by its name."""
    if not shown:
        yield lambda name, steps: None
        return
    bars = Progress(
        TextColumn("{task.description:<15}"),
        BarColumn(bar_width=24),
        TextColumn("{task.completed:,}/{task.total:,}"),
        TimeElapsedColumn(),
        console=_console,
        redirect_stdout=False,
        refresh_per_second=4,
    )
    tasks = {name: bars.add_task(name, total=total) for name, total in totals.items()}
    ended = Event()
    logger = Thread(target=_log, args=(bars, ended), daemon=True)
    with bars:
        logger.start()
        try:
            yield lambda name, steps: bars.advance(tasks[name], steps)
        finally:
            ended.set()
            logger.join()


def _log(bars: Progress, ended: Event) -> None:
    """In a log or a pipe, rich draws the bars only at the end. Until then, write plain lines."""
    pause = _FIRST_LINE_SECONDS
    while not (_console.is_interactive or _console.is_jupyter or ended.wait(pause)):
        if running := [task for task in bars.tasks if not task.finished]:
            counts = (f"{t.description} {t.completed:,}/{t.total:,}" for t in running)
            _console.out(*counts, timedelta(seconds=int(running[0].elapsed or 0)), sep=", ")
        pause = _LINE_SECONDS
