"""A phone of phones.txt is never taken for a stand-in, whichever command reads the lexicon and whatever is cached."""

import pytest


@pytest.fixture
def grammar(tmp_path):
    (tmp_path / "grammar.toml").write_text('format = 1\n[[lexicon]]\npath = "lexicon.tsv"\nformat = "ipa"\n')
    (tmp_path / "lexicon.tsv").write_text("ga\tɡa\ngi\tɡi\nag\taɡ\nqa\tga\n", encoding="utf-8")

    def declare(*consonants):
        lines = ["a nucleus", "i nucleus", *(f"{phone} consonant" for phone in consonants)]
        (tmp_path / "phones.txt").write_text("\n".join(lines), encoding="utf-8")
        return tmp_path

    return declare


def test_declaring_a_stand_in_has_the_lexicon_read_again(fst, grammar):
    assert fst("decode", grammar("ɡ"), "-w", "qa")[1] == "qa\tɡ a\n"
    assert fst("decode", grammar("ɡ", "g"), "-w", "qa")[1] == "qa\tg a\n"


def test_check_reads_the_lexicon_as_training_does(fst, grammar):
    for consonants, is_respelt in ((("ɡ",), True), (("ɡ", "g"), False)):
        folder = grammar(*consonants)
        status, _, messages = fst("check", folder / "lexicon.tsv", "--grammar", folder, "--lexicon-format", "ipa")
        assert status == 0 and ("stand-ins" in messages) == is_respelt
