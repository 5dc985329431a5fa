"""Trains and tests systems and segmenters on the same splits."""

import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from statistics import fmean
from typing import Any

from g2p_fst.baselines.catalogue import Choice
from g2p_fst.baselines.resources import Resources
from g2p_fst.baselines.system import Inapplicable
from g2p_fst.baselines.training_set import Training
from g2p_fst.evaluation.boundaries import Boundaries, boundary_scores
from g2p_fst.evaluation.runs import Run
from g2p_fst.lexicon.entries import Entry
from g2p_fst.progress import count_of


class Comparison:
    """Over several splits, guesses and times add up, sizes are averaged, and details are those of the first."""

    def __init__(
        self, choices: list[Choice], segmenters: list[str], gold: Boundaries | None, resources: Resources
    ) -> None:
        self._choices, self._gold, self._resources, self._reporter = choices, gold, resources, resources.reporter
        self._runs = {choice.name: Run(choice.name) for choice in choices}
        self._boundaries: dict[str, list[dict[str, float]]] = {name: [] for name in segmenters}
        self.left_out: list[str] = []

    def add_split(self, name: str, entries: Sequence[Entry], words: Sequence[str]) -> None:
        training = Training(entries, self._resources)
        self._report_losses(training, words)
        for segmenter in self._boundaries:
            with self._attempting(segmenter), self._reporter.task(f"{name}segmenter {segmenter}"):
                self._score_boundaries(training, segmenter, words)
        for choice in (choice for choice in self._choices if choice.name not in self.left_out):
            with self._attempting(choice.name), self._reporter.task(name + choice.name):
                self._run(choice, training, words)

    def runs(self) -> list[Run]:
        return [run for name, run in self._runs.items() if name not in self.left_out]

    def boundaries(self) -> dict[str, dict[str, Any]]:
        scored = {name: rows for name, rows in self._boundaries.items() if rows}
        return {
            name: {key: round(fmean(row[key] for row in rows), 2) for key in rows[0]} for name, rows in scored.items()
        }

    def _run(self, choice: Choice, training: Training, words: Sequence[str]) -> None:
        """A segmenter is shared between systems, so its training is timed apart."""
        run, started, shared = self._runs[choice.name], time.perf_counter(), sum(training.segmenter_seconds.values())
        system = choice.train(training)
        trained, shared = time.perf_counter(), sum(training.segmenter_seconds.values()) - shared
        run.guesses |= {word: [guess] for word, guess in zip(words, system.predict(words), strict=True)}
        run.decoding_seconds += time.perf_counter() - trained
        run.training_seconds += trained - started - shared + training.aligning_seconds * (choice.system != "fst")
        run.details = run.details if run.sizes else system.details()
        run.note_training(training.entries, words)
        run.sizes.append(system.size())

    def _score_boundaries(self, training: Training, name: str, words: Sequence[str]) -> None:
        """With no boundaries given, those of the grammar's morphology stand in."""
        segmenter, spelling = training.segmenter(name), training.lexicon.spelling
        if self._gold:
            gold = self._gold.respelt(spelling)
        else:
            spellings = list(map(spelling, words))
            found = training.segmenter("morphology")(spellings) if self._resources.has_morphology else []
            gold = Boundaries(dict(zip(spellings, found, strict=False)), are_complete=True)
        if gold.cuts:
            scores = boundary_scores(gold, segmenter(list(gold.cuts)))
            self._boundaries[name].append(scores | {"training seconds": training.segmenter_seconds[name]})
        elif not self._gold:
            self._reporter.warn(f"{name}: its boundaries are not scored: that needs --boundaries, or a morphology")

    def _report_losses(self, training: Training, words: Sequence[str]) -> None:
        lexicon = training.lexicon
        if unaligned := len(training.entries) - len(lexicon.entries):
            self._reporter.warn(f"{count_of(unaligned, 'training entry', 'training entries')} could not be aligned")
        if changed := [word for word in words if lexicon.spelling(word) != lexicon.orthography.letters(word)]:
            self._reporter.warn(
                f"new letters in {count_of(len(changed), 'test word')}, such as {changed[0]!r}, "
                "are read without their accents or passed over"
            )

    @contextmanager
    def _attempting(self, name: str) -> Iterator[None]:
        try:
            yield
        except Inapplicable as error:
            if name not in self.left_out:
                self._reporter.warn(f"{name} is left out: {error}")
                self.left_out.append(name)
