"""From the costs of a word's candidates to their chances of being right."""

from typing import NamedTuple

import numpy as np


class Calibration(NamedTuple):
    sharpness: float = 1.0
    """Multiplies costs before they become shares."""
    coverage: float = 50.0
    slope: float = 0.0
    """The log odds that the truth is among the candidates at all: coverage - slope * their entropy."""
    overlap: float = 0.0
    """The chance that the first is right given that some rival is, as when a lexicon lists both."""

    def probabilities(self, words: np.ndarray, costs: np.ndarray, twins: np.ndarray | None = None) -> np.ndarray:
        """Rows are grouped by word, cheapest first. `twins` marks later rows that are right whenever the first is."""
        shares, entropy = self.shares(words, costs, twins)
        return np.asarray(shares * self.covered(entropy))

    def shares(self, words: np.ndarray, costs: np.ndarray, twins: np.ndarray | None) -> tuple[np.ndarray, np.ndarray]:
        """Each row's share, and its word's entropy.

        The first gets what it has in common with later rows, and they divide what is left, so that the order stays.
        """
        firsts = np.searchsorted(words, words)
        behind = self.sharpness * np.maximum(costs - costs[firsts].astype(float), 0)
        masses, is_later = np.exp(-behind), firsts < np.arange(len(words))
        totals = np.bincount(words, masses)[words]
        entropy = np.bincount(words, masses / totals * (behind + np.log(totals)))[words]
        common = is_later * np.maximum(self.overlap, 0 if twins is None else twins)
        moved, later = (np.bincount(words, masses * part)[words] for part in (common, is_later))
        return np.where(is_later, masses * (1 - moved / np.maximum(later, 1e-300)), masses + moved) / totals, entropy

    def covered(self, entropy: np.ndarray) -> np.ndarray:
        return np.asarray(1 / (1 + np.exp(np.minimum(self.slope * entropy - self.coverage, 50))))
