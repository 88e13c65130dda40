"""A translation, a projective action or a θ, given as a matrix."""

import re
from collections.abc import Iterable
from fractions import Fraction
from math import gcd, lcm
from typing import Any

from sptdb.algebra.groups import Orders
from sptdb.chains.sites import SiteSymmetry
from sptdb.errors import BadInput, option, quoted
from sptdb.limits import MAX_GENERATOR_ORDER, MAX_GENERATORS, whole_number
from sptdb.readers.text.phases import DASHES, IntegersLike, read_integers, read_label, split_rows
from sptdb.theory.forms import Form
from sptdb.theory.multipoles.properties import broken_constraint
from sptdb.theory.phases import StrongPhase, basis
from sptdb.theory.symmetry import Symmetry


def _square(given: Any, name: str, size: int) -> list[list[Fraction]]:
    """Rows as lists, or as text such as "0,1/2; 1/2,0" or "[[2,0],[0,4]]"."""
    if isinstance(given, str):
        given = [row.replace(",", " ").split() for row in split_rows(given)]
    given = given.tolist() if hasattr(given, "tolist") else given
    if not isinstance(given, list | tuple) or len(given) != size:
        raise BadInput(f"{name} must have {size} rows, one for each generator")
    matrix = []
    for p, row in enumerate(given, 1):
        if isinstance(row, str) or not isinstance(row, Iterable) or len(row := list(row)) != size:
            raise BadInput(f"row {p} of {name} must be a list of {size} entries")
        if any(isinstance(n, int) and abs(n) >= 10**99 for n in row):
            raise BadInput(f"row {p} of {name} has a number past the limit of 99 digits")
        texts = [re.sub(r" *([-+/]) *", r"\1", str(n).translate(DASHES)).strip() for n in row]
        for q, text in enumerate(texts, 1):
            if not re.fullmatch(r"[-+]?[0-9]{1,99}(\.[0-9]{1,99}|/[1-9][0-9]{0,99})?", text):
                raise BadInput(f"{name}, row {p}, column {q}: {quoted(text)} is not a number")
        matrix.append(list(map(Fraction, texts)))
    return matrix


def read_symmetry(orders: Any, translation: Any) -> Symmetry:
    from sptdb.algebra import modular

    sizes = read_integers("the orders", orders)
    whole_number("the number of generators", len(sizes), 0, MAX_GENERATORS)
    for p, n in enumerate(sizes, 1):
        whole_number(f"the order of generator {p}", n, 1, MAX_GENERATOR_ORDER)
    matrix = _square(translation, "translation", len(sizes))
    for p, row in enumerate(matrix):
        for q, entry in enumerate(row):
            where = f"translation, row {p + 1}, column {q + 1}: {entry} is not"
            if entry.denominator != 1:
                raise BadInput(f"{where} a whole number")
            if sizes[p] * entry % sizes[q]:
                raise BadInput(
                    f"{where} well defined: generator {p + 1} has order {sizes[p]}, "
                    f"so the entry must be a multiple of {sizes[q] // gcd(sizes[p], sizes[q])}"
                )
    symmetry = Symmetry.from_matrix(sizes, (map(int, row) for row in matrix))
    for lost in modular.kernel(symmetry.matrix(), sizes, sizes).vectors.tolist():
        rows = ", ".join(str(p) for p, n in enumerate(lost, 1) if n)
        raise BadInput(
            f"translation is not invertible, so it is no automorphism: row {rows} sends "
            f"the element {quoted(lost)} to 0"
        )
    return symmetry


def read_plane(along_x: Symmetry, translation: Any) -> Symmetry:
    from sptdb.algebra.modular import compose, reduced

    along_y = read_symmetry(orders := along_x.orders, translation)
    x, y = (reduced(along.matrix(), orders) for along in (along_x, along_y))
    for p in (compose(x, y, orders) != compose(y, x, orders)).any(axis=1).nonzero()[0]:
        raise BadInput(f"the two translations do not commute: see generator {p + 1}")
    return Symmetry(orders, along_x.translation, second_translation=along_y.translation)


def read_form(given: Any, name: str, orders: Orders) -> Form:
    """An alternating form, in turns."""
    matrix = _square(given, name, len(orders))
    for p, row in enumerate(matrix):
        for q, entry in enumerate(row):
            where = f"{name}, row {p + 1}, column {q + 1}: {entry}"
            steps = gcd(orders[p], orders[q])
            if entry * steps % 1:
                raise BadInput(f"{where} is not a multiple of 1/{steps} turn, as the orders demand")
            if entry % 1 if p == q else (entry + matrix[q][p]) % 1:
                raise BadInput(
                    f"{where} is not alternating: the diagonal must be 0, and transposed "
                    "entries must add up to a whole turn"
                )
    exponent = lcm(*orders)
    return Form.over(orders, ([int(entry * exponent) for entry in row] for row in matrix), exponent)


def read_phase(
    sites: SiteSymmetry, label: IntegersLike | None, theta: Any, owner: str
) -> StrongPhase:
    """From a label or from θ."""
    symmetry = sites.algebra
    if (label is None) == (theta is None):
        raise BadInput(f"give the phase by one of {option('label')} and {option('theta')}")
    if label is not None:
        return StrongPhase(symmetry, read_label(label, basis(symmetry).orders, owner))
    if not symmetry.is_plain:
        raise BadInput(f"θ does not fix a phase of {owner}: give its {option('label')}, or its ID")
    form = read_form(theta, "θ", symmetry.orders)
    if sites.rank is not None:
        if broken := broken_constraint(sites.group, sites.rank, form):
            raise BadInput(f"θ is no phase of {owner}, as it breaks the constraint {broken}")
    elif moved := symmetry.moved(form):
        raise BadInput(
            f"θ is no phase of {owner}, as it breaks the constraint θ(Ta,Tb) = θ(a,b) "
            f"for a{moved[0] + 1} and a{moved[1] + 1}"
        )
    return StrongPhase.of(symmetry, form)
