"""Machines that were built elsewhere, with foma, HFST, Thrax or pynini, fitted to a grammar's symbols."""

import re
import unicodedata
from collections.abc import Callable, Iterator
from functools import partial
from itertools import product
from pathlib import Path
from typing import Any

import pynini
import pywrapfst

from fst.att import EPSILONS, AttError, read_att
from fst.machine import Symbols, labels_of
from fst.openfst import acceptor, from_pynini, writes_for_ever
from g2p_fst.errors import InputError, suggestion
from g2p_fst.grammar.folder import Grammar
from g2p_fst.grammar.settings_file import Keys

FAR_MAGIC_NUMBERS, FST_MAGIC_NUMBER = (2125656924, 5656924), 2125659606
HFST_MAGIC = b"HFST\0"
TEXT_TABLES = {"**Byte symbols": "byte", "**UTF8 symbols": "utf8"}
"""The tables that Thrax attaches to a machine over text."""
EDGE_LABELS, FIRST_GENERATED_LABEL = (0xF8FE, 0xF8FF), 0xF0000
"""[BOS], [EOS] and generated symbols such as [noun] have private-use code points, in a machine over bytes too."""
IDENTITY, UNKNOWN = "@_IDENTITY_SYMBOL_@", "@_UNKNOWN_SYMBOL_@"
"""In foma and HFST, any symbol that the machine does not name: copied, or else changed."""

_FLAG = re.compile(r"@[PNRDCUE]\.[^@]+@")
_FORMATS = (
    "A stage is AT&T text in UTF-8, an OpenFst binary or FAR archive, or an HFST binary of tropical weights. "
    "foma gives the text with `write att`, and HFST with hfst-fst2txt."
)


def place_of(table: dict[str, Any], keys: Keys) -> Keys:
    """The setting that names a stage's machine."""
    return (*keys, "machine" if "machine" in table else "path")


def load_stage(grammar: Grammar, table: dict[str, Any], keys: Keys, symbols: Symbols) -> pynini.Fst:
    """The machine that a [[stage]] section names, from `symbols` to `symbols`."""
    machine, error = _read(grammar, table, keys), partial(grammar.settings.error, place_of(table, keys))
    reads = machine.input_symbols()
    tokens = table.get("tokens") or (TEXT_TABLES.get(reads.name(), "symbols") if reads else _guess_tokens(machine))
    if tokens == "symbols":
        if reads is None:
            raise grammar.settings.error((*keys, "tokens"), "the machine has no symbol table")
        fitted = _by_name(machine, symbols, error).rmepsilon()
    else:
        text = _as_text(symbols, tokens, " " if table["after"] == "phonology" else "")
        machine.set_input_symbols(None).set_output_symbols(None)
        fitted = (text @ machine.arcsort("ilabel") @ pynini.invert(text).arcsort("ilabel")).rmepsilon()
    if fitted.num_states() == 0:
        hint = None if reads else "With no symbol table, its labels were taken for text. Save it with its symbols."
        raise error("the machine accepts no string of this grammar's symbols", hint)
    if writes_for_ever(from_pynini(fitted, symbols, symbols)):
        raise error("the machine can write for ever without reading")
    return fitted


def _read(grammar: Grammar, table: dict[str, Any], keys: Keys) -> pynini.Fst:
    path = grammar.data_file(table, keys)
    try:
        data = path.read_bytes()
        if _magic_number(data) in FAR_MAGIC_NUMBERS:
            stored = _from_archive(path, table.get("machine"), partial(grammar.settings.error, place_of(table, keys)))
        elif "machine" in table:
            hint = "A file of one machine needs no `machine` setting."
            raise grammar.settings.error((*keys, "path"), f"{path.name} is not a FAR archive, or is damaged", hint)
        elif _magic_number(binary := _without_hfst_header(data, path)) == FST_MAGIC_NUMBER:
            stored = pywrapfst.Fst.read_from_string(binary)
        elif b"\0" in data:
            raise OSError
        else:
            stored = read_att(data.decode("utf-8-sig"), table.get("tokens") == "symbols")
            if stored.input_symbols() and table.get("tokens", "symbols") != "symbols":
                raise grammar.settings.error((*keys, "tokens"), "the machine's labels are names, not numbers")
        if stored.arc_type() != "standard":
            raise grammar.settings.error((*keys, "path"), f"{path.name} must have standard (tropical) arcs")
        machine = pynini.Fst.from_pywrapfst(stored)
        if not machine.verify():
            raise OSError
        return machine
    except AttError as error:
        cause, number = error.args
        raise InputError(cause, path, number, text=data.decode("utf-8-sig").split("\n")[number - 1][:200]) from None
    except (OSError, UnicodeDecodeError, pywrapfst.FstError):
        cause = f"{path.name} is damaged, or is in a format that cannot be read"
        raise grammar.settings.error((*keys, "path"), cause, _FORMATS) from None


