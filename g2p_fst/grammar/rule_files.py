"""The `spelling` and `phonology` machines: a file's rules and then any stages, composed in order."""

import re
import warnings
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import pynini

from fst.machine import Machine, Symbols, symbol_table
from fst.openfst import from_pynini, minimized, to_pynini
from g2p_fst.errors import InputError
from g2p_fst.grammar import syntax
from g2p_fst.grammar.acceptors import MOST_STATES
from g2p_fst.grammar.budget import budgeted, working_on
from g2p_fst.grammar.case_folding import character_machine
from g2p_fst.grammar.folder import Grammar
from g2p_fst.grammar.foreign_machines import load_stage, place_of
from g2p_fst.grammar.inventory import ARCHIPHONEME, Phones
from g2p_fst.grammar.lineage import citation
from g2p_fst.grammar.lines import Line, UnknownSymbol, content_lines, refuse
from g2p_fst.grammar.rule_compiler import RuleCompiler, read_rules
from g2p_fst.grammar.scope import AnyOf, One, Scope
from g2p_fst.grammar.syntax import ClassDefinition, Rule
from g2p_fst.progress import G2PWarning
from g2p_fst.symbols.notation import MARKS
from g2p_fst.symbols.orthography import Orthography
from g2p_fst.symbols.tags import TAG_NAME, tags_matching


class Step(NamedTuple):
    """One factor of a rewriting machine. `fst explain` takes a word through them one by one."""

    machine: Machine
    text: str
    file: str | None = None
    line: int | None = None
    classes: dict[str, list[str]] | None = None
    path: Path | None = None
    """Where `file` is. An archive does not keep this."""


def spelling_steps(
    grammar: Grammar, characters: str, orthography: Orthography, letters: Symbols, untyped: Collection[str] = ()
) -> list[Step]:
    """From typed characters to the n-gram's `letters`."""
    statements = statements_of(grammar, "spelling")
    known = [*letters[1:], *sorted(rewritten_letters(statements, orthography, {}))]
    scope = Scope({letter: (letter,) for letter in known}, letters_of=letter_splitter(orthography))
    return _spelling(grammar, statements, scope, symbol_table(known), characters, orthography, letters, untyped)


def sounding_steps(grammar: Grammar, phones: Phones) -> list[Step]:
    """From typed characters to phones, for a grammar with no lexicon."""
    statements, scope, alphabet = _sounding(grammar, phones)
    return _spelling(grammar, statements, scope, alphabet, "", grammar.orthography, phones.symbols)


def sounded_letters(grammar: Grammar, phones: Phones) -> Symbols:
    """What can be typed, in a grammar with no lexicon."""
    return symbol_table(symbol for symbol in _sounding(grammar, phones)[2] if len(symbol) == 1 and symbol not in MARKS)


def bounded_sounding_steps(
    grammar: Grammar, phones: Phones, classes: Mapping[str, Sequence[str]], typed: str
) -> tuple[Symbols, list[Step]]:
    """The letters and phones, and the steps from letters to phones where there are `classes` of boundaries.

    Only a rule that names a class has the boundaries in its table. The others have `typed`, which parts a target.
    """
    statements, scope, alphabet = _sounding(grammar, phones)
    taken = {*scope.classes, *scope.symbols, *(own.name.text for own in statements if isinstance(own, ClassDefinition))}
    bounded, naming, plain = scope.copy(), set(classes) - taken, []
    for name in naming:
        bounded.classes[name] = AnyOf(tuple((One(symbol, (symbol,)),) for symbol in classes[name]))
    for own in statements:
        if naming.isdisjoint(re.findall(r"\w+", syntax.statement_of(own.line))):
            plain.append(own)
        elif isinstance(own, ClassDefinition):
            naming.add(own.name.text)
    others = [own for own in statements if own not in plain or isinstance(own, ClassDefinition)]
    boundaries = sorted({symbol for symbols in classes.values() for symbol in symbols})
    waiting: list[list[Step]] = []
    for chosen, names, skipped in ((plain, scope, [typed]), (others, bounded, boundaries)):
        symbols = (*alphabet, *skipped)
        steps = compiled_steps(
            grammar,
            "spelling",
            RuleCompiler(names, symbols, skipped, consecutive=chosen == statements),
            chosen,
            symbols,
            symbols,
        )
        waiting.append(steps)
    rules = [
        steps.pop(0)
        for own in statements
        for steps in waiting
        if steps and (steps[0].path, steps[0].line) == (own.line.path, own.line.number)
    ]
    _, *last = _spelling(grammar, [], scope, alphabet, "", grammar.orthography, phones.symbols)
    return alphabet, [*rules, *last]


