"""One path in a linguist's terms: which letter gave which sounds, and which rules fired."""

import unicodedata
from typing import Any, NamedTuple

import pynini

from fst.layout import Strings
from fst.machine import Machine, Symbols
from fst.openfst import acceptor
from fst.strings import pack
from g2p_fst.decoding.panel import Panel
from g2p_fst.experts.tagger_shape import cases_of
from g2p_fst.explaining.stages import Passage, Stage, chain, trace
from g2p_fst.ngram.context import BEFORE_VOWEL
from g2p_fst.parts import Parts
from g2p_fst.symbols.chunks import chunk_of

END = "(end)"


class Link(NamedTuple):
    letter: str
    sounds: str
    cost: float


class Firing(NamedTuple):
    rule: str
    """`file:line: text`"""
    before: str
    after: str
    cost: float


class Derivation(NamedTuple):
    symbols: tuple[str, ...]
    costs: dict[str, float]
    """By machine, in order."""
    outputs: dict[str, str]
    alignment: list[Link]
    firings: list[Firing]
    passages: list[Passage]

    @property
    def cost(self) -> float:
        return sum(self.costs.values())


def derive(parts: Parts, stages: list[Stage], wanted: pynini.Fst) -> Derivation | None:
    passages = trace(stages, wanted)
    if not passages:
        return None
    return Derivation(
        tuple(passages[-1].output_symbols()),
        {passage.stage.name: passage.cost for passage in passages},
        {passage.stage.name: " ".join(passage.output_symbols()) for passage in passages},
        [
            link
            for passage in passages
            if passage.stage.name == "ngram"
            for link in _alignment(passage, parts.boundaries())
        ],
        [firing for passage in passages for firing in _firings(parts, passage)],
        passages,
    )


def with_experts(derivation: Derivation, panel: Panel, word: str, encoded: Strings) -> Derivation:
    """The same path, with the experts' costs beside the machines', and all of them weighted."""
    (ngram,) = (passage for passage in derivation.passages if passage.stage.name == "ngram")
    judged = panel.judge(encoded, cases_of([word]), pack([ngram.read()]), pack([ngram.written()]))
    costs, weights = derivation.costs | {name: float(own[0]) for name, own in judged.items()}, panel.bundle.weights
    return derivation._replace(
        costs={name: weights.get(name, 1) * cost for name, cost in costs.items()},
        alignment=[link._replace(cost=weights["ngram"] * link.cost) for link in derivation.alignment],
    )


def rule_machines(parts: Parts, name: str) -> list[tuple[str, Machine]]:
    """The steps that make up a machine, each named after its rule. An internal step has an empty name."""
    steps = parts.manifest.get("steps", {}).get(name, [])
    return [(_rule_name(step), parts.machines[step["machine"]]) for step in steps]


def _rule_name(step: dict[str, Any]) -> str:
    if step["file"] is None:
        return ""
    return f"{step['file']}:{step['line']}: {step['text']}" if step["line"] else f"{step['file']}: {step['text']}"


def _alignment(passage: Passage, boundaries: Symbols) -> list[Link]:
    """The cost of backing off counts towards the letter that follows."""
    links: list[Link] = []
    cost = 0.0
    for arc in passage.arcs:
        cost += arc.cost
        if passage.stage.inputs[arc.input] in boundaries:
            links += [Link("+", "", 0.0)] * bool(links and links[-1].letter != "+")
        elif arc.input:
            letter = passage.stage.inputs[arc.input].removesuffix(BEFORE_VOWEL)
            carrier = "◌" if unicodedata.combining(letter[0]) else ""
            links.append(Link(carrier + letter, " ".join(chunk_of(passage.stage.outputs[arc.output])) or "∅", cost))
            cost = 0.0
    return [*links, Link(END, "", cost)]


def _firings(parts: Parts, passage: Passage) -> list[Firing]:
    steps = chain(acceptor(passage.read()), rule_machines(parts, passage.stage.name))
    firings = (
        Firing(step.stage.name, " ".join(step.input_symbols()), " ".join(step.output_symbols()), step.cost)
        for step in trace(steps, acceptor(passage.written()))
    )
    return [firing for firing in firings if firing.rule and firing.before != firing.after]
