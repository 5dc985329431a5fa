import pytest

from g2p_fst.errors import InputError
from g2p_fst.evaluation.scores import score
from g2p_fst.lexicon.entries import Entry


def scored(reference, hypotheses):
    entries = [Entry(word, tuple(symbols.split())) for word, symbols in reference]
    return score(entries, {word: [tuple(guess.split()) for guess in ranked] for word, ranked in hypotheses.items()})


@pytest.mark.parametrize(
    ("reference", "guess", "errors"),
    [
        ("a ˈ s t a", "a ˈ s t a", (0, 0, 0)),
        ("a ˈ s t a", "a s ˈ t a", (0, 0, 100)),
        ("a ˈ s t a", "ˈ a s . t a", (0, 100, 100)),
        ("a ˈ s t a", "a ˈ s d a", (100, 100, 100)),
        ("l ˈ i̯ o", "l i̯ ˈ o", (0, 0, 100)),
        ("AE1 T AH0", "AE1 T AH2", (0, 0, 100)),
        ("AE1 T AH0", "AE0 T AH1", (0, 100, 100)),
        ("m a1", "m a2", (100, 100, 100)),
    ],
)
def test_levels(reference, guess, errors):
    scores = scored([("w", reference)], {"w": [guess]})
    assert (scores.phones, scores.stress, scores.exact) == errors


def test_variants_missing_words_and_the_oracle():
    reference = [("a", "a b"), ("a", "a p"), ("b", "b e t a"), ("c", "t s e"), ("\u00e4", "ɛ")]
    hypotheses = {"a": ["a p"], "b": ["b i t a", "b e t a"], "c": [], "a\u0308": ["ɛ"], "other": ["x"]}
    levels = ["phones", "stress", "exact"]
    assert scored(reference, hypotheses).as_dict() == {
        "words": 4,
        "missing": 1,
        **dict.fromkeys(levels, 50.0),
        "phone_error": dict.fromkeys(levels, 40.0),  # one substitution and three deletions in ten phones
        "oracle": dict.fromkeys(levels, 25.0),
    }


def test_empty_reference():
    with pytest.raises(InputError):
        score([], {})