def _magic_number(data: bytes) -> int:
    return int.from_bytes(data[:4], "little")


def _from_archive(path: Path, name: str | None, error: Callable[..., InputError]) -> Any:
    reader, names = pywrapfst.FarReader.open(str(path)), []
    while not reader.done() and reader.get_key() != name:
        names.append(reader.get_key())
        reader.next()
    if reader.done():
        cause = "this section needs the key 'machine'" if name is None else f"{path.name} has no such machine"
        raise error(cause, suggestion(name or "", names, f"It holds: {', '.join(names)}."))
    return reader.get_fst().copy()


def _without_hfst_header(data: bytes, path: Path) -> bytes:
    """The header is the magic, its length in two bytes, a zero byte and the properties."""
    if not data.startswith(HFST_MAGIC):
        return data
    if len(re.findall(rb"HFST\0..\0version\0", data, re.DOTALL)) > 1:
        raise InputError("it holds several machines, and a stage is one", path, hint="Part them with hfst-split.")
    return data[8 + int.from_bytes(data[5:7], "little") :]


def _guess_tokens(machine: pynini.Fst) -> str:
    arcs = (arc for state in machine.states() for arc in machine.arcs(state))
    labels = {label for arc in arcs for label in (arc.ilabel, arc.olabel)}.difference(EDGE_LABELS)
    return "utf8" if any(255 < label < FIRST_GENERATED_LABEL for label in labels) else "byte"


def _by_name(machine: pynini.Fst, symbols: Symbols, error: Callable[..., InputError]) -> pynini.Fst:
    """Arcs that read a symbol which the grammar lacks are left out."""
    reads, writes = (
        {label: unicodedata.normalize("NFC", name) * (name not in EPSILONS) for label, name in table} | {0: ""}
        for table in (machine.input_symbols(), machine.output_symbols() or machine.input_symbols())
    )
    ours, named = labels_of(symbols) | {"": 0}, {"", *reads.values(), *writes.values()}
    unnamed = [label for symbol, label in ours.items() if label and symbol not in named]

    def pairs(read: str, written: str) -> Iterator[tuple[int, int]]:
        for flag in filter(_FLAG.fullmatch, (read, written)):
            hint = "Remove the flags first: `eliminate flags` in foma, or hfst-eliminate-flags."
            raise error(f"the machine has the flag diacritic {flag}", hint)
        if read == written == IDENTITY:
            return zip(unnamed, unnamed, strict=True)
        if written != read and written not in ours and written not in (IDENTITY, UNKNOWN):
            cause = f"the machine writes {written!r}, which this grammar does not have"
            raise error(cause, suggestion(written, symbols[1:]))
        sides = (
            unnamed if own in (IDENTITY, UNKNOWN) else [ours[own]] if own in ours else [] for own in (read, written)
        )
        return ((first, second) for first, second in product(*sides) if first != second or written != UNKNOWN)

    result = machine.copy().set_input_symbols(None).set_output_symbols(None)
    for state in machine.states():
        result.delete_arcs(state)
        for arc in machine.arcs(state):
            for first, second in pairs(reads[arc.ilabel], writes.get(arc.olabel, str(arc.olabel))):
                result.add_arc(state, pynini.Arc(first, second, arc.weight, arc.nextstate))
    return result


def _as_text(symbols: Symbols, tokens: str, separator: str) -> pynini.Fst:
    def text(string: str) -> pynini.Fst:
        return acceptor(list(string.encode()) if tokens == "byte" else list(map(ord, string)))

    one = pynini.Fst()
    for label, symbol in enumerate(symbols[1:], 1):
        one.union(pynini.cross(acceptor([label]), text(symbol)))
    return (one + (pynini.cross("", text(separator)) + one).closure()).optimize()
