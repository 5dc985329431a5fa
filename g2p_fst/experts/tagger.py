"""A trained letter tagger, run on numpy and two small kernels."""

from collections.abc import Mapping

import numpy as np

from fst.layout import Strings
from fst.native import Kernel
from fst.strings import pack
from g2p_fst.experts.kernels.layout import Cells, Heads, HeadScoring
from g2p_fst.experts.sizes import CASES, CONTEXTS, MOST_CLASSES

_step_cells = Kernel("g2p_fst.experts.kernels.tagging", "step_cells")
_score_heads = Kernel("g2p_fst.experts.kernels.tagging", "score_heads")

POSSIBLE_PRIOR = -20.0
UNSEEN_COST = 15.0


class Tagger:
    """Letters and classes are numbered as in training. Letter 0 is any that it has not seen."""

    def __init__(self, arrays: Mapping[str, np.ndarray], has_nucleus: np.ndarray, has_stress: np.ndarray) -> None:
        weights = self._weights = {name: np.ascontiguousarray(array, np.float32) for name, array in arrays.items()}
        _check_shapes(weights, has_nucleus, has_stress)
        self.classes, width = weights["outputs"].shape
        self._units = weights["recurrent0"].shape[1]
        # The first layer's input is one of a few vectors, so its product is a table.
        embedded = (weights["cases"][:, None] + weights["letters"]).reshape(-1, weights["letters"].shape[1])
        self._first_gates = embedded @ weights["input0"] + weights["bias0"][:, None]
        possible = pack([np.flatnonzero(row > POSSIBLE_PRIOR).tolist() for row in weights["priors"]])
        flags = (np.ascontiguousarray(flag != 0, np.int8) for flag in (has_nucleus, has_stress))
        self._heads = Heads(
            width, self.classes, weights["contexts"], weights["outputs"], weights["priors"], possible, *flags
        )

    def read(self, letters: Strings, cases: np.ndarray) -> np.ndarray:
        """One row for each letter: all that the heads know of the word."""
        weights, lengths = self._weights, np.diff(letters.bounds)
        order = np.argsort(-lengths, kind="stable")
        going = [order[: np.count_nonzero(lengths > step)] for step in range(lengths.max(initial=0))]
        forwards = [letters.bounds[words] + step for step, words in enumerate(going)]
        backwards = [letters.bounds[words + 1] - 1 - step for step, words in enumerate(going)]
        kinds = np.repeat(cases, lengths) * len(weights["letters"]) + letters.items
        states = np.zeros((len(letters.items), 2 * self._units), np.float32)
        for way, places in enumerate((forwards, backwards)):
            self._sweep(
                self._first_gates[way],
                [kinds[step] for step in places],
                weights["recurrent0"][way],
                states,
                places,
                way,
            )
        inputs = states @ weights["input1"]
        inputs += weights["bias1"][:, None]
        for way, places in enumerate((forwards, backwards)):  # adding to the first layer's states is the residual link
            self._sweep(inputs[way], places, weights["recurrent1"][way], states, places, way)
        return np.asarray(states @ weights["narrow"] + weights["narrow_bias"])

    def letter_costs(self, letters: Strings, hidden: np.ndarray) -> np.ndarray:
        """By letter and class: how much less likely the class is than the letter's best, from the letters alone."""
        scores = np.maximum(hidden, 0) @ self._weights["outputs"].T
        scores += self._weights["priors"][letters.items]
        np.subtract(scores.max(1, keepdims=True), scores, out=scores)
        return np.asarray(np.minimum(scores, UNSEEN_COST, out=scores))

    def head_costs(self, letters: Strings, hidden: np.ndarray, owners: np.ndarray, candidates: Strings) -> np.ndarray:
        """By candidate: its cost from left to right, and from right to left."""
        costs, scratch = np.empty((candidates.total, 2)), np.empty(self._heads.width, np.float32)
        memo = np.empty(len(hidden), np.int64), np.empty(len(hidden))
        _score_heads(HeadScoring(self._heads, letters, hidden, owners, candidates, scratch, costs, *memo))
        return costs

    def _sweep(
        self,
        inputs: np.ndarray,
        rows: list[np.ndarray],
        recurrent: np.ndarray,
        states: np.ndarray,
        places: list[np.ndarray],
        way: int,
    ) -> None:
        """One direction of one layer. Words are longest first, so those still going are always the first few."""
        units, most = self._units, len(places[0]) if places else 0
        gates, cells, hidden = (np.zeros((most, size), np.float32) for size in (4 * units, units, units))
        for step, (input_rows, own) in enumerate(zip(rows, places, strict=True)):
            if step:
                np.matmul(hidden[: len(own)], recurrent, out=gates[: len(own)])
            _step_cells(
                Cells(len(own), units, gates, inputs, input_rows, cells, hidden, states, (2 * own + way) * units)
            )


def _check_shapes(weights: dict[str, np.ndarray], has_nucleus: np.ndarray, has_stress: np.ndarray) -> None:
    """The kernels index unchecked."""
    (letters, embedding), (classes, width) = weights["letters"].shape, weights["outputs"].shape
    units = weights["recurrent0"].shape[1]
    shapes = {
        "cases": (CASES, embedding),
        "input0": (2, embedding, 4 * units),
        "input1": (2, 2 * units, 4 * units),
        **{f"recurrent{layer}": (2, units, 4 * units) for layer in (0, 1)},
        **{f"bias{layer}": (2, 4 * units) for layer in (0, 1)},
        "narrow": (2 * units, width),
        "narrow_bias": (width,),
        "contexts": (2, CONTEXTS * (classes + 1), width),
        "priors": (letters, classes),
    }
    fitting = all(weights[name].shape == shape for name, shape in shapes.items())
    fitting = fitting and has_nucleus.shape == has_stress.shape == (classes + 1,) and 0 < classes <= MOST_CLASSES
    if not fitting or not all(np.isfinite(array).all() for array in weights.values()):
        raise ValueError("the tagger's arrays do not fit together")
