"""Spelling rules propose phones, and a lexicon corrects them."""

import math
import random

import pytest

import g2p_fst

PHONES = "".join(f"{p} consonant\n" for p in ["p", "t", "k", "s", "z", "ʃ", "n", "x"]) + "".join(
    f"{p} nucleus\n" for p in "aiu"
)
RULES = "sh -> ʃ\nc -> k\nj -> x\n"


def spoken(word):
    """The language: as the rules say, but that s is voiced between vowels."""
    phones = list(word.replace("sh", "ʃ").replace("c", "k").replace("j", "x"))
    voiced = [0 < at < len(phones) - 1 and {phones[at - 1], phones[at + 1]} <= set("aiu") for at in range(len(phones))]
    return " ".join("z" if phone == "s" and between else phone for phone, between in zip(phones, voiced, strict=True))


def words(seed, count, onsets=("p", "t", "c", "s", "sh", "n")):
    choice = random.Random(seed).choice
    return sorted({"".join(choice(onsets) + choice("aiu") for _ in range(choice((2, 3)))) for _ in range(count)})


@pytest.fixture
def grammar(tmp_path):
    def write(rules=RULES, settings='[[lexicon]]\npath = "lexicon.tsv"\n'):
        lexicon = "".join(f"{word}\t{spoken(word)}\n" for word in words(1, 120))
        files = {"grammar.toml": f"format = 1\n{settings}", "phones.txt": PHONES, "spelling.rules": rules}
        for name, text in (files | {"lexicon.tsv": lexicon}).items():
            (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path

    return write


def answers(fst, model, asked, *options):
    status, output, messages = fst("decode", model, *(f"--word={word}" for word in asked), *options)
    assert status == 0, messages
    return [line.split("\t")[1] for line in output.splitlines()]


def test_new_words_get_the_correction_and_an_unseen_letter_its_rule(fst, grammar):
    asked = words(2, 60, ("p", "c", "s", "sh", "j"))
    assert answers(fst, grammar(), asked, "--no-lookup") == list(map(spoken, asked))


def test_probabilities_allow_for_evidence_that_is_counted_twice(grammar):
    model = g2p_fst.load(grammar())
    first, second = model.pronounce("jasusa", n=2)
    assert second.probability / first.probability == pytest.approx(math.exp(-0.22 * (second.cost - first.cost)))
    assert model.pronounce(words(1, 120)[0], n=2)[0].probability > 0.95


def test_a_grammar_of_rules_alone_proposes_for_a_lexicon_that_it_is_trained_on(fst, grammar):
    folder = grammar(settings="")
    assert fst("train", folder / "lexicon.tsv", "--grammar", folder, "-o", folder / "model.far")[0] == 0
    assert answers(fst, folder / "model.far", ["jasushi"]) == ["x a z u ʃ i"]


def test_a_binding_rule_wins_in_every_answer_and_over_the_lexicon(fst, grammar):
    folder = grammar(RULES + "binding s -> s / a _\n")
    listed = [word for word in words(1, 120) if "as" in word.replace("sh", "")]
    assert "binding rules overrule" in fst("compile", folder, "-o", folder / "model.far")[2]
    for word in [*listed[:5], "jasa", "pasisi"]:
        assert all(" s " in answer for answer in answers(fst, folder / "model.far", [word], "-n", "5"))
    assert answers(fst, folder / "model.far", ["pasisi"]) == ["p a s i z i"]


def test_a_phone_that_only_a_rule_has_is_taken_with_a_warning(fst, grammar):
    status, output, messages = fst("decode", grammar(RULES + "dż -> d͡ʐ\n"), "-w", "dżasa")
    assert (status, output) == (0, "dżasa\td͡ʐ a z a\n")
    assert "spelling.rules:4: d͡ʐ is in neither" in messages


def test_an_edited_rule_is_learnt_from_again(fst, grammar):
    assert answers(fst, grammar(), ["jasa"]) == ["x a z a"]
    assert answers(fst, grammar(RULES.replace("x", "ʃ")), ["jasa"]) == ["ʃ a z a"]
