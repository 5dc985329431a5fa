"""N-grams that score whole candidates.

The reversed one sees how a word ends before it judges how it starts. One over the sounds alone knows a stretch of
sounds however it was spelt. All experts charge for a rare cluster, so the cost of a short prior is given back.
"""

from collections.abc import Mapping

import numpy as np

from fst.layout import Strings, view
from fst.machine import Machine, Symbols, labels_of
from fst.native.kernel import Kernel
from fst.strings import pack, substituted
from g2p_fst.decoding.rescorer import Costs
from g2p_fst.experts.kernels.scoring_arrays import PathScoring
from g2p_fst.symbols.chunks import chunk_of

PHONE_ORDERS = {"phones": 8, "phone-prior": 3}
GROUPS = (("reversed",), tuple(PHONE_ORDERS))
"""A model has all of a group's n-grams, or none."""


def weighted_ngrams(weights: Mapping[str, float]) -> list[str]:
    return [name for group in GROUPS if any(weights[own] for own in group) for name in group]


_score_paths = Kernel("g2p_fst.experts.kernels.ngram_costs", "score_paths")


class NgramExperts:
    def __init__(self, machines: Mapping[str, Machine]) -> None:
        self._machines, ngram = machines, machines["ngram"]
        reverse = machines.get("reversed", ngram)
        if (reverse.inputs, reverse.outputs) != (ngram.inputs, ngram.outputs) or "context" in machines:
            raise ValueError("the n-grams do not fit together")
        self._sounds = sounds_of(ngram.outputs, machines["phones"].inputs) if "phones" in machines else None

    def costs(self, letters: Strings, owners: np.ndarray, chunks: Strings) -> Costs:
        """Candidate i has one chunk for each of `letters[owners[i]]`."""
        costs = {"ngram": path_costs(self._machines["ngram"], letters, owners, chunks)}
        if "reversed" in self._machines:
            costs["reversed"] = path_costs(self._machines["reversed"], letters, owners, chunks, backwards=True)
        if self._sounds:
            sounds, each = substituted(chunks, self._sounds), np.arange(chunks.total)
            for name, sign in zip(PHONE_ORDERS, (1, -1), strict=True):
                costs[name] = sign * path_costs(self._machines[name], sounds, each, sounds)
        return costs


def path_costs(
    ngram: Machine, read: Strings, owners: np.ndarray, written: Strings, backwards: bool = False
) -> np.ndarray:
    costs = np.empty(written.total)
    _score_paths(PathScoring(view(ngram), read, owners, written, backwards, costs))
    return costs


def sounds_of(chunks: Symbols, phones: Symbols) -> Strings:
    """The phones' labels for each chunk's label."""
    labels = labels_of(phones)
    return pack([[], *([labels[phone] for phone in chunk_of(name)] for name in chunks[1:])])
