import pytest

from g2p_fst.induction.cluster_costs import Constraint, induce_phonotactics
from g2p_fst.induction.features import phone_features


def induced(*pronunciations):
    return induce_phonotactics([tuple(text.split()) for text in pronunciations], {"a", "i"})


def cost(phonotactics, coda, onset):
    coda, onset = tuple(coda.split()), tuple(onset.split())
    return phonotactics.costs[Constraint("coda", coda)] + phonotactics.costs[Constraint("onset", onset)]


def test_word_edges_give_the_longest_onset():
    found = induced("t r a t", "t a", "r a t", "a t r a")
    assert not found.from_marks
    assert cost(found, "", "t r") < cost(found, "t", "r")
    assert cost(found, "", "t") < cost(found, "t", "")


def test_marks_overrule_word_edges():
    found = induced(*["s t a s . t a"] * 20, "t a . s t a")
    assert found.from_marks
    assert cost(found, "s", "t") < cost(found, "", "s t")
    assert min(found.costs.values()) >= 0


def test_a_cluster_seen_only_at_an_edge_stays_there():
    found = induced("p s a . t a k s")
    assert set(found.edge_costs) == {("onset", ("p", "s")), ("coda", ("k", "s"))}


def test_sequences_say_what_clusters_cannot():
    found = induced(*["t a . t a", "t i t . a"] * 30)
    after_a, after_i = (found.costs.get(("sequence", (vowel, ".", "t")), 0) for vowel in "ai")
    assert cost(found, "", "t") + after_a < cost(found, "t", "") < cost(found, "", "t") + after_i


@pytest.mark.parametrize(
    ("phone", "has", "lacks"),
    [
        ("t͡ʃʰ", "affricate postalveolar voiceless aspirated", "plosive fricative"),
        ("ç", "fricative palatal", "plosive"),
        ("ã", "vowel nasalised", "consonant"),
        ("aɪ̯", "diphthong", "nonsyllabic"),
        ("ɛː", "long front", "lax"),
        ("NG", "nasal velar", "vowel"),
        ("Y", "glide", "vowel"),
    ],
)
def test_features(phone, has, lacks):
    features = set(phone_features({phone, "AA" if phone.isascii() else "ə"}, ())[phone])
    assert features >= set(has.split())
    assert features.isdisjoint(lacks.split())


def test_an_unknown_alphabet_gets_no_guesses():
    assert phone_features({"@", "y", "S"}, {"@"}) == {"@": ["nucleus"], "y": [], "S": []}
