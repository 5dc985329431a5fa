"""Systems that classify each letter by its window (van den Bosch and Daelemans 1993), and the one-module IGTree."""

import warnings
from abc import abstractmethod
from collections.abc import Sequence
from itertools import product
from typing import Any

import numpy as np

from g2p_fst.baselines.system import Pronunciation, System, optional
from g2p_fst.baselines.training_set import Training
from g2p_fst.baselines.windows import UNSEEN, IGTree, Trie, deepest, find, information_gains, majorities, windows


class WindowSystem(System):
    WINDOW: tuple[int, int]

    def __init__(self, training: Training, stress: bool, segmenter: str, **options: Any) -> None:
        self._spelling, self._examples = training.lexicon.spelling, training.examples(stress, segmenter)
        self.learn(windows(self._examples.letters, *self.WINDOW), self._examples.classes, **options)

    def predict(self, words: Sequence[str]) -> list[Pronunciation]:
        letters = self._examples.encode(list(map(self._spelling, words)))
        classes = self.classify(windows(letters, *self.WINDOW)) if len(letters.items) else letters.items
        return self._examples.pronunciations(letters, classes)

    @abstractmethod
    def learn(self, features: np.ndarray, classes: np.ndarray, **options: Any) -> None: ...

    @abstractmethod
    def classify(self, features: np.ndarray) -> np.ndarray: ...


class TableLookup(WindowSystem):
    """The tables 0-1-0, 0-1-1, 1-1-1 ... 5-1-5 are the levels of one trie. Its inner nodes hold the defaults."""

    WINDOW = 5, 5
    WIDENING = [5, 6, 4, 7, 3, 8, 2, 9, 1, 10, 0]

    def learn(self, features: np.ndarray, classes: np.ndarray, **options: Any) -> None:
        self.learnt = self._trie = Trie(features[:, self.WIDENING], classes)

    def classify(self, features: np.ndarray) -> np.ndarray:
        path, is_certain = self._trie.walk(features[:, self.WIDENING])
        best_guess, final_guess = path[:, 3], deepest(path[:, :2])
        return np.where(is_certain, deepest(path), np.where(best_guess != UNSEEN, best_guess, final_guess))

    def details(self) -> dict[str, Any]:
        tables = [[f"{n // 2}-1-{(n + 1) // 2}", size] for n, size in enumerate(self._trie.leaves)]
        return {"patterns": sum(self._trie.leaves), "tables": [["window", "patterns"], *tables]}


class InstanceBased(WindowSystem):
    WINDOW = 2, 3
    GROWTH = 1.25

    def learn(self, features: np.ndarray, classes: np.ndarray, **options: Any) -> None:
        self._gains = information_gains(features, classes)
        self._hashes = np.random.default_rng(0).integers(1, 1 << 63, features.shape[1])
        kept = self._worth_keeping(features, classes) if options["forget"] else np.arange(len(classes))
        self.learnt = self._memory = features[kept], classes[kept]

    def classify(self, features: np.ndarray) -> np.ndarray:
        """Tries the sets of matching features from the weightiest down. All equally near instances vote."""
        (stored, classes), chosen = self._memory, np.zeros(len(features), np.int32)
        waiting, masks = np.arange(len(features)), np.array(list(product((1, 0), repeat=features.shape[1])))
        for mask in masks[np.argsort(-masks @ self._gains, kind="stable")]:
            if not len(waiting):
                break
            keys, asked = np.unique(features[waiting] @ (mask * self._hashes), return_inverse=True)
            matches = find(keys, stored @ (mask * self._hashes))
            met, groups = np.unique(matches[matches != UNSEEN], return_inverse=True)
            if len(met):
                places = find(met, asked)
                chosen[waiting] = majorities(groups, classes[matches != UNSEEN])[0][places]
                waiting = waiting[places == UNSEEN]
        return chosen

    def _worth_keeping(self, features: np.ndarray, classes: np.ndarray) -> np.ndarray:
        """A new pattern is stored only if the memory so far gets it wrong. Patterns come in growing batches."""
        order, keys = np.random.default_rng(0).permutation(len(classes)), features @ self._hashes
        kept, done = order[:1], 1
        while done < len(order):
            self._memory, batch = (features[kept], classes[kept]), order[done : int(done * self.GROWTH) + 1]
            is_wrong = self.classify(features[batch]) != classes[batch]
            kept, done = np.append(kept, batch[is_wrong | np.isin(keys[batch], keys[kept])]), done + len(batch)
        return kept

    def details(self) -> dict[str, Any]:
        gains = [[place - self.WINDOW[0], round(float(gain), 3)] for place, gain in enumerate(self._gains)]
        exemplars = len(np.unique(self._memory[0] @ self._hashes))
        return {"exemplars": exemplars, "information gain": [["position", "bits"], *gains]}


class Backprop(WindowSystem):
    WINDOW = 2, 3
    BITS, UNITS, MOMENTUM = 6, 60, 0.4
    BATCH, RATE = 32, 1.6
    """The gradient is a batch's mean, so this is 0.05 a pattern."""

    def learn(self, features: np.ndarray, classes: np.ndarray, **options: Any) -> None:
        letters = len(self._examples.alphabet)
        bits = max(self.BITS, (letters - 1).bit_length())
        codes = np.random.default_rng(0).permutation(1 << bits)[:letters]
        self._codes = (2 * (codes[:, None] >> np.arange(bits) & 1) - 1).astype(np.float32)
        mappings = np.unique(np.column_stack([features, classes]), axis=0)
        self._network = optional("sklearn.neural_network").MLPClassifier(
            (self.UNITS,),
            "logistic",
            solver="sgd",
            alpha=0,
            batch_size=min(self.BATCH, len(mappings)),
            learning_rate_init=self.RATE,
            momentum=self.MOMENTUM,
            nesterovs_momentum=False,
            max_iter=options["epochs"],
            n_iter_no_change=options["epochs"],
            random_state=0,
        )
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # the number of epochs is fixed, converged or not
            self._network.fit(self._bits(mappings[:, :-1]), mappings[:, -1])
        if self._network.n_iter_ < options["epochs"]:  # scikit-learn swallows Ctrl-C
            raise KeyboardInterrupt
        self.learnt = self._codes, self._network.coefs_, self._network.intercepts_

    def classify(self, features: np.ndarray) -> np.ndarray:
        return np.asarray(self._network.predict(self._bits(features)))

    def _bits(self, features: np.ndarray) -> np.ndarray:
        return np.asarray(self._codes[features].reshape(len(features), -1))


class OneModule(WindowSystem):
    """GS in van den Bosch, Weijters and Daelemans 1998."""

    WINDOW = 3, 3

    def learn(self, features: np.ndarray, classes: np.ndarray, **options: Any) -> None:
        self.learnt = self._tree = IGTree(features, classes)

    def classify(self, features: np.ndarray) -> np.ndarray:
        return self._tree.classify(features)

    def details(self) -> dict[str, Any]:
        return {"nodes": self._tree.trie.nodes}
