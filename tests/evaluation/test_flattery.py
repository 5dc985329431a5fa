import json

import pytest

from tests import toy


def figures(fst, *arguments):
    status, out, err = fst(*arguments, "--json")
    assert status == 0
    return json.loads(out), err


@pytest.fixture
def grammars(tmp_path):
    """A lexicon that no model can learn, a bare grammar, and one that lists the whole lexicon as exceptions."""
    words = list(toy.TRAIN)[:60]
    entries = dict(zip(words, (toy.TRAIN[word] for word in [*words[1:], words[0]]), strict=True))
    for name in ("bare", "listing"):
        (tmp_path / name).mkdir()
        (tmp_path / name / "grammar.toml").write_text("format = 1\n")
    toy.write(tmp_path / "listing" / "exceptions.tsv", entries)
    return toy.write(tmp_path / "lexicon.tsv", entries), tmp_path / "bare", tmp_path / "listing"


def test_exceptions_answer_no_test_word_of_a_fold(fst, grammars):
    lexicon, bare, listing = grammars
    own, _ = figures(fst, "eval", listing, lexicon, "--folds", 2, "--against", bare)
    compared, _ = figures(fst, "compare", lexicon, "--folds", 2, "--systems", "fst", "--grammar", listing)
    assert own["phones"] == own["against"]["phones"] == compared["systems"]["fst"]["phones"] > 90
    assert (own["trained_on"], own["from_exceptions"]) == (0, 0)


def test_answers_from_exceptions_are_counted(fst, grammars, toy_files, tmp_path):
    lexicon, _, listing = grammars
    assert fst("train", toy_files / "dev.tsv", "--grammar", listing, "-o", tmp_path / "m.far")[0] == 0
    own, err = figures(fst, "eval", tmp_path / "m.far", lexicon)
    assert own["from_exceptions"] == 60 and "has exceptions for 60 test words" in err
    assert figures(fst, "eval", tmp_path / "m.far", lexicon, "--no-lookup")[0]["from_exceptions"] == 0


@pytest.mark.parametrize("seen", [0, 3])
def test_training_words_are_counted_in_any_case(fst, model, tmp_path, seen):
    entries = {word.upper(): toy.TRAIN[word] for word in list(toy.TRAIN)[:seen]} | dict(list(toy.TEST.items())[:7])
    arguments = "eval", model.path, toy.write(tmp_path / "r.tsv", entries), "--no-lookup"
    _, out, err = fst(*arguments, "--html", tmp_path / "r.html")
    page, sentence = (tmp_path / "r.html").read_text(), f"was trained on {seen} of the {seen + 7} words"
    assert sentence in out and sentence in page
    assert ("warning:" in err) == ("Warning:" in page) == bool(seen)
    assert figures(fst, *arguments)[0]["trained_on"] == seen


@pytest.mark.parametrize(
    ("marks", "levels", "finest"), [("ˈˌ", ["stress", "exact"], "phones"), (".", ["exact"], "stress")]
)
def test_a_level_that_the_reference_does_not_mark_does_not_apply(
    fst, model, toy_files, tmp_path, marks, levels, finest
):
    entries = {word: " ".join(s for s in text.split() if s not in marks) for word, text in toy.TEST.items()}
    arguments = "eval", model.path, toy.write(tmp_path / "r.tsv", entries), "--level", "exact"
    (own, err), (marked, _) = figures(fst, *arguments), figures(fst, "eval", model.path, toy_files / "test.tsv")
    assert own.keys() == marked.keys() and marked["not_applicable"] == []
    assert (own["not_applicable"], own["level"], own[finest]) == (levels, finest, marked[finest])
    assert {by_level[level] for by_level in (own, own["oracle"], own["phone_error"]) for level in levels} == {None}
    assert f"the level {finest} is used" in err
    out = fst(*arguments, "--html", tmp_path / "r.html")[1]
    assert [line.split()[0] for line in out.splitlines()[2:5] if "does not apply" in line] == levels
    assert "does not apply" in (tmp_path / "r.html").read_text()
