"""A log-linear model of how the lexicon corrects each proposed phone, given two symbols on either side.

A few hundred words are too few for the n-gram to learn what depends on the next sound, or on a class of sounds. This
model sees both. As the `context` machine, it writes each phone with a correction, and the n-gram reads that pair.
"""

from collections.abc import Hashable, Iterator
from dataclasses import replace
from itertools import product

import numpy as np

from fst.machine import EPSILON, Machine, Symbols, symbol_table
from fst.strings import unpack
from g2p_fst.ngram.graphones import Aligned
from g2p_fst.symbols.chunks import chunk_symbols
from g2p_fst.symbols.notation import Notation
from g2p_fst.symbols.proposals import CORRECTED, plain_letter

MOST_ENTRIES, MOST_SYMBOLS = 5_000, 130
"""With more entries the n-gram needs no help, and with more symbols the machine would be too large."""
WEIGHT = 2.0
"""Beside the n-gram's 1."""
SHARPNESS = 0.22
"""For probabilities, as the two models count the same evidence several times. Fitted on eight languages."""
STIFFNESS, STEPS, RATE = 1.0, 150, 0.5
EDGE, VOWEL, CONSONANT = CLASSES = range(3)


class Corrections:
    """A graphone is a proposed symbol's label and a chunk's number. Label 0 is the edge of the word."""

    def __init__(self, aligned: Aligned, count: int, alphabet: Symbols, vowels: np.ndarray, notation: Notation) -> None:
        """The first `count` aligned entries give the graphones. Those of one symbol are not learnt from."""
        self._aligned, self._alphabet = aligned, alphabet
        self._classes = [EDGE, *(VOWEL if vowel else CONSONANT for vowel in vowels[1 : len(alphabet)])]
        words = unpack(aligned.letters)[:count]
        chunks = unpack(aligned.letters._replace(items=aligned.chunks))[:count]
        self._graphones = sorted({pair for own in zip(words, chunks, strict=True) for pair in zip(*own, strict=True)})
        self._choices: dict[int, list[int]] = {}
        self._changes = {}
        for label, chunk in self._graphones:
            self._choices.setdefault(label, []).append(chunk)
            phones, proposed = notation.phones(aligned.inventory[chunk]), plain_letter(alphabet[label])
            self._changes[label, chunk] = proposed in phones, min(len(phones), 2)
        self._weights = self._fitted([own for own in zip(words, chunks, strict=True) if len(own[0]) > 1])

    def paired(self) -> tuple[Aligned, Symbols]:
        """The entries with graphones for letters, and their names. An unseen one has the label after the last."""
        labels, names = {pair: n for n, pair in enumerate(self._graphones, 1)}, chunk_symbols(self._aligned.inventory)
        pairs = zip(self._aligned.letters.items.tolist(), self._aligned.chunks.tolist(), strict=True)
        items = np.array([labels.get(pair, len(labels) + 1) for pair in pairs], np.int32)
        table = symbol_table(self._alphabet[label] + CORRECTED + names[chunk + 1] for label, chunk in self._graphones)
        return replace(self._aligned, letters=self._aligned.letters._replace(items=items)), table

    def machine(self) -> Machine:
        """It writes a symbol's graphone once it has guessed the next one's class, and pays the rest on reading that."""
        outputs, states, arcs, finals = self.paired()[1], dict[Hashable, int]({"start": 0}), [], {}
        waiting: list[tuple[int, int, int, int]] = []

        def state(*key: int) -> int:
            waiting.extend([key] if key not in states and len(key) == 4 else [])  # type: ignore[list-item]
            return states.setdefault(key, len(states))

        for label, coming in product(self._choices, CLASSES):
            arcs.append((0, self._alphabet[label], EPSILON, 0.0, state(EDGE, 0, label, coming)))
        numbers = {pair: number for number, pair in enumerate(self._graphones, 1)}
        for key in waiting:
            earlier, last, label, coming = key
            costs = self._costs(label, list(self._left(earlier, last, coming)))
            for chunk, cost in zip(self._choices[label], costs, strict=True):
                chosen = label, chunk, self._classes[last], coming, 0
                is_new, target = chosen not in states, state(*chosen)
                arcs.append((states[key], EPSILON, outputs[numbers[label, chunk]], cost, target))
                for following, later, more in self._readings(label, chunk, coming) if is_new else ():
                    if following:
                        onward = state(self._classes[last], label, following, later)
                        arcs.append((target, self._alphabet[following], EPSILON, more, onward))
                    else:
                        finals[target] = more
        return Machine.from_arcs(arcs, finals, self._alphabet, outputs)

    def _readings(self, label: int, chunk: int, coming: int) -> Iterator[tuple[int, int, float]]:
        for following in (own for own in (0, *self._choices) if self._classes[own] == coming):
            for later in CLASSES if following else [EDGE]:
                costs = self._costs(label, list(self._right(following, later)))
                yield following, later, costs[self._choices[label].index(chunk)]

    def _left(self, earlier: int, last: int, coming: int) -> Iterator[Hashable]:
        before = self._classes[last]
        yield from ((), ("last", last), ("before", before), ("coming", coming), ("around", before, coming))
        yield from (("two before", before, earlier), ("last and earlier", last, earlier))

    def _right(self, following: int, later: int) -> Iterator[Hashable]:
        yield from (("next", following), ("two coming", self._classes[following], later))
        yield "next and later", following, later

    def _features(self, label: int, chunk: int, contexts: list[Hashable]) -> Iterator[Hashable]:
        """Besides its own, a graphone shares those of its kind of change, and those of its chunk."""
        for context in contexts:
            yield "graphone", label, chunk, context
            yield "change", self._changes[label, chunk], self._classes[label], context
            yield "chunk", chunk, context

    def _costs(self, label: int, contexts: list[Hashable]) -> list[float]:
        """Above the best choice's. What they all share depends on the proposal alone, and decides nothing."""
        if (key := (label, *contexts)) not in self._known:
            features = (self._features(label, chunk, contexts) for chunk in self._choices[label])
            scores = [sum(self._weights.get(feature, 0.0) for feature in own) for own in features]
            self._known[key] = [WEIGHT * (max(scores) - score) for score in scores]
        return self._known[key]

    def _fitted(self, examples: list[tuple[list[int], list[int]]]) -> dict[Hashable, float]:
        """Maximum likelihood under a Gaussian prior, by AdaGrad."""
        self._known: dict[Hashable, list[float]] = {}
        numbers: dict[Hashable, int] = {}
        rows: list[int] = []
        columns: list[int] = []
        owners: list[int] = []
        right: list[bool] = []
        places = 0
        for labels, chunks in examples:
            padded = [0, 0, *labels, 0, 0]
            for place, (label, taken) in enumerate(zip(labels, chunks, strict=True)):
                earlier, last, _, following, later = padded[place : place + 5]
                classes = [self._classes[own] for own in (earlier, following, later)]
                contexts = [*self._left(classes[0], last, classes[1]), *self._right(following, classes[2])]
                for chunk in self._choices[label]:
                    own = [numbers.setdefault(name, len(numbers)) for name in self._features(label, chunk, contexts)]
                    rows += [len(owners)] * len(own)
                    columns += own
                    owners.append(places)
                    right.append(chunk == taken)
                places += 1
        weights, squares = np.zeros(len(numbers)), np.full(len(numbers), 1e-8)
        by_row, by_column, by_place, is_right = (np.array(own, np.int64) for own in (rows, columns, owners, right))
        for _ in range(STEPS if numbers else 0):
            masses = np.exp(np.bincount(by_row, weights[by_column]))
            errors = is_right - masses / np.bincount(by_place, masses)[by_place]
            gradient = np.bincount(by_column, errors[by_row]) - STIFFNESS * weights
            squares += gradient**2
            weights += RATE * gradient / np.sqrt(squares)
        return dict(zip(numbers, weights.tolist(), strict=True))
