"""The shipped grammars' rules and phonotactics. German and English get lexicons of a few words here."""

from pathlib import Path
from string import ascii_lowercase

import pytest

GRAMMARS = Path(__file__).parents[2] / "grammars"
ANY_SYLLABLE = {"de": "ˈ aː", "en": "AA1"}


def read(language, file_name):
    lines = (GRAMMARS / language / file_name).read_text(encoding="utf-8").splitlines()
    return [tuple(line.split("\t")) for line in lines if line and not line.startswith("#")]


def pronounce(fst, model, words):
    status, output, errors = fst("decode", model, *(f"--word={word}" for word in words))
    assert status == 0, errors
    return dict(line.split("\t") for line in output.splitlines())


def test_spanish_examples_and_exceptions(fst):
    examples = read("es", "examples.tsv") + read("es", "exceptions.tsv")
    actual = pronounce(fst, "es", [word.lstrip("*") for word, _ in examples])
    required = {word: symbols for word, symbols in examples if not word.startswith("*")}
    assert {word: actual[word] for word in required} == required
    assert not [word for word, symbols in examples if word.startswith("*") and actual[word[1:]] == symbols]


@pytest.mark.parametrize("language", ["de", "en"])
def test_phonotactics_restore_the_boundaries_of_the_examples(fst, tmp_path, language):
    expected = {word: symbols for word, symbols in read(language, "examples.tsv") if "." in symbols and word[0] != "*"}
    # Spelled letters keep their own syllables, and an abbreviation is read as another word.
    expected = {word: symbols for word, symbols in expected.items() if word.isalpha() and word[1:].islower()}
    lexicon, model = tmp_path / "lexicon.tsv", tmp_path / "model.far"
    unmarked = (f"{word}\t{symbols.replace(' . ', ' ')}\n" for word, symbols in expected.items())
    # Spelling rules may only produce letters that the lexicon has.
    alphabet = (f"{letter}\t{ANY_SYLLABLE[language]}\n" for letter in ascii_lowercase + "äö'")
    lexicon.write_text("".join([*unmarked, *alphabet]), encoding="utf-8")
    status, _, errors = fst("train", lexicon, "--grammar", language, "--without", "morphology", "-o", model)
    assert status == 0, errors
    assert len(expected) > 5
    assert pronounce(fst, model, expected) == expected
