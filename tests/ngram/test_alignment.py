import math
from collections import Counter, defaultdict
from itertools import pairwise, product

import pytest

from fst.strings import pack, unpack
from g2p_fst.ngram import alignment
from g2p_fst.ngram.graphones import align_entries
from tests import toy


def numbered(strings):
    numbers = {}
    return pack([[numbers.setdefault(item, len(numbers) + 1) for item in string] for string in strings])


def chunks_by_word(entries):
    words = list(entries)
    aligned = align_entries(numbered(words), [text.split() for text in entries.values()])
    rows = zip(aligned.entries, unpack(aligned.letters._replace(items=aligned.chunks)), strict=True)
    return {words[index]: [" ".join(aligned.inventory[chunk]) for chunk in row] for index, row in rows}


def test_likelihood_never_falls():
    scores = alignment.align(numbered(toy.TRAIN), numbered(map(toy.phones, toy.TRAIN.values()))).log_likelihoods
    scores = scores[1:]  # the first pass uses priors, which do not sum to one
    assert all(later >= earlier - 1e-3 for earlier, later in pairwise(scores))
    assert scores[-1] > scores[0]


def test_em_equals_enumerating_every_alignment():
    entries = [(word, toy.phones(text)) for word, text in toy.TRAIN.items() if len(word) <= 5][:80]

    def paths(word, phones):
        span = math.ceil(len(phones) / len(word)) + 1
        for taken in product(range(span + 1), repeat=len(word)):
            if sum(taken) == len(phones):
                yield [(letter, tuple(phones[sum(taken[:i]) : sum(taken[: i + 1])])) for i, letter in enumerate(word)]

    lattices = [list(paths(*entry)) for entry in entries]
    pairs = {pair for lattice in lattices for path in lattice for pair in path}
    table, expected = {pair: alignment.LENGTH_PRIOR ** abs(len(pair[1]) - 1) for pair in pairs}, []
    for _ in range(alignment.PASSES):
        counts, totals = defaultdict(float), defaultdict(float)
        expected.append(0)
        for lattice in lattices:
            masses = [math.prod(table[pair] for pair in path) for path in lattice]
            expected[-1] += math.log(sum(masses))
            for path, mass in zip(lattice, masses, strict=True):
                for pair in path:
                    counts[pair] += mass / sum(masses)
                    totals[pair[0]] += mass / sum(masses)
        table = {pair: counts[pair] / totals[pair[0]] for pair in pairs}
    letters, units = map(numbered, zip(*entries, strict=True))
    found = alignment.align(letters, units)
    assert found.log_likelihoods == pytest.approx(expected, rel=1e-5)
    for lattice, taken in zip(lattices, unpack(letters._replace(items=found.taken)), strict=True):
        masses = {tuple(len(run) for _, run in path): math.prod(table[pair] for pair in path) for path in lattice}
        assert masses[tuple(taken)] == pytest.approx(max(masses.values()), rel=1e-4)


def test_letters_get_their_own_phones_and_nothing_is_lost():
    chunks = chunks_by_word(toy.TRAIN)
    assert {word: " ".join(filter(None, row)) for word, row in chunks.items()} == toy.TRAIN
    seen = Counter(pair for word, row in chunks.items() for pair in zip(word, row, strict=True))
    for letter, phones in {"x": ["k", "s"], "m": ["m"], "o": ["o"]}.items():
        assert all(toy.phones(chunk) == phones for other, chunk in seen if other == letter)


def test_abbreviations_align_and_impossible_entries_do_not():
    odd = {"tx": "t e . i ˈ k s e", "w": "ˈ d a . b l . j u", "q": "k u " * 6}
    chunks = chunks_by_word(toy.TRAIN | odd)
    assert " ".join(chunks["tx"]) == odd["tx"]
    assert chunks["w"] == [odd["w"]]
    assert "q" not in chunks


def test_a_syllabary_aligns():
    kana = {"か": "k a", "き": "k i", "あ": "a", "ん": "n", "つ": "t s u", "も": "m o"}
    words = ["".join(word) for size in (2, 3) for word in product(kana, repeat=size)]
    expected = {word: [kana[letter] for letter in word] for word in words}
    assert chunks_by_word({word: " ".join(row) for word, row in expected.items()}) == expected


def test_a_huge_lexicon_learns_its_rare_letters_outside_the_sample(monkeypatch):
    rare = {"taβa": "t a p s a", "βoma": "p s o m a", "moβ": "m o p s"}
    for name, value in {"SAMPLE": 300, "HUGE": 1000, "RARE": 10}.items():
        monkeypatch.setattr(alignment, name, value)
    chunks = chunks_by_word(toy.TRAIN | rare)
    assert {word: " ".join(filter(None, row)) for word, row in chunks.items()} == toy.TRAIN | rare
    assert {chunks[word][word.index("β")] for word in rare} == {"p s"}
