"""The one place where an error becomes a message and an exit status."""

import gc
import io
import os
import sys
import warnings
from collections.abc import Sequence
from typing import Annotated, NoReturn

import typer

from sptdb.errors import SptdbError, on_command_line
from sptdb.version import VERSION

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
    """The database of one-dimensional multipole SPT phases (arXiv:2509.09244)."""
    if version or context.invoked_subcommand is None:
        print(f"sptdb {VERSION}" if version else context.get_help())
        raise typer.Exit


def _say(message: object) -> None:
    print("sptdb:", *str(message).split(), file=sys.stderr)


def run(arguments: Sequence[str]) -> int:
    """Run one command, and return its exit status."""
    token = on_command_line.set(True)
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: _say(f"warning: {message}")
            status = app(list(arguments), prog_name="sptdb", standalone_mode=False)
        sys.stdout.flush()
    except SptdbError as error:
        _say(error)
        return error.exit_status
    except typer.TyperException as error:
        _say(f"{error.format_message()} (see --help)")
        return 2
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except (OSError, UnicodeError, MemoryError) as error:
        _say(str(error) or "out of memory")
        return 2
    except (typer.Abort, KeyboardInterrupt):
        status = 130
    finally:
        on_command_line.reset(token)
    if status == 130:
        _say("interrupted")
    return status or 0


def main() -> NoReturn:
    sys.set_int_max_str_digits(0)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")  # θ and × must survive any locale
    # Collecting garbage among the imports, and again at exit, is much of a short command's time.
    gc.set_threshold(100_000)
    status = run(sys.argv[1:])
    gc.freeze()
    sys.exit(status)
