"""All that is said about systems that pronounced the same words."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from statistics import fmean
from typing import Any

from g2p_fst.evaluation.error_classes import CLASSES, Mistake, diagnose
from g2p_fst.evaluation.scores import score
from g2p_fst.evaluation.statistics import mcnemar, wilson_interval
from g2p_fst.lexicon.entries import Entry
from g2p_fst.lexicon.inference import infer_notation
from g2p_fst.lexicon.marking import Marking
from g2p_fst.symbols.levels import LEVELS

TOP_CONFUSIONS = 10


@dataclass
class Run:
    name: str
    guesses: dict[str, list[tuple[str, ...]]] = field(default_factory=dict)
    """By word, best first."""
    training_seconds: float = 0.0
    decoding_seconds: float = 0.0
    sizes: list[int] = field(default_factory=list)
    details: dict[str, Any] = field(default_factory=dict)


class Report:
    """`level` is that of the tests, the weighted error and the mistakes. By default it is the finest that is marked."""

    def __init__(
        self, reference: list[Entry], runs: Sequence[Run], level: str | None, frequencies: Counter[str]
    ) -> None:
        notation = infer_notation(reference)
        self.level = level or ("exact" if notation.syllables else "phones" if notation.stress == "none" else "stress")
        self._reference, self._frequencies, marking = reference, frequencies, Marking.of(reference, notation)
        self._accepted: dict[str, list[tuple[str, ...]]] = {}
        for entry in reference:
            self._accepted.setdefault(entry.word, []).append(entry.symbols)
        self.words = len(self._accepted)
        self._wrong = {run.name: {level: self._wrong_words(run, level) for level in LEVELS} for run in runs}
        self.mistakes: dict[str, list[Mistake]] = {
            run.name: [
                diagnose(word, _first(run, word), own, self.level, marking)
                for word, own in self._accepted.items()
                if word in self._wrong[run.name][self.level]
            ]
            for run in runs
        }
        self.systems = {run.name: self._figures(run) for run in runs}
        self.segmenters: dict[str, dict[str, Any]] = {}

    def _wrong_words(self, run: Run, level: str) -> set[str]:
        view = LEVELS[level]
        guesses = ((word, _first(run, word), own) for word, own in self._accepted.items())
        return {word for word, guess, own in guesses if not guess or view(guess) not in map(view, own)}

    def _figures(self, run: Run) -> dict[str, Any]:
        wrong, mistakes = self._wrong[run.name][self.level], self.mistakes[run.name]
        classes = Counter(name for mistake in mistakes for name in mistake.classes)
        confusions = Counter(pair for mistake in mistakes for pair in mistake.confusions).most_common(TOP_CONFUSIONS)
        others = {name: own[self.level] for name, own in self._wrong.items() if name != run.name}
        tokens = {word: self._frequencies[word.lower()] for word in self._accepted}
        total = sum(tokens.values())
        return score(self._reference, run.guesses).as_dict() | {
            "intervals": {level: wilson_interval(len(own), self.words) for level, own in self._wrong[run.name].items()},
            "p_values": {
                name: float(f"{mcnemar(len(wrong - own), len(own - wrong)):.3g}") for name, own in others.items()
            },
            "weighted": round(100 * sum(tokens[word] for word in wrong) / total, 2) if total else None,
            "error_classes": {name: classes[name] for name in CLASSES},
            "confusions": [{"reference": pair[0], "guess": pair[1], "count": count} for pair, count in confusions],
            "training_seconds": round(run.training_seconds, 2),
            "decoding_seconds": round(run.decoding_seconds, 2),
            "bytes": round(fmean(run.sizes)),
            "details": run.details,
        }


def _first(run: Run, word: str) -> tuple[str, ...]:
    return next(iter(run.guesses.get(word, ())), ())
