"""`fst test`: the rules that no example uses, and `--update`."""

import pytest

PHONES = "p\nb\nt\nd\na nucleus\ni nucleus\n"
RULES = "x -> p\ny -> t\nt -> t / _ a\nz -> d\n∅ -> ˈ / # _\n"


@pytest.fixture
def grammar(tmp_path):
    def write(examples, name="base", **files):
        own = {"grammar_toml": "format = 1", "phones_txt": PHONES, "spelling_rules": RULES} if name == "base" else {}
        (tmp_path / name).mkdir(exist_ok=True)
        for file, text in (own | files | {"examples_tsv": examples}).items():
            (tmp_path / name / file.replace("_", ".")).write_bytes(text.encode())
        return tmp_path / name

    return write


def unused(errors):
    return [line.split(": ")[0].strip() for line in errors.splitlines() if line.startswith("  ")]


def test_rules_that_change_nothing_are_listed(fst, grammar):
    files = {"phonology_rules": "optional a -> i / _ #\nd -> b\n", "exceptions_tsv": "za\tˈ d a\n"}
    status, output, errors = fst("test", grammar("xa\tp a\nta\tt a\nza\td a\n", **files))
    assert (status, output) == (0, "3 passed, 0 failed\n")
    assert unused(errors) == [*(f"spelling.rules:{n}" for n in (2, 3, 4)), "phonology.rules:1", "phonology.rules:2"]
    errors = fst("test", grammar("xa\tp a\nxa\tp i\n*zy\td t\n", **files))[2]
    assert unused(errors) == ["spelling.rules:3"]


def test_a_listed_word_uses_the_phonology_alone(fst, grammar):
    files = {"grammar_toml": 'format = 1\n[[lexicon]]\npath = "words.tsv"', "words_tsv": "bad\tb a d\npit\tp i t\n"}
    folder = grammar("bad\tb a t\n", **files, spelling_rules="b -> p", phonology_rules="d -> t / _ #\np -> b")
    assert unused(fst("test", folder)[2]) == ["spelling.rules:1", "phonology.rules:2"]


def test_the_words_of_a_token_use_rules(fst, grammar):
    folder = grammar("11\to n θ e\n", "child", grammar_toml='format = 1\nextends = "es"\nexcept = ["examples.tsv"]')
    errors = fst("test", folder)[2]
    assert ": z -> θ" in errors and ": c -> θ" not in errors


def test_update_changes_only_what_fails(fst, grammar):
    before = "# é\r\nya\tˈ  t a\r\n\r\nxa\tˈ b a  # why\r\nxi\tq i\r\n*za\tt a\r\nzi\r\nya\r\nxa\tˈ t a\r\nda\td a"
    after = "# é\r\nya\tˈ  t a\r\n\r\nxa\tˈ p a  # why\r\nxi\tp i\r\n*za\tt a\r\nzi\tˈ d i\r\nda\td a"
    folder = grammar(before)
    status, output, _ = fst("test", folder, "--update")
    assert (status, (folder / "examples.tsv").read_bytes().decode()) == (0, after)
    assert "-xi\tq i\n" in output and "+xi\tp i\n" in output and output.endswith("6 passed, 0 failed\n")
    assert fst("test", folder, "--update")[1] == "No example was changed.\n6 passed, 0 failed\n"


def test_update_never_records_what_is_forbidden_or_missing(fst, grammar):
    folder = grammar(examples := "xa\tb a\n*xa\tp a\nqa\tp a\n")
    status, output, _ = fst("test", folder, "--update")
    assert (status, (folder / "examples.tsv").read_text()) == (1, examples) and "0 passed, 3 failed" in output


def test_update_keeps_variants_in_their_lines(fst, grammar):
    folder = grammar("xa\tb i\nxa\tp a\n", phonology_rules="optional a -> i")
    assert fst("test", folder, "--update")[0] == 0
    assert (folder / "examples.tsv").read_text() == "xa\tp i\nxa\tp a\n"


def test_update_writes_to_included_files_but_not_to_a_parent(fst, grammar):
    base = grammar(examples := "xa\tp a\n*xa\tt a\nya\tt a\n")
    settings = 'format = 1\nextends = "../base"'
    child = grammar("include more.tsv", "child", grammar_toml=settings, spelling_rules="p -> b", more_tsv="pi\tp i\n")
    assert fst("test", child, "--update")[0] == 0
    assert (base / "examples.tsv").read_text() == examples and (child / "more.tsv").read_text() == "pi\tb i\n"
    assert (child / "examples.tsv").read_text() == "include more.tsv\n\nxa\tb a\n*xa\tt a\n"
    assert fst("test", "es", "--update")[0] == 2
