"""The search that an n-gram's trie guides, against OpenFst and against the search without it."""

import itertools
import math
import random

import numpy as np
import pytest

from fst.cascade import Cascade
from fst.errors import FstError
from fst.input_trie import input_trie
from fst.layout import Biases
from fst.machine import Machine, with_passing
from fst.strings import pack, unpack
from g2p_fst import train
from g2p_fst.archive.contents import Archive
from tests.engine.test_cascade import openfst_strings, random_machine

SOUNDS = {"a": ["a", "e", ""], "b": ["b", "p", "b a"], "c": ["k", "s", "e"]}


@pytest.fixture(scope="module", params=[{"order": 1}, {"order": 5}, {"order": 5, "max_ngrams": 300}], ids=str)
def ngram(request, tmp_path_factory):
    """Learnt from words whose sounds are drawn at random, so that every string has many close paths."""
    rng, folder = random.Random(0), tmp_path_factory.mktemp("trie")
    words = {"".join(rng.choices("abc", k=rng.randint(2, 7))) for _ in range(300)}
    rows = [(word, " ".join(filter(None, (rng.choice(SOUNDS[own]) for own in word)))) for word in sorted(words)]
    (folder / "lexicon.tsv").write_text("".join(f"{word}\t{sounds}\n" for word, sounds in rows if sounds))
    train(folder / "lexicon.tsv", folder / "model.far", **request.param)
    return Archive.read(folder / "model.far").machines["ngram"]


def letters(rng, ngram, most=6):
    return [rng.randrange(1, len(ngram.inputs)) for _ in range(rng.randint(0, most))]


def accepting_much(rng, symbols):
    """A random machine that has a path for nearly every string."""
    arcs = [
        (s, name, rng.choice(symbols), rng.uniform(0, 2), rng.randrange(3)) for s in range(3) for name in symbols[1:]
    ]
    return Machine.from_arcs(rng.sample(arcs, len(arcs) - 2), {0: 0.5, 1: 0.0}, symbols, symbols)


@pytest.mark.parametrize("n", [1, 4])
def test_the_search_gives_openfsts_costs(ngram, n):
    trie, answered = input_trie(ngram), 0
    assert trie
    for seed in range(25):
        rng = random.Random(seed)
        machines = [ngram, *(accepting_much(rng, ngram.outputs) for _ in range(rng.randint(0, 2)))]
        strings = [letters(rng, ngram) for _ in range(4)]
        found = Cascade(machines, 0, True, trie=trie).search(pack(strings), n, 30.0)
        for index, labels in enumerate(strings):
            expected = [cost for cost, _ in openfst_strings(machines, labels, n)]
            assert found.costs[found.strings == index] == pytest.approx(expected, abs=0.01), seed
            answered += bool(expected)
    assert answered > 60


def test_tags_pass_through_on_any_of_a_lattices_paths(ngram):
    trie, read, written = input_trie(ngram), (*ngram.inputs, "|"), (*ngram.outputs, "|")
    for seed in range(15):
        rng = random.Random(seed)
        arcs = [(state, name, name, rng.uniform(0, 1), 0) for state in (0, 1) for name in ngram.inputs[1:]]
        tagging = Machine.from_arcs([*arcs, (0, read[0], "|", rng.uniform(0, 1), 1)], {0: 0}, ngram.inputs, read)
        after, labels = accepting_much(rng, written), letters(rng, ngram, 4)
        found = Cascade([tagging, ngram, after], 1, True, trie=trie).search(pack([labels]), 3, 30.0, 30.0)
        expected = openfst_strings([tagging, with_passing(ngram, ("|",)), after], labels, 3)
        assert found.costs == pytest.approx([cost for cost, _ in expected], abs=0.01), seed


def test_letter_costs_count_as_brute_force_says(ngram):
    rng, cascade = random.Random(1), Cascade([ngram], 0, True, trie=input_trie(ngram))
    for _ in range(10):
        labels, width = [rng.randrange(1, len(ngram.inputs)) for _ in range(3)], len(ngram.outputs)
        costs = np.array([[rng.uniform(0, 4) for _ in range(width)] for _ in labels], np.float32)
        every = openfst_strings([ngram], labels, 10_000)
        expected = sorted(cost + costs[range(3), chunks].sum() for cost, chunks in every)[:3]
        biases = Biases(width, np.arange(width, dtype=np.int32), np.array([0, 3]), costs)
        assert cascade.search(pack([labels]), 3, 30.0, biases=biases).costs == pytest.approx(expected, abs=0.01)


def test_further_outputs_are_all_those_within_the_spread(ngram):
    labels, cascade = [1, 2, 3, 1], Cascade([ngram], 0, True, trie=input_trie(ngram))
    every = [cost for cost, _ in openfst_strings([ngram], labels, 10_000)]
    found = cascade.search(pack([labels]), 1, 30.0, limit=10_000, spread=2.0).costs
    within = [cost for cost in every if cost < every[0] + 1.99]
    assert len(cascade.search(pack([labels]), 1, 30.0, limit=10_000, spread=0.0).costs) < len(within) <= len(found)
    assert found[: len(within)] == pytest.approx(within, abs=0.01)


def test_a_string_too_long_for_the_trie_is_searched_without_it(ngram):
    strings = pack([list(itertools.islice(itertools.cycle([1, 2, 3, 2]), length)) for length in (125, 126, 127, 400)])
    guided, plain = (Cascade([ngram], 0, True, trie=own).search(strings, 1, 30.0) for own in (input_trie(ngram), b""))
    assert len(guided.costs) == 4
    assert guided.costs == pytest.approx(plain.costs, abs=0.05)


def test_a_damaged_trie_is_refused_or_leaves_the_search_within_its_arrays(ngram):
    trie, rng = input_trie(ngram), random.Random(2)
    with pytest.raises(FstError, match="another n-gram"):
        Cascade([ngram], 0, True, trie=b"\0\0\0\1" + trie[4:])
    for _ in range(30):
        damaged = bytearray(trie)
        for _ in range(20):
            damaged[rng.randrange(4 * int.from_bytes(trie[8:12], "little"), len(trie))] = rng.randrange(256)
        found = Cascade([ngram], 0, True, trie=bytes(damaged)).search(pack([letters(rng, ngram)]), 2, 12.0)
        assert all(0 < label < len(ngram.outputs) for output in unpack(found.outputs) for label in output)


def test_machines_composed_on_the_way_give_openfsts_best_path():
    answered = 0
    for seed in range(150):
        rng = random.Random(seed)
        machines = [random_machine(rng, 0) for _ in range(rng.randint(1, 3))]
        strings = [[rng.randint(1, 3) for _ in range(rng.randint(0, 4))] for _ in range(5)]
        found = Cascade(machines, 0, together=True).search(pack(strings), 1, math.inf)
        for index, labels in enumerate(strings):
            expected = [cost for cost, _ in openfst_strings(machines, labels, 1)]
            assert found.costs[found.strings == index] == pytest.approx(expected, abs=0.01), seed
            answered += bool(expected)
    assert answered > 200
