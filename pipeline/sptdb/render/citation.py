"""How to cite sptdb. CITATION.cff says the same, and a test holds it to this."""

from sptdb.version import VERSION

_TITLE = "sptdb: the database of multipole SPT phases"
_AUTHOR, _YEAR = "The sptdb developers", "2027"  # the year of this version
_PAPER = "Matrix product state classification of 1D multipole symmetry protected topological phases"
_PAPER_AUTHORS = ("Saito, Takuma", "Cao, Weiguang", "Han, Bo", "Ebisu, Hiromi")
_PAPER_YEAR, _ARXIV = "2025", "2509.09244"


def _entry(kind: str, key: str, **fields: str) -> str:
    lines = "".join(f"  {name} = {{{value}}},\n" for name, value in fields.items())
    return f"@{kind}{{{key},\n{lines}}}\n"


def sentence() -> str:
    """Both works, for a reader without BibTeX."""
    *others, last = (author.partition(",")[0] for author in _PAPER_AUTHORS)
    return (
        f"{', '.join(others)} and {last}, “{_PAPER}”, arXiv:{_ARXIV} ({_PAPER_YEAR}). "
        f"{_AUTHOR}, “{_TITLE}”, version {VERSION} ({_YEAR})."
    )


def bibtex() -> str:
    """Inner braces keep a style from changing capitals, or reading a team as a person."""
    paper = _entry(
        "article",
        f"Saito{_PAPER_YEAR}multipole",
        author=" and ".join(_PAPER_AUTHORS),
        title=_PAPER.replace("1D", "{1D}"),
        journal=f"arXiv:{_ARXIV}",
        year=_PAPER_YEAR,
        url=f"https://arxiv.org/abs/{_ARXIV}",
    )
    software = _entry(
        "misc",
        f"sptdb-{VERSION}",
        author=f"{{{_AUTHOR}}}",
        title=f"{{{_TITLE}}}",
        howpublished=f"Software, version {VERSION}",
        version=VERSION,
        year=_YEAR,
    )
    return f"{paper}\n{software}"
