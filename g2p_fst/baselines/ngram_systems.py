"""The joint n-gram under each smoothing and constraint, and the whole of what `fst train` builds."""

from collections.abc import Collection, Sequence

import numpy as np

from fst.cascade import Cascade
from fst.machine import Machine, symbol_table
from fst.strings import select, unpack
from g2p_fst.archive.manifest import BEAM
from g2p_fst.baselines import smoothings
from g2p_fst.baselines.system import Pronunciation, System
from g2p_fst.baselines.training_set import Examples, Training
from g2p_fst.building.folds import build_from_entries
from g2p_fst.building.recipe import DEFAULT_ORDER
from g2p_fst.decoding.answers import Request
from g2p_fst.decoding.streaming import batched
from g2p_fst.experts.ensemble import decoder_with_experts
from g2p_fst.ngram.graphones import Aligned
from g2p_fst.ngram.joint import Estimator, chunk_machine
from g2p_fst.symbols.chunks import Chunk, symbols_in
from g2p_fst.symbols.constraints import notation_constraints

SMOOTHINGS = {"schmid": smoothings.schmid, "variant": smoothings.variant}
CONSTRAINTS = {"both": ("syllables", "stress"), "stress": ("stress",), "syllables": ("syllables",), "none": ()}


class Converter:
    def __init__(
        self,
        training: Training,
        examples: Examples,
        constraints: Collection[str] = (),
        smoothing: str = "",
        order: int = DEFAULT_ORDER,
    ) -> None:
        self._examples, total = examples, examples.letters.total
        aligned = Aligned(np.arange(total), examples.letters, examples.classes, examples.inventory)
        estimator = Estimator(aligned, total, examples.alphabet, order)
        joint = estimator.convert(SMOOTHINGS[smoothing](estimator.levels), True) if smoothing else estimator.estimate()
        self.machine: Machine = joint.machine
        phones = symbol_table(sorted(symbols_in(self.machine.outputs)))
        free = [self.machine, chunk_machine(self.machine.outputs, phones)]
        obeyed = [
            m for name, m in notation_constraints(training.lexicon.notation, phones).items() if name in constraints
        ]
        routes = [free + obeyed, free] if obeyed else [free]
        self._cascades = [Cascade(route, 0, backoff=True, stop_at_core=True) for route in routes]

    def chunks(self, spellings: Sequence[str]) -> list[list[Chunk]]:
        """By word and letter. A word that cannot obey the constraints is converted without them."""
        letters, waiting = self._examples.encode(spellings), np.arange(len(spellings))
        converted: list[list[Chunk]] = [[] for _ in spellings]
        for cascade in self._cascades:
            found = cascade.search(select(letters, waiting), beam=BEAM)
            for index, labels in zip(waiting[found.strings].tolist(), unpack(found.outputs), strict=True):
                converted[index] = [self._examples.inventory[label - 1] for label in labels]
            waiting = np.delete(waiting, found.strings)
        return converted

    def convert(self, spellings: Sequence[str]) -> list[Pronunciation]:
        return [tuple(symbol for chunk in word for symbol in chunk) for word in self.chunks(spellings)]


class JointNgram(System):
    def __init__(
        self, training: Training, smoothing: str, order: int, constraints: str, stress: bool, segmenter: str
    ) -> None:
        obeyed, self._spelling = CONSTRAINTS[constraints] if stress else (), training.lexicon.spelling
        self._converter = Converter(training, training.examples(stress, segmenter), obeyed, smoothing, order)
        self.learnt = self._converter.machine

    def predict(self, words: Sequence[str]) -> list[Pronunciation]:
        return self._converter.convert(list(map(self._spelling, words)))


class Product(System):
    def __init__(self, training: Training, best: bool) -> None:
        resources = training.resources
        self._archive = build_from_entries(training.entries, resources.named_grammar, best, resources.reporter)
        self._decoder = decoder_with_experts(self._archive)

    def predict(self, words: Sequence[str]) -> list[Pronunciation]:
        predicted: list[Pronunciation] = []
        for batch in batched(words):
            rows = self._decoder.decode(batch, Request(lookup=False)).rows
            texts = dict(zip(rows.words.tolist(), rows.texts, strict=True))
            predicted += (tuple(texts.get(index, "").split()) for index in range(len(batch)))
        return predicted

    def size(self) -> int:
        return self._archive.size()