def _sounding(grammar: Grammar, phones: Phones) -> tuple[list[Rule | ClassDefinition], Scope, Symbols]:
    statements, orthography = statements_of(grammar, "spelling"), grammar.orthography
    if not statements and not grammar.stages("spelling"):
        hint = "Add a [[lexicon]] section to grammar.toml, or write spelling.rules that turn letters into phones."
        raise InputError("the grammar has neither a lexicon nor spelling rules", grammar.settings.path, hint=hint)
    letters = sorted(rewritten_letters(statements, orthography, {**phones.scope.symbols, **phones.scope.classes}))
    symbols = {letter: (letter,) for letter in letters} | phones.scope.symbols
    scope = replace(phones.scope, symbols=symbols, letters_of=letter_splitter(orthography))
    return statements, scope, symbol_table([*phones.symbols[1:], *letters])


def phonology_steps(grammar: Grammar, phones: Phones, tags: Symbols = ()) -> list[Step]:
    """The `tags` stand among the phones until the rules are done. Outside machines never see them."""
    scope, tagged = phones.scope.copy(), (*phones.symbols, *tags)
    for name, line in named_tags(grammar, phones).items() if tags else ():
        if not (matching := tags_matching(name, tags)):
            hint = "After the colon comes a category, a feature, a kind of prefix, or: written, guessed."
            raise line.error(f"no morpheme is a {name}", line.text.find(name) + 1, hint)
        scope.classes[name] = AnyOf(tuple((One(tag, (tag,)),) for tag in matching))
    compiler = RuleCompiler(scope, tagged, skipped=MARKS, tags=tags)
    steps = compiled_steps(grammar, "phonology", compiler, statements_of(grammar, "phonology"), tagged, phones.symbols)
    if underlying := phones.having(ARCHIPHONEME):
        table = {symbol: [symbol] for symbol in phones.symbols[1:] if symbol not in underlying}
        keeping = Machine.substitution(table, phones.symbols, phones.symbols)
        steps.append(Step(keeping, "every archiphoneme must have been rewritten"))
    return steps


def named_tags(grammar: Grammar, phones: Phones | None = None) -> dict[str, Line]:
    """The morpheme boundaries that phonology.rules names, and where. A grammar's own class of such a name wins."""
    path = grammar.file("phonology.rules")
    lines = list(content_lines(path)) if path else []
    own = {definition.name.text for definition in map(syntax.parse_class, lines) if definition}
    own.update([*phones.scope.classes, *phones.scope.symbols] if phones else ())
    found = ((name, line) for line in lines[::-1] for name in TAG_NAME.findall(syntax.statement_of(line)))
    return {name: line for name, line in found if name not in own}


def named_properties(grammar: Grammar) -> frozenset[str]:
    return frozenset(own for name in named_tags(grammar) for own in name.split(":")[1:])


@budgeted
def composition(steps: list[Step], grammar: Grammar) -> Machine:
    whole = to_pynini(steps[0].machine, symbols=False)
    line = Line(grammar.folder, 0, "")
    for step in steps[1:]:
        line = Line(step.path, step.line or 0, step.text) if step.path else line
        working_on(line, "the rules up to here")
        whole = pynini.compose(whole, to_pynini(step.machine, symbols=False))
        whole = minimized(whole.rmepsilon()) if whole.num_states() <= 4 * MOST_STATES else whole
        if whole.num_states() > MOST_STATES:
            cause = f"the rules up to here need a machine of more than {MOST_STATES:,} states"
            hint = "Contexts with * multiply the states of all other rules. Use fewer of them."
            raise InputError(cause, line.path, line.number or None, text=line.text or None, hint=hint)
    return from_pynini(whole, steps[0].machine.inputs, steps[-1].machine.outputs)


def statements_of(grammar: Grammar, side: str) -> list[Rule | ClassDefinition]:
    path = grammar.file(f"{side}.rules")
    return read_rules(path) if path else []


