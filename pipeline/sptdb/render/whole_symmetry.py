"""A stabilizer chain's whole symmetry, as text for people."""

from math import prod
from shlex import quote

from sptdb.chains.sites import SiteSymmetry
from sptdb.errors import on_command_line, option
from sptdb.render.modulations import generators_of_a
from sptdb.render.text import fields, integer, shortened

LARGER = "The chain has more symmetry than that."


def warning(breach: str) -> str:
    return (
        f"The chain breaks the monopole: {breach}.\n"
        "If it should not, look for a missing dagger. The phase below is of another symmetry."
    )


def described(own: SiteSymmetry, block: int | None, full: bool) -> str:
    """What it is, and the options that give it again."""
    profiles = own.keys["profiles"]
    options = [option("profiles", quote(text)) for text in profiles]
    if not on_command_line.get():
        options = [option("profiles", profiles)]
    options += [option("cell", own.cell)] if own.cell > 1 else []
    options += [option("block", block)] if block else []
    period = own.ring_period
    shown = [
        ("elements", shortened(integer(prod(own.orders)), full)),
        ("ring period", "cannot tell" if period is None else shortened(integer(period), full)),
        ("given by", shortened((" " if on_command_line.get() else ", ").join(options), full)),
    ]
    title = "The chain's whole symmetry, by our own computation:"
    return "\n".join([title, *fields(shown), generators_of_a(own, full)])
