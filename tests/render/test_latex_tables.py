import re
import shutil
import subprocess
import warnings

import pytest

import sptdb
from sptdb.database.schema import stored_tables
from tex import compiled, needs_tex

DOCUMENTS = ["{article}", "[twocolumn]{article}", "[aps,twocolumn]{revtex4-2}"]
HOSTILE = r"""SELECT '[a_b] 5% & #1 $x^2$ \input{no} \\ ~ θ é 漢 }' AS "c_1 & %", repeat('W', 60)
    -- a second line
    FROM range(2)"""
needs_reader = pytest.mark.skipif(not shutil.which("pdftotext"), reason="no pdftotext")


def exported(db, folder, sql):
    sptdb.export(sql, folder / "table.tex", db)
    return (folder / "table.tex").read_text()


def printed(folder, body, document):
    """The text that lies on the pages."""
    log = compiled(folder, body, document, "amssymb,booktabs,graphicx")
    assert not re.findall(r"Overfull.*|Float too large.*", log)
    command = ["pdftotext", "-raw", "paper.pdf", "-"]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, check=True).stdout


@pytest.fixture(scope="module")
def every_kind(db, tmp_path_factory):
    queries = [
        *(f"FROM {table} LIMIT 35" for table in stored_tables()),
        "FROM phases LIMIT 0",
        "FROM phase_stabilizers('Z2xZ6xZ12.r2.1-1-1-1-1-1-1-1-1-1-1-1')",
        "FROM phase_stabilizers('Z1024.r8.511-77-300-5')",
        HOSTILE,
    ]
    folder = tmp_path_factory.mktemp("tables")
    with warnings.catch_warnings(action="ignore"):
        return [
            *(exported(db, folder, sql) for sql in queries),
            *(sptdb.theta_table(rank, format="latex") for rank in (0, 3, 8)),
            *(
                sptdb.table(["ZNxZM", "Z2xZ6xZ12", "Z1024"], 8, counts=counts, format="latex")
                for counts in (False, True)
            ),
        ]


@needs_tex
@pytest.mark.parametrize("document", DOCUMENTS)
def test_every_table_fits(every_kind, tmp_path, document):
    body = "".join(f"Some text that runs on into the table.\n{table}" for table in every_kind)
    assert "Overfull" not in compiled(tmp_path, body, document, "amssymb,booktabs")


@needs_tex
@needs_reader
@pytest.mark.parametrize("document", DOCUMENTS)
def test_a_long_wide_table_loses_nothing_and_repeats_its_heading(db, tmp_path, document):
    columns = ", ".join(
        f"{c}0000000 + range AS column_{name}"
        for c, name in enumerate(
            ["one", "two", "three", "four", "five", "six", "seven", "eight"], 1
        )
    )
    text = printed(tmp_path, exported(db, tmp_path, f"SELECT {columns} FROM range(230)"), document)
    numbers = {int(number) for number in re.findall(r"\d{8}", text)}
    assert numbers == {c * 10**7 + row for c in range(1, 9) for row in range(230)}
    assert text.count("eight") >= 5


@needs_tex
@needs_reader
def test_a_number_longer_than_a_page_keeps_its_digits(db, tmp_path):
    with pytest.warns(UserWarning, match="too tall to fit a page"):
        table = exported(db, tmp_path, "SELECT repeat('1234567890', 800) AS digits")
    text = printed(tmp_path, r"\pagestyle{empty}" + table, "[twocolumn]{article}")
    assert "".join(re.findall(r"\d", text)) == "1234567890" * 800


@needs_tex
@needs_reader
@pytest.mark.parametrize("document", DOCUMENTS)
def test_short_tables_go_in_floats_and_boxes(db, tmp_path, document):
    body = "Text."
    for name, columns in [("narrow", "rank"), ("wide", "phase_name, source, model")]:
        table = exported(
            db, tmp_path, f"SELECT 'here' AS mark, {columns} FROM named_phases LIMIT 1"
        )
        (tmp_path / f"{name}.tex").write_text(table)
        for place in (r"\centering\input{%s}", r"\resizebox{\linewidth}{!}{\input{%s}}"):
            body += rf"\begin{{table}}\caption{{Mine}}{place % name}\end{{table}}"
    text = printed(tmp_path, body, document)
    assert text.count("Mine") == 4 <= text.count("here")


def test_a_small_table_is_a_plain_tabular(db, tmp_path):
    sql = "SELECT 'Z2xZ4' AS group_name, 'Z[-1] X[0]^2' AS term, -3 AS k"
    assert (
        "\\begin{tabular}{llr}\n\\toprule\ngroup name & term & $k$ \\\\\n\\midrule\n"
        r"$\mathbb{Z}_2\times\mathbb{Z}_4$ & $Z_{-1}\allowbreak X_{0}^{2}$ & $-3$ \\"
    ) in exported(db, tmp_path, sql)


def test_only_what_cannot_fit_gets_a_warning(db, tmp_path):
    with warnings.catch_warnings(action="error"):
        exported(db, tmp_path, "FROM named_phases LIMIT 5")
        sptdb.theta_table(3, format="latex")
    with pytest.warns(UserWarning, match="too wide for a page"):
        exported(db, tmp_path, f"SELECT {', '.join(f'{10**9} AS c{c}' for c in range(20))}")


@pytest.mark.parametrize("suffix", ["tex", "csv", "md", "json"])
def test_decimals_have_no_exponent(db, tmp_path, suffix):
    path = tmp_path / f"a.{suffix}"
    sptdb.export("SELECT 0::DECIMAL(18, 8) AS a, [1e-8::DECIMAL(18, 8)] AS b", path, db)
    assert re.findall(r"0\.0{7}\d", path.read_text()) == ["0.00000000", "0.00000001"]


@needs_tex
def test_thirty_rows_fit_a_float_at_12_points(db, tmp_path):
    sql = "SELECT range AS k, 'Z2^3xZ4' AS structure FROM range({})"
    tables = [exported(db, tmp_path, sql.format(rows)) for rows in (24, 30)]
    body = "".join(rf"\begin{{table}}\caption{{Mine}}{table}\end{{table}}" for table in tables)
    assert "Float too large" not in compiled(tmp_path, body, "[12pt]{article}")
