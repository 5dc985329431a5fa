"""The tagger's work that is not a large matrix product."""

import math

import numpy as np

from fst.kernels.basics import vectorised, wide
from g2p_fst.experts.kernels.layout import Cells, Heads, HeadScoring
from g2p_fst.experts.sizes import CONTEXTS

UNSEEN_COST = 15.0
F = np.float32


@vectorised
def _tanh(x: np.float32) -> np.float32:
    """Lambert's continued fraction, cut off and multiplied out. It is within 1e-4, and vectorises."""
    x = min(max(x, F(-4.97)), F(4.97))
    square = x * x
    above = x * (F(135135) + square * (F(17325) + square * (F(378) + square)))
    return above / (F(135135) + square * (F(62370) + square * (F(3150) + square * F(28))))


@vectorised
def _sigmoid(x: np.float32) -> np.float32:
    return F(0.5) + F(0.5) * _tanh(F(0.5) * x)


@vectorised
def step_cells(job: Cells) -> int:
    """cell = sigmoid(f) cell + sigmoid(i) tanh(g); hidden = sigmoid(o) tanh(cell). The gates are i, f, g, o."""
    units, gates, cells, hidden = job.units, job.gates, job.cells, job.hidden
    for word in range(job.words):
        own, given, first, out = (
            4 * units * word,
            4 * units * job.input_rows[word],
            units * word,
            job.output_starts[word],
        )
        for unit in range(4 * units):
            gates[own + unit] += job.inputs[given + unit]
        for unit in range(units):
            kept = _sigmoid(gates[own + units + unit]) * cells[first + unit]
            cells[first + unit] = kept + _sigmoid(gates[own + unit]) * _tanh(gates[own + 2 * units + unit])
        for unit in range(units):
            hidden[first + unit] = _sigmoid(gates[own + 3 * units + unit]) * _tanh(cells[first + unit])
        for unit in range(units):
            job.outputs[out + unit] += hidden[first + unit]
    return 0


@vectorised
def score_heads(job: HeadScoring) -> int:
    """Sums -log p(class | letters, context) over each candidate, in both directions.

    A word's candidates mostly agree, so for each letter the last context's normaliser is remembered.
    """
    heads, edge = job.heads, job.heads.classes
    for side in range(2):
        for row in range(job.letters.bounds[job.letters.total]):
            job.memo_keys[row] = -1
        for candidate in range(job.candidates.total):
            first, start = job.letters.bounds[job.owners[candidate]], job.candidates.bounds[candidate]
            length = job.candidates.bounds[candidate + 1] - start
            last = second = third = nucleus = nucleus_before = edge
            stressed, total = 0, 0.0
            for step in range(length):
                place = length - 1 - step if side else step
                row, chosen = first + place, wide(job.candidates.items[start + place])
                context = (last, second, third, nucleus, nucleus_before, stressed)
                key = chosen
                for item in context:
                    key = key << 9 | item
                if job.memo_keys[row] != key:
                    job.memo_keys[row], job.memo_costs[row] = key, _cost(job, heads, side, row, context, chosen)
                total += job.memo_costs[row]
                last, second, third = chosen, last, second
                if heads.has_nucleus[chosen]:
                    nucleus, nucleus_before = chosen, nucleus
                stressed |= heads.has_stress[chosen]
            job.costs[2 * candidate + side] = total
    return 0


@vectorised
def _cost(job: HeadScoring, heads: Heads, side: int, row: int, context: tuple[int, ...], chosen: int) -> float:
    width, layer, letter = heads.width, job.scratch, job.letters.items[row]
    for unit in range(width):
        layer[unit] = job.hidden[row * width + unit]
    for slot in range(CONTEXTS):
        start = ((side * CONTEXTS + slot) * (heads.classes + 1) + context[slot]) * width
        for unit in range(width):
            layer[unit] += heads.contexts[start + unit]
    for unit in range(width):
        layer[unit] = max(layer[unit], F(0))
    own, best, total = F(-1e30), F(-1e30), F(0)
    for place in range(heads.possible.bounds[letter], heads.possible.bounds[letter + 1]):
        other = heads.possible.items[place]
        score = heads.priors[letter * heads.classes + other]
        for unit in range(width):
            score += layer[unit] * heads.outputs[other * width + unit]
        own = score if other == chosen else own
        if score > best:
            best, total = score, total * math.exp(best - score) + F(1)
        elif score > best - F(12):
            total += math.exp(score - best)
    return min(float(best - own) + math.log(total), UNSEEN_COST) if total > 0 else 0.0
