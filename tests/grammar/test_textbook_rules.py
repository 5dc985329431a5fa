"""Rules as a textbook writes them, with results worked out on paper."""

import warnings

import pytest

import g2p_fst
from g2p_fst.symbols.notation import Notation
from tests.grammar.test_rules import rewritten

PHONES = """
feature place = labial coronal velar
feature voice = voiced voiceless
p consonant stop labial voiceless
b consonant stop labial voiced
t consonant stop coronal voiceless
d consonant stop coronal voiced
k consonant stop velar voiceless
s consonant fricative coronal voiceless
z consonant fricative coronal voiced
m consonant nasal labial voiced
n consonant nasal coronal voiced
ŋ consonant nasal velar voiced
r consonant liquid coronal voiced
a nucleus vowel back
e nucleus vowel front
i nucleus vowel high front
y nucleus vowel high front round
ɯ nucleus vowel high back
u nucleus vowel high back round
C = [consonant]
V = [vowel]
"""
SYLLABLES = "onset C\nonset [stop] r\nforbid onset ŋ\ncoda C\n"

pytestmark = pytest.mark.filterwarnings("error::g2p_fst.G2PWarning")


@pytest.fixture
def grammar(folder):
    def write(**files):
        return folder(**{"phones_txt": PHONES, "syllables_txt": SYLLABLES, "spelling_rules": "c -> k"} | files)

    return write


@pytest.mark.parametrize(
    ("rule", "before", "after"),
    [
        ("[nasal] -> [αplace] / _ [stop αplace]", "a n . k a m . t a n", "a ŋ . k a n . t a n"),
        ("[fricative] -> [αvoice] / _ [stop αvoice]", "a s . b a z . t a", "a z . b a s . t a"),
        ("[fricative] -> [-αvoice] / [αvoice stop] V _", "t a s . d a z", "t a z . d a s"),
        ("[stop αplace] -> ∅ / [nasal αplace] _ #", "a m p", "a m"),
        ("[stop αplace] -> ∅ / [nasal αplace] _ #", "a m t", "a m t"),
        ("[+fricative -voiced] -> z / V _ V", "a . s a s", "a . z a s"),
        ("rightward [high] -> [αback βround] / [vowel αback βround] C* _", "k u . t i . n i", "k u . t u . n u"),
        ("leftward V -> [αback] / _ C* [vowel αback]", "t e . t y . t a", "t a . t u . t a"),
        ("d -> t / _ # | _ s", "d a d . s a d", "d a t . s a t"),
        ("d -> t / _  # |  # _  # a comment", "d a . d a d", "t a . d a t"),
        ("a -> e / _ i | e _", "a a i a", "a e i a"),
        ("∅ -> e / t _ | _ s", "a t . s a", "a t e . s a"),
        ("t -> d / V _ unless _ i | _ #", "a . t a . t i t", "a . d a . t i t"),
        ("t -> d unless # _ a", "t a . t a", "t a . d a"),
        ("n -> m / _ !V", "a n . t a . n a n", "a m . t a . n a n"),
        ("n -> m / _ !{t a}", "n a n . t a n . k a", "n a n . t a m . k a"),
        ("!a -> ∅ / _ #", "t a t", "t a"),
        ("a -> e / _ ![stressed]", "a ˈ i . a . i", "a ˈ i . e . i"),
        ("C -> C C / V _ V", "a . t a", "a t . t a"),
        ("C -> C C / V _ r", "a ˈ t r a", "a t ˈ t r a"),
        ("s [stop] -> [stop] s", "a s . k a", "a k . s a"),
        ("[fricative] [stop] -> [stop] [fricative]", "a s ˈ k a", "a k ˈ s a"),
        ("r V -> $2 $1 / C _", "t r a . p a", "t a r . p a"),
        ("V s -> $2 $1 / # _", "a s ˈ t a", "s a ˈ t a"),
        ("∅ -> C V / # _ C V", "t a . k i", "t a . t a . k i"),
        ("C (r) V -> $1 $2 $3 $1 $2 $3 / # _", "t r a . k i", "t r a . t r a . k i"),
        ("pattern Cvc = C V C\nCvc -> $1 $1 / # _", "t a . k i", "t a k . t a . k i"),
        ("s -> C / _ C", "a s . k a", "a k . k a"),
        ("∅ -> V / V C _ #", "t a . k i t", "t a . k i . t i"),
        ("V [fricative] -> $1 [$2 voiced]", "a s", "a z"),
        ("(t) a -> (t) e", "t a . a", "t e . e"),
        ("[vowel unstressed] -> e", "t a ˈ t a ˌ t a . t a", "t e ˈ t a ˌ t a . t e"),
        ("[-primary] -> e", "t a ˈ t a ˌ t a", "t e ˈ t a ˌ t e"),
        ("t -> d / [stressed] _ [unstressed]", "ˈ a . t a . t a ˈ t a", "ˈ a . d a . t a ˈ t a"),
        ("[fricative coda] -> [voiceless]", "z a z . d a . z a z", "z a s . d a . z a s"),
        ("[consonant onset stressed] -> s", "t a ˈ t r a t", "t a ˈ s s a t"),
        ("[vowel σ2] -> i", "ˈ a . t a . t a", "ˈ a . t i . t a"),
        ("[vowel syllable-3] -> i", "t a . t a . t a . t a", "t a . t i . t a . t a"),
        ("rightward V -> [αback] / [vowel αback -σ3] C* _", "a . t e . t e . t e", "a . t a . t a . t e"),
        ("Light = [front] (C)\na -> u / # Light _", "i . t a", "i . t u"),
        ("pattern Nc = [nasal αplace] [stop αplace]\na -> u / Nc _", "a m . p a m . t a", "a m . p u m . t a"),
    ],
)
def test_a_rule_in_the_phonology(grammar, rule, before, after):
    assert rewritten(grammar(phonology_rules=rule), [before]) == [[(after, 0)]]


