"""Tagging with a joint n-gram over pairs of a symbol and its tag, under a constraint (Demberg 2006, 6.4 and 7.8)."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from fst.cascade import Cascade
from fst.layout import Biases
from fst.machine import Machine, labels_of, symbol_table
from fst.strings import pack, unpack
from g2p_fst.ngram import counts, smoothing
from g2p_fst.ngram.counts import FIRST_TOKEN
from g2p_fst.ngram.transducer import ngram_machine

BEAM = 12.0
DISOBEYING = 100.0
UNSEEN = "\t"
"""Before a kind, it names all the unseen symbols of that kind. No symbol has a tab."""


class Scheme(NamedTuple):
    tags: int
    order: int
    kind_of: Callable[[str], str]
    """What an unseen symbol has in common with seen ones. The constraint sees only this."""
    step: Callable[[int, str, int], int | None]
    """The constraint, from state 0 or 1, kind and tag to the next state. It starts in 0 and must end in 1."""


def learn_tagger(scheme: Scheme, sentences: Sequence[Sequence[tuple[str, int]]], kinds: Sequence[str] = ()) -> Machine:
    """Every symbol may take every tag: Kneser-Ney backs off, in the end, to how often its kind's types take it."""
    seen = sorted({pair for sentence in sentences for pair in sentence})
    kind_of = {symbol: scheme.kind_of(symbol) for symbol, _ in seen}
    numbers = {kind: number for number, kind in enumerate(sorted({"", *kinds, *kind_of.values()}))}
    kind_of |= {UNSEEN + kind: kind for kind in numbers}
    inputs = symbol_table(kind_of)
    outputs = symbol_table(f"{tag}\t{kind}" for kind in numbers for tag in range(scheme.tags))
    types = np.full((len(numbers), scheme.tags), 0.1)
    np.add.at(types, ([numbers[kind_of[symbol]] for symbol, _ in seen], [tag for _, tag in seen]), 1)
    kinds_by_label = np.array([numbers[kind] for kind in kind_of.values()])
    base = np.append([0, 1], (types / types.sum(1, keepdims=True))[kinds_by_label]) / (len(kind_of) + 1)
    reads = np.append([0] * FIRST_TOKEN, np.repeat(np.arange(1, len(inputs)), scheme.tags))
    writes = np.append([0] * FIRST_TOKEN, 1 + scheme.tags * kinds_by_label[:, None] + np.arange(scheme.tags))

    first_token = {symbol: FIRST_TOKEN + scheme.tags * number for number, symbol in enumerate(kind_of)}
    tokens = pack([[first_token[symbol] + tag for symbol, tag in sentence] for sentence in sentences])
    levels = counts.count(tokens, len(reads), scheme.order)
    adjusted = smoothing.adjusted_counts(levels)
    ngram = smoothing.kneser_ney(levels, adjusted, smoothing.estimate_discounts(adjusted), base)
    return ngram_machine(ngram, reads, writes, inputs, outputs, failure_arcs=True)


class JointTagger:
    def __init__(self, scheme: Scheme, machine: Machine) -> None:
        self.machine, self._scheme, self._labels = machine, scheme, labels_of(machine.inputs)
        written = [(name, *name.split("\t")) for name in machine.outputs[1:]]
        moves = ((state, name, scheme.step(state, kind, int(tag))) for state in (0, 1) for name, tag, kind in written)
        arcs = [(state, name, name, 0.0, target) for state, name, target in moves if target is not None]
        constraint = Machine.from_arcs(arcs, {1: 0.0}, machine.outputs, machine.outputs)
        self._cascade = Cascade([machine, constraint], 0, backoff=True)
        self._tags = np.array([0, *(int(tag) for _, tag, _ in written)], np.int32)

    def tag(self, sentences: Sequence[Sequence[tuple[str, int]]]) -> list[list[int]]:
        """A tag other than 0 is kept. A sentence that cannot obey the constraint is left as it is."""
        symbols = pack([[self._label(symbol) for symbol, _ in sentence] for sentence in sentences])
        tagged = [[tag for _, tag in sentence] for sentence in sentences]
        given = pack(tagged).items[:, None]
        costs = np.float32(DISOBEYING) * ((given > 0) & (given != np.arange(self._scheme.tags)))
        found = self._cascade.search(
            symbols, beam=BEAM, biases=Biases(costs.shape[1], self._tags, symbols.bounds, costs)
        )
        chosen = unpack(found.outputs._replace(items=self._tags[found.outputs.items]))
        for index, tags in zip(found.strings.tolist(), chosen, strict=True):
            tagged[index] = [old or new for old, new in zip(tagged[index], tags, strict=True)]
        return tagged

    def _label(self, symbol: str) -> int:
        return (
            self._labels.get(symbol) or self._labels.get(UNSEEN + self._scheme.kind_of(symbol)) or self._labels[UNSEEN]
        )
