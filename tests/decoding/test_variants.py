import itertools
import random
import re

import pytest

import g2p_fst
from fst.cascade import Cascade
from fst.machine import Machine, symbol_table
from fst.strings import Speller, pack
from g2p_fst.symbols.stray_boundaries import without_stray_boundaries
from tests import toy

FILLER = {
    "".join(letters): " ".join(letters) for letters in itertools.product("bdkmnst", "aeiou", "lmnrs", "aeiou", "kt")
}


@pytest.fixture
def decode(fst, tmp_path):
    """Gives the status, the answers by word, and what was said on standard error."""

    def run(entries, *words, variants=None, filler=FILLER, **files):
        (tmp_path / "lexicon.tsv").write_text("".join(f"{word}\t{text}\n" for word, text in (filler | entries).items()))
        if variants is None and not files:
            assert fst("train", tmp_path / "lexicon.tsv", "-o", model := tmp_path / "model.far")[0] == 0
        else:
            (tmp_path / "tokens").mkdir(exist_ok=True)
            files |= {"grammar.toml": 'format = 1\n[[lexicon]]\npath = "lexicon.tsv"\n'}
            for name, text in (files | {"tokens/variants.tsv": variants or ""}).items():
                (tmp_path / name).write_text(text)
            if (compiled := fst("compile", tmp_path, "-o", model := tmp_path / "model.far"))[0]:
                return compiled
        status, out, err = fst("decode", model, "--scores", *(part for word in words for part in ("-w", word)))
        return status, {row[0]: (row[1], row[-1]) for row in (line.split("\t") for line in out.splitlines())}, err

    return run


def listed(answers):
    return {word: text for word, (text, source) in answers.items() if source != "model"}


def test_rare_accents_and_typography_vary_both_ways_with_no_warning(decode):
    entries = {"cafe": "k a f ei", "rosé": "r o z ei", "it’s": "i t s", "o'n": "o n", "fin": "f ai n"}
    _, answers, err = decode(entries, "CAFÉ", "Rose", "it's", "o’n", "ﬁn", "ca\xadfe", "TAB")
    expected = ["k a f ei", "r o z ei", "i t s", "o n", "f ai n", "k a f ei"]
    assert list(listed(answers).values()) == expected and "TAB" in answers and not err


def test_a_common_mark_is_never_taken_off_or_put_on(decode):
    umlauts = {word.replace("a", "ä"): text.replace("a", "ɛ") for word, text in FILLER.items() if word[:2] == "ba"}
    _, answers, _ = decode(umlauts | {"bär": "b ɛ r", "mal": "m a l", "mol": "m o l"}, "bar", "mäl", "möl")
    assert len(answers) == 3 and not listed(answers)


@pytest.mark.parametrize(("sound", "reached"), [("e", {"el": "j o l", "tëk": "t e k"}), ("ø", {})])
def test_pairs_show_whether_a_mark_matters(decode, sound, reached):
    pairs = {word.replace("e", "ë"): text.replace("e", sound) for word, text in FILLER.items() if word[:2] == "be"}
    assert listed(decode(pairs | {"ël": "j o l", "tek": "t e k"}, "el", "tëk")[1]) == reached


def test_dotless_i_has_its_own_capital(decode):
    entries = {"kır": "k ɯ r", "kir": "k i r", "ırk": "ɯ r k", "İrik": "i r i k"}
    _, answers, err = decode(entries, "KIR", "Irk", "KİR", "irik", filler={})
    assert list(listed(answers).values()) == ["k ɯ r", "ɯ r k", "k i r", "i r i k"] and not err


def test_the_table_is_followed_in_its_direction_and_cited(decode, fst, tmp_path):
    entries = {
        "Größe": "g r øː s e",
        "Maße": "m aː s e",
        "Masse": "m a s e",
        "dass": "d a s",
        "Poet": "p o e t",
        "ö": "øː",
    }
    words = "GROESSE", "Grösse", "Masse", "daß", "Pöt", "OE"
    _, answers, _ = decode(entries, *words, variants="# a comment\nss\tß\tboth\noe\tö\n")
    assert listed(answers) == {"GROESSE": "g r øː s e", "Grösse": "g r øː s e", "Masse": "m a s e", "daß": "d a s"}
    report = fst("explain", tmp_path / "model.far", "Groesse")[1]
    assert "listed Größe" in report and "variants.tsv:2: ss for ß" in report and "variants.tsv:3: oe for ö" in report


