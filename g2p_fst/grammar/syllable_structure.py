"""Syllables as rewrite rules see them: where each phone stands, and how they are divided again after a copy."""

import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import cached_property
from pathlib import Path

import pynini

from fst.machine import Symbols, labels_of
from fst.openfst import acceptor
from g2p_fst.grammar.acceptors import PatternCompiler, any_of
from g2p_fst.grammar.features import NUCLEUS, STRESSES
from g2p_fst.grammar.inventory import Phones
from g2p_fst.grammar.phonotactics import read_phonotactics
from g2p_fst.grammar.rewriting import END, START
from g2p_fst.grammar.scope import AnyOf, Expression, One, Repeated, Scope
from g2p_fst.symbols.notation import BOUNDARY, MARKS, PRIMARY, SECONDARY

_STRESS_SIGNS = {"primary": (PRIMARY, "1"), "secondary": (SECONDARY, "2"), "stressed": (PRIMARY, SECONDARY, "1", "2")}


def _any(labels: Iterable[int]) -> pynini.Fst:
    return any_of(labels).closure().optimize()


def _inserting(label: int) -> pynini.Fst:
    return pynini.cross(acceptor([]), acceptor([label]))


def _deleting(label: int) -> pynini.Fst:
    return pynini.cross(acceptor([label]), acceptor([]))


def _mapping(pairs: Iterable[tuple[int, int]]) -> pynini.Fst:
    """Of one symbol."""
    result = any_of([])
    for read, written in pairs:
        result.add_arc(0, pynini.Arc(read, written, 0, 1))
    return result


class Syllables:
    """The `unseen` symbols are neither phones nor letters. If `marked`, a mark stands between any two syllables."""

    def __init__(self, scope: Scope, symbols: Symbols, unseen: Collection[str], marked: bool, file: Path | None):
        self.scope, self.symbols, self.marked, self._file = scope, symbols, marked, file
        labels = self._labels = labels_of(symbols)
        self.nuclei = {labels[s] for p, own in scope.features.items() if NUCLEUS in own for s in scope.symbols[p]}
        self.marks = {labels[mark] for mark in MARKS if mark in labels}
        self.unseen = {labels[symbol] for symbol in unseen} | self.marks
        self.margins = set(range(1, len(symbols))) - self.nuclei - self.unseen

    def with_boundaries(self, boundary: int) -> pynini.Fst:
        """Inserts that label between syllables: before each mark, or else before the longest onset."""
        others, nucleus = _any(self.margins | self.unseen), any_of(self.nuclei)
        if not self.marked:
            return others + (nucleus + (self._dividing(boundary, self.unseen) + nucleus).closure() + others).ques
        unmarked = any_of(set(range(1, len(self.symbols))) - self.marks)
        later = (unmarked | _inserting(boundary) + any_of(self.marks)).closure()
        return _any(self.unseen) + (any_of(self.nuclei | self.margins) + later).ques

    def redividing(self, changed: int) -> pynini.Fst:
        """Deletes that label. Between the nuclei on either side of it, the mark goes before the longest onset."""
        tags, nucleus = self.unseen - self.marks, any_of(self.nuclei)
        plain, anything = self.margins | tags, _any({*self.margins, *self.unseen, changed})
        clearing, loose = (any_of(self.margins | self.unseen) | _deleting(changed)).closure(), _any({*plain, changed})
        touched = (anything + acceptor([changed]) + anything).optimize()
        touched = pynini.intersect(touched, (anything + any_of(self.margins) + anything).optimize())
        between, dot = pynini.Fst(), self._labels[BOUNDARY]
        for mark in sorted(self.marks):
            found = _deleting(mark).ques if mark == dot else _deleting(mark)
            unmarking = pynini.compose(touched, loose + found + loose)
            between.union(unmarking @ clearing @ self._dividing(mark, tags))
        others = pynini.difference(anything, pynini.project(between, "input").optimize())
        between = (between | others @ clearing).optimize()
        return (clearing + (nucleus + (between + nucleus).closure() + clearing).ques).optimize()

    def _dividing(self, mark: int, unseen: Collection[int]) -> pynini.Fst:
        """Inserts the mark into the consonants between two nuclei."""
        cluster, consonant = _any({*self.margins, *unseen}), any_of(self.margins)
        visible = (consonant | pynini.cross(any_of(unseen), acceptor([]))).closure()
        onset = pynini.intersect((consonant + cluster).ques, pynini.project(visible @ self._onsets, "input").optimize())
        longer = pynini.project(onset @ (consonant + cluster + _inserting(mark) + cluster), "output")
        divided = cluster + acceptor([mark]) + onset.ques
        longest = pynini.difference(divided.optimize(), (cluster + longer).optimize())
        return ((cluster + _inserting(mark) + cluster) @ longest).optimize()

    @cached_property
    def _onsets(self) -> pynini.Fst:
        """Those that syllables.txt lists for the inside of a word; if none, any one consonant."""
        nuclei = frozenset(self.symbols[label] for label in self.nuclei)
        phones = Phones(self.symbols, nuclei, self.scope, [])
        statements = read_phonotactics(self._file, phones).statements["onset"] if self._file else []
        compiler, listed, forbidden = PatternCompiler(self._labels, pynini.Fst()), pynini.Fst(), any_of([])
        for statement in statements:
            (forbidden if statement.cost == math.inf else listed).union(compiler.compile(statement.expression))
        letters = self.margins - {self._labels[s] for phone in self.scope.features for s in self.scope.symbols[phone]}
        listed.union(any_of(letters if any(own.cost < math.inf for own in statements) else self.margins))
        return pynini.difference(listed.optimize(), forbidden.optimize()).optimize()


