"""The aligned entries that a morphology learns from and borrows, as their letters' and chunks' labels."""

import json

import numpy as np

from fst.strings import select, unpack
from g2p_fst.building.ngram_selection import TrainingData
from g2p_fst.ngram.lenders import choose_lenders

SAMPLE = 15_000
"""How many of the lexicon's entries, evenly spaced, are analysed for evidence."""


def pack_aligned(data: TrainingData) -> dict[str, bytes | memoryview]:
    aligned = data.aligned
    count, chunks = (
        int(np.searchsorted(aligned.entries, data.training_entries)),
        aligned.letters._replace(items=aligned.chunks + 1),
    )
    chosen = {
        "sample": np.unique(np.linspace(0, count - 1, SAMPLE).astype(np.int64)),
        "lenders": choose_lenders(aligned, count, data.alphabet, data.notation),
    }
    return {
        name: json.dumps([unpack(select(strings, own)) for strings in (aligned.letters, chunks)]).encode()
        for name, own in chosen.items()
    }
