"""A model as text and as a file."""

import json
import shlex
from collections.abc import Callable, Iterable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from math import prod
from operator import mul
from typing import Any

from sptdb.algebra.groups import elements, group_name
from sptdb.chains.pauli import Term, pauli_string, phased
from sptdb.chains.sites import SiteSymmetry
from sptdb.chains.stabilizers import PauliChain
from sptdb.chains.strings import Dressed
from sptdb.render import OWN, symbols, text
from sptdb.theory.forms import Label
from sptdb.theory.phases import StrongPhase

_MOST_NAMED = 4  # phases
_REVERSES = {"conjugation": "i → -i", "reflection": "x → 1 - x"}


def hamiltonian(name: str, symmetry: SiteSymmetry, chain: PauliChain, is_given: bool) -> list[str]:
    step = "" if symmetry.cell == 1 else f" by {symmetry.cell} sites"
    title = f"The chain given, in {name}" if is_given else name
    has_y = any("Y" in term.text for term in chain.written)
    lines = [
        f"{title}, on sites {group_name(chain.group)} with Z X = ω X Z"
        + (" and Y = exp(iπ/N) X Z" if has_y else ""),
        f"H = -Σ over translates{step} of (stabilizer + h.c.), for the stabilizers",
        *(f"  {term.text}" for term in chain.written),
    ]
    if chain.block > 1:
        lines.append(
            f"The site 1 is the block of the sites 1…{chain.block} that were given, in turn."
        )
    if is_given and symmetry.rank is None:
        lines += ["", "With f1, f2, … for the profiles, the symmetry's generators are"]
        lines += text.fields(list(zip(symbols.plain(symmetry), symmetry.names, strict=False)))
    if facts := site_facts(chain):
        rows = [(f"g{i}", f"acts as {g}") for i, g in enumerate(facts["onsite"], 1)]
        for reversal, images in facts["reversal_images"].items():
            moves = ", ".join(f"{letter} → {image}" for letter, image in images.items())
            rows.append((reversal, f"takes {_REVERSES[reversal]}, and {moves}"))
        lines += ["", "The symmetry, on the site 0:", *text.fields(rows)]
    return [*lines, OWN] if chain.reversals else lines


def site_facts(chain: PauliChain) -> dict[str, Any]:
    """For JSON, where the sites are not just G with its shifts."""
    if chain.has_plain_sites and not chain.reversals:
        return {}
    return {
        "site": list(chain.group),
        "onsite": [Term.of(g).text for g in chain.onsite],
        "reversal_images": {
            name: {letter.text: image.text for letter, image in reversal.written()}
            for name, reversal in chain.reversals.items()
        },
    }


def model(
    head: list[str],
    symmetry: SiteSymmetry,
    facts: Mapping[str, Any],
    length: int | None,
    full: bool,
) -> str:
    lines = list(head)
    ends = {"Left edge, on the sites from 1": facts["left_edge"]}
    if length is not None:
        ends[f"Right edge, on the sites up to {length}"] = facts["right_edge"]
    for title, strings in ends.items():
        shown = [text.shortened(string or "1", full) for string in strings]
        rows = list(zip(symbols.plain(symmetry), shown, strict=True))
        lines += ["", f"{title}:", *(text.fields(rows) if rows else [])]
    return "\n".join([*lines, "", "The left edge's commutators give this phase's θ."])


def string_facts(
    length: int, found: Sequence[Dressed], unseen: Sequence[Mapping[Label, int]]
) -> list[dict[str, Any]]:
    """For JSON. Stacking a phase with any of the `unseen_phases` leaves the ends' charges alone."""
    return [
        {
            "start": 1,
            "stop": length,
            "pauli": pauli_string(string.whole.word(), string.whole.group),
            "turns": str(string.whole.phase),
            "left_end": pauli_string(string.left.word(), string.left.group),
            "right_end": pauli_string(string.right.word(), string.right.group),
            "left_charges": list(map(str, string.left_charges)),
            "right_charges": list(map(str, string.right_charges)),
            "n_other_phases": text.integer(prod(stacks.values()) - 1),
            "unseen_phases": [{"label": list(label), "order": n} for label, n in stacks.items()],
        }
        for string, stacks in zip(found, unseen, strict=True)
    ]


