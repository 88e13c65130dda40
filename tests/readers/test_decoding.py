"""Bytes as text."""

import pytest

from sptdb import BadInput
from sptdb.files import decoded

UNICODE = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-le"]


@pytest.mark.parametrize("encoding", UNICODE)
@pytest.mark.parametrize("word", ["", "−1", "−1é", "θ×", "†", "漢字"])
def test_unicode(word, encoding):
    assert decoded(f"SELECT '{word}' AS a;\r\n".encode(encoding)) == f"SELECT '{word}' AS a;\n"


@pytest.mark.parametrize("encoding", UNICODE)
@pytest.mark.parametrize("text", ["×", "θ×", "Z2", "Z[0]−1", "FROM groups"])
def test_a_short_text_is_read_rightly_or_refused(text, encoding):
    if len(text) < 5 and encoding.endswith(("-le", "-be")):  # no mark, and too little to go by
        with pytest.raises(BadInput, match="save it as UTF-8"):
            decoded(text.encode(encoding))
    else:
        assert decoded(text.encode(encoding)) == text


@pytest.mark.parametrize("encoding", [*UNICODE, "cp1252"])
def test_the_end_mark_of_dos_is_dropped(encoding):
    assert decoded("rank = 1\r\n\x1a".encode(encoding)) == "rank = 1\n"


@pytest.mark.parametrize("text", ["", 'group = "Z2×Z4"', "group = “Z2×Z4” ", "# Müller’s\nZ†"])
def test_windows_latin(text):
    assert decoded(text.encode("cp1252")) == text


@pytest.mark.parametrize("encoding", ["shift_jis", "gbk"])
@pytest.mark.parametrize("padding", ["", " "])
def test_a_comment_in_another_encoding_spoils_nothing_else(encoding, padding):
    assert decoded(f"# “漢字” {padding}\nrank = 1".encode(encoding)).endswith("\nrank = 1")
