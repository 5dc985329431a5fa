"""An archive's experts together, as the rescorer that decoding asks for."""

from collections.abc import Mapping, Sequence

import numpy as np

from fst.cascade import Found
from fst.layout import Strings
from fst.strings import select
from g2p_fst.archive.contents import Archive
from g2p_fst.decoding.answers import Rows
from g2p_fst.decoding.decoder import Decoder
from g2p_fst.decoding.rescored_search import weighted
from g2p_fst.decoding.rescorer import Costs
from g2p_fst.experts.ngram_experts import NgramExperts
from g2p_fst.experts.storage import DEFAULT_WEIGHTS, TrainedExperts
from g2p_fst.experts.tagger_expert import TaggerExpert
from g2p_fst.experts.tagger_shape import cases_of
from g2p_fst.symbols.levels import LEVELS

CLOSE = 1.0
"""Only candidates this near the best are put to the further taggers, which seldom overturn more."""
NEGLIGIBLE = 8.0
"""A candidate this far behind has too small a share to be worth comparing with the best."""


def decoder_with_experts(archive: Archive) -> Decoder:
    packed = archive.attachments.get("experts")
    return Decoder(archive, Ensemble(archive, TrainedExperts.unpack(packed)) if packed else None)


class Ensemble:
    def __init__(self, archive: Archive, trained: TrainedExperts) -> None:
        self.weights: Mapping[str, float] = trained.weights
        self._calibration, self.ngrams = trained.calibration, NgramExperts(archive.machines)
        self.first, *self.further = (
            TaggerExpert(trained, member, archive.machines["ngram"]) for member in range(len(trained.members))
        )
        # A lexicon that marks no syllables is taken to be no authority on secondary stress either.
        self.view = LEVELS["exact" if archive.manifest.notation.syllables else "stress"]
        if archive.manifest.notation.stress == "none" and "stress" in archive.manifest.after_lookup:
            self.view = LEVELS["phones"]  # the grammar adds a stress that no entry has

    def judge(self, letters: Strings, words: Sequence[str]) -> "_Judgement":
        return _Judgement(self, letters, cases_of(words))

    def probabilities(self, rows: Rows) -> np.ndarray:
        return self._calibration.probabilities(rows.words, rows.costs, self.twins(rows))

    def twins(self, rows: Rows) -> np.ndarray:
        """Which later rows differ from their word's first only in what `view` ignores."""
        firsts, twins = np.searchsorted(rows.words, rows.words), np.zeros(len(rows.words), bool)
        near = np.flatnonzero((rows.ranks() > 0) & (rows.costs < rows.costs[firsts] + NEGLIGIBLE))
        views = {row: self.view(tuple(rows.texts[row].split(" "))) for row in np.union1d(near, firsts[near]).tolist()}
        twins[near] = [views[row] == views[first] for row, first in zip(near, firsts[near], strict=True)]
        return twins


class _Judgement:
    def __init__(self, ensemble: Ensemble, letters: Strings, cases: np.ndarray) -> None:
        self._ensemble, self._letters, self._cases = ensemble, letters, cases
        self._tagging = ensemble.first.read(letters, cases)
        self.letter_costs = self._tagging.letter_costs()

    def rescore(self, found: Found, words: np.ndarray, costs: Costs) -> Costs:
        owners, chunks = found.strings.astype(np.int64), found.outputs
        own = self._tagging.candidate_costs(owners, chunks) | self._ensemble.ngrams.costs(self._letters, owners, chunks)
        costs = own | {"morphology": found.costs - own["ngram"] - own["tagger"]} | costs
        if self._ensemble.further and len(rows := _close_calls(words, costs)):
            self._reconsider(costs, rows, owners[rows], select(chunks, rows))
        return costs

    def _reconsider(self, costs: Costs, rows: np.ndarray, owners: np.ndarray, chunks: Strings) -> None:
        """In `rows`, the first tagger's costs become the weighted mean of all the taggers'."""
        votes, (spellings, owners) = 1, np.unique(owners, return_inverse=True)
        for expert in self._ensemble.further:
            votes += expert.votes
            tagging = expert.read(select(self._letters, spellings), self._cases[spellings])
            for name, own in tagging.candidate_costs(owners, chunks).items():
                costs[name][rows] += expert.votes / votes * (own - costs[name][rows])


def _close_calls(words: np.ndarray, costs: Costs) -> np.ndarray:
    """The rows near their word's best, if it has several. By the default weights, so that tuning changes nothing."""
    totals, least = weighted(costs, DEFAULT_WEIGHTS), np.full(words.max(initial=0) + 1, np.inf)
    np.minimum.at(least, words, totals)
    close = totals < least[words] + CLOSE
    return np.flatnonzero(close & (np.bincount(words, close)[words] > 1))
