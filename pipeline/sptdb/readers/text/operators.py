"""Pauli strings, such as Z2[-1] Z2[0]^-3 X1[1]†."""

import re

from sptdb.algebra.groups import Orders
from sptdb.chains.pauli import Letter, Word
from sptdb.errors import BadInput, quoted
from sptdb.readers.text.phases import DASHES

_INTEGER = r"[-+]?\s*[0-9]{1,4000}"
_DAGGER = r"†|\\dagger|\\dag"
_LETTER = re.compile(
    rf"""(?P<kind>[XYZ]) \s* _? (?P<factor>[0-9]{{1,9}})? \s* \[ \s* (?P<site>{_INTEGER}) \s* \] \s*
    (?: (?:\^|\*\*) \s* (?P<open>[({{])? \s* (?P<power>{_INTEGER})? \s* (?P<inner>{_DAGGER})?
        \s* (?(open)[)}}]) (?(power)|(?(inner)|(?!))) \s* )?
    (?P<outer>{_DAGGER})? \s* (?:[*·]\s*(?=[XYZ]))?""",
    re.VERBOSE | re.IGNORECASE,
)


def read_word(text: str, group: Orders, where: str) -> Word:
    """The letters in the order written.

    >>> read_word("z2[-1]^3† * X1[0]", (4, 6), "here")
    (Letter(kind='Z', factor=1, site=-1, power=-3), Letter(kind='X', factor=0, site=0, power=1))
    """
    rest, letters = text.translate(DASHES).strip(), []
    place = 0
    while place < len(rest):
        if not (match := _LETTER.match(rest, place)):
            raise BadInput(
                f"{where}: cannot read {quoted(rest[place:])}: "
                "write a product of factors such as Z2[-1]^3 X1[0]†"
            )
        if match["factor"] is None and len(group) > 1:
            raise BadInput(
                f"{where}: {quoted(match[0])} needs the number of its factor, 1 to {len(group)}"
            )
        factor = int(match["factor"] or 1)
        if not 1 <= factor <= len(group):
            raise BadInput(
                f"{where}: {quoted(match[0])} names factor {factor}, "
                f"but the group's factors count from 1 to {len(group)}"
            )
        site, power = (int("".join((match[n] or "1").split())) for n in ("site", "power"))
        sign = -1 if bool(match["inner"]) != bool(match["outer"]) else 1
        letters.append(Letter(match["kind"].upper(), factor - 1, site, sign * power))
        place = match.end()
    return tuple(letters)
