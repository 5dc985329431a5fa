"""The shipped paradigms. After a change to a grammar, run this file as a script and review the difference."""

from functools import cache
from pathlib import Path

import pytest

from g2p_fst.grammar.folder import open_grammar
from g2p_fst.morphology.compiling import analysis_archive
from g2p_fst.morphology.lemmas import Lemmatizer

LEMMAS = {
    "de": "Tag Stadt Gasthaus Lehrer Vogel Auto Frau Student Blume Junge Staat Lehrerin Ergebnis Gremium Berlin "
    "klein dunkel alt lachen reden sammeln anfangen geben denken bezahlen Knorfung",
    "en": "cat box city child walk stop bake carry go big",
    "tr": "kitap git",
}


@cache
def lemmatizer(language):
    return Lemmatizer(analysis_archive(open_grammar(language)))


def snapshot(language):
    return Path(__file__).with_name(f"paradigms.{language}.tsv")


def paradigms(language):
    found, _ = lemmatizer(language).generate(LEMMAS[language].split())
    return "".join(f"{one.lemma}\t{one.segmented}\t{one.upos}\t{one.features}\n" for own in found for one in own)


@pytest.mark.parametrize("language", LEMMAS)
def test_paradigms_are_as_reviewed(language):
    assert paradigms(language) == snapshot(language).read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("language", "lemma", "right", "wrong"),
    [
        ("de", "Gasthaus", "Gasthäuser Gasthäusern Gasthauses", "Gasthausen Gasthauss"),
        ("de", "anfangen", "anfing anfängt angefangen anzufangen", "geanfangen anfangst anfangte"),
        ("de", "Mensch", "Mensch Menschen", "Menschs Mensches"),
        ("de", "Museum", "Museums Museen", "Museume Musen"),
        ("de", "Thema", "Themas Themen", "Themae"),
        ("tr", "kitap", "kitabı kitapta kitaplarımızdan", "kitapı kitapda"),
        ("de", "studieren", "studiert", "gestudiert"),
        ("en", "go", "goes went gone going", "goed gos"),
        ("en", "stop", "stops stopped stopping", "stoped"),
    ],
)
def test_forms(language, lemma, right, wrong):
    forms = {one.form for one in lemmatizer(language).generate([lemma])[0][0]}
    assert forms >= set(right.split())
    assert forms.isdisjoint(wrong.split())


@pytest.mark.parametrize(
    ("language", "word", "lemma", "upos"),
    [
        ("de", "Gasthäusern", "Gasthaus", "NOUN"),
        ("de", "anzufangen", "anfangen", "VERB"),
        ("de", "Reisen", "Reise", "NOUN"),
        ("de", "reisen", "reisen", "VERB"),
        ("de", "ist", "sein", "VERB"),
        ("de", "Eltern", "Eltern", "NOUN"),
        ("tr", "evlerimizde", "ev", "NOUN"),
        ("tr", "gitmiyorum", "git", "VERB"),
        ("tr", "gözlükçüler", "gözlükçü", "NOUN"),
        ("en", "children", "child", "NOUN"),
        ("en", "Zorblat", "Zorblat", "PROPN"),
    ],
)
def test_best_reading(language, word, lemma, upos):
    (best,) = lemmatizer(language).lemmatize([word])[0][0]
    assert (best.lemma, best.upos) == (lemma, upos)


if __name__ == "__main__":
    for name in LEMMAS:
        snapshot(name).write_text(paradigms(name), encoding="utf-8")
