import pytest

from g2p_fst.errors import InputError
from g2p_fst.lexicon.formats import read_lexicon


@pytest.fixture
def read(tmp_path):
    def rows(content, *options):
        path = tmp_path / "lexicon"
        path.write_text(content, encoding="utf-8")
        return [(entry.word, " ".join(entry.symbols), entry.line) for entry in read_lexicon(path, *options)]

    return rows


def test_tsv_keeps_order_and_variants_but_not_repeats(read):
    content = "# note\nzu\tt͡s uː\n\nad hoc\ta t  h ɔ k \nzu\tt͡s uː\nzu\tt͡s u\n#\th a ʃ\n"
    assert read(content) == [("zu", "t͡s uː", 2), ("ad hoc", "a t h ɔ k", 4), ("zu", "t͡s u", 6), ("#", "h a ʃ", 7)]


def test_cmudict_is_detected(read):
    content = ";;; header\n# note\nread R IY1 D # verb\nread(2)  R EH1 D\n#SIGN  S AY1 N\n"
    assert read(content) == [("read", "R IY1 D", 3), ("read", "R EH1 D", 4), ("#SIGN", "S AY1 N", 5)]


@pytest.mark.parametrize("format", ["ipa", None])
def test_unsegmented_ipa(read, format):
    assert read("Zeiten\tˈt͡saɪ̯tn̩|/ˈt͡saɪ̯tən/\nrot\tʁoːt\nAuto\taʊ̯to\n", format, ["aɪ̯"]) == [
        ("Zeiten", "ˈ t͡s aɪ̯ t n̩", 1),
        ("Zeiten", "ˈ t͡s aɪ̯ t ə n", 1),
        ("rot", "ˈ ʁ oː t", 2),
        ("Auto", "a ʊ̯ t o", 3),
    ]


def test_ipa_without_stress_gains_none(read):
    assert read("rot\tʁoːt\n", "ipa") == [("rot", "ʁ oː t", 1)]


def test_one_symbol_for_each_character_is_not_unsegmented_ipa(read):
    assert read("马\tma3\n中\tzhong1\n") == [("马", "ma3", 1), ("中", "zhong1", 2)]


@pytest.mark.parametrize(
    ("row", "format", "cause"),
    [
        ("c k", None, "no tab"),
        ("c\t ", None, "no pronunciation"),
        ("\tk", None, "word is missing"),
        ("c\tNOUN\tk", None, "more than two columns"),
        ("c\tk|", "ipa", "empty pronunciation"),
        ("c # k", "cmudict", "no pronunciation"),
    ],
)
def test_a_bad_row_is_named(read, row, format, cause):
    with pytest.raises(InputError, match=f"lexicon:3: .*{cause}"):
        read(f"a\ta\nb\tb\n{row}\n", format)


def test_empty_lexicon_and_unknown_format(read):
    with pytest.raises(InputError, match="no entries"):
        read("\n# nothing\n")
    with pytest.raises(InputError, match="unknown lexicon format"):
        read("a\ta\n", "xml")
