"""Labels untranscribed words with all the experts, as examples for a single tagger."""

from collections.abc import Sequence

import numpy as np

from fst.layout import Strings
from fst.strings import filtered, from_lengths, select
from g2p_fst.archive.contents import Archive
from g2p_fst.decoding.answers import Request
from g2p_fst.decoding.rescored_search import BATCH, RescoredSearch, weighted
from g2p_fst.decoding.streaming import batched, map_in_order
from g2p_fst.experts.ensemble import Ensemble
from g2p_fst.experts.storage import TrainedExperts
from g2p_fst.experts.tagger_examples import Doubts, Examples
from g2p_fst.experts.tagger_shape import cases_of
from g2p_fst.progress import Reporter
from g2p_fst.symbols.characters import Alphabet

_Labelled = tuple[np.ndarray, ...]
"""Lengths, letters, classes, cases, rivals and their shares."""


def taught_examples(
    archive: Archive, trained: TrainedExperts, like: Examples, pool: Sequence[str], jobs: int, reporter: Reporter
) -> Examples:
    """Of the words that the model can read and pronounce."""
    ensemble = Ensemble(archive, trained)
    search, alphabet = RescoredSearch(archive, ensemble), Alphabet(archive.machines[archive.manifest.stages[0]])
    finishing, first = search.finishing(trained.weights), ensemble.first

    def label(words: list[str]) -> _Labelled:
        encoded = alphabet.encode(words)
        readable = np.delete(np.arange(len(words)), list(encoded.unknown))
        words = [words[index] for index in readable]
        candidates = search.candidates(select(encoded.strings, readable), words, Request(scores=True))
        finished = finishing.search(candidates.paths)
        totals = weighted(candidates.costs, trained.weights)[finished.strings] + finished.costs
        order = np.lexsort((totals, candidates.words[finished.strings]))
        rows, totals = finished.strings[order], totals[order]
        leaders = np.searchsorted(candidates.words[rows], candidates.words[rows])
        alike = candidates.spelt_as[rows] == candidates.spelt_as[rows[leaders]]
        rows, masses = rows[alike], np.exp(totals[leaders] - totals)[alike]
        _, firsts, owners = np.unique(candidates.words[rows], return_index=True, return_inverse=True)
        paths = select(candidates.paths, rows)
        chunks = filtered(paths, paths.items < len(first.classes))
        classes = chunks._replace(items=first.classes[chunks.items])
        letters = search.letters_in(select(candidates.spellings, candidates.spelt_as[rows[firsts]]))
        best, cases = select(classes, firsts), cases_of(words)[candidates.words[rows[firsts]]]
        return np.diff(best.bounds), first.letters[letters.items], best.items, cases, *doubts(classes, owners, masses)

    batches = list(batched(filter(search.suits, pool), BATCH))
    with reporter.task("Pronouncing words to teach with", len(batches)) as tick:
        labelled = []
        for own in map_in_order(label, batches or [[]], jobs):
            labelled.append(own)
            tick()
    lengths, letters, targets, cases, *doubted = (np.concatenate(own, -1) for own in zip(*labelled, strict=True))
    return like._replace(letters=from_lengths(lengths, letters), targets=targets, cases=cases, doubts=Doubts(*doubted))


def doubts(candidates: Strings, owners: np.ndarray, masses: np.ndarray) -> Doubts:
    """At each letter of each word's first candidate, among the candidates that have the context which a head sees.

    Candidates are grouped by word, heaviest first, and a word's are all of one length.
    """
    firsts = np.unique(owners, return_index=True)[1]
    best, lengths = select(candidates, firsts), np.diff(candidates.bounds)
    places = select(best._replace(items=np.arange(len(best.items))), owners).items
    differs, masses = candidates.items != best.items[places], np.repeat(masses, lengths)
    so_far = np.append(0, np.cumsum(differs))
    same_left = so_far[:-1] == np.repeat(so_far[candidates.bounds[:-1]], lengths)
    same_right = so_far[1:] == np.repeat(so_far[candidates.bounds[1:]], lengths)
    rivals, shares = np.zeros((3, len(best.items)), np.int16), np.zeros((3, len(best.items)), np.float32)
    for head, counted in enumerate((np.ones_like(differs), same_left, same_right)):
        against = np.flatnonzero(counted & differs)
        doubted, heaviest = np.unique(places[against], return_index=True)
        rivals[head, doubted] = candidates.items[against[heaviest]]
        total, other = (np.bincount(places, masses * own, len(best.items)) for own in (counted, counted & differs))
        shares[head] = other / total
    return Doubts(rivals, shares)
