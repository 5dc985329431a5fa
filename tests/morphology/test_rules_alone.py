"""A morphology with no lexicon, archiphonemes, and a grammar's own letter case. Worked examples are model-labelled."""

import random
import shutil
from pathlib import Path

import pynini
import pytest

GRAMMARS = Path(__file__).parents[2] / "grammars"
FILES = {
    "grammar.toml": 'format = 1\nname = "toy"\n',
    "phones.txt": "".join(f"{c} consonant\n" for c in "ptkmnslhzʃ") + "".join(f"{v} nucleus vowel\n" for v in "aeiouɯ"),
    "spelling.rules": "sh -> ʃ\nı -> ɯ\nx -> k s\n∅ -> ˈ / _ [vowel] [consonant]* #\n",
    "syllables.txt": "onset [consonant]\nonset ∅ <1>\ncoda [consonant]+\n",
    "stress.txt": "one primary\n",
    "morphology/settings.toml": 'categories = ["N"]\n',
    "morphology/stems.tsv": "kas\tN\npatak\tN\nlax\tN\n"
    "mota\tN\t-\t-\t-\t-\t-\tˈ m u t a\nsolo\tN\t-\t-\t-\t-\t-\ts u ˈ l o\n",
    "morphology/affixes.tsv": (
        "hu\tsuffix\tN\tN\nmA\tsuffix\tN\tN\tattracts\nlu\tsuffix\tN\tN\tnever\nina\tsuffix\tN\tN\tbears\n"
        "te\tsuffix\tN\tN\t-\tz o n\nne\tsuffix\tN\tN\t-\tn\nse\tsuffix\tN\tN\t-\tz e | s e\n"
    ),
    "morphology/spelling.rules": "A -> a / {a o u} {k s t l m n h x Boundary}* _\nA -> e\n",
}


def grammar(folder, **changes):
    for name, text in (FILES | changes).items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8")
    return folder


def answers(fst, model, words, *options):
    _, out, _ = fst("decode", model, *options, *(argument for word in words for argument in ("-w", word)))
    return {word: text.replace(" ", "") for word, text in (line.split("\t") for line in out.splitlines())}


@pytest.mark.parametrize("options", [(), ("--exact",)])
def test_morphemes_overrule_the_rules(fst, tmp_path, options):
    expected = {
        "patakhu": "pa.takˈhu",
        "patakmahu": "paˈtak.ma.hu",
        "patakhulu": "pa.takˈhu.lu",
        "pataklulu": "paˈtak.lu.lu",
        "patakluhu": "pa.tak.luˈhu",
        "patakina": "pa.ta.kiˈna",
        "patakinahu": "pa.taˈki.na.hu",
        "patakte": "pa.takˈzon",
        "patakne": "paˈtakn",
        "patakse": "pa.takˈse",
        "laxte": "laksˈzon",
        "patakseme": "pa.takˈse.me",
        "motahu": "ˈmu.ta.hu",
        "motahuma": "mu.taˈhu.ma",
        "solo": "suˈlo",
        "solohu": "su.loˈhu",
        "sololu": "suˈlo.lu",
        "kashu": "kaˈʃu",
        "kas+hu": "kasˈhu",
    }
    assert answers(fst, grammar(tmp_path), expected, *options) == expected


def test_morphemes_overrule_a_stated_position(fst, tmp_path):
    grammar(tmp_path, **{"spelling.rules": "sh -> ʃ\nx -> k s\n", "stress.txt": "primary final\n"})
    expected = {
        "patakhu": "pa.takˈhu",
        "patakmahu": "paˈtak.ma.hu",
        "pataklulu": "paˈtak.lu.lu",
        "patakluhu": "pa.tak.luˈhu",
        "patakinahu": "pa.taˈki.na.hu",
        "motahu": "ˈmu.ta.hu",
        "solohu": "su.loˈhu",
        "sololu": "suˈlo.lu",
    }
    assert answers(fst, tmp_path, expected) == expected


def test_the_leftmost_claim_can_win(fst, tmp_path):
    grammar(tmp_path, **{"morphology/settings.toml": 'categories = ["N"]\naccent = "leftmost"\n'})
    expected = {"motahuma": "ˈmu.ta.hu.ma", "kasmahuma": "ˈkas.ma.hu.ma"}
    assert answers(fst, tmp_path, expected) == expected


def test_rules_name_boundaries(fst, tmp_path):
    rules = {
        "spelling.rules": "Edge = Suffix Ending\nh -> ∅ / s Edge _\n" + FILES["spelling.rules"],
        "phonology.rules": "k -> t / _ Suffix:N\n",
    }
    expected = {"kashu": "kaˈsu", "kash": "ˈkaʃ", "patakhu": "pa.tatˈhu", "patak": "paˈtak", "kaslu": "ˈkas.lu"}
    assert answers(fst, grammar(tmp_path, **rules), expected) == expected


