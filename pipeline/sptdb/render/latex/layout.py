"""Lines of mathematics that fit a column. The atlas's latex.js follows the same rules."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import product

from sptdb.steps import counted

COLUMN = 229  # points, in one of the two columns of LaTeX's article class
HELD = r" \\*"  # no page ends here
SPACED = r" \\[2ex]"
_HALF_PAGE = 15  # lines
_COLUMN_GAP = 10
_CORNER_WIDTH = 16
_MOST_LOOSE_NAMES = 7  # more of them fit a column only by reaching into the gaps
_MOST_ROWS = 18  # of one array: a page of REVTeX's preprint holds that many under their titles
_STRUT = r"\rule{0pt}{2.9ex}"  # keeps a row clear of the rule above it
_STACKED = re.compile(r"(?:(?<!\\)[_^]|(\\t?frac))(\{[^{}]*\}|\w)(?:\^?(\{[^{}]*\}))?")
_WIDTHS = {"+": 12, "=": 13, "-": 8, r"\times": 12, r"\cong": 13, r"\quad": 10, r"\gcd": 15}
_WIDTHS |= dict.fromkeys([*"{}$", r"\mathbb", r"\mathcal", r"\allowbreak"], 0) | {r"\!": -2}


def _small_width(script: str) -> int:
    shown = re.sub(r"\\[a-z]+", "x", script.strip("{}"))
    return sum(6 if c in "+-" else 3 if c in "()," else 4 for c in shown)


@lru_cache(maxsize=4096)
def width(source: str) -> int:
    """About how many points the source takes in 10 pt type."""
    stacks = _STACKED.findall(source)
    rest = re.findall(r"\\[a-zA-Z]+|\\?.", _STACKED.sub("{}", source))
    small = sum((3 if bar else 1) + max(map(_small_width, both)) for bar, *both in stacks)
    return small + sum(_WIDTHS.get(sign, 8 if sign.isupper() else 5) for sign in rest)


def wrapped(pieces: Iterable[str], room: int = COLUMN, joint: str = "") -> list[str]:
    """As many pieces to a line as fit, and at least one.

    >>> wrapped("abc", 12, " ")
    ['a b', 'c']
    """
    lines: list[list[str]] = []
    for piece in pieces:
        if not lines or sum(map(width, [*lines[-1], piece])) > room:
            lines.append([])
        lines[-1].append(piece)
    return [joint.join(line) for line in lines]


def _parts(size: int, count: int, block: int) -> list[range]:
    """At most `count` runs of like length, which end where a block does if they hold one."""
    step = -(-size // count)
    step += -step % block if step > block else 0
    return [range(size)[start : start + step] for start in range(0, size, step)]


def table(
    corner: str,
    names: Sequence[str],
    cells: Sequence[Sequence[str]],
    block: int,
    is_tall: bool,
    header: Sequence[str] | None = None,
) -> list[str]:
    """A table, ruled into blocks. Columns and rows that do not fit go on below.

    A tall one has fractions, and names with sub- and superscripts. With a `header`, the
    columns have names of their own, and only the rows come in blocks.
    """
    header, across = (names, block) if header is None else (header, len(header))
    size = len(header)
    if is_tall and size > _MOST_LOOSE_NAMES:
        header = [rf"{{\!{name}\!}}" for name in header]  # `array` would drop a bare last \!
    widths = [_COLUMN_GAP + max(map(width, set(own))) for own in zip(header, *cells, strict=True)]
    room = COLUMN - _COLUMN_GAP - 1 - max(_CORNER_WIDTH, *map(width, names))
    for count in range(1, size + 1):
        panels = _parts(size, count, across)
        if all(sum(widths[q] for q in columns) <= room for columns in panels):
            break
    cuts = (_parts(len(names), count, block) for count in range(1, len(names) + 1))
    bands = next(cut for cut in cuts if len(cut[0]) <= _MOST_ROWS)
    lines = []
    for band, columns in counted("columns", list(product(bands, panels))):
        spec = "".join("|c" if q == columns[0] or q % across == 0 else "c" for q in columns)
        rows = [" & ".join([corner, *(header[q] for q in columns)])] + [
            (rf"\hline{_STRUT} " if p == band[0] or p % block == 0 else "")
            + " & ".join([names[p], *(cells[p][q] for q in columns)])
            for p in band
        ]
        body = (" \\\\[3pt]\n" if is_tall else " \\\\\n").join(rows)
        lines.append(f"\\begin{{array}}{{c{spec}}}\n{body}\n\\end{{array}}{SPACED}")
    return lines


@dataclass(frozen=True, slots=True)
class Formula:
    r"""Lines that are centred, or else aligned at their &. Each may end in HELD or SPACED.

    >>> print(Formula(["a=1", "b=2"]).bare())
    \begin{gathered}
    a=1 \\
    b=2
    \end{gathered}
    """

    lines: Sequence[str]
    is_aligned: bool = False

    def _body(self) -> str:
        ended = (line if line.endswith((HELD, SPACED)) else line + r" \\" for line in self.lines)
        return "\n".join(ended).rpartition(r" \\")[0]

    def bare(self) -> str:
        """For math mode, as one box."""
        kind, body = "aligned" if self.is_aligned else "gathered", self._body()
        if len(self.lines) == 1 and not self.is_aligned:
            return body
        return f"\\begin{{{kind}}}\n{body}\n\\end{{{kind}}}".replace(HELD, r" \\")

    def written(self, display: bool) -> str:
        """Bare, or a whole display, which past half a page may go on to the next."""
        if not display:
            return self.bare()
        kind, body = "align*" if self.is_aligned else "gather*", self._body()
        if body.count(r" \\") < _HALF_PAGE:
            return f"\\[\n{self.bare()}\n\\]"
        whole = f"\\begin{{{kind}}}\n{body}\n\\end{{{kind}}}"
        return f"\\begingroup\\allowdisplaybreaks\n{whole}\n\\endgroup"
