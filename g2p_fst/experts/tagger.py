"""A trained letter tagger, run without PyTorch."""

from collections.abc import Mapping

import numpy as np

from fst.layout import Strings
from fst.native.kernel import Kernel
from fst.strings import pack, reversal, select
from g2p_fst.experts.kernels.scoring_arrays import (
    ONE,
    UNSEEN_COST,
    ContextSum,
    Heads,
    HeadScoring,
    LetterScoring,
    Lstm,
    Matrix,
)
from g2p_fst.experts.tagger_layers import add_product, lstm_of, run_both
from g2p_fst.experts.tagger_shape import CASES, CONTEXTS, DECODER, LAYER_LIMIT, MOST_CLASSES, head_contexts

_score_letters = Kernel("g2p_fst.experts.kernels.heads", "score_letters")
_score_heads = Kernel("g2p_fst.experts.kernels.heads", "score_heads")
_add_contexts = Kernel("g2p_fst.experts.kernels.heads", "add_contexts")

POSSIBLE_PRIOR = -20.0
WAYS = (0, 1)


class Tagger:
    """Letters and classes are numbered as in training. Letter 0 is any that it has not seen."""

    def __init__(self, arrays: Mapping[str, np.ndarray], has_nucleus: np.ndarray, has_stress: np.ndarray) -> None:
        weights = self._weights = {name: np.ascontiguousarray(array, np.float32) for name, array in arrays.items()}
        _check_shapes(weights, has_nucleus, has_stress)
        self.classes, width = weights["outputs"].shape
        # The first layer's input is one of a few vectors, so its product is a table.
        embedded = (weights["cases"][:, None] + weights["letters"]).reshape(-1, weights["letters"].shape[1])
        gates = embedded @ weights["input0"] + weights["bias0"][:, None]
        self._first = [lstm_of(gates[way, :0], weights["recurrent0"][way], gates[way], way) for way in WAYS]
        self._second, self._narrow = _lstms(weights, "1"), Matrix.of(weights["narrow"])
        self.has_decoders = "readout" in weights
        if self.has_decoders:
            self._decoders = _lstms(weights, DECODER, LAYER_LIMIT / 2)
            self._readouts = [Matrix.of(readout) for readout in weights["readout"]]
        possible = pack([np.flatnonzero(row > POSSIBLE_PRIOR).tolist() for row in weights["priors"]])
        flags = (np.ascontiguousarray(flag != 0, np.int8) for flag in (has_nucleus, has_stress))
        self._heads = Heads(
            width, self.classes, weights["contexts"], weights["outputs"], weights["priors"], possible, *flags
        )

    def read(self, letters: Strings, cases: np.ndarray) -> np.ndarray:
        """One row for each letter: all that the heads know of the word."""
        kinds = np.repeat(cases, np.diff(letters.bounds)) * len(self._weights["letters"]) + letters.items
        states = run_both(self._first, letters._replace(items=kinds.astype(np.int32)), [np.zeros(0, np.int16)] * 2)
        states += run_both(self._second, _one_kind(letters), [states] * 2)
        hidden = np.tile(self._weights["narrow_bias"], (len(kinds), 1))
        add_product(hidden, states.reshape(len(kinds), 2 * states.shape[2]), self._narrow)
        return hidden

    def letter_costs(self, letters: Strings, hidden: np.ndarray) -> np.ndarray:
        """By letter and class: how much less likely the class is than the letter's best, given its row of `hidden`."""
        costs = np.empty((len(hidden), self.classes), np.float32)
        _score_letters(LetterScoring(self._heads, letters, hidden, np.empty(self._heads.width, np.float32), costs))
        return costs

    def head_costs(
        self,
        letters: Strings,
        hidden: np.ndarray,
        owners: np.ndarray,
        candidates: Strings,
        known: np.ndarray | None = None,
    ) -> np.ndarray:
        """By candidate: its cost from left to right, and from right to left. `known` spares `letter_costs`."""
        if self.has_decoders:
            rows = select(letters._replace(items=np.arange(len(hidden))), owners).items
            return self._decoded_costs(select(letters, owners), hidden[rows], candidates)
        costs, scratch = np.empty((candidates.total, 2)), np.empty(self._heads.width, np.float32)
        memo = np.empty(self.classes, np.int32), np.empty(len(hidden), np.int64), np.empty(len(hidden))
        known = self.letter_costs(letters, hidden) if known is None else known
        _score_heads(HeadScoring(self._heads, letters, hidden, known, owners, candidates, scratch, costs, *memo))
        return costs

    def _decoded_costs(self, letters: Strings, hidden: np.ndarray, candidates: Strings) -> np.ndarray:
        """Here each candidate has its own letters and rows."""
        layers = [self._with_contexts(hidden, candidates, way) for way in WAYS]
        steps = [np.rint(np.clip(layer * (2 / LAYER_LIMIT), -2, 2) * ONE).astype(np.int16) for layer in layers]
        states = run_both(self._decoders, _one_kind(letters), steps)
        is_known, owners = np.diff(self._heads.possible.bounds)[letters.items] > 0, _owners(candidates)
        costs = np.empty((candidates.total, 2))
        for way, layer in enumerate(layers):
            layer += self._weights["readout_bias"][way]
            add_product(layer, states[:, way], self._readouts[way])
            behind = self.letter_costs(letters, layer)
            own = behind[np.arange(len(layer)), candidates.items] + np.log(np.exp(-behind).sum(1))
            costs[:, way] = np.bincount(owners, np.minimum(own, UNSEEN_COST) * is_known, candidates.total)
        return costs

    def _with_contexts(self, hidden: np.ndarray, candidates: Strings, way: int) -> np.ndarray:
        owners, places = _owners(candidates), reversal(candidates) if way else np.arange(len(candidates.items))
        steps = places - candidates.bounds[owners]
        classes = np.zeros((candidates.total, steps.max(initial=0) + 1), np.int32)
        classes[owners, steps] = candidates.items
        rows = head_contexts(classes, self._heads.has_nucleus, self._heads.has_stress)[owners, steps]
        layer = hidden.copy()
        _add_contexts(ContextSum(self._heads, way, len(rows), np.ascontiguousarray(rows, np.int32), layer))
        return layer


def _lstms(weights: dict[str, np.ndarray], name: str, input_scale: float = 1.0) -> list[Lstm]:
    inputs, recurrent, biases = (weights[kind + name] for kind in ("input", "recurrent", "bias"))
    return [lstm_of(inputs[way] * input_scale, recurrent[way], biases[way], way) for way in WAYS]


def _one_kind(letters: Strings) -> Strings:
    return letters._replace(items=np.zeros(len(letters.items), np.int32))


def _owners(strings: Strings) -> np.ndarray:
    return np.repeat(np.arange(strings.total), np.diff(strings.bounds))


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
    if "readout" in weights:
        units = weights["readout"].shape[1]
        shapes |= {"readout": (2, units, width), "readout_bias": (2, width), f"bias{DECODER}": (2, 4 * units)}
        shapes |= {f"input{DECODER}": (2, width, 4 * units), f"recurrent{DECODER}": (2, units, 4 * units)}
    fitting = width % 2 == 0 and all(weights[name].shape == shape for name, shape in shapes.items())
    fitting = fitting and has_nucleus.shape == has_stress.shape == (classes + 1,) and 0 < classes <= MOST_CLASSES
    if not fitting or not all(np.isfinite(array).all() for array in weights.values()):
        raise ValueError("the tagger's arrays do not fit together")
