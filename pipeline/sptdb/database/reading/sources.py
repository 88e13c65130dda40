"""The user's own rows. Each source of them becomes a view, whose keys can then be checked.

DuckDB is told to open no other file, so a spelling that is missed here is refused.
"""

import os
import re
from dataclasses import dataclass, field
from glob import glob
from pathlib import Path

from sptdb.database.catalog import Connection, literal
from sptdb.database.reading import csv_files, syntax
from sptdb.database.reading.terms import GIVEN, Scan
from sptdb.errors import BadInput, quoted

_READING_ROWS = re.compile(r"read_\w+|parquet_scan")
_TAKING_FILES = re.compile(r"read_\w+|parquet_\w+|sniff_csv|glob")


@dataclass
class Sources:
    session: Connection
    scratch: Path
    own: dict[Path, str]  # the database's files, each with the table that it holds, if just one
    paths: list[str] = field(default_factory=list)
    views: dict[str, str] = field(default_factory=dict)  # each with what the user called it

    def __post_init__(self) -> None:
        self._words: set[str] = set()
        self._guessed: set[str] = set()  # the views whose columns' types DuckDB guessed
        self._direct: dict[str, str] = {}  # each mention of a view that the query can do without

    def provide(self, sql: str) -> str:
        """The query with a view for each file. From now on no other file can be opened."""
        sql = self._with_views(sql)
        self.session.execute("SET allowed_directories = ?", [[str(self.scratch)]])
        self.session.execute(f"SET allowed_paths = {_listed(self.paths)}")
        self.session.execute("SET enable_external_access = false")
        return sql

    def direct(self, sql: str) -> str:
        """The same query with its files named again, as a view hides columns such as filename."""
        for mention, source in self._direct.items():
            sql = sql.replace(mention, source)
        return sql

    def add(self, rows: str, called: str) -> str:
        """The name of a new view of these rows, which is checked as the user's own."""
        name = f"{GIVEN}{len(self.views)}"
        self.session.execute(f"CREATE TEMP VIEW {name} AS {rows}")
        self.views[name] = called
        return name

    def add_frame(self, name: str, frame: object) -> None:
        """A DataFrame is saved as a file, and so checked as one."""
        import pyarrow.parquet as pq

        from sptdb.database.reading.frames import as_arrow

        path = self.scratch / f"frame{len(self.views)}.parquet"
        pq.write_table(as_arrow(frame, name, is_queried=True), path)
        view = self.add(f"FROM read_parquet({literal(path)}, hive_partitioning = false)", name)
        self.session.execute(f'CREATE TEMP VIEW "{name}" AS FROM {view}')

    def check(self, scan: Scan) -> None:
        if scan.table in self._guessed:
            csv_files.require_numbers(self.session, scan, self.views[scan.table])

    def described(self) -> str:
        """A title line or another separator gives a CSV file other columns than its user sees."""
        return "".join(
            f" DuckDB read {called} as the columns "
            f"{', '.join(map(quoted, self.session.sql(f'FROM {view}').columns))}"
            + (": for a title, give read_csv the option skip." if view in self._guessed else ".")
            for view, called in self.views.items()
        )

    def _with_views(self, sql: str) -> str:
        self._words |= set(syntax.words(sql))
        sql = syntax.replace_calls(self.session, sql, ["query"], self._in_text)
        functions = set(filter(_TAKING_FILES.fullmatch, self._words))
        sql = syntax.replace_calls(self.session, sql, functions, self._called)
        return syntax.replace_tables(self.session, sql, _is_file, self._named)

    def _in_text(self, function: str, arguments: str) -> str:
        [inner], direct = syntax.constants(self.session, function, arguments), dict(self._direct)
        inner, self._direct = self._with_views(inner), direct  # in a string the views stay
        return f"{function}({literal(inner)})"

    def _called(self, function: str, arguments: str) -> str:
        first, options = syntax.first_argument(arguments)
        source, found = f"{function}({arguments})", syntax.constants(self.session, function, first)
        patterns = found[0] if found and isinstance(found[0], list) else found
        view, is_same = self._view(source, patterns, function, options)
        mention = f"query_table('{view}')"
        if is_same:
            self._direct[mention] = source
        return mention

    def _named(self, path: str) -> str:
        is_csv = re.search(r"\.[ct]sv(\.gz|\.zst)?$", path, re.IGNORECASE)
        view, is_same = self._view(literal(path), [path], "read_csv" if is_csv else "read_any", "")
        if is_same:
            self._direct[f'"{view}"'] = literal(path)
        return f'"{view}"'

    def _view(
        self, source: str, patterns: list[object], function: str, options: str
    ) -> tuple[str, bool]:
        """Its name, and whether it is just the source."""
        texts = [pattern for pattern in patterns if isinstance(pattern, str)]
        files = (
            [file for (file,) in self.session.execute(f"FROM glob({_listed(texts)})").fetchall()]
            if texts
            else []
        )
        for file in files:
            if not os.path.isfile(file):  # the checks would use a pipe's rows up
                raise BadInput(f"a query reads only regular files: save {quoted(file)} as one")
            for path, table in self.own.items():
                if _READING_ROWS.fullmatch(function) and path.exists() and path.samefile(file):
                    return self._own_view(file, table if len(files) == 1 and not options else "")
        self.paths += texts + files
        read = files
        if is_csv := function.startswith("read_csv"):
            read = [csv_files.readable(self.session, f, options, self.scratch) for f in files]
        rows = source if read == files else f"{function}({_listed(read)}{options})"
        hidden = {"filename", "file_row_number"} & self._words
        if hidden:
            hidden -= set(self.session.sql(f"FROM {rows}").columns)
        view = self.add(f"SELECT {', '.join(['*', *sorted(hidden)])} FROM {rows}", source)
        if is_csv and not csv_files.has_types(options):
            self._guessed.add(view)
        return view, read == files

    def _own_view(self, file: str, table: str) -> tuple[str, bool]:
        if not table:
            raise BadInput(
                f"{quoted(file)} is part of this database: name its table, as in FROM phases"
            )
        self.session.execute(f"CREATE OR REPLACE TEMP VIEW _file_of_{table} AS FROM {table}")
        return f"_file_of_{table}", False


def _is_file(name: str) -> bool:
    path = os.path.expanduser(name)
    return "." in name and (os.path.exists(path) or bool(glob(path, recursive=True)))


def _listed(paths: list[str]) -> str:
    return f"[{', '.join(map(literal, paths))}]::VARCHAR[]"
