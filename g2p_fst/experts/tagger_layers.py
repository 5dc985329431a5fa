"""The tagger's hidden layers. Their states are 16-bit integers, in which 1 is ONE."""

import numpy as np

from fst.layout import Strings
from fst.native.kernel import Kernel
from g2p_fst.experts.kernels.scoring_arrays import GROUP, Lstm, Matrix, Projection, Sweep, Workspace

_sweep = Kernel("g2p_fst.experts.kernels.lstm", "sweep")
_project = Kernel("g2p_fst.experts.kernels.lstm", "project")


def lstm_of(inputs: np.ndarray, recurrent: np.ndarray, biases: np.ndarray, backwards: int) -> Lstm:
    """`biases` has a row for each kind of letter."""
    halves = np.repeat(np.array([0.5, 0.5, 1, 0.5], np.float32), len(recurrent))
    matrix = Matrix.of(np.vstack([inputs, recurrent]) * halves)
    return Lstm(matrix, biases * halves, len(inputs), len(recurrent), backwards)


def run_both(lstms: list[Lstm], kinds: Strings, inputs: list[np.ndarray]) -> np.ndarray:
    """By letter and direction: the states of a forward and a backward LSTM, each with its own input."""
    order = np.argsort(-np.diff(kinds.bounds), kind="stable")
    states = np.empty((len(kinds.items), 2, lstms[0].units), np.int16)
    for lstm, own in zip(lstms, inputs, strict=True):
        _sweep(Sweep(lstm, kinds, order, own, _workspace(lstm.matrix), states))
    return states


def add_product(sums: np.ndarray, rows: np.ndarray, matrix: Matrix) -> None:
    rows = np.ascontiguousarray(rows)
    _project(Projection(matrix, len(rows), rows.shape[1], sums.shape[1], rows, _workspace(matrix), sums))


def _workspace(matrix: Matrix) -> Workspace:
    rows, (sums, cells) = np.zeros((GROUP, matrix.depth), np.int16), np.zeros((2, GROUP, matrix.width), np.float32)
    return Workspace(rows, sums, cells)
