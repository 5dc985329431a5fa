"""A grammar's `examples.tsv`: pronunciations that must, or must not, come out."""

import re
from collections import Counter
from collections.abc import Collection
from pathlib import Path
from typing import NamedTuple

from g2p_fst.decoding.answers import Request
from g2p_fst.decoding.decoder import Decoder
from g2p_fst.grammar.lines import Line, content_lines
from g2p_fst.grammar.table_files import REMARK_HINT, TITLE_HINT, Table, order_hint
from g2p_fst.symbols.transcription import Transcription

EXAMPLES = "examples.tsv"
LAYOUT = "Each line holds a word, one tab, and symbols with spaces between them."
COMMENT = re.compile(r"(  |\t)#.*")


class Example(NamedTuple):
    word: str
    transcription: Transcription
    forbidden: bool
    line: Line


class Outcome(NamedTuple):
    example: Example
    actual: list[str]
    """The pronunciations that the example was compared with."""
    failure: str | None
    """Why the word has none."""

    @property
    def passed(self) -> bool:
        found = any(self.example.transcription.matches(text.split(" ")) for text in self.actual)
        return bool(self.actual) and found != self.example.forbidden


def examples_table(symbols: Collection[str]) -> Table:
    return Table(("word", "pronunciation"), symbols)


def read_examples(path: Path, symbols: Collection[str]) -> list[Example]:
    return [parse_example(line, symbols) for line in content_lines(path, examples_table(symbols))]


def parse_example(line: Line, symbols: Collection[str], updating: bool = False) -> Example:
    """When `updating`, an example that is not starred may lack its pronunciation, or have unknown symbols."""
    head, tab, text = COMMENT.sub("", line.text).rstrip().partition("\t")
    word = head.strip().removeprefix("*").strip()
    start = len(head) + 2
    forbidden = head.lstrip().startswith("*")
    is_strict = forbidden or not updating
    if not tab and (is_strict or " " in word):
        column = len(head.split(" ")[0]) + 1
        raise line.error("there is no tab and pronunciation after the word", column, f"{LAYOUT} {TITLE_HINT}")
    if not word:
        raise line.error("the word is missing", 1, LAYOUT)
    if "\t" in text.lstrip():
        raise line.error("there are more than two columns", start + text.rindex("\t"), f"{LAYOUT} {REMARK_HINT}")
    transcription = Transcription(text, symbols)
    if is_strict and (unknown := transcription.unknown()):
        column = next((start + token.start() for token in re.finditer(r"\S+", text) if token[0] == unknown), start)
        hint = order_hint(word, symbols) or transcription.hint(unknown)
        raise line.error(f"the grammar has no symbol {unknown!r}", column, hint)
    return Example(word, transcription, forbidden, line)


def variants_required(examples: list[Example]) -> dict[str, int]:
    """By word: how many of its pronunciations the examples look at."""
    required = {(example.word, example.transcription.symbols) for example in examples if not example.forbidden}
    return {example.word: 1 for example in examples} | Counter(word for word, _ in required)


def run_examples(examples: list[Example], decoder: Decoder) -> list[Outcome]:
    """A word's k required pronunciations are sought among its first k, and a forbidden one in first place only."""
    variants, outcomes = variants_required(examples), [Outcome(example, [], None) for example in examples]
    wanted = [1 if example.forbidden else variants[example.word] for example in examples]
    for n in set(wanted):
        places = [place for place, own in enumerate(wanted) if own == n]
        answers = decoder.decode([examples[place].word for place in places], Request(n))
        for index, text in zip(answers.rows.words.tolist(), answers.rows.texts, strict=True):
            outcomes[places[index]].actual.append(text)
        for index, cause in answers.problems.failures.items():
            outcomes[places[index]] = Outcome(examples[places[index]], outcomes[places[index]].actual, cause)
    return outcomes
