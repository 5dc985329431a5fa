"""Decoding with experts: they weight the letters in the search, then rescore its best paths.

Every candidate is a path of the whole transducer, so whatever the grammar forbids or rewrites stays that way.
"""

import math
from typing import NamedTuple

import numpy as np

from fst.cascade import Cascade
from fst.layout import NO_BIASES, Strings
from fst.strings import Speller, filtered, select, unpack
from g2p_fst.decoding.answers import MODEL, Request, Rows
from g2p_fst.decoding.routes import candidate_route, whole_route
from g2p_fst.experts.bundle import DEFAULT_WEIGHTS, Bundle
from g2p_fst.experts.interface import Expert, Reading
from g2p_fst.experts.joint_ngrams import NgramExpert
from g2p_fst.experts.phone_ngrams import PhoneExpert
from g2p_fst.experts.tagger_expert import TaggerExpert
from g2p_fst.parts import Parts
from g2p_fst.symbols.characters import TYPED_BOUNDARY
from g2p_fst.symbols.levels import LEVELS

BATCH = 512
CANDIDATES = 10
SPELLINGS = 4
WIDENING, FRONT_BEAM = 2.0, 3.0
"""In the search the n-gram and the tagger each count once, so its beam is wider than the n-gram's own."""
CLOSE = 1.0
"""Only candidates this near the best are put to the further taggers, which seldom overturn more."""
NEGLIGIBLE = 8.0
"""A candidate this far behind has too small a share to be worth comparing with the best."""


class Candidates(NamedTuple):
    words: np.ndarray
    paths: Strings
    """The n-gram's chunks, with any boundaries among them."""
    costs: dict[str, np.ndarray]
    """By expert, and for the machines up to the n-gram, before weighting."""
    reconsidered: np.ndarray
    """The rows that all the taggers have judged."""


