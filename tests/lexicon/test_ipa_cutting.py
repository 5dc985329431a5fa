import random

import pytest

from g2p_fst.lexicon import ipa_cutting
from g2p_fst.symbols.ipa import JOINER, segmenter

SIGNS = "aaaɪtsʃ ˈˌ.ːʰˀ⁻˥˩2'\u0303\u032f\u0361" + JOINER


@pytest.mark.parametrize("phones", [[], ["aɪ", "aɪ\u032f", "ts", "tsʃ", "sa"]])
def test_cutting_in_bulk_equals_cutting_each(phones, monkeypatch):
    monkeypatch.setattr(ipa_cutting, "BLOCK", 500)
    rng, segment = random.Random(1), segmenter(phones)
    texts = ["".join(rng.choices(SIGNS, k=rng.randint(0, 12))) for _ in range(3000)] + ["ta" + "ː" * 50_000 + "ts"]
    symbols = (segment(text.replace("ˈ", " ˈ").replace("ˌ", " ˌ")) for text in texts)
    expected = [tuple(" ".join(own).replace(JOINER, "").split()) for own in symbols]
    assert list(ipa_cutting.cut_ipa(texts, phones)) == expected


def test_texts_may_all_be_empty():
    assert list(ipa_cutting.cut_ipa(["", ""], [])) == [(), ()]
