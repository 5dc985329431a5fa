import math
import random
from itertools import pairwise, product

import pytest

from g2p_fst.baselines.clustering import Clusters, pseudo_disambiguation
from g2p_fst.baselines.syllable_classes import best_reading, described_syllables
from g2p_fst.lexicon.marking import Marking

MARKING = Marking(frozenset({"øː", "œ", "ɪ", "iː"}))


def two_families(seed):
    """Syllables are all in lower case or all in capitals."""
    chance, parts = random.Random(seed), ("ptkbdg", "aeiou", "lmnrs")
    lower = chance.sample(list(product(*parts)), 120)
    upper = chance.sample(list(product(*map(str.upper, parts))), 120)
    return {syllable: chance.randint(1, 9) for syllable in lower + upper}


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("classes", [1, 2, 7])
def test_the_likelihood_never_falls(seed, classes):
    likelihoods = Clusters(two_families(seed), classes, seed).likelihoods
    assert all(later >= earlier - 1e-12 for earlier, later in pairwise(likelihoods))
    assert classes == 1 or likelihoods[-1] > likelihoods[0] + 0.5


def test_probabilities_sum_to_one_and_the_classes_are_found():
    clusters = Clusters.best(two_families(0), 2)
    assert sum(map(clusters.probability, product(*clusters.values))) == pytest.approx(1)
    assert sorted("".join(row[2:]).islower() for row in clusters.table(("onset", "nucleus", "coda"))[1:]) == [
        False,
        True,
    ]


def test_pseudo_disambiguation_needs_classes():
    assert min(pseudo_disambiguation(two_families(0), 2)) > 85
    assert max(pseudo_disambiguation(two_families(0), 1)) < 75


def test_a_syllable_has_five_dimensions():
    assert described_syllables(MARKING.read(["ˈ", "l", "øː", ".", "t", "s", "ɪ", "n"]), MARKING.nuclei) == [
        ("l", "øː", "NOP[øː]", "INI", "STR"),
        ("t s", "ɪ", "n", "FIN", "USTR"),
    ]


def test_the_likeliest_syllables_decide_loetzinn():
    """The two analyses of the paper's figure 12, with its probabilities."""
    grammar = [
        {"": [()], "l": [("l",)], "z": [("ts",)], "tz": [("ts",)]},
        {"ö": [("øː",), ("œ",)], "i": [("ɪ",), ("iː",)]},
        {"": [()], "t": [("t",)], "tz": [("ts",)], "nn": [("n",)]},
    ]
    chances = {"løːts": 7.5e-7, "iːn": 3.1e-7, "løːt": 1.5e-7, "tsɪn": 6.5e-6}

    def cost(parts, is_first, is_last, is_stressed):
        return -math.log(chances.get("".join(sum(parts, ())), 1e-15)) + (is_stressed != is_first)

    assert MARKING.write(best_reading("lötzinn", grammar, cost, True)) == ("ˈ", "l", "øː", "t", ".", "ts", "ɪ", "n")
    assert best_reading("löx", grammar, cost, True) == []
