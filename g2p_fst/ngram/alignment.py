"""EM alignment of each letter to a run of units, from no knowledge of the script."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from fst.layout import FULL, Strings, new_table
from fst.native.kernel import Kernel
from fst.strings import tally
from g2p_fst.ngram.kernels.alignment_arrays import Pairs, Pass

_run_pass = Kernel("g2p_fst.ngram.kernels.forward_backward", "run_pass")

USUAL_SPAN = 2
WIDEST_SPAN = 10
LONGEST_ENTRY = 200
PASSES = 10
SAMPLE = 40_000
"""All but the last passes read about this many entries, evenly spaced."""
FULL_PASSES = 2
HUGE = 250_000
"""Of more entries than this, even the last passes read only the sample, and the entries that have a rare letter."""
RARE = 2_000
NEGLIGIBLE = 1e-9
LENGTH_PRIOR = 0.1


class Alignment(NamedTuple):
    taken: np.ndarray
    """For each letter of each entry, its number of units. -1 throughout an entry that could not be aligned."""
    log_likelihoods: list[float]


def align(
    letters: Strings, units: Strings, learn_from: int | None = None, tick: Callable[[], None] = lambda: None
) -> Alignment:
    """Learns p(units | letter) on the first `learn_from` entries, and aligns all of them."""
    capacity = 1 << 18
    while (alignment := _align(letters, units, learn_from or letters.total, capacity, tick)) is None:
        capacity *= 4
    return alignment


def _spans(letters: np.ndarray, units: np.ndarray) -> np.ndarray:
    """An entry with more units than letters (an abbreviation, a syllabary) lets its letters take more."""
    average = -(-units // np.maximum(letters, 1))
    spans = np.clip(average + 1, USUAL_SPAN, WIDEST_SPAN)
    possible = (letters > 0) & (average <= WIDEST_SPAN) & (np.maximum(letters, units) <= LONGEST_ENTRY)
    return np.where(possible, spans, 0)


def _align(
    letters: Strings, units: Strings, learn_from: int, capacity: int, tick: Callable[[], None]
) -> Alignment | None:
    """None if there are more than `capacity` pairs."""
    spans = _spans(np.diff(letters.bounds), np.diff(units.bounds))
    index = np.arange(letters.total)
    learning = np.where(index < learn_from, spans, 0)
    sample = np.where(index % max(1, learn_from // SAMPLE) == 0, learning, 0)
    if learn_from > HUGE:
        is_rare = (tally(letters.items, int(letters.items.max()) + 1) < RARE)[letters.items]
        bearers = np.searchsorted(letters.bounds, np.flatnonzero(is_rare), "right") - 1
        sample[bearers] = learning[bearers]
        learning = sample
    priors = LENGTH_PRIOR ** np.abs(np.arange(WIDEST_SPAN + 1) - 1)
    pairs = Pairs(new_table(capacity), np.zeros(capacity, "i4"), np.zeros(capacity), np.zeros(capacity))
    cells = (LONGEST_ENTRY + 1) ** 2
    scratch = np.empty(cells), np.empty(cells), np.empty(cells * (WIDEST_SPAN + 1), "i4")
    taken = np.full(len(letters.items), -1, "i1")
    job = Pass(letters, units, sample, priors, pairs, *scratch, np.zeros(1), 0, taken)
    log_likelihoods = []
    for remaining in range(PASSES, 0, -1):
        if remaining == FULL_PASSES and not np.array_equal(sample, learning):
            job = _open_up(job, learning)
        if _run_pass(job) == FULL:
            return None
        log_likelihoods.append(float(job.log_likelihood[0]))
        job.log_likelihood[0] = 0
        _maximise(pairs)
        tick()
    if _run_pass(_open_up(job, spans)._replace(decide=1)) == FULL:
        return None
    return Alignment(taken, log_likelihoods)


def _open_up(job: Pass, spans: np.ndarray) -> Pass:
    """Entries that were not learnt from may need pairs that have lost all probability, or never had any."""
    np.maximum(job.pairs.probabilities, NEGLIGIBLE, out=job.pairs.probabilities)
    return job._replace(spans=spans, priors=job.priors * 0 + NEGLIGIBLE)


def _maximise(pairs: Pairs) -> None:
    used = pairs.table.used[0]
    counts, letters = pairs.counts[:used], pairs.letters[:used]
    probabilities = counts / np.maximum(np.bincount(letters, counts)[letters], 1e-300)
    pairs.probabilities[:used] = np.where(probabilities < NEGLIGIBLE, 0, probabilities)
    counts[:] = 0
