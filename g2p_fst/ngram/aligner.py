"""Which letter of a word or a morph spells which of its sounds, in the n-gram's own manner."""

import math
from collections.abc import Sequence

from fst.machine import Machine
from g2p_fst.symbols.chunks import Chunk, chunk_of
from g2p_fst.symbols.notation import MARKS, Notation
from g2p_fst.symbols.proposals import plain_letter

UNSEEN_COST, MISMATCH_COST, CROWDING_COST = 9.0, 3.0, 4.0
TIE_BREAK = 0.001
"""Of two like letters the later one sounds, as in training."""


class Aligner:
    """With no n-gram, a letter is taken to spell the phone of its own name, or else any one phone."""

    def __init__(self, ngram: Machine | None, notation: Notation) -> None:
        self.notation = notation
        self._costs: dict[str, dict[Chunk, float]] = {}
        self._vowels: set[str] = set()
        for read, written, weight, _ in ngram.arcs[: ngram.states["arcs"][0]].tolist() if ngram else ():
            assert ngram is not None
            self.learn(plain_letter(ngram.inputs[read]), chunk_of(ngram.outputs[written]), weight)

    def __contains__(self, letter: str) -> bool:
        return letter in self._costs

    def learn(self, letter: str, chunk: Chunk, cost: float) -> None:
        """A letter's chunks must come cheapest first."""
        own = self._costs.setdefault(letter, {})
        if chunk and not any(own) and not self.notation.nuclei.isdisjoint(chunk):
            self._vowels.add(letter)
        own.setdefault(self.notation.phones(chunk), cost)

    def align(self, letters: str, symbols: Sequence[str]) -> tuple[Chunk, ...]:
        """One chunk a letter. A mark goes with the phone after it."""
        ends = [0, *(place + 1 for place, symbol in enumerate(symbols) if symbol not in MARKS)]
        ends[-1], phones = len(symbols), self.notation.phones(symbols)
        widest = max(2, math.ceil(len(phones) / len(letters)) + 1)
        best: dict[int, tuple[float, tuple[Chunk, ...]]] = {0: (0.0, ())}
        for place, letter in enumerate(letters):
            earlier, best = best, {}
            for start, (so_far, chunks) in earlier.items():
                for end in range(start, min(start + widest, len(phones)) + 1):
                    chunk = tuple(symbols[ends[start] : ends[end]])
                    cost = so_far + self._cost(letter, phones[start:end], chunk) + TIE_BREAK * place * (start == end)
                    if end not in best or cost < best[end][0]:
                        best[end] = cost, (*chunks, chunk)
        return best[len(phones)][1]

    def _cost(self, letter: str, phones: Chunk, chunk: Chunk) -> float:
        if (cost := self._costs.get(letter, {(letter,): 0.0}).get(phones)) is not None:
            return cost
        mismatch = bool(self._costs) and (letter in self._vowels) == self.notation.nuclei.isdisjoint(chunk)
        return UNSEEN_COST + MISMATCH_COST * mismatch + CROWDING_COST * abs(len(phones) - 1)
