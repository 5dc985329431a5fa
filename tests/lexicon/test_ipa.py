import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from g2p_fst.symbols.ipa import is_nucleus, segmenter


@pytest.mark.parametrize("symbols", ["ˈ p͡f ɔ̃ː . tʰ n̩", "m aː ˧˩˧", "t͡ ˌ s", "aɪ̯ə̯ aɪ̯ aː a"])
def test_segmentation_restores_the_spaces(symbols):
    assert segmenter(["a", "aɪ̯", "aɪ̯ə̯"])(symbols.replace(" ", "")) == symbols.split()


@settings(derandomize=True, deadline=None)
@given(st.text("atɪˈ.ː˥\u032f\u0361-]^"))
def test_no_character_is_lost(transcription):
    assert "".join(segmenter(["aɪ̯", "^]"])(transcription)) == transcription


def test_nuclei():
    assert all(map(is_nucleus, ["a", "õː", "aɪ̯", "i̯a", "n̩", "ŋ̍", "ɚ", "ǎː"]))
    assert not any(map(is_nucleus, ["t", "ç", "ɐ̯", "ĩ̯", "j", "˧˥", "ˈ"]))
