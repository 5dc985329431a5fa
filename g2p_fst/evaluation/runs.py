"""Has a model pronounce the words of a reference lexicon, once or for each fold."""

import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from g2p_fst.decoding.answers import Request
from g2p_fst.decoding.decoder import Decoder
from g2p_fst.decoding.streaming import batched
from g2p_fst.errors import Problems
from g2p_fst.lexicon.entries import Entry
from g2p_fst.lexicon.splits import Split
from g2p_fst.progress import Reporter


@dataclass
class Run:
    name: str
    guesses: dict[str, list[tuple[str, ...]]] = field(default_factory=dict)
    """By word, best first."""
    training_seconds: float = 0.0
    decoding_seconds: float = 0.0
    sizes: list[int] = field(default_factory=list)
    details: dict[str, Any] = field(default_factory=dict)
    trained_on: set[str] | None = field(default_factory=set)
    """The test words that its training lexicon has, in any case. None if that is not known."""
    from_exceptions: set[str] = field(default_factory=set)
    """The test words that the grammar's exceptions answered."""

    def note_training(self, training: Iterable[Entry], words: Iterable[str]) -> None:
        if self.trained_on is not None:
            known = {entry.word.lower() for entry in training}
            self.trained_on |= {word for word in words if word.lower() in known}


@dataclass
class Examiner:
    request: Request
    reporter: Reporter
    complain: Callable[[list[str], Problems], None]

    def test(self, name: str, decoder: Decoder, size: int, reference: Sequence[Entry]) -> Run:
        """An imported model does not list what it learnt from."""
        run, words = Run(name, sizes=[size]), _words(reference)
        imported = not decoder.archive.manifest.backoff
        run.trained_on = None if imported else {words[index] for index in decoder.lookup.lexicon.find(words)}
        if self.request.lookup:
            run.from_exceptions = {words[index] for index in decoder.lookup.find(words)[0]}
        self._pronounce(run, decoder, words, self.request)
        return run

    def cross_validate(
        self, name: str, train: Callable[[list[Entry]], tuple[Decoder, int]], splits: Sequence[Split]
    ) -> Run:
        """`train` gives a model and its size. Nothing is looked up: no fold holds out the grammar's exceptions."""
        run = Run(name)
        for number, (training, own) in enumerate(splits, 1):
            started = time.perf_counter()
            with self.reporter.task(f"Training for fold {number} of {len(splits)}"):
                decoder, size = train(training)
            run.training_seconds += time.perf_counter() - started
            run.sizes.append(size)
            run.note_training(training, _words(own))
            self._pronounce(run, decoder, _words(own), self.request._replace(lookup=False))
        return run

    def _pronounce(self, run: Run, decoder: Decoder, words: list[str], request: Request) -> None:
        batches = list(batched(words))
        with self.reporter.task("Pronouncing", len(batches)) as tick:
            for batch in batches:
                # The first guess is the one that `fst decode` prints, whose beam is narrower than an n-best search's.
                for wanted in sorted({1, request.n}):
                    started = time.perf_counter()
                    answers = decoder.decode(batch, request._replace(n=wanted))
                    run.decoding_seconds += (time.perf_counter() - started) * (wanted == 1)
                    for index, text in zip(answers.rows.words.tolist(), answers.rows.texts, strict=True):
                        ranked, guess = run.guesses.setdefault(batch[index], []), tuple(text.split(" "))
                        ranked += [guess] * (len(ranked) < request.n and guess not in ranked)
                self.complain(batch, answers.problems)
                tick()


def _words(entries: Iterable[Entry]) -> list[str]:
    return list(dict.fromkeys(entry.word for entry in entries))
