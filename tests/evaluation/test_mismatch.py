import pytest

from g2p_fst.evaluation.mismatch import mismatches

GUESSES = ["ˈ t aː . ɡ ə", "ˈ ʃ aɪ̯ n"]


def found(reference, guesses=GUESSES):
    return list(mismatches(*([tuple(text.split()) for text in own] for own in (reference, guesses))))


@pytest.mark.parametrize(
    ("reference", "cause"),
    [
        (["ˈ t aː . g ə"], "g (U+0067) for ɡ (U+0261)"),
        (["T AA1 G AH0", "SH AY1 N"], "another alphabet"),
        (["ˈtaːɡə"], "the reference has one symbol where the model has several"),
        (["ˈ ʃ a ɪ̯ n"], "the model has one symbol where the reference has several"),
    ],
)
def test_the_cause_is_named(reference, cause):
    (message,) = found(reference)
    assert cause in message


def test_a_model_without_stress():
    (message,) = found(["ˈ t a"], ["t a"])
    assert "marks stress" in message


def test_a_wrong_guess_is_no_other_notation():
    assert found(["ˈ t a . ɡ ɛ", "ˈ ʃ aɪ̯ n"]) == []
