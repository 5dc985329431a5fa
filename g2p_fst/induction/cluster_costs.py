"""Weighted onsets, codas and sequences, from a lexicon's syllable marks or else from its word edges."""

import math
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from g2p_fst.symbols.notation import BOUNDARY, MARKS

Cluster = tuple[str, ...]

UNLISTED = 6.0  # the cost of each phone of a cluster that was never seen

_STRAY = 0.1  # marks, or missing marks, that are this much rarer than the others are taken for slips
_RARITY = 0.4  # a cluster's cost for each natural logarithm by which it is rarer than the commonest
_CLOSING = 1.0  # with no marks to learn from, each phone of a coda costs this, so that onsets are long
_SHRINKAGE = 0.3  # how hard a cluster's cost is pulled towards what its frequency suggests
_SPARSITY = 1.0  # how much log likelihood each unit of a sequence's cost must gain
_MOST_SEQUENCES = 60
_SEQUENCES_A_ROUND = 20
_NEGLIGIBLE = 0.1
_STEPS = 200
_IMPOSSIBLE = 500  # higher costs would underflow


class Junction(NamedTuple):
    """Two neighbouring nuclei with the phones between them; the boundary stands before `phones[split]`."""

    phones: Cluster
    split: int


class Constraint(NamedTuple):
    kind: str  # onset, coda or sequence
    symbols: Cluster


@dataclass
class Observations:
    initial: Counter[Cluster] = field(default_factory=Counter)
    final: Counter[Cluster] = field(default_factory=Counter)
    marked: Counter[Junction] = field(default_factory=Counter)
    unmarked: int = 0


@dataclass(frozen=True)
class Phonotactics:
    from_marks: bool
    costs: dict[Constraint, float]
    edge_costs: dict[Constraint, float]  # clusters that were seen at the edge of a word only


def induce_phonotactics(pronunciations: Iterable[Cluster], nuclei: Collection[str]) -> Phonotactics:
    seen = _observe(pronunciations, nuclei)
    if seen.marked.total() <= _STRAY * seen.unmarked:
        return Phonotactics(False, _maximal_onset_costs(seen), {})
    onsets: Counter[Cluster] = Counter()
    codas: Counter[Cluster] = Counter()
    for (phones, split), count in seen.marked.items():
        codas[phones[1:split]] += count
        onsets[phones[split:-1]] += count
    priors = _rarities("onset", onsets + seen.initial) | _rarities("coda", codas + seen.final)
    inside = {*(Constraint("onset", onset) for onset in onsets), *(Constraint("coda", coda) for coda in codas)}
    if seen.unmarked > _STRAY * seen.marked.total():  # the unmarked boundaries may hide any cluster
        inside = set(priors)
    anywhere = {c: cost for c, cost in priors.items() if c in inside or not c.symbols}
    edge_costs = {cluster: cost for cluster, cost in priors.items() if cluster not in anywhere}
    return Phonotactics(True, _discriminative_costs(seen.marked, anywhere), edge_costs)


def _observe(pronunciations: Iterable[Cluster], nuclei: Collection[str]) -> Observations:
    seen = Observations()
    for symbols in pronunciations:
        peaks = [place for place, symbol in enumerate(symbols) if symbol in nuclei]
        if not peaks:
            continue
        seen.initial[_phones(symbols[: peaks[0]])] += 1
        seen.final[_phones(symbols[peaks[-1] + 1 :])] += 1
        for left, right in pairwise(peaks):
            stretch = symbols[left : right + 1]
            if splits := [place for place, symbol in enumerate(stretch) if symbol in MARKS]:
                seen.marked[Junction(_phones(stretch), splits[0])] += 1
            else:
                seen.unmarked += 1
    return seen


def _phones(symbols: Cluster) -> Cluster:
    return tuple(symbol for symbol in symbols if symbol not in MARKS)


