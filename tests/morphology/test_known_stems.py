"""Each rank of knowledge against those below it, in a German grammar with a small lexicon."""

import shutil
import warnings
from pathlib import Path

import pytest

import g2p_fst

GERMAN = Path(__file__).parents[2] / "grammars" / "de"
STEMS = """
haus N native N-er
bach N native N-¨e
hund N native N-e
tür N native N-en
ware N native N-n
hart A native A-plain
mann N native N-er
busen N native N-0
tag N native N-e
lob V native V-weak
hund+e+tag N native N-e - 1
ton N native N-e - - - ˈ,t,a,n
"""
LEXICON = """
Haus ˈ h aʊ̯ s;Hauses ˈ h aʊ̯ z ə s;Häuser ˈ h ɔɪ̯ z ɐ;Bach ˈ b a x;Bäche ˈ b ɛ ç ə;Baches ˈ b a x ə s;Hund ˈ h ʊ n t
Hunde ˈ h ʊ n d ə;Hundes ˈ h ʊ n d ə s;Hunds ˈ h ʊ n t͡s;Tür ˈ t yː ɐ̯;Türen ˈ t yː ʁ ə n;Ware ˈ v aː ʁ ə;hart ˈ h a ʁ t
Mann ˈ m a n;Manns ˈ m a n s;Männer ˈ m ɛ n ɐ;Busen ˈ b uː z ə n;Tag ˈ t aː k;Tage ˈ t aː ɡ ə;Tags ˈ t aː k s
Haustür ˈ h aʊ̯ s ˌ t yː ɐ̯;Hausmann ˈ h aʊ̯ s ˌ m a n;Türware ˈ t yː ɐ̯ ˌ v aː ʁ ə;Mannhund ˈ m a n ˌ h ʊ n t
Türhaus ˈ t yː ɐ̯ ˌ h aʊ̯ s;Hardware ˈ h aː ɐ̯ t v ɛː ɐ̯;Tasche ˈ t a ʃ ə;Schund ˈ ʃ ʊ n t;Chor ˈ k oː ɐ̯;Ton ˈ t oː n
Wand ˈ v a n t;Rad ˈ ʁ aː t;Rades ˈ ʁ aː d ə s;Ort ˈ ɔ ʁ t;Lob ˈ l oː p;Löwe ˈ l øː v ə;Fisch ˈ f ɪ ʃ;Kind ˈ k ɪ n t
"""


@pytest.fixture(scope="module")
def corrected(tmp_path_factory):
    folder = tmp_path_factory.mktemp("german")
    shutil.copytree(GERMAN / "morphology", folder / "morphology", ignore=shutil.ignore_patterns("stems*", "lemmas*"))
    for name in ("phones.txt", "syllables.txt", "stress.txt", "phonology.rules"):
        shutil.copy(GERMAN / name, folder)
    (folder / "grammar.toml").write_text('format = 1\n[[lexicon]]\npath = "lexicon.tsv"\n')
    entries = (entry.replace(" ", "\t", 1) for entry in LEXICON.strip().replace("\n", ";").split(";"))
    (folder / "lexicon.tsv").write_text("\n".join(entries), encoding="utf-8")
    (folder / "morphology" / "stems.tsv").write_text(STEMS.replace(" ", "\t").replace(",", " "), encoding="utf-8")

    def load(*exceptions):
        (folder / "exceptions.tsv").write_text("\n".join(exceptions), encoding="utf-8")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return g2p_fst.load(folder)

    return load


def said(model, *words):
    """Without secondary stress and syllables."""
    return ["".join(s for s in model.pronounce(word)[0].symbols if s not in "ˌ.") for word in words]


def test_an_exception_reaches_its_forms_and_compounds_in_sounds_that_the_ngram_never_saw(corrected):
    model = corrected("Wolbad\tˈ ʒ ɪ l . b ɛ t")
    assert said(model, "Wolbads", "Wolbades", "Wolbadtür", "Hauswolbad") == [
        "ˈʒɪlbɛt͡s", "ˈʒɪlbɛdəs", "ˈʒɪlbɛttyːɐ̯", "ˈhaʊ̯sʒɪlbɛt",
    ]  # fmt: skip
    assert str(model.pronounce("Wolbades")[0]) == "ˈ ʒ ɪ l . b ɛ . d ə s"
    assert "  wolbad  exceptions.tsv:1" in str(model.explain("Wolbades"))


def test_an_infinitive_reaches_the_forms_of_its_verb(corrected):
    model = corrected("wolben\tˈ ʒ ɪ l . b ə n")
    assert said(model, "wolbe", "wolbt") == ["ˈʒɪlbə", "ˈʒɪlpt"]
    assert said(corrected("Wolben\tˈ ʒ ɪ l . b ə n"), "wolbt") != ["ˈʒɪlpt"]


def test_an_exception_overrules_the_entries_of_its_family_and_no_others(corrected):
    model = corrected("Bach\tˈ b aː x", "Hund\tˈ h uː n t", "Bus\tˈ b ɪ s")
    assert said(model, "Baches", "Bäche", "Mannhund") == ["ˈbaːxəs", "ˈbɛːçə", "ˈmanhuːnt"]
    assert said(model, "Hundetag")[0].startswith("ˈhuːnd")  # inside a listed complex stem, which is far cheaper
    assert [(str(one), one.source) for one in model.pronounce("Busen") + model.pronounce("Schund")] == [
        ("ˈ b uː . z ə n", "lexicon"),
        ("ˈ ʃ ʊ n t", "lexicon"),
    ]
    assert "the lexicon has ˈ b a x ə s" in str(model.explain("Baches"))


def test_an_entry_that_agrees_with_the_exception_stands(corrected):
    assert corrected("Haus\tˈ h aʊ̯ s").pronounce("Türhaus")[0].source == "lexicon"


def test_the_third_column_confines_an_exception_or_gives_its_class(corrected):
    assert said(corrected("Bach\tˈ b aː x\tword"), "Bach", "Baches") == ["ˈbaːx", "ˈbaxəs"]
    assert said(corrected("Wolb\tˈ ʒ ɔ l p\tN N-¨e"), "Wölbe") == ["ˈʒœlbə"]
    with pytest.raises(g2p_fst.InputError, match="exceptions.tsv:1:.*'Nuon' is not a category"):
        corrected("Wolb\tˈ ʒ ɔ l p\tNuon")


def test_a_stems_pronunciation_overrules_its_entry(corrected):
    assert said(corrected(), "Ton", "Tones", "Hauston") == ["ˈtan", "ˈtanəs", "ˈhaʊ̯stan"]


def test_a_typed_boundary_overrules_an_exception_and_parts_a_digraph(corrected):
    model = corrected("Haustag\tˈ ʒ ɪ l k")
    assert said(model, "Haustags", "Haus+tags", "Haus+chor") == ["ˈʒɪlks", "ˈhaʊ̯staːks", "ˈhaʊ̯skoːɐ̯"]


def test_an_entry_lends_its_sounds(corrected):
    model = corrected()
    assert said(model, "Türhardware") == ["ˈtyːɐ̯haːɐ̯tvɛːɐ̯"]
    assert "the lexicon's entry for hardware" in str(model.explain("Türhardware"))
