"""Running text repeats its tokens. Each is decoded once in a batch."""

from collections.abc import Sequence

import numpy as np

from fst.layout import Strings
from fst.strings import select
from g2p_fst.decoding.answers import Answers, Request
from g2p_fst.decoding.decoder import Decoder
from g2p_fst.errors import Problems


def decode_tokens(decoder: Decoder, tokens: Sequence[str], request: Request) -> Answers:
    """What `decoder.decode` gives."""
    numbers: dict[str, int] = {}
    types = [numbers.setdefault(token, len(numbers)) for token in tokens]
    rows, shares, problems, known = decoder.decode(list(numbers), request)
    bounds = np.searchsorted(rows.words, np.arange(len(numbers) + 1))
    places = select(Strings(len(numbers), bounds, np.arange(len(rows.texts))), np.array(types, np.int64))
    rows = rows.take(places.items)._replace(words=np.repeat(np.arange(len(tokens)), np.diff(places.bounds)))
    failures = {index: problems.failures[own] for index, own in enumerate(types) if own in problems.failures}
    keys = zip(rows.words.tolist(), rows.texts, strict=True)
    readings = {(index, text): found for index, text in keys if (found := known.get((types[index], text)))}
    return Answers(
        rows, shares[places.items] if len(shares) else shares, Problems(failures, problems.warnings), readings
    )
