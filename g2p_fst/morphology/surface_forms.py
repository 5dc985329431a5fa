"""The two machines of a morphology: `analysis` tells all, and `morphology` only what pronunciation needs."""

import warnings
from collections.abc import Collection
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import pynini

from fst.algebra import composed, connected, minimal, pushed
from fst.machine import ARC, EPSILON, Machine, Symbols, labels_of, symbol_table
from fst.openfst import from_pynini, minimized, to_pynini, writes_for_ever
from g2p_fst.errors import InputError
from g2p_fst.grammar.budget import budgeted, working_on
from g2p_fst.grammar.lines import Line
from g2p_fst.grammar.rule_compiler import RuleCompiler, read_rules
from g2p_fst.grammar.rule_files import rewritten_letters
from g2p_fst.grammar.scope import AnyOf, Scope
from g2p_fst.grammar.syntax import ClassDefinition, Rule
from g2p_fst.morphology.analyzer import PAIR_SEPARATOR
from g2p_fst.morphology.formation import boundaries, word_network
from g2p_fst.morphology.guessing import letters_in_patterns, read_guesser
from g2p_fst.morphology.morphemes import ENDING, KNOWN_END, KNOWN_STEM, LINK, PREFIXES, STEM, SUFFIX, TYPED, Boundary
from g2p_fst.morphology.tables import Morphology
from g2p_fst.progress import G2PWarning
from g2p_fst.symbols.characters import TYPED_BOUNDARY
from g2p_fst.symbols.hints import is_stem
from g2p_fst.symbols.orthography import Orthography

CLASSES = {"Stem": (STEM,), "Prefix": PREFIXES, "Suffix": (SUFFIX,), "Link": (LINK,), "Ending": (ENDING,)}


def written_words(
    morphology: Morphology, orthography: Orthography, more_letters: Collection[str]
) -> tuple[Machine, Machine]:
    """From analyses to words as they are written, with their boundaries; and the spelling rules that went into it."""
    path = morphology.folder / "spelling.rules"
    statements = read_rules(path)
    affixes, marks = (*morphology.affixes, *morphology.endings), boundaries(morphology)
    triggers = sorted({affix.trigger for affix in affixes} - {""})
    forms = [*(part for stem in morphology.stems for part in stem.parts), *(affix.form for affix in affixes)]
    letters = sorted(
        {
            *"".join(forms),
            *more_letters,
            *letters_in_patterns(morphology),
            *rewritten_letters(statements, orthography, {}, results=True),
        }
    )
    spelt = symbol_table([*letters, *(boundary.symbol for boundary in marks), *triggers])
    split = orthography._replace(fold_case=False).letters
    scope = Scope({letter: (letter,) for letter in letters}, letters_of=split)
    guesser = read_guesser(
        morphology,
        scope,
        {letter: label for label, letter in enumerate(letters, 1) if letter not in morphology.archiphonemes},
    )
    network = word_network(morphology, guesser, spelt)
    scope = replace(scope, symbols={symbol: (symbol,) for symbol in spelt[1:]})
    for name, kinds in (CLASSES | {"Boundary": sum(CLASSES.values(), ())}).items():
        scope.classes[name] = AnyOf(tuple((scope.one(mark.symbol),) for mark in marks if mark.kind in kinds))
    minimal(Machine.substitution({}, spelt, spelt))  # loads the kernel, which the budget should not pay for
    words, rules, doubts = _spelt(network, statements, scope, triggers, morphology.archiphonemes, path)
    for doubt in doubts:
        warnings.warn(doubt, G2PWarning, stacklevel=2)
    return words, rules


