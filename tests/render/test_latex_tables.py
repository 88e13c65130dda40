import re
import shutil
import subprocess
import warnings

import pytest

import sptdb
from sptdb.database.coverage import PARTIAL
from sptdb.database.schema import stored_tables
from sptdb.render.tables.cells import cell, heading, holds_groups
from tex import compiled, needs_tex

DOCUMENTS = ["{article}", "[aps,preprint]{revtex4-2}"]
HOSTILE = r"""SELECT '[a_b] 5% & #1 $x^2$ \input{no} \\ ~ θ é 漢 }' AS "c_1 & %", repeat('W', 60)
    -- a second line
    FROM range(2)"""
needs_reader = pytest.mark.skipif(not shutil.which("pdftotext"), reason="no pdftotext")


def exported(db, folder, sql):
    sptdb.export(sql, folder / "table.tex", db)
    return (folder / "table.tex").read_text()


def needs(table):
    """The packages that the first comment names."""
    return re.match(r"% Needs \\usepackage\{(.*?)\}", table)[1]


def printed(folder, table, document="{article}"):
    """The text that lies on the pages, with no packages but those that the table asks for."""
    log = compiled(folder, table, document, needs(table))
    assert not re.findall(r"Overfull .hbox.*|Float too large.*", log)
    command = ["pdftotext", "-raw", "paper.pdf", "-"]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, check=True).stdout


@needs_tex
def test_a_table_fits_or_says_that_it_may_not(db, tmp_path):
    queries = [
        *(f"FROM {table} LIMIT 35" for table in stored_tables() if table not in PARTIAL),
        *(f"FROM listed_{table} LIMIT 35" for table in stored_tables() if table in PARTIAL),
        "FROM phases LIMIT 0",
        "FROM phase_stabilizers('Z2xZ6xZ12.r2.1-1-1-1-1-1-1-1-1-1-1-1')",
        "FROM phase_stabilizers('Z1024.r8.511-77-300-5')",
        HOSTILE,
    ]
    with warnings.catch_warnings(action="ignore"):
        tables = [
            *(exported(db, tmp_path, sql) for sql in queries),
            *(sptdb.theta_table(rank, format="latex") for rank in (0, 3, 8)),
            sptdb.table(["ZNxZM", "Z2xZ6xZ12", "Z1024"], 3, format="latex"),
            sptdb.table(["ZNxZM", "Z2xZ6xZ12", "Z1024"], 3, counts=True, format="latex"),
        ]
    # Any other type of column stops REVTeX on a LaTeX from 2025 on, though not on an earlier one.
    for table in tables:
        assert re.search(r"\\begin\{(tabular|longtable)\}\{@\{\}[lr]+@\{\}\}\n", table)
    wide = [table for table in tables if "pt wide" in table]
    assert 0 < len(wide) < len(tables) / 2
    body = "\n".join([*(table for table in tables if table not in wide), r"\typeout{WIDE}", *wide])
    for document in DOCUMENTS:
        log = compiled(tmp_path, body, document, "amssymb,booktabs,longtable")
        assert r"Overfull \hbox" not in log.partition("WIDE")[0], document


def test_a_small_table_is_what_a_person_would_type():
    assert sptdb.table(["Z2", "Z3"], 1, format="latex").splitlines() == [
        r"% Needs \usepackage{amssymb,booktabs}.",
        f"% Made by sptdb {sptdb.__version__} from:",
        "%   sptdb table Z2 Z3 --max-rank 1",
        r"{\setlength{\tabcolsep}{6pt}%",
        r"\noindent\begin{tabular}{@{}lll@{}}",
        r"\toprule",
        r"$G$ & $r=0$ & $r=1$ \\",
        r"\midrule",
        r"$\mathbb{Z}_2$ & $\mathbb{Z}_1$ & $\mathbb{Z}_2$ \\",
        r"$\mathbb{Z}_3$ & $\mathbb{Z}_1$ & $\mathbb{Z}_3$ \\",
        r"\bottomrule",
        r"\end{tabular}}",
    ]


@needs_tex
@needs_reader
@pytest.mark.parametrize(
    ("words", "rows", "kind", "wants"),
    [
        (1, 40, "tabular", ""),
        (10, 2, "tabular", "table* or one column"),
        (30, 2, "tabular", "table* or one column"),
        (1, 41, "longtable", "one column, outside any float"),
        (30, 20, "longtable", "one column, outside any float"),
    ],
)
def test_the_first_comment_says_what_a_table_needs(db, tmp_path, words, rows, kind, wants):
    sql = f"SELECT range AS k, repeat('word ', {words}) AS t FROM range({rows})"
    table = exported(db, tmp_path, sql)
    assert re.findall(r"\\begin\{(\w+)\}", table) == [kind]
    assert table.splitlines()[0].partition(" It wants ")[2].rstrip(".") == wants
    document = "{article}" if wants else "[twocolumn]{article}"
    assert printed(tmp_path, table, document).count("word") == words * rows


