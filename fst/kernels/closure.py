"""Several machines as one, whose state is a tuple of theirs: where a label leads, with all epsilon moves after it."""

from fst.kernels.basics import INFINITY, clear, first_arc, inlined, kernel, number_of, wide
from fst.layout import FULL, Chain, Closure, Table


@inlined
def start_of(chain: Chain) -> int:
    states = 0
    for index in range(chain.total - 1, -1, -1):
        states = states * chain.views[index].size + chain.views[index].start
    return states


@inlined
def begin(closure: Closure, place: int, states: int, cost: float, label: int) -> None:
    move = closure.moves[place]
    move.states, move.cost, move.machine, move.label, move.written = states, cost, 0, label, 0


@kernel
def reach(closure: Closure, chain: Chain, pending: int, writes: bool, written: Table) -> int:
    """Finds every tuple of states, with its least cost, that the `pending` moves lead to.

    A move hands one label to one machine. What that machine writes is handed to the next; when nothing is left to
    hand on, the tuple is reached, and each machine's epsilon arcs start further moves. With `writes`, the last
    machine's outputs are kept too: string n + 1 is entry n of `written`, a shorter string and a label.
    """
    clear(closure.reached)
    for _ in range(closure.capacity):
        if pending == 0:
            return 0
        pending -= 1
        move = closure.moves[pending]
        states, cost, reader, handed, output = move.states, move.cost, move.machine, move.label, wide(move.written)
        if handed == 0 or reader == chain.total:
            known = closure.reached.used[0]
            number = number_of(closure.reached, states)
            if number == FULL:
                return FULL
            if number < known and closure.costs[number] <= cost:
                continue
            if writes and handed != 0:
                output = number_of(written, (output << 32) + handed) + 1
                if output == FULL + 1:
                    return FULL
            closure.costs[number], closure.written[number] = cost, output
            handed = 0
        stride, rest = 1, states
        for index in range(chain.total if handed == 0 else reader + 1):
            machine = chain.views[index]
            rest, current = divmod(rest, machine.size)
            state = machine.states[current]
            if index == reader if handed else state.input_epsilons > 0:
                end = state.first + state.arcs
                place = first_arc(machine.arcs, wide(state.first), end, wide(handed)) if handed else wide(state.first)
                while place < end and machine.arcs[place].input == handed and machine.arcs[place].weight < INFINITY:
                    if pending == closure.capacity:
                        return FULL
                    arc, move = machine.arcs[place], closure.moves[pending]
                    move.states, move.cost = states + (arc.target - current) * stride, cost + arc.weight
                    move.machine, move.label, move.written = index + 1, arc.output, output
                    pending += 1
                    place += 1
            stride *= machine.size
    return FULL


@inlined
def can_rest(chain: Chain, states: int) -> bool:
    """Whether the tuple matters once closed: it does not if a machine has yet to move on epsilon."""
    for index in range(chain.total):
        states, current = divmod(states, chain.views[index].size)
        state = chain.views[index].states[current]
        if state.arcs == state.input_epsilons and state.final == INFINITY:
            return False
    return True


@inlined
def final_weight(chain: Chain, states: int) -> float:
    weight = 0.0
    for index in range(chain.total):
        states, current = divmod(states, chain.views[index].size)
        weight += chain.views[index].states[current].final
    return weight
