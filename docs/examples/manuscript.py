"""Write a small manuscript from every kind of LaTeX that sptdb makes.

    python manuscript.py FOLDER [DATABASE]

Each layout gets a file of its own, such as two-columns.tex. All of them read the same pieces.
"""

import sys
from pathlib import Path

import sptdb

LAYOUTS = {
    "one-column": r"\documentclass{article}",
    "two-columns": r"\documentclass[twocolumn]{article}",
    "revtex-preprint": r"\documentclass[aps,prb,preprint]{revtex4-2}",
    "revtex-reprint": r"\documentclass[aps,prb,reprint]{revtex4-2}",
}
PACKAGES = r"\usepackage{amsmath,amssymb,booktabs,longtable}"


def formulas():
    """Each is what a command prints with --latex."""
    dipole = sptdb.phase("Z5.r1.4")
    yield "The dipole chain", dipole.latex(display=True)
    yield "Its model on ten sites", dipole.model().latex(10, display=True)
    yield "A classification", sptdb.classify("Z2xZ6xZ12", 2).latex(display=True)

    for name, group, rank, label in [
        ("three factors", "Z2xZ6xZ12", 2, [1, 1, 1, 1, 1, 1, 1, 5, 1, 5, 5, 11]),
        ("rank eight", "Z1024", 8, [1023, 333, 511, 777]),
    ]:
        phase = sptdb.phase(group, rank, label)
        basis = sptdb.classify(group, rank).latex(generators=True, display=True)
        yield f"A phase with {name}", phase.latex(display=True)
        yield "The same in radians", phase.latex(radians=True, display=True)
        yield "Its model", phase.model().latex(100, display=True)
        yield "The generators", basis

    exponential = sptdb.modulated(group="Z7xZ7", profiles=["2^x", "4^x"]).phase([3])
    yield "An exponential symmetry", exponential.latex(radians=True, display=True)
    yield "Its model", exponential.model().latex(12, display=True)
    mixed = sptdb.modulated(group="Z2xZ4", ranks=[2, 1], cell=3)
    yield (
        "A model with a cell of three sites",
        sum(mixed.generators).model().latex(30, display=True),
    )


def tables(folder, db):
    """Each is what `sptdb table` prints or `sptdb export` writes."""
    yield "Groups against ranks", sptdb.table(["Z2", "Z2xZ6xZ12"], 2, format="latex")


def write(folder, db="outputs"):
    folder.mkdir(exist_ok=True)
    body = ""
    for n, (title, piece) in enumerate([*formulas(), *tables(folder, db)], 1):
        (folder / f"piece{n}.tex").write_text(piece + "\n", encoding="utf-8")
        body += f"\\section{{{title}}}\nAs written by sptdb:\n\\input{{piece{n}}}\n\n"
    for name, layout in LAYOUTS.items():
        document = f"{layout}\n{PACKAGES}\n\\begin{{document}}\n{body}\\end{{document}}\n"
        (folder / f"{name}.tex").write_text(document, encoding="utf-8")


if __name__ == "__main__":
    write(Path(sys.argv[1]), *sys.argv[2:])
