"""A named phase, from its name or from words of it."""

import re
from collections import Counter

from sptdb.detection.named import named_models
from sptdb.errors import BadInput, quoted
from sptdb.readers.text.phases import unwrapped

_LISTED = 4
_FILLERS = ("the", "phase", "chain", "state", "model")


def _words(text: str) -> Counter[str]:
    """With their repeats, so that "Z5⊗Z5 dipole" is not the Z5 dipole chain."""
    plain = unwrapped(text).casefold().replace("×", "x")
    return Counter(word for word in re.findall(r"[\w-]+", plain) if word not in _FILLERS)


def read_name(text: str) -> str | None:
    """The ID, or None if no name has these words.

    >>> read_name("haldane"), read_name("the Z5 dipole chain"), read_name("Kitaev")
    ('Z2xZ2.r0.1', 'Z5.r1.4', None)
    """
    wanted = _words(text)
    if all(re.match(r"z?\d|.$", word) for word in wanted):
        return None  # a group with a rank or a label, such as "Z5 1"
    ids = {
        model.name: model.phase_id()
        for model in named_models()
        if wanted <= _words(model.name if model.words else f"{model.name} {model.description}")
    }
    if len(set(ids.values())) > 1:
        some = "; ".join(f"{name} ({phase_id})" for name, phase_id in list(ids.items())[:_LISTED])
        more = f"; and {len(ids) - _LISTED} more" if len(ids) > _LISTED else ""
        raise BadInput(f"{quoted(text)} names several phases: {some}{more}")
    return next(iter(ids.values()), None)
