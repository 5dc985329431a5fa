"""Decoding with a rescorer: it weights the letters in the search, then rescores the best paths.

Every candidate is a path of the whole transducer, so whatever the grammar forbids or rewrites stays that way.
"""

import math
from collections.abc import Hashable, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fst.cascade import Cascade
from fst.layout import Strings
from fst.machine import Machine
from fst.strings import Speller, filtered, select
from g2p_fst.archive.contents import Archive
from g2p_fst.decoding.answers import MODEL, Request, Rows
from g2p_fst.decoding.rescorer import Costs, Rescorer
from g2p_fst.decoding.routes import FRONT_BEAM, candidate_route, whole_route
from g2p_fst.symbols.characters import TYPED_BOUNDARY
from g2p_fst.symbols.hints import LENT, UNTRUSTED_LETTERS, is_stem

BATCH = 512
MOST_REMEMBERED = 500
"""In batches."""
CANDIDATES = 10
SPELLINGS = 4
WIDENING = 2.0
"""In the search the n-gram and the letter costs each count once, so its beam is wider than the n-gram's own."""
SPREAD = 7.0
"""A candidate further behind in the search all but never wins, so it is found only for probabilities and lists."""


class Candidates(NamedTuple):
    words: np.ndarray
    spellings: Strings
    spelt_as: np.ndarray
    """Each candidate's place in `spellings`."""
    paths: Strings
    """The n-gram's chunks, with any boundaries among them."""
    costs: Costs


