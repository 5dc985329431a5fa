"""One pass of EM alignment, or the final Viterbi pass. Cell (i, j) has read i letters and j units."""

import math

from fst.kernels.basics import inlined, kernel, number_of
from fst.layout import FULL
from g2p_fst.ngram.kernels.alignment_arrays import Pass

MULTIPLIER = 6364136223846793005
TIE = 1e-9
"""Paths this close count as equal, so that `ll` is split the same way in every word."""


@kernel
def run_pass(job: Pass) -> int:
    for entry in range(job.letters.total):
        if job.spans[entry] > 0:
            if _forward(job, entry) == FULL:
                return FULL
            if job.decide:
                _decide(job, entry)
            else:
                _count(job, entry)
    return 0


@inlined
def _shape(job: Pass, entry: int) -> tuple[int, int, int]:
    letters = job.letters.bounds[entry + 1] - job.letters.bounds[entry]
    return letters, job.units.bounds[entry + 1] - job.units.bounds[entry], job.spans[entry]


@kernel
def _forward(job: Pass, entry: int) -> int:
    """forward(i + 1, j + k) = sum over k of forward(i, j) * p(units j..j + k | letter i). Notes each step's pair."""
    letters, units, span = _shape(job, entry)
    width, pairs, first_unit = units + 1, job.pairs, job.units.bounds[entry]
    for cell in range((letters + 1) * width):
        job.forward[cell] = 0.0
    job.forward[0] = 1.0
    for i in range(letters):
        letter = job.letters.items[job.letters.bounds[entry] + i]
        for j in range(max(0, units - (letters - i) * span), min(units, i * span) + 1):
            cell = i * width + j
            if job.forward[cell] == 0.0:
                continue
            key = (letter + 1) * MULTIPLIER
            for k in range(min(span, units - j) + 1):
                if k > 0:
                    key = ((key ^ (key >> 29)) + job.units.items[first_unit + j + k - 1] + 1) * MULTIPLIER
                known = pairs.table.used[0]
                pair = number_of(pairs.table, key)
                if pair == FULL:
                    return FULL
                if pair == known:
                    pairs.letters[pair], pairs.probabilities[pair], pairs.counts[pair] = letter, job.priors[k], 0.0
                job.cells[cell * (span + 1) + k] = pair
                job.forward[cell + width + k] += job.forward[cell] * pairs.probabilities[pair]
    return 0


@kernel
def _count(job: Pass, entry: int) -> None:
    """backward(i, j) = sum over k of p * backward(i + 1, j + k); a step counts forward * p * backward / total."""
    letters, units, span = _shape(job, entry)
    width = units + 1
    total = job.forward[letters * width + units]
    if total < 1e-300:
        return
    job.log_likelihood[0] += math.log(total)
    for cell in range((letters + 1) * width):
        job.backward[cell] = 0.0
    job.backward[letters * width + units] = 1.0 / total
    for i in range(letters - 1, -1, -1):
        for j in range(max(0, units - (letters - i) * span), min(units, i * span) + 1):
            cell = i * width + j
            if job.forward[cell] > 0.0:
                for k in range(min(span, units - j) + 1):
                    pair = job.cells[cell * (span + 1) + k]
                    onward = job.pairs.probabilities[pair] * job.backward[cell + width + k]
                    job.backward[cell] += onward
                    job.pairs.counts[pair] += job.forward[cell] * onward


@kernel
def _decide(job: Pass, entry: int) -> None:
    """The backward recurrence with max for sum, then the best path from the start. Later letters win ties."""
    letters, units, span = _shape(job, entry)
    width = units + 1
    for cell in range((letters + 1) * width):
        job.backward[cell] = 0.0
    job.backward[letters * width + units] = 1.0
    for i in range(letters - 1, -1, -1):
        for j in range(max(0, units - (letters - i) * span), min(units, i * span) + 1):
            cell = i * width + j
            if job.forward[cell] > 0.0:
                for k in range(min(span, units - j) + 1):
                    onward = job.pairs.probabilities[job.cells[cell * (span + 1) + k]] * job.backward[cell + width + k]
                    job.backward[cell] = max(job.backward[cell], onward)
    if job.backward[0] < 1e-300:
        return
    j = 0
    for i in range(letters):
        cell = i * width + j
        for k in range(min(span, units - j) + 1):
            pair = job.cells[cell * (span + 1) + k]
            if job.pairs.probabilities[pair] * job.backward[cell + width + k] >= job.backward[cell] * (1 - TIE):
                job.taken[job.letters.bounds[entry] + i] = k
                j += k
                break
