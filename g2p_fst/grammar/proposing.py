"""Spelling rules that propose phones, for an n-gram to correct. A `binding` rule's phones are marked as not to be."""

from collections.abc import Collection
from dataclasses import replace

from fst.machine import EPSILON, Machine, Symbols, symbol_table, with_passing
from g2p_fst.grammar import syntax
from g2p_fst.grammar.case_folding import character_machine
from g2p_fst.grammar.folder import Grammar
from g2p_fst.grammar.inventory import Phones
from g2p_fst.grammar.lines import Line
from g2p_fst.grammar.rule_compiler import RuleCompiler
from g2p_fst.grammar.rule_files import Step, compiled_steps, letter_splitter, rewritten_letters, statements_of
from g2p_fst.symbols.notation import MARKS
from g2p_fst.symbols.orthography import Orthography
from g2p_fst.symbols.proposals import bound

BINDING = "binding"
_OPEN, _CLOSE = _BRACKETS = "⟦", "⟧"
_NEW_BRACKETS = "<new ⟦>", "<new ⟧>"


def written_names(grammar: Grammar) -> tuple[dict[str, Line], bool]:
    """The names in the results of spelling.rules that no rule rewrites, and whether any rule binds."""
    statements, plain = statements_of(grammar, "spelling"), Orthography(fold_case=False)
    rules = [own for own in statements if isinstance(own, syntax.Rule)]
    rewritten, names = rewritten_letters(statements, plain, {}), {}
    for rule in reversed(rules):
        items = list(rule.result)
        for item in items:  # grows as nested patterns are met
            items += sum(item.members, ()) if isinstance(item, syntax.Choice) else ()
            if isinstance(item, syntax.Name) and item.text not in ("∅", "0") and not rewritten.issuperset(item.text):
                names[item.text] = rule.line
    return names, any(BINDING in rule.keywords for rule in rules)


def proposing_steps(grammar: Grammar, phones: Phones, characters: str, orthography: Orthography) -> list[Step]:
    """From typed characters to phones, bound phones, and the letters that no rule rewrote."""
    statements = statements_of(grammar, "spelling")
    named = rewritten_letters(statements, orthography, {**phones.scope.symbols, **phones.scope.classes})
    letters = sorted({*named, *orthography.letters(characters)})
    alphabet = symbol_table([*phones.symbols[1:], *letters])
    binds = any(isinstance(own, syntax.Rule) and BINDING in own.keywords for own in statements)
    new, old = (_NEW_BRACKETS, _BRACKETS) if binds else ((), ())
    symbols = {name: (name,) for name in (*letters, *new)} | phones.scope.symbols
    scope = replace(phones.scope, symbols=symbols, letters_of=letter_splitter(orthography))
    inner, wide = (*alphabet, *new), (*alphabet, *new, *old)
    steps = compiled_steps(
        grammar, "spelling", RuleCompiler(scope, inner), list(map(_bracketed, statements)), inner, inner
    )
    untyped = {*MARKS, *old} - set(letters)
    reading = Step(character_machine(characters, orthography, wide, True, untyped), "lower case")
    if not binds:
        return [reading, *steps]
    steps = [step._replace(machine=_with_brackets(step.machine)) for step in steps]
    return [reading, *steps, Step(_binding(wide, alphabet, phones), "a binding rule's phones are marked")]


def keeping(written: Symbols, known: Collection[str], outputs: Symbols) -> Step:
    """Marks that the lexicon has not taught the n-gram to read are dropped."""
    table = {name: [name] * (name in known) for name in written[1:] if name in known or name in MARKS}
    return Step(Machine.substitution(table, written, outputs), "every letter must be a phone, or one of the lexicon's")


def _bracketed(statement: syntax.Rule | syntax.ClassDefinition) -> syntax.Rule | syntax.ClassDefinition:
    if not isinstance(statement, syntax.Rule) or BINDING not in statement.keywords:
        return statement
    opening, closing = (syntax.Name(name, 1, True) for name in _NEW_BRACKETS)
    return statement._replace(result=(opening, *statement.result, closing))


def _with_brackets(rule: Machine) -> Machine:
    """The rule does not see the brackets of earlier ones, and writes its own as they did."""
    passing = with_passing(rule, _BRACKETS)
    arcs, first_new = passing.arcs.copy(), len(rule.outputs) - len(_NEW_BRACKETS)
    arcs["output"] += len(_BRACKETS) * ((first_new <= arcs["output"]) & (arcs["output"] < len(rule.outputs)))
    return replace(passing, arcs=arcs)


def _binding(wide: Symbols, alphabet: Symbols, phones: Phones) -> Machine:
    """A state is how many brackets are open. A later rule may bind part of what an earlier one did."""
    sounds, depths = [symbol for symbol in phones.symbols[1:] if symbol not in MARKS], range(8)
    arcs = [(depth, _OPEN, EPSILON, 0.0, depth + 1) for depth in depths[:-1]]
    arcs += [(depth, _CLOSE, EPSILON, 0.0, depth - 1) for depth in depths[1:]]
    for depth in depths:
        arcs += [(depth, s, bound(s) if depth and s in sounds else s, 0.0, depth) for s in alphabet[1:]]
    return Machine.from_arcs(arcs, {0: 0.0}, wide, (*alphabet, *map(bound, sounds)))
