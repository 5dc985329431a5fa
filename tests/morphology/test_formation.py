import pytest

from g2p_fst import InputError
from g2p_fst.morphology.compiling import analyzer_of

# The costs are sums worked out from the tables.
BEST = [
    ("Haustüren", "Haus+tür+en", "stem:haus[N] link:∅ stem:tür[N] ending:en[Pl]", 11),
    ("Häuser", "Häus+er", "stem:haus[N] ending:er[Pl]", 5),
    ("Häuschen", "Häus+chen", "stem:haus[N] suffix:chen[N] ending:∅[Sg]", 7),
    ("Ecken", "Eck+en", "stem:ecke[N] ending:en[Pl]", 6),
    ("Kirschhaus", "Kirsch+haus", "stem:kirsche[N] link:∅ stem:haus[N] ending:∅[Sg]", 11),
    ("Abteilungen", "Ab+teil+ung+en", "separable:ab stem:teil[V] suffix:ung[N] ending:en[Pl]", 9),
    ("Abbildung", "Ab+bild+ung", "separable:ab stem:bild suffix:ung[N] ending:∅[Sg]", 4),
    ("abgebaute", "ab+ge+bau+t+e", "separable:ab unstressed:ge stem:bau[V] ending:t[Part] ending:e[Agr]", 9),
    ("abzubauen", "ab+zu+bau+en", "separable:ab unstressed:zu stem:bau[V] ending:en[Inf]", 9),
    ("Realität", "Real+ität", "stem:real[A] suffix:ität[N] ending:∅[Sg]", 7),
    ("Verblurbung", "Ver+blurb+ung", "unstressed:ver stem:?blurb[V] suffix:ung[N] ending:∅[Sg]", 16),
    ("Stau+becken", "Stau+becken", "stem:stau[N] link:∅ stem:becken[N] ending:∅[Sg]", 11),
    ("Staub+ecken", "Staub+eck+en", "stem:staub[N] link:∅ stem:ecke[N] ending:en[Pl]", 12),
    ("hh", "hh", "stem:?hh[N] ending:∅[Sg]", 27),
]


def test_the_best_analyses(toy):
    found = analyzer_of(toy()).analyze([row[0] for row in BEST])
    assert [(best.segmented, str(best), best.cost) for (best,) in found] == [row[1:] for row in BEST]


@pytest.mark.parametrize("word", ["Neuität", "gebauen", "baut", "zubauen", "Hauser", "Kirsch", "Verhaus", "Türung"])
def test_morphemes_whose_features_disagree_do_not_combine(toy, word):
    (analyses,) = analyzer_of(toy()).analyze([word], n=20)
    assert analyses and all("?" in str(analysis) for analysis in analyses)


def test_compounds_have_any_length(toy):
    ((best,),) = analyzer_of(toy()).analyze(["haus" * 30])
    assert (best.segmented, best.cost) == ("+".join(["haus"] * 30), 30 * 5 + 29)


def test_productivity_replaces_the_flat_cost_but_not_a_written_one(toy):
    grammar = toy(
        productivity_tsv="ung suffix 1 1 1 0.1 7\nlos suffix 1 1 1 0.1 7", affixes_tsv="los suffix N A,A - - 0.25"
    )
    assert [best.cost for (best,) in analyzer_of(grammar).analyze(["Teilung", "türlos"])] == [5 + 3.5, 5.25]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"stems_tsv": "tor N nativ N-s"}, r"stems.tsv:\d+:7: unknown origin 'nativ'(.|\n)*Did you mean 'native'"),
        ({"affixes_tsv": "er sufix V"}, r"affixes.tsv:\d+:4: unknown kind 'sufix'"),
        ({"affixes_tsv": "∅ suffix N N"}, "for ever"),
    ],
)
def test_mistakes_are_named(toy, change, message):
    with pytest.raises(InputError, match=message):
        analyzer_of(toy(**change))


@pytest.mark.parametrize(
    ("change", "place"),
    [
        ({"spelling_rules": "a -> e / u " + "{a e u} " * 10 + "_ " + "{a e u} " * 10 + "u"}, r"spelling.rules:4:"),
        ({"spelling_rules": "optional ∅ -> {a e i u} / _\n" * 30}, r"spelling.rules:\d+:"),
        ({"unknown_txt": "onset " + "(t) " * 4000}, r"unknown.txt:\d+:"),
    ],
)
def test_runaway_statements_are_refused(toy, monkeypatch, change, place):
    monkeypatch.setenv("G2P_FST_RULE_SECONDS", "1")
    with pytest.raises(InputError, match=place + ".* more than 1 s"):
        analyzer_of(toy(**change))
