import random
import re

import pytest

import g2p_fst


def model_of(folder, rules, phones="abcxyz"):
    folder.mkdir(exist_ok=True)
    (folder / "grammar.toml").write_text("format = 1\n")
    (folder / "phones.txt").write_text("\n".join(phones))
    (folder / "spelling.rules").write_text(rules, encoding="utf-8")
    return g2p_fst.compile(folder, folder / "model.far")


def answers(model, word):
    return ["".join(own.symbols) for own in model.pronounce(word, 5)]


@pytest.mark.parametrize("seed", range(6))
def test_a_table_takes_the_longest_target_from_the_left(tmp_path, seed):
    chance = random.Random(seed)

    def string(letters, least, most):
        return "".join(chance.choices(letters, k=chance.randint(least, most)))

    rows = {string("abc", 1, 4): string("abcxyz", 0, 3) for _ in range(12)}
    model = model_of(tmp_path, "table\n" + "".join(f"  {key} -> {own or '∅'}\n" for key, own in rows.items()))
    longest_first = re.compile("|".join(sorted(rows, key=len, reverse=True)))
    for word in (string("abc", 1, 9) + "x" for _ in range(100)):
        assert answers(model, word) == [longest_first.sub(lambda match: rows[match[0]], word)]


def test_rows_do_not_feed_each_other_but_tables_and_rules_do(tmp_path):
    rules = "table\n  {a b} -> {b a}\n\n  # a comment\n  c -> a\ntable  # another\n  a a -> x\nx -> y / _ #\n"
    assert answers(model_of(tmp_path, rules), "abcbb") == ["bxy"]


@pytest.mark.parametrize(
    ("rules", "line", "cause"),
    [
        ("table\na -> b", 1, "has no rows"),
        ("a -> b\ntable", 2, "has no rows"),
        ("table\n  a -> b / _ c", 2, "only a target and its result"),
        ("table\n  a -> b/_c", 2, "only a target and its result"),
        ("table\n  optional a -> b", 2, "only a target and its result"),
        ("table\n  a -> b <1>", 2, "only a target and its result"),
        ("table\n  a+ -> b", 2, "cannot be in a table"),
        ("table\n  ∅ -> b", 2, "cannot insert"),
        ("table\n  a -> b\n  {c a} -> x", 3, "line 2 gives this target another result"),
        ("table\n  a -> b\n  c -> q", 3, "unknown symbol 'q'"),
        ("table\n  a -> b\n  {c #} -> x", 3, "edge of the word"),
    ],
)
def test_mistakes(tmp_path, rules, line, cause):
    with pytest.raises(g2p_fst.InputError, match=cause) as caught:
        model_of(tmp_path, rules)
    assert caught.value.line == line
