"""Webster's decision tree on seven letters and the phones of the two before, with or without affix-based stress."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from fst.layout import Strings
from g2p_fst.baselines.affix_stress import AffixStress, stressed_vowels
from g2p_fst.baselines.system import Inapplicable, Pronunciation, System, optional
from g2p_fst.baselines.training_set import Training
from g2p_fst.baselines.windows import windows

REACH, EARLIER = 3, 2
FURTHEST = 4
"""Vowels further from the stressed one count as this far."""
FEWEST_CASES = 2
BYTES_A_NODE = 12
"""Two branches, and a test or a class. scikit-learn also keeps every node's counts, which predicting does not need."""


class Tree(System):
    """One tree for each letter, which is the first split that C4.5 would make."""

    def __init__(self, training: Training, amsp: bool, stress: bool, segmenter: str) -> None:
        classifier, self._sparse = optional("sklearn.tree").DecisionTreeClassifier, optional("scipy.sparse")
        lexicon = self._lexicon = training.lexicon
        if amsp and lexicon.notation.stress == "none":
            raise Inapplicable("it needs a lexicon that marks stress")
        self.learnt = self._amsp = (
            AffixStress(lexicon.spellings, stressed_vowels(lexicon), lexicon.vowels) if amsp else None
        )
        examples = self._examples = training.examples(stress, segmenter, stressed_vowels=True)
        self._is_vowel = np.append(lexicon.is_vowel, [False] * len(examples.alphabet))
        letters, self._trees = examples.letters, {}
        earlier = windows(letters._replace(items=examples.classes + 1), EARLIER, -1)
        features = self._one_hot(self._features(letters, lexicon.spellings), earlier)
        for letter in np.unique(letters.items).tolist():
            rows = np.flatnonzero(letters.items == letter)
            tree = classifier(criterion="entropy", min_samples_leaf=FEWEST_CASES, random_state=0)
            self._trees[letter] = tree.fit(features[rows].tocsc(), examples.classes[rows])

    def predict(self, words: Sequence[str]) -> list[Pronunciation]:
        spellings = list(map(self._lexicon.spelling, words))
        letters = self._examples.encode(spellings)
        features, lengths = self._features(letters, spellings), np.diff(letters.bounds)
        classes = np.zeros(len(letters.items), np.int32)
        for step in range(lengths.max(initial=0)):
            places = letters.bounds[:-1][lengths > step] + step
            back = np.arange(EARLIER, 0, -1)
            earlier = np.where(back <= step, classes[np.maximum(places[:, None] - back, 0)] + 1, 0)
            known = self._one_hot(features[places], earlier)
            for letter in self._trees.keys() & set(letters.items[places].tolist()):
                rows = np.flatnonzero(letters.items[places] == letter)
                classes[places[rows]] = self._trees[letter].predict(known[rows])
        return self._examples.pronunciations(letters, classes)

    def size(self) -> int:
        return super().size() + BYTES_A_NODE * sum(int(tree.tree_.node_count) for tree in self._trees.values())

    def details(self) -> dict[str, Any]:
        nodes = {"nodes": sum(int(tree.tree_.node_count) for tree in self._trees.values())}
        if not self._amsp:
            return nodes
        strongest = [
            [f"-{affix.letters}" if affix.is_suffix else f"{affix.letters}-", place + 1]
            for affix, (_, place) in list(self._amsp.rules.items())[:20]
        ]
        return nodes | {"affixes": len(self._amsp.rules), "strongest affixes": [["affix", "vowel"], *strongest]}

    def _features(self, letters: Strings, spellings: Sequence[str]) -> np.ndarray:
        """The window, whether each of its letters is a vowel, and the distance to the stressed vowel."""
        window, distances = windows(letters, REACH, REACH), np.zeros(len(letters.items), np.int32)
        if self._amsp:
            is_vowel = self._is_vowel[letters.items]
            before = np.append(0, np.cumsum(is_vowel))
            stressed = before[letters.bounds[:-1]] + np.array(list(map(self._amsp.predict, spellings)), np.int64)
            away = np.clip(before[:-1] - np.repeat(stressed, np.diff(letters.bounds)), -FURTHEST, FURTHEST)
            distances = np.where(is_vowel, away + FURTHEST + 1, 0)
        return np.column_stack([window, self._is_vowel[window], distances])

    def _one_hot(self, features: np.ndarray, earlier: np.ndarray) -> Any:
        width, examples = 2 * REACH + 1, self._examples
        sizes = (
            [len(examples.alphabet)] * width
            + [2] * width
            + [2 * FURTHEST + 2]
            + [len(examples.inventory) + 1] * EARLIER
        )
        columns = (np.column_stack([features, earlier]) + np.cumsum([0, *sizes[:-1]])).astype(np.int32)
        starts = np.arange(0, columns.size + 1, len(sizes), dtype=np.int32)
        return self._sparse.csr_matrix(
            (np.ones(columns.size, np.float32), columns.ravel(), starts), (len(columns), sum(sizes))
        )
