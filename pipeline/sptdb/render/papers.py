"""Tables for papers."""

import io
import re
from collections.abc import Mapping, Sequence
from itertools import repeat
from typing import NamedTuple

from sptdb.algebra.groups import Orders, group_name, order_text, runs, structure
from sptdb.render import OWN, tables
from sptdb.render.tables import typesetting
from sptdb.render.tables.rows import MathText, Rows
from sptdb.theory.multipoles.closed_form import Formula, GeneralGroup, GeneralOrder, letters
from sptdb.theory.multipoles.templates import free_ranks, template
from sptdb.version import VERSION


class Line(NamedTuple):
    """A row of classifications."""

    group: GeneralGroup
    by_rank: Sequence[Formula]
    kind: str = ""  # total, strong and so on
    parities: Sequence[int] = ()  # of its letters, if the formulas hold only for those
    checked: Sequence[int] = ()  # the values of each letter, if the formulas are fitted


def written(rows: Rows, style: str) -> str:
    file = io.StringIO()
    tables.WRITERS[style](rows, file)
    return file.getvalue()


def _order(order: GeneralOrder) -> tuple[str, str]:
    """As text and as LaTeX."""
    text = ",".join(map(str, order.gcd_of))
    source = _subscripted(text)
    if len(order.gcd_of) > 1:
        text, source = f"gcd({text})", rf"\gcd({source})"
    if order.scale > 1:
        return f"({order.scale}{text})", f"{order.scale}{source}"
    if order.scale < 1:
        return f"({text}/{1 / order.scale})", f"{source}/{1 / order.scale}"
    return text, source


def _subscripted(text: str) -> str:
    return re.sub("(?<=[A-Za-z])(?=[1-9])", "_", text)


def _product(powers: Sequence[tuple[GeneralOrder, int]], counts: bool = False) -> MathText:
    """A product of cyclic groups, or with `counts` of their orders."""
    texts, sources = [], []
    for order, count in powers:
        text, source = _order(order)
        if not counts:
            text, source = f"Z{text}", rf"\mathbb{{Z}}_{{{source}}}"
        elif order.scale != 1:
            source = f"({source})"
        texts.append(text + (f"^{count}" if count > 1 else ""))
        sources.append(source + (f"^{{{count}}}" if count > 1 else ""))
    times = r"\,\allowbreak " if counts else r"\times"
    return MathText(("*" if counts else "x").join(texts), times.join(sources))


def name(group: GeneralGroup) -> str:
    known = tuple(n for n in group if isinstance(n, int))
    if known == group:
        return group_name(known)
    return _product([(GeneralOrder((n,)), 1) for n in group])


def _classification(known: Orders, unknown: Mapping[GeneralOrder, int], counts: bool) -> str:
    if not unknown:
        return order_text(known) if counts else structure(known)
    numbers = [(int(order_text(known)), 1)] if counts and known else runs(known)
    return _product([*((GeneralOrder((n,)), c) for n, c in numbers), *unknown.items()], counts)


def _case(line: Line) -> str:
    """The values of its letters for which a line holds."""
    words = [("even", "odd")[parity] for parity in line.parities] or repeat("any")
    pairs = list(zip(words, letters(line.group), strict=False))
    text = ", ".join(f"{word} {n}" for word, n in pairs)
    source = r",\ ".join(rf"\mathrm{{{word}}}\ {_subscripted(n)}" for word, n in pairs)
    return MathText(text, source) if pairs else ""


def _checked(line: Line) -> tuple[str, str]:
    """The letters, and the values on which the line's formulas were checked."""
    last = next(n for n in line.checked if n + 1 not in line.checked)
    values = [f"1 to {last}", *map(str, line.checked[last:])]
    return ", ".join(letters(line.group)), ", ".join(values)


def _title(keywords: Mapping[str, str]) -> list[str]:
    """What a table of sptdb's own counts, as phrases of LaTeX."""
    phrases = []
    for key, words in keywords.items():
        if key == "only":
            phrases.append(f"phases: {words}")
        elif key == "dimension":
            phrases.append("on the square lattice")
        else:
            acted_on = "$G$'s factors" if "," in words else "$G$"
            phrases.append(f"{key.replace('_', ' ')} {words.replace(',', ', ')} {acted_on}")
    return phrases


def classifications(
    lines: Sequence[Line], counts: bool, keywords: Mapping[str, str], style: str, longtable: bool
) -> str:
    """Groups down and ranks across. With `keywords`, a group has a line for each kind of phase."""
    ranks, title = range(len(lines[0].by_rank)), _title(keywords)
    columns: dict[str, list[str]] = {"G": [name(line.group) for line in lines]}
    if keywords and "only" not in keywords:
        columns["phases"] = [line.kind for line in lines]
    if any(line.parities for line in lines):
        columns["for"] = [_case(line) for line in lines]
    for r in ranks:
        cells = [_classification(*line.by_rank[r], counts) for line in lines]
        columns[MathText(f"r={r}", f"r={r}")] = cells
    fitted = {line.group: _checked(line) for line in lines if line.checked}
    if fitted and style == "latex":  # a paper says it once
        title.append("formulas not proved")
        for group, (variables, tried) in fitted.items():
            own = _product([(GeneralOrder((n,)), 1) for n in group]).source
            title.append(f"${own}$ checked for ${_subscripted(variables)}$ = {tried}")
    elif fitted:
        notes = {g: "not proved; checked for " + " = ".join(own) for g, own in fitted.items()}
        columns["evidence"] = [notes.get(line.group, "computed") for line in lines]
    title = [phrase + ";" for phrase in title[:-1]] + title[-1:]
    names = " ".join(dict.fromkeys(columns["G"]))
    flags = "".join(f" --{key.replace('_', '-')} {words}" for key, words in keywords.items())
    flags += (" --counts" if counts else "") + ("" if longtable else " --no-longtable")
    command = f"sptdb table {names} --max-rank {ranks[-1]}{flags}"
    if keywords:
        command += f"\n# {OWN}"
    values = zip(*columns.values(), strict=True)
    rows = Rows(list(columns), values, VERSION, command, title=title, longtable=longtable)
    return written(rows, style)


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
    if not longtable:
        command += " --no-longtable"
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
