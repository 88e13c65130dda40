"""Write a small manuscript from every kind of LaTeX that sptdb makes.

    python manuscript.py FOLDER [DATABASE]

Each layout gets a file of its own, such as two-columns.tex. All of them read the same pieces.
"""

import sys
from itertools import count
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
    yield "Its strings", dipole.model().latex(strings=True, display=True)
    yield "Its response on a ring", dipole.response(7).latex(display=True)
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
        yield "Its strings", phase.model().latex(strings=True, display=True)
        yield "Its response on a ring", phase.response(12).latex(display=True)
        yield "The generators", basis

    exponential = sptdb.modulated(group="Z7xZ7", profiles=["2^x", "4^x"]).phase([3])
    yield "An exponential symmetry", exponential.latex(radians=True, display=True)
    yield "Its model", exponential.model().latex(12, display=True)
    yield "Its response on a ring", exponential.response(6).latex(radians=True, display=True)
    mixed = sptdb.modulated(group="Z2xZ4", ranks=[2, 1], cell=3)
    yield (
        "A model with a cell of three sites",
        sum(mixed.generators).model().latex(30, display=True),
    )


def tables(folder, db):
    """Each is what `sptdb table` prints or `sptdb export` writes."""
    groups = ["Z2", "Z2xZ6xZ12", "Z1024", "ZN", "ZNxZM"]
    yield "Groups against ranks", sptdb.table(groups, 2, format="latex")
    yield "Up to rank eight", sptdb.table(["Z1024"], 8, format="latex")
    yield "Numbers of phases", sptdb.table(groups[:3], 4, counts=True, format="latex")
    strong = {"time_reversal": "keeps", "reflection": "inverts", "only": "strong"}
    yield "With reversals", sptdb.table(groups[:2], 3, format="latex", **strong)
    yield "The table of the paper", sptdb.theta_table(3, format="latex")
    for title, query in {
        "Named phases": "SELECT phase_name, phase_id, source FROM named_phases LIMIT 6",
        "Groups from lists": """SELECT group_name AS "$G$", rank AS "$r$", factors, n_phases
            FROM classifications WHERE group_name = 'Z2xZ4' AND rank <= 2""",
        "Stabilizers": "FROM phase_stabilizers('Z1024.r8.1023-333-511-777')",
        "A long table": "SELECT phase_id, phase_order, edge_degeneracy FROM phases_of('Z2xZ4', 2)",
    }.items():
        sptdb.export(query, folder / "exported.tex", db)
        yield title, (folder / "exported.tex").read_text(encoding="utf-8")


def placed(title, name, piece):
    """A table goes where its first comment says."""
    comment, table = piece.splitlines()[0], f"\\input{{{name}}}"
    if "outside any float" in comment:
        return f"\\clearpage\n\\onecolumngrid\n\\section{{{title}}}\n{table}\n"
    kind = "table*" if "table*" in comment else "table"
    return f"\\begin{{{kind}}}\n\\centering\n\\caption{{{title}}}\n{table}\n\\end{{{kind}}}\n\n"


def write(folder, db="outputs"):
    folder.mkdir(exist_ok=True)
    body, numbers = "", count(1)
    for title, piece in [*formulas(), *tables(folder, db)]:
        name = f"piece{next(numbers)}"
        (folder / f"{name}.tex").write_text(piece + "\n", encoding="utf-8")
        if piece.startswith("%"):
            body += placed(title, name, piece)
        else:
            body += f"\\section{{{title}}}\nAs written by sptdb:\n\\input{{{name}}}\n\n"
    for name, layout in LAYOUTS.items():
        # Each class has its own command to go on in one column.
        text = body if "revtex" in name else body.replace("onecolumngrid", "onecolumn")
        document = f"{layout}\n{PACKAGES}\n\\begin{{document}}\n{text}\\end{{document}}\n"
        (folder / f"{name}.tex").write_text(document, encoding="utf-8")


if __name__ == "__main__":
    write(Path(sys.argv[1]), *sys.argv[2:])
