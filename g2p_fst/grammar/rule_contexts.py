"""A rule's contexts, as acceptors of what is before and after its target."""

from collections.abc import Collection, Iterable

import pynini

from g2p_fst.grammar.acceptors import PatternCompiler, any_of, subset_automaton
from g2p_fst.grammar.lines import Line
from g2p_fst.grammar.rewriting import END, START
from g2p_fst.grammar.scope import EDGE, Expression, leaves
from g2p_fst.grammar.syllable_structure import Placed

Sides = tuple[Expression, Expression]
Place = tuple[pynini.Fst, pynini.Fst]


class Contexts:
    """A side passes over the `skipped` symbols unless it names one of them, and likewise over the `tags`."""

    def __init__(self, placed: Placed, skipped: Collection[str], tags: Collection[str], line: Line) -> None:
        self._placed, self._labels, self._line = placed, placed.labels, line
        self._groups, self._unseen = (set(skipped), set(tags)), {*skipped, *tags}
        self._anything = any_of(range(1, placed.count)).closure().optimize()
        self._rest = (self._anything | START | END).closure()

    def compile(self, context: Sides, unless: Iterable[Sides], target: Expression) -> list[Place]:
        """The rule applies in any of these. An exception fails if its left side does, or else its right side."""
        before, after = self._sides(context)
        places = _possible(
            [self._one_place(context, before, after) if self._unseen and not target else (before, after)]
        )
        for left, right in _possible(map(self._sides, unless)):
            for part in (left, pynini.reverse(right)):
                subset_automaton(self._anything + part, self._line)
            left, right = (self._rest + left).optimize(), (right + self._rest).optimize()
            split = []
            for before, after in places:
                before = pynini.intersect(START + self._anything, (self._rest + before).optimize())
                whole = pynini.intersect(self._anything + END, (after + self._rest).optimize())
                split += [(before - left, after), (pynini.intersect(before, left), whole - right)]
            places = _possible((before.optimize(), after.optimize()) for before, after in split)
        return places

    def once_a_gap(self, earlier: list[Sides]) -> list[Sides]:
        """Two contexts could insert on the two sides of one mark, so the earlier are exceptions to the later."""
        return earlier if self._unseen else []

    def loosely(self, target: Expression) -> pynini.Fst:
        """With any marks and tags after each symbol."""
        compiler = PatternCompiler(self._labels, START, after=self._run_of(self._unseen))
        return compiler.compile(self._placed.expression(target)).optimize()

    def _sides(self, context: Sides) -> Place:
        left, right = context
        before = PatternCompiler(self._labels, START, after=self._run_of(self._passed_over(left)))
        after = PatternCompiler(self._labels, END, before=self._run_of(self._passed_over(right)))
        return before.compile(self._placed.expression(left)), after.compile(self._placed.expression(right))

    def _one_place(self, context: Sides, before: pynini.Fst, after: pynini.Fst) -> Place:
        """Both sides of a mark would be a place to insert. It goes next to the phone on its left, if that is named."""
        (left, right), rest = context, self._rest
        if left and all(leaf != EDGE and leaf.name not in self._unseen for leaf in leaves(left[-1:])):
            phone = self._any_but(self._unseen)
            return pynini.intersect((self._anything | START).closure() + before, (rest + phone).optimize()), after
        if skipped := self._passed_over(right):
            seen = ((self._any_but(skipped) | END) + rest).optimize()
            return before + self._run_of(skipped), pynini.intersect(after + rest, seen)
        return before, after

    def _passed_over(self, side: Expression) -> set[str]:
        named = {leaf.name for leaf in leaves(side)}
        return {symbol for group in self._groups if named.isdisjoint(group) for symbol in group}

    def _run_of(self, symbols: Collection[str]) -> pynini.Fst:
        return any_of(self._labels[symbol] for symbol in symbols).closure().optimize()

    def _any_but(self, symbols: Collection[str]) -> pynini.Fst:
        return any_of(set(range(1, self._placed.count)).difference(self._labels[symbol] for symbol in symbols))


def _possible(places: Iterable[Place]) -> list[Place]:
    return [place for place in places if all(side.copy().connect().num_states() for side in place)]
