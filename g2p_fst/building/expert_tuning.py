"""Tunes the experts' weights and probabilities on words that the models being tried have not learnt."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fst.strings import Speller, select
from g2p_fst.archive.contents import Archive
from g2p_fst.building.ngram_selection import MOST_DEV_WORDS
from g2p_fst.decoding.answers import Request
from g2p_fst.decoding.rescored_search import RescoredSearch
from g2p_fst.decoding.rescorer import Costs
from g2p_fst.experts.ensemble import Ensemble
from g2p_fst.experts.ngram_experts import GROUPS
from g2p_fst.experts.storage import DEFAULT_WEIGHTS, TrainedExperts
from g2p_fst.experts.tuning import calibrate, fit_weights
from g2p_fst.lexicon.entries import Entry
from g2p_fst.progress import Reporter
from g2p_fst.symbols.characters import Alphabet


class Trial(NamedTuple):
    """A model, its taggers, and entries that they have not learnt."""

    archive: Archive
    members: list[dict[str, np.ndarray]]
    held_out: list[Entry]


def tuned(trained: TrainedExperts, trials: Sequence[Trial], reporter: Reporter) -> TrainedExperts:
    """On the words of all the trials together, starting from the weights that `trained` has."""
    tests = [test for trial in trials if (test := _Test(trial, trained)).words]
    if not tests:
        return trained
    firsts = np.cumsum([0, *(len(test.words) for test in tests)])

    def pooled(owners: Sequence[np.ndarray]) -> np.ndarray:
        return np.concatenate([own + first for own, first in zip(owners, firsts, strict=False)])

    owners, each, right = zip(*(test.candidates() for test in tests), strict=True)
    costs = {name: np.concatenate([own[name] for own in each]) for name in each[0]}
    absent = [name for group in GROUPS for name in group if name not in trials[0].archive.machines]
    weights = fit_weights(pooled(owners), costs, np.concatenate(right), trained.weights) | dict.fromkeys(absent, 0.0)
    owners, *columns = zip(*(test.ranking(weights) for test in tests), strict=True)
    words, (totals, is_right, twins) = pooled(owners), map(np.concatenate, columns)
    used = (name for name in costs if name in weights and np.abs(costs[name]).max(initial=0) > 0.01)
    error = 1 - is_right[np.unique(words, return_index=True)[1]].sum() / firsts[-1]
    which = "dev words" if len(trials) == 1 else "words held out in cross-validation"
    listed = ", ".join(f"{name} {weights[name]:.2f}" for name in used)
    reporter.note(f"With experts, {error:.1%} of the {which} are wrong. Weights: {listed}.")
    return trained._replace(weights=weights, calibration=calibrate(words, totals, is_right, twins))


class _Test:
    """A trial's readable words. Its methods give each row's word first."""

    def __init__(self, trial: Trial, trained: TrainedExperts) -> None:
        self._archive, self._trained = trial.archive, trained._replace(members=trial.members)
        self._ensemble = Ensemble(self._archive, self._trained)
        self._references: dict[str, set[tuple[str, ...]]] = {}
        for entry in trial.held_out:
            self._references.setdefault(entry.word, set()).add(self._ensemble.view(entry.symbols))
        words = list(self._references)[:: 1 + len(self._references) // MOST_DEV_WORDS]
        encoded = Alphabet(self._archive.machines[self._archive.manifest.stages[0]]).encode(words)
        readable = np.delete(np.arange(len(words)), list(encoded.unknown))
        self.words, self._strings = [words[index] for index in readable], select(encoded.strings, readable)

    def candidates(self) -> tuple[np.ndarray, Costs, np.ndarray]:
        """Their unweighted costs, and which are right."""
        search = RescoredSearch(self._archive, self._ensemble)
        candidates = search.candidates(self._strings, self.words, Request(scores=True))
        finished = search.finishing({}).search(candidates.paths)
        costs = {name: own[finished.strings] for name, own in candidates.costs.items()}
        for name in sorted(DEFAULT_WEIGHTS.keys() & search.last):
            costs[name] = finished.costs - search.finishing({name: 0}).search(candidates.paths).costs
        owners = candidates.words[finished.strings]
        return owners, costs, self._right(owners, Speller(self._archive.symbols)(finished.outputs))

    def ranking(self, weights: dict[str, float]) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
        """The pronunciations' costs, which are right, and which are twins of the first."""
        ensemble = Ensemble(self._archive, self._trained._replace(weights=weights))
        rows = RescoredSearch(self._archive, ensemble).search(self._strings, self.words, Request(scores=True))
        return rows.words, rows.costs, self._right(rows.words, rows.texts), ensemble.twins(rows)

    def _right(self, owners: np.ndarray, texts: list[str]) -> np.ndarray:
        view, pairs = self._ensemble.view, zip(owners.tolist(), texts, strict=True)
        return np.array([view(tuple(text.split(" "))) in self._references[self.words[n]] for n, text in pairs], bool)
