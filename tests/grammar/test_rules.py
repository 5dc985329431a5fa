import itertools
import random

import pytest

import g2p_fst
from fst.cascade import Cascade
from fst.machine import labels_of
from fst.strings import Speller, pack
from g2p_fst.archive.manifest import RULES_NOTATION
from g2p_fst.grammar import rule_files
from g2p_fst.grammar.folder import open_grammar
from g2p_fst.grammar.inventory import phones_of, read_inventory
from g2p_fst.symbols.notation import Notation


def rewritten(grammar, texts, notation=RULES_NOTATION):
    """For each text, all of its results as (text, cost), cheapest first."""
    phones = phones_of(read_inventory(grammar / "phones.txt"), (), notation)
    opened = open_grammar(grammar)
    machine = rule_files.composition(rule_files.phonology_steps(opened, phones), opened)
    labels = labels_of(machine.inputs)
    found = Cascade([machine], 0).search(pack([[labels[s] for s in text.split()] for text in texts]), n=20)
    results = [[] for _ in texts]
    for index, text, cost in zip(found.strings, Speller(machine.outputs)(found.outputs), found.costs, strict=True):
        results[index].append((text, round(float(cost), 3)))
    return results


@pytest.mark.parametrize(
    ("rule", "before", "after"),
    [
        ("b -> p / _ .", "a b . b a b ˈ b a b", "a p . b a p ˈ b a p"),
        ('b -> p / _ "."', "a b . b a b ˈ b a b", "a p . b a b ˈ b a b"),
        ("b->p/_#", "b a b . b a b", "b a b . b a p"),
        ("b → p / # _  # a comment", "ˈ b a . b a", "ˈ p a . b a"),
        ("b -> p / _  #", "b a b", "b a p"),
        ("b -> p /  # _", "b a b", "p a b"),
        ("{b d} -> {p t} / _ #", "d a d", "d a t"),
        ("[stop voiced] -> [voiceless]", "b a d a n", "p a t a n"),
        ("{t s, s t} -> {t͡s, s}", "t s a s t", "t͡s a s"),
        ("V = a i\nV n -> V / _ #", "a n i n", "a n i"),
        ("n -> ∅ / _ Stop", "a n . t a n", "a . t a n"),
        ("∅ -> ʔ / . _ [vowel]", "ˈ a . i . t a", "ˈ ʔ a . ʔ i . t a"),
        ("∅ -> ʔ / . _ [vowel]", "a ˈ i", "ʔ a ˈ ʔ i"),
        ("∅ -> ə / # _ s", "ˈ s t a s", "ˈ ə s t a s"),
        ("0 -> t / n _ s", "a n . s a n s", "a n t . s a n t s"),
        ("∅ -> ə / _ s", "a n . s a", "a n . ə s a"),
        ("∅ -> ə / [consonant] _ #", "ˈ t a t", "ˈ t a t ə"),
        ("∅ -> ʔ / a _ .", "t a . t a", "t a ʔ . t a ʔ"),
        ("a -> i / ˈ [consonant]* _", "t a ˈ t r a . t a", "t a ˈ t r i . t a"),
        ("a -> i / i [-vowel]* _", "t i . t a . t a", "t i . t i . t a"),
        ("rightward a -> i / i [-vowel]* _", "t i . t a . t a", "t i . t i . t i"),
        ("leftward a -> i / _ (t) i", "a a t i", "i i t i"),
        ("a -> i\ni -> ə", "a i", "ə ə"),
    ],
)
def test_a_rule_does_what_it_says(folder, rule, before, after):
    assert rewritten(folder(phonology_rules=rule), [before]) == [[(after, 0)]]


def test_optional_and_weighted_rules(folder):
    grammar = folder(phonology_rules="optional ə n -> n / _ # <1.5>\noptional t -> d <-1>\nb -> p <0.25>")
    assert rewritten(grammar, ["b ə n", "t a"]) == [[("p ə n", 0.25), ("p n", 1.75)], [("d a", -1), ("t a", 0)]]


def test_a_vowel_keeps_its_stress_digit(folder):
    grammar = folder(phones_txt="AA nucleus\nAO nucleus\nT\nD\n", phonology_rules="AO -> AA\nT -> D / AA1 _ AA")
    digits = Notation("digits", False, frozenset(), True, False)
    assert rewritten(grammar, ["AO1 T AO0 T AA2"], digits) == [[("AA1 D AA0 T AA2", 0)]]


def test_random_rules_agree_with_rewriting_by_hand(folder):
    rng, symbols = random.Random(3), ["a", "t", "t͡s"]
    strings = [list(string) for length in range(1, 5) for string in itertools.product(symbols, repeat=length)]
    for _ in range(12):
        rules, expected = [], strings
        for _ in range(2):
            target, result = rng.choice(symbols), rng.choices(symbols, k=rng.randint(0, 2))
            left, right = (rng.choices(symbols, k=rng.randint(0, 1)) for _ in range(2))
            left, right = ["#"] * (rng.random() < 0.3) + left, right + ["#"] * (rng.random() < 0.3)
            rules.append(" ".join([target, "->", *(result or "∅"), "/", *left, "_", *right]))
            expected = [by_hand(string, target, result, left, right) for string in expected]
        found = rewritten(folder(phonology_rules="\n".join(rules)), [" ".join(string) for string in strings])
        assert found == [[(" ".join(string), 0)] for string in expected], rules


def by_hand(string, target, result, left, right):
    padded, output = ["#", *string, "#"], []
    for place, symbol in enumerate(string, 1):
        fits = padded[:place][max(0, place - len(left)) :] == left and padded[place + 1 :][: len(right)] == right
        output += result if symbol == target and fits else [symbol]
    return output


def test_spelling_rules_alone_pronounce_with_stress_and_syllables(folder):
    grammar = folder(
        spelling_rules="tz -> t͡s\nh -> ∅\ná -> ˈ a\ne -> ə",
        syllables_txt="onset [consonant]\nonset Stop r\ncoda [consonant]",
        stress_txt="one primary",
    )
    model = g2p_fst.load(grammar)
    assert str(model.pronounce("HASTRÁTZEN")[0]) == "a s ˈ t r a . t͡s ə n"
    with pytest.warns(g2p_fst.G2PWarning, match="constraints"):
        assert str(model.pronounce("tan")[0]) == "t a n"
