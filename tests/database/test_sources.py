"""A query opens only the files that were checked, and reads a CSV file as its user sees it."""

import os
import re
from pathlib import Path

import pytest

import sptdb

HEADING, ROWS = "h,phase_id,note", ["1.5,Z3.r1.1,a", "10.5,Z3.r1.2,b", "2.5,Z3.r1.0,é"]
CLEAN = "\n".join([HEADING, *ROWS, ""])
ASKED = "SELECT count(*), max(h), (SELECT count(*) FROM {0}) FROM {0} JOIN phases USING (phase_id)"


@pytest.fixture(autouse=True)
def folder(db, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("outputs").symlink_to(db)


def row(sql):
    return tuple(sptdb.query(sql).astype(object).iloc[0])


def refusal(sql):
    with pytest.raises((sptdb.BadInput, sptdb.CannotTell)) as caught:
        sptdb.query(sql)
    return str(caught.value)


@pytest.mark.parametrize(
    "source",
    [
        "'outputs/phases.parquet'",
        "parquet_scan('outputs/phases.parquet')",
        "'outputs/phases*.parquet'",
        "query('FROM ''outputs/phases.parquet''')",
        "read_parquet('outputs/' || 'phases.parquet')",
        "read_parquet(['./outputs/phases.parquet'])",
    ],
)
def test_our_own_parquet_file_is_its_table(source):
    assert row(f"SELECT count(*) FROM {source} WHERE group_name = 'Z11' AND rank = 1") == (11,)


@pytest.mark.parametrize(
    ("source", "advice"),
    [
        ("read_duckdb('outputs/catalog.duckdb', table_name = 'phases')", "name its table"),
        ("read_parquet('outputs/*.parquet', union_by_name = true)", "name its table"),
        ("query_table('outputs/phases.parquet')", "plainly"),
        ("'mine.csv', query_table('mine' || '.csv')", "plainly"),
        ("'absent.csv'", "no file 'absent.csv'"),
        ("read_csv()", "No function matches"),
        ("read_csv('pipe')", "regular file"),
    ],
)
def test_a_file_that_was_not_checked_is_not_read(source, advice):
    Path("mine.csv").write_text(CLEAN)
    os.mkfifo("pipe")
    assert advice in refusal(f"SELECT count(*) FROM {source}")


def test_a_files_metadata_can_be_read():
    assert row("SELECT count(*) > 0 FROM parquet_kv_metadata('outputs/phases.parquet')") == (True,)


@pytest.mark.parametrize(
    ("name", "text"),
    [("bob's.csv", "group_name\nZ4xZ2\n"), ("a.jsonl", '{"group_name": "Z4xZ2"}\n')],
)
def test_keys_are_checked_in_a_file_of_any_name(name, text):
    Path(name).write_text(text)
    sql = "FROM '{}' JOIN classifications USING (group_name)".format(name.replace("'", "''"))
    assert "write 'Z2xZ4'" in refusal(sql)


def test_keys_are_checked_after_their_spelling_is_mended():
    Path("a.csv").write_text("g,id,r\nC3,z3.r1.1,1.0\nZ2000,(Z11.r1.4),9.0\n")
    groups = "SELECT count(*) FROM 'a.csv' JOIN groups ON group_name = canonical_group(a.g)"
    assert "'Z2000' is outside" in refusal(groups)
    assert row(f"{groups} WHERE g <> 'Z2000'") == (1,)
    assert row("SELECT count(*) FROM a.csv JOIN phases ON phase_id = canonical_id(id)") == (2,)
    assert "rank 9 is outside" in refusal("FROM a.csv JOIN classifications ON rank = r")


@pytest.mark.parametrize(
    "saved",
    [
        CLEAN.replace("1.5", "#N/A", 1).encode(),
        CLEAN.replace("2.5", "#N/A").replace(",", ";").encode(),
        CLEAN.replace(",a\n", ",a\n   \n").encode(),
        CLEAN.replace("\n", "\r\n", 2).encode(),
        f"{CLEAN},,\n,,\n".encode(),
        CLEAN.encode("utf-16"),
        CLEAN.encode("cp1252"),
        f"My runs\n\n{CLEAN}".encode(),
        f"# by hand, today\n{CLEAN}".encode(),
    ],
)
def test_a_file_as_people_save_it_gives_its_rows(saved):
    Path("a.csv").write_bytes(saved)
    assert row(ASKED.format("'a.csv'")) == row(ASKED.format("read_csv('a*.csv')")) == (3, 10.5, 3)
    assert Path("a.csv").read_bytes() == saved


def test_quoted_text_is_left_alone():
    Path("a.csv").write_text('n,note\n#N/A,"a,#N/A,b\n  \nc"\n')
    assert row("SELECT note FROM 'a.csv'") == ("a,#N/A,b\n  \nc",)


@pytest.mark.parametrize(
    ("text", "option"),
    [
        (CLEAN.replace(",", ";").replace(".5", ",5"), "decimal_separator = ','"),
        (CLEAN.replace("2.5", "none"), "nullstr = ['', 'none']"),
        (CLEAN.replace(",b", ""), "null_padding = true"),
        (f"{CLEAN}#7.5,Z3.r1.1,c\n", "comment = '#'"),
        (f"Runs, today\n{CLEAN}", "skip = 1"),
        (f"Runs,,\n{CLEAN}", "skip = 1"),
        (f"Runs,today,\n,,\n{CLEAN}", "skip = 2"),
        (f"sep=;\n{CLEAN.replace(',', ';')}", "skip = 1"),
    ],
)
def test_a_doubtful_file_is_refused_with_the_option_that_reads_it(text, option):
    Path("a.csv").write_text(text)
    assert option in refusal(ASKED.format("'a.csv'"))
    assert row(ASKED.format(f"read_csv('a.csv', {option})")) == (3, 10.5, 3)


@pytest.mark.parametrize(
    ("text", "option"),
    [(",phase_id\n0,Z3.r1.1\n1,Z3.r1.2\n", "header = true"), ("Z2\nZ3\n", "header = false")],
)
def test_a_heading_is_no_row_and_a_row_no_heading(text, option):
    Path("a.csv").write_text(text)
    assert option in refusal("SELECT count(*) FROM 'a.csv'")
    assert row(f"SELECT count(*) FROM read_csv('a.csv', {option})") == (2,)


@pytest.mark.parametrize("text", ["h,g,\n1,Z2,\n2,Z3,\n", ",h\n0,1.5\n1,2.5\n", "1,\n2,Z3\n"])
def test_empty_cells_alone_raise_no_doubt(text):
    Path("a.csv").write_text(text)
    assert row("SELECT count(*) FROM 'a.csv'") == (2,)


def test_a_format_gives_no_digit_that_a_double_has_lost():
    count = "FROM classifications WHERE group_name = 'Z3' AND rank = 1"
    for form in ("printf('%.0f', n_phases ** 40)", "format('{:,.0f}', n_phases ** 40)"):
        assert "n_phases_exact" in refusal(f"SELECT {form} {count}")
    forms = "printf('%.0f', n_phases), format('{:.1e} of', n_phases ** 40)"
    assert row(f"SELECT {forms} {count}") == ("3", "1.2e+19 of")


def test_a_query_is_text():
    assert "as text" in refusal(Path("a.sql"))


def test_a_space_before_a_key_is_named():
    Path("a.csv").write_text(CLEAN.replace(",", ", "))
    assert re.search("with a space.*canonical_id", refusal(ASKED.format("'a.csv'")))


@pytest.mark.parametrize("name", ["a.csv", "a.json"])
def test_an_exported_double_is_read_back_as_one(name):
    """DuckDB and polars guess a column's type from its first rows."""
    sptdb.export("SELECT if(range < 30000, 1, 2.58)::DOUBLE AS x FROM range(30001)", name)
    assert row(f"SELECT max(x) FROM '{name}'") == (2.58,)


def test_only_tables_for_people_drop_the_point(cli):
    sql = "SELECT 2::DOUBLE AS x, [x] AS xs"
    assert cli("query", sql).split()[-2:] == ["2", "[2]"]
    assert cli("query", sql, "--format", "csv") == "x,xs\n2.0,[2.0]\n"
    assert '{"x":2.0,"xs":[2.0]}' in cli("query", sql, "--format", "json")
