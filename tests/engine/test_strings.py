import random

import pytest

from fst.machine import symbol_table
from fst.strings import SortedText, Speller, pack


@pytest.mark.parametrize("size", [0, 1, 2, 300])
def test_sorted_text_is_a_dict(size):
    rng = random.Random(size)
    keys = ["".join(rng.choices("ab ä語", k=rng.randint(1, 4))) for _ in range(600)]
    values = {key: f"{index}\tʃ" for index, key in enumerate(keys[:size])}
    text = SortedText.of(values)
    assert text.find(keys) == {index: values[key] for index, key in enumerate(keys) if key in values}
    assert dict(text.items()) == values


def test_labels_are_spelt_with_spaces_between():
    assert Speller(symbol_table(["a", "t͡ʃ"]))(pack([[2, 1], [], [2]])) == ["t͡ʃ a", "", "t͡ʃ"]
