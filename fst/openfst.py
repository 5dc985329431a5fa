"""To and from pynini, which compiles grammars and is the reference for the search."""

from collections.abc import Iterable, Sequence

import numpy as np
import pynini
import pywrapfst

from fst import binary
from fst.machine import Machine, Symbols, labels_of


def to_pynini(machine: Machine, symbols: bool = True) -> pynini.Fst:
    result = pynini.Fst.from_pywrapfst(pywrapfst.Fst.read_from_string(b"".join(binary.machine_pieces(machine))))
    return result if symbols else result.set_input_symbols(None).set_output_symbols(None)


def from_pynini(fst: pynini.Fst, inputs: Symbols, outputs: Symbols) -> Machine:
    """`fst`'s labels index `inputs` and `outputs`; its own symbol tables are ignored."""
    if fst.start() == pynini.NO_STATE_ID:
        return Machine.from_arcs([], {}, inputs, outputs)
    bare = fst.copy().set_input_symbols(None).set_output_symbols(None)
    raw = binary.read_machine(binary.Reader(memoryview(pywrapfst.convert(bare, "const").write_to_string())))
    return Machine.from_arrays(raw.start, raw.states["final"], raw.sources(), np.array(raw.arcs), inputs, outputs)


def acceptor(labels: Sequence[int], weight: float = 0.0) -> pynini.Fst:
    """One string of labels."""
    result = pynini.Fst()
    result.add_states(len(labels) + 1)
    for state, label in enumerate(labels):
        result.add_arc(state, pynini.Arc(label, label, 0, state + 1))
    return result.set_start(0).set_final(len(labels), weight)


def symbol_table_of(symbols: Symbols, name: str) -> pynini.SymbolTable:
    table = pynini.SymbolTable(name)
    for label, symbol in enumerate(symbols):
        table.add_symbol(symbol, label)
    return table


def minimized(machine: pynini.Fst) -> pynini.Fst:
    """Determinised and minimised with each arc's labels and weight as one symbol, so that nothing moves or is rounded.

    Weighted epsilon arcs stay: removing them would copy all that follows them.
    """
    codes = pynini.EncodeMapper(machine.arc_type(), encode_labels=True, encode_weights=True)
    nothing = codes(pynini.Arc(0, 0, 0, 0)).ilabel
    encoded = machine.copy().encode(codes).relabel_pairs(ipairs=[(nothing, 0)], opairs=[(nothing, 0)])
    return pynini.determinize(encoded.rmepsilon()).minimize().decode(codes)


def accepts_all_at_no_cost(machine: Machine) -> bool:
    """Whether every string of its input symbols has a path, and no path has a weight."""
    finals = machine.states["final"]
    if machine.arcs["weight"].any() or finals[finals < float("inf")].any():
        return False
    domain = pynini.determinize(to_pynini(machine, symbols=False).project("input").rmepsilon()).minimize()
    return domain.num_states() == 1 and domain.num_arcs(0) == len(machine.inputs) - 1


def writes_for_ever(machine: Machine) -> bool:
    """Whether some cycle reads nothing."""
    silent = machine.arcs["input"] == 0
    sources, targets = machine.sources()[silent], machine.arcs["target"][silent]
    # Peel off the arcs that lead to no further silent arc. What remains is on a cycle, or leads to one.
    while not (going_on := np.bincount(sources, minlength=len(machine.states))[targets] > 0).all():
        sources, targets = sources[going_on], targets[going_on]
    return len(sources) > 0


def weighted_strings(strings: Iterable[tuple[Sequence[str], float]], symbols: Symbols) -> pynini.Fst:
    """The smallest deterministic acceptor of the strings, with its costs pushed towards the start."""
    labels, result = labels_of(symbols), pynini.Fst()
    for string, cost in strings:
        result.union(acceptor([labels[symbol] for symbol in string], cost))
    result = pynini.push(pynini.determinize(result.rmepsilon(), delta=1e-6).minimize(delta=1e-4), push_weights=True)
    table = symbol_table_of(symbols, "phones")
    return result.set_input_symbols(table).set_output_symbols(table)
