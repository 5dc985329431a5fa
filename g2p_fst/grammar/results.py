"""What each item of a rule's result stands for, and what it makes of each string that the target matches."""

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import islice, product
from typing import NamedTuple

from g2p_fst.grammar import syntax
from g2p_fst.grammar.features import Bundle
from g2p_fst.grammar.lines import Line
from g2p_fst.grammar.scope import ANY_MARK, EDGE, AnyOf, Expression, One, Repeated, Scope, Term, leaves
from g2p_fst.symbols.notation import BOUNDARY

MOST_PAIRS = 20_000

String = tuple[str, ...]
Warn = Callable[[str, int | None, str | None], None]
"""Takes a cause, its column and a hint."""


class Written(NamedTuple):
    """A term, and the item that it comes from."""

    term: Term
    item: syntax.Item
    number: int
    """Of the item on its side, from 1. All of a named pattern has one number."""

    @property
    def text(self) -> str:
        return self.term.name if isinstance(self.term, One) else syntax.written(self.item)

    @property
    def column(self) -> int | None:
        return getattr(self.item, "column", None)


class Output(NamedTuple):
    """With a `term` and no `source`, the term itself. With both, its member that corresponds to the source's."""

    term: Term | None = None
    source: int | None = None
    """A place in the target. Without a term, what stands there is copied."""
    bundle: Bundle | None = None
    """The features that the copy takes."""
    echo: int | None = None
    """A place in the context, left side first, to copy from."""


def terms_of(pattern: syntax.Pattern, scope: Scope, line: Line, boundary: Term) -> list[Written]:
    return [
        Written(term, item, number)
        for number, named in enumerate(pattern, 1)
        for item in scope.written_out((named,))
        for term in scope.resolve((item,), line, boundary)
    ]


