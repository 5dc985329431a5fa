"""Tables: rules that apply together in one pass from the left, in which the longest target wins."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import groupby, zip_longest

import pynini

from g2p_fst.grammar import syntax
from g2p_fst.grammar.lines import Line
from g2p_fst.grammar.syntax import ClassDefinition, Rule

KEYWORD = "table"

Labels = tuple[int, ...]


def parse_statements(lines: Iterable[Line]) -> list[Rule | ClassDefinition]:
    """The indented lines below the word `table` are its rows."""
    statements: list[Rule | ClassDefinition] = []
    table, rows = None, 0
    for line in lines:
        if table and line.text[0].isspace():
            statements.append(_row(line, table))
            rows += 1
            continue
        _check_filled(table, rows)
        table, rows = line if syntax.statement_of(line).strip() == KEYWORD else None, 0
        if not table:
            statements.append(syntax.parse_class(line) or syntax.parse_rule(line))
    _check_filled(table, rows)
    return statements


def grouped(statements: Iterable[Rule | ClassDefinition]) -> Iterator[Rule | ClassDefinition | list[Rule]]:
    """With the rows of each table as one list."""
    for table, group in groupby(statements, lambda own: own.table if isinstance(own, Rule) else None):
        members = list(group)
        yield from [[own for own in members if isinstance(own, Rule)]] if table else members


def table_machine(rows: Sequence[tuple[Line, pynini.Fst]], labels: Iterable[int]) -> pynini.Fst:
    """Each row is a transducer from its targets to their results. Other `labels` are copied."""
    results: dict[Labels, Labels] = {}
    sources: dict[Labels, Line] = {}
    for line, change in rows:
        for target, result in _pairs(change, line):
            if results.setdefault(target, result) != result:
                raise line.error(f"line {sources[target].number} gives this target another result")
            sources.setdefault(target, line)
    return _longest_match({(label,): (label,) for label in labels} | results)


def _row(line: Line, table: Line) -> Rule:
    rule = syntax.parse_rule(line)
    if any(map(any, rule.contexts)) or rule.unless or rule.cost is not None or rule.keywords - {"binding"}:
        hint = "A line that is not indented ends the table."
        raise line.error("a row of a table has only a target and its result", hint=hint)
    return rule._replace(table=table)


def _check_filled(table: Line | None, rows: int) -> None:
    if table and not rows:
        raise table.error("this table has no rows", hint="Indent the rules that belong to it.")


def _pairs(change: pynini.Fst, line: Line) -> Iterator[tuple[Labels, Labels]]:
    if change.properties(pynini.CYCLIC, True) == pynini.CYCLIC:
        raise line.error("* and + cannot be in a table")
    paths = change.paths()
    while not paths.done():
        if not (target := tuple(filter(None, paths.ilabels()))):
            raise line.error("a row of a table cannot insert", hint="Write it as a rule of its own.")
        yield target, tuple(filter(None, paths.olabels()))
        paths.next()


def _longest_match(results: Mapping[Labels, Labels]) -> pynini.Fst:
    """A state between targets is the set of strings that may not follow, as they would complete a longer target."""
    endings: dict[Labels, set[Labels]] = {target: set() for target in results}
    for target in results:
        for length in range(1, len(target)):
            endings.get(target[:length], set()).add(target[length:])
    machine = pynini.Fst()
    queue: list[frozenset[Labels]] = [frozenset()]
    states = {queue[0]: machine.add_state()}
    first_arcs: dict[tuple[Labels, frozenset[Labels]], pynini.Arc] = {}
    for barred in queue:
        machine.set_final(states[barred])
        for target, result in results.items():
            if any(target[:length] in barred for length in range(1, len(target) + 1)):
                continue
            still = (own[len(target) :] for own in barred if own[: len(target)] == target)
            following = frozenset(endings[target].union(still))
            if following not in states:
                states[following] = machine.add_state()
                queue.append(following)
            if (target, following) not in first_arcs:
                first_arcs[target, following] = _path(machine, target, result, states[following])
            machine.add_arc(states[barred], first_arcs[target, following])
    return machine.set_start(0).optimize()


def _path(machine: pynini.Fst, target: Labels, result: Labels, end: int) -> pynini.Arc:
    """Adds all of the path but its first arc, and returns that."""
    first, *rest = zip_longest(target, result, fillvalue=0)
    for read, written in reversed(rest):
        state = machine.add_state()
        machine.add_arc(state, pynini.Arc(read, written, 0, end))
        end = state
    return pynini.Arc(*first, 0, end)
