import pytest

from g2p_fst.lexicon.entries import Entry
from g2p_fst.lexicon.formats import parse_lexicon
from g2p_fst.lexicon.inference import infer_notation
from g2p_fst.progress import G2PWarning
from g2p_fst.symbols.levels import LEVELS


def read(*cells, word="word", format=None, phones=()):
    entries = parse_lexicon([f"{word}\t{cell}" for cell in cells], "lexicon", format, phones)
    return [" ".join(entry.symbols) for entry in entries]


def infer(*pronunciations):
    return infer_notation([Entry("word", tuple(symbols.split())) for symbols in pronunciations])


@pytest.mark.parametrize(
    "cell",
    [
        *("/ˈpɛn/, /ˈpɪn/", "/ˈpɛn/,/ˈpɪn/", "ˈpɛn,ˈpɪn", "[ˈpɛn] ~ [ˈpɪn]", "/ˈpɛn; ˈpɪn/", "ˈpɛn / ˈpɪn"),
        *("/ˈpɛn/ /ˈpɪn/", "ˈ p ɛ n, ˈ p ɪ n", "/ˈ p ɛ n/, /ˈ p ɪ n/", '"pEn, "pIn', '/"pEn/, /"pIn/'),
    ],
)
def test_variants(cell):
    expected = ["ˈ p E n", "ˈ p I n"] if cell.isascii() else ["ˈ p ɛ n", "ˈ p ɪ n"]
    assert read(cell) == expected


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ("/sa.ˈpa.tʊ/", "s a ˈ p a . t ʊ"),
        ("s a . ˈ p a . t ʊ", "s a ˈ p a . t ʊ"),
        ("/tˈɔ\u200dɪ/", "t ˈ ɔɪ"),
        ("ɪ n s ˈɪ s t", "ɪ n s ˈ ɪ s t"),
        ("/ɓa˧ ma˧˥/", "ɓ a ˧ m a ˧˥"),
        ("bə ˈnæ nə", "b ə ˈ n æ n ə"),
        ("/kam ba/", "k a m b a"),
        ("/ɲut˨ˀ˩/", "ɲ u t ˨ˀ˩"),
        ("ʂan55ʂwei214", "ʂ a n 55 ʂ w e i 214"),
        ("[ h aʊ s ]", "h aʊ s"),
        ("ˈtaː-gə", "ˈ t aː . g ə"),
        ('" t a: - g @', "ˈ t a: . g @"),
        ('""hu0n$%da*U_"s\'e:', "ˈ ² h u0 n ˌ d a*U ˈ s' e:"),
        ("dem°n§", "d e m ° n §"),
    ],
)
def test_one_transcription(cell, expected):
    assert read(cell) == [expected]


def test_optional_sounds_make_variants():
    assert read("/ˈbʌt(ə)n/") == ["ˈ b ʌ t ə n", "ˈ b ʌ t n"]


def test_a_hyphen_that_repeats_the_words_is_no_symbol():
    assert read("/ko˧-ban˧/", word="cô-ban") == ["k o ˧ b a n ˧"]


def test_a_remark_is_left_out_with_a_warning():
    with pytest.warns(G2PWarning, match="verb"):
        assert read("/ˈɹiːd/ (verb)") == ["ˈ ɹ iː d"]


@pytest.mark.parametrize("cell", ["'fotə,grɑ:f", "’fotə,grɑ:f", "' f o t ə , g r ɑ: f", "ˈfotəˌgrɑ:f"])
def test_stand_ins(cell):
    with pytest.warns(G2PWarning, match="stand-ins"):
        assert read(cell) == ["ˈ f o t ə ˌ ɡ r ɑː f"]


def test_an_ejective_is_no_stress():
    assert read("k'ɑt'ɑ", "dɛdɑ", "ts'ɛli") == ["k' ɑ t' ɑ", "d ɛ d ɑ", "t s' ɛ l i"]


def test_listed_phones_and_stated_tsv_keep_their_spelling():
    assert read("ˈta:gə", phones=["a:", "g"]) == ["ˈ t a: g ə"]
    assert read("s ˈɪ t", phones=["ˈɪ"]) == read("s ˈɪ t", format="tsv") == ["s ˈɪ t"]


def test_sampa_diphthongs_do_not_hide_the_vowels():
    notation = infer("ˈ b I . t @", "ˈ m U . t 6", "ˈ h a U s", "ˈ v 9 6 . t 6", "ˈ h Y . t @", "ˈ b 2: . z @")
    assert notation.nuclei == {"I", "@", "U", "6", "a", "9", "Y", "2:"}
    assert notation.syllables


@pytest.mark.parametrize(
    ("words", "nuclei"),
    [
        (["l 8 i", "p 5", "b §", "l y n", "p ° t i", "b R 1"], "i 5 § y ° 1"),
        (["l huit i", "p cinq", "d deux", "p ^ t i"], "i cinq deux ^"),
        (["y a", "b o i^", "m I 5 k", "b V t n="], "a o I V n="),
        (["m a n 3", "t i N 2"], "a i"),
    ],
)
def test_neighbours_settle_what_the_dialects_of_sampa_dispute(words, nuclei):
    assert infer(*words).nuclei == set(nuclei.split())


def test_stress_is_scored_on_sampa_vowels():
    assert LEVELS["stress"](("ˈ", "b", "I", "t", "@")) == ("b", "ˈI", "t", "@")


def test_spaced_length_typed_as_a_colon():
    with pytest.warns(G2PWarning, match="stand-ins"):
        assert read("ˈ t a: . g ə") == ["ˈ t aː . ɡ ə"]


@pytest.mark.parametrize("format", ["cmudict", "kaldi"])
def test_joined_stress_in_a_toolkits_lexicon(format):
    entries = parse_lexicon(["city s ˈɪ t i", "sit s ˈɪ t", "[noise] [NSN]"], "lexicon", format)
    assert [" ".join(entry.symbols) for entry in entries] == ["s ˈ ɪ t i", "s ˈ ɪ t", "[NSN]"]