class Result:
    """The result of a rule in one of its contexts, with its variables fixed in the `scope`."""

    def __init__(self, rule: syntax.Rule, scope: Scope, context: Sequence[Written], warn: Warn) -> None:
        self._line, self._scope, self._context, self._warn = rule.line, scope, context, warn
        self.target = terms_of(rule.target, scope, rule.line, ANY_MARK)
        if EDGE in leaves(tuple(own.term for own in self.target)):
            raise rule.line.error("the edge of the word cannot be rewritten", rule.line.column_of("#"))
        self._entries = [entry for item in scope.written_out(rule.result) for entry in self._read(item)]
        self._written = [entry for entry in self._entries if isinstance(entry, Written)]
        self.outputs = self._outputs()

    @property
    def rearranges(self) -> bool:
        """Whether anything is copied twice, or out of its order."""
        sources = [own.source for own in self.outputs if own.source is not None and own.term is None]
        copied = [own.source for own in self.outputs if own.source is not None]
        if any(own.echo is not None for own in self.outputs) or (sources and copied != sorted(set(copied))):
            return True
        old = [own.text for own in self.target]
        new = [self.target[own.source].text if own.source is not None else _name(own.term) for own in self.outputs]
        return bool(sources) and old != new and sorted(old) == sorted(new)

    def fixed(self, echoed: dict[int, String]) -> String | None:
        """The result, if it is the same whatever the target matched."""
        result: String = ()
        for output in self.outputs:
            if output.echo is not None:
                result += echoed[output.echo]
            elif isinstance(output.term, One) and len(output.term.symbols) == 1:
                result += output.term.symbols
            else:
                return None
        return result

    def pairs(self, echoed: dict[int, String]) -> Iterator[tuple[String, String]]:
        matches = list(islice(product(*(instances(own.term, self._line) for own in self.target)), MOST_PAIRS + 1))
        if len(matches) > MOST_PAIRS:
            raise self._line.error(f"the target stands for more than {MOST_PAIRS:,} strings, each with its own result")
        known: dict[tuple[int, object], list[tuple[One, ...]]] = {}
        for match in matches:
            source, choices = tuple(symbol for _, string in match for symbol in string), []
            for place, output in enumerate(self.outputs):
                member, string = (0, ()) if output.source is None else match[output.source]
                string = string if output.echo is None else echoed[output.echo]
                if (key := (place, (member, string))) not in known:
                    known[key] = self._choices(output, member, string)
                choices.append(known[key])
            for parts in product(*choices):
                yield source, self._with_digits([one for part in parts for one in part], source)

    def _read(self, item: syntax.Item) -> Sequence[Written | Output]:
        """Numbered copies are outputs already."""
        number, bundle, column = None, None, getattr(item, "column", None)
        if isinstance(item, syntax.Copy) and syntax.written(item) not in self._scope.symbols:
            number = item.number
        elif isinstance(item, syntax.Features) and item.names and re.fullmatch(r"\$[0-9]{1,4}", item.names[0].text):
            number, bundle = int(item.names[0].text[1:]), self._bundle(item._replace(names=item.names[1:]))
        if number is None:
            return terms_of((item,), self._scope, self._line, One(BOUNDARY, (BOUNDARY,)))
        if not (places := [place for place, own in enumerate(self.target) if own.number == number]):
            hint = "$1 is the first item before the arrow. To copy from the context, repeat its class in the result."
            raise self._line.error(f"the left side has no item {number} to copy", column, hint)
        return [Output(source=place, bundle=bundle) for place in places]

    def _bundle(self, features: syntax.Features) -> Bundle:
        bundle = self._scope.system.bundle(features, self._line, self._scope.values)
        if bundle.positions:
            hint = "To stress a syllable, insert the mark ˈ."
            raise self._line.error("a result cannot set a stress or a place in the syllables", features.column, hint)
        return bundle

    def _outputs(self) -> list[Output]:
        """The sets that are no copies answer, in order, to the target's sets that are not copied."""
        copies = self._copies()
        numbered = {entry.source for entry in self._entries if isinstance(entry, Output)}
        sets = [place for place, own in enumerate(self.target) if isinstance(own.term, AnyOf)]
        free = [place for place in sets if place not in {*copies.values(), *numbered}]
        partners = iter(sets if numbered and len(sets) == 1 else free)
        outputs, places = [], iter(range(len(self._written)))
        for entry in self._entries:
            if isinstance(entry, Output):
                outputs.append(entry)
            elif (place := next(places)) in copies:
                outputs.append(Output(source=copies[place]))
            else:
                outputs.append(self._output(place, next(partners, None) if isinstance(entry.term, AnyOf) else None))
        return outputs

    def _copies(self) -> dict[int, int]:
        """For each place in the result that repeats a class of the target, the place that it copies."""
        old = [place for place, own in enumerate(self.target) if isinstance(own.term, AnyOf)]
        new = [place for place, own in enumerate(self._written) if isinstance(own.term, AnyOf)]
        texts = [self.target[place].text for place in old], [self._written[place].text for place in new]
        may_correspond = (
            len(new) <= len(old) and sorted(texts[0]) != sorted(texts[1]) and self._written == self._entries
        )
        corresponding = dict(zip(new, old, strict=False)) if may_correspond else {}
        copies = {}
        for place, own in enumerate(self._written):
            if isinstance(own.term, One) or (source := self._repeated(place, self.target)) is None:
                continue
            partner = corresponding.get(place)
            if partner is not None and self.target[partner].text != own.text and self._answers(own, partner):
                cause = f"{own.text} is read as what {self.target[partner].text} turns into, and not as a copy"
                hint = f"Write ${self.target[source].number} for a copy. If not, move the other item to the context."
                self._warn(cause, own.column, hint)
                continue
            copies[place] = source
        return copies

    def _repeated(self, place: int, earlier: Sequence[Written]) -> int | None:
        """The place among `earlier` of the same class. The k-th of several answers to the k-th."""
        own = self._written[place]
        sources = [source for source, other in enumerate(earlier) if other.text == own.text]
        repeats = [other for other, written in enumerate(self._written) if written.text == own.text]
        if len(sources) < 2:
            return sources[0] if sources else None
        if len(repeats) > len(sources) or (len(repeats) < len(sources) and earlier is not self.target):
            hint = "Put what is copied on the left side, and write $1 for its first item, $2 for its second."
            raise self._line.error(f"it is not clear which {own.text} this copies", own.column, hint)
        return sources[repeats.index(place)]

    def _answers(self, own: Written, partner: int) -> bool:
        """Whether each member of the partner has a counterpart in this set."""
        old = self.target[partner].term
        assert isinstance(old, AnyOf) and isinstance(own.term, AnyOf)
        if not isinstance(own.item, syntax.Features):
            return len(old.members) == len(own.term.members) and old != own.term
        system = self._scope.system
        bundle = system.bundle(own.item, self._line, self._scope.values)
        return not bundle.positions and all(
            one.name in system.phones and not system.counterpart(one.name, bundle).doubt for one in leaves((old,))
        )

    def _output(self, place: int, partner: int | None) -> Output:
        own, line = self._written[place], self._line
        if EDGE in leaves((own.term,)):
            raise line.error("the result cannot hold this boundary", own.column)
        if isinstance(own.term, One):
            return Output(own.term)
        if isinstance(own.item, syntax.Features) and (partner is not None or len(self.target) == 1):
            return Output(own.term, partner or 0, self._bundle(own.item))
        may_echo = partner is None and not isinstance(own.item, syntax.Choice) and not self._is_one_phone(own)
        if may_echo and (echo := self._repeated(place, self._context)) is not None:
            return Output(echo=echo)
        if any(one.positions for one in leaves((own.term,))):
            raise line.error("a result cannot set a stress or a place in the syllables", own.column)
        if partner is not None:
            sizes = [len(side.members) for side in (self.target[partner].term, own.term) if isinstance(side, AnyOf)]
            if sizes[0] != sizes[1]:
                cause = f"this set has {sizes[1]} members, and the one that it replaces has {sizes[0]}"
                raise line.error(cause, own.column, "Sets correspond member by member.")
            return Output(own.term, partner)
        self._check_choice(own)
        return Output(own.term)

    def _is_one_phone(self, own: Written) -> bool:
        return len(list(leaves((own.term,)))) == 1 and not isinstance(own.term, Repeated)

    def _check_choice(self, own: Written) -> None:
        """A set that is spelt out offers its members. A class that does so was more likely meant as a copy."""
        items = [other.item for other in (*self.target, *self._context)]
        named = {syntax.written(item) for item in syntax.within(tuple(items))}
        for item in syntax.within((own.item,)):
            if isinstance(item, syntax.Choice | syntax.Repeat):
                continue
            text, column, terms = syntax.written(item), item.column, self._scope.resolve((item,), self._line)
            if text == "." or len(terms) != 1 or not isinstance(terms[0], AnyOf) or len(terms[0].members) == 1:
                continue
            if not terms[0].members:
                self._warn(f"for some values, the inventory has no phone that is {text}", column, None)
            elif text in named:
                hint = "Put what is copied on the left side, and write $1 for its first item, $2 for its second."
                raise self._line.error(f"it is not clear what {text} copies here", column, hint)
            elif item == own.item:
                cause = f"{text} copies nothing, so each of its {len(terms[0].members)} members is a result"
                self._warn(cause, column, f"Name one phone. If the choice is meant, write {{{text}}}.")

    def _choices(self, output: Output, member: int, source: String) -> list[tuple[One, ...]]:
        if output.bundle is not None:
            features = self._scope.features
            phone = next((own for own in features if len(source) == 1 and source[0] in self._scope.symbols[own]), None)
            if phone is None:
                raise self._line.error(f"features can only be changed on one phone, not on {' '.join(source)!r}")
            counterpart = self._scope.system.counterpart(phone, output.bundle)
            if counterpart.doubt:
                self._warn(counterpart.doubt, None, "Add the phone or its features to phones.txt, or narrow the rule.")
            return [(self._scope.one(counterpart.phone),)]
        if output.term is None:
            return [tuple(One(symbol, (symbol,)) for symbol in source)]
        if output.source is None:
            return _strings((output.term,), self._line)
        assert isinstance(output.term, AnyOf)
        return _strings(output.term.members[member], self._line)

    def _with_digits(self, result: list[One], source: String) -> String:
        """A vowel written without a stress digit takes that of the target's next vowel."""
        digits = [symbol[-1] for symbol in source if len(self._scope.symbols.get(symbol[:-1], ())) > 1]
        written = []
        for one in result:
            if len(one.symbols) == 1:
                written.append(one.symbols[0])
            elif digits:
                written.append(one.name + (digits.pop(0) if len(digits) > 1 else digits[0]))
            else:
                hint = f"Write {one.name}0, {one.name}1 or {one.name}2."
                raise self._line.error(f"{one.name!r} needs a stress digit", self._line.text.rfind(one.name) + 1, hint)
        return tuple(written)


def _name(term: Term | None) -> str:
    return term.name if isinstance(term, One) else ""


def instances(term: Term, line: Line) -> list[tuple[int, String]]:
    """Each string that the term matches, with the number of the member that it comes from."""
    members = term.members if isinstance(term, AnyOf) else ((term,),)
    return [
        (number, string)
        for number, member in enumerate(members)
        for ones in _strings(member, line)
        for string in islice(product(*(one.symbols for one in ones)), MOST_PAIRS + 1)
    ]


def _strings(expression: Expression, line: Line) -> list[tuple[One, ...]]:
    strings: list[tuple[One, ...]] = [()]
    for term in expression:
        if isinstance(term, One):
            endings: list[tuple[One, ...]] = [(term,)]
        elif isinstance(term, AnyOf):
            endings = [string for member in term.members for string in _strings(member, line)]
        elif not term.unbounded:
            endings = [(), *_strings(term.body, line)]
        else:
            raise line.error("* and + can only be in a context, or in a target whose result is fixed")
        if len(strings) * len(endings) > MOST_PAIRS:
            raise line.error(f"the pattern stands for more than {MOST_PAIRS:,} strings")
        strings = [start + ending for start in strings for ending in endings]
    return strings
