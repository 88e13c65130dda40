"""index.html: the page's source files and its data, joined into one file."""

import base64
import gzip
import json
import re
from collections.abc import Iterable
from importlib.resources import files

from sptdb import limits
from sptdb.readers.text.groups import KINDS, MISTAKES, REWRITES
from sptdb.render.citation import bibtex, sentence
from sptdb.theory import ids

_PARTS = ("dom", "groups", "data", "phase", "latex", "tables", "drawing", "properties", "label")
_VIEWS = ("home", "words", "search", "names", "results", "pair", "phase", "about")
_SCRIPTS = (*_PARTS, *(f"views/{name}" for name in _VIEWS), "main")


def page(parts: Iterable[tuple[str, str]]) -> str:
    """Each named part is compressed alone, so that the browser unpacks only what it shows."""
    packed = {
        name: base64.b64encode(gzip.compress(text.encode(), 5, mtime=0)).decode()
        for name, text in parts
    }
    stated = {name: n for name, n in vars(limits).items() if name.startswith("MAX_")}
    rewrites = [(pattern, replacement.replace("\\", "$")) for pattern, replacement in REWRITES]
    spellings: dict[str, object] = {"rewrites": rewrites, "mistakes": MISTAKES, "kinds": KINDS}
    spellings["ids"] = [pattern.replace("(?P<", "(?<") for pattern in (ids.START, ids.PATTERN)]
    release = {"limits": stated, "sentence": sentence(), "bibtex": bibtex(), "spellings": spellings}
    fillings = {
        "release": json.dumps(release),
        "style": "".join(_source(f"{name}.css") for name in ("style", "views/phase", "views/pair")),
        "data": json.dumps(packed),
        "script": "\n".join(_source(f"{name}.js") for name in _SCRIPTS),
    }
    return re.sub(r"/\* (\w+) \*/", lambda match: fillings[match[1]], _source("index.html"))


def unpacked(html: str) -> Iterable[tuple[str, str]]:
    packed = json.loads(html.partition('id="data">')[2].partition("</script>")[0])
    return ((name, gzip.decompress(base64.b64decode(p)).decode()) for name, p in packed.items())


def _source(name: str) -> str:
    return (files(__name__) / name).read_text(encoding="utf-8")
