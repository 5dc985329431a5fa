"""What an expert is."""

from typing import Protocol

import numpy as np

from fst.layout import Biases, Strings


class Reading(Protocol):
    """An expert's view of a batch of words."""

    def letter_costs(self) -> Biases | None:
        """Costs for each letter and chunk, which weight the word's input in the search."""

    def candidate_costs(self, owners: np.ndarray, chunks: Strings) -> dict[str, np.ndarray]:
        """By name: a cost for each candidate, which has one chunk for each letter of the word `owners[i]`."""


class Expert(Protocol):
    def read(self, letters: Strings, cases: np.ndarray) -> Reading:
        """Letters and chunks are labelled as in the n-gram."""
