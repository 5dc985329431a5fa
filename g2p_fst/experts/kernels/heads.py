"""The tagger's heads."""

import math

import numpy as np

from fst.kernels.basics import vectorised, wide
from g2p_fst.experts.kernels.scoring_arrays import UNSEEN_COST, ContextSum, Heads, HeadScoring, LetterScoring
from g2p_fst.experts.tagger_shape import CONTEXTS

F = np.float32
HOPELESS = F(10)
"""A class this far behind by the letters alone adds too little to a normaliser to be worth scoring."""


@vectorised
def score_letters(job: LetterScoring) -> int:
    """How far each class is behind its letter's best, for the head that sees the letters alone."""
    heads = job.heads
    for row in range(job.letters.bounds[job.letters.total]):
        letter, first, best = job.letters.items[row], row * heads.classes, F(-1e30)
        for unit in range(heads.width):
            job.scratch[unit] = max(job.hidden[row * heads.width + unit], F(0))
        # A letter that was not seen in training favours no class.
        unseen = F(UNSEEN_COST if heads.possible.bounds[letter] < heads.possible.bounds[letter + 1] else 0)
        for other in range(heads.classes):
            job.costs[first + other] = unseen
        for place in range(heads.possible.bounds[letter], heads.possible.bounds[letter + 1]):
            other = heads.possible.items[place]
            job.costs[first + other] = _score(heads, job.scratch, letter, other)
            best = max(best, job.costs[first + other])
        for place in range(heads.possible.bounds[letter], heads.possible.bounds[letter + 1]):
            other = heads.possible.items[place]
            job.costs[first + other] = min(best - job.costs[first + other], F(UNSEEN_COST))
    return 0


@vectorised
def score_heads(job: HeadScoring) -> int:
    """Sums -log p(class | letters, context) over each candidate, in both directions.

    A word's candidates mostly agree with its first, so that one's costs are remembered.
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
                cost = (
                    job.memo_costs[row] if job.memo_keys[row] == key else _cost(job, heads, side, row, context, chosen)
                )
                if job.memo_keys[row] < 0:
                    job.memo_keys[row], job.memo_costs[row] = key, cost
                total += cost
                last, second, third = chosen, last, second
                if heads.has_nucleus[chosen]:
                    nucleus, nucleus_before = chosen, nucleus
                stressed |= heads.has_stress[chosen]
            job.costs[2 * candidate + side] = total
    return 0


@vectorised
def add_contexts(job: ContextSum) -> int:
    heads, width = job.heads, job.heads.width
    for row in range(job.total):
        for slot in range(CONTEXTS):
            start = (job.side * CONTEXTS * (heads.classes + 1) + job.contexts[row * CONTEXTS + slot]) * width
            for unit in range(width):
                job.layer[row * width + unit] += heads.contexts[start + unit]
    return 0


@vectorised
def _cost(job: HeadScoring, heads: Heads, side: int, row: int, context: tuple[int, ...], chosen: int) -> float:
    width, layer, letter = heads.width, job.scratch, job.letters.items[row]
    count = 0
    for place in range(heads.possible.bounds[letter], heads.possible.bounds[letter + 1]):
        other = job.rivals[count] = heads.possible.items[place]
        count += (other == chosen) | (job.letter_costs[row * heads.classes + other] < HOPELESS)
    if count == 1 and job.rivals[0] == chosen:
        return 0.0
    for unit in range(width):
        value = job.hidden[row * width + unit]
        for slot in range(CONTEXTS):
            value += heads.contexts[((side * CONTEXTS + slot) * (heads.classes + 1) + context[slot]) * width + unit]
        layer[unit] = max(value, F(0))
    own, best, total = F(-1e30), F(-1e30), F(0)
    for place in range(count):
        other = job.rivals[place]
        score = _score(heads, layer, letter, other)
        own = score if other == chosen else own
        if score > best:
            best, total = score, total * math.exp(best - score) + F(1)
        elif score > best - HOPELESS:
            total += math.exp(score - best)
    return min(float(best - own) + math.log(total), UNSEEN_COST) if total > 0 else 0.0


@vectorised
def _score(heads: Heads, layer: np.ndarray, letter: int, chosen: int) -> np.float32:
    score = heads.priors[letter * heads.classes + chosen]
    for unit in range(heads.width):
        score += layer[unit] * heads.outputs[chosen * heads.width + unit]
    return score
