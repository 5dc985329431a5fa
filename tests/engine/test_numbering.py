"""Numbering keys and runs in blocks gives what plain Python gives."""

from collections import Counter
from itertools import accumulate, pairwise

import numpy as np
import pytest

from fst import strings


@pytest.fixture(autouse=True, params=[7, 1000])
def block(monkeypatch, request):
    monkeypatch.setattr(strings, "ITEM_BLOCK", request.param)


@pytest.mark.parametrize("highest", [30, 10**12])
def test_keys_are_numbered_in_order(highest):
    keys = np.random.default_rng(0).integers(highest, size=50).repeat(2)
    distinct, places = strings.numbered(keys)
    assert distinct.tolist() == sorted(set(keys.tolist()))
    assert distinct[places].tolist() == keys.tolist()


@pytest.mark.parametrize("size", [0, 1, 200])
def test_runs_are_numbered_commonest_first(size):
    random = np.random.default_rng(size)
    lengths = random.integers(4, size=size).astype("i1")
    items = random.integers(3, size=lengths.sum()).astype("i4")
    cut = [tuple(items[first:end].tolist()) for first, end in pairwise(accumulate(lengths.tolist(), initial=0))]
    runs, numbers = strings.numbered_runs(items, lengths)
    counts = Counter(cut)
    assert [runs[number] for number in numbers] == cut
    assert runs == sorted(counts, key=lambda run: (-counts[run], len(run), run))
