"""Groups whose orders may be letters, such as Z_N × Z_M."""

import re
from contextlib import suppress

from sptdb.errors import BadInput
from sptdb.readers.text.groups import GroupLike, read_group
from sptdb.theory.multipoles.closed_form import GeneralGroup

_SUBSCRIPTS = str.maketrans("ₖₗₘₙₚ", "klmnp")
_LETTER = re.compile(r"\\[a-zA-Z]+|([klmnpq])(?:_?([1-9])|_\{([1-9])\})?", re.IGNORECASE)
_STAND_IN = 10**20  # numbers from here up take the letters' places, for the reader of groups


def read_general_group(group: GroupLike) -> GeneralGroup:
    r"""
    >>> read_general_group(r"\mathbb{Z}_N\times\mathbb{Z}_{M}"), read_general_group("Z2 x Zn^2")
    (('N', 'M'), (2, 'N', 'N'))
    """
    try:
        return read_group(group)
    except BadInput:
        if isinstance(group, str) and (general := _with_letters(group.translate(_SUBSCRIPTS))):
            return general
        raise


def has_letters(text: str) -> bool:
    return any(isinstance(n, str) for n in _with_letters(text.translate(_SUBSCRIPTS)) or ())


def _with_letters(text: str) -> GeneralGroup | None:
    letters: dict[str, int] = {}
    typed = {found[1] for found in _LETTER.finditer(text)}

    def stand_in(found: re.Match[str]) -> str:
        if not (letter := found[1]):
            return found[0]
        # n is N, unless both are there; p and q are the primes that people mean by them.
        letter = letter if letter in "pq" or letter.upper() in typed else letter.upper()
        name = letter + (found[2] or found[3] or "")
        return str(letters.setdefault(name, _STAND_IN + len(letters)))

    # Alone, Q8 is the quaternion group.
    if re.search("[zZℤ𝐙𝑍C]|^[NMnm, ]+$", text) and not re.search("[0-9]{20}", text):
        with suppress(BadInput):
            orders = read_group(_LETTER.sub(stand_in, text))
            names = {number: name for name, number in letters.items()}
            if all(n in names or n < _STAND_IN for n in orders):  # and so no 2N or N²
                return tuple(names.get(n, n) for n in orders)
    return None
