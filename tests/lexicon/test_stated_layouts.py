"""What a grammar's [[lexicon]] can say about a table: its encoding, its phone code and its frequencies."""

import pytest

from g2p_fst import InputError
from g2p_fst.grammar.folder import open_grammar
from g2p_fst.lexicon.formats import read_lexicon


@pytest.fixture
def read(tmp_path):
    def entries(content, settings):
        (tmp_path / "table").write_bytes(content if isinstance(content, bytes) else content.encode())
        toml = f'format = 1\n[[lexicon]]\npath = "table"\n{settings}\n'
        (tmp_path / "grammar.toml").write_text(toml, encoding="utf-8")
        (file,) = open_grammar(tmp_path).lexicons()
        return [(entry.word, " ".join(entry.symbols)) for entry in read_lexicon(*file)]

    return entries


@pytest.mark.parametrize("saved_as", ["koi8-r", "utf-8-sig", "utf-16"])
def test_a_stated_encoding_holds_unless_the_file_marks_its_own(read, saved_as):
    assert read("кошка\tk o S k a\n".encode(saved_as), 'encoding = "koi8-r"') == [("кошка", "k o S k a")]


def test_symbols_are_replaced_longest_first_and_once(read):
    settings = 'format = "ipa"\nsymbols = { S = "ʃ", tS = "t͡ʃ", a = "e", e = "a", "@" = "ɑ̃", "-" = "" }'
    assert read("chache\ttSa-Se\nbanc\tb@\n", settings) == [("chache", "t͡ʃ e ʃ a"), ("banc", "b ɑ̃")]


@pytest.mark.parametrize("column", ["count", "3"])
def test_the_commonest_pronunciation_comes_first(read, column):
    rows = ["word\tphones\tcount", "read\tr e d\t2,5", "a\te i\t", "read\tr i d\t2", "read\tr i d\t1", "a\ta\t0"]
    expected = [("read", "r i d"), ("read", "r e d"), ("a", "e i"), ("a", "a")]
    assert read("\n".join(rows), f'frequency = "{column}"') == expected


@pytest.mark.parametrize(
    ("content", "settings", "cause", "line"),
    [
        (b"a\ta\r\nb\xff\tb\n", 'encoding = "ascii"', "byte 0xFF is not valid ascii", 2),
        ("a\ta\n", 'encoding = "latin-99"', "unknown encoding", 4),
        ("a\ta\n", 'encoding = "base64"', "unknown encoding", 4),
        ("a\ta\n", 'symbols = "lexique"', "symbols must be a table", 4),
        ("a\ta\n", "[lexicon.symbols]\nb = 'p'\na = 1", "a must be text", 6),
        ("a\ta\n", 'symbols = { "" = "a" }', "the empty text", 4),
        ("a a\n", 'format = "kaldi"\nsymbols = { a = "b" }', "only for a table", 5),
        ("word\tphones\tcount\na\ta b\t1\n", 'frequency = "cuont"', "no column 'cuont'", None),
        ("word\tphones\tcount\na\ta b\t1\nb\tb a\tmany\n", 'frequency = "count"', "not 'many'", 3),
    ],
)
def test_mistakes_are_named(read, content, settings, cause, line):
    with pytest.raises(InputError, match=cause) as raised:
        read(content, settings)
    assert raised.value.line == line
