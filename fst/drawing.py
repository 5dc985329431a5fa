"""Machines as Graphviz pictures."""

import textwrap
from collections import Counter, defaultdict
from collections.abc import Collection, Mapping, Sequence
from itertools import pairwise

import graphviz
import numpy as np

from fst.errors import FstError
from fst.machine import Machine

FORMATS = ("svg", "png", "pdf", "dot")
MOST_STATES, MOST_ARROWS, MOST_ARCS = 120, 500, 100_000
MOST_LABELS = 40
"""On one arrow. The others are counted."""
ANY_SYMBOL = "Σ"
_LABEL_WIDTH = 28
_FONT = {"fontname": "DejaVu Sans", "fontsize": "12"}


def draw_machine(machine: Machine, title: str, sets: Mapping[str, Collection[str]] | None = None) -> graphviz.Digraph:
    """Arcs that differ only in their symbols share one arrow, on which those that change a symbol come first.

    The name of one of the `sets` stands for its symbols wherever that is shorter, and Σ for all in the symbol table.
    """
    too_large = FstError(
        f"it has {len(machine.states):,} states and {len(machine.arcs):,} arcs, "
        f"and a picture is readable up to {MOST_STATES} states and {MOST_ARROWS} arrows"
    )
    if len(machine.states) > MOST_STATES or len(machine.arcs) > MOST_ARCS:
        raise too_large
    arrows: dict[tuple[int, int], dict[str, set[tuple[str, str]]]] = defaultdict(lambda: defaultdict(set))
    for source, (read, written, weight, target) in zip(machine.sources().tolist(), machine.arcs.tolist(), strict=True):
        pair = machine.inputs[read] if read else "ε", machine.outputs[written] if written else "ε"
        arrows[source, target][_weight(weight)].add(pair)
    if len(arrows) > MOST_ARROWS:
        raise too_large
    graph = _graph(title)
    graph.attr(ranksep="1.2", nodesep="0.4")  # room for the labels of loops, which `dot` does not reserve
    _add_states(graph, machine, range(len(machine.states)), numbered=True)
    inputs, outputs = (_sets_within(table[1:], sets or {}) for table in (machine.inputs, machine.outputs))
    for (source, target), by_weight in arrows.items():
        lines = [_listing(_labels(pairs, inputs, outputs)) + weight for weight, pairs in by_weight.items()]
        graph.edge(str(source), str(target), _text("\n".join(lines)))
    return graph


def draw_lattice(lattice: Machine, title: str) -> graphviz.Digraph:
    """An acyclic acceptor whose weights are pushed to the start. A run without branches is one arrow."""
    leaving = defaultdict(list)
    for source, (label, _, weight, target) in zip(lattice.sources().tolist(), lattice.arcs.tolist(), strict=True):
        leaving[source].append((lattice.inputs[label], weight, target))
    entering, finals = Counter(lattice.arcs["target"].tolist()), lattice.states["final"]
    junctions = [
        state
        for state, final in enumerate(finals)
        if entering[state] != 1 or len(leaving[state]) != 1 or final < np.inf
    ]
    best, state = set(), lattice.start
    while leaving[state] and (arc := min(leaving[state], key=lambda arc: arc[1]))[1] < finals[state]:
        best.add((state, arc[0]))
        state = arc[2]
    graph = _graph(title)
    _add_states(graph, lattice, junctions, numbered=False)
    for source in junctions:
        for symbol, weight, target in leaving[source]:
            style = {"penwidth": "2.5"} if (source, symbol) in best else {"color": "gray45"}
            while target not in junctions:
                following, more, target = leaving[target][0]
                symbol, weight = f"{symbol} {following}", weight + more
            graph.edge(str(source), str(target), _text(symbol + _weight(weight)), **style)
    return graph


def draw_cascade(machines: Sequence[tuple[str, Machine]], title: str) -> graphviz.Digraph:
    graph = _graph(title)
    for place, (name, machine) in enumerate(machines):
        label = f"{name}\nstates: {len(machine.states):,}\narcs: {len(machine.arcs):,}"
        graph.node(str(place), _text(label), shape="box", style="rounded")
    graph.edges(pairwise(map(str, range(len(machines)))))
    return graph


