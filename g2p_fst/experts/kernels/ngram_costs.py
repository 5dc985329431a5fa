"""The cost of given paths in a back-off model."""

from fst.kernels.basics import INFINITY, first_arc, kernel, wide
from g2p_fst.experts.kernels.scoring_arrays import PathScoring

UNSEEN_COST = 20.0


@kernel
def score_paths(job: PathScoring) -> int:
    """Each letter takes the arc to its chunk, backing off until there is one; then likewise the final weight."""
    states, arcs = job.machine.states, job.machine.arcs
    for candidate in range(job.candidates.total):
        first, start = job.letters.bounds[job.owners[candidate]], job.candidates.bounds[candidate]
        length = job.candidates.bounds[candidate + 1] - start
        current, total = job.machine.start, 0.0
        for step in range(length + 1):
            place = length - 1 - step if job.backwards else step
            while True:
                state = states[current]
                if step == length and state.final < INFINITY:
                    total += state.final
                    break
                if step < length:
                    letter, chunk = job.letters.items[first + place], job.candidates.items[start + place]
                    end = wide(state.first) + state.arcs
                    index = first_arc(arcs, wide(state.first) + state.input_epsilons, end, letter)
                    while index < end and arcs[index].input == letter and arcs[index].output != chunk:
                        index += 1
                    if index < end and arcs[index].input == letter:
                        total, current = total + arcs[index].weight, wide(arcs[index].target)
                        break
                if state.input_epsilons == 0 or arcs[state.first].target >= current:
                    total += UNSEEN_COST
                    break
                total, current = total + arcs[state.first].weight, wide(arcs[state.first].target)
        job.costs[candidate] = total
    return 0
