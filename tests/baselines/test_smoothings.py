import random
from collections import Counter

import pytest

from fst.strings import pack
from g2p_fst.baselines import smoothings
from g2p_fst.ngram.counts import END, FIRST_TOKEN, START, count
from g2p_fst.ngram.smoothing import estimate_discounts
from tests.ngrams import backing_off

ORDER, TOKENS = 3, [END, *range(FIRST_TOKEN, FIRST_TOKEN + 12)]
CHANCE = random.Random(0)
SENTENCES = [CHANCE.choices(TOKENS[1:], range(1, 13), k=CHANCE.randint(1, 5)) for _ in range(150)]
LEVELS = count(pack(SENTENCES), FIRST_TOKEN + 12, ORDER)
ROWS = [(START, *sentence, END) for sentence in SENTENCES]
SEEN = Counter(row[end - n : end] for row in ROWS for end in range(2, len(row) + 1) for n in range(1, min(end, 3) + 1))
HISTORIES = [(a, b) for a in (START, *TOKENS[1:]) for b in TOKENS[1:]]


def following(history):
    return [SEEN[*history, token] for token in TOKENS]


def test_schmid_follows_the_formula_of_7_8_4_2():
    def expected(gram):
        shorter = expected(gram[1:]) if len(gram) > 1 else 1 / len(TOKENS)
        return (SEEN[gram] + shorter) / (sum(following(gram[:-1])) + 1)

    actual = backing_off(smoothings.schmid(LEVELS))
    for history in HISTORIES:
        assert [actual((*history, t)) for t in TOKENS] == pytest.approx([expected((*history, t)) for t in TOKENS])
        assert sum(actual((*history, token)) for token in TOKENS) == pytest.approx(1)


def test_the_variant_follows_the_formula_of_8_4_2():
    discounts = [[0, *row] for row in estimate_discounts(smoothings._plain_counts(LEVELS))]

    def kinds_before(gram):
        return sum(SEEN[token, *gram] > 0 for token in (START, *TOKENS))

    def expected(gram):
        counts, taken = following(gram[:-1]), discounts[len(gram) - 1]
        if not any(counts):
            return expected(gram[1:])
        gamma = sum(taken[min(n, 3)] for n in counts) / sum(counts)
        if not SEEN[gram]:
            return gamma * expected(gram[1:])
        continuing = (
            kinds_before(gram[1:]) / sum(kinds_before((*gram[1:-1], t)) for t in TOKENS) if gram[1:] else 1 / 13
        )
        return (SEEN[gram] - taken[min(SEEN[gram], 3)]) / sum(counts) + gamma * continuing

    actual = backing_off(smoothings.variant(LEVELS))
    for history in HISTORIES:
        assert [actual((*history, t)) for t in TOKENS] == pytest.approx([expected((*history, t)) for t in TOKENS])
