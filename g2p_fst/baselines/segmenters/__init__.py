"""Ways to find morpheme boundaries (Demberg 2006, 5.4)."""

from collections.abc import Callable, Sequence
from functools import cache
from itertools import accumulate

from g2p_fst.baselines.resources import Resources
from g2p_fst.baselines.segmenters.bernhard import Bernhard
from g2p_fst.baselines.segmenters.bordag import Bordag
from g2p_fst.baselines.segmenters.mdl import Morfessor
from g2p_fst.baselines.segmenters.naive import AffixStripping
from g2p_fst.baselines.segmenters.reports import Reports
from g2p_fst.ngram.aligned_lexicon import AlignedLexicon

Segmenter = Callable[[Sequence[str]], list[set[int]]]
"""For each spelling: the places of the letters that start a morpheme, other than the first."""

UNSUPERVISED: dict[str, Callable[[list[str]], Callable[[str], list[str]]]] = {
    "morfessor": Morfessor,
    "reports": Reports,
    "bernhard": Bernhard,
    "bordag": Bordag,
}
SEGMENTERS = ("morphology", "naive", *UNSUPERVISED)
MOST_WORDS = 50_000


def train_segmenter(name: str, lexicon: AlignedLexicon, resources: Resources) -> Segmenter:
    if name == "morphology":
        resources.morphs([])  # so that a grammar that cannot serve is reported now
        return lambda words: [cuts([morph.surface for morph in morphs]) for morphs in resources.morphs(words)]
    if name == "naive":
        split = cache(AffixStripping(resources.morphology))
    else:
        split = cache(UNSUPERVISED[name](_vocabulary(lexicon, resources)))
    return lambda words: [cuts(split(word)) if word else set() for word in words]


def cuts(segments: Sequence[str]) -> set[int]:
    return set(accumulate(map(len, list(filter(None, segments))[:-1])))


def _vocabulary(lexicon: AlignedLexicon, resources: Resources) -> list[str]:
    """The lexicon's words, then the corpus's commonest. Of too many, runs are taken: inflections stay together."""
    words = sorted(set(lexicon.spellings))
    step = 1 + len(words) // MOST_WORDS
    chosen = dict.fromkeys(word for number, word in enumerate(words) if number // 100 % step == 0)
    common = (lexicon.spelling(word) for word, _ in resources.frequencies.most_common(MOST_WORDS))
    return list(chosen | dict.fromkeys(filter(None, common)))[:MOST_WORDS]