def _rarities(kind: str, counts: Counter[Cluster]) -> dict[Constraint, float]:
    """The empty cluster is among them, whether it was seen or not."""
    counts = counts.copy()
    counts[()] = max(counts[()], 1)
    most = max(counts.values())
    return {Constraint(kind, cluster): _RARITY * math.log(most / count) for cluster, count in counts.items()}


def _maximal_onset_costs(seen: Observations) -> dict[Constraint, float]:
    codas = {coda: cost + _CLOSING * len(coda.symbols) for coda, cost in _rarities("coda", seen.final).items()}
    empty = {Constraint("onset", ()): 2 * _CLOSING, Constraint("coda", ()): 0.0}
    return _rarities("onset", seen.initial) | codas | empty


def _clusters(phones: Cluster, split: int) -> list[Constraint]:
    return [Constraint("coda", phones[1:split]), Constraint("onset", phones[split:-1])]


def _contact(phones: Cluster, split: int) -> Constraint:
    """The two phones that meet at the boundary. Longer sequences gained nothing on German."""
    return Constraint("sequence", (phones[split - 1], BOUNDARY, phones[split]))


def _discriminative_costs(marked: Counter[Junction], priors: dict[Constraint, float]) -> dict[Constraint, float]:
    """Fits the clusters alone, then adds sequences, a few at a time, against the wrong splits that are likeliest."""
    sequences: list[Constraint] = []
    while True:
        costs, surprises = _fit(marked, priors, sequences)
        room = min(_MOST_SEQUENCES - len(sequences), _SEQUENCES_A_ROUND)
        candidates = [s for s in surprises if surprises[s] > 2 * _SPARSITY and s not in costs]
        best = sorted(candidates, key=surprises.__getitem__, reverse=True)[:room]
        if not best:
            return {c: cost for c, cost in costs.items() if c in priors or cost >= _NEGLIGIBLE}
        sequences += best


def _fit(
    marked: Counter[Junction], priors: dict[Constraint, float], sequences: list[Constraint]
) -> tuple[dict[Constraint, float], dict[Constraint, float]]:
    """Non-negative costs that make the marked split of each junction likely, with P(split) ∝ exp(-its costs); and
    for every sequence, how much more often these costs predict it than it occurs.

    Projected AdaGrad, with a quadratic penalty around `priors` and a linear one on the sequences.
    """
    index = {constraint: place for place, constraint in enumerate([*priors, *sequences])}
    stretches = {phones: number for number, phones in enumerate(sorted({phones for phones, _ in marked}))}
    splits = [Junction(phones, split) for phones in stretches for split in range(1, len(phones))]
    group = np.array([stretches[split.phones] for split in splits])
    observed = np.array([marked[split] for split in splits])
    totals = np.bincount(group, observed)[group]
    unlisted = np.array([sum(len(c.symbols) for c in _clusters(*split) if c not in index) for split in splits])
    paid = [(row, index[c]) for row, s in enumerate(splits) for c in (*_clusters(*s), _contact(*s)) if c in index]
    rows, columns = np.array(paid).T
    prior = np.array([*priors.values(), *[0.0] * len(sequences)])
    is_sequence = np.arange(len(index)) >= len(priors)
    costs, squares = prior, np.ones(len(index))
    for _ in range(_STEPS):
        odds = np.exp(-np.minimum(UNLISTED * unlisted + np.bincount(rows, costs[columns], len(splits)), _IMPOSSIBLE))
        excess = totals * odds / np.bincount(group, odds)[group] - observed
        penalty = np.where(is_sequence, _SPARSITY, _SHRINKAGE * (costs - prior))
        gradient = penalty - np.bincount(columns, excess[rows], len(index))
        squares += gradient**2
        costs = np.maximum(costs - gradient / np.sqrt(squares), 0)
    surprises: defaultdict[Constraint, float] = defaultdict(float)
    for split, amount in zip(splits, excess.tolist(), strict=True):
        surprises[_contact(*split)] += amount
    return dict(zip(index, costs.tolist(), strict=True)), surprises
