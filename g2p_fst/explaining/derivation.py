"""One path in a linguist's terms: which letter gave which sounds, and which rules fired."""

import json
import unicodedata
from typing import NamedTuple

from fst.machine import Symbols
from g2p_fst.archive.contents import Archive
from g2p_fst.decoding.paths import Passage, Path, passages
from g2p_fst.symbols.chunks import chunk_of
from g2p_fst.symbols.hints import LENT, SILENCE, WRITTEN, hinted, hinted_morphs, is_hint, is_stem, written_sounds
from g2p_fst.symbols.notation import SETTLED
from g2p_fst.symbols.proposals import plain_letter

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
    """By stage and expert, in order."""
    outputs: dict[str, tuple[str, ...]]
    alignment: list[Link]
    firings: list[Firing]
    morphs: list[tuple[str, str]]
    """The letters of each, and where its sounds came from."""

    @property
    def cost(self) -> float:
        return sum(self.costs.values())


def derive(archive: Archive, path: Path) -> Derivation:
    outputs = {
        passage.name: _named(passage.written(), archive.machines[passage.name].outputs + archive.passing())
        for passage in path.passages
    }
    links = [
        link
        for passage in path.passages
        if passage.name == "ngram"
        for link in _alignment(archive, passage, path.costs["ngram"] / (passage.cost or 1))
    ]
    firings = [firing for passage in path.passages for firing in _firings(archive, passage)]
    return Derivation(outputs[path.passages[-1].name], path.costs, outputs, links, firings, _origins(archive, outputs))


def _origins(archive: Archive, outputs: dict[str, tuple[str, ...]]) -> list[tuple[str, str]]:
    tagged = [outputs[name] for name in ("morphology", "sounds", "lending") if name in outputs]
    written, origins = json.loads(bytes(archive.attachments.get("written.origins", b"{}"))), []
    for boundary, letters, _ in hinted_morphs(tagged[-1]) if tagged else ():
        origin = "the n-gram" if "ngram" in outputs else "spelling.rules"
        if is_stem(boundary, WRITTEN):
            origin = written.get(letters, "the grammar")
        elif is_stem(boundary, LENT):
            origin = f"the lexicon's entry for {letters}"
        elif sounds := " or ".join(written_sounds(boundary)):
            table = "inflection.tsv" if boundary.startswith("<ending") else "affixes.tsv"
            origin = f"{origin}, leaning to {table}: {sounds}" if "mostly /" in boundary else f"{table}: {sounds}"
        origins.append((letters, origin))
    return origins


def _named(labels: list[int], symbols: Symbols) -> tuple[str, ...]:
    return tuple(symbols[label] for label in labels)


def _alignment(archive: Archive, passage: Passage, weight: float) -> list[Link]:
    """The cost of backing off counts towards the letter that follows."""
    links: list[Link] = []
    ngram, passing, cost = archive.machines["ngram"], archive.passing(), 0.0
    hints: list[str] = []
    for arc in passage.arcs:
        cost += weight * arc.cost
        if arc.input >= len(ngram.inputs) and is_hint(symbol := passing[arc.input - len(ngram.inputs)]):
            hints += [hinted(symbol)] if hinted(symbol) or symbol == SILENCE else []
        elif arc.input >= len(ngram.inputs):
            links += [Link("+", "", 0.0)] * bool(links and links[-1].letter != "+")
        elif arc.input:
            letter = plain_letter(ngram.inputs[arc.input])
            carrier = "◌" if unicodedata.combining(letter[0]) else ""
            links.append(Link(carrier + letter, " ".join(hints or chunk_of(ngram.outputs[arc.output])) or "∅", cost))
            cost, hints = 0.0, []
    return [*links, Link(END, "", cost)]


def _firings(archive: Archive, passage: Passage) -> list[Firing]:
    steps, firings = archive.steps(passage.name), []
    for (rule, machine), step in zip(steps, passages(steps, passage.read(), passage.written()), strict=False):
        sides = _named(step.read(), machine.inputs), _named(step.written(), machine.outputs)
        before, after = (" ".join(own for own in side if not is_hint(own) and own != SETTLED) for side in sides)
        decides = sides[0][:1] != sides[1][:1] == (SETTLED,) or (passage.name == "stress" and step.cost > 0)
        firings += [Firing(rule, before, after, step.cost)] if rule and (before != after or decides) else []
    return firings
