"""Gapped phases and their duals, for people."""

from collections.abc import Mapping, Sequence
from typing import Any

from sptdb.algebra.groups import invariant_factors, structure
from sptdb.chains.duality import bond
from sptdb.chains.pauli import pauli_string
from sptdb.chains.sites import SiteSymmetry
from sptdb.errors import option
from sptdb.limits import MAX_GAPPED_LISTED
from sptdb.render import OWN, symbols
from sptdb.render.modulations import entries, generators_of_a, name
from sptdb.render.tables import aligned
from sptdb.render.text import fields, integer, more, shortened, theta, word
from sptdb.theory import ids
from sptdb.theory.forms import sparse
from sptdb.theory.gauging import Gapped, Subgroup
from sptdb.theory.multipoles.moments import all_moments, moment_name

MOST = 40  # rows
_SCOPE = (
    "Weak indices are left out, and so are the phases whose unbroken subgroup translation moves."
)


def subgroup(kept: Subgroup, sites: SiteSymmetry) -> str:
    """In words where it has them: "charge and dipole", or "Z2 charge of g2" for a part of one."""
    names = _names(kept, sites)
    if sites.rank is not None:
        moments, places = all_moments(sites.group, sites.rank), list(map(sparse, kept.generators))
        for n, (a, order) in enumerate(zip(places, kept.orders, strict=True)):
            if len(a) == 1:
                [(p, c)] = a
                i, k = moments[p]
                moment = moment_name(k) if k else "charge"
                factor = f" of g{i + 1}" if len(sites.group) > 1 else ""
                names[n] = (f"Z{order} {moment}" if c > 1 else moment) + factor
        top = len(places) // len(sites.group)
        if places == [((p, 1),) for p, (_, k) in enumerate(moments) if k < top]:
            names = [moment_name(k) if k else "charge" for k in range(top)]
            names = names if top < 5 else [f"the moments up to rank {top - 1}"]
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]])) or "nothing"


def _names(kept: Subgroup, sites: SiteSymmetry) -> list[str]:
    return [word(symbols.plain(sites), a) for a in kept.generators]


def _theta_in_a_line(own: Gapped, sites: SiteSymmetry) -> str:
    names, found = _names(own.kept, sites), entries(own.theta.entries, own.kept.orders)
    return ", ".join(f"θ({names[p]}, {names[q]}) = {turns}" for p, q, turns in found) or "θ = 0"


def broken(own: Gapped, sites: SiteSymmetry) -> str:
    """Why a chain in this phase is in no SPT phase."""
    left = subgroup(own.kept, sites)
    if len(own.kept.orders) > 1:
        left += f", with {_theta_in_a_line(own, sites)}"
    if own.kept.orders and sites.rank is None:
        generators = (f"a{p} = {profile}" for p, profile in enumerate(sites.names, 1))
        left += f" ({'; '.join([*generators, *sites.definitions])})"
    return (
        f"the ground state is degenerate, and in no SPT phase: it breaks the symmetry of "
        f"{name(sites)}, has {integer(own.kept.index)} ground states, and keeps {shortened(left)}"
    )


def phase(own: Gapped, sites: SiteSymmetry, phase_id: str | None, full: bool) -> str:
    group = structure(invariant_factors(own.kept.orders))
    facts = [
        ("unbroken", shortened(subgroup(own.kept, sites), full)),
        ("as a group", shortened(group, full)),
        ("ground states", shortened(integer(own.kept.index), full)),
    ]
    if own.kept.index > 1 and not own.kept.orders:
        return "\n".join(["A phase that breaks the whole symmetry", *fields(facts)])
    broken = "nothing" if own.kept.index == 1 else "part of the symmetry"
    title = phase_id or f"A phase that breaks {broken}"
    return "\n".join([title, *fields(facts), "", *theta(own.theta, _names(own.kept, sites), full)])


def _page(title: str, lines: Sequence[str], sites: SiteSymmetry, full: bool) -> str:
    legend = [generators_of_a(sites, full)] if sites.rank is None else []
    return "\n\n".join(["\n".join([title, *lines]), *legend, f"{_SCOPE}\n{OWN}"])


