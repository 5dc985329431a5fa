import random
import re
import tracemalloc

import pytest

from g2p_fst.archive.manifest import TextSettings
from g2p_fst.decoding.splitting import Splitter, in_portions
from g2p_fst.errors import InputError

TOKEN = re.compile(
    r"[-$]?\d+([,./]\d+)?( ?%| Dr\.?|\.)?|(\w\.)+|\w+'|\w+\*innen|\w+/\w+|https://[\w./?=]+|[\w.]+@[\w.]+\w|[^\W\d]+"
)
GRAMMAR = Splitter(
    TextSettings(before_ordinals=("am", "der"), after_ordinals=("Mai",), also_words=("Art.",)),
    {"z. B.", "z.B.", "Dr.", "Art.", "km/h", "&"},
    lambda tokens: [bool(TOKEN.fullmatch(token)) for token in tokens],
)
CASES = {
    "Dr. Ott kam z. B. nie, z.B. heute.": "Dr.|Ott|kam|z. B.|nie|z.B.|heute",
    "(5 %), -3,5 oder $20 - 7": "5 %|-3,5|oder|$20|7",
    "Am 3. Tag, Montag, 4. Mai, zum 5. mal": "Am|3.|Tag|Montag|4.|Mai|zum|5.|mal",
    "Es waren 3. Dann kam der 4. Der Rest ist 5.": "Es|waren|3|Dann|kam|der|4|Der|Rest|ist|5",
    "Es sind 3 Dr. Gut": "Es|sind|3 Dr.|Gut",
    "1. FC Ulm": "1.|FC|Ulm",
    "Art. 3 gilt auf diese Art. Gut": "Art.|3|gilt|auf|diese|Art|Gut",
    "„so“—und/oder…ja...nein--doch [1/2] km/h": "so|und|oder|ja|nein|doch|1/2|km/h",
    "don't re-do l’eau, Ein- und Lehrer*innen": "don't|re-do|l’eau|Ein|und|Lehrer*innen",
    "the Thames' banks, 'the dogs' bark": "the|Thames'|banks|the|dogs|bark",
    "in N.J. Then": "in|N.J.|Then",
    "(https://a.de/b?c=d), a.b@c.de. ftp://e.f": "https://a.de/b?c=d|a.b@c.de|ftp|e|f",
    "*** a & b ?! -": "a|&|b",
}


def tokens(splitter, blocks):
    return [pair for batch in splitter.split(blocks) for pair in zip(batch.lines, batch.tokens, strict=True)]


@pytest.mark.parametrize(("text", "expected"), CASES.items())
def test_splitting_follows_the_grammar(text, expected):
    assert [token for _, token in tokens(GRAMMAR, [text])] == expected.split("|")


def test_with_no_grammar_words_are_unicodes():
    found = tokens(Splitter(TextSettings()), ["«हिन्दी», cafe\u0301's 3.14 col·le\n\nمی\u200cروم؟"])
    assert found == [(1, "हिन्दी"), (1, "cafe\u0301's"), (1, "3.14"), (1, "col·le"), (3, "می\u200cروم")]


def test_a_sign_that_is_not_read_is_reported():
    (batch,) = GRAMMAR.split(["a € b, c\n"])
    assert (batch.tokens, list(batch.warnings)) == (["a", "b", "c"], ["€"])


def test_where_blocks_are_cut_does_not_matter():
    chance = random.Random(1)
    lines = [" ".join(chance.choices([*CASES, "x" * 300], k=count)) for count in (300, 0, 2, 200)]
    text = "\n".join([*lines, "a " + "y" * 9000 + " " * 9000 + "b"])
    for size in (7, 1013, 5000):
        blocks = [text[start : start + size] for start in range(0, len(text), size)]
        assert tokens(GRAMMAR, blocks) == tokens(GRAMMAR, [text + "\n"])


def test_a_long_line_is_not_kept():
    tracemalloc.start()
    count = sum(len(batch.tokens) for batch in GRAMMAR.split(["x" * 999 + " "] * 2000))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert count == 2000 and peak < 200_000


def test_an_endless_word_is_refused():
    with pytest.raises(InputError, match="line 2"):
        tokens(GRAMMAR, ["a\n", *["x" * 400_000] * 4])


def test_types_are_given_once_with_their_first_line():
    portions = in_portions(GRAMMAR.split(["a b\nc a\n", "b d A\n"]), 2, types=True)
    assert [(one.tokens, one.lines) for one in portions] == [(["a", "b"], [1, 1]), (["c"], [2]), (["d", "A"], [3, 3])]