@budgeted
def _spelt(
    network: Machine,
    statements: list[Rule | ClassDefinition],
    scope: Scope,
    triggers: list[str],
    archiphonemes: Collection[str],
    path: Path,
) -> tuple[Machine, Machine, list[str]]:
    spelt, compiler = network.outputs, RuleCompiler(scope, network.outputs, skipped=triggers)
    kept = symbol_table(symbol for symbol in spelt[1:] if symbol not in triggers)
    written = {symbol: [symbol] * (symbol in kept) for symbol in spelt[1:] if symbol not in archiphonemes}
    rules = to_pynini(Machine.substitution(written, spelt, kept), symbols=False)
    line, growth = Line(path.parent, 0, ""), 0.0
    for rule, machine in reversed(list(compiler.compile_all(statements))):
        working_on(rule.line, "the rules from here on")
        states, rules = rules.num_states(), minimized(pynini.compose(machine, rules.arcsort("ilabel")))
        if rules.num_states() / max(states, 1) > growth:  # the likeliest cause, should the last step be too much
            line, growth = rule.line, rules.num_states() / max(states, 1)
    working_on(line, "the words under this rule and the others", len(network.arcs))
    spelling = from_pynini(rules, spelt, kept)
    return minimal(composed(network, spelling)), spelling, compiler.warnings.messages()


def analysis_machine(words: Machine, marks: list[Boundary], morphology: Morphology) -> Machine:
    """From letters to pairs of a written symbol and an analysis symbol, so that one output holds both tapes."""
    words = connected(
        words.keeping(~np.array([is_stem(s, KNOWN_STEM.symbol) for s in words.outputs])[words.arcs["output"]])
    )
    arcs = words.arcs.copy()
    keys, arcs["output"] = np.unique(arcs["output"].astype(np.int64) << 32 | arcs["input"], return_inverse=True)
    arcs["output"] += keys[0] != 0 if len(keys) else 0
    names = (words.outputs[key >> 32] + PAIR_SEPARATOR + words.inputs[key & 0xFFFFFFFF] for key in keys.tolist() if key)
    arcs["input"] = words.arcs["output"]
    pairs = Machine.from_arrays(
        words.start, words.states["final"], words.sources(), arcs, words.outputs, symbol_table(names)
    )
    symbols = {mark.symbol for mark in marks}
    reader = _reader(pairs, symbols, symbol_table(symbol for symbol in words.outputs[1:] if symbol not in symbols))
    if writes_for_ever(reader):
        hint = "Look for ∅ suffixes or endings that lead back to where they started."
        raise InputError("morphemes with no letters can follow each other for ever", morphology.folder, hint=hint)
    return reader


def morphology_machine(words: Machine, marks: list[Boundary], letters: Symbols) -> Machine:
    """From `letters` to the same with boundaries between them. Words with other letters are left out."""
    outputs = symbol_table([*letters[1:], *(mark.symbol for mark in marks)])
    labels = labels_of(outputs)
    arcs = words.arcs.copy()
    arcs["input"] = arcs["output"] = np.array([labels.get(symbol, -1) for symbol in words.outputs])[arcs["output"]]
    kept, finals = arcs["input"] >= 0, words.states["final"]
    spelt = Machine.from_arrays(words.start, finals, words.sources()[kept], arcs[kept], outputs, outputs)
    # Costs are pushed forward, so that the search can compare a morpheme that has just begun with one that has ended.
    small = pushed(minimal(spelt))
    inputs = symbol_table([*letters[1:], TYPED_BOUNDARY, TYPED.symbol, KNOWN_STEM.symbol, KNOWN_END])
    unread = {mark.symbol for mark in marks}.difference(inputs)
    return _with_typed_marked(_reader(_reading_brackets(small), unread, inputs), labels[TYPED.symbol])


def _reading_brackets(words: Machine) -> Machine:
    """Reads KNOWN_END after a known stem's letters, and passes a typed boundary before it."""
    outside, inside, closed, typed = range(4)
    arcs = [(inside, KNOWN_END, EPSILON, 0.0, closed)]
    arcs += [(source, TYPED.symbol, EPSILON, 0.0, typed) for source in (outside, closed)]
    for symbol in words.inputs[1:]:
        if len(symbol) == 1:
            moves = [(outside, outside), (inside, inside)]
        elif is_stem(symbol, KNOWN_STEM.symbol):
            moves = [(outside, inside), (closed, inside), (typed, inside)]
        else:
            moves = [(outside, outside), (closed, outside)]
        read = KNOWN_STEM.symbol if is_stem(symbol, KNOWN_STEM.symbol) else symbol
        arcs += [(source, read, symbol, 0.0, target) for source, target in moves]
    brackets = Machine.from_arcs(arcs, {outside: 0.0, closed: 0.0}, (*words.inputs, KNOWN_END), words.inputs)
    machine = connected(composed(brackets, words))
    is_typed = machine.arcs["input"] == words.inputs.index(TYPED.symbol)
    machine.arcs["output"][is_typed] = machine.arcs["input"][is_typed]
    return machine


