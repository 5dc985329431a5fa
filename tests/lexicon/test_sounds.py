import pytest

from g2p_fst.lexicon.marking import Marking, with_maximal_onsets
from tests import toy

IPA = Marking(frozenset(toy.VOWELS.values()))


@pytest.mark.parametrize("on_nucleus", [False, True])
def test_writing_undoes_reading(on_nucleus):
    for text in toy.TEST.values():
        assert " ".join(IPA.write(IPA.read(text.split(), on_nucleus))) == text


def test_digits_stay_on_their_vowels():
    marking, symbols = Marking(frozenset({"AH", "EY"}), frozenset({"AH", "EY"})), ("AH0", ".", "W", "EY1", "2")
    assert [sound.phone for sound in marking.read(symbols)] == ["AH", "W", "EY", "2"]
    assert marking.write(marking.read(symbols)) == symbols


def test_onsets_are_the_longest_that_start_words_unless_a_mark_says_otherwise():
    words = [IPA.read(text.split()) for text in ("t r a", "a n t r a", "a t ˈ r a", "a i")]
    divided = [" ".join(IPA.write(word)) for word in with_maximal_onsets(words, IPA.nuclei)]
    assert divided == ["t r a", "a n . t r a", "a t ˈ r a", "a . i"]
