import pytest

from tests import toy


def contents(folder):
    return {str(path.relative_to(folder)): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_the_skeleton_works(fst, tmp_path):
    assert fst("init", tmp_path / "new")[0] == 0
    assert fst("decode", tmp_path / "new", "-w", "mishpaca")[:2] == (0, "mishpaca\tˈ m i ʃ . p a . k a\n")
    assert fst("test", tmp_path / "new")[0] == 0


def test_an_induced_grammar_pronounces_new_words(fst, tmp_path, toy_files):
    assert fst("init", tmp_path, "--from", toy_files / "train.tsv")[0] == 0
    assert "one primary" in (tmp_path / "stress.txt").read_text(encoding="utf-8").splitlines()
    status, output, messages = fst("decode", tmp_path, toy_files / "words.txt")
    answers = dict(line.split("\t") for line in output.splitlines())
    assert status == 0 and "warning" not in messages
    assert sum(toy.phones(answers[word]) == toy.phones(text) for word, text in toy.TEST.items()) > 0.85 * len(toy.TEST)
    assert all(map(toy.has_one_nucleus_each, answers.values()))
    assert fst("test", tmp_path)[0] == 0


@pytest.mark.parametrize(
    ("lexicon", "word", "expected"),
    [
        ("tra\tt r a\nan\ta n\nantra\ta n t r a\n", "antra", "a n . t r a"),
        ("TA  T AA1\nTANTA  T AA1 N T AH0\nAN  AE1 N\n", "TANTA", "T AA1 N . T AH0"),
        ("qa\t? a\nzab\t0 a _\nhaqa\t# a ? a\nxay\t{ a *\n", "qa", "? a"),
        ("ab\t5 7\nba\t7 5\n", "ab", "5 7"),
    ],
    ids=["unmarked", "stress digits", "symbols of the notation", "no known nucleus"],
)
def test_other_notations(fst, tmp_path, lexicon, word, expected):
    (tmp_path / "words").write_text(lexicon, encoding="utf-8")
    stated = ["--lexicon-format", "tsv"] * expected[0].isdigit()  # or numbers are taken for the wrong column
    assert fst("init", tmp_path / "new", "--from", tmp_path / "words", *stated)[0] == 0
    assert fst("decode", tmp_path / "new", "-w", word)[:2] == (0, f"{word}\t{expected}\n")
    assert fst("test", tmp_path / "new")[0] == 0


def test_like_copies(fst, tmp_path):
    fst("init", tmp_path / "first")
    assert fst("init", tmp_path / "second", "--like", tmp_path / "first")[0] == 0
    assert contents(tmp_path / "second") == contents(tmp_path / "first")
    assert fst("init", tmp_path / "german", "--like", "de")[0] == 0
    assert {"phones.txt", "morphology/affixes.tsv"} <= set(contents(tmp_path / "german"))


def test_nothing_is_overwritten(fst, tmp_path):
    (tmp_path / "phones.txt").write_bytes(b"mine")
    for target in (tmp_path, tmp_path / "phones.txt"):
        status, _, message = fst("init", target)
        assert status == 2 and "exists already" in message
    assert contents(tmp_path) == {"phones.txt": b"mine"}


@pytest.mark.parametrize("options", [["--from", "missing"], ["--like", "missing"], ["--from", "x", "--like", "de"]])
def test_a_failure_leaves_nothing(fst, tmp_path, options):
    assert fst("init", tmp_path / "new", *options)[0] == 2
    assert not contents(tmp_path)
