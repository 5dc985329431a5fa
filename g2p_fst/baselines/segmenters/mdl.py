"""Morfessor Baseline (Creutz and Lagus), trained on word types."""

import random
from collections.abc import Sequence

from g2p_fst.baselines.system import optional


class Morfessor:
    def __init__(self, words: Sequence[str]) -> None:
        morfessor = optional("morfessor")
        morfessor.utils.show_progress_bar = False
        self._model, state = morfessor.BaselineModel(), random.getstate()
        self._model.load_data((1, word) for word in words)
        random.seed(0)  # it shuffles with the global generator
        try:
            self._model.train_batch()
        finally:
            random.setstate(state)

    def __call__(self, word: str) -> list[str]:
        return list(self._model.viterbi_segment(word)[0])
