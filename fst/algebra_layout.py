"""What `fst.algebra` and its kernel share."""

from typing import NamedTuple

import numpy as np

from fst.layout import MachineView, Table

COMPOSE, DETERMINIZE, CLASSIFY, DISTANCES = range(4)


class Operation(NamedTuple):
    kind: int
    machine: MachineView
    right: MachineView
    """Only for composing."""
    names: np.ndarray
    """A random 64-bit number for each state."""
    rests: np.ndarray
    """For each state, the least cost from it to the end."""
    scale: float
    """Of the weights that go into `rests`."""
    table: Table
    """Numbers the result's states."""
    room: int
    """The length of `arcs` and `members`."""
    states: np.ndarray
    arcs: np.ndarray
    members: np.ndarray
    bounds: np.ndarray
    """The result's state n stands for `members[bounds[n] : bounds[n + 1]]`."""
    marks: np.ndarray
    """Work space: a number for each state."""
