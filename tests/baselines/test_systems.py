import pytest

from g2p_fst.baselines.catalogue import SYSTEMS, choose
from tests import toy

WORDS = list(toy.TEST)
SEE_ONLY_A_WINDOW = {"table-lookup", "ib1-ig", "backprop", "igtree", "mgs", "magys"}


def predictions(training, name):
    (choice,) = choose(name)
    system = choice.train(training)
    assert system.size() > 0
    return [" ".join(symbols) for symbols in system.predict([*WORDS, "", "ß"])[:-2]]


def share_right(guesses, view=str):
    return sum(view(guess) == view(toy.TEST[word]) for word, guess in zip(WORDS, guesses, strict=True)) / len(WORDS)


@pytest.mark.parametrize("name", SYSTEMS)
def test_every_system_learns_the_toy_language(training, name):
    guesses = predictions(training, name)
    assert share_right(guesses, toy.phones) > 0.9
    assert share_right(guesses) > (0.25 if name in SEE_ONLY_A_WINDOW else 0.5)


@pytest.mark.parametrize("name", ["ngram", "ngram-schmid", "ngram-variant"])
def test_each_constraint_can_be_turned_off(training, name):
    def obeying(constraints):
        guesses = predictions(training, f"{name}:order=2:constraints={constraints}")
        return all(map(toy.has_one_stress, guesses)), all(map(toy.has_one_nucleus_each, guesses))

    assert obeying("both") == (True, True)
    assert obeying("stress")[0] and obeying("syllables")[1]
    assert not obeying("none")[0] and not obeying("syllables")[0]


@pytest.mark.parametrize("name", ["ngram", "tree", "amsp-tree", "igtree"])
def test_without_stress_no_marks_are_learnt(training, name):
    assert all(guess.split() == toy.phones(guess) for guess in predictions(training, f"{name}:stress=no"))


def test_the_grammars_weight_rules_place_the_stress(training):
    assert share_right(predictions(training, "rule-stress")) > 0.8
    assert all(map(toy.has_one_stress, predictions(training, "rule-stress")))
