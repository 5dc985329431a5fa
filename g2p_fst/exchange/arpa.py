"""The `ngram` machine as an ARPA back-off model of graphones."""

import re
from collections.abc import Iterator
from itertools import takewhile
from pathlib import Path
from typing import NamedTuple

import numpy as np

from fst.files import replacing
from fst.machine import Machine
from g2p_fst.archive.contents import Archive
from g2p_fst.errors import InputError
from g2p_fst.symbols.chunks import chunk_of

START, END = "<s>", "</s>"
KENLM_ORDER = 6
"""The highest that KenLM reads, as it is usually built."""
NEVER = -99
NEGLIGIBLE = 1e-6
"""Less probability than this is lost in the rounding of the machine's weights."""
_ESCAPED = re.compile(r"[%}|_\s\x00-\x1f\x7f]")


class Table(NamedTuple):
    """One row an n-gram, sorted by state and then by token. Token 0 is the end of the word."""

    states: np.ndarray
    tokens: np.ndarray
    probabilities: np.ndarray
    targets: np.ndarray
    """The state that it leads to; 0 at the end of the word."""
    names: list[str]


def write_arpa(archive: Archive, path: Path) -> None:
    if "ngram" not in archive.machines:
        raise InputError("the model has no n-gram, as its grammar has no lexicon")
    if not archive.manifest.backoff:
        raise InputError("an imported model cannot be written as ARPA", hint="Phonetisaurus's own .arpa file has it.")
    with replacing(path) as file:
        file.writelines(line.encode() for line in _lines(archive.machines["ngram"]))


def kenlm_note(path: Path) -> str | None:
    """Advice, if KenLM would refuse this ARPA file."""
    with open(path, "rb") as file:
        order = sum(line.startswith(b"ngram ") for line in takewhile(bytes.strip, file))
    if order <= KENLM_ORDER:
        return None
    return (
        f"The order is {order}, and KenLM reads up to {KENLM_ORDER} unless it is built with -DKENLM_MAX_ORDER={order}. "
        f"For the usual build, train with --order {KENLM_ORDER}."
    )


def token_name(letter: str, chunk: str) -> str:
    """`letter}phone|phone`, or `letter}_` if it is silent, with those signs and spaces escaped as in a URL."""
    return f"{_escape(letter)}}}{'|'.join(map(_escape, chunk_of(chunk))) or '_'}"


def _escape(text: str) -> str:
    return _ESCAPED.sub(lambda match: "".join(f"%{byte:02X}" for byte in match[0].encode()), text)


def _lines(machine: Machine) -> Iterator[str]:
    table = _table(machine)
    lengths, openers = _contexts(machine, table)
    backoffs = np.log10(_normalise(machine, table, lengths))
    orders = lengths[table.states]
    counts = np.bincount(orders)
    counts[0] += 1  # START
    yield "\\data\\\n" + "".join(f"ngram {order}={count}\n" for order, count in enumerate(counts, 1))
    histories = {0: ""}
    for order in range(len(counts)):
        yield f"\n\\{order + 1}-grams:\n"
        longer = {}
        if order == 0:
            yield f"{NEVER}\t{START}" + (f"\t{backoffs[machine.start]:.7f}\n" if machine.start else "\n")
            longer[machine.start] = START + " "
        rows = np.flatnonzero(orders == order)
        opened = np.where(openers[table.targets[rows]] == rows, table.targets[rows], 0)
        columns = table.states[rows], table.tokens[rows], np.log10(table.probabilities[rows]), opened, backoffs[opened]
        for state, token, score, context, backoff in zip(*(column.tolist() for column in columns), strict=True):
            text = histories[state] + table.names[token]
            if context:
                longer[context] = text + " "
            yield f"{score:.7f}\t{text}\t{backoff:.7f}\n" if context else f"{score:.7f}\t{text}\n"
        histories = longer
    yield "\n\\end\\\n"


def _table(machine: Machine) -> Table:
    reads, finals = machine.arcs["input"] != 0, np.flatnonzero(np.isfinite(machine.states["final"]))
    arcs, width, ends = machine.arcs[reads], len(machine.outputs), np.zeros(len(finals), np.int64)
    pairs, tokens = np.unique(arcs["input"].astype(np.int64) * width + arcs["output"], return_inverse=True)
    names = [END, *(token_name(machine.inputs[pair // width], machine.outputs[pair % width]) for pair in pairs)]
    states, tokens = np.append(machine.sources()[reads], finals), np.append(tokens + 1, ends)
    costs = np.append(arcs["weight"], machine.states["final"][finals]).astype(np.float64)
    order = np.lexsort((tokens, states))
    return Table(states[order], tokens[order], np.exp(-costs[order]), np.append(arcs["target"], ends)[order], names)


def _contexts(machine: Machine, table: Table) -> tuple[np.ndarray, np.ndarray]:
    """For each state: the length of its context, and the row of the n-gram that is that context.

    An arc lengthens the context by one token at most, so that row is the first way there from the empty context.
    """
    lengths, openers = np.full(len(machine.states), -1), np.full(len(machine.states), -1)
    lengths[machine.start], lengths[0] = 1, 0
    length = 0
    while length <= lengths.max():
        rows = np.flatnonzero((lengths[table.states] == length) & (lengths[table.targets] < 0))
        length += 1
        lengths[table.targets[rows]], openers[table.targets[rows]] = length, rows
    if lengths.min() < 0:
        raise InputError("the model's `ngram` machine is not a back-off n-gram")
    return lengths, openers


def _normalise(machine: Machine, table: Table, lengths: np.ndarray) -> np.ndarray:
    """The back-off weights with which each context sums to 1. Those in the machine were raised for the search.

        gamma(h) = (1 - sum p(t | h)) / (1 - sum p(t | h')),  over the tokens t that h lists

    Where that leaves nothing to back off with, or to, the table's probabilities are scaled to fit.
    """
    total, silent = len(machine.states), machine.arcs["input"] == 0
    shorter, backoffs = np.zeros(total, np.int64), np.ones(total)
    shorter[machine.sources()[silent]] = machine.arcs["target"][silent]
    keys = table.states * len(table.names) + table.tokens

    def probability(states: np.ndarray, tokens: np.ndarray) -> np.ndarray:
        wanted = states * len(table.names) + tokens
        places = np.minimum(np.searchsorted(keys, wanted), len(keys) - 1)
        found = np.where(keys[places] == wanted, table.probabilities[places], 0)
        if (missing := (keys[places] != wanted) & (states != 0)).any():
            found[missing] = backoffs[states[missing]] * probability(shorter[states[missing]], tokens[missing])
        return found

    for length in range(lengths.max() + 1):
        rows = np.flatnonzero(lengths[table.states] == length)
        states = table.states[rows]
        listed = np.bincount(states, table.probabilities[rows], total)[states]
        room = 1 - np.bincount(states, probability(shorter[states], table.tokens[rows]), total)[states]
        has_room = (room > NEGLIGIBLE) & (length > 0)
        left = np.where(has_room, np.maximum(1 - listed, NEGLIGIBLE), 0)
        table.probabilities[rows] *= (1 - left) / listed
        backoffs[states[has_room]] = left[has_room] / room[has_room]
    return backoffs