class Panel:
    def __init__(self, parts: Parts, bundle: Bundle) -> None:
        self.bundle, ngram, names = bundle, parts.machines["ngram"], parts.cascade()
        reverse = parts.machines["reversed"]
        if (reverse.inputs, reverse.outputs) != (ngram.inputs, ngram.outputs) or "context" in names:
            raise ValueError("the n-grams do not fit together")
        self._experts: list[Expert] = [
            TaggerExpert(bundle, 0, ngram),
            NgramExpert("ngram", ngram, backwards=False),
            NgramExpert("reversed", reverse, backwards=True),
            PhoneExpert(parts.machines, ngram.outputs),
        ]
        self._further = [TaggerExpert(bundle, member, ngram) for member in range(1, len(bundle.members))]
        # With a morphology, + is a boundary even if the lexicon has it as a letter too.
        self._typed_boundary = parts.machines["morphology"].inputs.index(TYPED_BOUNDARY) if "morphology" in names else 0
        self._beam = float(parts.manifest["beam"]) + WIDENING
        self._letters, self._chunks = len(ngram.inputs), len(ngram.outputs)
        self._spelling, self._searching = Cascade([parts.machines["spelling"]], 0), candidate_route(parts, names[1:])
        self._parts, self._last = parts, names[names.index("chunks") :]
        self._finishing, self._spell = self.finishing(bundle.weights), Speller(parts.machines[names[-1]].outputs)
        # A lexicon that marks no syllables is taken to be no authority on secondary stress either.
        self.view = LEVELS["exact" if parts.manifest["notation"]["syllables"] else "stress"]

    def finishing(self, weights: dict[str, float]) -> Cascade:
        """The machines after the n-gram."""
        machines = {name: self._parts.machines[name].scaled(weights.get(name, 1)) for name in self._last}
        return whole_route(self._parts, self._last, machines)

    def search(self, strings: Strings, cases: np.ndarray, request: Request) -> Rows:
        """A row's word is its string's place. A string has no rows if no candidate passes the last machines."""
        found = []
        for start in range(0, strings.total, BATCH):
            chosen = np.arange(start, min(start + BATCH, strings.total))
            rows = self._finish(self.candidates(select(strings, chosen), cases[chosen], request), request)
            found.append(rows._replace(words=rows.words + start))
        return Rows.join(found)

    def twins(self, rows: Rows) -> np.ndarray:
        """Which later rows differ from their word's first only in what `view` ignores."""
        firsts, twins = np.searchsorted(rows.words, rows.words), np.zeros(len(rows.words), bool)
        near = np.flatnonzero((rows.ranks() > 0) & (rows.costs < rows.costs[firsts] + NEGLIGIBLE))
        views = {row: self.view(tuple(rows.texts[row].split(" "))) for row in np.union1d(near, firsts[near]).tolist()}
        twins[near] = [views[row] == views[first] for row, first in zip(near, firsts[near], strict=True)]
        return twins

    def candidates(self, strings: Strings, cases: np.ndarray, request: Request) -> Candidates:
        spelt = self._spelling.search(strings, limit=SPELLINGS)
        readings = self._read(spelt.outputs, cases[spelt.strings], self._experts)
        biases = next(filter(None, (reading.letter_costs() for reading in readings)), NO_BIASES)
        beams = (math.inf, math.inf) if request.exact else (self._beam, FRONT_BEAM)
        # Two paths may spell the same phones, so a few more are asked for than are wanted.
        needed = CANDIDATES + request.n - 1 if request.exact else request.n + (request.n + 2) // 4
        found = self._searching.search(spelt.outputs, needed, *beams, CANDIDATES + request.n - 1, biases)
        costs = self._costs(readings, found.strings, found.outputs)
        costs["morphology"] = found.costs - costs["ngram"] - costs["tagger"]
        costs["spelling"] = spelt.costs[found.strings]
        words = spelt.strings[found.strings]
        rows = _close_calls(words, costs) if self._further else np.zeros(0, np.int64)
        spellings, owners = np.unique(found.strings[rows], return_inverse=True)
        letters, paths = select(spelt.outputs, spellings), select(found.outputs, rows)
        self._reconsider(costs, rows, letters, cases[spelt.strings[spellings]], owners, paths)
        return Candidates(words, found.outputs, costs, rows)

    def judge(self, word: Strings, cases: np.ndarray, letters: Strings, path: Strings) -> dict[str, np.ndarray]:
        """Each expert's cost, as in decoding, for a path of one word. `letters` are what the n-gram read."""
        only, rivals = np.zeros(1, np.int64), self.candidates(word, cases, Request())
        costs = self._costs(self._read(letters, cases, self._experts), only, path)
        if unpack(self._plain(path))[0] in unpack(self._plain(select(rivals.paths, rivals.reconsidered))):
            self._reconsider(costs, only, letters, cases, only, path)
        return costs

    def _reconsider(
        self,
        costs: dict[str, np.ndarray],
        rows: np.ndarray,
        letters: Strings,
        cases: np.ndarray,
        owners: np.ndarray,
        paths: Strings,
    ) -> None:
        """In `rows`, the first tagger's costs become the weighted mean of all the taggers'."""
        votes = 1
        for expert in self._further if len(rows) else ():
            votes += expert.votes
            for name, own in self._costs(self._read(letters, cases, [expert]), owners, paths).items():
                costs[name][rows] += expert.votes / votes * (own - costs[name][rows])

    def _read(self, letters: Strings, cases: np.ndarray, experts: list[Expert]) -> list[Reading]:
        plain = filtered(letters, (letters.items < self._letters) & (letters.items != self._typed_boundary))
        return [expert.read(plain, cases) for expert in experts]

    def _plain(self, paths: Strings) -> Strings:
        return filtered(paths, paths.items < self._chunks)

    def _costs(self, readings: list[Reading], owners: np.ndarray, paths: Strings) -> dict[str, np.ndarray]:
        chunks, owners = self._plain(paths), owners.astype(np.int64)
        return {name: costs for reading in readings for name, costs in reading.candidate_costs(owners, chunks).items()}

    def _finish(self, candidates: Candidates, request: Request) -> Rows:
        weights, words = self.bundle.weights, candidates.words
        so_far = _weighted(candidates.costs, weights)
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
        found = self._finishing.search(select(candidates.paths, chosen), variants if self._finishing_varies else 1)
        rows = chosen[found.strings]
        sources = np.full(len(rows), MODEL, np.int8)
        return Rows(candidates.words[rows], self._spell(found.outputs), so_far[rows] + found.costs, sources)

    @property
    def _finishing_varies(self) -> bool:
        """Only optional rules give one path several pronunciations that are worth listing."""
        return "phonology" in self._last


def _weighted(costs: dict[str, np.ndarray], weights: dict[str, float]) -> np.ndarray:
    return np.asarray(np.sum([weights.get(name, 1) * own for name, own in costs.items()], 0))


def _close_calls(words: np.ndarray, costs: dict[str, np.ndarray]) -> np.ndarray:
    """The rows near their word's best, if it has several. By the default weights, so that tuning changes nothing."""
    totals, least = _weighted(costs, DEFAULT_WEIGHTS), np.full(words.max(initial=0) + 1, np.inf)
    np.minimum.at(least, words, totals)
    close = totals < least[words] + CLOSE
    return np.flatnonzero(close & (np.bincount(words, close)[words] > 1))
