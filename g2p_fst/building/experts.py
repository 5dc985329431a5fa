"""Trains a model's experts, or takes them from its grammar."""

import os
from itertools import chain
from pathlib import Path

import numpy as np

from fst.strings import Speller, select
from g2p_fst.archive.contents import Archive
from g2p_fst.building.ngram_selection import MOST_DEV_WORDS, TrainingData
from g2p_fst.building.recipe import Best
from g2p_fst.decoding.answers import Request
from g2p_fst.decoding.rescored_search import RescoredSearch
from g2p_fst.decoding.streaming import BATCH
from g2p_fst.errors import InputError
from g2p_fst.experts.ensemble import Ensemble
from g2p_fst.experts.ngram_experts import GROUPS
from g2p_fst.experts.storage import DEFAULT_WEIGHTS, TrainedExperts
from g2p_fst.experts.tagger_examples import examples_of
from g2p_fst.experts.teaching import taught_examples
from g2p_fst.experts.tuning import calibrate, fit_weights
from g2p_fst.experts.word_pool import word_pool
from g2p_fst.lexicon.text import read_word_batches
from g2p_fst.progress import Reporter
from g2p_fst.symbols.characters import Alphabet


def require_torch() -> None:
    """Before any other work is done."""
    try:
        import torch  # noqa: F401
    except ImportError:
        hint = "Install the `neural` extra, as with pip install '.[neural]' in a clone. Decoding does not need it."
        raise InputError("--best trains a letter tagger with PyTorch, which is not installed", hint=hint) from None


def read_experts(path: Path, archive: Archive) -> TrainedExperts:
    try:
        packed = path.read_bytes()
        if not packed.startswith(b"PK"):  # numpy would take it for a pickle, and advise loading it unsafely
            raise ValueError("it is not an .npz file")
        trained = TrainedExperts.unpack(packed)
        Ensemble(archive, trained)
    except (ValueError, LookupError) as error:
        cause = error if isinstance(error, ValueError) else "it is damaged"
        raise InputError(f"cannot be used: {cause}", path, hint="Delete it, or run `fst compile --best`.") from None
    return trained


def train_experts(
    archive: Archive, data: TrainingData, words: list[str], best: Best, reporter: Reporter
) -> TrainedExperts:
    """`archive` was built from the training `words` alone."""
    from g2p_fst.experts.tagger_training import gains_by_distilling, train_student, train_taggers

    given = list(chain.from_iterable(read_word_batches(best.words, BATCH))) if best.words else []
    if best.words and not given:
        raise InputError("it has no words", best.words)
    examples = examples_of(data.aligned, words, data.alphabet, data.notation)
    distils = bool(given) or gains_by_distilling(examples)
    members = train_taggers(examples, reporter, best.effort, None if distils else best.taggers)
    trained = TrainedExperts(
        members, list(examples.alphabet), examples.classes, examples.has_nucleus, examples.has_stress
    )
    if distils:
        with reporter.task("Tuning the teachers' weights"):
            teachers = _tuned(trained, archive, data, Reporter())
        pool = word_pool(words, given, [entry.word for entry in data.held_out])
        taught = taught_examples(archive, teachers, examples, pool, os.cpu_count() or 1, reporter)
        reporter.note(_describe_pool(pool, given, taught.letters.total))
        student = train_student(examples, taught, reporter, best.effort)
        trained = trained._replace(members=[student, *members[1 : best.taggers]])
    with reporter.task("Tuning the weights"):
        return _tuned(trained, archive, data, reporter)


def _describe_pool(pool: list[str], given: list[str], pronounced: int) -> str:
    used = len(set(given).intersection(pool))
    sources = f"{used:,} of the {len(given):,} given, and " * bool(given) + f"{len(pool) - used:,} invented"
    return f"The taggers teach the first on {sources} words, of which they could pronounce {pronounced:,}."


def _tuned(trained: TrainedExperts, archive: Archive, data: TrainingData, reporter: Reporter) -> TrainedExperts:
    ensemble = Ensemble(archive, trained)
    search, view = RescoredSearch(archive, ensemble), ensemble.view
    references: dict[str, set[tuple[str, ...]]] = {}
    for entry in data.held_out:
        references.setdefault(entry.word, set()).add(view(entry.symbols))
    words = list(references)[:: 1 + len(references) // MOST_DEV_WORDS]
    encoded = Alphabet(archive.machines[archive.manifest.stages[0]]).encode(words)
    readable = np.delete(np.arange(len(words)), list(encoded.unknown))
    if not len(readable):
        return trained
    words, strings = [words[index] for index in readable], select(encoded.strings, readable)

    def right(owners: np.ndarray, texts: list[str]) -> np.ndarray:
        pairs = zip(owners.tolist(), texts, strict=True)
        return np.array([view(tuple(text.split(" "))) in references[words[index]] for index, text in pairs], bool)

    candidates = search.candidates(strings, words, Request(scores=True))
    finished = search.finishing({}).search(candidates.paths)
    costs = {name: own[finished.strings] for name, own in candidates.costs.items()}
    for name in sorted(DEFAULT_WEIGHTS.keys() & search.last):
        costs[name] = finished.costs - search.finishing({name: 0}).search(candidates.paths).costs
    owners, texts = (
        candidates.words[finished.strings],
        Speller(archive.symbols)(finished.outputs),
    )
    absent = [name for group in GROUPS for name in group if name not in archive.machines]
    trained = trained._replace(weights=fit_weights(owners, costs, right(owners, texts)) | dict.fromkeys(absent, 0.0))
    rows = RescoredSearch(archive, Ensemble(archive, trained)).search(strings, words, Request(scores=True))
    is_right = right(rows.words, rows.texts)
    weights = ", ".join(
        f"{name} {trained.weights[name]:.2f}"
        for name in costs
        if name in trained.weights and np.abs(costs[name]).max(initial=0) > 0.01
    )
    error = 1 - is_right[rows.ranks() == 0].sum() / len(words)
    reporter.note(f"With experts, {error:.1%} of the dev words are wrong. Weights: {weights}.")
    return trained._replace(calibration=calibrate(rows.words, rows.costs, is_right, ensemble.twins(rows)))
