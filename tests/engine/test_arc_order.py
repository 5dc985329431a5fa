import numpy as np
import pytest

from fst.machine import ARC, Machine


@pytest.mark.parametrize("size", [10, 100_000], ids=["small", "too wide for one key"])
def test_arcs_are_sorted_by_source_input_and_weight(size):
    rng, arcs = np.random.default_rng(1), np.zeros(500, ARC)
    sources, arcs["input"] = rng.choice([0, 1, size // 2, size - 1], (2, len(arcs)))
    arcs["weight"], arcs["target"] = rng.normal(size=len(arcs)).round(1) + 0.0, rng.integers(size, size=len(arcs))
    machine = Machine.from_arrays(0, np.zeros(size), sources, arcs, ("",) * size, ("",))
    assert machine.arcs.tolist() == arcs[np.lexsort((arcs["weight"], arcs["input"], sources))].tolist()
