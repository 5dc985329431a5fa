"""A joint n-gram as an expert. The reversed one sees how a word ends before it judges how it starts."""

from typing import NamedTuple

import numpy as np

from fst.layout import Strings, view
from fst.machine import Machine
from fst.native.kernel import Kernel
from g2p_fst.experts.kernels.scoring_arrays import PathScoring

_score_paths = Kernel("g2p_fst.experts.kernels.ngram_costs", "score_paths")


class NgramExpert(NamedTuple):
    name: str
    machine: Machine
    backwards: bool

    def read(self, letters: Strings, cases: np.ndarray) -> "_Reading":
        return _Reading(self, letters)


class _Reading(NamedTuple):
    expert: NgramExpert
    letters: Strings

    def letter_costs(self) -> None:
        return None

    def candidate_costs(self, owners: np.ndarray, chunks: Strings) -> dict[str, np.ndarray]:
        return {self.expert.name: path_costs(self.expert.machine, self.letters, owners, chunks, self.expert.backwards)}


def path_costs(
    ngram: Machine, read: Strings, owners: np.ndarray, written: Strings, backwards: bool = False
) -> np.ndarray:
    """For each string that is written, one label for each of those in `read[owners[i]]`."""
    costs = np.empty(written.total)
    _score_paths(PathScoring(view(ngram), read, owners, written, backwards, costs))
    return costs
