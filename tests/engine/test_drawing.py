import re

import pynini
import pytest

from fst.drawing import draw_machine
from fst.machine import labels_of, symbol_table
from fst.openfst import from_pynini

SYMBOLS = symbol_table("aeiouptkbdgmn")
SETS = {"V": "aeiouy", "[voiced]": "bdg", "[nasal]": "mn", "p": "ptk"}


@pytest.mark.parametrize(
    ("arcs", "label"),
    [
        ("a e i o u", "V"),
        ("a e i o", "V−u"),
        ("a e", "a e"),
        ("b d g m n a", "[voiced] [nasal] a"),
        ("p t k", "⟨p⟩"),
        ("a e i o u p t k b d g m n", "Σ"),
        ("p t k b d g m n", "Σ−V"),
        ("b:p d:p g:p m", "[voiced]:p m"),
        ("a:m a:n", "a:[nasal]"),
        ("b:p d:t g:k", "b:p d:t g:k"),
    ],
)
def test_sets_name_exactly_the_arcs_of_an_arrow(arcs, label):
    machine, labels = pynini.accep(""), labels_of(SYMBOLS)
    for arc in arcs.split():
        machine.add_arc(0, pynini.Arc(labels[arc[0]], labels[arc[-1]], 0, 0))
    source = draw_machine(from_pynini(machine, SYMBOLS, SYMBOLS), "", SETS).source
    assert re.findall(r'0 -> 0 \[label="?(.*?)"?\]\n', source) == [label]
