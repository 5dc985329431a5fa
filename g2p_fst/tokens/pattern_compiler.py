"""Patterns as transducers. While they are put together, a character's label is its code point."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from functools import cache, partial
from itertools import islice, product
from pathlib import Path

import pynini

from fst.machine import Machine, symbol_table
from fst.openfst import acceptor, from_pynini, minimized, writes_for_ever
from g2p_fst.errors import suggestion
from g2p_fst.grammar.budget import working_on
from g2p_fst.grammar.lineage import citation
from g2p_fst.grammar.lines import Line
from g2p_fst.tokens.pattern_syntax import Alternative, Characters, Definition, Item, Name, Repeat, Separated

TOKEN = "Token"
MOST_STRINGS = 20_000
MINIMISED_STATES, MOST_STATES = 8_000, 2_000_000
_FIRST_CITATION = 0x110000

Pair = tuple[str, str, float, Line | None]
"""What is matched, what is read, its cost, and the line to cite."""


class PatternCompiler:
    """A path also writes a symbol `file:line: text` for each line that gave it a reading or a cost."""

    def __init__(self, definitions: Iterable[Definition], built_in: Mapping[str, Sequence[Pair]], folder: Path) -> None:
        self._file = cache(partial(citation, folder=folder))
        self._definitions: dict[str, list[Definition]] = {}
        self._citations: dict[str, int] = {}
        self._compiled = {name: minimized(self._pairs(pairs)) for name, pairs in built_in.items()}
        self._open: list[str] = []
        for definition in definitions:
            if definition.name in built_in:
                raise definition.line.error(f"{definition.name} is built in", 1, "Choose another name.")
            self._definitions.setdefault(definition.name, []).append(definition)

    def machine(self, also: str, characters: Iterable[str]) -> Machine:
        """`Token` or the built-in pattern `also`. Every line is checked, even if neither uses it."""
        for name, (first, *_) in self._definitions.items():
            self._named(Name(name, 1), first.line)
        whole = pynini.union(self._compiled[TOKEN], self._compiled[also]).connect()
        raw = from_pynini(whole, ("",) * _FIRST_CITATION, ())
        names = {label: text for text, label in self._citations.items()}
        reads = sorted({*raw.arcs["input"].tolist(), *map(ord, characters)} - {0})
        writes = sorted(set(raw.arcs["output"].tolist()) - {0})
        whole.relabel_pairs(*([(label, n) for n, label in enumerate(own, 1)] or None for own in (reads, writes)))
        tables = (symbol_table(names.get(label) or chr(label) for label in own) for own in (reads, writes))
        machine = from_pynini(whole, *tables)
        if writes_for_ever(machine):
            hint = "Look for *, + or % on a pattern that can match nothing."
            raise self._definitions[TOKEN][0].line.error("a token can be read as endlessly many words", hint=hint)
        return machine

    def characters(self, name: str) -> str:
        """Those that a pattern can match, if there is such a pattern."""
        pattern = self._compiled.get(name, pynini.Fst())
        labels = {arc.ilabel for state in pattern.states() for arc in pattern.arcs(state)}
        return "".join(map(chr, sorted(labels - {0})))

    def _named(self, name: Name, line: Line) -> pynini.Fst:
        if name.text in self._compiled:
            return self._compiled[name.text]
        if name.text not in self._definitions:
            hint = suggestion(name.text, [*self._definitions, *self._compiled], "Characters stand in quotes.")
            raise line.error(f"unknown pattern {name.text!r}", name.column, hint)
        if name.text in self._open or len(self._open) > 100:
            raise line.error(f"{name.text} is used within itself", name.column, "Repeat a pattern with *, + or %.")
        self._open.append(name.text)
        own = self._definitions[name.text]
        pattern = pynini.union(*(self._choice(one.alternatives, one.line, name.text == TOKEN) for one in own))
        working_on(own[-1].line, "this pattern")
        if pattern.num_states() > MOST_STATES:
            raise own[-1].line.error(f"{name.text} needs a machine of more than {MOST_STATES:,} states")
        self._compiled[self._open.pop()] = minimized(pattern) if pattern.num_states() <= MINIMISED_STATES else pattern
        return self._compiled[name.text]

    def _choice(self, alternatives: list[Alternative], line: Line, cited: bool = False) -> pynini.Fst:
        result = pynini.Fst()
        for items, reading, cost in alternatives:
            patterns = [self._item(item, line) for item in items]
            working_on(line, "this pattern")
            pattern = _in_a_row(patterns) if reading is None else _read_as(patterns, reading, line)
            citation = self._citation(line if cited or cost or reading is not None else None)
            result.union(pattern.concat(_cross([], citation, cost)))
        return result

    def _item(self, item: Item, line: Line) -> pynini.Fst:
        if isinstance(item, str):
            return acceptor(_codes(item))
        if isinstance(item, Name):
            return self._named(item, line)
        if isinstance(item, Characters):
            return self._pairs([(member, member, 0.0, None) for member in item.members]).rmepsilon()
        if isinstance(item, list):
            return self._choice(item, line)
        body = self._item(item.body, line).copy()
        if isinstance(item, Repeat):
            return body.closure(0, 1) if item.operator == "?" else body.star if item.operator == "*" else body.plus
        assert isinstance(item, Separated)
        return _separated(body, self._item(item.separator, line))

    def _citation(self, line: Line | None) -> list[int]:
        text = line and f"{self._file(line.path)}:{line.number}: {' '.join(line.text.split())}"
        return [self._citations.setdefault(text, _FIRST_CITATION + len(self._citations))] if text else []

    def _pairs(self, pairs: Sequence[Pair]) -> pynini.Fst:
        result = pynini.Fst()
        for matched, read, cost, line in pairs:
            result.union(_cross(_codes(matched), [*_codes(read), *self._citation(line)], cost))
        return result


def _codes(text: str) -> list[int]:
    return list(map(ord, text))


def _cross(read: Sequence[int], written: Sequence[int], cost: float = 0.0) -> pynini.Fst:
    result, length = pynini.Fst(), max(len(read), len(written))
    result.add_states(length + 1)
    for state, labels in enumerate(zip(*([*own, *[0] * length][:length] for own in (read, written)), strict=True)):
        result.add_arc(state, pynini.Arc(*labels, 0, state + 1))
    return result.set_start(0).set_final(length, cost)


def _in_a_row(patterns: Iterable[pynini.Fst]) -> pynini.Fst:
    result = acceptor([])
    for pattern in patterns:
        result.concat(pattern)
    return result


def _separated(body: pynini.Fst, separator: pynini.Fst) -> pynini.Fst:
    """The closure of body and separator, made final where the body is and nowhere else."""
    zero, finals = pynini.Weight.zero("tropical"), {state: body.final(state) for state in body.states()}
    looped = body.concat(separator).plus
    for state in looped.states():
        looped.set_final(state, finals.get(state, zero))
    return looped


def _read_as(patterns: list[pynini.Fst], reading: str, line: Line) -> pynini.Fst:
    split = re.split(r"\$([0-9])", reading)
    texts, places = split[::2], [int(number) - 1 for number in split[1::2]]
    for place in (place for place in places if not 0 <= place < len(patterns)):
        raise line.error(f"there is no item {place + 1} before the arrow", line.text.rfind(f"${place + 1}") + 1)
    if places != sorted(set(places)):
        return _reordered(patterns, texts, places, line)
    after = {place: _cross([], _codes(text)) for place, text in zip(places, texts[1:], strict=True)}
    row = [
        pattern + after[place] if place in after else pynini.arcmap(pattern, map_type="output_epsilon")
        for place, pattern in enumerate(patterns)
    ]
    # What is written comes as late as it can, so that the search does not follow readings that the token rules out.
    first = places[0] if places else len(row)
    return _in_a_row([*row[:first], _cross([], _codes(texts[0])), *row[first:]])


def _reordered(patterns: list[pynini.Fst], texts: list[str], places: list[int], line: Line) -> pynini.Fst:
    """No transducer can swap items in general, so every string is listed."""
    paths = [list(islice(_paths(pattern), MOST_STRINGS + 1)) if _is_finite(pattern) else None for pattern in patterns]
    finite = [own for own in paths if own is not None]
    if len(finite) < len(paths) or math.prod(map(len, finite)) > MOST_STRINGS:
        raise line.error(
            f"items can only change places, or be repeated, if they match at most {MOST_STRINGS:,} strings"
        )
    result = pynini.Fst()
    for row in product(*finite):
        written = _codes(texts[0])
        for place, text in zip(places, texts[1:], strict=True):
            written += [*row[place][1], *_codes(text)]
        result.union(_cross([label for own in row for label in own[0]], written, sum(own[2] for own in row)))
    return result


def _is_finite(pattern: pynini.Fst) -> bool:
    return bool(pattern.properties(pynini.ACYCLIC, True) == pynini.ACYCLIC)


def _paths(pattern: pynini.Fst) -> Iterable[tuple[list[int], list[int], float]]:
    paths = pattern.paths()
    while not paths.done():
        yield list(filter(None, paths.ilabels())), list(filter(None, paths.olabels())), float(paths.weight())
        paths.next()
