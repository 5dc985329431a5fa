"""LIFT, Toolbox and PLS as their programs write them, and lexc, which is no lexicon."""

import pytest

from g2p_fst.errors import InputError
from g2p_fst.lexicon.formats import read_lexicon
from g2p_fst.progress import G2PWarning

pytestmark = pytest.mark.filterwarnings("error")

IPA = "qaa-fonipa"
LEXC = "Multichar_Symbols +N +Pl\n\nLEXICON Root\nNoun ;\n\nLEXICON Noun\ncat N ;\ndog:dog N ; ! a pet\n"


@pytest.fixture
def read(tmp_path):
    def rows(text, encoding="utf-8"):
        (tmp_path / "lexicon").write_text(text, encoding)
        return [(entry.word, " ".join(entry.symbols)) for entry in read_lexicon(tmp_path / "lexicon")]

    return rows


def forms(tag, *texts):
    inner = "".join(f'<form lang="{system}"><text>{text}</text></form>' for system, text in texts)
    return f"<{tag}>{inner}</{tag}>"


def lift(*entries):
    body = "".join(f"<entry>{entry}</entry>\n" for entry in entries)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n<lift version="0.13">\n{body}</lift>'


def spelt(word):
    return forms("lexical-unit", ("qaa", word))


def said(sound):
    return forms("pronunciation", (IPA, sound))


def test_lift_pairs_each_form_with_its_own_pronunciation(read):
    tone = '<field type="tone"><form lang="en"><text>High</text></form></field></pronunciation>'
    text = lift(
        spelt("tapa") + said('ta<span lang="en">p</span>a').replace("</pronunciation>", tone) + said("tafa"),
        spelt("kan") + forms("citation", ("qaa", "kana")) + said("kaŋa"),
        forms("lexical-unit", (IPA, "ʃipa"), ("qaa", "shipa"), ("qaa-Zxxx-x-audio", "1.wav")),
        spelt("mo ta") + said("mo ta") + forms("variant", ("qaa", "muta")).replace("</v", said("muta") + "</v"),
        spelt("gone") + said("ɡon"),
    ).replace(f"<entry>{spelt('gone')}", f'<entry dateDeleted="2020-01-01">{spelt("gone")}')
    expected = [("tapa", "t a p a"), ("tapa", "t a f a"), ("kana", "k a ŋ a"), ("shipa", "ʃ i p a")]
    assert read(text) == read(text, "utf-16") == [*expected, ("mo ta", "m o t a"), ("muta", "m u t a")]


@pytest.mark.parametrize(
    ("other", "warning"),
    [
        (spelt("pata"), ":4: entries with no pronunciation are skipped: 1, the first 'pata'"),
        (spelt("-ka") + said("ka"), ":4: affixes and other bound forms are skipped: 1"),
        (spelt("~ka") + said("ika"), ":4: affixes and other bound forms are skipped: 1"),
        (said("ka"), ":4: entries with no spelling in qaa"),
        (spelt("tapa") + forms("pronunciation", ("qaa", "TA-pa"), (IPA, "tapa"), ("en", "tuppa")), "not read: en"),
    ],
)
def test_lift_says_what_it_leaves_out(read, other, warning):
    with pytest.warns(G2PWarning, match=warning):
        assert read(lift(spelt("tapa") + said("tapa"), other)) == [("tapa", "t a p a")]


def test_toolbox_subentries_variants_and_wrapped_lines(read):
    text = (
        "\\_sh v3.0  400  MDF 4.0\n\n\\lx tapa\n\\hm 1\n\\ph tapa ; tafa\n\\de a lid,\nor a cover\n\\va tap\n\\ph tap\n"
        "\\se tapa\nmoshi\n\\ph tapa\nmoʃi\n\\se\n\\ps v\n\n\\lx kan\n\\lc kana\n\\va kna\n\\ph |fv{kaŋa}\n"
    )
    expected = [("tapa", "t a p a"), ("tapa", "t a f a"), ("tap", "t a p"), ("tapa moshi", "t a p a m o ʃ i")]
    assert read(text) == [*expected, ("kana", "k a ŋ a")]
    with pytest.warns(G2PWarning, match=":3: entries with no pronunciation are skipped: 1, the first 'tapa mo'"):
        assert read("\\lx tapa\n\\ph t a p a\n\\se tapa mo\n\\ph\n") == [("tapa", "t a p a")]


@pytest.mark.parametrize(
    ("sounds", "expected"),
    [(("nu jɔɹk", "lima"), ["n u j ɔ ɹ k", "l i m a"]), (("n u j ɔɹ k", "l i m a"), ["n u j ɔɹ k", "l i m a"])],
)
def test_spaces_in_pls_part_words_or_phones(read, sounds, expected):
    pairs = zip(("New York", "New York City", "Lima"), (sounds[0], *sounds), strict=True)
    body = "".join(f"<lexeme><grapheme>{word}</grapheme><phoneme>{sound}</phoneme></lexeme>" for word, sound in pairs)
    found = read(f'\n<?xml version="1.0"?><lexicon alphabet="ipa">{body}</lexicon>')
    assert [symbols for _, symbols in found[1:]] == expected


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (LEXC, "this is a lexc file"),
        ("! nouns\nLEXICON Noun\ncat\tN;\n", "this is a lexc file"),
        (lift(spelt("tapa")), "no entry has a pronunciation"),
        (lift("<citation>"), ":3: this is not well-formed"),
        ('<?xml version="1.0"?>\n<TEI/>', ":2: this XML is a <TEI>"),
        ("\\lx tapa\n\\ge lid\n", "no entry has a pronunciation"),
        ("\\_sh v3.0 400 Text\n\\tx tapa\n", "no .lx field"),
        ("\\lx tapa\n\\ph tapa\n\\lx\n\\ph pata\n", ":4: this pronunciation has no word"),
    ],
)
def test_what_cannot_be_read_is_named(read, text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


def test_the_word_lexicon_does_not_make_a_file_lexc(read):
    assert read("LEXICON\tlɛksɪkɒn\n") == [("LEXICON", "l ɛ k s ɪ k ɒ n")]