def _spelling(
    grammar: Grammar,
    statements: list[Rule | ClassDefinition],
    scope: Scope,
    alphabet: Symbols,
    characters: str,
    orthography: Orthography,
    outputs: Symbols,
    untyped: Collection[str] = (),
) -> list[Step]:
    untyped = {*untyped, *(MARKS.difference(characters) if MARKS.issubset(outputs) else ())}
    reading = character_machine(characters, orthography, alphabet, both_cases=True, untyped=untyped)
    compiler = RuleCompiler(scope, alphabet)
    arcs = [(source, symbol, symbol, 0.0, 1) for source in (0, 1) for symbol in outputs[1:]]
    keeping = Machine.from_arcs(arcs, {1: 0.0}, alphabet, outputs)
    return [
        Step(reading, "lower case"),
        *compiled_steps(grammar, "spelling", compiler, statements, alphabet, alphabet),
        Step(keeping, "every letter must have been rewritten to something known"),
    ]


def compiled_steps(
    grammar: Grammar,
    side: str,
    compiler: RuleCompiler,
    statements: list[Rule | ClassDefinition],
    tagged: Symbols,
    symbols: Symbols,
) -> list[Step]:
    def weighted(machine: pynini.Fst, table: Symbols = symbols) -> Machine:
        return from_pynini(machine, table, table).scaled(grammar.weight(side))

    def cited(machine: Machine, line: Line, classes: dict[str, list[str]] | None = None) -> Step:
        return Step(machine, line.text, citation(line.path, grammar.folder), line.number, classes, line.path)

    @budgeted
    def compile_steps() -> tuple[list[Step], list[UnknownSymbol], list[str]]:
        steps: list[Step] = []
        skipped: list[UnknownSymbol] = []
        skip = refuse if grammar.skip is refuse else skipped.append
        for rule, machine in compiler.compile_all(statements, skip, grammar.file("syllables.txt")):
            text = syntax.statement_of(rule.line).strip()
            steps.append(cited(weighted(machine, tagged), rule.line._replace(text=text), compiler.classes_in(text)))
        if tagged != symbols:
            erasing = Machine.substitution({s: [s] * (s in symbols) for s in tagged[1:]}, tagged, symbols)
            steps.append(Step(erasing, "the morphemes' boundaries are erased"))
        for owner, keys, table in grammar.stages(side):
            text = " in ".join(table[key] for key in ("machine", "path") if key in table)
            number = owner.settings.error(place_of(table, keys), "").line
            working_on(line := Line(owner.settings.path, number or 0, text), "this machine")
            steps.append(cited(weighted(load_stage(owner, table, keys, symbols)), line))
        return steps, skipped, compiler.warnings.messages()

    steps, skipped, doubts = compile_steps()
    for doubt in doubts:
        warnings.warn(doubt, G2PWarning, stacklevel=2)
    for error in skipped:
        grammar.skip(error)
    return steps


def letter_splitter(orthography: Orthography) -> Callable[[str], str]:
    """Capitals are left as they are, so that a misspelt class is not taken for letters."""
    return orthography._replace(fold_case=False).letters


def rewritten_capitals(statements: list[Rule | ClassDefinition]) -> set[str]:
    """The single capitals that are no classes, and that a rule's target names, itself or through a class."""
    classes = {own.name.text: own.members for own in statements if isinstance(own, ClassDefinition)}
    targets = [item for own in statements if isinstance(own, Rule) for item in own.target]
    capitals, unopened = set(), dict(classes)
    for item in targets:  # grows as nested patterns are met
        if isinstance(item, syntax.Choice | syntax.Repeat):
            targets += sum(item.members, ()) if isinstance(item, syntax.Choice) else item.body
        elif isinstance(item, syntax.Name) and item.text in unopened:
            targets.append(unopened.pop(item.text))
        elif isinstance(item, syntax.Name) and len(item.text) == 1 and item.text.isupper():
            capitals.add(item.text)
    return capitals.difference(classes)


def rewritten_letters(
    statements: list[Rule | ClassDefinition], orthography: Orthography, taken: dict[str, Any], results: bool = False
) -> set[str]:
    """The letters that targets and classes name. A grammar can read these even if its lexicon never had them."""
    classes = {statement.name.text for statement in statements if isinstance(statement, ClassDefinition)}
    patterns = [s.target + s.result * results if isinstance(s, Rule) else (s.members,) for s in statements]
    letters: set[str] = set()
    for pattern in patterns:  # grows as nested patterns are met
        for item in pattern:
            if isinstance(item, syntax.Choice | syntax.Repeat):
                patterns += item.members if isinstance(item, syntax.Choice) else [item.body]
            elif isinstance(item, syntax.Name) and item.text not in taken:
                is_special = not item.quoted and item.text in (*classes, "∅", "0", ".")
                if not is_special and (item.text == item.text.lower() or not orthography.fold_case):
                    letters.update(orthography.letters(item.text))
    return letters
