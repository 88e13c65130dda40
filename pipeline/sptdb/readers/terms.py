"""The terms of a stabilizer chain, placed on its sites."""

from collections.abc import Mapping
from functools import partial
from typing import Any

from sptdb.algebra.groups import Orders
from sptdb.chains.pauli import Letter, Pauli, Term, pauli_string
from sptdb.detection.stabilizers import StabilizerChain
from sptdb.errors import BadInput, option, quoted
from sptdb.limits import MAX_TERM_QUDITS, whole_number
from sptdb.readers.text.operators import read_products
from sptdb.readers.text.products import Operator, Product, factor_of
from sptdb.readers.text.toml import texts


def read_chain(
    keys: Mapping[str, Any], group: Orders, *, cell: int = 1, block: int = 1, onsite: Any = None
) -> StabilizerChain:
    """The chain of keys["stabilizers"]. With a block, the typed sites 1 … block are the site 1.

    >>> read_chain({"stabilizers": "XZX"}, (2,), onsite="clock").highest_rank()
    (1, 'exactly')
    """
    acting = "shift" if onsite is None else onsite
    if not isinstance(acting, str) or acting.lower() not in ("shift", "clock"):
        raise BadInput(
            f"on a stabilizer chain the symmetry acts as X or as Z, so give "
            f"{option('onsite', 'shift')} or {option('onsite', 'clock')}, not {quoted(onsite)}"
        )
    block = whole_number(option("block"), block, 1, MAX_TERM_QUDITS)
    if (period := cell * block) > MAX_TERM_QUDITS:
        raise BadInput(f"a repeat of {period:,} sites is past the limit of {MAX_TERM_QUDITS:,}")
    if not (typed := texts(keys.get("stabilizers", []), "stabilizers")):
        raise BadInput('the chain has no terms: list them, as in stabilizers = ["Z[-1] X[0] Z[1]"]')
    products = read_products(((t, f"stabilizer {n}") for n, t in enumerate(typed, 1)), group)
    operators = [operator for product in products for operator in product.operators()]
    has_tildes = any(operator.tilde for operator in operators)
    is_numbered = has_tildes or any(operator.factor is not None for operator in operators)
    # Each typed site carries G, or one factor of it if a block has a site for each.
    is_split = block == len(group) and not is_numbered
    copies = 1 if is_split else block

    def factor(operator: Operator, site: int, where: str) -> int:
        return (site - 1) % block if is_split else factor_of(operator, group, has_tildes, where)

    def blocked(letter: Letter) -> Letter:
        x, place = divmod(letter.site - 1, block)
        return letter._replace(site=x + 1, factor=place % copies * len(group) + letter.factor)

    def term(product: Product, shift: int) -> Term:
        word, phase = product.spelled(group, partial(factor, where=product.where), shift)
        shown = pauli_string(word, group[:1] if is_split else group)
        sign = "" if not phase else "-" if 2 * phase == 1 else f"exp(2πi {phase}) "
        return Term(tuple(map(blocked, word)), phase, sign + shown)

    terms = [term(p, x) for p in products if not p.is_zero for x in _shifts(p, period)]
    is_sparse = any(len(_shifts(p, period)) < period and p.stride() < 2 for p in products)
    advice = is_sparse * (
        f"; a term was repeated only every {period} sites: list its translates too, or put it "
        "on every site by a sum, as in '\\sum_j Z[j-1] X[j] Z[j+1]'"
    )
    clock = acting.lower() == "clock"
    tensors = group if is_split else ()
    return StabilizerChain(
        group, terms, cell, copies=copies, clock=clock, advice=advice, tensors=tensors
    )


def typed_product(product: Pauli, block: int, clock: bool) -> str:
    """A product of X, on sites as the terms have them: a block has a site for each factor."""
    word = [letter._replace(kind="Z" if clock else "X") for letter in product.word()]
    if block == 1:
        return pauli_string(tuple(word), product.group)
    split = (w._replace(site=w.site * block + w.factor + 1) for w in word)
    return pauli_string(tuple(split), product.group[:1])


def _shifts(product: Product, period: int) -> range:
    """The translates within one repeat that the text asks for, by a Σ or by sites such as 2j."""
    stride = product.stride()
    if stride > 1 and period % stride:
        raise BadInput(
            f"{product.where} repeats every {stride} sites: "
            f"give {option('cell', stride)} or {option('block', stride)}"
        )
    return range(0, period, stride) if stride > 1 or (stride and product.is_summed) else range(1)
