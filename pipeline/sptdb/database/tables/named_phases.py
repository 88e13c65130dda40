"""Phases with a name in the literature.

The list may change between releases, so a stored row is judged by what it says.
"""

import re
from collections.abc import Iterator

from sptdb.algebra.groups import group_name, invariant_factors
from sptdb.database.invariant import holds
from sptdb.database.parameters import Parameters
from sptdb.database.table import Row, Table
from sptdb.detection.named import NamedModel, named_models
from sptdb.errors import SptdbError
from sptdb.readers.text.operators import read_word
from sptdb.workers import Runner


def whole(parameters: Parameters, _: Runner) -> list[Parameters]:
    return [parameters]


def rows(parameters: Parameters) -> Iterator[Row]:
    for model in named_models():
        if parameters.covers(model.group, model.rank):
            yield {
                "phase_id": model.phase_id(),
                "group_name": group_name(invariant_factors(model.group)),
                "rank": model.rank,
                "phase_name": model.name,
                "source": model.source,
                "model": model.description,
            }


def _is_in_phase(model: str, phase_id: str, phase_name: str, group_name: str, rank: int) -> bool:
    # The model is written on the factors that open its name, if any do.
    typed = re.match(r"Z\d+(xZ\d+)*\b", phase_name)
    group = tuple(map(int, re.findall(r"\d+", typed[0] if typed else group_name)))
    terms = [] if model == "the spin-1 AKLT state" else model.split("; ")
    try:
        words = [read_word(term, group, phase_name) for term in terms]
        return NamedModel(phase_name, "", group, rank, words).phase_id() == phase_id
    except SptdbError:
        return False


INVARIANTS = (
    holds(
        "group_name, rank",
        "they are those of the ID, and the pair is built",
        "starts_with(phase_id, group_name || '.r' || rank || '.') AND structure IS NOT NULL",
        "LEFT JOIN classifications USING (group_name, rank)",
    ),
    holds(
        "phase_name",
        "it opens with a word, or with factors of the row's group",
        r"""regexp_matches(phase_name, '^\pL') AND (typed = '' OR is_group(
            group_factors, regexp_extract_all(typed, '\d+')::BIGINT[]))""",
        r"""JOIN groups USING (group_name),
            (SELECT regexp_extract(phase_name, '^Z\d+(xZ\d+)*\b') AS typed)""",
    ),
    holds("phase_id, model", "the stored model is in this phase", _is_in_phase),
    holds(
        "source",
        "it ends in a year or gives an arXiv number",
        r"regexp_matches(source, '\(\d{4}\)$|arXiv:\d{4}\.\d{4,5}\b')",
    ),
)
TABLE = Table("named_phases", ("phase_name",), whole, rows, INVARIANTS, recomputed=False)
