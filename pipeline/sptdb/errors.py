"""One exception per exit status, and the words that messages share."""

import re
from collections.abc import Mapping
from contextvars import ContextVar
from typing import Any

on_command_line = ContextVar("on_command_line", default=False)
_FLAGS = {"profiles": "--profile", "groups": "--group"}
# Letters and marks by their category, but fillers and variation selectors to the eye.
_BLANK = re.compile("[\u034f\u115f\u1160\u2800\u3164\ufe00-\ufe0f\uffa0]")


class SptdbError(Exception):
    """Anything that sptdb reports in one line. Programs branch on `code`, never on its words."""

    exit_status, code = 2, "error"

    def __init__(
        self, message: str, code: str | None = None, evidence: Mapping[str, Any] | None = None
    ) -> None:
        super().__init__(message)
        self.code = code or self.code
        self.evidence = dict(evidence or {})  # what was measured of a state before it was refused

    def __str__(self) -> str:
        return visible(super().__str__())


class CheckFailed(SptdbError):
    """Two computations that must agree do not."""

    exit_status, code = 1, "check-failed"


class BadInput(SptdbError, ValueError):
    """The input cannot be read, or is past a stated limit."""

    exit_status, code = 2, "bad-input"


class CannotTell(SptdbError):
    """The input is well formed but has no phase to name."""

    exit_status, code = 3, "cannot-tell"


def visible(text: str) -> str:
    r"""With a code point in place of each character that cannot be seen, or told from a space.

    >>> visible("Z1\u200b2 ×\u00a0Z3")
    'Z1<U+200B>2 ×<U+00A0>Z3'
    """
    return "".join(
        c if c in "\t\n\r" or (c.isprintable() and not _BLANK.match(c)) else f"<U+{ord(c):04X}>"
        for c in text
    )


def quoted(text: object) -> str:
    """Users' text, made fit for a one-line message."""
    flat = re.sub(r"[ \t-\r]+", " ", str(text)).strip(" ")
    return visible(f"'{flat}'" if len(flat) <= 80 else f"'{flat[:77]}...'")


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
