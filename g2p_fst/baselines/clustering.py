"""Multivariate EM clustering of syllables (Müller, Möbius and Prescher, section 2), and its pseudo-disambiguation test.

p(y) = sum over classes c of p(c) * product over dimensions i of p(y[i] | c)
"""

import random
from collections.abc import Mapping, Sequence

import numpy as np

Syllable = tuple[str, ...]

STARTS, ITERATIONS = 3, 60
LEAST = 1e-15
TEST_SYLLABLES = 3_000


class Clusters:
    def __init__(self, frequencies: Mapping[Syllable, float], classes: int, seed: int = 0) -> None:
        columns = [np.unique(column, return_inverse=True) for column in zip(*frequencies, strict=True)]
        self.values = [{str(value): number for number, value in enumerate(values)} for values, _ in columns]
        shares = np.array(list(frequencies.values()), float) / sum(frequencies.values())
        chance, self.likelihoods = np.random.default_rng(seed), []
        members = chance.dirichlet(np.ones(classes), len(shares))
        cells = [(own[:, None] * classes + np.arange(classes)).ravel() for _, own in columns]
        for _ in range(ITERATIONS):
            expected = members * shares[:, None]
            self.priors = np.maximum(expected.sum(0), 1e-300)
            self.tables = [np.bincount(own, expected.ravel()).reshape(-1, classes) / self.priors for own in cells]
            members = self.priors * np.prod(
                [table[own] for table, (_, own) in zip(self.tables, columns, strict=True)], 0
            )
            totals = members.sum(1)
            members /= totals[:, None]
            self.likelihoods.append(float(shares @ np.log(totals)))

    @classmethod
    def best(cls, frequencies: Mapping[Syllable, float], classes: int) -> "Clusters":
        return max((cls(frequencies, classes, seed) for seed in range(STARTS)), key=lambda own: own.likelihoods[-1])

    def probability(self, syllable: Syllable) -> float:
        joint = self.priors
        for value, numbers, table in zip(syllable, self.values, self.tables, strict=True):
            if value not in numbers:
                return LEAST
            joint = joint * table[numbers[value]]
        return max(float(joint.sum()), LEAST)

    def table(self, dimensions: Sequence[str], shown: int = 4) -> list[list[object]]:
        """The classes, likeliest first, each with its likeliest values."""
        rows: list[list[object]] = [["class", "p", *dimensions]]
        for rank, number in enumerate(np.argsort(-self.priors, kind="stable")):
            rows.append([rank, round(float(self.priors[number]), 3)])
            for values, table in zip(self.values, self.tables, strict=True):
                likeliest = sorted(zip(table[:, number].tolist(), values, strict=True), reverse=True)[:shown]
                rows[-1].append(", ".join(f"{value} {share:.2f}" for share, value in likeliest if share >= 0.02))
        return rows


def pseudo_disambiguation(frequencies: Mapping[Syllable, float], classes: int) -> list[float | None]:
    """Section 4.1. By dimension: how often, in percent, an unseen syllable beats one with that part replaced."""
    chance, syllables = random.Random(0), sorted(frequencies)
    held_out = chance.sample(syllables, min(TEST_SYLLABLES, len(syllables) // 5))
    clusters = Clusters.best({y: frequencies[y] for y in sorted(set(syllables).difference(held_out))}, classes)
    known = [y for y in held_out if all(part in values for part, values in zip(y, clusters.values, strict=True))]
    accuracies = []
    for place, values in enumerate(clusters.values):
        # Drawn as often as they occur: most values are rare, and would lose for that alone.
        pool, wins = [y[place] for y in syllables if y[place] in values], []
        for real in known:
            rivals = ((*real[:place], part, *real[place + 1 :]) for part in chance.choices(pool, k=20))
            if rival := next((rival for rival in rivals if rival not in frequencies), None):
                wins.append(clusters.probability(real) >= clusters.probability(rival))
        accuracies.append(round(100 * sum(wins) / len(wins), 1) if wins else None)
    return accuracies
