"""The AT&T text format, as OpenFst's `fstprint`, foma's `write att` and `hfst-fst2txt` write it.

An arc is `source target input output [cost]`, or in an acceptor `source target symbol [cost]`. A final state is
`state [cost]`.
"""

import math
import re
from collections.abc import Iterator

import numpy as np
import pynini

from fst.errors import FstError
from fst.machine import Machine

NOTHING = "@0@"
EPSILONS = (NOTHING, "@_EPSILON_SYMBOL_@", "<eps>", "<epsilon>")
_ESCAPES = {"@_SPACE_@": " ", "@_TAB_@": "\t", "@_COLON_@": ":"}
_XEROX_SYMBOL = re.compile(r"@0@|@_[A-Z]+_SYMBOL_@")
_NUMBER = re.compile(r"[0-9]{1,9}")
_COST = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?|[Ii]nf(inity)?")
_ARCS_AT_ONCE = 100_000


class AttError(FstError):
    """Its arguments are the cause and the line's number."""


def read_att(text: str, by_name: bool = False) -> pynini.Fst:
    """If every label is a number, and they are not to be read `by_name`, the machine has no symbol tables."""
    rows = {number: _fields(line) for number, line in enumerate(re.split(r"\r?\n", text), 1) if line.strip()}
    widths = {len(row) for row in rows.values()}
    is_acceptor = 3 in widths and 5 not in widths and all(_COST.fullmatch(r[3]) for r in rows.values() if len(r) == 4)
    for number, row in rows.items():
        if row == ["--"]:
            raise AttError("a second machine starts here, and a file can hold only one", number)
        if len(row) > 5 or not all(row) or not all(map(_NUMBER.fullmatch, row[: 1 + (len(row) > 2)])):
            raise AttError("this is neither an arc (source, target, input, output, cost) nor a final state", number)
        if len(row) == 3 or (len(row) == 4 and is_acceptor):
            row.insert(3, row[2])
        if len(row) in (2, 5) and not (_COST.fullmatch(row[-1]) and float(row[-1]) > -1e30):
            raise AttError(f"{row[-1]!r} is not a cost", number)
    names = dict.fromkeys(name for row in rows.values() for name in row[2:4])
    machine, table = pynini.Fst(), pynini.SymbolTable("symbols")
    if by_name or not all(map(_NUMBER.fullmatch, names)):
        table.add_symbol(NOTHING, 0)
        labels = {name: 0 if name in EPSILONS else table.add_symbol(_unescaped(name)) for name in names}
        machine.set_input_symbols(table).set_output_symbols(table)
    else:
        labels = {name: int(name) for name in names}
    # OpenFst starts where the first line does. foma and HFST start at 0, whatever the order of the lines.
    first = [0] * any(map(_XEROX_SYMBOL.fullmatch, names))
    named = (int(state) for row in rows.values() for state in row[: 1 + (len(row) > 2)])
    states = {state: machine.add_state() for state in dict.fromkeys([*first, *named])}
    for row in rows.values():
        source, cost = states[int(row[0])], float(row[-1]) if len(row) in (2, 5) else 0.0
        if len(row) <= 2:
            machine.set_final(source, cost)
        elif cost < math.inf:
            machine.add_arc(source, pynini.Arc(labels[row[2]], labels[row[3]], cost, states[int(row[1])]))
    return machine.set_start(0) if states else machine


def _fields(line: str) -> list[str]:
    """foma writes the symbol for a space as a space."""
    if "\t" not in line:
        return line.split()
    return [field.strip(" ") or field for field in line.rstrip("\t").split("\t")]


def _unescaped(name: str) -> str:
    for escape, character in _ESCAPES.items():
        name = name.replace(escape, character)
    return name


def att_pieces(machine: Machine) -> Iterator[bytes]:
    """The start is state 0 and comes first, so that all three tools agree on it. Costs of 0 are left out."""
    inputs, outputs = (
        [NOTHING, *(name.replace(" ", "@_SPACE_@").replace("\t", "@_TAB_@") for name in names[1:])]
        for names in (machine.inputs, machine.outputs)
    )
    if not len(machine.states) or machine.start < 0:
        return
    numbers = np.arange(len(machine.states))
    numbers[[0, machine.start]] = machine.start, 0
    sources, finals = numbers[machine.sources()], machine.states["final"][numbers]
    order = np.argsort(sources, kind="stable")
    if len(order) and sources[order[0]] == 0:
        for first in range(0, len(order), _ARCS_AT_ONCE):
            arcs = machine.arcs[chosen := order[first : first + _ARCS_AT_ONCE]]
            columns = sources[chosen], numbers[arcs["target"]], arcs["input"], arcs["output"], arcs["weight"]
            rows = zip(*(column.tolist() for column in columns), strict=True)
            yield "".join(f"{s}\t{t}\t{inputs[i]}\t{outputs[o]}{_cost(cost)}\n" for s, t, i, o, cost in rows).encode()
    else:
        finals = finals[:1]
    yield "".join(f"{state}{_cost(cost)}\n" for state, cost in enumerate(finals.tolist()) if cost < math.inf).encode()


def _cost(cost: float) -> str:
    return f"\t{cost:.9g}" if cost else ""
