"""The `sptdb` command."""

from sptdb.cli import chains, database, gauging, modulations, papers, phases
from sptdb.cli.app import app, main
from sptdb.cli.parsing import Command

for _subject in (database, phases, chains, modulations, gauging, papers):
    for _command in _subject.app.registered_commands:
        if not (_command.cls and issubclass(_command.cls, Command)):
            _command.cls = Command
    app.add_typer(_subject.app)

__all__ = ["main"]
