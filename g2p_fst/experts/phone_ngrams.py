"""N-grams over the sounds alone. They know a stretch of sounds however it was spelt."""

import numpy as np

from fst.layout import Strings
from fst.machine import Machine, Symbols, labels_of
from fst.strings import pack, substituted
from g2p_fst.experts.joint_ngrams import path_costs
from g2p_fst.symbols.chunks import chunk_of

ORDERS = {"phones": 8, "phones-refund": 3}
"""Every other expert charges for a rare cluster, so it is charged too often. The trigram's cost is given back."""


class PhoneExpert:
    """It does not look at the letters, so it is its own reading of any words."""

    def __init__(self, machines: dict[str, Machine], chunks: Symbols) -> None:
        self._long, self._short = (machines[name] for name in ORDERS)
        self._sounds = sounds_of(chunks, self._long.inputs)

    def read(self, letters: Strings, cases: np.ndarray) -> "PhoneExpert":
        return self

    def letter_costs(self) -> None:
        return None

    def candidate_costs(self, owners: np.ndarray, chunks: Strings) -> dict[str, np.ndarray]:
        sounds, each = substituted(chunks, self._sounds), np.arange(chunks.total)
        long, short = (path_costs(machine, sounds, each, sounds) for machine in (self._long, self._short))
        return dict(zip(ORDERS, (long, -short), strict=True))


def sounds_of(chunks: Symbols, phones: Symbols) -> Strings:
    """The phones' labels for each chunk's label."""
    labels = labels_of(phones)
    return pack([[], *([labels[phone] for phone in chunk_of(name)] for name in chunks[1:])])