def render(graph: graphviz.Digraph, format: str) -> bytes:
    if format == "dot":
        return str(graph.source).encode()
    try:
        return bytes(graph.pipe(format=format, quiet=True))
    except graphviz.ExecutableNotFound:
        raise FstError("Graphviz's program `dot` is not installed. Install Graphviz, or write a .dot file") from None
    except graphviz.CalledProcessError as error:
        raise FstError(f"Graphviz's program `dot` failed: {error.stderr.decode(errors='replace').strip()}") from None


def _graph(title: str) -> graphviz.Digraph:
    layout = {"rankdir": "LR", "label": _text(title), "labelloc": "t", "pad": "0.2"}
    return graphviz.Digraph(graph_attr=_FONT | layout, node_attr=_FONT | {"shape": "circle"}, edge_attr=_FONT)


def _add_states(graph: graphviz.Digraph, machine: Machine, states: Sequence[int], numbered: bool) -> None:
    for state in states:
        final = float(machine.states["final"][state])
        look = {"shape": "doublecircle"} if final < np.inf else {}
        look |= {"style": "filled", "fillcolor": "lightblue"} if state == machine.start else {}
        label = (str(state) if numbered else "") + (_weight(final) if final < np.inf else "")
        graph.node(str(state), label, width="0.2", **look)


def _sets_within(table: Collection[str], sets: Mapping[str, Collection[str]]) -> dict[str, set[str]]:
    """A name that is also a symbol goes in angle brackets."""
    return {
        f"⟨{name}⟩" if name in table else name: set(table).intersection(members)
        for name, members in {**sets, ANY_SYMBOL: table}.items()
    }


def _labels(pairs: set[tuple[str, str]], inputs: dict[str, set[str]], outputs: dict[str, set[str]]) -> list[str]:
    """A name alone copies any of its symbols. On one side of a colon, it has a single symbol on the other."""
    changes = {(read, written) for read, written in pairs if read != written}
    ways = Counter(read for read, _ in changes), Counter(written for _, written in changes)
    by_read, by_written = defaultdict(set), defaultdict(set)
    for read, written in changes:
        if ways[0][read] > ways[1][written]:
            by_read[read].add(written)
        else:
            by_written[written].add(read)
    labels = [f"{read}:{name}" for read, own in by_read.items() for name in _abbreviated(own, outputs)]
    labels += [f"{name}:{written}" for written, own in by_written.items() for name in _abbreviated(own, inputs)]
    copies = _abbreviated({read for read, _ in pairs - changes}, inputs)
    return [label.replace(" ", "\N{NO-BREAK SPACE}") for label in (*sorted(labels), *copies)]


def _abbreviated(symbols: set[str], sets: dict[str, set[str]]) -> list[str]:
    """Exactly these symbols, as names, differences such as V−{a e} or Σ−V, and the rest. The choice is greedy."""
    names, left = [], set(symbols)
    while len(left) > 1:
        options = []
        for name, members in sets.items():
            if len(covered := members & left) > 1:
                excluded = _abbreviated_exactly(members - symbols, sets)
                options.append((len(covered) - 1 - 2 * len(excluded), name, excluded))
        saving, name, excluded = max(options, key=lambda option: option[0], default=(0, "", []))
        if saving < 1:
            break
        listed = " ".join(excluded)
        names.append(name if not excluded else f"{name}−{listed}" if len(excluded) == 1 else f"{name}−{{{listed}}}")
        left -= sets[name]
    return names + sorted(left)


def _abbreviated_exactly(symbols: set[str], sets: dict[str, set[str]]) -> list[str]:
    """Without differences."""
    names, left = [], set(symbols)
    for name in sorted((name for name in sets if sets[name] <= symbols), key=lambda name: -len(sets[name])):
        if len(sets[name] & left) > 1:
            names.append(name)
            left -= sets[name]
    return names + sorted(left)


def _listing(labels: list[str]) -> str:
    text = " ".join(labels[:MOST_LABELS])
    rest = f"\n… and {len(labels) - MOST_LABELS:,} more" if len(labels) > MOST_LABELS else ""
    return textwrap.fill(text, _LABEL_WIDTH, break_long_words=False, break_on_hyphens=False) + rest


def _weight(weight: float) -> str:
    return f" / {weight:.2f}" if abs(weight) >= 0.005 else ""


def _text(text: str) -> str:
    """Graphviz would otherwise interpret backslashes, entities and <markup>."""
    return text.replace("\\", "\\\\").replace("&", "&amp;").replace("<", "&lt;").replace("\n", "\\n")
