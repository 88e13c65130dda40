"""Arrow loads pandas whenever it can, which costs a process 0.4 s and 50 MB."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager


class NoPandas:
    def find_spec(self, name: str, *_: object) -> None:
        if name == "pandas":
            raise ModuleNotFoundError("this command does without pandas", name=name)


@contextmanager
def without_pandas() -> Iterator[None]:
    sys.meta_path.insert(0, finder := NoPandas())
    try:
        yield
    finally:
        sys.meta_path.remove(finder)
