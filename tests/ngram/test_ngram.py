import math
from collections import Counter, defaultdict

import numpy as np
import pytest

from fst.machine import symbol_table
from fst.openfst import to_pynini
from fst.strings import pack
from g2p_fst.ngram import smoothing
from g2p_fst.ngram.counts import END, FIRST_TOKEN, START, count
from g2p_fst.ngram.pruning import prune
from g2p_fst.ngram.transducer import ngram_machine
from tests import oracle, toy
from tests.ngrams import as_dict, backing_off, grams_of

ORDER = 4
LETTERS = sorted(set("".join(toy.TRAIN)))
VOCABULARY = len(LETTERS) + FIRST_TOKEN
TRAIN, DEV = ([[LETTERS.index(letter) + FIRST_TOKEN for letter in w] for w in words] for words in (toy.TRAIN, toy.DEV))
LEVELS = count(pack(TRAIN), VOCABULARY, ORDER)
COUNTS = smoothing.adjusted_counts(LEVELS)
NGRAM = smoothing.kneser_ney(LEVELS, COUNTS, smoothing.estimate_discounts(COUNTS))
SEEN = Counter(
    row[first : first + size]
    for row in ((START, *sentence, END) for sentence in TRAIN)
    for size in range(1, ORDER + 1)
    for first in range(len(row) - size + 1)
)
HISTORIES = [(), *[gram for gram in SEEN if len(gram) < ORDER and gram[-1] != END][::5], (2, 2, 2)]


def log_likelihood(ngram, sentences):
    p, rows = backing_off(ngram), [(START, *sentence, END) for sentence in sentences]
    return sum(math.log(p(row[: end + 1][-ORDER:])) for row in rows for end in range(1, len(row)))


@pytest.mark.parametrize("sentences", [TRAIN, sorted(TRAIN)])
def test_counts_equal_a_counter(sentences):
    levels = count(pack(sentences), VOCABULARY, ORDER)
    assert as_dict(grams_of(levels)[1:], [level.counts for level in levels]) == SEEN


def test_kneser_ney_equals_the_formulas():
    before = Counter(gram[1:] for gram in SEEN)
    counts = {gram: before[gram] or seen for gram, seen in SEEN.items() if gram != (START,)}
    followers, discounts = defaultdict(list), {}
    for gram, number in counts.items():
        followers[gram[:-1]].append(number)
    for size in range(1, ORDER + 1):
        n = Counter(number for gram, number in counts.items() if len(gram) == size)
        discounts[size] = [0, *smoothing.FALLBACK_DISCOUNTS]
        if all(n[k] for k in (1, 2, 3, 4)):
            y = n[1] / (n[1] + 2 * n[2])
            discounts[size][1:] = [max(smoothing.LEAST_DISCOUNT, k - (k + 1) * y * n[k + 1] / n[k]) for k in (1, 2, 3)]

    def formula(gram):
        lower = formula(gram[1:]) if len(gram) > 1 else 1 / (VOCABULARY - 1)
        rivals, own, d = followers[gram[:-1]], counts.get(gram, 0), discounts[len(gram)]
        return (own - d[min(own, 3)] + sum(d[min(c, 3)] for c in rivals) * lower) / sum(rivals) if rivals else lower

    grams = [(*history, token) for history in HISTORIES for token in range(END, VOCABULARY)]
    assert list(map(backing_off(NGRAM), grams)) == pytest.approx(list(map(formula, grams)))


@pytest.mark.parametrize("size", [None, 1000, 200, 1])
def test_whole_and_pruned_models_sum_to_one(size):
    ngram = prune(NGRAM, size) if size else NGRAM
    assert sum(len(level.tokens) for level in ngram.levels) == max(size or len(SEEN), VOCABULARY)
    probability = backing_off(ngram)
    for history in HISTORIES:
        assert sum(probability((*history, token)) for token in range(END, VOCABULARY)) == pytest.approx(1)


def test_a_larger_pruned_model_fits_better():
    scores = [log_likelihood(prune(NGRAM, size), TRAIN) for size in (1, 100, 1000, len(SEEN))]
    assert all(np.diff(scores) > 0)


def test_fitted_discounts_raise_held_out_likelihood():
    tuned = smoothing.tune_discounts(LEVELS, COUNTS, smoothing.estimate_discounts(COUNTS), pack(DEV))
    assert log_likelihood(smoothing.kneser_ney(LEVELS, COUNTS, tuned), DEV) > log_likelihood(NGRAM, DEV)


def failure_walk(machine, labels):
    """The cost of a string when a state's epsilon arc is taken only if nothing else fits. Label None is the end."""
    state, cost = machine.start, 0.0
    for label in [*labels, None]:
        while True:
            final, first, size, *_ = machine.states[state].tolist()
            if label is None and final < math.inf:
                return cost + final
            arcs = {read: (weight, target) for read, _, weight, target in machine.arcs[first : first + size].tolist()}
            weight, state = arcs[label if label in arcs else 0]
            cost += weight
            if label in arcs:
                break


@pytest.mark.parametrize("size", [None, 1000, 200])
def test_epsilon_arcs_mean_the_same_as_failure_arcs(size):
    labels, symbols = np.arange(VOCABULARY) - 1, symbol_table(LETTERS)
    machine = ngram_machine(prune(NGRAM, size) if size else NGRAM, labels, labels, symbols, symbols)
    reference = [to_pynini(machine)]
    for word in [*toy.DEV, *(word[::-1] for word in toy.DEV)]:
        [(_, cost)] = oracle.best_strings(reference, word)
        assert cost == pytest.approx(failure_walk(machine, map(symbols.index, word)), abs=1e-3), word
