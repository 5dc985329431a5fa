"""Picks the words of a list that are most worth transcribing next."""

import unicodedata
from collections.abc import Iterable, Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np

from g2p_fst.curation.coverage import covering
from g2p_fst.decoding.answers import Request
from g2p_fst.decoding.decoder import Decoder
from g2p_fst.decoding.streaming import batched
from g2p_fst.progress import Reporter, count_of

LEAST_DOUBT = 0.1
"""Added to every word's doubt: a model of few words, or of rules alone, is often sure and wrong."""
MOST_KNOWN = 5_000
"""A larger lexicon covers all common spellings, and only the model's doubt says what it lacks."""


class Suggestion(NamedTuple):
    word: str
    symbols: tuple[str, ...]
    """The model's guess. Empty if there is no model, or it has none."""
    probability: float | None


def suggestions(words: Iterable[str], n: int, decoder: Decoder | None, reporter: Reporter) -> list[Suggestion]:
    """At most `n`, the most useful first. The model's listed words are not among them."""
    distinct = list(dict.fromkeys(unicodedata.normalize("NFC", word) for word in words))
    pool = [word for word in distinct if any(map(str.isalpha, word)) and not any(map(str.isdigit, word))]
    if len(pool) < len(distinct):
        reporter.warn(
            f"{count_of(len(distinct) - len(pool), 'line')} with a digit or with no letter cannot be suggested"
        )
    if decoder:
        listed = {*decoder.lookup.lexicon.find(pool), *decoder.lookup.exceptions.find(pool)}
        pool = [word for index, word in enumerate(pool) if index not in listed]
        known = [entry.word for entry in islice(decoder.lookup.lexicon, MOST_KNOWN)]
        guesses, doubts = _guesses(decoder, pool, reporter)
        chosen = covering(pool, n, known if len(known) < MOST_KNOWN else [], doubts + LEAST_DOUBT)
        found = [guesses[index] for index in chosen]
    else:
        found = [Suggestion(pool[index], (), None) for index in covering(pool, n)]
    if len(found) < n:
        reporter.warn(f"the list has only {count_of(len(found), 'word')} to suggest")
    return found


def _guesses(decoder: Decoder, words: Sequence[str], reporter: Reporter) -> tuple[list[Suggestion], np.ndarray]:
    """Also each guess's chance of being wrong, which is taken to be 1 if the model lacks one of its letters."""
    guesses, doubts, batches = [Suggestion(word, (), None) for word in words], np.ones(len(words)), list(batched(words))
    strange, first = set[str](), 0
    with reporter.task("Pronouncing the list", len(batches)) as tick:
        for batch in batches:
            answers = decoder.decode(batch, Request(scores=True))
            strange |= {subject for subject in answers.problems.warnings if len(subject) == 1}
            places = (first + answers.rows.words).tolist()
            for index, text, chance in zip(places, answers.rows.texts, answers.probabilities.tolist(), strict=True):
                guesses[index] = Suggestion(words[index], tuple(text.split(" ")), chance)
                doubts[index] = 1 - chance * strange.isdisjoint(words[index])
            first += len(batch)
            tick()
    return guesses, doubts
