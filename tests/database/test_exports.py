import csv
import json

import pyarrow.parquet as pq
import pytest

import sptdb
from sptdb.cli.app import run

BIG = 2**100 + 1
SQL = f"SELECT {BIG}::HUGEINT AS big, '=1+1' AS text, [0, 6] AS label, NULL::INT AS nothing"


def exported(db, path, sql=SQL, **options):
    sptdb.export(sql, path, db, **options)
    return path.read_text(encoding="utf-8-sig")


def test_csv_is_plain_and_exact(db, tmp_path):
    text = exported(db, tmp_path / "a.csv", SQL.replace("=1+1", "1+1"))
    assert text == f'big,text,label,nothing\n{BIG},1+1,"[0,6]",\n'


FORMULAS = ["=1+1", "+A1", "-1+1", "@SUM(A1,B1)", ' ="x"', "\t1", "\r1", "-1\n=A1", "-info"]
HARMLESS = ["-12", "+3", "-1/2", "-0.5", "-1e-05", "a=b", "'=1"]


@pytest.mark.parametrize("kind", ["BIGINT", "HUGEINT"], ids=["by DuckDB", "by Python"])
def test_csv_guards_formulas_and_says_so(db, tmp_path, kind):
    cells = ", ".join("'" + text.replace("'", "''") + "'" for text in FORMULAS + HARMLESS)
    sql = f"SELECT -1::{kind}, NULL::TEXT, unnest([{cells}]) AS t".replace(", NULL", " AS n, NULL")
    with pytest.warns(UserWarning, match=f"in {len(FORMULAS)} row"):
        sptdb.export(sql, tmp_path / "a.csv", db)
    with (tmp_path / "a.csv").open(encoding="utf-8", newline="") as file:
        _, *rows = csv.reader(file)
    assert rows == [["-1", "", text] for text in ["'" + f for f in FORMULAS] + HARMLESS]


@pytest.mark.parametrize(
    ("sql", "text"),
    [('SELECT 1 AS "=a", 2 AS b', "'=a,b\n1,2\n"), ("SELECT '=a' AS a, 2 AS b", "a,b\n'=a,2\n")],
)
def test_query_guards_headings_and_cells(db, capsys, sql, text):
    assert run(["query", sql, "--db", str(db), "--format", "csv"]) == 0
    out, err = capsys.readouterr()
    assert (out, "a spreadsheet would run" in err) == (text, True)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("spreadsheet", [False, True])
def test_negative_couplings_stay_numbers(db, tmp_path, spreadsheet):
    text = exported(db, tmp_path / "a.csv", "coupling_templates", spreadsheet=spreadsheet)
    assert ",-1" in text and "'" not in text


def test_csv_spells_values_alike_whether_python_or_duckdb_does(db, tmp_path):
    sql = "SELECT -1 AS n, true AS n, NULL::BOOL AS b, [-2, NULL]::{0}[] AS l, []::{0}[] AS e"
    for kind in ("BIGINT", "HUGEINT"):
        text = exported(db, tmp_path / "a.csv", sql.format(kind))
        assert text == 'n,n_1,b,l,e\n-1,true,,"[-2,null]",[]\n'


@pytest.mark.parametrize("kind", ["BIGINT", "HUGEINT"])
def test_csv_keeps_awkward_text_and_its_order(db, tmp_path, kind):
    texts = ["θ", "a,b", 'say "x"', "two\nlines", "bare\rreturn", " ", ""]
    values = ", ".join(f"({n}, '{text}')" for n, text in enumerate(texts))
    sql = f"SELECT [n]::{kind}[], text FROM (VALUES {values}) t(n, text) ORDER BY n DESC"
    assert sptdb.export(sql, tmp_path / "a.csv", db) == len(texts)
    with (tmp_path / "a.csv").open(encoding="utf-8", newline="") as file:
        _, *rows = csv.reader(file)
    assert rows[::-1] == [[f"[{n}]", text] for n, text in enumerate(texts)]


@pytest.mark.filterwarnings("ignore:put ' before")
def test_spreadsheet_csv(db, tmp_path):
    _, row = csv.reader(exported(db, tmp_path / "a.csv", spreadsheet=True).splitlines())
    assert row[:2] == [f'="{BIG}"', "'=1+1"]


def test_json_and_parquet_keep_every_digit(db, tmp_path):
    right = [{"big": BIG, "text": "=1+1", "label": [0, 6], "nothing": None}]
    assert json.loads(exported(db, tmp_path / "a.json")) == right
    sptdb.export(SQL, tmp_path / "a.parquet", db)
    table = pq.read_table(tmp_path / "a.parquet")
    assert table.to_pylist() == right
    assert table.schema.metadata[b"sptdb_query"].decode() == SQL


@pytest.mark.parametrize("suffix", ["md", "tex"])
def test_tables_for_papers_say_what_made_them(db, tmp_path, suffix):
    text = exported(db, tmp_path / f"a.{suffix}")
    assert SQL in text
    assert f"sptdb {sptdb.__version__}" in text


def test_markdown_cells_stay_text(db, tmp_path):
    text = exported(db, tmp_path / "a.md", "SELECT 'a|b <i> *c* __init__ a_b' AS cell")
    assert text.splitlines()[2] == r"| a\|b \<i\> \*c\* \_\_init\_\_ a_b |"


@pytest.mark.parametrize("number", ["1", "1.5"])  # DuckDB spells one line, and Python the other
@pytest.mark.parametrize("separator", [";", "\t"])
def test_csv_quotes_what_another_spreadsheet_would_split(db, tmp_path, number, separator):
    text = f"x{separator}=1+1"
    sptdb.export(f"""SELECT '{text}' AS "{text}", {number} AS n""", tmp_path / "a.csv", db)
    assert (tmp_path / "a.csv").read_text() == f'"{text}",n\n"{text}",{number}\n'


@pytest.mark.parametrize("suffix", ["csv", "parquet", "json"])
def test_a_failure_midway_leaves_the_old_file(db, tmp_path, suffix):
    path = tmp_path / f"a.{suffix}"
    path.write_text("old")
    sql = "SELECT if(range < 500000, range, error('late')) FROM range(600000)"
    with pytest.raises(sptdb.BadInput, match="late"):
        sptdb.export(sql, path, db, force=True)
    assert [(p, p.read_text()) for p in tmp_path.iterdir()] == [(path, "old")]


@pytest.mark.parametrize(
    ("name", "cause"),
    [("groups.parquet", "part of the database"), ("a.xlsx", ".csv"), ("no/a.csv", "create the")],
)
def test_bad_destinations(cli, own_db, name, cause):
    assert cause in cli("export", "groups", "--output", own_db / name, "--db", own_db, status=2)
