import math
from collections import Counter

import numpy as np
import pytest

from fst.strings import pack
from g2p_fst.baselines.data_oriented import InstanceBased, TableLookup
from g2p_fst.baselines.igtree_modules import module_targets
from g2p_fst.baselines.windows import IGTree, information_gains, windows
from g2p_fst.lexicon.marking import MAIN, Sound


def shown(words, left, right):
    rows = windows(pack([list(map(ord, word)) for word in words]), left, right)
    return ["".join(chr(item) if item else "_" for item in row) for row in rows]


def noisy(seed, rows, columns):
    """The class depends most on the first column, then on the second."""
    chance = np.random.default_rng(seed)
    features = chance.integers(0, 4, (rows, columns))
    return features, np.where(chance.random(rows) < 0.8, features[:, 0] + (features[:, 1] > 2), features[:, -1])


def commonest(classes):
    return min(Counter(classes.tolist()).items(), key=lambda row: (-row[1], row[0]))[0]


def test_boek_gives_table_1_of_the_1993_paper():
    assert shown(["boek"], 1, 2) == ["_boe", "boek", "oek_", "ek__"]


def test_booking_gives_table_1_of_the_1998_paper():
    assert shown(["booking"], 3, 3) == ["___book", "__booki", "_bookin", "booking", "ooking_", "oking__", "king___"]
    sounds = [(Sound("b", stress=MAIN),), (Sound("u"),), (), (Sound("k", True),), (Sound("i"),), (Sound("ŋ"),), ()]
    targets = module_targets(pack([[1] * 7]), np.array([0, 0, 0, 0, 1, 0, 0]), sounds, has_y=True)
    bits = {name: "".join(str(int(bool(value))) for value in own) for name, own in targets.items()}
    assert (bits["M"], bits["A"], bits["S"]) == ("1000100", "1101110", "1000000")
    assert ["".join(phones) or "-" for phones in targets["G"]] == list("bu-kiŋ-")
    assert bits["Y"] == "0001000"  # the paper also marks the word's first syllable, which needs no learning


def test_a_window_never_reaches_into_another_word():
    assert shown(["ab", "", "c"], 2, 2) == ["__ab_", "_ab__", "__c__"]


def test_information_gain_follows_its_definition():
    def entropy(classes):
        return -sum(n / len(classes) * math.log2(n / len(classes)) for n in Counter(classes.tolist()).values())

    features, classes = noisy(0, 300, 4)
    expected = [
        entropy(classes) - sum(np.mean(column == value) * entropy(classes[column == value]) for value in set(column))
        for column in features.T
    ]
    assert information_gains(features, classes) == pytest.approx(expected)


@pytest.mark.parametrize("seed", range(3))
def test_igtree_answers_with_the_instances_that_match_longest(seed):
    (features, classes), (asked, _) = noisy(seed, 150, 5), noisy(seed + 10, 200, 5)
    order, expected = np.argsort(-information_gains(features, classes)), []
    for row in asked:
        depths = np.cumprod(features[:, order] == row[order], 1).sum(1)
        expected.append(commonest(classes[depths == depths.max()]))
    assert IGTree(features, classes).classify(asked).tolist() == expected


@pytest.mark.parametrize("seed", range(3))
def test_ib1_ig_answers_with_the_nearest_instances(seed):
    (features, classes), (asked, _) = noisy(seed, 150, 6), noisy(seed + 10, 200, 6)
    system, gains = InstanceBased.__new__(InstanceBased), information_gains(features, classes)
    system.learn(features, classes, forget=False)
    distances = (asked[:, None] != features) @ gains
    assert system.classify(asked).tolist() == [commonest(classes[np.isclose(own, own.min())]) for own in distances]


def test_forgetting_stores_fewer_instances(training):
    sizes = [InstanceBased(training, True, "", forget=forget).details()["exemplars"] for forget in (True, False)]
    assert sizes[0] < sizes[1] / 2


def test_table_lookup_takes_the_smallest_certain_window_and_then_the_defaults():
    def rows(words):
        return windows(pack([list(map(ord, word)) for word in words]), 5, 5)

    lexicon = {"aca": "aka", "acab": "akab", "acak": "asak", "ce": "se", "ci": "si", "cy": "sy"}
    system = TableLookup.__new__(TableLookup)
    system.learn(rows(lexicon), np.array(list(map(ord, "".join(lexicon.values())))))
    guesses = {word: "".join(map(chr, system.classify(rows([word])))) for word in ("ace", "acaka", "acae", "cb")}
    # c before e is certain; so is c in a_ak; a_a is mostly k; c alone is mostly s.
    assert guesses == {"ace": "ase", "acaka": "asaka", "acae": "akae", "cb": "sb"}
