"""Fits the weights of machines and experts, and then the probabilities, to held-out words."""

from itertools import product

import numpy as np

from g2p_fst.experts.calibration import Calibration
from g2p_fst.experts.storage import DEFAULT_WEIGHTS

STIFFNESS = 150.0
"""How firmly weights stay near their defaults: a hundred dev words move them little, and thousands freely."""
LEAST_WEIGHTS = {"morphemes": 0.5, "syllables": 0.5, "stress": 0.5}
"""Costs that a linguist wrote must keep most of their meaning."""
SHARPNESSES, OVERLAPS = (0.6, 0.7, 0.85, 1.0, 1.2, 1.5, 2.0), (0.0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6)
COVERAGES, SLOPES = (2.0, 2.5, 3.0, 3.5, 4.0, 4.5, 5.0, 6.0), (0.0, 0.5, 1.0, 1.5, 2.0, 2.5, 3.0, 4.0)


def fit_weights(
    words: np.ndarray, costs: dict[str, np.ndarray], right: np.ndarray, defaults: dict[str, float] = DEFAULT_WEIGHTS
) -> dict[str, float]:
    """Maximises the probability of each word's right candidates, by Newton steps on one weight at a time."""
    weights = dict(defaults)
    usable = np.bincount(words, right, 1)[words] > 0
    words, right = np.unique(words[usable], return_inverse=True)[1], right[usable]
    costs = {name: own[usable] - own[usable][np.searchsorted(words, words)] for name, own in costs.items()}
    total = np.sum([weights.get(name, 1) * own for name, own in costs.items()], 0)
    for name in [name for name in costs if name in weights and len(words)] * 60:
        own, masses = costs[name], np.exp(-np.clip(total, -200, 200))
        every, good = (mass / np.bincount(words, mass)[words] for mass in (masses, masses * right))
        slope = (every - good) @ own - STIFFNESS * (weights[name] - defaults[name])
        curvature = every @ own**2 - np.square(np.bincount(words, every * own)).sum() + STIFFNESS
        step = max(float(np.clip(slope / curvature, -0.1, 0.1)), LEAST_WEIGHTS.get(name, 0) - weights[name])
        weights[name] += step
        total += step * own
    return {name: abs(round(weight, 4)) for name, weight in weights.items()}


def calibrate(words: np.ndarray, costs: np.ndarray, right: np.ndarray, twins: np.ndarray | None = None) -> Calibration:
    """The grid point at which the first candidates' probabilities best predict whether they are right."""
    firsts = np.unique(words, return_index=True)[1]
    losses = {}
    for sharpness, overlap in product(SHARPNESSES, OVERLAPS):
        shares, entropy = (own[firsts] for own in Calibration(sharpness, overlap=overlap).shares(words, costs, twins))
        for coverage, slope in product(COVERAGES, SLOPES):
            calibration = Calibration(sharpness, coverage, slope, overlap)
            chance = np.clip(shares * calibration.covered(entropy), 1e-4, 1 - 1e-4)
            oddness = 2 * (sharpness - 1) ** 2 + 10 * overlap**2  # so that a few words cannot decide much
            losses[calibration] = oddness - np.log(np.where(right[firsts], chance, 1 - chance)).sum()
    return min(losses, key=losses.__getitem__)