class RescoredSearch:
    """The stages fall in three: those that spell a word, those up to the n-gram, and those that finish its chunks."""

    def __init__(self, archive: Archive, rescorer: Rescorer) -> None:
        self._archive, self.rescorer, names = archive, rescorer, archive.manifest.stages
        self.spelling = [stage.name for stage in archive.stages if stage.writes == "letters"]
        self.last = names[names.index("ngram") + 1 :]
        self.remembered: dict[Hashable, Candidates] | None = None
        self._searched = names[len(self.spelling) :]
        self._spelling = Cascade([archive.machines[name] for name in self.spelling], 0)
        self._searching, self._spell = candidate_route(archive, self._searched), Speller(archive.symbols)
        letters, ngram = self._spelling.outputs, archive.machines["ngram"]
        self._chunks, self._is_letter = len(ngram.outputs), np.arange(len(letters)) < len(ngram.inputs)
        written, boundaries = self._searching.outputs, set(archive.boundaries())
        self._is_boundary = np.array([symbol in boundaries for symbol in written])
        self._is_lent = np.array([is_stem(symbol, LENT) for symbol in written])
        if boundaries:  # then + is a boundary even if the lexicon has it as a letter too
            self._is_letter[letters.index(TYPED_BOUNDARY)] = False

    def suits(self, word: str) -> bool:
        """The experts cannot see a typed boundary, and would judge the word as if it had none."""
        return TYPED_BOUNDARY not in word or not self._is_boundary.any()

    def letters_in(self, spellings: Strings) -> Strings:
        """Those that the n-gram reads."""
        return filtered(spellings, self._is_letter[spellings.items])

    def finishers(self, weights: Mapping[str, float]) -> dict[str, Machine]:
        return {name: self._archive.machines[name].scaled(weights.get(name, 1)) for name in self.last}

    def finishing(self, weights: Mapping[str, float]) -> Cascade:
        return whole_route(self._archive, self.last, self.finishers(weights))

    @cached_property
    def _finishing(self) -> Cascade:
        return self.finishing(self.rescorer.weights)

    def search(self, strings: Strings, words: Sequence[str], request: Request) -> Rows:
        """A row's word is its string's place. A string has no rows if no candidate passes the last machines."""
        found = []
        for start in range(0, strings.total, BATCH):
            chosen = select(strings, np.arange(start, min(start + BATCH, strings.total)))
            rows = self._finish(self._recalled(chosen, words[start : start + BATCH], request), request)
            found.append(rows._replace(words=rows.words + start))
        return Rows.join(found)

    def _recalled(self, strings: Strings, words: Sequence[str], request: Request) -> Candidates:
        if (remembered := self.remembered) is None:
            return self.candidates(strings, words, request)
        if (found := remembered.get(key := (strings.items.tobytes(), tuple(words), request))) is None:
            if len(remembered) >= MOST_REMEMBERED:
                remembered.clear()
            found = remembered[key] = self.candidates(strings, words, request)
        return found

    def candidates(
        self, strings: Strings, words: Sequence[str], request: Request, wanted: Machine | None = None
    ) -> Candidates:
        spelt = self._spelling.search(strings, limit=SPELLINGS)
        letters = self.letters_in(spelt.outputs)
        judgement = self.rescorer.judge(letters, [words[index] for index in spelt.strings.tolist()])
        beams = (
            (math.inf, math.inf)
            if request.exact
            else (self._archive.manifest.beam + WIDENING, FRONT_BEAM + 2 * WIDENING)
        )
        # Two paths may spell the same phones, so a few more are asked for than are wanted.
        needed = CANDIDATES + request.n - 1 if request.exact else request.n + (request.n + 2) // 4
        route = candidate_route(self._archive, self._searched, wanted=wanted) if wanted else self._searching
        spread = SPREAD if request.n == 1 and not request.scores else math.inf
        found = route.search(spelt.outputs, needed, *beams, CANDIDATES + request.n - 1, judgement.letter_costs, spread)
        owners, chunks = spelt.strings[found.strings], filtered(found.outputs, found.outputs.items < self._chunks)
        costs = {"spelling": spelt.costs[found.strings]}
        if self._archive.manifest.lending:  # it is set against all the experts, so it must not share one's weight
            costs["lending"] = -self._archive.manifest.lending * self._trusted_letters(found.outputs)
            found = found._replace(costs=found.costs - costs["lending"])
        costs = judgement.rescore(found._replace(outputs=chunks), owners, costs)
        return Candidates(owners, spelt.outputs, found.strings, found.outputs, costs)

    def _trusted_letters(self, paths: Strings) -> np.ndarray:
        """By path, in its lent stems. A path starts with a boundary."""
        labels, places = paths.items, np.arange(len(paths.items))
        is_lent = self._is_lent[labels[np.maximum.accumulate(places * self._is_boundary[labels])]]
        counts = is_lent * (labels < self._chunks) - UNTRUSTED_LETTERS * self._is_lent[labels]
        return np.diff(np.append(0, np.cumsum(counts))[paths.bounds])

    def _finish(self, candidates: Candidates, request: Request) -> Rows:
        so_far, words = weighted(candidates.costs, self.rescorer.weights), candidates.words
        wanted = np.arange(len(words))
        if request.n == 1 and not request.scores and not self._finishing.has_negative_weights:
            # The last machines only add cost, so a candidate that is behind the leader's total need not be finished.
            order = np.lexsort((so_far, words))
            leaders = np.sort(order[np.unique(words[order], return_index=True)[1]])
            first = self._finished(candidates, so_far, leaders, 1)
            totals = np.full(words.max(initial=0) + 1, np.inf)
            totals[first.words] = first.costs
            rest = self._finished(candidates, so_far, np.setdiff1d(wanted[so_far < totals[words]], leaders), 1)
            rows = Rows.join([first, rest])
        else:
            rows = self._finished(candidates, so_far, wanted, request.n + request.scores)
        rows = rows.take(np.lexsort((rows.costs, rows.words)))
        return rows.distinct() if request.n > 1 or request.scores else rows

    def _finished(self, candidates: Candidates, so_far: np.ndarray, chosen: np.ndarray, variants: int) -> Rows:
        # Only optional rules give one path several pronunciations that are worth listing.
        varies = any(name in self._archive.manifest.steps for name in self.last)
        found = self._finishing.search(select(candidates.paths, chosen), variants if varies else 1)
        rows = chosen[found.strings]
        sources = np.full(len(rows), MODEL, np.int8)
        return Rows(candidates.words[rows], self._spell(found.outputs), so_far[rows] + found.costs, sources)


def weighted(costs: Costs, weights: Mapping[str, float]) -> np.ndarray:
    return np.asarray(np.sum([weights.get(name, 1) * own for name, own in costs.items()], 0))
