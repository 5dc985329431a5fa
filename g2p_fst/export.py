"""The whole cascade as one ordinary FST."""

from functools import reduce
from pathlib import Path

import pynini

from fst.files import replacing
from fst.openfst import symbol_table_of, to_pynini
from g2p_fst.parts import Parts


def composed(parts: Parts) -> pynini.Fst:
    """From the characters of a word to its symbols. The lexicon is not part of it."""
    machines = [parts.machines[name] for name in parts.cascade()]
    # From the right, so that the small machines meet each other before they meet the n-gram.
    fsts = (to_pynini(machine, symbols=False) for machine in reversed(machines))
    whole = reduce(lambda right, left: pynini.compose(left, right.arcsort("ilabel")), fsts).arcsort("ilabel")
    whole.set_input_symbols(symbol_table_of(machines[0].inputs, "characters"))
    return whole.set_output_symbols(symbol_table_of(machines[-1].outputs, "phones"))


def write_composed(parts: Parts, path: Path) -> None:
    content = composed(parts).write_to_string()
    with replacing(path) as file:
        file.write(content)
