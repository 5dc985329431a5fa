"""Letter windows, their information gain, and the trie that compresses them (van den Bosch 1993 and 1998)."""

from typing import NamedTuple

import numpy as np

from fst.layout import Strings

EDGE = 0
UNSEEN = -1


def windows(strings: Strings, left: int, right: int) -> np.ndarray:
    """A row for each item: its neighbours and itself in order, with EDGE beyond the ends of its string."""
    lengths, places = np.diff(strings.bounds), np.arange(len(strings.items))
    starts, ends = np.repeat(strings.bounds[:-1], lengths), np.repeat(strings.bounds[1:], lengths)
    columns = []
    for offset in range(-left, right + 1):
        inside = (places + offset >= starts) & (places + offset < ends)
        columns.append(np.where(inside, np.roll(strings.items, -offset), EDGE))
    return np.stack(columns, 1)


def information_gains(features: np.ndarray, classes: np.ndarray) -> np.ndarray:
    """In bits: H(class) - H(class | feature), which is H(class) + H(feature) - H(both)."""

    def entropy(values: np.ndarray) -> float:
        shares = np.unique(values, return_counts=True)[1] / len(values)
        return float(-shares @ np.log2(shares))

    whole = entropy(classes)
    return np.array([whole + entropy(column) - entropy(_paired(column, classes)) for column in features.T])


def majorities(groups: np.ndarray, classes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For groups numbered without gaps: each one's commonest class (the lowest, in a tie), and whether it is alone."""
    pairs, counts = np.unique(_paired(groups, classes), return_counts=True)
    owners = pairs >> 32
    firsts = np.lexsort((-counts, owners))[np.flatnonzero(np.diff(owners, prepend=-1))]
    return (pairs[firsts] & 0xFFFFFFFF).astype(np.int32), np.bincount(owners) == 1


def find(keys: np.ndarray, wanted: np.ndarray) -> np.ndarray:
    """Places in the sorted `keys`, or UNSEEN."""
    places = np.minimum(np.searchsorted(keys, wanted), len(keys) - 1)
    return np.where(keys[places] == wanted, places, UNSEEN)


class _Level(NamedTuple):
    keys: np.ndarray
    """The node above, and the feature's value."""
    classes: np.ndarray
    is_leaf: np.ndarray


class Trie:
    """Tests the features in the order of their columns. A path ends as soon as its class is certain."""

    def __init__(self, features: np.ndarray, classes: np.ndarray) -> None:
        self._commonest, self._levels = np.bincount(classes).argmax(), []
        rows, nodes = np.arange(len(classes)), np.zeros(len(classes), np.int64)
        for column in features.T:
            if len(rows):
                keys, nodes = np.unique(_paired(nodes, column[rows]), return_inverse=True)
                self._levels.append(_Level(keys, *majorities(nodes, classes[rows])))
                going_on = ~self._levels[-1].is_leaf[nodes]
                rows, nodes = rows[going_on], nodes[going_on]
        self.nodes = 1 + sum(len(level.keys) for level in self._levels)
        self.leaves = [int(level.is_leaf.sum()) for level in self._levels]

    def walk(self, features: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """By row: the commonest class at each depth from the root on, or UNSEEN; and whether it met a leaf."""
        path = np.full((len(features), features.shape[1] + 1), UNSEEN, np.int32)
        path[:, 0], is_certain = self._commonest, np.zeros(len(features), bool)
        rows, nodes = np.arange(len(features)), np.zeros(len(features), np.int64)
        for depth, level in enumerate(self._levels):
            nodes = find(level.keys, _paired(nodes, features[rows, depth]))
            rows, nodes = rows[nodes != UNSEEN], nodes[nodes != UNSEEN]
            path[rows, depth + 1], is_certain[rows] = level.classes[nodes], level.is_leaf[nodes]
        return path, is_certain


def deepest(path: np.ndarray) -> np.ndarray:
    return np.asarray(path[np.arange(len(path)), (path != UNSEEN).sum(1) - 1])


class IGTree:
    def __init__(self, features: np.ndarray, classes: np.ndarray) -> None:
        self._order = np.argsort(-information_gains(features, classes), kind="stable")
        self.trie = Trie(features[:, self._order], classes)

    def classify(self, features: np.ndarray) -> np.ndarray:
        return deepest(self.trie.walk(features[:, self._order])[0])


def _paired(high: np.ndarray, low: np.ndarray) -> np.ndarray:
    return high.astype(np.int64) << 32 | low