@pytest.mark.parametrize(
    ("rules", "word", "sounds"),
    [
        ("[nasal] -> [αplace] / _ [stop αplace]", "anka", "a ŋ . k a"),
        ("C -> C C / V _ V", "ata", "a t . t a"),
        ("s [stop] -> [stop] s", "aska", "a k . s a"),
        ("∅ -> C V / # _ C V", "taki", "t a . t a . k i"),
        ("[stop coda] -> s", "atratka", "a . t r a s . k a"),
        ("[vowel σ-2] -> u unless # _ | _ k", "atata", "a . t u . t a"),
    ],
)
@pytest.mark.parametrize("file", ["spelling_rules", "phonology_rules"])
def test_a_rule_works_in_either_file_and_is_cited(fst, grammar, file, rules, word, sounds):
    folder = grammar(**{file: f"# a comment\n{rules}"})
    assert str(g2p_fst.load(folder).pronounce(word)[0]) == sounds
    assert f"{file.replace('_', '.')}:2" in fst("explain", folder, word)[1]


def test_a_tone_changes_places_with_any_consonant(grammar):
    folder = grammar(
        phones_txt="ɓ consonant\nm consonant\nn consonant\naː nucleus\n˧˦ tone",
        spelling_rules="á -> aː ˧˦\nb -> ɓ\n˧˦ [consonant] -> [consonant] ˧˦",
        syllables_txt="onset [consonant]\ncoda ([consonant]) [tone]",
    )
    assert str(g2p_fst.load(folder).pronounce("bán")[0]) == "ɓ aː n ˧˦"


def test_stress_digits_are_stresses_and_are_copied(folder):
    phones = "AA nucleus\nAH nucleus\nT\nD\n"
    grammar = folder(phones_txt=phones, phonology_rules="T -> D / [stressed] _ [unstressed]\n[σ-1 nucleus] -> $1 $1")
    digits = Notation("digits", False, frozenset(), True, False)
    assert rewritten(grammar, ["AA1 T AH0 T AA2"], digits) == [[("AA1 D AH0 T AA2 AA2", 0)]]


def test_a_binding_rule_can_copy(grammar):
    folder = grammar(
        grammar_toml='format = 1\n[[lexicon]]\npath = "words.tsv"\n',
        words_tsv="sa\ts a\nka\tk a\nas\ta s\nak\ta k\n",
        spelling_rules="binding s [stop] -> [stop] s unless # _",
    )
    with warnings.catch_warnings(action="ignore"):
        assert str(g2p_fst.load(folder).pronounce("aska")[0]).replace(". ", "") == "a k s a"


@pytest.mark.parametrize(
    ("rules", "cause", "before", "after"),
    [
        (
            "[voiceless] -> [voiced] / V _ V",
            "1: the inventory lacks k as .voiced., so it stays k",
            "a k a p a",
            "a k a b a",
        ),
        ("[fricative] -> [αplace] / _ [αplace]", "1: the inventory lacks s as .labial.", "s p", "s p"),
        ("k -> t\nk s -> s", "2: this rule can never apply", "k s", "t s"),
        ("t s -> s\nt s a -> a\n", None, "t t s a", "a"),
        ("t a -> s a\nt a k -> a", "2: this rule can never apply", "t a k", "s a k"),
        ("t -> d / _ a unless _ V", "1: this rule can never change", "t a", "t a"),
        ("[onset coda] -> t", "1: this rule can never change", "s a s", "s a s"),
        ("[nasal] -> [voiced]", "1: this rule can never change", "n a", "n a"),
    ],
)
def test_a_rule_that_cannot_do_what_it_says_is_pointed_out(grammar, rules, cause, before, after):
    with pytest.warns(g2p_fst.G2PWarning, match=f"phonology.rules:{cause}") if cause else warnings.catch_warnings():
        assert rewritten(grammar(phonology_rules=rules), [before]) == [[(after, 0)]]


