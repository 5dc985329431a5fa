"""IGTrees in a row (van den Bosch, Weijters and Daelemans 1998).

M finds morphemes, A graphemes, G phones, Y syllables and S stress. Without Y, S finds the syllables too.
"""

from collections.abc import Sequence
from itertools import islice
from typing import Any

import numpy as np

from fst.layout import Strings
from g2p_fst.baselines.system import Pronunciation, System
from g2p_fst.baselines.training_set import Training, numbered
from g2p_fst.baselines.windows import IGTree, windows
from g2p_fst.lexicon.marking import Sound

LETTERS = "L"
MGS = {"M": "L", "G": "LM", "S": "GM"}
MAGYS = {"M": "L", "A": "LM", "G": "LMA", "Y": "GM", "S": "GMY"}
"""By module, in order: what it reads."""
WINDOW = 3, 3
FOLDS = 5


def module_targets(
    letters: Strings, morpheme_starts: np.ndarray, sounds: Sequence[tuple[Sound, ...]], has_y: bool
) -> dict[str, list[Any]]:
    """By module and letter: its class. Those of Y and S list the marked phones among the letter's."""
    is_first = np.isin(np.arange(len(sounds)), letters.bounds)
    opening = [tuple((n, True, "") for n, sound in enumerate(own) if sound.opens) for own in sounds]
    marked = [
        tuple((n, s.opens and not has_y, s.stress) for n, s in enumerate(own) if s.stress or (s.opens and not has_y))
        for own in sounds
    ]
    phones = [tuple(sound.phone for sound in own) for own in sounds]
    return {
        "M": (morpheme_starts | is_first).tolist(),
        "A": list(map(bool, sounds)),
        "G": phones,
        "Y": opening,
        "S": marked,
    }


class Modular(System):
    def __init__(self, training: Training, modules: dict[str, str], adaptive: bool, labels: str) -> None:
        lexicon, self._modules = training.lexicon, modules
        self._lexicon, letters = lexicon, lexicon.aligned.letters
        if not labels:
            labels = "morphology" if training.resources.has_morphology else "reports"
        self._labels, starts = labels, training.morpheme_starts(labels, lexicon.spellings)
        targets = module_targets(letters, starts, training.letter_sounds(on_nucleus=False), "Y" in modules)
        folds = np.repeat(np.arange(letters.total) % FOLDS, np.diff(letters.bounds))
        self._trees: dict[str, IGTree] = {}
        self._classes: dict[str, Sequence[Any]] = {LETTERS: lexicon.alphabet}
        outputs = {LETTERS: letters.items}
        for name in modules:
            classes, self._classes[name] = numbered(targets[name])
            features = self._features(name, letters, outputs)
            self._trees[name], outputs[name] = IGTree(features, classes), classes.copy()
            # Later modules learn from what this one does to unseen words: it is nearly perfect on those it has seen.
            for fold in range(FOLDS if adaptive and name != "S" and letters.total >= FOLDS else 0):
                tree = IGTree(features[folds != fold], classes[folds != fold])
                outputs[name][folds == fold] = tree.classify(features[folds == fold])
        self.learnt = self._trees, self._classes

    def predict(self, words: Sequence[str]) -> list[Pronunciation]:
        letters = self._lexicon.encode(list(map(self._lexicon.spelling, words)))
        outputs = {LETTERS: letters.items}
        for name, tree in self._trees.items():
            outputs[name] = tree.classify(self._features(name, letters, outputs))
        columns = ([self._classes[name][n] for n in outputs[name].tolist()] for name in "GYS" if name in outputs)
        sounds = (_sounds(*row) for row in zip(*columns, strict=True))
        lengths = np.diff(letters.bounds).tolist()
        return [self._lexicon.marking.write([s for own in islice(sounds, length) for s in own]) for length in lengths]

    def details(self) -> dict[str, Any]:
        sizes = {name: tree.trie.nodes for name, tree in self._trees.items()}
        modules = [["module", "nodes"], *map(list, sizes.items())]
        return {"nodes": sum(sizes.values()), "morphology labels": self._labels, "modules": modules}

    def _features(self, module: str, letters: Strings, outputs: dict[str, np.ndarray]) -> np.ndarray:
        """Seven features, as in the paper: a value is all that the module reads about one letter."""
        read = self._modules[module]
        values = np.ravel_multi_index([outputs[name] for name in read], [len(self._classes[name]) for name in read])
        return windows(letters._replace(items=np.asarray(values) + 1), *WINDOW)


def _sounds(phones: tuple[str, ...], *marks: tuple[tuple[int, bool, str], ...]) -> list[Sound]:
    sounds = [Sound(phone) for phone in phones]
    for place, opens, stress in (mark for own in marks for mark in own if sounds):
        old = sounds[place := min(place, len(sounds) - 1)]
        sounds[place] = Sound(old.phone, old.opens or opens, stress or old.stress)
    return sounds
