"""A back-off model's arcs and states again, grouped by the input labels of their n-grams.

All that a string can meet at one place then lies in one block for each order, and the exact cost from every such state
to the end of the string takes one pass over a few short arrays. `fst.kernels.futures` makes that pass.

A block stands for a string of inputs. It has the arcs that read its last label after the others, and the states whose
history it is. A state's *slot* is its place among the states of its block and of all that block's suffixes, shortest
first. Final weights are arcs that read label 0, and the start's history is the label after the last. In 32-bit words:

    the machine's numbers of states and arcs; the root block's place; for each input, where its outputs begin; outputs
    blocks, each: 16-bit counts of arcs, states and children, and one unused
                  the arcs' weights, the states' back-off weights, the children's places
                  16-bit: the children's labels; the arcs' sources, targets and choices; the states' back-off targets

An arc's *choice* is its output's place among those of its input.
"""

from typing import NamedTuple

import numpy as np

from fst.errors import FstError
from fst.layout import DEPTHS, NO_TRIE, SLOTS, TRIE_HEAD, InputTrie
from fst.machine import Machine


class _Blocks(NamedTuple):
    """Block 0 is the root. The others are sorted by parent, then by label."""

    parents: np.ndarray
    labels: np.ndarray
    of_state: np.ndarray
    arcs: np.ndarray
    """Those that read, by block, source and weight. A final weight has the number of arcs plus its state's."""
    of_arc: np.ndarray


def input_trie(machine: Machine) -> bytes:
    """Empty if the machine is too wide or too deep for it. Its epsilon arcs must be an n-gram's back-off arcs."""
    states, arcs = machine.states, machine.arcs
    blocks = _blocks(machine) if len(machine.inputs) < SLOTS - 1 else None
    if blocks is None:
        return b""
    total, is_final = len(blocks.parents), blocks.arcs >= len(arcs)
    counts = [np.bincount(own, minlength=total).astype(np.int32) for own in (blocks.of_arc, blocks.of_state)]
    counts.append(np.bincount(blocks.parents[1:], minlength=total).astype(np.int32))
    in_block = np.empty(len(states), np.int32)
    by_block = np.argsort(blocks.of_state, kind="stable")
    in_block[by_block] = _ranks(counts[1])
    slots = _slots_before(blocks, counts[1], len(machine.inputs) + 1)[blocks.of_state] + in_block
    if max(slots.max(), *(count.max() for count in counts)) >= SLOTS:
        return b""
    real, ending = blocks.arcs[~is_final], blocks.arcs[is_final] - len(arcs)
    pairs = arcs["input"][real].astype(np.int64) * len(machine.outputs) + arcs["output"][real]
    known = np.unique(pairs[: np.searchsorted(blocks.parents[blocks.of_arc[~is_final]], 1)])
    firsts = np.searchsorted(known, np.arange(len(machine.inputs) + 1) * len(machine.outputs))
    choices = np.minimum(np.searchsorted(known, pairs), len(known) - 1)
    if len(known) == 0 or (known[choices] != pairs).any():  # the root lacks an arc that a longer history has
        return b""
    choices -= firsts[arcs["input"][real]]
    del pairs

    head = [len(states), len(arcs), 0, *(firsts + TRIE_HEAD + len(firsts)), *(known % len(machine.outputs))]
    sizes = 2 + sum(counts) + (3 * counts[0] + counts[1] + counts[2] + 1) // 2
    if len(head) + sizes.sum(dtype=np.int64) >= 1 << 30:
        return b""
    places = (len(head) + np.cumsum(sizes) - sizes).astype(np.int32)
    words = np.zeros(places[-1] + sizes[-1], "<i4")
    words[: len(head)], words[2] = head, places[0]
    halves, weights = words.view("<u2"), words.view("<f4")
    for field, count in enumerate(counts):
        halves[2 * places + field] = count
    small = 2 * (places + 2 + sum(counts))

    parents, rank = blocks.parents[1:], _ranks(counts[2])
    words[(places + 2 + counts[0] + counts[1])[parents] + rank] = places[1:]
    halves[small[parents] + rank] = blocks.labels[1:]

    rank, width = _ranks(counts[0]), counts[0][blocks.of_arc]
    at = places[blocks.of_arc] + 2 + rank
    weights[at[~is_final]], weights[at[is_final]] = arcs["weight"][real], states["final"][ending]
    at = (small + counts[2])[blocks.of_arc] + rank
    halves[at[~is_final]], halves[at[is_final]] = np.repeat(slots, states["arcs"])[real], slots[ending]
    halves[(at + width)[~is_final]] = slots[arcs["target"][real]]
    halves[(at + 2 * width)[~is_final]] = choices

    backing_off = np.flatnonzero(states["input_epsilons"])
    backoffs = arcs[states["first"][backing_off]]
    at = (places + 2 + counts[0])[blocks.of_state] + in_block
    weights[at] = np.inf
    weights[at[backing_off]] = backoffs["weight"]
    at = (small + counts[2] + 3 * counts[0])[blocks.of_state] + in_block
    halves[at[backing_off]] = slots[backoffs["target"]]
    return words.tobytes()