@needs_tex
@needs_reader
def test_a_long_table_loses_nothing_and_repeats_its_heading(db, tmp_path):
    table = exported(db, tmp_path, "SELECT 10000000 + range AS heading FROM range(1100)")
    text = printed(tmp_path, table)
    assert re.findall(r"\d{8}", text) == [str(10**7 + row) for row in range(1100)]
    assert text.count("heading") == text.count("\f") > 1


@needs_tex
@needs_reader
def test_a_long_number_wraps_and_keeps_its_digits(db, tmp_path):
    table = exported(db, tmp_path, "SELECT repeat('1234567890', 80) AS digits")
    *first, last = re.findall(r"\d{10,}\S?", printed(tmp_path, table))
    assert all(line.endswith("\\") for line in first)
    assert "".join([*first, last]).replace("\\", "") == "1234567890" * 80


@needs_tex
@needs_reader
def test_a_number_that_can_fit_stays_on_one_line(db, tmp_path):
    number, name = 3**75, "Z1024.r8.1023-333-511-777"
    sql = f"SELECT {number} AS a, '{name}' AS b, repeat('word ', 30) AS c"
    text = printed(tmp_path, exported(db, tmp_path, sql))
    assert {str(number), "1024", "1023", "333", "511", "777"} <= set(re.findall(r"\d+", text))


@needs_tex
@needs_reader
def test_a_long_table_can_float_in_two_columns(cli, tmp_path):
    words = ["table", *(f"Z{n}" for n in range(2, 16)), "--max-rank", 1, "--reflection", "keeps"]
    assert "--no-longtable" in cli(*words, "--format", "latex")
    table = cli(*words, "--format", "latex", "--no-longtable")
    floating = table + "\\end{table*}"
    floating = floating.replace("\n", "\n\\begin{table*}\\caption{Phases}\n", 1)
    assert printed(tmp_path, floating, "[aps,reprint]{revtex4-2}").count("strong") == 14


def test_a_table_that_may_not_break_warns_of_its_height(db, tmp_path):
    with pytest.warns(UserWarning, match="too tall"):
        sptdb.export("FROM range(60)", tmp_path / "a.tex", db, longtable=False)
    assert "longtable" not in (tmp_path / "a.tex").read_text()


@needs_tex
@pytest.mark.parametrize("document", DOCUMENTS)
def test_a_tall_theta_stays_on_the_paper(tmp_path, document):
    phases = [sptdb.classify(g, r).generator(0) for g, r in (("Z2^6", 8), ("Z7", 40), ("Z7^2", 8))]
    body = "\n".join(phase.latex(display=True) for phase in phases)
    assert "Overfull \\vbox" not in compiled(tmp_path, body, document)


def lines(db, folder, sql):
    """The heading and the rows."""
    found = re.findall(r"^([^%\n].*) \\\\$", exported(db, folder, sql), re.M)
    return [line.split(" & ") for line in found]


def test_names_and_operators_are_mathematics(db, tmp_path):
    sql = "SELECT 'Z2xZ4' AS group_name, 'Z[-1] X[0]^2' AS term, -3 AS k"
    assert lines(db, tmp_path, sql) == [
        ["group name", "term", "$k$"],
        [r"$\mathbb{Z}_2\times\mathbb{Z}_4$", "$Z_{-1}X_{0}^{2}$", "$-3$"],
    ]


def test_lists_of_factors_are_groups(db, tmp_path):
    stored = {c.name for t in stored_tables().values() for c in t if c.sql_type == "BIGINT[]"}
    others = {"label", "ranks", "multipliers"}
    for name in stored | {"reversal_thetas", "plane_chains", "plane_charges", "plane_total"}:
        expected = "{[}2,2,4{]}" if name in others else r"$\mathbb{Z}_2^{2}\times\mathbb{Z}_4$"
        assert cell([2, 2, 4], holds_groups(name)) == expected, name
    sql = """SELECT factors, t.factors AS "$C$", label AS total, [0, 2] AS weak, 4 AS strong
        FROM (SELECT []::INT[] AS factors, [2] AS label) t"""
    trivial = r"$\mathbb{Z}_1$"
    assert lines(db, tmp_path, sql)[1] == [trivial, trivial, "{[}2{]}", "{[}0,2{]}", "4"]


