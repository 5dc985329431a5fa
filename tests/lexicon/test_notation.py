import random

import pytest

from g2p_fst.lexicon.entries import Entry
from g2p_fst.lexicon.inference import infer_notation
from g2p_fst.symbols.notation import Notation


def infer(*pronunciations):
    return infer_notation([Entry("word", tuple(symbols.split())) for symbols in pronunciations])


def test_fully_syllabified_ipa():
    notation = infer("ˈ h aː . b n̩", "ɡ ə ˈ h ɛ ɐ̯ t")
    assert notation == Notation("marks", True, frozenset({"aː", "n̩", "ə", "ɛ"}), True, True)
    assert "off" not in notation.describe()


def test_an_occasional_boundary_is_not_syllabification():
    notation = infer(*["ˈ h aː b ə n", "ˈ l aː m a", "ˈ t a n t ə"] * 10, "ˈ eː . ə")
    assert notation == Notation("marks", False, frozenset({"aː", "ə", "a", "eː"}), True, False)


def test_arpabet_with_and_without_digits():
    assert infer("AH0 B AW1 T", "Y EH1 S") == Notation("digits", False, frozenset({"AH0", "AW1", "EH1"}), True, False)
    assert infer("AH B AW T", "Y ER") == Notation("none", False, frozenset({"AH", "AW", "ER"}), False, False)


@pytest.mark.parametrize("lexicon", [["m a1", "h ao3", "m a0"], ["m a1", "t o2"], ["b 2 z @", "f E6"]])
def test_tone_numbers_and_sampa_digits_are_not_stress(lexicon):
    notation = infer(*lexicon)
    assert (notation.stress, notation.one_stress) == ("none", False)


@pytest.mark.parametrize(("exceptions", "obeyed"), [(4, True), (10, False)])
def test_constraints_follow_the_data(exceptions, obeyed):
    notation = infer(*["ˈ t a . t a"] * (100 - exceptions), *["ˈ t a ˈ ʃ t"] * exceptions)
    assert (notation.syllables, notation.one_stress, notation.one_nucleus) == (True, obeyed, obeyed)
    assert ("95%" in notation.describe()) != obeyed


@pytest.mark.parametrize("vowels", [["a", "@", "I", "2:", "{", "9"], ["V1x", "V2x", "@"]])
def test_nuclei_of_an_unknown_alphabet_are_learned(vowels):
    chance = random.Random(0)
    consonants = ["t", "t", "t", "S", "N", "y", "?"]

    def syllable():
        onset, coda = (chance.choices(consonants, k=chance.randint(least, 2)) for least in (1, 0))
        return " ".join([*onset, chance.choice(vowels), *coda])

    notation = infer(*(f"ˈ {syllable()} . {syllable()}" for _ in range(200)))
    assert notation.nuclei == set(vowels)
    assert notation.one_nucleus


@pytest.mark.parametrize("rare", ["ø", "9"])
def test_a_nucleus_outside_the_sample_is_found(rare):
    common = "ˈ t a . t ə s" if rare == "ø" else "ˈ t a . t @ s"
    assert rare in infer(common, f"ˈ t {rare}", *[common, "ˈ a t", "ˈ s a"] * 7000).nuclei
