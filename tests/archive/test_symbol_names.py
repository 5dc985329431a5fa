from itertools import product

import pynini

from fst.far import Far, write_far
from fst.machine import Machine, symbol_table

NAMES = symbol_table("".join(own) for length in (1, 2, 3) for own in product("a \t\n\r␣␉␊␍␛", repeat=length))
MACHINE = Machine.from_arcs([(0, " ", "␣", 0.0, 1)], {1: 0.0}, NAMES, (NAMES[0], *NAMES[:0:-1]))


def test_names_with_white_space_and_its_pictures_round_trip(tmp_path):
    write_far(tmp_path / "a.far", {"one": MACHINE})
    machine = Far(tmp_path / "a.far").machine("one")
    assert (machine.inputs, machine.outputs) == (MACHINE.inputs, MACHINE.outputs)


def test_openfst_sees_distinct_names_without_white_space(tmp_path):
    write_far(tmp_path / "a.far", {"one": MACHINE})
    stored = [name for _, name in pynini.Far(str(tmp_path / "a.far"))["one"].input_symbols()]
    assert len(set(stored)) == len(NAMES)
    assert all(name.split() == [name] for name in stored)
    assert [stored[NAMES.index(name)] for name in ("a a", "␣", "␛", "␛ ")] == ["a␣a", "␛␣", "␛␛", "␛␛␣"]
