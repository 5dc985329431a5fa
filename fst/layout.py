"""The named tuples of arrays that Python hands to the kernels. Kernels allocate nothing themselves."""

from typing import NamedTuple

import numpy as np

from fst.machine import Machine

FULL = -1
"""A kernel's answer when its work space is too small."""
CYCLIC = -2
"""A kernel's answer when a machine can loop without reading."""


def record(**fields: str) -> np.dtype:
    return np.dtype(list(fields.items()), align=True)


LATTICE_NODE = record(first="i4", level="i4", final="f4", future="f4")
LATTICE_ARC = record(label="i4", target="i4", weight="f4")
LATTICE_SIZE = record(nodes="i4", is_string="i4", counted="i4")
NODE = record(cost="f4", state="i4", subset="i4", below="i4", parent="i4", label="i4", pushed="f4", flags="i4")
EXITS = record(first="i4", end="i4", final="f4", final_pushed="f4")
LINK = record(label="i4", target="i4", weight="f4", pushed="f4")
COLUMN = record(top="i4", best="i4", mask="i4")
VISIT = record(future="f4", cursor="i4", level="i4", place="i4")
STEP = record(key="i8", subset="i4", pushed="f4")
STEPS = 1 << 19
SUBSET = record(first="i4", end="i4", final="f4")
MEMBER = record(states="i8", residual="f8")
MOVE = record(states="i8", cost="f8", machine="i4", label="i4", written="i4")
SPAN = record(key="i8", first="i4", end="i4")
JUMP = record(target="i4", weight="f4", written="i4", mask="i4")
JUMP_COUNTS = record(era="i8", spans="i4", jumps="i4")
SPANS, TUPLES = 1 << 19, 1 << 17
FRONT_JUMPS, LAST_JUMPS = 1 << 22, 1 << 21
MOST_MOVES, KEPT_NODES = 4_096, 1 << 15
"""A state with more epsilon paths, or a word with more nodes in its margin, is left to the search without jumps."""
PARTIAL_PATH = record(estimate="f8", cost="f8", node="i4", prefix="i4", image="i4", state="i4")
BACKOFF_STATE = record(walk="i8", column="i8", length="i4", beam="f4")
SHORTCUT = record(key="i8", column="i8", cost="f4")
SHORTCUTS = 512
PLACE = record(state="i4", label="i4", place="i4")
PLACES = 1 << 15
BLOCK = record(block="i4", arcs="i4", states="i4", children="i4", small="i4", first="i4")
ENTRY = record(next="i4", node="i4", column="i4", slot="i4", label="i4", weight="f4", pushed="f4", taken="i8")
TRIE_HEAD, DEPTHS, SLOTS = 3, 18, 1 << 16
LONGEST_INPUT, FUTURES, WAITING, BUCKETS = 126, 1 << 19, 1 << 17, 384
RESULT = record(string="i4", end="i4", cost="f4")


class MachineView(NamedTuple):
    start: int
    size: int
    states: np.ndarray
    arcs: np.ndarray


def view(machine: Machine) -> MachineView:
    return MachineView(machine.start, len(machine.states), machine.states, machine.arcs)


class Chain(NamedTuple):
    """Machines of which each reads what the one before writes. `views` may have more, as it cannot be empty."""

    total: int
    views: list[MachineView]


class InputTrie(NamedTuple):
    """Three views of what `fst.input_trie` packs."""

    size: int
    words: np.ndarray
    halves: np.ndarray
    weights: np.ndarray


NO_TRIE = InputTrie(0, np.zeros(0, "<i4"), np.zeros(0, "<u2"), np.zeros(0, "<f4"))


class Table(NamedTuple):
    """A hash table that numbers integer keys in order of arrival."""

    capacity: int
    mask: int
    used: np.ndarray
    slots: np.ndarray
    keys: np.ndarray
    homes: np.ndarray


def new_table(capacity: int) -> Table:
    slots = 1 << (2 * capacity - 1).bit_length()
    arrays = np.zeros(slots, "i4"), np.empty(capacity, "i8"), np.empty(capacity, "i4")
    return Table(capacity, slots - 1, np.zeros(1, "i8"), *arrays)


class Lattice(NamedTuple):
    """An acyclic acceptor with no dead ends, sorted by level and topologically. It starts in node 0.

    A node's level is the most labels below `counted` on a path to it, and its future the least cost to the end.
    """

    capacity: int
    size: np.ndarray
    nodes: np.ndarray
    arcs: np.ndarray


