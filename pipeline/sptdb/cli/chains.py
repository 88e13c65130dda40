"""Commands about chains: from a phase to a model, and back."""

import json
import os
import sys
from pathlib import Path
from typing import Annotated, Any

import typer
from typer import Argument, Option

import sptdb
from sptdb.cli import options as o
from sptdb.cli.parsing import WithSignedTerms
from sptdb.cli.phase_options import takes_a_model
from sptdb.render import tables, text

app = typer.Typer()


@app.command(epilog="Example: sptdb model Z5.r1.4 --mps dipole.npz", cls=WithSignedTerms)
@takes_a_model
def model(
    given: "sptdb.Phase | sptdb.Identification | sptdb.GeneralModel",
    length: Annotated[
        int | None, Option(help="Give both edges, or the strings, of the sites 1…LENGTH.")
    ] = None,
    strings: Annotated[
        bool, Option("--strings", help="Give a string order parameter for each generator.")
    ] = False,
    mps: Annotated[Path | None, Option(help="Write the ground state to this .npz file.")] = None,
    toml: Annotated[bool, Option("--toml", help="Print the file that identify reads.")] = False,
    as_json: o.JsonOpt = False,
    latex: o.LatexOpt = False,
    full: o.FullOpt = False,
    force: o.ForceOpt = False,
) -> None:
    """Give a Hamiltonian in a phase, or yours, with its edge operators, strings or gate."""
    from sptdb.render.operators import read_back

    o.at_most_one(json=as_json, latex=latex, toml=toml)
    o.at_most_one(strings=strings, toml=toml)
    if isinstance(given, sptdb.GeneralModel):
        if length is not None or strings or mps or toml:
            raise sptdb.BadInput("a model in letters is only its Hamiltonian: give N and a label")
        return o.show(given, as_json=as_json, latex=latex)
    chain = given.model()
    if as_json:
        shown = json.dumps(chain.to_dict(length, strings=strings))
    elif latex:
        shown = chain.latex(length, strings=strings, display=True)
    else:
        shown = chain.toml().rstrip() if toml else chain.text(full, length, strings=strings)
    if mps is not None:
        print("Bond dimension", text.shortened(text.integer(chain.bond_dimension)), file=sys.stderr)
        chain.save_mps(mps, force=force)
        print("Read it back with:", read_back(mps, chain.phase._sites), file=sys.stderr)
    print(shown)


@app.command(epilog="Example: sptdb identify dipole.npz --group Z5 --rank 1", cls=WithSignedTerms)
def identify(
    source: Annotated[
        list[str],
        Argument(
            metavar="FILES or TERMS...",
            help="States or stabilizer chains in files or a folder, or stabilizers such as ZXZ.",
        ),
    ],
    group: o.GroupOpt = None,
    rank: Annotated[
        int | None, Option("--rank", "-r", help="For stabilizers, by default the highest kept.")
    ] = None,
    profile: o.ProfileOpt = None,
    ranks: o.RanksOpt = None,
    symmetry: o.SymmetryOpt = None,
    cell: o.CellOpt = None,
    block: Annotated[
        int | None, Option(help="Take this many tensors as one site. By default as the file says.")
    ] = None,
    key: Annotated[str | None, Option(help="Which of the file's states to read.")] = None,
    onsite: Annotated[
        str | None,
        Option(help="shift, clock, spin, spin-x, spin-z, charges, or an .npz with U1, U2, ..."),
    ] = None,
    finite: Annotated[
        bool | None,
        Option("--finite/--infinite", help="Tensors are an open chain, or a unit cell."),
    ] = None,
    assume_gapped: Annotated[
        bool, Option("--assume-gapped", help="Name the tensors as they are, gapped or not.")
    ] = False,
    as_saved: Annotated[
        bool, Option("--as-saved", help="Name even an unfinished run, or ITensor's dag(psi).")
    ] = False,
    series: Annotated[
        str | None,
        Option(
            metavar="WORD",
            help="Judge together the files whose names differ only in the bond dimension after "
            "WORD, as in h0.8_chi16 and h0.8_chi32.",
        ),
    ] = None,
    ring: Annotated[bool, Option("--ring", help="A state vector is periodic.")] = False,
    axes: Annotated[
        str | None, Option(help="Bare tensors' axes, as an order of the letters lpr.")
    ] = None,
    site_order: Annotated[
        str | None, Option(help="A vector's slowest site: first, as in kron, or last.")
    ] = None,
    reversal: Annotated[
        list[str] | None,
        Option(
            metavar="NAME[:FILE]",
            help="Give the signs of spin-time, conjugation, reflection or reflection-of-blocks, "
            "followed by the unitary U of an .npz file. Repeatable.",
        ),
    ] = None,
    dimension: Annotated[
        int | None, Option(help="2 for a gate on the square lattice, as `model` prints it.")
    ] = None,
    width: Annotated[
        int | None, Option(help="In the plane, allow for gates this many sites wide.")
    ] = None,
    output: Annotated[
        Path | None, Option(help="Write a row for each state: .csv, .parquet, .json, .md or .tex.")
    ] = None,
    jobs: o.JobsOpt = None,
    force: o.ForceOpt = False,
    as_json: o.JsonOpt = False,
    full: o.FullOpt = False,
) -> None:
    """Name the phase of a Hamiltonian, a state or many states, or say why there is none."""
    from sptdb.api.rows import refusal
    from sptdb.api.sweeps import files_in, rows_of
    from sptdb.readers.sources import keys_in
    from sptdb.readers.text.operators import looks_like_terms
    from sptdb.render import sweeps

    options: dict[str, Any] = {"group": group, "rank": rank, "profiles": profile or None}
    options |= {"ranks": ranks, "symmetry": symmetry, "cell": cell, "onsite": onsite}
    options |= {"block": block, "key": key, "finite": finite, "assume_gapped": assume_gapped}
    options |= {"ring": ring, "axes": axes, "site_order": site_order, "reversal": reversal}
    options |= {"as_saved": as_saved, "dimension": dimension, "width": width}
    o.at_most_one(json=as_json, output=output is not None)
    o.at_most_one(dimension=dimension == 2, output=output is not None)
    o.at_most_one(dimension=dimension == 2, series=series is not None)
    first, *others = [" ".join(source)] if dimension == 2 else source
    are_terms = any(looks_like_terms(given) and not os.path.exists(given) for given in source)
    try:
        is_one = (
            are_terms
            or dimension == 2
            or not (
                others
                or files_in(first) != [os.path.expanduser(first)]
                or (not key and keys_in(first))
            )
        )
        if is_one and output is None and series is None:
            found = sptdb.identify(source if others else first, **options)
            return o.show(found, as_json=as_json, full=full)
        sources = {" ".join(source): source} if are_terms else source
        table = rows_of(sources, output, force, jobs, series, **options)
    except sptdb.SptdbError as error:
        if as_json:
            print(json.dumps(refusal(error)))
        raise
    if as_json:
        tables.WRITERS["json"](sweeps.as_table(table), sys.stdout)
    elif output is None:
        print(sweeps.text(table, full))
    rows = table.rows
    named, where = sum(not row["reason"] for row in rows), f", in {output}" if output else ""
    print(f"Named {named:,} of {len(rows):,} states{where}", file=sys.stderr)