def test_a_morphology_that_binds_nothing_changes_no_answer(fst, tmp_path):
    """Its suffixes cut through digraphs and contexts, and its rule leaves words that end in d with no analysis."""
    shutil.copytree(GRAMMARS / "es", tmp_path, dirs_exist_ok=True)
    (tmp_path / "exceptions.tsv").unlink()
    choice = random.Random(0).choice
    onsets, rhymes = (
        ["c", "ch", "ll", "qu", "gu", "rr", "r", "x", "h", "g"],
        ["a", "e", "i", "ue", "í", "ia", "as", "en", "ad"],
    )
    words = sorted({"".join(choice(onsets) + choice(rhymes) for _ in range(3)) for _ in range(200)})
    before = answers(fst, tmp_path, words)
    (tmp_path / "morphology").mkdir()
    files = {
        "settings.toml": 'categories = ["N"]\n',
        "unknown.txt": "stem N <1>\n",
        "affixes.tsv": "".join(
            f"{form}\tsuffix\tN\tN\n" for form in ["h", "l", "u", "r", "a", "e", "i", "s", "n", "ha", "le"]
        ),
        "spelling.rules": "d -> t / _ #\n",
    }
    for name, text in files.items():
        (tmp_path / "morphology" / name).write_text(text, encoding="utf-8")
    assert len(before) == len(words) and answers(fst, tmp_path, words) == before


def test_only_a_capital_that_the_rules_resolve_is_kept(fst, tmp_path):
    grammar(tmp_path, **{"morphology/stems.tsv": "Kes\tN\n"})
    assert fst("analyze", tmp_path, "-w", "kesme")[1].split("\t")[2] == "stem:kes[N] suffix:mA[N]"


@pytest.mark.parametrize(
    ("settings", "vowel"),
    [('name = "toy"', "i"), ('name = "tr"', "ɯ"), ('name = "tr"\ncase_pairs = []', "i"), ('case_pairs = ["Iı"]', "ɯ")],
)
def test_case_pairs(fst, tmp_path, settings, vowel):
    exceptions = "pıt\tˈ p ɯ\tword\npit\tˈ p i\tword\n"
    grammar(tmp_path, **{"grammar.toml": f"format = 1\n{settings}\n", "exceptions.tsv": exceptions})
    assert answers(fst, tmp_path, ["KIT", "PIT"]) == {"KIT": f"ˈk{vowel}t", "PIT": f"ˈp{vowel}"}


def test_case_pairs_reach_a_lexicon(fst, tmp_path):
    (tmp_path / "grammar.toml").write_text('format = 1\nname = "az"\n[[lexicon]]\npath = "words.tsv"\n')
    (tmp_path / "words.tsv").write_text("Ik\tɯ k\nİk\ti k\nkı\tk ɯ\nki\tk i\n", encoding="utf-8")
    expected = {"ık": "ɯk", "ik": "ik", "KIK": "kɯk", "KİK": "kik"}
    assert answers(fst, tmp_path, expected) == expected


def test_a_bad_case_pair_is_refused(fst, tmp_path):
    status, _, err = fst(
        "test",
        grammar(tmp_path, **{"grammar.toml": 'format = 1\ncase_pairs = ["ıI"]\n', "examples.tsv": "kas\tk a s\n"}),
    )
    assert status == 2 and "grammar.toml:2" in err and "cannot be a case pair" in err


def test_turkish_passes_its_examples(fst):
    status, out, _ = fst("test", "tr")
    assert status == 0, out


def test_explain_names_rules_and_obstacles(fst, tmp_path):
    out = fst("explain", grammar(tmp_path), "laxma", "--expect", "l a z m a")[1]
    assert "lax+ma" in out and "spelling.rules:3: x -> k s" in out
    assert "The machine `transcription` forbids it" in out and "l a, but not z" in out


def test_openfst_alone_reads_the_export(fst, tmp_path):
    assert fst("export", grammar(tmp_path), "--composed", "-o", tmp_path / "whole.fst")[0] == 0
    whole = pynini.Fst.read(str(tmp_path / "whole.fst"))
    for word, expected in {"patakmahu": "paˈtak.ma.hu", "motahu": "ˈmu.ta.hu"}.items():
        best = pynini.shortestpath(pynini.accep(" ".join(word), token_type=whole.input_symbols()) @ whole)
        assert best.string(whole.output_symbols()).replace(" ", "") == expected


def test_a_suffix_can_be_silent(fst, tmp_path):
    affixes = FILES["morphology/affixes.tsv"] + "s\tsuffix\tN\tN\t-\t∅\n"
    folder = grammar(tmp_path, **{"morphology/affixes.tsv": affixes})
    assert answers(fst, folder, ["pataks"]) == {"pataks": "paˈtak"}
