"""One exception per exit status, and the words that messages share."""

from contextvars import ContextVar

on_command_line = ContextVar("on_command_line", default=False)
_FLAGS = {"profiles": "--profile", "groups": "--group"}


class SptdbError(Exception):
    """Anything that sptdb reports in one line."""

    exit_status = 2


class CheckFailed(SptdbError):
    """Two computations that must agree do not."""

    exit_status = 1


class BadInput(SptdbError, ValueError):
    """The input cannot be read, or is past a stated limit."""

    exit_status = 2


class CannotTell(SptdbError):
    """The input is well formed but has no phase to name."""

    exit_status = 3


def quoted(text: object) -> str:
    """Users' text, made fit for a one-line message."""
    flat = " ".join(str(text).split())
    return f"'{flat}'" if len(flat) <= 80 else f"'{flat[:77]}...'"


def option(name: str, value: object = None) -> str:
    """An option as the caller gives it: a keyword in Python, and a flag on the command line.

    >>> option("max_rank"), option("onsite", "spin"), option("full", True)
    ('max_rank', "onsite='spin'", 'full=True')
    """
    if not on_command_line.get():
        return name if value is None else f"{name}={value!r}"
    if (name, value) == ("finite", False):
        return "--infinite"
    flag = _FLAGS.get(name, "--" + name.replace("_", "-"))
    if isinstance(value, list):
        value = ",".join(map(str, value))
    return flag if value is None or value is True else f"{flag} {value}"
