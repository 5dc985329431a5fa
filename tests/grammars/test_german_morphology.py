"""The shipped German morphology, against model-labelled segmentations."""

import pytest

from g2p_fst.grammar.folder import open_grammar
from g2p_fst.morphology.compiling import analyzer_of
from g2p_fst.morphology.tables import read_morphology

BY_WEIGHT = ["Ab+teil+ung+en", "Akte+n+tasche+n", "Topf+es", "Granat+apfel", "Hös+chen", "ver+antwort+en"]
SPELLING_CHANGES = ["Häus+er", "Töpf+e", "Samml+ung", "dunkl+e", "Ärzt+inn+en", "Er+geb+niss+e", "sprach+lich"]
VERB_FORMS = ["ab+zu+hol+en", "auf+ge+gang+en", "ge+red+et", "nimm+t", "lach+t+en"]
SIMPLE = ["Tomate", "Kamel", "Veranda"]


@pytest.fixture(scope="module")
def analyzer():
    return analyzer_of("de")


@pytest.mark.parametrize("segmented", [*BY_WEIGHT, *SPELLING_CHANGES, *VERB_FORMS, *SIMPLE, "Haus+-+Tür"])
def test_best_analysis(analyzer, segmented):
    assert analyzer.analyze([segmented.replace("+", "")])[0][0].segmented == segmented


def test_ambiguous_words_are_not_simply_listed():
    listed = {"".join(stem.parts) for stem in read_morphology(open_grammar("de")).stems}
    assert not listed & {"abteilung", "abteilungen", "aktentasche", "aktentaschen", "topfes"}


def test_an_unknown_stem_takes_known_affixes(analyzer):
    best = analyzer.analyze(["Verknorfungen"])[0][0]
    assert best.segmented == "Ver+knorf+ung+en"
    assert best.morphs[1].form == ""


def test_a_word_with_no_syllables_has_an_analysis(analyzer):
    assert analyzer.analyze(["xqzrt"])[0]


def test_both_readings_of_an_ambiguous_compound_are_found(analyzer):
    found = {analysis.segmented for analysis in analyzer.analyze(["Staubecken"], n=20)[0]}
    assert {"Stau+becken", "Staub+ecke+n"} <= found


def test_an_umlaut_plural_leads_back_to_its_stem(analyzer):
    morphs = analyzer.analyze(["Häusern"])[0][0].morphs
    assert [(morph.form, morph.gloss) for morph in morphs] == [("haus", "N"), ("ern", "Dat Pl")]
