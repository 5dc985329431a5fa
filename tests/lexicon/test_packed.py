import random

import pytest

from fst import strings
from g2p_fst.lexicon import packed
from g2p_fst.lexicon.entries import Entry
from g2p_fst.lexicon.packed import PackedEntries


def entries_of(source, sounds, seed):
    rng = random.Random(seed)
    return [
        Entry(
            "".join(rng.choices("aä語𐐀", k=rng.randint(1, 2))),
            tuple(rng.choices(sounds, k=rng.randint(1, 2))),
            source,
            n,
        )
        for n in range(1, 200)
    ]


@pytest.fixture(autouse=True)
def small_blocks(monkeypatch):
    monkeypatch.setattr(packed, "_BLOCK", 7)
    monkeypatch.setattr(strings, "BLOCK", 11)


def test_packed_entries_behave_as_their_list():
    one, other = entries_of("one", ["t͡s", "a"], 1), entries_of("other", ["a", "ˈ", "b"], 2)
    both, expected = PackedEntries.of(one) + PackedEntries.of(other), one + other
    assert list(both) == expected
    assert [both[0], both[-1], both[5:300:9]] == [expected[0], expected[-1], expected[5:300:9]]
    assert both.pronunciations[3::50] == [entry.symbols for entry in expected[3::50]]
    assert both.pronunciations.names == sorted(["a", "b", "t͡s", "ˈ"])
    assert strings.unpack(both.characters()) == [list(map(ord, entry.word)) for entry in expected]


def test_of_repeated_rows_the_first_is_kept():
    entries, firsts = entries_of("one", ["t͡s", "a"], 3), {}
    for entry in entries:
        firsts.setdefault(entry[:2], entry)
    rows = ((entry.line, entry.word, entry.symbols) for entry in entries)
    assert list(PackedEntries.of_distinct(rows, "one")) == list(firsts.values()) != entries
