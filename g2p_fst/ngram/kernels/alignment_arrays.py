"""The arrays of an alignment pass."""

from typing import NamedTuple

import numpy as np

from fst.layout import Strings, Table


class Pairs(NamedTuple):
    """Every (letter, run of units) met so far."""

    table: Table
    letters: np.ndarray
    probabilities: np.ndarray
    counts: np.ndarray


class Pass(NamedTuple):
    letters: Strings
    units: Strings
    spans: np.ndarray
    """For each entry, the most units that one letter may take. 0 skips the entry."""
    priors: np.ndarray
    """The probability that a new pair starts with, by its number of units."""
    pairs: Pairs
    forward: np.ndarray
    backward: np.ndarray
    cells: np.ndarray
    log_likelihood: np.ndarray
    decide: int
    """1: write each letter's number of units. 0: add expected counts."""
    taken: np.ndarray
