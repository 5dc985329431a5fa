"""The `chunks` machine of a model with a morphology: a letter's hints are written in place of its chunk."""

from collections.abc import Hashable

from fst.machine import EPSILON, Machine, Symbols
from g2p_fst.symbols.chunks import Chunk, chunk_of
from g2p_fst.symbols.hints import FREE, SILENCE, SOUNDED, SOUNDING, hint_symbols, hints_for
from g2p_fst.symbols.notation import BOUNDARY, MARKS, PRIMARY, SECONDARY, Notation

ESCAPE_COST = 6.0
"""For hints that the n-gram's chunk does not match. So a graphone that it never saw is still possible."""
STRESS_ESCAPE_COST = 2.0
"""If only the marks differ."""

_START, _SOUNDED, _SILENT, _MUST_SOUND = range(4)
"""The states between letters. A word cannot end before something has sounded."""


def hinted_chunk_machine(chunks: Symbols, phones: Symbols, boundaries: Symbols, notation: Notation) -> Machine:
    states: dict[Hashable, int] = {number: number for number in range(4)}
    arcs: list[tuple[int, str, str, float, int]] = []

    def state(key: Hashable) -> int:
        return states.setdefault(key, len(states))

    def spelling_out(rest: Chunk) -> int:
        if rest and ("rest", rest) not in states:
            arcs.append((state(("rest", rest)), EPSILON, rest[0], 0.0, spelling_out(rest[1:])))
        return states["rest", rest] if rest else _SOUNDED

    def matching(hints: Chunk) -> int:
        if ("hints", hints) not in states:
            sources = [matching(hints[:-1])] if hints[:-1] else range(4)
            arcs.extend((source, hints_for(hints)[-1], hints[-1], 0.0, state(("hints", hints))) for source in sources)
        return states["hints", hints]

    alike: dict[Chunk, list[str]] = {}
    for name in chunks[1:]:
        alike.setdefault(notation.phones(chunk := chunk_of(name)), []).append(name)
        for source in range(4) if chunk else ():
            arcs.append((source, name, chunk[0], 0.0, spelling_out(chunk[1:])))
        for source, target in ((_START, _START), (_SOUNDED, _SILENT), (_SILENT, _SILENT)) if not chunk else ():
            arcs.append((source, name, EPSILON, 0.0, target))
    for names in alike.values():
        for hints in sorted({own for name in names for own in _remarked(chunk_of(name), notation, phones)}):
            source = matching(hints) if hints else state("silence")
            arcs += [
                (source, name, EPSILON, STRESS_ESCAPE_COST * (chunk_of(name) != hints), _SOUNDED) for name in names
            ]
    swallowing, free = state("swallowing"), state("free")
    for hint, symbol in (*zip(hints_for(phones[1:]), phones[1:], strict=True), (SILENCE, EPSILON)):
        arcs += [(source, hint, symbol, ESCAPE_COST, swallowing) for source in range(4)]
        arcs += [(source, hint, symbol, 0.0, swallowing) for source in (free, swallowing)]
    arcs += [(swallowing, name, EPSILON, 0.0, _SOUNDED) for name in chunks[1:]]
    for source in range(4):
        arcs += [(source, symbol, symbol, 0.0, source) for symbol in boundaries]
        arcs += [(source, FREE, EPSILON, 0.0, free), (source, SILENCE, EPSILON, 0.0, state("silence"))]
        arcs += [(source, SOUNDING, EPSILON, 0.0, _MUST_SOUND)]
        if not notation.syllables and BOUNDARY in phones:  # the n-gram has no opinion on those
            arcs.append((source, hints_for([BOUNDARY])[0], BOUNDARY, 0.0, source))
    arcs.append((_SOUNDED, SOUNDED, EPSILON, 0.0, _SOUNDED))
    inputs = (*chunks, *boundaries, *hint_symbols(phones))
    return Machine.from_arcs(arcs, {_SOUNDED: 0.0, _SILENT: 0.0}, inputs, (*phones, *boundaries))


def _remarked(chunk: Chunk, notation: Notation, phones: Symbols) -> list[Chunk]:
    """The chunk, and those that differ from it in the first mark or in their stress digits."""
    if notation.stress == "digits":
        others = [tuple(s[:-1] + digit if s in notation.nuclei else s for s in chunk) for digit in "012"]
    else:
        bare = chunk[1:] if chunk and chunk[0] in MARKS else chunk
        others = [bare, *((mark, *bare) for mark in (PRIMARY, SECONDARY, *[BOUNDARY] * notation.syllables) if bare)]
    return [own for own in (chunk, *others) if all(symbol in phones for symbol in own)]
