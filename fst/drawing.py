"""Machines as Graphviz pictures."""

import textwrap
from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import pairwise

import graphviz
import numpy as np

from fst.errors import FstError
from fst.machine import Machine

FORMATS = ("svg", "png", "pdf", "dot")
MOST_STATES, MOST_ARROWS, MOST_ARCS = 120, 500, 100_000
MOST_LABELS = 40
"""On one arrow. The others are counted."""
_LABEL_WIDTH = 28
_FONT = {"fontname": "DejaVu Sans", "fontsize": "12"}


def draw_machine(machine: Machine, title: str) -> graphviz.Digraph:
    """Arcs that differ only in their symbols share one arrow, on which those that change a symbol come first."""
    too_large = FstError(
        f"it has {len(machine.states):,} states and {len(machine.arcs):,} arcs, "
        f"and a picture is readable up to {MOST_STATES} states and {MOST_ARROWS} arrows"
    )
    if len(machine.states) > MOST_STATES or len(machine.arcs) > MOST_ARCS:
        raise too_large
    arrows: dict[tuple[int, int], dict[str, list[tuple[bool, str]]]] = defaultdict(lambda: defaultdict(list))
    for source, (read, written, weight, target) in zip(machine.sources().tolist(), machine.arcs.tolist(), strict=True):
        pair = machine.inputs[read] if read else "ε", machine.outputs[written] if written else "ε"
        label = ":".join(name.replace(" ", "\N{NO-BREAK SPACE}") for name in dict.fromkeys(pair))
        arrows[source, target][_weight(weight)].append((pair[0] == pair[1], label))
    if len(arrows) > MOST_ARROWS:
        raise too_large
    graph = _graph(title)
    graph.attr(ranksep="1.2", nodesep="0.4")  # room for the labels of loops, which `dot` does not reserve
    _add_states(graph, machine, range(len(machine.states)), numbered=True)
    for (source, target), by_weight in arrows.items():
        lines = [_listing([label for _, label in sorted(labels)]) + weight for weight, labels in by_weight.items()]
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


def _listing(labels: list[str]) -> str:
    text = " ".join(labels[:MOST_LABELS])
    rest = f"\n… and {len(labels) - MOST_LABELS:,} more" if len(labels) > MOST_LABELS else ""
    return textwrap.fill(text, _LABEL_WIDTH, break_long_words=False, break_on_hyphens=False) + rest


def _weight(weight: float) -> str:
    return f" / {weight:.2f}" if abs(weight) >= 0.005 else ""


def _text(text: str) -> str:
    """Graphviz would otherwise interpret backslashes, entities and <markup>."""
    return text.replace("\\", "\\\\").replace("&", "&amp;").replace("<", "&lt;").replace("\n", "\\n")
