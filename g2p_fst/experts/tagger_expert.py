"""A letter tagger as an expert."""

from typing import NamedTuple

import numpy as np

from fst.layout import Biases, Strings
from fst.machine import Machine
from fst.strings import select
from g2p_fst.experts.storage import TrainedExperts
from g2p_fst.experts.tagger import Tagger

DECODERS_VOTES = 2
"""A tagger with decoders is the better judge, and counts this often in an ensemble."""


class TaggerExpert:
    """Letters and chunks are matched by name, so the taggers outlive any change to the n-gram."""

    def __init__(self, trained: TrainedExperts, member: int, ngram: Machine) -> None:
        """Only the first member gives costs for the search."""
        arrays, self.leads = trained.members[member], member == 0
        self.tagger = Tagger(arrays, trained.has_nucleus, trained.has_stress)
        fitting = (len(arrays["letters"]), len(arrays["outputs"])) == (len(trained.letters), len(trained.classes) + 1)
        if not fitting or (self.leads and self.tagger.has_decoders):
            raise ValueError("the taggers do not fit their letters and classes")
        self.votes = DECODERS_VOTES if self.tagger.has_decoders else 1
        letters, classes = ({name: n for n, name in enumerate(names)} for names in (trained.letters, trained.classes))
        self.letters = np.array([letters.get(name, 0) for name in ngram.inputs], np.int32)
        self.classes = np.array([classes.get(name, len(trained.classes)) for name in ngram.outputs], np.int32)

    def read(self, letters: Strings, cases: np.ndarray) -> "Tagging":
        own = letters._replace(items=self.letters[letters.items])
        hidden = self.tagger.read(own, cases)
        return Tagging(self, own, hidden, self.tagger.letter_costs(own, hidden) if self.leads else None)


class Tagging(NamedTuple):
    expert: TaggerExpert
    letters: Strings
    hidden: np.ndarray
    costs: np.ndarray | None

    def letter_costs(self) -> Biases:
        assert self.costs is not None
        return Biases(self.costs.shape[1], self.expert.classes, self.letters.bounds, self.costs)

    def candidate_costs(self, owners: np.ndarray, chunks: Strings) -> dict[str, np.ndarray]:
        classes = chunks._replace(items=self.expert.classes[chunks.items])
        left, right = self.expert.tagger.head_costs(self.letters, self.hidden, owners, classes, self.costs).T
        sides = {"tagger-left": left, "tagger-right": right}
        if self.costs is None:
            return sides
        rows = select(self.letters._replace(items=np.arange(len(self.costs))), owners).items
        running = np.append(0, np.cumsum(self.costs[rows, classes.items], dtype=float))
        return {"tagger": np.diff(running[chunks.bounds])} | sides
