"""The whole cascade as one ordinary FST."""

from functools import reduce
from pathlib import Path

import pynini

from fst.files import replacing
from fst.machine import Symbols, labels_of, symbol_table
from fst.openfst import acceptor, symbol_table_of, to_pynini
from g2p_fst.decoding.lookup import Lookup
from g2p_fst.grammar.acceptors import any_of
from g2p_fst.parts import Parts


def composed(parts: Parts) -> pynini.Fst:
    """From the characters of a word to its symbols, exceptions included. The lexicon is not part of it."""
    machines = [parts.machines[name] for name in parts.cascade()]
    # From the right, so that the small machines meet each other before they meet the n-gram.
    fsts = (to_pynini(machine, symbols=False) for machine in reversed(machines))
    whole = reduce(lambda right, left: pynini.compose(left, right.arcsort("ilabel")), fsts).arcsort("ilabel")
    exceptions = _exceptions(parts)
    inputs, outputs = symbol_table([*machines[0].inputs[1:], *sorted(set("".join(exceptions)))]), machines[-1].outputs
    if exceptions:
        whole = _overridden(whole, exceptions, inputs, outputs)
    whole.set_input_symbols(symbol_table_of(inputs, "characters"))
    return whole.set_output_symbols(symbol_table_of(outputs, "phones"))


def write_composed(parts: Parts, path: Path) -> None:
    content = composed(parts).write_to_string()
    with replacing(path) as file:
        file.write(content)


def _exceptions(parts: Parts) -> dict[str, list[str]]:
    """Each exception, in the cases in which it is likely to be typed."""
    lookup = Lookup(parts)
    words = [entry.word for entry in lookup.exceptions]
    forms = sorted({form for word in words for form in (word, word.lower(), word.capitalize(), word.upper())})
    return {forms[index]: texts for index, texts in sorted(lookup.find(forms)[0].items())}


def _overridden(whole: pynini.Fst, exceptions: dict[str, list[str]], inputs: Symbols, outputs: Symbols) -> pynini.Fst:
    """Priority union: the exceptions, and `whole` for every other word."""
    reads, writes, listed = labels_of(inputs), labels_of(outputs), pynini.Fst()
    for word, texts in exceptions.items():
        for rank, text in enumerate(texts):
            symbols = acceptor([writes[symbol] for symbol in text.split(" ")], rank / 100)  # keeps variants in order
            listed.union(pynini.cross(acceptor([reads[character] for character in word]), symbols))
    words = pynini.arcmap(pynini.project(listed, "input"), map_type="rmweight").optimize()
    others = pynini.difference(any_of(range(1, len(inputs))).closure(), words).optimize()
    return pynini.compose(others, whole).union(listed.rmepsilon()).arcsort("ilabel")
