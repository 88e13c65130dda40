import json
import re
from fractions import Fraction
from itertools import product
from math import gcd, prod

import pytest

import sptdb
from sptdb.algebra.groups import invariant_factors
from sptdb.theory.formulas import checked_values, fitted
from sptdb.theory.multipoles.closed_form import GeneralOrder

WAYS = (None, "keeps", "inverts")
REVERSALS = [{"time_reversal": k, "reflection": r} for k, r in product(WAYS, WAYS)][1:]
ONE = [{"N": n} for n in (17, 18, 25, 48, 81, 105, 128, 1024)]
TWO = [{"N": n, "M": m} for n, m in [(12, 18), (32, 64), (64, 12), (25, 15), (27, 10), (11, 11)]]


def orders(cell, values):
    """A cell of text with numbers for its letters, read without the code that wrote it."""
    for factor in re.split("[x*]", cell.replace("Z", "")):
        base, _, power = factor.partition("^")
        numbers = [values.get(word) or int(word) for word in re.findall(r"\d+|[NM]", base)]
        if "/" in base:
            order, remainder = divmod(*numbers)
            assert remainder == 0
        else:
            order = gcd(*numbers) if "gcd" in base else prod(numbers)
        yield from [order] * int(power or 1)


def holds_for(row, values):
    cases = re.findall(r"(odd|even) (\w)", row.get("for", ""))
    return all(values[letter] % 2 == (word == "odd") for word, letter in cases)


@pytest.mark.parametrize(
    ("group", "last", "keywords"),
    [
        *(("ZN", 5, keywords) for keywords in REVERSALS),
        ("ZNxZM", 2, {"reflection": "keeps"}),
        ("ZNxZM", 1, {"reflection": "keeps,inverts", "time_reversal": "inverts"}),
        ("Z6xZN", 1, {"reflection": "keeps"}),
        ("Z34xZN", 1, {"reflection": "keeps"}),
        ("ZN", 2, {"dimension": 2}),
        ("ZNxZN", 1, {"dimension": 2}),
        ("ZNxZM", 0, {"dimension": 2}),
    ],
)
def test_formulas_hold_where_they_were_not_fitted(group, last, keywords):
    groups, sizes = (
        json.loads(sptdb.table(group, last, format="json", counts=counts, **keywords))
        for counts in (False, True)
    )
    for values, rank in product(TWO if "M" in group else ONE, range(last + 1)):
        typed = re.sub("[NM]", lambda letter, values=values: str(values[letter[0]]), group)
        found = sptdb.classify(typed, rank, **keywords)
        rows = [pair for pair in zip(groups, sizes, strict=True) if holds_for(pair[0], values)]
        assert len(rows) == (4 if "dimension" in keywords else 3)
        for row, size in rows:
            wanted = getattr(found, row["phases"])
            assert invariant_factors(orders(row[f"r={rank}"], values)) == wanted
            assert prod(orders(size[f"r={rank}"], values)) == prod(wanted)


def test_the_dipoles_as_a_paper_states_them(cli):
    words = ["table", "ZN", "--max-rank", 1, "--only", "total", "--format", "latex"]
    chain = cli(*words, "--reflection", "keeps")
    assert r"$\mathbb{Z}_{2}^{2}\times\mathbb{Z}_{\gcd(2,N)}\times\mathbb{Z}_{N}^{2}$" in chain
    odd, even = re.findall(r"\\mathrm\{(?:odd|even)\}.*", cli(*words, "--dimension", 2))
    assert "odd" in odd and r"$\mathbb{Z}_{N}^{8}$" in odd
    assert r"$\mathbb{Z}_{N/2}\times\mathbb{Z}_{N}^{6}\times\mathbb{Z}_{2N}$" in even
    assert r"$(N/2)\,N^{6}\,(2N)$" in cli(*words, "--dimension", 2, "--counts")


@pytest.mark.parametrize("style", ["table", "latex", "markdown", "csv", "json"])
def test_a_formula_names_the_orders_that_were_solved(style, monkeypatch):
    from sptdb.api import papers

    asked, classified = set(), papers.classified

    def watched(keys):
        asked.add(keys["group"][0])
        return classified(keys)

    monkeypatch.setattr(papers, "classified", watched)
    table = sptdb.table("ZN", 0, format=style, reflection="keeps")
    last, rest = re.search(r"checked for \$?N\$? = 1 to (\d+)((?:, \d+)*)", table).groups()
    assert "not proved" in table
    assert asked == {*range(1, int(last) + 1), *map(int, re.findall(r"\d+", rest))}


def test_numbers_beside_a_formula_are_not_called_unproved():
    rows = json.loads(sptdb.table(["Z2", "ZN"], 1, format="json", dimension=2, only="total"))
    assert [(row["for"], row["evidence"][:10]) for row in rows] == [
        ("", "computed"),
        ("odd N", "not proved"),
        ("even N", "not proved"),
    ]


def test_one_wrong_answer_leaves_no_formula():
    assert fitted(("N",), lambda group: [group]) == {(): [((), {GeneralOrder(("N",)): 1})]}
    for wrong in checked_values(("N",)):
        assert fitted(("N",), lambda group, n=wrong: [group + (3,) * (group == (n,))]) is None


def test_a_quotient_is_no_formula():
    """Z2 for odd N alone is Z2 over Z_gcd(2,N), which must be stated by parity."""
    found = fitted(("N",), lambda group: [(2,) * (group[0] % 2)])
    assert found == {(1,): [((2,), {})], (0,): [((), {})]}


def test_half_of_n_is_only_for_even_n():
    found = fitted(("N",), lambda group: [(group[0] // 2,) * (1 - group[0] % 2)])
    assert found == {(1,): [((), {})], (0,): [((), {GeneralOrder(("N",), Fraction(1, 2)): 1})]}
    assert fitted(("N",), lambda group: [(group[0] // 2 or 1,)]) is None


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("ZNxZM --dimension 2 --max-rank 1", "no formula was found for the row total of ZNxZM"),
        ("ZNxZMxZK --reflection keeps", "two different orders"),
        ("ZN --dimension 2 --max-rank 6", "limited to"),
        ("ZN --dimension 2 --reflection keeps", "only for chains"),
        ("ZN --reflection keeps,inverts", "each of the 1 factor"),
    ],
)
def test_refusals(cli, arguments, cause):
    assert cause in cli("table", *arguments.split(), status=2)
