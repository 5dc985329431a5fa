"""All that decoding knows of experts. They add costs to the one transducer's paths, and can never add a path."""

from collections.abc import Mapping, Sequence
from typing import Protocol

import numpy as np

from fst.cascade import Found
from fst.layout import Biases, Strings
from g2p_fst.decoding.answers import Rows

Costs = dict[str, np.ndarray]
"""By the name of a stage or an expert: a cost for each candidate, before weighting."""


class Judgement(Protocol):
    """Of one batch of spellings."""

    letter_costs: Biases
    """For each letter and chunk. They weight the input of the search."""

    def rescore(self, found: Found, words: np.ndarray, costs: Costs) -> Costs:
        """`costs`, with the experts' and those of the search that `found` the chunks. `words` groups the rivals."""


class Rescorer(Protocol):
    weights: Mapping[str, float]
    """By stage and expert. The default is 1."""

    def judge(self, letters: Strings, words: Sequence[str]) -> Judgement:
        """`letters` are the n-gram's, and `words` are the same as they were typed."""

    def probabilities(self, rows: Rows) -> np.ndarray:
        """Each row's chance of being right."""