def listed(
    title: str, phases: Sequence[tuple[Gapped, Gapped | None]], sites: SiteSymmetry, full: bool
) -> str:
    """Each phase comes with its dual, which is shown by its ID or else by its row."""
    places = {own: n for n, (own, _) in enumerate(phases)}

    def cited(own: Gapped) -> str:
        found = own.symmetric and sites.cited(own.symmetric)
        return (ids.phase_id(found) if found else None) or ""

    rows = [["row", "unbroken", "ground states", "θ", "ID", "dual"]]
    for n, (own, dual) in enumerate(phases):
        kept, form = subgroup(own.kept, sites), _theta_in_a_line(own, sites)
        row = [str(n), shortened(kept, full), integer(own.kept.index), shortened(form, full)]
        if dual is None or dual == own:
            rows.append([*row, cited(own), "itself" if dual else ""])
        else:
            rows.append([*row, cited(own), cited(dual) or f"row {places[dual]}"])
    used = [c for c in range(len(rows[0])) if any(row[c] for row in rows[1:])]
    table = aligned([[row[c] for c in used] for row in rows], [c in (0, 2) for c in used], "  ")
    return _page(title, table, sites, full)


def by_subgroup(
    title: str, counts: Sequence[tuple[Subgroup, int]], sites: SiteSymmetry, full: bool
) -> str:
    shown = counts if full else counts[:MOST]
    rows = [(shortened(subgroup(h, sites), full), integer(h.index), integer(n)) for h, n in shown]
    lines = aligned([("unbroken", "ground states", "phases"), *rows], [False, True, True], "  ")
    if len(shown) < len(counts):
        lines.append(more(len(counts) - len(shown)))
    elif sum(n for _, n in counts) <= MAX_GAPPED_LISTED:
        lines.append(f"{option('full', True)} shows each phase.")
    return _page(title, lines, sites, full)


def rules(rank: int) -> dict[str, str]:
    """What B is, and the images of B and of X, on each factor."""
    return {
        "B[0]": pauli_string(bond(rank), (0,)),
        "image of B[0]": "X[0]",
        "image of X[0]": f"B[{-rank - 1}]^-1" if rank % 2 else f"B[{-rank - 1}]",
    }


def gauging(facts: Mapping[str, Any], dual: str, full: bool) -> str:
    b, of_b, of_x = (shortened(rule, full) for rule in facts["map"].values())
    parts = [
        f"The dual of {facts['dual_of']} is\n{dual}",
        f"Gauging maps, on each factor of {shortened(facts['group'], full)} and with B[0] = {b},\n"
        f"  B[0] → {of_b}\n  X[0] → {of_x}",
        "\n  ".join(
            ["It maps the stabilizers of the phase's model to"]
            + [shortened(term, full) for term in facts["stabilizers"]]
        ),
        "\n".join(_verdict(facts)),
        OWN,
    ]
    return "\n\n".join(parts)


def _verdict(facts: Mapping[str, Any]) -> list[str]:
    if facts["is_model_self_dual"]:
        model = "The map permutes the terms of its model, which has that noninvertible symmetry."
        return ["The phase is its own dual.", model]
    if facts["is_self_dual"]:
        model = "The map does not permute the terms of our model."
        return [
            "The phase is its own dual, as it must be to keep the noninvertible symmetry.",
            model,
        ]
    if facts["is_self_dual_up_to_relabelling"] is None:
        return [
            "The phase is not its own dual as it stands.",
            "Whether it is up to relabelling G, sptdb cannot tell: the pair has too many phases.",
        ]
    if rows := facts["relabelling"]:
        names = [f"g{i}" for i in range(1, len(rows) + 1)]
        images = ", ".join(f"{g} → {word(names, row)}" for g, row in zip(names, rows, strict=True))
        return [
            f"The phase is its own dual up to relabelling G, by {images}.",
            "So it may keep the noninvertible symmetry that is the map followed by a relabelling.",
        ]
    return [
        "The phase is not its own dual, even up to relabelling G.",
        "So no chain in it can keep the noninvertible symmetry.",
    ]
