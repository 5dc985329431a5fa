"""What OpenFst makes of a model, through pynini alone."""

import pynini


def best_strings(machines, symbols, n=1):
    """The n cheapest distinct outputs for a string of input symbols, as (text, cost)."""
    table = machines[0].input_symbols()
    lattice = pynini.Fst()
    lattice.add_states(len(symbols) + 1)
    for state, symbol in enumerate(symbols):
        lattice.add_arc(state, pynini.Arc(table.find(symbol), table.find(symbol), 0, state + 1))
    lattice.set_start(0).set_final(len(symbols))
    for machine in machines:
        lattice = pynini.compose(lattice, machine)
    best = pynini.shortestpath(lattice.project("output").rmepsilon(), nshortest=n, unique=True)
    paths = best.paths(output_token_type=machines[-1].output_symbols())
    return sorted(((text, float(weight)) for _, text, weight in paths.items()), key=lambda row: row[1])


def read_far(path):
    archive, machines = pynini.Far(str(path)), {}
    while not archive.done():
        machines[archive.get_key()] = archive.get_fst()
        archive.next()
    return machines
