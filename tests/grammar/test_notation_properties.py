from pathlib import Path

from hypothesis import given, settings
from hypothesis import strategies as st

from g2p_fst.errors import InputError
from g2p_fst.grammar.lines import Line
from g2p_fst.grammar.syntax import parse_class, parse_rule, quoted

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=150)

PIECES = [*'ab {}()[],*+_/<>#"→∅=\t', " -> ", "a -> b", " / ", "<1.5>", "Vowel = ", "optional ", "  #"]
SYMBOLS = st.lists(st.text("aə_|}[]\\#:", min_size=1, max_size=3), min_size=1, max_size=3)


@seeded
@given(st.lists(st.sampled_from(PIECES), min_size=1, max_size=12).map("".join))
def test_any_line_parses_or_is_pointed_at(text):
    line = Line(Path("x.rules"), 7, text)
    try:
        assert (parse_class(line) or parse_rule(line)).line == line
    except InputError as error:
        assert error.line == 7 and 1 <= error.column <= len(text) + 1


@seeded
@given(st.tuples(SYMBOLS, SYMBOLS, SYMBOLS, SYMBOLS), st.integers(-99, 99))
def test_a_written_rule_reads_back(parts, cost):
    target, result, left, right = (" ".join(map(quoted, part)) for part in parts)
    rule = parse_rule(Line(Path("x.rules"), 1, f"{target} -> {result} / {left} _ {right} <{cost / 4}>"))
    read = tuple([name.text for name in part] for part in (rule.target, rule.result, *rule.contexts[0]))
    assert (read, rule.cost) == (parts, cost / 4)
