"""Any work past two seconds shows on stderr: its time so far, and the counts of `steps`."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from math import inf
from threading import Event, RLock, Thread
from time import monotonic, process_time, thread_time
from typing import Any, TextIO

from sptdb import steps

_QUIET_SECONDS, _TICK_SECONDS, _LINE_SECONDS = 2.0, 0.25, 10.0


class Display:
    """Bars on a terminal, which leave no trace, and lines in a log."""

    def __init__(self, stream: TextIO) -> None:
        self._stream, self._lock = stream, RLock()
        self._start = monotonic()
        self._due = self._start + _QUIET_SECONDS
        self._bars: Any = None

    @contextmanager
    def shown(self) -> Iterator[None]:
        counts: list[steps.Count] = []
        token, ended = steps.running.set(counts), Event()
        thread = Thread(target=self._watch, args=(counts, ended), daemon=True)
        thread.start()
        try:
            yield
        finally:
            steps.running.reset(token)
            ended.set()
            with self.aside():
                pass

    @contextmanager
    def aside(self, ends_line: bool = True) -> Iterator[None]:
        """Make way for other output, and stay away for a while after its last whole line."""
        with self._lock:
            if self._bars:
                with suppress(OSError):
                    self._bars.stop()
                self._bars = None
            yield
            self._due = monotonic() + _QUIET_SECONDS if ends_line else inf

    def _watch(self, counts: list[steps.Count], ended: Event) -> None:
        spent = 0.0
        with suppress(OSError):  # the work goes on unseen
            while not ended.wait(_TICK_SECONDS):
                before, spent = spent, process_time() - thread_time()
                # To wait for the keyboard or for another program is no work.
                if not counts and spent - before < _TICK_SECONDS / 100:
                    with self.aside(self._due < inf):
                        continue
                with self._lock:
                    if (now := monotonic()) >= self._due and not ended.is_set():
                        lasting = [c for c in counts[:] if now - c.start >= _QUIET_SECONDS / 2]
                        self._show(now, lasting)

    def _show(self, now: float, counts: list[steps.Count]) -> None:
        from rich.console import Console
        from rich.live import Live
        from rich.progress_bar import ProgressBar
        from rich.table import Table

        minutes, seconds = divmod(int(now - self._start), 60)
        working = f"working for {minutes}:{seconds:02}"
        console = Console(file=self._stream, force_jupyter=False)
        if not console.is_interactive:
            told = (f"{c.name} {c.done:,}/{c.total:,}" for c in counts if c.done < c.total)
            print(working, *told, sep=", ", file=self._stream, flush=True)
            self._due = now + min(now - self._start, _LINE_SECONDS)
            return
        bars = Table.grid(padding=(0, 1))
        bars.add_row(working)
        for c in counts:
            bars.add_row(c.name, ProgressBar(c.total, c.done, width=24), f"{c.done:,}/{c.total:,}")
        if not self._bars:
            self._bars = Live(
                console=console,
                auto_refresh=False,
                transient=True,
                redirect_stdout=False,
                redirect_stderr=False,
            )
            self._bars.start()
        self._bars.update(bars, refresh=True)
