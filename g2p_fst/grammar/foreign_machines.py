"""Machines that were built elsewhere, with pynini or Thrax, fitted to a grammar's symbols."""

from typing import Any

import pynini
import pywrapfst

from fst.machine import Symbols, labels_of
from fst.openfst import acceptor, from_pynini, writes_for_ever
from g2p_fst.errors import suggestion
from g2p_fst.grammar.folder import Grammar
from g2p_fst.grammar.settings_file import Keys

FAR_MAGIC_NUMBERS = (2125656924, 5656924)
TEXT_TABLES = {"**Byte symbols": "byte", "**UTF8 symbols": "utf8"}
"""The tables that Thrax attaches to a machine over text."""
EDGE_LABELS, FIRST_GENERATED_LABEL = (0xF8FE, 0xF8FF), 0xF0000
"""[BOS], [EOS] and generated symbols such as [noun] have private-use code points, in a machine over bytes too."""


def load_stage(grammar: Grammar, table: dict[str, Any], keys: Keys, symbols: Symbols) -> pynini.Fst:
    """The machine that a [[stage]] section names, from `symbols` to `symbols`."""
    machine = _read(grammar, table, keys)
    reads, writes = machine.input_symbols(), machine.output_symbols()
    tokens = table.get("tokens") or (TEXT_TABLES.get(reads.name(), "symbols") if reads else _guess_tokens(machine))
    if tokens == "symbols":
        if reads is None:
            raise grammar.settings.error((*keys, "tokens"), "the machine has no symbol table")
        encoder, decoder = (_by_name(symbols, own) for own in (reads, writes or reads))
        written = {arc.olabel for state in machine.states() for arc in machine.arcs(state) if arc.olabel != arc.ilabel}
        for name in sorted((writes or reads).find(label) for label in written - {0}):
            if name not in symbols:
                cause = f"the machine writes {name!r}, which this grammar does not have"
                raise grammar.settings.error((*keys, "machine"), cause, suggestion(name, symbols[1:]))
    else:
        encoder = decoder = _as_text(symbols, tokens, " " if table["after"] == "phonology" else "")
    machine.set_input_symbols(None).set_output_symbols(None)
    fitted = (encoder @ machine.arcsort("ilabel") @ pynini.invert(decoder).arcsort("ilabel")).rmepsilon()
    if fitted.num_states() == 0:
        raise grammar.settings.error((*keys, "machine"), "the machine accepts no string of this grammar's symbols")
    if writes_for_ever(from_pynini(fitted, symbols, symbols)):
        raise grammar.settings.error((*keys, "machine"), "the machine can write for ever without reading")
    return fitted


def _read(grammar: Grammar, table: dict[str, Any], keys: Keys) -> pynini.Fst:
    path = grammar.data_file(table, keys)
    try:
        with open(path, "rb") as file:
            if int.from_bytes(file.read(4), "little") not in FAR_MAGIC_NUMBERS:
                raise OSError
        reader = pywrapfst.FarReader.open(str(path))
        names = []
        while not reader.done() and reader.get_key() != table.get("machine"):
            names.append(reader.get_key())
            reader.next()
        if reader.done():
            hint = suggestion(table.get("machine", ""), names, f"It holds: {', '.join(names)}.")
            raise grammar.settings.error((*keys, "machine"), f"{path.name} has no such machine", hint)
        if reader.arc_type() != "standard":
            raise grammar.settings.error((*keys, "path"), f"{path.name} must have standard (tropical) arcs")
        machine = pynini.Fst.from_pywrapfst(reader.get_fst())
        if not machine.verify():
            raise OSError
        return machine
    except (OSError, pywrapfst.FstError):
        raise grammar.settings.error((*keys, "path"), f"{path.name} is not a FAR archive, or is damaged") from None


def _guess_tokens(machine: pynini.Fst) -> str:
    arcs = (arc for state in machine.states() for arc in machine.arcs(state))
    labels = {label for arc in arcs for label in (arc.ilabel, arc.olabel)}.difference(EDGE_LABELS)
    return "utf8" if any(255 < label < FIRST_GENERATED_LABEL for label in labels) else "byte"


def _by_name(symbols: Symbols, table: Any) -> pynini.Fst:
    result = acceptor([])
    for symbol, label in labels_of(symbols).items():
        if label and table.find(symbol) > 0:
            result.add_arc(0, pynini.Arc(label, table.find(symbol), 0, 0))
    return result


def _as_text(symbols: Symbols, tokens: str, separator: str) -> pynini.Fst:
    def text(string: str) -> pynini.Fst:
        return acceptor(list(string.encode()) if tokens == "byte" else list(map(ord, string)))

    one = pynini.Fst()
    for label, symbol in enumerate(symbols[1:], 1):
        one.union(pynini.cross(acceptor([label]), text(symbol)))
    return (one + (pynini.cross("", text(separator)) + one).closure()).optimize()