def strings(
    symmetry: SiteSymmetry,
    phase: StrongPhase,
    head: list[str],
    facts: Mapping[str, Any],
    id_of: Callable[[StrongPhase], str | None],
    full: bool,
) -> str:
    lines, names = list(head), symbols.plain(symmetry)
    under = text.shortened(", ".join(names), full) or "the generators of A, which has none"
    lines += ["", f"Each string has expectation 1. Charges are in turns, under {under}."]
    for generator, found in zip(names, facts["strings"], strict=True):
        rows = [("string", text.shortened(phased(found["pauli"], Fraction(found["turns"])), full))]
        for side in ("left", "right"):
            end, charges = found[f"{side}_end"] or "1", ", ".join(found[f"{side}_charges"])
            shown = f"{text.shortened(end, full)}, with charges {text.shortened(charges, full)}"
            rows.append((f"{side} end", shown))
        rows.append(("shared with", _sharing(phase, found, id_of, full)))
        lines += ["", f"{generator} on the sites {found['start']} to {found['stop']}:"]
        lines += text.fields(rows)
    return "\n".join(lines)


def _sharing(
    phase: StrongPhase,
    found: Mapping[str, Any],
    id_of: Callable[[StrongPhase], str | None],
    full: bool,
) -> str:
    def named(label: Iterable[int]) -> str:
        other = StrongPhase.stacked(phase.symmetry, label)
        return text.shortened(id_of(other) or f"label {text.listed(other.label)}", full)

    count, stacks = found["n_other_phases"], found["unseen_phases"]
    if not stacks:
        return "no other phase"
    head = f"{text.shortened(count, full)} other phase{'s' * (count != '1')}"
    if phase.order > 1 and set(found["left_charges"]) == {"0"}:
        head += ", the trivial one" + " among them" * (count != "1")
    if Decimal(count) <= _MOST_NAMED:
        columns = list(zip(phase.label, *(s["label"] for s in stacks), strict=True))
        _, *others = (
            [own + sum(map(mul, copies, added)) for own, *added in columns]
            for copies in elements(tuple(s["order"] for s in stacks))
        )
        return f"{head}: {', '.join(sorted(map(named, others)))}"
    shown = [named(s["label"]) for s in (stacks if full else stacks[:_MOST_NAMED])]
    if len(shown) < len(stacks):
        shown.append(text.more(len(stacks) - len(shown)))
    return f"{head}: this one plus any stack of {', '.join(shown)}"


def read_back(file: object, symmetry: SiteSymmetry) -> str:
    """The command that names a model's state. The file says how G and the reversals act."""
    keys, words = symmetry.keys, ["sptdb", "identify", str(file)]
    if "orders" in keys or "subgroup" in keys:
        return f"{shlex.join(words)} --symmetry FILE, with this symmetry in a TOML file"
    for key in (key for key in ("group", "rank", "ranks", "cell") if key in keys):
        words += [f"--{key}", ",".join(map(str, keys[key])) if key == "ranks" else str(keys[key])]
    return shlex.join(words + [f"--profile={profile}" for profile in keys.get("profiles", ())])


def chain_toml(keys: Mapping[str, Any], stabilizers: Sequence[str]) -> str:
    """JSON's strings, integers and lists are TOML's too."""
    head = "".join(f"{k} = {json.dumps(value, ensure_ascii=False)}\n" for k, value in keys.items())
    terms = "".join(f'    "{stabilizer}",\n' for stabilizer in stabilizers)
    return f"{head}stabilizers = [\n{terms}]\n"
