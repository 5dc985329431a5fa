import csv
import gzip
import io
import unicodedata

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from g2p_fst.errors import InputError
from g2p_fst.lexicon.entries import FORMATS
from g2p_fst.lexicon.formats import read_lexicon

pytestmark = pytest.mark.filterwarnings("ignore::g2p_fst.G2PWarning")
seeded = settings(derandomize=True, database=None, deadline=None, max_examples=120)

WORDS = st.builds(str.__add__, st.sampled_from("abÄж"), st.text("abéß_|}[]\\#'-", max_size=5))
PHONES = st.lists(
    st.sampled_from(["a", "t͡s", "ˈ", "a_T5", "r\\", "}", "[", "]", "|", "2", "é"]), min_size=2, max_size=5
)
PIECES = [*"ab ,;|\t\n\r\"'()#<>-_.1\\ˈ\xad\u0361", "word", "IPA", "0.5", '("a" nil (', "((a) 1)", "<lexeme>", "\n"]


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("properties") / "lexicon"


@seeded
@given(
    entries=st.lists(st.tuples(WORDS, PHONES.map(tuple)), min_size=1, max_size=6, unique=True),
    delimiter=st.sampled_from("\t,;"),
    header=st.booleans(),
    line_end=st.sampled_from(["\n", "\r\n", "\r", "\n\n", " \n"]),
    form=st.sampled_from(["NFC", "NFD"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
    pack=st.sampled_from([bytes, gzip.compress]),
)
def test_a_table_reads_back_however_it_is_saved(path, entries, delimiter, header, line_end, form, encoding, pack):
    text = io.StringIO()
    rows = [("Word", "Pronunciation")] * header + [(word, " ".join(phones)) for word, phones in entries]
    csv.writer(text, delimiter=delimiter, lineterminator="\n").writerows(rows)
    path.write_bytes(pack(unicodedata.normalize(form, text.getvalue().replace("\n", line_end)).encode(encoding)))
    assert [entry[:2] for entry in read_lexicon(path)] == entries


@seeded
@given(
    content=st.binary(max_size=30) | st.lists(st.sampled_from(PIECES), max_size=25).map("".join).map(str.encode),
    format=st.sampled_from([None, *FORMATS]),
)
def test_any_file_gives_whole_entries_or_a_message(path, content, format):
    path.write_bytes(content)
    try:
        entries = read_lexicon(path, format)
    except InputError as error:
        assert str(error).startswith(str(path))
    else:
        for word, symbols, _, line in entries:
            assert word.strip() and "\t" not in word and line > 0
            assert symbols and " ".join(symbols).split() == list(symbols)
