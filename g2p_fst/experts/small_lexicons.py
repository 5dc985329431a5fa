"""The taggers of a small lexicon: from pretrained weights or from scratch, as cross-validation decides."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from g2p_fst.experts import tagger_training
from g2p_fst.experts.storage import DEFAULT_WEIGHTS
from g2p_fst.experts.tagger import Tagger
from g2p_fst.experts.tagger_examples import Examples, part_of
from g2p_fst.experts.tagger_training import FROM_PRETRAINED, Plan, train_each, train_taggers
from g2p_fst.experts.traits import is_in_ipa
from g2p_fst.progress import Reporter

Member = dict[str, np.ndarray]

RUNS = 2
"""On the whole lexicon, from the pretrained weights."""
PRETRAINED_WEIGHTS = DEFAULT_WEIGHTS | {"ngram": 0.1, "reversed": 0.07, "phones": 0.04, "phone-prior": 0.04}
"""A pretrained tagger knows more than the n-grams of a few hundred words."""


class Taggers(NamedTuple):
    members: list[Member]
    plan: Plan
    """That of the first."""
    weights: dict[str, float] = DEFAULT_WEIGHTS
    """Where tuning starts."""
    by_fold: Sequence[Member] = ()


def train_in_folds(
    examples: Examples, kept: Sequence[np.ndarray], effort: float, most: int | None, reporter: Reporter
) -> Taggers:
    """`kept` has the rows that each fold learns from."""
    from_scratch = tagger_training.plans_for(examples)[0]

    def in_folds(plan: Plan, folds: Sequence[int], title: str) -> list[Member]:
        return train_each([(part_of(examples, kept[n]), plan, RUNS + n) for n in folds], reporter, effort, title)

    by_fold: list[Member] = []
    if is_in_ipa(examples):
        lessons = [(part_of(examples, rows), FROM_PRETRAINED, RUNS + n) for n, rows in enumerate(kept)]
        lessons += [(part_of(examples, kept[0]), from_scratch, RUNS)]
        *tuned, first = train_each(lessons, reporter, effort, "Cross-validating the letter taggers")
        pretrained = scratch = entries = 0
        for number, rows in enumerate(kept):  # pretraining seldom loses, so it wins as soon as it is ahead
            by_fold += in_folds(from_scratch, [number], "Cross-validating further") if number else [first]
            tried = part_of(examples, np.setdiff1d(np.arange(examples.letters.total), rows))
            pretrained += _wrong_letters(tuned[number], tried)
            scratch += _wrong_letters(by_fold[number], tried)
            entries += tried.letters.total
            if pretrained <= scratch:
                break
        start = "the pretrained tagger" if pretrained <= scratch else "scratch"
        reporter.note(
            f"Starting from {start}. Wrong letters in {entries} held-out entries:"
            f" {pretrained} with pretraining, {scratch} without."
        )
        if pretrained <= scratch:
            whole = train_each([(examples, FROM_PRETRAINED, seed) for seed in range(RUNS)], reporter, effort)
            return Taggers([_averaged(whole, tuned)], FROM_PRETRAINED, PRETRAINED_WEIGHTS, tuned)
    else:
        reporter.note("The lexicon is not in IPA, so the taggers start from scratch.")
    if rest := range(len(by_fold), len(kept)):
        by_fold += in_folds(from_scratch, rest, "Cross-validating the letter taggers")
    return Taggers(train_taggers(examples, reporter, effort, most), from_scratch, by_fold=by_fold)


def _wrong_letters(member: Member, examples: Examples) -> int:
    tagger, letters = Tagger(member, examples.has_nucleus, examples.has_stress), examples.letters
    guesses = tagger.letter_costs(letters, tagger.read(letters, examples.cases)).argmin(1)
    return int((guesses != examples.targets).sum())


def _averaged(whole: list[Member], by_fold: list[Member]) -> Member:
    """Networks that are tuned from one start stay so alike that their mean is a network too, and a better one.

    A fold forbids the chunks that it has not seen, so the priors come from the others.
    """
    sources = {name: whole if name == "priors" else whole + by_fold for name in whole[0]}
    return {name: np.asarray(np.mean([m[name] for m in own], 0, float), np.float16) for name, own in sources.items()}
