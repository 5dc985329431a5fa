"""Trains a model's experts, or takes them from its grammar."""

import os
from itertools import chain
from pathlib import Path

from g2p_fst.archive.contents import Archive
from g2p_fst.building.expert_folds import folds_of
from g2p_fst.building.expert_tuning import Trial, tuned
from g2p_fst.building.ngram_selection import TrainingData
from g2p_fst.building.recipe import Recipe
from g2p_fst.decoding.streaming import BATCH
from g2p_fst.errors import InputError
from g2p_fst.experts.ensemble import Ensemble
from g2p_fst.experts.storage import TrainedExperts
from g2p_fst.experts.tagger_examples import examples_of
from g2p_fst.experts.teaching import taught_examples
from g2p_fst.experts.word_pool import word_pool
from g2p_fst.lexicon.text import read_word_batches
from g2p_fst.progress import Reporter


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
    archive: Archive, data: TrainingData, words: list[str], recipe: Recipe, in_folds: bool, reporter: Reporter
) -> TrainedExperts:
    """`archive` was built from the training `words` alone. They are cross-validated if `in_folds`."""
    from g2p_fst.experts.small_lexicons import Taggers, train_in_folds
    from g2p_fst.experts.tagger_training import plans_for, train_student, train_taggers

    assert (best := recipe.best) is not None
    given = list(chain.from_iterable(read_word_batches(best.words, BATCH))) if best.words else []
    if best.words and not given:
        raise InputError("it has no words", best.words)
    examples = examples_of(data.aligned, words, data.alphabet, data.notation)
    most = None if given else best.taggers
    if folds := folds_of(archive, data, words, recipe) if in_folds else []:
        taggers = train_in_folds(examples, [fold.kept for fold in folds], best.effort, most, reporter)
    else:
        taggers = Taggers(train_taggers(examples, reporter, best.effort, most), plans_for(examples)[0])
    trials = [Trial(fold.archive, [own], fold.held_out) for fold, own in zip(folds, taggers.by_fold, strict=True)]
    symbols = list(examples.alphabet), examples.classes, examples.has_nucleus, examples.has_stress
    trained = TrainedExperts(taggers.members, *symbols, taggers.weights)
    if given:
        with reporter.task("Tuning the teachers' weights"):
            teachers = tuned(trained, [Trial(archive, trained.members, data.held_out), *trials], Reporter())
        pool = word_pool(words, given, [entry.word for entry in data.held_out])
        taught = taught_examples(archive, teachers, examples, pool, os.cpu_count() or 1, reporter)
        reporter.note(_describe_pool(pool, given, taught.letters.total))
        student = train_student(examples, taggers.plan, taught, reporter, best.effort)
        trained = trained._replace(members=[student, *trained.members[1 : best.taggers]])
    with reporter.task("Tuning the weights"):
        return tuned(trained, [Trial(archive, trained.members, data.held_out), *trials], reporter)


def _describe_pool(pool: list[str], given: list[str], pronounced: int) -> str:
    used = len(set(given).intersection(pool))
    sources = f"{used:,} of the {len(given):,} given, and {len(pool) - used:,} invented"
    return f"The taggers teach the first on {sources} words, of which they could pronounce {pronounced:,}."