def test_the_counts_headings_are_english(db, tmp_path):
    sql = "SELECT n_phases, n_extending, factors AS 'the group' FROM classifications LIMIT 1"
    head, row = lines(db, tmp_path, sql)
    assert (head, row[2]) == (["no. of phases", "no. extending", "the group"], r"$\mathbb{Z}_1$")
    assert heading("n_with_degeneracy") == "no. with degeneracy"


def test_a_heading_may_be_mathematics_and_a_cell_stays_text(db, tmp_path):
    sql = r"""SELECT '$r$' AS "$r$", 1 AS "rank $\ell_1$", 2 AS "$5 or $6", 3 AS "$θ%$" """
    assert lines(db, tmp_path, sql) == [
        ["$r$", r"rank $\ell_1$", r"\$5 or \$6", r"$\ensuremath{\theta}\%$"],
        [r"\$r\$", "1", "2", "3"],
    ]


@pytest.mark.parametrize(
    "sql",
    [
        "PIVOT (FROM VALUES (@, 1), ('my_run', 2) AS v(a, b)) ON a USING sum(b)",
        "PIVOT (FROM VALUES (@, 1) AS v(a, b)) ON a IN (@, 'my_run') USING sum(b)",
    ],
)
def test_a_heading_from_data_stays_text(db, tmp_path, sql):
    head, _ = lines(db, tmp_path, sql.replace("@", r"'$\input{x}$'"))
    assert head == [r"\$\textbackslash{}input\{x\}\$", r"my\_run"]


def test_a_files_heading_stays_text(db, tmp_path):
    (tmp_path / "a.csv").write_text("$\\input{x}$,b\n1,2\n")
    head, _ = lines(db, tmp_path, f"FROM '{tmp_path / 'a.csv'}'")
    assert head[0] == r"\$\textbackslash{}input\{x\}\$"


@pytest.mark.parametrize(
    ("pivot", "is_group"),
    [
        ("PIVOT t ON rank USING first(reversal_strong) GROUP BY label", True),
        ("PIVOT t ON rank IN (1) USING any_value(reversal_strong) AS s GROUP BY label", True),
        ("""PIVOT t ON rank IN ("1") USING first(reversal_strong) GROUP BY label""", True),
        ("FROM t PIVOT (max(reversal_strong) FOR rank IN (1))", True),
        ("PIVOT t ON rank USING /* (a) */ first(reversal_strong) GROUP BY label", True),
        ("PIVOT t ON 'a (' || rank || ')' USING first(reversal_strong) GROUP BY label", True),
        ("PIVOT t ON rank USING first(label) GROUP BY reversal_strong", False),
        ("PIVOT t ON rank USING first(reversal_strong[1:2]) GROUP BY label", False),
    ],
)
def test_a_pivot_of_factors_is_set_as_groups(db, tmp_path, pivot, is_group):
    sql = f"WITH t AS (SELECT 1 AS rank, [2, 2] AS reversal_strong, [2, 2] AS label) {pivot}"
    _, (key, spread) = lines(db, tmp_path, sql)
    assert spread == (r"$\mathbb{Z}_2^{2}$" if is_group else "{[}2,2{]}")
    assert ("mathbb" in key) == pivot.endswith("reversal_strong")


def test_a_label_is_not_taken_for_a_group(db, tmp_path):
    group, label = r"$\mathbb{Z}_2^{2}$", "{[}2,2{]}"
    sql = 'SELECT factors AS "x y", label AS x FROM (SELECT [2, 2] AS factors, [2, 2] AS label)'
    assert lines(db, tmp_path, sql)[1] == [group, label]
    (tmp_path / "a.json").write_text('{"mine": [2, 2], "rank": 1, "factors": [2, 2]}')
    sql = f"PIVOT '{tmp_path / 'a.json'}' ON rank USING first(factors)"
    assert lines(db, tmp_path, sql)[1] == [label, group]


def test_only_what_cannot_fit_gets_a_warning(db, tmp_path):
    with warnings.catch_warnings(action="error"):
        exported(db, tmp_path, "SELECT phase_name, source FROM named_phases")
        sptdb.theta_table(3, format="latex")
    with pytest.warns(UserWarning, match="too wide for the page"):
        exported(db, tmp_path, f"SELECT {', '.join(f'{10**9} AS c{c}' for c in range(20))}")


@pytest.mark.parametrize("suffix", ["tex", "csv", "md", "json"])
def test_decimals_have_no_exponent(db, tmp_path, suffix):
    path = tmp_path / f"a.{suffix}"
    sptdb.export("SELECT 0::DECIMAL(18, 8) AS a, [1e-8::DECIMAL(18, 8)] AS b", path, db)
    assert re.findall(r"0\.0{7}\d", path.read_text()) == ["0.00000000", "0.00000001"]
