"""The path behind an answer: the search of `Decoder` once more, keeping what it wrote on the way."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fst.cascade import Cascade
from fst.layout import Strings
from fst.machine import Machine
from fst.strings import unpack
from fst.tracing import Arc, trace
from g2p_fst.archive.stages import STAGES
from g2p_fst.decoding.answers import Request
from g2p_fst.decoding.decoder import Decoder
from g2p_fst.decoding.rescored_search import weighted
from g2p_fst.decoding.routes import FRONT_BEAM, candidate_route

ALIGNMENTS = 64


class Passage(NamedTuple):
    """A path's arcs in one machine. The last stands for the final weight."""

    name: str
    arcs: list[Arc]

    @property
    def cost(self) -> float:
        return sum(arc.cost for arc in self.arcs)

    def read(self) -> list[int]:
        return [arc.input for arc in self.arcs if arc.input]

    def written(self) -> list[int]:
        return [arc.output for arc in self.arcs if arc.output]


class Path(NamedTuple):
    passages: list[Passage]
    costs: dict[str, float]
    """By stage and then by expert, weighted."""


def passages(machines: Sequence[tuple[str, Machine]], read: Sequence[int], written: Sequence[int]) -> list[Passage]:
    arcs = trace([machine for _, machine in machines], read, written) or []
    return [Passage(name, own) for (name, _), own in zip(machines, arcs, strict=False)]


def direct_path(machines: Sequence[tuple[str, Machine]], string: Strings, wanted: Machine) -> Path | None:
    """Through machines that are searched in full."""
    found = Cascade([*(machine for _, machine in machines), wanted], 0).search(string)
    if not found.outputs.total:
        return None
    taken = passages(machines, string.items.tolist(), found.outputs.items.tolist())
    return Path(taken, {passage.name: passage.cost for passage in taken})


def path_to(decoder: Decoder, word: str, string: Strings, names: list[str], wanted: Machine) -> Path | None:
    """The best path that `wanted` accepts: among those that decoding chose from, or else with the output fixed."""
    if "ngram" not in names:
        return direct_path([(name, decoder.archive.machines[name]) for name in names], string, wanted)
    rescored = (
        decoder.rescored is not None and decoder.rescored.suits(word) and names == decoder.archive.manifest.stages
    )
    attempts = (_rescored_path, _plain_path) if rescored else (_plain_path,)
    paths = (attempt(decoder, word, string, names, wanted, fixed) for attempt in attempts for fixed in (None, wanted))
    return next(filter(None, paths), None)


def _plain_path(
    decoder: Decoder, word: str, string: Strings, names: list[str], wanted: Machine, fixed: Machine | None
) -> Path | None:
    archive, core = decoder.archive, names.index("ngram") + 1
    machines = [(name, archive.machines[name]) for name in names]
    route = candidate_route(archive, names, distinct=False, wanted=fixed)
    found = route.search(string, 1, archive.manifest.beam, FRONT_BEAM, ALIGNMENTS)
    if not (best := _finished(machines[core:], found.outputs, found.costs, wanted)):
        return None
    taken = passages(machines[:core], string.items.tolist(), best[1][0].read()) + best[1]
    return Path(taken, {passage.name: passage.cost for passage in taken})


def _rescored_path(
    decoder: Decoder, word: str, string: Strings, names: list[str], wanted: Machine, fixed: Machine | None
) -> Path | None:
    search, machines = decoder.rescored, [(name, decoder.archive.machines[name]) for name in names]
    assert search is not None
    weights, candidates = search.rescorer.weights, search.candidates(string, [word], Request(scores=True), fixed)
    finishers = list(search.finishers(weights).items())
    if not (best := _finished(finishers, candidates.paths, weighted(candidates.costs, weights), wanted)):
        return None
    (row, finish), first = best, len(search.spelling)
    letters = unpack(candidates.spellings)[candidates.spelt_as[row]]
    taken = passages(machines[:first], string.items.tolist(), letters)
    taken += passages(machines[first : -len(finish)], letters, finish[0].read()) + finish
    judged = {name: weights.get(name, 1) * float(own[row]) for name, own in candidates.costs.items()}
    judged = {name: cost for name, cost in judged.items() if name in names or name not in STAGES}
    return Path(taken, {passage.name: passage.cost * (passage in finish) for passage in taken} | judged)


def _finished(
    machines: list[tuple[str, Machine]], chunks: Strings, so_far: np.ndarray, wanted: Machine
) -> tuple[int, list[Passage]] | None:
    """The best of the n-gram's outputs, and its way through the later machines."""
    found = Cascade([*(machine for _, machine in machines), wanted], len(machines)).search(chunks)
    if not found.outputs.total:
        return None
    best = int(np.argmin(so_far[found.strings] + found.costs))
    row = int(found.strings[best])
    return row, passages(machines, unpack(chunks)[row], unpack(found.outputs)[best])
