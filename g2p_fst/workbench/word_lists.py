"""The word list that the page reviews and watches."""

import os
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from g2p_fst.decoding.decoder import Decoder
from g2p_fst.decoding.streaming import batched, map_in_order
from g2p_fst.evaluation.difference import Words, best_of, read_words, strictest_level
from g2p_fst.lexicon.entries import Entry
from g2p_fst.progress import Reporter

Result = TypeVar("Result")

BATCH = 1_000
"""Small, so that every core has work, and the work soon stops when it is cancelled."""


@dataclass
class WordList:
    name: str
    words: Words
    level: str | None
    """At which its pronunciations are compared, if it has any."""
    answers: dict[str, str] | None = None
    """Those of the last model that has been through the whole list."""

    def entries(self) -> list[Entry]:
        return [entry for own in self.words.values() for entry in own]


def read_list(name: str, path: Path, reporter: Reporter) -> WordList:
    words = read_words(path)
    entries = [entry for own in words.values() for entry in own]
    return WordList(name, words, strictest_level(entries) if entries else None)


def in_batches(
    function: Callable[[list[str]], Result], words: list[str], title: str, reporter: Reporter
) -> Iterator[Result]:
    batches = list(batched(sorted(words), BATCH))  # neighbours share much of their search
    with reporter.task(title, len(batches)) as tick:
        for result in map_in_order(function, batches, min(os.cpu_count() or 1, 8)):
            yield result
            tick()


def answers_of(decoder: Decoder, words: list[str], title: str, reporter: Reporter) -> dict[str, str]:
    found = in_batches(lambda batch: zip(batch, best_of(decoder, batch), strict=True), words, title, reporter)
    return dict(pair for pairs in found for pair in pairs)
