from pathlib import Path

import pytest

from g2p_fst.errors import InputError
from g2p_fst.grammar.inventory import phones_of, read_inventory
from g2p_fst.grammar.weight_rules import WeightRules
from g2p_fst.lexicon.inference import infer_notation

GERMAN = Path(__file__).parents[2] / "grammars" / "de"


@pytest.fixture(scope="module")
def phones():
    return phones_of(read_inventory(GERMAN / "phones.txt"), [], infer_notation([]))


@pytest.mark.parametrize(
    ("word", "rhymes", "stressed"),
    [
        ("Vulkan", "ʊ l|aː n", 1),
        ("Talent", "a|ɛ n t", 1),
        ("Konto", "ɔ n|oː", 0),
        ("Veranda", "e|a n|a", 1),
        ("Ebene", "eː|ə|ə", 0),
        ("no full vowel", "ə|ə", 0),
    ],
)
def test_the_german_rules(phones, word, rhymes, stressed):
    assert WeightRules(GERMAN / "weight.rules", phones).choose([own.split() for own in rhymes.split("|")]) == stressed


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("finl a", "final"),
        ("final first a", "one position"),
        ("final a <2>", "no costs"),
        ("final [vowl]", "vowel"),
        ("final", "pattern"),
    ],
)
def test_a_mistake_names_its_line(phones, tmp_path, text, cause):
    (tmp_path / "weight.rules").write_text(f"first a\n{text}\n")
    with pytest.raises(InputError, match=f"(?s)weight.rules:2.*{cause}"):
        WeightRules(tmp_path / "weight.rules", phones)
