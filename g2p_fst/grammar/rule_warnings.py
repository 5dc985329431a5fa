"""Rules that compile, but cannot do what their author meant."""

import pynini

from g2p_fst.grammar import syntax
from g2p_fst.grammar.acceptors import any_of
from g2p_fst.grammar.lines import Line
from g2p_fst.grammar.scope import NEGATION_SIGNS, Scope

MOST_STATES_FOLLOWED = 60
MOST_CAUSES = 4


class RuleWarnings:
    """Follows the strings that the rules so far can write: all of them, and some more where that is much smaller."""

    def __init__(self, anything: pynini.Fst, consecutive: bool) -> None:
        self._anything, self._written, self._consecutive = anything, anything, consecutive
        self._causes: dict[tuple[Line, int | None, str | None], dict[str, None]] = {}

    def add(self, line: Line, cause: str, column: int | None = None, hint: str | None = None) -> None:
        self._causes.setdefault((line, column, hint), {})[cause] = None

    def messages(self) -> list[str]:
        messages = []
        for (line, column, hint), causes in self._causes.items():
            more = [f"and {len(causes) - MOST_CAUSES} more"] * (len(causes) > MOST_CAUSES)
            messages.append(str(line.error("; ".join([*list(causes)[:MOST_CAUSES], *more]), column, hint)))
        return messages

    def check(self, rule: syntax.Rule, machine: pynini.Fst, scope: Scope) -> None:
        sides = (side for context in (*rule.contexts, *rule.unless) for side in context)
        self.check_negations(sum(sides, rule.target), rule.line, scope)
        applied = pynini.compose(self._written, machine.copy().arcsort("ilabel"))
        # `a -> a` makes a letter known, or gives it a cost.
        texts = [[syntax.written(item) for item in side] for side in (rule.target, rule.result)]
        is_explained = any(line == rule.line for line, _, _ in self._causes)
        if texts[0] != texts[1] and not is_explained and _changes_nothing(applied):
            if _changes_nothing(machine):
                self.add(rule.line, "this rule can never change anything")
            else:
                hint = "Each rule applies to the result of the one before. Move this one up."
                self.add(rule.line, "this rule can never apply: the rules before it leave nothing to match", None, hint)
        if not self._consecutive or "binding" in rule.keywords:
            self._written = self._anything
            return
        written = pynini.arcmap(applied.project("output"), map_type="rmweight")
        if written.num_states() <= MOST_STATES_FOLLOWED:
            self._written = written.optimize()
        else:
            labels = {arc.ilabel for state in written.states() for arc in written.arcs(state)}
            self._written = any_of(labels - {0}).closure().optimize()

    def check_negations(self, pattern: syntax.Pattern, line: Line, scope: Scope) -> None:
        """Some spellings write a click with `!`, so the letters win."""
        for name in (item for item in syntax.within(pattern) if isinstance(item, syntax.Name)):
            sign, rest = name.text[0], name.text[1:]
            is_letter = scope.letters_of and sign in scope.symbols and name.text not in scope.symbols
            if sign in NEGATION_SIGNS and is_letter and rest in scope.symbols and rest.isalpha() and not name.quoted:
                hint = f"Write {sign}{{{rest}}} for anything but {rest}, or {sign} {rest} for the two letters."
                self.add(line, f"{name.text} is read as two letters", name.column, hint)


def _changes_nothing(machine: pynini.Fst) -> bool:
    wanted = pynini.ACCEPTOR | pynini.UNWEIGHTED
    return bool(machine.properties(wanted, True) == wanted)
