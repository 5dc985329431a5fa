import math
from dataclasses import replace

import pytest

from fst.errors import FstError
from fst.far import Far, write_far
from fst.machine import EPSILON, Machine, symbol_table
from fst.openfst import from_pynini
from tests import oracle

INPUTS, OUTPUTS = symbol_table("aä"), symbol_table(["ʃ", "k s"])
ARCS = [(0, "a", "ʃ", 0.5, 1), (0, "ä", "k s", 1.5, 0), (1, EPSILON, "ʃ", 2.0, 2)]
MACHINE = Machine.from_arcs(ARCS, {2: 0.25}, INPUTS, OUTPUTS)


@pytest.fixture
def path(tmp_path):
    write_far(tmp_path / "a.far", {"one": MACHINE, "note": b"any\0\xff bytes", "two": MACHINE})
    return tmp_path / "a.far"


def contents(machine):
    return machine.start, machine.states.tolist(), machine.arcs.tolist(), machine.inputs, machine.outputs


def test_an_archive_round_trips(path):
    archive = Far(path)
    assert archive.names() == ["note", "one", "two"]
    assert bytes(archive.attachment("note")) == b"any\0\xff bytes"
    assert contents(archive.machine("one")) == contents(archive.machine("two")) == contents(MACHINE)


def test_pynini_reads_the_archive(path):
    machines = oracle.read_far(path)
    assert list(machines) == ["note", "one", "two", "~checksum"]
    assert machines["two"].verify()
    assert oracle.best_strings([machines["two"]], "äa") == [("k␣s ʃ ʃ", 4.25)]
    assert contents(from_pynini(machines["one"], INPUTS, OUTPUTS)) == contents(MACHINE)


@pytest.mark.parametrize(
    ("array", "field", "value"),
    [
        ("arcs", "target", 3),
        ("arcs", "target", -1),
        ("arcs", "input", 3),
        ("arcs", "output", -1),
        ("arcs", "weight", math.nan),
        pytest.param("arcs", "input", 2, id="unsorted"),
        ("states", "first", 1),
        ("states", "arcs", 1000),
        ("states", "final", math.nan),
        ("states", "input_epsilons", 1),
    ],
)
def test_corrupt_arrays_are_refused(path, array, field, value):
    damaged = getattr(MACHINE, array).copy()
    damaged[field][0] = value
    if (field, value) == ("input", 2):
        damaged["weight"][0] = 9
    write_far(path, {"one": replace(MACHINE, **{array: damaged})})
    with pytest.raises(FstError, match="damaged"):
        Far(path).machine("one")


def test_an_archive_cut_short_is_refused(path, tmp_path):
    whole = path.read_bytes()
    for size in range(0, len(whole), 7):
        (cut := tmp_path / f"{size}.far").write_bytes(whole[:size])
        with pytest.raises(FstError):
            Far(cut).machine("two")