def _with_typed_marked(reader: Machine, typed: int) -> Machine:
    """Writes `typed` for a `+`, and the boundary that it stands for one arc later."""
    arcs, sources, plus = reader.arcs.copy(), reader.sources(), reader.inputs.index(TYPED_BOUNDARY)
    moved = (arcs["input"] == plus) & (arcs["output"] != labels_of(reader.outputs).get(TYPED_BOUNDARY))
    origins, numbers = np.unique(sources[moved], return_inverse=True)
    arcs["input"][moved], sources[moved] = 0, len(reader.states) + numbers
    marking = np.array([(plus, typed, 0, len(reader.states) + number) for number in range(len(origins))], ARC)
    finals, sources = np.append(reader.states["final"], np.full(len(origins), np.inf)), np.append(sources, origins)
    return Machine.from_arrays(reader.start, finals, sources, np.append(arcs, marking), reader.inputs, reader.outputs)


def _reader(machine: Machine, marks: Collection[str], letters: Symbols) -> Machine:
    """Makes the boundaries on the input side optional: one is read as a typed `+`, or is not read at all.

    A boundary that is not read takes the next letter instead, which is written one arc later. Otherwise the search
    would follow every affix's boundary after every stem, only to fail at its first letter.
    """
    inputs = symbol_table([*letters[1:], TYPED_BOUNDARY])
    labels = labels_of(inputs)
    is_mark = np.array([symbol in marks for symbol in machine.inputs])[machine.arcs["input"]]
    arcs, sources, count = machine.arcs.copy(), machine.sources(), len(machine.states)
    renamed = [labels[TYPED_BOUNDARY] if symbol in marks else labels.get(symbol, 0) for symbol in machine.inputs]
    arcs["input"] = np.array(renamed)[arcs["input"]]
    is_letter = ~is_mark & (machine.arcs["input"] != labels_of(machine.inputs)[EPSILON])
    finals, added = machine.states["final"].tolist(), []
    delays: dict[tuple[int, int], int] = {}
    unread: dict[int, int] = {}

    @cache
    def first_letters(state: int) -> list[tuple[int, int, float, int]]:
        following = slice(first := machine.states["first"][state], first + machine.states["arcs"][state])
        return list(arcs[following][is_letter[following]].tolist())

    has_others = np.bincount(sources[~is_letter], minlength=count) > 0
    for source, (_, mark, cost, target) in zip(sources[is_mark].tolist(), arcs[is_mark].tolist(), strict=True):
        for read, written, weight, onward in first_letters(target):
            if (written, onward) not in delays:
                delays[written, onward] = len(finals)
                added.append((len(finals), 0, written, 0.0, onward))
                finals.append(np.inf)
            added.append((source, read, mark, cost + weight, delays[written, onward]))
        # The morpheme may have no letters left after the spelling rules. Then the boundary has none to take.
        if finals[target] < np.inf or has_others[target]:
            if target not in unread:
                unread[target] = len(finals)
                finals.append(finals[target])
            added.append((source, 0, mark, cost, unread[target]))
    all_sources = np.concatenate([sources, [row[0] for row in added]]).astype(np.int64)
    all_arcs = np.concatenate([arcs, np.array([row[1:] for row in added], ARC)])
    twins = np.full(len(finals), -1)
    twins[list(unread)] = list(unread.values())
    copied = (twins[all_sources] >= 0) & ~np.append(is_letter, np.zeros(len(added), bool)) & (all_sources < count)
    all_sources, all_arcs = np.append(all_sources, twins[all_sources[copied]]), np.append(all_arcs, all_arcs[copied])
    return Machine.from_arrays(machine.start, finals, all_sources, all_arcs, inputs, machine.outputs)
