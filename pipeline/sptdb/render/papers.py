"""Tables for papers."""

import io
from collections.abc import Mapping, Sequence

from sptdb.algebra.groups import Orders, group_name, order_text, runs, structure
from sptdb.render import OWN, tables
from sptdb.render.tables import typesetting
from sptdb.render.tables.rows import MathText, Rows
from sptdb.theory.multipoles.closed_form import Gcd, GeneralGroup
from sptdb.theory.multipoles.templates import free_ranks, template
from sptdb.version import VERSION

# A classification: its factors of known order, and how often each unknown order comes.
General = tuple[Orders, Mapping[Gcd, int]]


def written(rows: Rows, style: str) -> str:
    file = io.StringIO()
    tables.WRITERS[style](rows, file)
    return file.getvalue()


def _order(gcd: Gcd) -> tuple[str, str]:
    """As text and as LaTeX."""
    text = ",".join(map(str, gcd))
    source = ",".join(f"{n[0]}_{n[1]}" if isinstance(n, str) and n[1:] else str(n) for n in gcd)
    return (f"gcd({text})", rf"\gcd({source})") if len(gcd) > 1 else (text, source)


def _product(powers: Sequence[tuple[Gcd, int]], counts: bool = False) -> MathText:
    """A product of cyclic groups, or with `counts` of their orders."""
    texts, sources = [], []
    for gcd, count in powers:
        text, source = _order(gcd)
        if not counts:
            text, source = f"Z{text}", rf"\mathbb{{Z}}_{{{source}}}"
        texts.append(text + (f"^{count}" if count > 1 else ""))
        sources.append(source + (f"^{{{count}}}" if count > 1 else ""))
    times = r"\,\allowbreak " if counts else r"\times"
    return MathText(("*" if counts else "x").join(texts), times.join(sources))


def _name(group: GeneralGroup) -> str:
    known = tuple(n for n in group if isinstance(n, int))
    return group_name(known) if known == group else _product([((n,), 1) for n in group])


def _classification(known: Orders, unknown: Mapping[Gcd, int], counts: bool) -> str:
    if not unknown:
        return order_text(known) if counts else structure(known)
    numbers: list[tuple[Gcd, int]] = [((n,), count) for n, count in runs(known)]
    if counts and known:
        numbers = [((int(order_text(known)),), 1)]
    return _product([*numbers, *unknown.items()], counts)


def _title(keywords: Mapping[str, str]) -> list[str]:
    """What a table of sptdb's own counts, as phrases of LaTeX."""
    phrases = []
    for name, words in keywords.items():
        if name == "only":
            phrases.append(f"phases: {words}")
        elif name == "dimension":
            phrases.append("on the square lattice")
        else:
            acted_on = "$G$'s factors" if "," in words else "$G$"
            phrases.append(f"{name.replace('_', ' ')} {words.replace(',', ', ')} {acted_on}")
    return [phrase + ";" for phrase in phrases[:-1]] + phrases[-1:]


def classifications(
    lines: Sequence[tuple[GeneralGroup, str, Sequence[General]]],
    counts: bool,
    keywords: Mapping[str, str],
    longtable: bool,
) -> Rows:
    """Groups down and ranks across. With `keywords`, a group has a line for each kind of phase."""
    ranks = range(len(lines[0][2]))
    has_kinds = bool(keywords) and "only" not in keywords
    values = [
        [_name(group), *[kind] * has_kinds, *(_classification(*c, counts) for c in by_rank)]
        for group, kind, by_rank in lines
    ]
    names = " ".join(dict.fromkeys(row[0] for row in values))
    flags = "".join(f" --{name.replace('_', '-')} {words}" for name, words in keywords.items())
    flags += " --counts" * counts + " --no-longtable" * (not longtable)
    command = f"sptdb table {names} --max-rank {ranks[-1]}{flags}" + f"\n# {OWN}" * bool(keywords)
    columns = ["G", *["phases"] * has_kinds, *(MathText(f"r={r}", f"r={r}") for r in ranks)]
    return Rows(columns, values, VERSION, command, title=_title(keywords), longtable=longtable)


def _theta_entry(rank: int, same_factor: bool, k: int, l: int) -> str:
    """θ(k,l) as a sum over the free entries of the last column."""
    pair = "g,g" if same_factor else "g,h"
    text = source = ""
    for a in free_ranks(rank, same_factor):
        if n := template(rank, same_factor, a)[k][l]:
            factor = ("-" if n < 0 else "+" if text else "") + (str(abs(n)) if abs(n) > 1 else "")
            text += f"{factor}θ_{pair[::2]}({a},{rank})"
            source += rf"{factor}\theta_{{{pair}}}({a},{rank})"
    return MathText(text, source) if text else "0"


def theta(rank: int, style: str, longtable: bool) -> str:
    """The paper's Table 1, between two factors g and h, and then within one."""
    ranks, command = range(rank + 1), f"sptdb table --theta --rank {rank}"
    command += " --no-longtable" * (not longtable)
    columns = [MathText(f"l={l}", f"l={l}") for l in ranks]
    grids = {
        pair: [[k, *(_theta_entry(rank, pair == "g,g", k, l) for l in ranks)] for k in ranks]
        for pair in ("g,h", "g,g")
    }
    if style != "latex":
        values = [[pair[::2], *row] for pair, grid in grids.items() for row in grid]
        return written(Rows(["factors", "k", *columns], values, VERSION, command), style)
    between, within = (
        Rows(
            [MathText(f"θ_{pair[::2]}(k,l)", rf"\theta_{{{pair}}}(k,l)"), *columns],
            [[MathText(f"k={k}", f"k={k}"), *row] for k, *row in grid],
            VERSION,
            command,
            longtable=longtable,
        )
        for pair, grid in grids.items()
    )
    typesetting.write(between, file := io.StringIO(), within)
    return file.getvalue()