class Placed:
    """The alphabet of a rule that asks for positions. Each phone has a label for each set of them that holds."""

    def __init__(self, syllables: Syllables, names: Sequence[str]) -> None:
        self._syllables, self._names, self._size = syllables, names, len(syllables.symbols) - 1
        self._codes = range(2 ** len(names))
        self.count = 1 + self._size * len(self._codes)
        self._plain = labels_of(syllables.symbols)
        self.labels: Mapping[str, int] = self._plain | {
            f"{symbol} {code}": label + code * self._size
            for symbol, label in self._plain.items()
            for code in self._codes
            if label and names
        }

    def expression(self, expression: Expression) -> Expression:
        """The same over this alphabet."""
        if not self._names:
            return expression
        terms: list[One | AnyOf | Repeated] = []
        for term in expression:
            if isinstance(term, One):
                wanted = [(self._names.index(name), holds) for name, holds in term.positions]
                codes = [code for code in self._codes if all(bool(code >> bit & 1) == holds for bit, holds in wanted)]
                terms.append(One(term.name, tuple(f"{symbol} {code}" for symbol in term.symbols for code in codes)))
            elif isinstance(term, AnyOf):
                terms.append(AnyOf(tuple(map(self.expression, term.members))))
            else:
                terms.append(term._replace(body=self.expression(term.body)))
        return tuple(terms)

    def change(self, change: pynini.Fst) -> pynini.Fst:
        """The same over this alphabet: a phone stands where the one that it replaces did."""
        result = change.copy()
        for state in change.states() if self._names else ():
            for arc in change.arcs(state):
                for shift in (code * self._size for code in self._codes[1:] if arc.ilabel):
                    is_phone = arc.olabel and arc.olabel not in self._syllables.unseen
                    written = arc.olabel + shift * bool(is_phone)
                    result.add_arc(state, pynini.Arc(arc.ilabel + shift, written, arc.weight, arc.nextstate))
        return result

    def around(self, rule: pynini.Fst) -> pynini.Fst:
        """The rule over the plain alphabet. It may write `count`, which becomes the label after that alphabet."""
        if not self._names:
            return rule
        boundary = self.count
        placing = self._syllables.with_boundaries(boundary).optimize()
        for bit, name in enumerate(self._names):
            for flagging in self._flaggings(bit, name, boundary):
                placing = (placing @ flagging).optimize()
        placed = (placing.relabel_pairs(opairs=[(boundary, 0)]).optimize() @ rule.arcsort("ilabel")).rmepsilon()
        plain = [(label, (label - 1) % self._size + 1) for label in range(1, self.count)]
        return placed.relabel_pairs(opairs=[*plain, (self.count, self._size + 1)])

    def _flaggings(self, bit: int, name: str, boundary: int) -> list[pynini.Fst]:
        syllables, shift = self._syllables, self._size << bit
        everything, edge = _any(range(1, boundary + 1)), acceptor([boundary])

        def every(labels: Iterable[int], flagged: bool | None = None) -> list[int]:
            codes = [code for code in self._codes[: 2 << bit] if flagged in (None, bool(code >> bit & 1))]
            return [label + code * self._size for label in labels for code in codes]

        def flagging(labels: Iterable[int], left: pynini.Fst, right: pynini.Fst) -> pynini.Fst:
            flag = _mapping((label, label + shift) for label in every(labels, False))
            return pynini.cdrewrite(flag, left.optimize(), right.optimize(), everything, "sim")

        nuclei, phones, anywhere = syllables.nuclei, syllables.nuclei | syllables.margins, acceptor([])
        inside, margin = _any(every(phones | syllables.unseen)), _any(every(syllables.margins | syllables.unseen))
        if name == "onset":
            return [flagging(syllables.margins, (START | edge) + margin, margin + any_of(every(nuclei)))]
        if name == "coda":
            return [flagging(syllables.margins, any_of(every(nuclei)) + margin, margin + (END | edge))]
        if name in STRESSES:
            signs, symbols = _STRESS_SIGNS[name], syllables.symbols
            numbered = [n for n in nuclei if symbols[n][-1] in signs and symbols[n][:-1] in syllables.scope.symbols]
            marks = any_of(label for label in syllables.marks if symbols[label] in signs)
            stressed = any_of(every(nuclei, True))
            return [
                *([flagging(numbered, anywhere, anywhere)] if numbered else []),
                flagging(nuclei, marks + (margin | edge).closure(), anywhere),
                flagging(phones, stressed + inside, anywhere),
                flagging(phones, anywhere, inside + stressed),
            ]
        earlier = inside.copy()
        for _ in range(abs(int(name)) - 1):
            earlier.concat(edge + inside)
        return [
            flagging(phones, START + earlier, anywhere) if int(name) > 0 else flagging(phones, anywhere, earlier + END)
        ]