class Graph(NamedTuple):
    """A lattice composed with a machine, as the search leaves it: unsorted, with dead ends."""

    link_capacity: int
    table: Table
    nodes: np.ndarray
    exits: np.ndarray
    links: np.ndarray
    columns: np.ndarray
    level_best: np.ndarray
    visits: np.ndarray
    stack: np.ndarray
    order: np.ndarray


class Closure(NamedTuple):
    """The tuples of a chain's states that some moves lead to."""

    capacity: int
    moves: np.ndarray
    reached: Table
    costs: np.ndarray
    written: np.ndarray


class Jumps(NamedTuple):
    """Remembers where a state leads on one label, epsilon moves included. A span holds the jumps of one such pair."""

    capacity: int
    used: np.ndarray
    """Its era is added to every key, so that a restart makes them all stale."""
    spans: np.ndarray
    items: np.ndarray
    written: Table
    """Output string n + 1 is entry n: a shorter string and a label."""


def _new_jumps(capacity: int) -> Jumps:
    spans, items = np.zeros(SPANS, SPAN), np.empty(capacity, JUMP)
    return Jumps(capacity, np.zeros(1, JUMP_COUNTS), spans, items, new_table(TUPLES))


class Composed(NamedTuple):
    """The last machines, composed as far as the search has asked."""

    jumps: Jumps
    tuples: Table
    finals: np.ndarray


class Futures(NamedTuple):
    """Of one string in an input trie, and the queue of the search that they guide."""

    labels: np.ndarray
    depths: np.ndarray
    spans: np.ndarray
    """By place and depth."""
    costs: np.ndarray
    """For each place: the future of each slot, then from `extras[place]` the bias of each choice."""
    extras: np.ndarray
    waiting: np.ndarray
    buckets: np.ndarray


class Lookahead(NamedTuple):
    """The machines after the core, composed and determinised on their input as far as the search has asked."""

    labels: int
    member_capacity: int
    steps: np.ndarray
    opening: np.ndarray
    """The step to the first subset. Its key is added to every other, so that a restart makes them all stale."""
    table: Table
    subsets: np.ndarray
    members: np.ndarray
    closure: Closure


class BackoffMemory(NamedTuple):
    state: np.ndarray
    taken: np.ndarray
    """By output label: the last walk down the back-off arcs that met it."""
    shortcuts: np.ndarray
    places: np.ndarray
    labels: np.ndarray
    """The last string, whose search is still in the graph."""
    nodes_before: np.ndarray
    """By column: how many nodes there were before it was expanded."""


class Paths(NamedTuple):
    heap_capacity: int
    heap: np.ndarray
    prefixes: Table
    expanded: Table


class Workspace(NamedTuple):
    lattices: list[Lattice]
    graphs: list[Graph]
    """The second is the back-off search's own, and the third holds what is kept of a search by jumps."""
    lookahead: Lookahead
    memory: BackoffMemory
    paths: Paths
    futures: Futures
    front: Jumps
    """Of the machines before the core."""
    composed: Composed


def _new_graph(nodes: int, links: int) -> Graph:
    return Graph(
        links,
        new_table(nodes),
        np.empty(nodes, NODE),
        np.empty(nodes, EXITS),
        np.empty(links, LINK),
        np.empty(links + 2, COLUMN),
        np.empty(links + 2, "f4"),
        np.empty(nodes, VISIT),
        np.empty(nodes + 2, "i4"),
        np.empty(nodes, "i4"),
    )


