"""An ensemble of letter taggers as an expert."""

from typing import NamedTuple

import numpy as np

from fst.layout import Biases, Strings
from fst.machine import Machine
from fst.strings import select
from g2p_fst.experts.bundle import Bundle
from g2p_fst.experts.tagger import Tagger


class TaggerExpert:
    """Letters and chunks are matched by name, so the taggers outlive any change to the n-gram."""

    def __init__(self, bundle: Bundle, ngram: Machine) -> None:
        self.taggers = [Tagger(member, bundle.has_nucleus, bundle.has_stress) for member in bundle.members]
        shapes = {(len(member["letters"]), len(member["outputs"])) for member in bundle.members}
        if shapes != {(len(bundle.letters), len(bundle.classes) + 1)}:
            raise ValueError("the taggers do not fit their letters and classes")
        letters, classes = ({name: n for n, name in enumerate(names)} for names in (bundle.letters, bundle.classes))
        self.letters = np.array([letters.get(name, 0) for name in ngram.inputs], np.int32)
        self.classes = np.array([classes.get(name, len(bundle.classes)) for name in ngram.outputs], np.int32)

    def read(self, letters: Strings, cases: np.ndarray) -> "_Reading":
        own = letters._replace(items=self.letters[letters.items])
        hidden = [tagger.read(own, cases) for tagger in self.taggers]
        costs, *others = (tagger.letter_costs(own, rows) for tagger, rows in zip(self.taggers, hidden, strict=True))
        return _Reading(self, own, hidden, sum(others, costs) / len(hidden) if others else costs)


class _Reading(NamedTuple):
    expert: TaggerExpert
    letters: Strings
    hidden: list[np.ndarray]
    costs: np.ndarray

    def letter_costs(self) -> Biases:
        return Biases(self.costs.shape[1], self.expert.classes, self.letters.bounds, self.costs)

    def candidate_costs(self, owners: np.ndarray, chunks: Strings) -> dict[str, np.ndarray]:
        classes = chunks._replace(items=self.expert.classes[chunks.items])
        rows = select(self.letters._replace(items=np.arange(len(self.costs))), owners).items
        running = np.append(0, np.cumsum(self.costs[rows, classes.items], dtype=float))
        taggers = zip(self.expert.taggers, self.hidden, strict=True)
        left, right = np.mean([tagger.head_costs(self.letters, own, owners, classes) for tagger, own in taggers], 0).T
        return {"tagger": np.diff(running[chunks.bounds]), "tagger-left": left, "tagger-right": right}
