"""Brings `examples.tsv` up to date with a grammar, changing as few lines as it can."""

import re
from collections.abc import Iterator
from difflib import unified_diff
from pathlib import Path

from fst.files import replacing
from g2p_fst.decoding.answers import Request
from g2p_fst.decoding.decoder import Decoder
from g2p_fst.evaluation.examples import COMMENT, EXAMPLES, Example, examples_table, parse_example
from g2p_fst.grammar.folder import Grammar
from g2p_fst.grammar.lineage import grammar_of
from g2p_fst.grammar.lines import Line, content_lines
from g2p_fst.grammar.table_files import Table, as_saved
from g2p_fst.lexicon.text import read_text

_LINE = re.compile(r"[^\r\n]*(?:\r\n?|\n)|[^\r\n]+")


def update_examples(grammar: Grammar, decoder: Decoder) -> list[str]:
    """Gives the changes as a unified diff. Another grammar's files are never written to."""
    path, symbols = grammar.folder / EXAMPLES, frozenset(decoder.archive.symbols[1:])
    table = examples_table(symbols)
    inherited = set(content_lines(grammar.parent.folder / EXAMPLES, table)) if grammar.parent else set()
    by_word: dict[str, list[Example]] = {}
    for line in content_lines(path, table):
        example = parse_example(line, symbols, updating=True)
        by_word.setdefault(example.word, []).append(example)
    changes: dict[Path, dict[int, str]] = {path: {}}
    overrides: list[str] = []
    for examples in by_word.values():
        new = dict(_corrections(examples, decoder))
        if not inherited.isdisjoint(new):  # a line for a word hides all the inherited ones
            overrides += [new.get(own.line, own.line.text) for own in examples if own.line in inherited]
        for line, text in new.items():
            if line not in inherited and (grammar_of(line.path) or grammar.folder).samefile(grammar.folder):
                changes.setdefault(line.path, {})[line.number] = text
    return [row for own, lines in changes.items() for row in _rewrite(own, lines, overrides * (own == path), table)]


def _corrections(examples: list[Example], decoder: Decoder) -> Iterator[tuple[Line, str]]:
    """For one word: each line that fails, and what it is to read. What a starred line forbids is never written."""
    required = [own for own in examples if not own.forbidden]
    count = len({own.transcription.symbols for own in required} - {()}) or 1
    actual = [text.split(" ") for text in decoder.decode([examples[0].word], Request(count)).rows.texts]
    if not actual or any(own.forbidden and own.transcription.matches(actual[0]) for own in examples):
        return
    passing = [own for own in required if any(map(own.transcription.matches, actual))]
    unclaimed = [symbols for symbols in actual if not any(own.transcription.matches(symbols) for own in passing)]
    written = {own.transcription.symbols for own in passing}
    for own in sorted((own for own in required if own not in passing), key=lambda own: not own.transcription.symbols):
        left_out = own.transcription.left_out if own.transcription.symbols else ()
        is_repeat = not own.transcription.symbols and bool(written)
        new = tuple(symbol for symbol in (unclaimed.pop(0) if unclaimed else actual[0]) if symbol not in left_out)
        comment = found[0] if (found := COMMENT.search(own.line.text)) else ""
        yield own.line, comment.strip() if new in written or is_repeat else f"{own.word}\t{' '.join(new)}{comment}"
        written.add(new)


def _rewrite(path: Path, changes: dict[int, str], added: list[str], table: Table) -> list[str]:
    """An empty text removes its line. The other lines of a UTF-8 file keep their bytes."""
    if not changes and not added:
        return []
    old = _lines_as_they_are(path) if path.exists() else []
    texts = read_text(path).split("\n") if old else []
    changes = {number: as_saved(text, texts, number, table) for number, text in changes.items()}
    added = [as_saved(text, texts, None, table) for text in added]
    ending = "\r\n" if old and old[0].endswith("\r\n") else "\n"
    new = [changes[n] and changes[n] + ending if n in changes else text for n, text in enumerate(old, 1)]
    if added:
        new = [text if text.endswith(("\n", "\r")) else text + ending for text in new if text]
        new += [ending] * bool(new and new[-1].strip()) + [text + ending for text in added if text]
    with replacing(path) as file:
        file.write("".join(new).encode())
    before, after = ([text.rstrip("\r\n") for text in lines if text] for lines in (old, new))
    return list(unified_diff(before, after, str(path), str(path), n=0, lineterm=""))


def _lines_as_they_are(path: Path) -> list[str]:
    read = _LINE.findall(read_text(path) + "\n")
    try:
        raw = _LINE.findall(path.read_bytes().decode())
    except UnicodeDecodeError:
        return read
    is_same = [bool(text.strip()) for text in raw + [""] * (len(read) - len(raw))] == [bool(t.strip()) for t in read]
    return raw if is_same else read
