"""The tagger's hidden layers."""

import numpy as np

from fst.kernels.basics import vectorised
from g2p_fst.experts.kernels.products import multiply
from g2p_fst.experts.kernels.scoring_arrays import GROUP, ONE, Projection, Sweep, Workspace

F = np.float32


@vectorised
def project(job: Projection) -> int:
    """sums += rows @ matrix."""
    work, matrix = job.work, job.matrix
    for first in range(0, job.total, GROUP):
        count = min(GROUP, job.total - first)
        for row in range(count):
            for unit in range(job.depth):
                work.rows[row * matrix.depth + unit] = job.rows[(first + row) * job.depth + unit]
        for item in range(count * matrix.width):
            work.sums[item] = 0
        multiply(work.rows, count, matrix, job.depth, work.sums)
        for row in range(count):
            for unit in range(job.width):
                job.sums[(first + row) * job.width + unit] += work.sums[row * matrix.width + unit]
    return 0


@vectorised
def sweep(job: Sweep) -> int:
    for first in range(0, job.kinds.total, GROUP):
        _sweep_group(job, first, min(GROUP, job.kinds.total - first))
    return 0


@vectorised
def _sweep_group(job: Sweep, first: int, going: int) -> None:
    """Words are longest first, so those that are still going are always the first few."""
    lstm, work, bounds = job.lstm, job.work, job.kinds.bounds
    inputs, units, depth, width = lstm.inputs, lstm.units, lstm.matrix.depth, lstm.matrix.width
    for item in range(going * units):
        work.cells[item] = 0
    for step in range(bounds[job.order[first] + 1] - bounds[job.order[first]]):
        while bounds[job.order[first + going - 1] + 1] - bounds[job.order[first + going - 1]] <= step:
            going -= 1
        for row in range(going):
            place = _place(bounds, job.order[first + row], step, lstm.backwards)
            kind = job.kinds.items[place]
            for unit in range(4 * units):
                work.sums[row * width + unit] = lstm.biases[kind * 4 * units + unit]
            for unit in range(inputs):
                work.rows[row * depth + unit] = job.inputs[place * inputs + unit]
        multiply(work.rows, going, lstm.matrix, inputs + units if step else inputs, work.sums)
        for row in range(going):
            _step_cell(work, units, row * width, row * units, row * depth + inputs)
            start = (2 * _place(bounds, job.order[first + row], step, lstm.backwards) + lstm.backwards) * units
            for unit in range(units):
                job.states[start + unit] = work.rows[row * depth + inputs + unit]


@vectorised
def _place(bounds: np.ndarray, word: int, step: int, backwards: int) -> int:
    return bounds[word + 1] - 1 - step if backwards else bounds[word] + step


@vectorised
def _step_cell(work: Workspace, units: int, gates: int, cells: int, state: int) -> None:
    """cell = sigmoid(f) cell + sigmoid(i) tanh(g); state = sigmoid(o) tanh(cell). The gates are i, f, g, o.

    All but g come halved, as sigmoid(x) = (1 + tanh(x / 2)) / 2.
    """
    sums = work.sums
    for unit in range(4 * units):
        sums[gates + unit] = _tanh(sums[gates + unit])
    for unit in range(units):
        kept = (F(1) + sums[gates + units + unit]) * work.cells[cells + unit]
        work.cells[cells + unit] = F(0.5) * (kept + (F(1) + sums[gates + unit]) * sums[gates + 2 * units + unit])
    for unit in range(units):
        value = F(ONE / 2) * (F(1) + sums[gates + 3 * units + unit]) * _tanh(work.cells[cells + unit])
        work.rows[state + unit] = np.int32(np.rint(value))


@vectorised
def _tanh(x: np.float32) -> np.float32:
    """Lambert's continued fraction, cut off and multiplied out. It is within 1e-4, and vectorises."""
    x = min(max(x, F(-4.97)), F(4.97))
    square = x * x
    above = x * (F(135135) + square * (F(17325) + square * (F(378) + square)))
    return above / (F(135135) + square * (F(62370) + square * (F(3150) + square * F(28))))
