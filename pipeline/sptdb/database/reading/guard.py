"""Letting through every query that only reads, and nothing else.

The catalog is read-only, but DuckDB cannot forbid writing a file and still allow reading one.
It writes by a statement, by a setting, or by a function that runs SQL given as text.
"""

import re
from pathlib import Path

from sptdb.database.catalog import Connection, literal
from sptdb.database.reading import syntax
from sptdb.errors import BadInput

_READ_ONLY = "only a query can run here, as the catalog is read-only: use SELECT"
# A WITH can hold these statements.
_WRITING_WORDS = re.compile("copy|insert|update|delete", re.IGNORECASE | re.ASCII)
# DuckDB calls a statement MULTI if it holds a PIVOT, whatever it does with it.
_QUERY_OPENINGS = {
    *("select", "from", "with", "values", "table", "(", "describe", "desc", "show", "summarize"),
    *("pivot", "pivot_wider", "unpivot", "pivot_longer"),
}
_READING_PRAGMAS = {
    *("table_info", "storage_info", "metadata_info", "database_list", "database_size"),
    *("show", "show_tables", "show_tables_expanded", "show_databases", "collations", "functions"),
    *("version", "extension_versions", "platform", "user_agent"),
}
RUNNING_FUNCTIONS = {"query", "json_execute_serialized_sql"}
ACTING_FUNCTIONS = {
    *("checkpoint", "force_checkpoint", "add_grammar_extension", "remove_grammar_extension"),
    *("enable_logging", "disable_logging", "truncate_duckdb_logs"),
    *("enable_profiling", "disable_profiling"),
    *("create_external_resource", "destroy_external_resource", "register_external_resource"),
    *("deregister_external_resource", "register_external_resource_type"),
}


def confine(session: Connection, scratch: Path) -> None:
    """Spill to `scratch`, and let nothing turn on a log or a profile, which can name a file."""
    ours = ["disabled_optimizers", "allowed_paths", "allowed_directories", "enable_external_access"]
    session.execute(f"SET allowed_configs = {[*ours, 'threads']}")  # a query itself can SET nothing
    session.execute(f"SET temp_directory = {literal(scratch)}; SET lock_configuration = true")


def reading_only(session: Connection, sql: str) -> str:
    """The query to run, or a refusal. SQL given as text is checked too, and then spelled out."""
    _check_statement(session, sql)
    # As a name, or in a string or a comment, a word can be respelled. As a keyword it cannot.
    respelled, count = _WRITING_WORDS.subn(r"\g<0>_", sql)
    if count and not syntax.parses(session, respelled):
        raise BadInput(f"{_READ_ONLY}, and `sptdb export` to write a file")

    def checked_call(name: str, arguments: str) -> str:
        if name in ACTING_FUNCTIONS:
            raise BadInput(f"{name} does more than read: {_READ_ONLY}")
        values = syntax.constants(session, name, arguments)
        if len(values) != 1 or not isinstance(inner := values[0], str):
            raise BadInput(f"{name} takes one query, as text")
        if name != "query":
            inner = syntax.deserialized(session, inner)
        return f"query({literal(reading_only(session, inner))})"

    return syntax.replace_calls(session, sql, RUNNING_FUNCTIONS | ACTING_FUNCTIONS, checked_call)


def reads_rows(sql: str) -> bool:
    """False for a statement that is about a query or a table, and not about their rows."""
    return syntax.words(sql)[0] not in ("explain", "pragma")


def _without_explain(session: Connection, sql: str) -> str:
    """The statement after EXPLAIN and its options."""
    found = [token for token in syntax.tokens(sql) if token.word != ";"]
    place = 2 if found[1].word in ("analyze", "analyse") else 1
    if found[place].word == "(" and not syntax.parses(
        session, syntax.between(sql, found[place].start)
    ):
        place = syntax.closing(found, place) + 1
    return syntax.between(sql, found[place].start)


def _check_statement(session: Connection, sql: str) -> None:
    statements = session.extract_statements(sql)
    if len(statements) != 1:
        raise BadInput(f"give one SQL query, not {len(statements)} statements")
    kind, words = statements[0].type.name, syntax.words(sql)
    if words[0] == "explain":
        _check_statement(session, _without_explain(session, sql))
    elif not (
        kind in ("SELECT", "CALL")
        or (kind == "MULTI" and words[0] in _QUERY_OPENINGS)
        or (kind == "PRAGMA" and words[1] in _READING_PRAGMAS)
    ):
        raise BadInput(_READ_ONLY)
