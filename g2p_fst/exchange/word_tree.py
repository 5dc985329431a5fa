"""Words with their pronunciations as a transducer."""

from itertools import zip_longest

import numpy as np

from fst.machine import ARC, Machine, Symbols, labels_of
from fst.strings import pack


def word_tree(words: dict[str, str], letters: Symbols, symbols: Symbols) -> Machine:
    """A prefix tree that pairs the nth letter with the nth symbol. Every path costs 0."""
    reads, writes, width = labels_of(letters), labels_of(symbols), len(symbols)
    pairs = pack(
        [
            [
                read * width + written
                for read, written in zip_longest(
                    map(reads.__getitem__, word), map(writes.__getitem__, text.split(" ")), fillvalue=0
                )
            ]
            for word, text in words.items()
        ]
    )
    lengths, states, count = np.diff(pairs.bounds), np.zeros(len(words), np.int64), 1
    keys = [np.zeros(0, np.int64)]
    for place in range(lengths.max(initial=0)):
        going = np.flatnonzero(lengths > place)
        new, numbers = np.unique(states[going] << 32 | pairs.items[pairs.bounds[going] + place], return_inverse=True)
        states[going], count = count + numbers, count + len(new)
        keys.append(new)
    sources, labels = np.divmod(np.concatenate(keys), 1 << 32)
    arcs, finals = np.zeros(count - 1, ARC), np.full(count, np.inf)
    (arcs["input"], arcs["output"]), arcs["target"] = np.divmod(labels, width), np.arange(1, count)
    finals[states] = 0
    return Machine.from_arrays(0, finals, sources, arcs, letters, symbols)