def test_a_class_that_copies_nothing_is_pointed_out(grammar):
    with pytest.warns(g2p_fst.G2PWarning, match="phonology.rules:1:6: V copies nothing"):
        assert len(rewritten(grammar(phonology_rules="∅ -> V / t _ #"), ["t"])[0]) == 6


def test_a_letter_that_looks_like_a_negation_is_pointed_out(grammar, tmp_path):
    with pytest.warns(g2p_fst.G2PWarning, match="spelling.rules:1:1: !k is read as two letters"):
        assert (
            str(g2p_fst.compile(grammar(spelling_rules="!k -> t"), tmp_path / "out.far").pronounce("!kak")[0])
            == "t a k"
        )


def test_letters_are_copied_and_negated_before_a_lexicon(grammar):
    folder = grammar(
        grammar_toml='format = 1\n[[lexicon]]\npath = "words.tsv"\n',
        words_tsv="sa\ts a\nka\tk a\nas\ta s\nak\ta k\n",
        spelling_rules="Stop = k\nFricative = s\nFricative Stop -> $2 Fricative / _ !Stop | # _",
    )
    with warnings.catch_warnings(action="ignore"):
        model = g2p_fst.load(folder)
    assert str(model.pronounce("aska")[0]).replace(". ", "") == "a k s a"


def test_an_extending_grammar_replaces_one_dimension_or_pattern(grammar, tmp_path):
    rules = "pattern Trigger = s\n[nasal] -> [αplace] / _ [stop αplace]\nt -> d / Trigger a _"
    parent, child = grammar(phonology_rules=rules), tmp_path / "child"
    child.mkdir()
    (child / "grammar.toml").write_text(f'format = 1\nextends = "../{parent.name}"\n')
    (child / "phones.txt").write_text("feature place = labial coronal\n")
    (child / "phonology.rules").write_text("pattern Trigger = k\np -> [αvoice] / [nasal αvoice] _ i\n")
    with pytest.warns(g2p_fst.G2PWarning, match="it stays ŋ"):  # velar is no longer a place
        assert str(g2p_fst.compile(child, tmp_path / "out.far").pronounce("ankatanpi")[0]) == "a n . k a . d a m . b i"


def test_sets_that_could_correspond_still_do(grammar):
    folder = grammar(phonology_rules="Hard = p t\nSoft = b d\nSoft Hard -> Hard Hard")
    with pytest.warns(g2p_fst.G2PWarning, match="Hard is read as what Soft turns into"):
        assert rewritten(folder, ["b t"]) == [[("p t", 0)]]


@pytest.mark.parametrize(
    ("file", "text", "cause"),
    [
        ("phonology_rules", "n -> [αplace]", "1:7: nothing gives α a value"),
        ("phonology_rules", "n -> [αplace] / _ [αplace] | _ #", "1:7: nothing gives α a value"),
        ("phonology_rules", "n -> [αmanner] / _ [αmanner]", "1:21: there is no feature or dimension 'manner'"),
        ("phonology_rules", "n -> [αplace] / _ [αplace αvoice]", "1:27: α cannot stand for both"),
        ("phonology_rules", "[+voice] -> t", "1:3: 'voice' is a dimension"),
        ("phonology_rules", "r V -> $3 $1", "1:8: the left side has no item 3"),
        ("phonology_rules", "C -> ∅ / _ $1", "1:12: $1 can only be an item of a result"),
        ("phonology_rules", "C V C -> C C V C", "1:10: it is not clear which C"),
        ("phonology_rules", "∅ -> V / V C _ C V", "1:6: it is not clear which V"),
        ("phonology_rules", "C -> C (C)", "1:9: it is not clear what C copies"),
        ("phonology_rules", "C+ -> $1 $1", "1: * and + can only be"),
        ("phonology_rules", "a -> e / _ !(t a)", "1:12: only single phones"),
        ("phonology_rules", "a -> e / _ !.", "1:12: only single phones"),
        ("phonology_rules", "a -> e / _ t _ s", "1:14: '_' is out of place"),
        ("phonology_rules", "a -> e / _ t | s", "1:14: unknown symbol '|'"),
        ("phonology_rules", "V -> [stressed]", "1:6: a result cannot set a stress"),
        ("phonology_rules", "Heavy = V C C", "1:13: C is in this class twice"),
        ("syllables_txt", "onset [αplace]", "1:8: a variable can only be used in a rewrite rule"),
        ("syllables_txt", "sequence [stressed] t", "1:10: only a rewrite rule"),
        ("phones_txt", "feature place = labial dorsal\np labial", "1:24: no phone has the feature 'dorsal'"),
    ],
)
def test_a_mistake_is_refused(fst, grammar, tmp_path, file, text, cause):
    status, _, errors = fst("compile", grammar(**{file: text}), "-o", tmp_path / "out.far")
    assert status == 2
    assert f"{file.replace('_', '.')}:{cause}" in errors
