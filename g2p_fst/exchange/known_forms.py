"""The likeliest words that a morphology makes of one known stem."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from fst.machine import Machine, labels_of
from g2p_fst.archive.contents import Archive
from g2p_fst.lexicon.listing import Listing
from g2p_fst.morphology.morphemes import ENDING, GUESSED_STEM, KNOWN_STEM, STEM, TYPED
from g2p_fst.symbols.characters import TYPED_BOUNDARY

COST_STEP, HIGHEST_COST, LONGEST_PATH = 1.0, 40.0, 60
DERIVING_COST = 12.0
"""A morphology allows far more derived words than a language has, so inflected forms go first."""
COMMON_ENDINGS, BEFORE_ENDING = 60, "\n"


def known_forms(archive: Archive, most: int) -> list[str]:
    """At most `most` forms of listed stems, cheapest first; then each written stem with the commonest endings."""
    machine = _without_guesses(archive.machines["morphology"])
    walker, limit, enough = _Walker(machine), COST_STEP, 3 * most // 2  # many forms have two analyses
    while limit < HIGHEST_COST and walker.count(limit, enough) < enough:
        limit += COST_STEP
    forms = walker.forms(limit)
    counts = Counter(form.partition(BEFORE_ENDING)[2] for form in forms)
    endings = [ending.replace(BEFORE_ENDING, "") for ending, _ in counts.most_common(COMMON_ENDINGS)]
    written = [entry.word for entry in Listing(archive.attachments.get("written", b""), False)]
    listed = list(dict.fromkeys(form.replace(BEFORE_ENDING, "") for form in forms if form))[:most]
    return list(dict.fromkeys([*listed, *(stem + ending for stem in written for ending in ["", *endings])]))


def _without_guesses(machine: Machine) -> Machine:
    """Only a guessed stem can go on for ever, so its arcs are those on the cycles that cross no boundary."""
    arcs, sources, count = machine.arcs, machine.sources(), len(machine.states)
    unwanted = [symbol in (TYPED.symbol, GUESSED_STEM.symbol, KNOWN_STEM.symbol) for symbol in machine.outputs]
    kept = ~np.array(unwanted)[arcs["output"]] & (arcs["input"] != labels_of(machine.inputs)[TYPED_BOUNDARY])
    # Format 1 has no boundary of its own for a guess.
    is_letter = np.array([len(symbol) == 1 for symbol in machine.outputs])[arcs["output"]]
    origins, targets = sources[is_letter], arcs["target"][is_letter]
    while not (cyclic := np.isin(targets, origins) & np.isin(origins, targets)).all():
        origins, targets = origins[cyclic], targets[cyclic]
    kept &= np.bincount(targets, minlength=count)[arcs["target"]] == 0
    finals = machine.states["final"]
    return Machine.from_arrays(machine.start, finals, sources[kept], arcs[kept], machine.inputs, machine.outputs)


class _Walker:
    """Follows all paths with one stem, an arc at a time. The machine's costs are pushed, so a limit cuts them early."""

    def __init__(self, machine: Machine) -> None:
        kinds = [symbol.strip("<>").split(" ")[0] if len(symbol) > 1 else "" for symbol in machine.outputs[1:]]
        kind = np.array(["", *kinds])[machine.arcs["output"]]
        self._machine, self._is_stem = machine, kind == STEM
        self._costs = machine.arcs["weight"] + DERIVING_COST * ~np.isin(kind, ["", STEM, ENDING])
        spelt = [
            "",
            *(
                BEFORE_ENDING * (own == ENDING) if own else symbol
                for own, symbol in zip(kinds, machine.outputs[1:], strict=True)
            ),
        ]
        self._spelt = np.array(spelt, object)[machine.arcs["output"]]

    def count(self, limit: float, enough: int) -> int:
        total = 0
        for _, _, totals in self._steps(limit):
            if (total := total + int((totals <= limit).sum())) >= enough:
                break
        return total

    def forms(self, limit: float) -> list[str]:
        texts, found, costs = np.array([""], object), [], []
        for parents, taken, totals in self._steps(limit):
            texts = texts[parents] + self._spelt[taken]
            found += texts[totals <= limit].tolist()
            costs += totals[totals <= limit].tolist()
        return [found[index] for index in np.argsort(costs, kind="stable").tolist()]

    def _steps(self, limit: float) -> Iterator[tuple[np.ndarray, np.ndarray, np.ndarray]]:
        """For each path that is one arc longer: which path it continues, by which arc, and its cost as a word."""
        machine = self._machine
        states, costs, has_stem = np.array([machine.start]), np.zeros(1), np.zeros(1, bool)
        for _ in range(LONGEST_PATH):
            sizes = machine.states["arcs"][states]
            parents = np.repeat(np.arange(len(states)), sizes)
            taken = np.arange(len(parents)) + (machine.states["first"][states] - np.cumsum(sizes) + sizes)[parents]
            costs = costs[parents] + self._costs[taken]
            going = (costs <= limit) & ~(has_stem[parents] & self._is_stem[taken])
            parents, taken, costs = parents[going], taken[going], costs[going]
            states, has_stem = machine.arcs["target"][taken], has_stem[parents] | self._is_stem[taken]
            yield parents, taken, costs + machine.states["final"][states]
            if not len(states):
                return
