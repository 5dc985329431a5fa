import random

import pytest

from g2p_fst.baselines.segmenters import UNSUPERVISED, cuts
from g2p_fst.baselines.segmenters.reports import Suffixes
from g2p_fst.evaluation.boundaries import Boundaries, boundary_scores

CHANCE = random.Random(0)
STEMS = sorted({"".join(CHANCE.choice(own) for own in ("bdfklmpt", "aou") * 3 + ("bdfklmpt",)) for _ in range(300)})
WORDS = {stem + ending: (stem, ending) for stem in STEMS for ending in ["", *CHANCE.sample(["s", "ing", "er", "y"], 3)]}


@pytest.mark.parametrize("name", UNSUPERVISED)
def test_regular_endings_are_found(name):
    split = UNSUPERVISED[name](list(WORDS))
    assert all("".join(split(word)) == word for word in [*WORDS, "x", "zzqqzz"])
    gold = Boundaries({word: cuts(pieces) for word, pieces in WORDS.items()}, are_complete=True)
    assert boundary_scores(gold, [cuts(split(word)) for word in WORDS])["F"] > 70


def test_reports_rewards_a_suffix_after_a_listed_word():
    suffixes = Suffixes(["report", "reports", "reported", "album", "albums", "advance"])
    assert suffixes.affixes == {"s", "ed"}
    assert suffixes.peel("reports") == ["report", "s"]


def test_naive_stripping_uses_the_grammars_affixes(training):
    assert training.segmenter("naive")(["kokolun", "kolun", "kokolunlun"]) == [{4}, set(), {4, 7}]
