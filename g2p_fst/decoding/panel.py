"""Decoding with experts: they weight the letters in the search, then rescore its best paths.

Every candidate is a path of the whole transducer, so whatever the grammar forbids or rewrites stays that way.
"""

import math
from typing import NamedTuple

import numpy as np

from fst.cascade import Cascade
from fst.layout import NO_BIASES, Strings
from fst.strings import Speller, filtered, select
from g2p_fst.decoding.answers import MODEL, Request, Rows
from g2p_fst.decoding.routes import candidate_route, whole_route
from g2p_fst.experts.bundle import Bundle
from g2p_fst.experts.interface import Expert, Reading
from g2p_fst.experts.ngrams import NgramExpert
from g2p_fst.experts.tagging import TaggerExpert
from g2p_fst.morphology.analyzer import TYPED_BOUNDARY
from g2p_fst.parts import Parts

BATCH = 512
CANDIDATES = 10
SPELLINGS = 4
WIDENING, FRONT_BEAM = 2.0, 3.0
"""In the search the n-gram and the tagger each count once, so its beam is wider than the n-gram's own."""


class Candidates(NamedTuple):
    words: np.ndarray
    paths: Strings
    """The n-gram's chunks, with any boundaries among them."""
    costs: dict[str, np.ndarray]
    """By expert, and for the machines up to the n-gram, before weighting."""


class Panel:
    def __init__(self, parts: Parts, bundle: Bundle) -> None:
        self.bundle, ngram, names = bundle, parts.machines["ngram"], parts.cascade()
        reverse = parts.machines["reversed"]
        if (reverse.inputs, reverse.outputs) != (ngram.inputs, ngram.outputs) or "context" in names:
            raise ValueError("the n-grams do not fit together")
        self._experts: list[Expert] = [
            TaggerExpert(bundle, ngram),
            NgramExpert("ngram", ngram, backwards=False),
            NgramExpert("reversed", reverse, backwards=True),
        ]
        # With a morphology, + is a boundary even if the lexicon has it as a letter too.
        self._typed_boundary = parts.machines["morphology"].inputs.index(TYPED_BOUNDARY) if "morphology" in names else 0
        self._beam = float(parts.manifest["beam"]) + WIDENING
        self._letters, self._chunks = len(ngram.inputs), len(ngram.outputs)
        self._spelling, self._searching = Cascade([parts.machines["spelling"]], 0), candidate_route(parts, names[1:])
        self._parts, self._last = parts, names[names.index("chunks") :]
        self._finishing, self._spell = self.finishing(bundle.weights), Speller(parts.machines[names[-1]].outputs)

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

    def candidates(self, strings: Strings, cases: np.ndarray, request: Request) -> Candidates:
        spelt = self._spelling.search(strings, limit=SPELLINGS)
        readings = self._read(spelt.outputs, cases[spelt.strings])
        biases = next(filter(None, (reading.letter_costs() for reading in readings)), NO_BIASES)
        beams = (math.inf, math.inf) if request.exact else (self._beam, FRONT_BEAM)
        # Two paths may spell the same phones, so a few more are asked for than are wanted.
        needed = CANDIDATES + request.n - 1 if request.exact else request.n + (request.n + 2) // 4
        found = self._searching.search(spelt.outputs, needed, *beams, CANDIDATES + request.n - 1, biases)
        costs = self._costs(readings, found.strings, found.outputs)
        costs["morphology"] = found.costs - costs["ngram"] - costs["tagger"]
        costs["spelling"] = spelt.costs[found.strings]
        return Candidates(spelt.strings[found.strings], found.outputs, costs)

    def judge(self, letters: Strings, cases: np.ndarray, paths: Strings) -> dict[str, np.ndarray]:
        """Each expert's costs for one path of each word."""
        return self._costs(self._read(letters, cases), np.arange(paths.total), paths)

    def _read(self, letters: Strings, cases: np.ndarray) -> list[Reading]:
        plain = filtered(letters, (letters.items < self._letters) & (letters.items != self._typed_boundary))
        return [expert.read(plain, cases) for expert in self._experts]

    def _costs(self, readings: list[Reading], owners: np.ndarray, paths: Strings) -> dict[str, np.ndarray]:
        chunks, owners = filtered(paths, paths.items < self._chunks), owners.astype(np.int64)
        return {name: costs for reading in readings for name, costs in reading.candidate_costs(owners, chunks).items()}

    def _finish(self, candidates: Candidates, request: Request) -> Rows:
        weights, words = self.bundle.weights, candidates.words
        so_far = np.sum([weights.get(name, 1) * costs for name, costs in candidates.costs.items()], 0)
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
