"""What `fst draw` shows of a model."""

import graphviz

from fst.drawing import draw_cascade, draw_lattice, draw_machine
from fst.errors import FstError
from fst.machine import symbol_table
from fst.openfst import from_pynini, weighted_strings
from g2p_fst.archive.contents import Archive
from g2p_fst.archive.stages import STAGES
from g2p_fst.decoding.answers import Rows
from g2p_fst.errors import InputError


def cascade_picture(archive: Archive) -> graphviz.Digraph:
    return draw_cascade([(name, archive.machines[name]) for name in archive.formula_names()], archive.formula())


def machine_picture(archive: Archive, name: str) -> graphviz.Digraph:
    """`name` is that of a machine, or the `file:line` of a rule."""
    title, machine = archive.machine_named(name)
    try:
        return draw_machine(machine, title, _classes(archive, name))
    except FstError as error:
        hint = "Draw one word's lattice with -w WORD, or one rule with --machine FILE:LINE."
        raise InputError(f"{name} is too large to draw: {error}", hint=hint) from None


def _classes(archive: Archive, name: str) -> dict[str, list[str]]:
    """Those that the machine's rules name, then those of the phones, unless it reads and writes letters."""
    classes: dict[str, list[str]] = {}
    own_stage = name
    for stage, steps in archive.manifest.steps.items():
        for step in steps:
            if name in (stage, str(step).partition(": ")[0]):
                own_stage, classes = stage, classes | (step.classes or {})
    on_letters = STAGES[own_stage].writes.endswith("letters") and "ngram" in archive.formula_names()
    return classes if on_letters else classes | archive.manifest.classes


def lattice_picture(word: str, rows: Rows) -> graphviz.Digraph:
    """The smallest acceptor of a word's pronunciations. Each branch bears what it costs to take it."""
    symbols = symbol_table(symbol for text in rows.texts for symbol in text.split())
    best = float(rows.costs[0])
    lattice = weighted_strings(zip(map(str.split, rows.texts), (rows.costs - best).tolist(), strict=True), symbols)
    title = f"{word}: the best path (bold) costs {best:z.2f}; branches show the extra cost"
    return draw_lattice(from_pynini(lattice, symbols, symbols), title)
