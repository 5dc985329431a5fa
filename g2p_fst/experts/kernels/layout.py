"""The arrays of the experts' kernels."""

from typing import NamedTuple

import numpy as np

from fst.layout import MachineView, Strings


class Cells(NamedTuple):
    """One step of an LSTM, for `words` words."""

    words: int
    units: int
    gates: np.ndarray
    """The recurrent part of each word's four gates."""
    inputs: np.ndarray
    input_rows: np.ndarray
    """Each word's row in `inputs`, which hold the rest of the gates."""
    cells: np.ndarray
    hidden: np.ndarray
    outputs: np.ndarray
    output_starts: np.ndarray
    """Where in `outputs` each word's hidden state is added."""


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


class HeadScoring(NamedTuple):
    heads: Heads
    letters: Strings
    hidden: np.ndarray
    """One row for each letter."""
    owners: np.ndarray
    candidates: Strings
    """Classes, one for each letter of the owner."""
    scratch: np.ndarray
    costs: np.ndarray
    """Written: by candidate, the costs of the heads that see to the left and to the right."""
    memo_keys: np.ndarray
    memo_costs: np.ndarray


class PathScoring(NamedTuple):
    machine: MachineView
    letters: Strings
    owners: np.ndarray
    candidates: Strings
    backwards: int
    costs: np.ndarray
