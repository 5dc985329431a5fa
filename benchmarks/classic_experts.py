"""Whether IGTree, affix-based stress or syllable classes would lower the dev error as further experts.

python benchmarks/classic_experts.py DATA_FOLDER MODELS [--sets NAME...]

MODELS is experts.py's --work. Each expert adds a cost to the model's ten best pronunciations. Its weight is fitted
on one half of the dev words and tested on the other, both ways round.
"""

import argparse
import math
from collections import Counter
from functools import cache
from pathlib import Path

import numpy as np
from experts import LEVELS as LEVEL_OF
from harness import markdown_table
from rapidfuzz.distance import Levenshtein

import g2p_fst
from g2p_fst.baselines.affix_stress import AffixStress, stressed_vowels
from g2p_fst.baselines.clustering import Clusters
from g2p_fst.baselines.data_oriented import OneModule
from g2p_fst.baselines.resources import Resources
from g2p_fst.baselines.syllable_classes import USUAL_CLASSES, described_syllables
from g2p_fst.baselines.training_set import Training
from g2p_fst.evaluation.statistics import mcnemar
from g2p_fst.lexicon.entries import Entry
from g2p_fst.lexicon.formats import read_lexicon
from g2p_fst.ngram.aligned_lexicon import AlignedLexicon
from g2p_fst.progress import Reporter
from g2p_fst.symbols.levels import LEVELS
from g2p_fst.symbols.notation import BOUNDARY

SETS = ["de-marytts", "de-wiktionary", "en-cmudict-stress"]
EXPERTS = ("IGTree", "affix stress", "syllable classes")
CANDIDATES, MOST_WORDS = 10, 6_000
WEIGHTS = np.array([0, 0.01, 0.02, 0.05, 0.1, 0.15, 0.2, 0.3, 0.5, 0.7, 1, 1.5, 2, 3])


def expert_costs(training: Training, candidates: list[Entry]) -> np.ndarray:
    """By expert and candidate. The experts learn from the training entries alone."""
    lexicon, nuclei = training.lexicon, training.lexicon.marking.nuclei
    guesses = OneModule(training, stress=True, segmenter="").predict([entry.word for entry in candidates])
    affixes = AffixStress(lexicon.spellings, stressed_vowels(lexicon), lexicon.vowels)
    syllables = Counter(syllable for word in lexicon.words for syllable in described_syllables(word, nuclei))
    probability = cache(Clusters.best(syllables, USUAL_CLASSES[5]).probability)
    both, known = AlignedLexicon([*training.entries, *candidates], lexicon.notation), len(training.entries)
    costs = np.array(
        [[Levenshtein.distance(c.symbols, guess), 1, 100.0] for c, guess in zip(candidates, guesses, strict=True)]
    )
    for index, spelling, vowel, word in zip(
        both.aligned.entries, both.spellings, stressed_vowels(both), both.words, strict=True
    ):
        if index >= known:
            own = described_syllables(word, nuclei)
            costs[index - known, 1:] = vowel != affixes.predict(spelling), -sum(map(math.log, map(probability, own)))
    return costs.T


def wrong_with(costs: np.ndarray, extra: np.ndarray, right: np.ndarray) -> np.ndarray:
    """By word. The arguments are by word and candidate."""
    chosen = (costs + WEIGHTS[:, None, None] * extra).argmin(2)
    wrong, halves = ~right[np.arange(len(right)), chosen], 2 * np.arange(len(right)) // len(right)
    weights = np.array([wrong[:, halves != half].sum(1).argmin() for half in (0, 1)])
    return wrong[weights[halves], np.arange(len(right))]


def rows_of(lexicons: Path, model: Path) -> list[list[str]]:
    view, references = LEVELS[LEVEL_OF.get(lexicons.name, "exact")], {}
    for entry in read_lexicon(lexicons / "dev.tsv", None):
        references.setdefault(entry.word, set()).add(view(entry.symbols))
    words = list(references)[:: 1 + len(references) // MOST_WORDS]
    training = Training(read_lexicon(lexicons / "train.tsv", None), Resources([], None, Counter(), Reporter()))
    shape, places, candidates = (2, len(words), CANDIDATES), [], []
    costs, right, extra = np.full(shape, np.inf), np.zeros(shape, bool), np.zeros((len(EXPERTS), *shape))
    for fast in (0, 1):
        for number, own in enumerate(g2p_fst.load(model).pronounce_all(words, n=CANDIDATES, fast=bool(fast))):
            for rank, answer in enumerate(own):
                places.append(place := (fast, number, rank))
                costs[place], right[place] = answer.cost, view(answer.symbols) in references[words[number]]
                kept = (s for s in answer.symbols if s != BOUNDARY or training.lexicon.marking.dots)
                candidates.append(Entry(words[number], tuple(kept)))
    extra[:, *np.array(places).T] = expert_costs(training, candidates)
    rows = []
    for fast, name in enumerate(("`--best`", "`--fast`")):
        before = ~right[fast, :, 0]
        rows.append([f"{lexicons.name}, {name}", f"{100 * before.mean():.2f}"])
        for after in (wrong_with(costs[fast], own[fast], right[fast]) for own in extra):
            p = mcnemar(int((before & ~after).sum()), int((after & ~before).sum()))
            rows[-1].append(f"{100 * after.mean():.2f} (p {p:.2f})")
    return rows


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, metavar="DATA_FOLDER")
    parser.add_argument("models", type=Path, metavar="MODELS")
    parser.add_argument("--sets", nargs="+", default=SETS)
    arguments = parser.parse_args()
    rows = [row for name in arguments.sets for row in rows_of(arguments.data / name, arguments.models / f"{name}.far")]
    print(markdown_table(("dev set", "as it is", *EXPERTS), rows))


if __name__ == "__main__":
    main()
