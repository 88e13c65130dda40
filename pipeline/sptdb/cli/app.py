"""The one place where an error becomes a message and an exit status."""

import gc
import signal
import sys
import warnings
from collections.abc import Sequence
from contextlib import suppress
from copy import copy
from functools import cache
from typing import Annotated, Any, NoReturn

import typer

from sptdb.cli import streams
from sptdb.errors import SptdbError, on_command_line, visible
from sptdb.version import VERSION

_REVERSALS = ("--time-reversal", "--reflection")

app = typer.Typer(
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
    epilog="Example: sptdb classify Z2xZ4 --rank 3",
)


@app.callback(invoke_without_command=True)
def sptdb(
    context: typer.Context,
    version: Annotated[bool, typer.Option("--version", help="Show the version.")] = False,
) -> None:
    """The database of multipole SPT phases (arXiv:2509.09244)."""
    if version or context.invoked_subcommand is None:
        print(f"sptdb {VERSION}" if version else context.get_help())
        raise typer.Exit


def _say(message: object) -> None:
    print("sptdb:", *visible(str(message)).split(), file=sys.stderr)


@cache
def _command(name: str) -> Any:
    """Typer is slow over the options of every command, so it is given only the one named."""
    alone = copy(app)
    for subject in app.registered_groups:
        for command in subject.typer_instance.registered_commands if subject.typer_instance else ():
            if command.callback and (command.name or command.callback.__name__) == name:
                alone.registered_groups, alone.registered_commands = [], [command]
    return typer.main.get_command(alone)


def _invoke(arguments: Sequence[str]) -> None:
    command = _command("".join(arguments[:1]))
    # Not app(...), which exits 1 for any broken pipe, and takes any EOFError for Ctrl-C.
    with suppress(typer.Exit), command.make_context("sptdb", list(arguments)) as context:
        command.invoke(context)
    sys.stdout.flush()


def _is_interruption(error: BaseException | None) -> bool:
    """Or what followed one: a library that is stopped half-way can fail in its own clean-up."""
    while error is not None and not isinstance(error, KeyboardInterrupt):
        error = error.__context__
    return error is not None


def run(arguments: Sequence[str]) -> int:
    """Run one command, and return its exit status."""
    token = on_command_line.set(True)
    try:
        with warnings.catch_warnings(), suppress(streams.ReaderLeft):
            warnings.showwarning = lambda message, *_, **__: _say(f"warning: {message}")
            _invoke(arguments)
    except SptdbError as error:
        _say(error)
        return error.exit_status
    except typer.TyperException as error:
        unknown = getattr(error, "option_name", "") if hasattr(error, "possibilities") else ""
        hint = "see --help"
        if unknown in _REVERSALS and "identify" in arguments[:1]:
            hint = "give --reversal spin-time, conjugation, reflection or reflection-of-blocks"
        _say(f"{error.format_message()} ({hint})")
        return 2
    except (OSError, UnicodeError, MemoryError) as error:
        _say(str(error) or "out of memory")
        return 2
    except (KeyboardInterrupt, Exception) as error:
        if not _is_interruption(error):
            raise
        _say("interrupted")
        return 130
    finally:
        on_command_line.reset(token)
    return 0


def main() -> NoReturn:
    stops: list[int] = []

    def stop(number: int, _: object) -> None:
        """As for Ctrl-C, so that nothing is left behind. `timeout` sends its signal twice."""
        stops.append(number)
        if len(stops) == 1:
            signal.alarm(10)  # ends the process, as DuckDB at times misses an interruption
            raise KeyboardInterrupt

    for number in signal.Signals:
        if number.name in ("SIGTERM", "SIGHUP") and signal.getsignal(number) == signal.SIG_DFL:
            signal.signal(number, stop)
    sys.set_int_max_str_digits(0)
    progress = streams.guard()
    # Collecting garbage among the imports, and again at exit, is much of a short command's time.
    gc.set_threshold(100_000)
    try:
        with progress.shown():
            status = run(sys.argv[1:])
    except Exception:  # Python would exit 1, as if a check had failed
        sys.excepthook(*sys.exc_info())
        _say("this is a fault in sptdb: please report it, with the lines above")
        status = 4
    with suppress(streams.ReaderLeft, SptdbError):  # what a failed command had printed
        sys.stdout.flush()
    gc.freeze()
    sys.exit(128 + stops[0] if stops else status)
