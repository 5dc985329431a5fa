import pytest

from g2p_fst.evaluation.error_classes import diagnose
from g2p_fst.lexicon.marking import Marking

IPA = Marking(frozenset({"a", "aː", "o", "oː", "ə"}))
TOMATE = ("t", "o", "ˈ", "m", "aː", ".", "t", "ə")


@pytest.mark.parametrize(
    ("guess", "classes", "confusions"),
    [
        ("ˈ t o . m aː . t ə", ["stress"], []),
        ("t o ˈ m aː t . ə", ["syllable"], []),
        ("t o m ˈ aː . t ə", ["syllable"], []),
        ("t o ˈ m a . t ə", ["vowel length"], [("aː", "a")]),
        ("t a ˈ m aː . t ə", ["vowel quality"], [("o", "a")]),
        ("t o ˈ m aː t", ["vowel quality"], [("ə", "∅")]),
        ("t o ˈ m aː . d ə", ["consonant"], [("t", "d")]),
        ("s t o ˈ m aː . t ə", ["consonant"], [("∅", "s")]),
        ("ˈ t oː . m aː . d ə", ["stress", "vowel length", "consonant"], [("o", "oː"), ("t", "d")]),
        ("", ["no answer"], []),
    ],
)
def test_classes_and_confusions(guess, classes, confusions):
    mistake = diagnose("Tomate", tuple(guess.split()), [("x",) * 9, TOMATE], "exact", IPA)
    assert (mistake.reference, mistake.classes, mistake.confusions) == (" ".join(TOMATE), (*classes,), (*confusions,))


def test_marks_that_the_level_ignores_are_no_errors():
    assert diagnose("Tomate", ("ˈ", "t", "o", "m", "aː", "d", "ə"), [TOMATE], "phones", IPA).classes == ("consonant",)


def test_stress_digits_are_stress_and_not_vowels():
    digits = Marking(frozenset({"AH", "EY"}), frozenset({"AH", "EY"}))
    mistake = diagnose("away", ("AH1", "W", "EY0"), [("AH0", "W", "EY1")], "stress", digits)
    assert (mistake.classes, mistake.confusions) == (("stress",), ())
