import pytest

from g2p_fst.lexicon.entries import Entry
from g2p_fst.lexicon.splits import folds
from tests import toy

STEMS = [word + "r" for word in list(toy.TRAIN) if len(word) > 3][:200]
ENTRIES = [
    Entry(word, (phone,))
    for stem in STEMS
    for word in (stem, stem.title(), stem + "en", stem + "es", stem + "est")
    for phone in "ab"
]


@pytest.mark.parametrize("by_stem", [False, True])
def test_every_entry_is_tested_once_and_never_trained_on_then(by_stem):
    parts = list(folds(ENTRIES, 5, by_stem))
    assert sorted(entry for _, own in parts for entry in own) == sorted(ENTRIES)
    for others, own in parts:
        assert sorted(others + own) == sorted(ENTRIES)
        assert {entry.word.lower() for entry in own}.isdisjoint(entry.word.lower() for entry in others)
        assert len(own) == pytest.approx(len(ENTRIES) / 5, rel=0.1)
        stems = [{entry.word.lower().partition("r")[0] for entry in side} for side in (others, own)]
        assert stems[0].isdisjoint(stems[1]) == by_stem


def test_only_the_seed_decides_the_parts():
    def first(entries, seed):
        return sorted(next(folds(entries, 5, False, seed))[1])

    assert first(ENTRIES, 1) == first(ENTRIES[::-1], 1) != first(ENTRIES, 2)
