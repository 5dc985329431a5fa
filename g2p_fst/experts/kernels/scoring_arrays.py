"""The arrays of the experts' kernels."""

from typing import NamedTuple

import numpy as np

from fst.layout import MachineView, Strings

TILE_ROWS, TILE_COLUMNS = 4, 32
GROUP = 16
"""So many words go through a layer together: their gates stay in the first-level cache."""
ONE = 4096
"""A hidden state of 1, as an integer."""
UNSEEN_COST = 15.0
"""The most that one letter can cost."""


class Matrix(NamedTuple):
    """Weights as 16-bit integers, padded to whole tiles."""

    items: np.ndarray
    """By panel of TILE_COLUMNS columns, pair of rows, column, and row of the pair."""
    scales: np.ndarray
    """By column: what turns a product into a float."""
    depth: int
    width: int

    @classmethod
    def of(cls, weights: np.ndarray) -> "Matrix":
        """Scaled so that no sum overflows for states from -2 to 2."""
        weights = np.pad(weights, ((0, -len(weights) % 2), (0, -weights.shape[1] % TILE_COLUMNS)))
        sizes = np.abs(weights)
        steps = np.maximum(np.maximum(sizes.max(0) / 32_000, sizes.sum(0) * ONE / 2**29), 1e-12)
        items = np.rint(weights / steps).astype(np.int16).reshape(len(weights) // 2, 2, -1, TILE_COLUMNS)
        return cls(np.ascontiguousarray(items.transpose(2, 0, 3, 1)), (steps / ONE).astype(np.float32), *weights.shape)


class Workspace(NamedTuple):
    """A row for each word of a group."""

    rows: np.ndarray
    sums: np.ndarray
    cells: np.ndarray


class Lstm(NamedTuple):
    """One direction of one layer. Its gates are biases[kind] + [input, own last state] @ matrix."""

    matrix: Matrix
    biases: np.ndarray
    inputs: int
    units: int
    backwards: int


class Sweep(NamedTuple):
    lstm: Lstm
    kinds: Strings
    """By word and letter: a row of the biases."""
    order: np.ndarray
    """The words, longest first."""
    inputs: np.ndarray
    work: Workspace
    states: np.ndarray
    """Written: by letter and direction."""


class Projection(NamedTuple):
    matrix: Matrix
    total: int
    depth: int
    width: int
    rows: np.ndarray
    work: Workspace
    sums: np.ndarray


class Heads(NamedTuple):
    width: int
    classes: int
    contexts: np.ndarray
    outputs: np.ndarray
    priors: np.ndarray
    possible: Strings
    """By letter: the classes that it has had in training."""
    has_nucleus: np.ndarray
    has_stress: np.ndarray


class LetterScoring(NamedTuple):
    heads: Heads
    letters: Strings
    hidden: np.ndarray
    scratch: np.ndarray
    costs: np.ndarray
    """Written: by letter and class."""


class HeadScoring(NamedTuple):
    heads: Heads
    letters: Strings
    hidden: np.ndarray
    letter_costs: np.ndarray
    """Each has one row for each letter."""
    owners: np.ndarray
    candidates: Strings
    """Classes, one for each letter of the owner."""
    scratch: np.ndarray
    costs: np.ndarray
    """Written: by candidate, the costs of the heads that see to the left and to the right."""
    rivals: np.ndarray
    memo_keys: np.ndarray
    memo_costs: np.ndarray


class ContextSum(NamedTuple):
    heads: Heads
    side: int
    total: int
    contexts: np.ndarray
    """By letter and slot: a row of that side's table."""
    layer: np.ndarray
    """Added to: one row for each letter."""


class PathScoring(NamedTuple):
    machine: MachineView
    letters: Strings
    owners: np.ndarray
    candidates: Strings
    backwards: int
    costs: np.ndarray
