"""`unknown.txt`: a stem that is not listed is any run of plausible orthographic syllables."""

from collections.abc import Mapping
from typing import NamedTuple

import pynini

from fst.openfst import acceptor
from g2p_fst.errors import InputError, suggestion
from g2p_fst.grammar import syntax
from g2p_fst.grammar.acceptors import PatternCompiler, any_of
from g2p_fst.grammar.budget import budgeted, working_on
from g2p_fst.grammar.lines import Line, content_lines
from g2p_fst.grammar.scope import Scope, check_edges
from g2p_fst.morphology.morphemes import Word
from g2p_fst.morphology.tables import Morphology

SYLLABLE_PARTS = ("onset", "nucleus", "coda")
KEYWORDS = (*SYLLABLE_PARTS, "letter", "stem")
LETTER_COST, STEM_COST = 10.0, 10.0
MOST_STATES = 3_000
_HINT = "A line reads: onset {b, br} <1>. It may start with onset, nucleus, coda, letter or stem."


class Guesser(NamedTuple):
    spellings: pynini.Fst
    words: list[tuple[Word, float]]


def letters_in_patterns(morphology: Morphology) -> set[str]:
    """A guessed stem may have letters that no listed one has."""
    path = morphology.folder / "unknown.txt"
    statements = (syntax.take_keywords(syntax.statement_of(line), KEYWORDS) for line in content_lines(path))
    patterns = [text for keywords, text in statements if keywords != ["stem"]]
    return {
        letter
        for text in patterns
        for character in text
        if character.isalpha()
        for letter in morphology.letters_of(character)
    }


@budgeted
def read_guesser(morphology: Morphology, scope: Scope, labels: Mapping[str, int]) -> Guesser:
    """`labels` are the letters'. With no file, a stem is any letters, so that every word still has an analysis."""
    path, scope, compiler = morphology.folder / "unknown.txt", scope.copy(), PatternCompiler(labels, pynini.Fst())
    parts = {part: pynini.Fst() for part in SYLLABLE_PARTS}
    may_be_empty, letter_cost, words = {"onset", "coda"}, LETTER_COST, []
    for line in content_lines(path):
        working_on(line)
        if definition := syntax.parse_class(line):
            scope.define(definition)
            continue
        keywords, text = syntax.take_keywords(syntax.statement_of(line), KEYWORDS)
        if len(keywords) != 1:
            raise line.error(
                "the line must start with one keyword", 1, suggestion(line.text.split()[0], KEYWORDS, _HINT)
            )
        if keywords == ["stem"]:
            words.append(_guessed_word(morphology, line, text))
            continue
        pattern, cost = syntax.parse_pattern(line, "0" + text[1:], _HINT)
        if cost is not None and cost < 0:
            raise line.error("this cost cannot be negative", line.text.rfind("<") + 1)
        if keywords == ["letter"]:
            if len(pattern) > 1 or cost is None:
                raise line.error("this line reads: letter <9>", 1)
            letter_cost = cost
            continue
        check_edges(pattern, line, False, False)
        expression = scope.resolve(pattern, line)
        may_be_empty -= set() if expression else set(keywords)
        parts[keywords[0]].union(compiler.compile(expression) + acceptor([], cost or 0))
    working_on(Line(path, 0, ""), "the statements of this file")
    onset, nucleus, coda = (
        _tidied(parts[part] | acceptor([]) if part in may_be_empty else parts[part]) for part in SYLLABLE_PARTS
    )
    something = any_of(labels.values()).closure(1).optimize()
    syllable = pynini.intersect(onset + pynini.intersect(nucleus, something) + coda, something)
    spellings = (syllable | any_of(labels.values()) + acceptor([], letter_cost)).closure(1).rmepsilon()
    return Guesser(_deterministic(spellings), words or [(Word("", "", "", frozenset()), STEM_COST)])


def _deterministic(spellings: pynini.Fst) -> pynini.Fst:
    """The search then follows one state for a guessed stem, not one for each way of dividing it into syllables."""
    # Any letters are a stem, so no state is a dead end, and a result that was cut short has exactly this many.
    single = pynini.determinize(spellings, nstate=MOST_STATES)
    return single.minimize() if single.num_states() < MOST_STATES else spellings


def _tidied(clusters: pynini.Fst) -> pynini.Fst:
    return clusters.optimize().rmepsilon()


def _guessed_word(morphology: Morphology, line: Line, text: str) -> tuple[Word, float]:
    names, bracket, rest = text.partition("<")
    _, cost = syntax.parse_pattern(line, "0".ljust(len(names)) + bracket + rest, _HINT)

    def fail(cause: str, hint: str | None) -> InputError:
        return line.error(cause, len(names) - len(names.lstrip()) + 1, hint)

    traits = morphology.traits(names, fail, single=True)
    if not traits.categories or (cost or 0) < 0:
        raise fail("a stem needs a category, and a cost that is not negative", "Write, say: stem N foreign N-s <10>")
    return traits.applied_to(Word("", "", "", frozenset())), STEM_COST if cost is None else cost
