"""All that is said about systems that pronounced the same words."""

from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from statistics import fmean
from typing import Any

from g2p_fst.errors import InputError
from g2p_fst.evaluation.error_classes import CLASSES, Mistake, diagnose
from g2p_fst.evaluation.mismatch import mismatches
from g2p_fst.evaluation.runs import Run
from g2p_fst.evaluation.scores import score
from g2p_fst.evaluation.statistics import mcnemar, wilson_interval
from g2p_fst.lexicon.corpus import count_words
from g2p_fst.lexicon.entries import Entry
from g2p_fst.lexicon.inference import infer_notation
from g2p_fst.lexicon.marking import Marking
from g2p_fst.progress import Reporter, count_of
from g2p_fst.symbols.levels import LEVELS
from g2p_fst.symbols.notation import BOUNDARY, Notation

TOP_CONFUSIONS = 10


class Report:
    """`level` is that of the tests, the weighted error and the mistakes. By default it is the finest that is marked."""

    def __init__(
        self, reference: list[Entry], runs: Sequence[Run], level: str | None, frequencies: Counter[str]
    ) -> None:
        notation = infer_notation(reference)
        self.not_applicable = _not_applicable(reference, notation, runs)
        """Why, by level."""
        self.level = _applicable_level(level, notation, self.not_applicable)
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
        self.warnings = list(_flattery(runs))
        for run in runs:
            guesses = [guess for own in run.guesses.values() for guess in own]
            found = mismatches([entry.symbols for entry in reference], guesses)
            self.warnings += (f"{run.name}: {mismatch}" for mismatch in found)
        self.warnings += _passed_over(level, self.level, self.not_applicable)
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
        figures: dict[str, Any] = score(self._reference, run.guesses).as_dict() | {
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
            "trained_on": None if run.trained_on is None else len(run.trained_on),
            "from_exceptions": len(run.from_exceptions),
            "not_applicable": list(self.not_applicable),
        }
        for by_level in (figures, figures["phone_error"], figures["oracle"], figures["intervals"]):
            by_level.update(dict.fromkeys(self.not_applicable))
        return figures


def token_counts(corpus: Path | None, reference: list[Entry]) -> Counter[str]:
    """By word in lower case."""
    counts = Counter[str]()
    for word, count in count_words(corpus).items() if corpus else ():
        counts[word.lower()] += count
    if corpus and not any(entry.word.lower() in counts for entry in reference):
        raise InputError("none of the test words occurs in this corpus", corpus)
    return counts


def chosen_level(reference: list[Entry], runs: Sequence[Run], level: str | None, reporter: Reporter) -> str:
    """The one that a `Report` would use."""
    notation = infer_notation(reference)
    not_applicable = _not_applicable(reference, notation, runs)
    used = _applicable_level(level, notation, not_applicable)
    for warning in _passed_over(level, used, not_applicable):
        reporter.warn(warning)
    return used


def _applicable_level(level: str | None, notation: Notation, not_applicable: dict[str, str]) -> str:
    wanted = level or ("exact" if notation.syllables else "phones" if notation.stress == "none" else "stress")
    return [name for name in LEVELS if name not in not_applicable][-1] if wanted in not_applicable else wanted


def _passed_over(level: str | None, used: str, not_applicable: dict[str, str]) -> list[str]:
    return [f"the level {used} is used, not {level}: {not_applicable[level]}"] if level in not_applicable else []


def _not_applicable(reference: list[Entry], notation: Notation, runs: Sequence[Run]) -> dict[str, str]:
    """The levels that would count a mark as an error only because the reference never writes it."""
    guesses = [[Entry(word, guess) for word in run.guesses if (guess := _first(run, word))] for run in runs]
    if notation.stress == "none" and any(own and infer_notation(own).stress != "none" for own in guesses):
        return dict.fromkeys(("stress", "exact"), "the reference marks no stress")

    def has_boundaries(entries: list[Entry]) -> bool:
        return any(BOUNDARY in entry.symbols for entry in entries)

    if not has_boundaries(reference) and any(map(has_boundaries, guesses)):
        return {"exact": "the reference marks no syllables"}
    return {}


def _flattery(runs: Sequence[Run]) -> Iterator[str]:
    names: dict[tuple[str, frozenset[str]], list[str]] = {}
    for run in runs:
        for cause, own in {"trained on": run.trained_on, "has exceptions for": run.from_exceptions}.items():
            if own:
                names.setdefault((cause, frozenset(own)), []).append(run.name)
    for (cause, words), systems in names.items():
        seen = f"{count_of(len(words), 'test word')}, such as {min(words)!r}"
        yield f"{', '.join(systems)}: {cause} {seen}, so the scores may be better than on new words"


def _first(run: Run, word: str) -> tuple[str, ...]:
    return next(iter(run.guesses.get(word, ())), ())