def test_vowel_points_may_be_left_out_or_added_but_not_contradicted(decode):
    entries = {"كَتَبَ": "k a t a b a", "قلم": "q a l a m"}
    _, answers, _ = decode(entries, "كتب", "كَتب", "كُتب", "قَلَم", variants="∅\t◌َ ◌ُ\tboth\n", filler={})
    assert listed(answers) == {"كتب": "k a t a b a", "كَتب": "k a t a b a", "قَلَم": "q a l a m"}


def test_an_exception_keeps_a_letter_that_the_model_lacks(decode):
    files = {"exceptions.tsv": "résumé\tr e s u m e\nsoufflé\ts u l e\n"}
    _, answers, err = decode({"resume": "r i s u m"}, "Résumé", "resume", "souffle", **files)
    assert list(listed(answers).values()) == ["r e s u m e", "r i s u m", "s u l e"] and not err


@pytest.mark.parametrize(
    ("line", "cause"), [("ss", "second column"), ("a\tb\tc", "cannot follow"), ("∅\tab", "single")]
)
def test_a_bad_line_is_named(decode, line, cause):
    status, _, err = decode({}, variants=f"\n{line}\n", filler={"ab": "a b"})
    assert status == 2 and "variants.tsv:2" in err and cause in err


def test_stray_characters_are_looked_up_but_never_guessed_at(decode):
    entries = {"b2": "b e t u", "a&t": "a n t", "ko-ko": "k o k o", "kit": "k ai t", "tm": "t m"}
    status, answers, err = decode(entries, "b2", "a&t", "k2", "k²", "k½", "t&a", "kit™", "kit-kit")
    assert status == 1 and list(answers) == ["b2", "a&t", "kit-kit"] and answers["kit-kit"][0] == "k ai t k ai t"
    assert all(repr(character) in err for character in "2²½&™")


def test_digits_that_mark_tones_and_signs_that_rules_read_stay(decode):
    toned = {f"{word}1": f"{text} ˥" for word, text in FILLER.items()} | {"ma5": "m a ˩", "a&t": "a n t"}
    _, answers, _ = decode(toned, "ta5", "t&a", "ta¹", filler={}, **{"spelling.rules": '"&" -> u n d\n'})
    assert list(answers) == ["ta5", "t&a"] and answers["t&a"][0] == "t u n d a"


@pytest.mark.parametrize(
    ("entry", "strays"), [("a . a", r"^(\. )+|(\. )+(?=ˈ)"), (". a", r"(\. )+(?=ˈ)"), ("a . ˈ a", r"^(\. )+")]
)
def test_only_the_boundaries_that_the_lexicon_lacks_are_deleted(entry, strays):
    symbols, chance = symbol_table("a.ˈ"), random.Random(0)
    identity = Machine.substitution({symbol: [symbol] for symbol in symbols[1:]}, symbols, symbols)
    machine = without_stray_boundaries(identity, f"a\ta\t{entry}\n".encode())
    strings = [[*chance.choices([1, 2, 3], k=6), 1] for _ in range(200)]
    expected = [re.sub(r"(\. )+", ". ", re.sub(strays, "", text)) for text in Speller(symbols)(pack(strings))]
    assert Speller(symbols)(Cascade([machine], 0).search(pack(strings), 2).outputs) == expected


@pytest.mark.parametrize("without", [[], ["syllables"], ["syllables", "stress"]])
def test_no_runner_up_has_a_stray_boundary(toy_files, tmp_path, without):
    model = g2p_fst.train(toy_files / "train.tsv", tmp_path / "model.far", without=without)
    texts = [str(one) for row in model.pronounce_all(list(toy.TEST), 10) for one in row]
    assert len(texts) > 5 * len(toy.TEST) and not [text for text in texts if re.search(r"^\.|\. ˈ", text)]
