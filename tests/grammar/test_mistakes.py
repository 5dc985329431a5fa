import pytest

MISTAKES = [
    ("phonology_rules", "b -> p / _ Stpo", 12, "unknown class or symbol 'Stpo'", "Did you mean 'Stop'?"),
    ("phonology_rules", "ts -> s", 1, "unknown symbol 'ts'", "Did you mean 't͡s'?"),
    ("phonology_rules", "[vioced] -> p", 2, "no phone has the feature 'vioced'", "Did you mean 'voiced'?"),
    ("phonology_rules", "b p / _ .", 5, "'/' is out of place", "A rule reads"),
    ("phonology_rules", "b -> p / a", 11, "ends too soon", "A rule reads"),
    ("phonology_rules", "{b d -> p", 6, "'}' is missing", "A rule reads"),
    ("phonology_rules", "b -> p / _ # final devoicing", 12, "edge of the word cannot be here", "two spaces"),
    ("phonology_rules", "{b d} -> {p t s}", 10, "has 3 members", "member by member"),
    ("phonology_rules", "b -> p <1,5>", 8, "a cost is a number", "<1.5>"),
    ("phonology_rules", "b -> p / _ " + "(" * 30 + "a" + ")" * 30, 32, "nested", ""),
    ("spelling_rules", "c -> k", 6, "unknown symbol 'k'", "no rule rewrites it"),
    ("spelling_rules", "front = e i", 1, "starts with a capital", "'Front'"),
    ("syllables_txt", "onest t r", 1, "onset, nucleus, coda or sequence", "Did you mean 'onset'?"),
    ("syllables_txt", "coda t a", 8, "'a' is a nucleus", "sequence"),
    ("stress_txt", "unstressable t", 14, "not a nucleus", "feature"),
    ("exceptions_tsv", "tat\tt a ts", 9, "unknown symbol 'ts'", "Did you mean 't͡s'?"),
    ("exceptions_tsv", "tat t a t", 4, "no tab", "a tab"),
    ("grammar_toml", "nmae = 'x'", 1, "unknown key 'nmae'", "Did you mean 'name'?"),
    ("grammar_toml", "name = x", 8, "not valid TOML", "quotes"),
    ("grammar_toml", "weights.syllables = 'high'", 9, "must be a number", ""),
]


@pytest.mark.parametrize(("file", "text", "column", "cause", "hint"), MISTAKES)
def test_a_mistake_is_shown_where_it_is(fst, folder, tmp_path, file, text, column, cause, hint):
    opening = "format = 1" if file == "grammar_toml" else "# a comment"
    status, _, errors = fst("compile", folder(**{file: f"{opening}\n\n{text}\n"}), "-o", tmp_path / "out.far")
    assert status == 2
    assert f"{file.replace('_', '.')}:3:{column}: " in errors
    assert all(part in errors for part in (cause, hint, text.replace("\t", " ")))
    assert not (tmp_path / "out.far").exists()


def test_a_rule_that_would_fill_the_memory_is_refused(fst, folder, tmp_path):
    grammar = folder(phones_txt="a nucleus\nb\n", phonology_rules="a -> b / a" + " []" * 30 + " _")
    status, _, errors = fst("compile", grammar, "-o", tmp_path / "out.far")
    assert status == 2
    assert "phonology.rules:1" in errors and "50,000 states" in errors


def test_a_misnamed_file_is_pointed_out(fst, folder, tmp_path):
    status, _, errors = fst("compile", folder(exception_tsv="a\ta\n"), "-o", tmp_path / "out.far")
    assert status == 0
    assert "exception.tsv: this file is not read. Did you mean 'exceptions.tsv'?" in errors