def trie_view(packed: bytes | memoryview, machine: Machine) -> InputTrie:
    """The kernels check each block as they meet it, so only the head is checked here."""
    if not packed:
        return NO_TRIE
    words = np.frombuffer(packed, "<i4", len(packed) // 4)
    end = TRIE_HEAD + len(machine.inputs) + 1
    firsts = words[TRIE_HEAD:end]
    fits = len(words) > end and list(words[:2]) == [len(machine.states), len(machine.arcs)]
    fits = fits and bool(firsts[0] == end and firsts[-1] == words[2] and (np.diff(firsts) >= 0).all())
    if not fits or not all(0 < output < len(machine.outputs) for output in words[end : words[2]].tolist()):
        raise FstError("the n-gram's trie was made for another n-gram")
    return InputTrie(len(words), words, words.view("<u2"), words.view("<f4"))


def _blocks(machine: Machine) -> _Blocks | None:
    """Breadth first from the root, state 0: the first arcs to reach a state spell its history."""
    states, arcs, labels = machine.states, machine.arcs, len(machine.inputs) + 1
    of_state = np.full(len(states), -1, np.int32)
    of_state[0], level, total = 0, np.zeros(1, np.int64), 1
    keys, members, owners = [np.zeros(1, np.int64)], [], []
    for depth in range(DEPTHS - 1):
        own, finals = states[level], level[states["final"][level] < np.inf]
        reading = own["arcs"] - own["input_epsilons"]
        leaving = np.repeat(own["first"] + own["input_epsilons"], reading) + _ranks(reading)
        wanted = np.repeat(of_state[level].astype(np.int64) * labels, reading) + arcs["input"][leaving]
        wanted = np.append(wanted, of_state[finals].astype(np.int64) * labels)
        order = np.argsort(wanted, kind="stable")
        wanted, leaving = wanted[order], np.append(leaving, len(arcs) + finals)[order].astype(np.int32)
        is_first = np.diff(wanted, prepend=-1) > 0
        keys.append(wanted[is_first])
        members.append(leaving)
        owners.append((total - 1 + np.cumsum(is_first)).astype(np.int32))
        total += len(keys[-1])
        targets = arcs["target"][leaving[leaving < len(arcs)]]
        is_new = of_state[targets] < 0
        of_state[targets[is_new]] = owners[-1][leaving < len(arcs)][is_new]
        level = np.sort(targets[is_new])
        if depth == 0 and machine.start != 0:
            keys.append(np.array([labels - 1]))
            of_state[machine.start], level, total = total, np.union1d(level, [machine.start]), total + 1
        if not len(level):
            parents, last_labels = (own.astype(np.int32) for own in np.divmod(np.concatenate(keys), labels))
            found = _Blocks(parents, last_labels, of_state, np.concatenate(members), np.concatenate(owners))
            return found if of_state.min() >= 0 else None
    return None


def _slots_before(blocks: _Blocks, states: np.ndarray, labels: int) -> np.ndarray:
    """By block: the states of its proper suffixes. The longest that is a block is found as by Aho and Corasick."""
    keys = blocks.parents[1:].astype(np.int64) * labels + blocks.labels[1:]
    suffixes, before = np.zeros((2, len(states)), np.int32)
    first, end = 1, 1 + int(np.searchsorted(blocks.parents[1:], 1))
    before[first:end] = states[0]
    while end < len(states):
        first, end = end, 1 + int(np.searchsorted(blocks.parents[1:], end))
        waiting = np.arange(first, end)
        shorter = suffixes[blocks.parents[waiting]]
        while len(waiting):
            wanted = shorter.astype(np.int64) * labels + blocks.labels[waiting]
            places = np.minimum(np.searchsorted(keys[: first - 1], wanted), first - 2)
            found = keys[places] == wanted
            suffixes[waiting[found]] = places[found] + 1
            going_on = ~found & (shorter > 0)
            waiting, shorter = waiting[going_on], suffixes[shorter[going_on]]
        before[first:end] = before[suffixes[first:end]] + states[suffixes[first:end]]
    return before


def _ranks(counts: np.ndarray) -> np.ndarray:
    """0 to count - 1, for each count in turn."""
    return np.arange(counts.sum(), dtype=np.int32) - np.repeat(np.cumsum(counts, dtype=np.int32) - counts, counts)