def new_workspace(nodes: int, labels: int) -> Workspace:
    """Room for `nodes` search nodes a word. Pages that are never touched cost only address space."""
    links = 8 * nodes
    lattices = [
        Lattice(links, np.zeros(1, LATTICE_SIZE), np.empty(links + 2, LATTICE_NODE), np.empty(links, LATTICE_ARC))
        for _ in range(2)
    ]
    subsets = min(2 * nodes, 1 << 16)
    members = max(min(4 * links, 128 * subsets), links, MOST_MOVES)
    lookahead = Lookahead(
        labels,
        members,
        np.zeros(STEPS, STEP),
        np.zeros(1, STEP),
        new_table(subsets),
        np.empty(subsets + 1, SUBSET),
        np.empty(members, MEMBER),
        Closure(
            members,
            np.empty(members, MOVE),
            new_table(nodes // 8),
            *(np.empty(nodes // 8, kind) for kind in ("f8", "i4")),
        ),
    )
    paths = Paths(links, np.empty(links, PARTIAL_PATH), new_table(nodes), new_table(nodes))
    memory = BackoffMemory(
        np.zeros(1, BACKOFF_STATE),
        np.zeros(labels, "i8"),
        np.zeros(SHORTCUTS, SHORTCUT),
        np.zeros(PLACES, PLACE),
        np.empty(links, "i4"),
        np.empty(links + 2, "i4"),
    )
    places = LONGEST_INPUT + 3
    futures = Futures(
        np.zeros(places, "i4"),
        np.zeros(places, "i4"),
        np.zeros(places * DEPTHS, BLOCK),
        np.zeros(FUTURES + SLOTS, "f4"),  # no slot or choice, however damaged, reaches beyond it
        np.zeros(places, "i4"),
        np.empty(WAITING, ENTRY),
        np.empty(BUCKETS, "i4"),
    )
    seldom = 1 if nodes <= KEPT_NODES else 4  # few words get to a large work space, and it has less to remember
    composed = Composed(_new_jumps(LAST_JUMPS // seldom), new_table(TUPLES), np.empty(TUPLES, "f4"))
    kept = min(nodes, KEPT_NODES)
    graphs = [_new_graph(nodes, links), _new_graph(nodes, links), _new_graph(kept, 8 * kept)]
    return Workspace(lattices, graphs, lookahead, memory, paths, futures, _new_jumps(FRONT_JUMPS // seldom), composed)


class Machines(NamedTuple):
    views: list[MachineView]
    """The cascade, then a machine that copies whatever the core writes."""
    core: int
    total: int
    inputs: int
    outputs: int
    """The core's own numbers of labels. Higher ones pass through it, as if each state had a loop for them."""
    counted: np.ndarray
    """By machine: the labels below this one measure progress through its output. The others are only tags."""
    pruned: np.ndarray
    """By machine: whether the front beam applies to its output."""
    masks: "Strings"
    """By machine before the core, and by state: the labels that can be read next."""
    guides: Chain
    """What the lookahead follows: the machines after the core, or some of them."""
    last: Chain
    """The machines that a single best path goes through together."""
    backoff: int
    trie: InputTrie
    equivalence: MachineView
    """Outputs that it maps to one string count as one. With no states, every output is its own."""


class Strings(NamedTuple):
    """String i is `items[bounds[i]:bounds[i + 1]]`."""

    total: int
    bounds: np.ndarray
    items: np.ndarray


class Settings(NamedTuple):
    needed: int
    """The search widens until it has this many paths, or all."""
    limit: int
    """Further paths that the search has already met are returned too, up to this many."""
    beam: float
    front_beam: float
    spread: float
    """How far behind the best the further paths may be, where the core has a trie."""
    slack: float
    """Where exact search starts: how far behind the core's best path the lattice is kept."""
    stop_at_core: int
    """1: give the core's outputs and their costs so far, in the order of their costs with the later machines'."""


class Biases(NamedTuple):
    """Costs for what the core writes at each place of each string: `costs[bounds[i] + place, classes[output]]`."""

    width: int
    """The number of classes; 0 if there are no such costs."""
    classes: np.ndarray
    bounds: np.ndarray
    costs: np.ndarray


NO_BIASES = Biases(0, np.zeros(0, "i4"), np.zeros(0, "i8"), np.zeros(0, "f4"))


class Results(NamedTuple):
    capacity: int
    label_capacity: int
    used: np.ndarray
    rows: np.ndarray
    labels: np.ndarray
    faults: np.ndarray


class Search(NamedTuple):
    machines: Machines
    settings: Settings
    strings: Strings
    biases: Biases
    first: int
    results: Results
    workspace: Workspace


class Masking(NamedTuple):
    machine: MachineView
    masks: np.ndarray


class Audit(NamedTuple):
    machine: MachineView
    arcs: int
    inputs: int
    outputs: int


class Product(NamedTuple):
    left: MachineView
    right: MachineView
    table: Table
    most_arcs: int
    write: int
    states: np.ndarray
    arcs: np.ndarray


class Spelling(NamedTuple):
    strings: Strings
    names: Strings
    text: np.ndarray


class KeySearch(NamedTuple):
    size: int
    text: np.ndarray
    keys: Strings
    spans: np.ndarray
