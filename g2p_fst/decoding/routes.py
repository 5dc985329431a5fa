"""Cascades of an archive's stages."""

from collections.abc import Mapping, Sequence

from fst.cascade import Cascade
from fst.machine import EPSILON, Machine, Symbols, symbol_table
from g2p_fst.archive.contents import Archive
from g2p_fst.archive.stages import NGRAM_TRIE, STAGES
from g2p_fst.symbols.chunks import SILENT
from g2p_fst.symbols.constraints import without_boundaries
from g2p_fst.symbols.hints import SILENCE, hinted
from g2p_fst.symbols.notation import MARKS

FRONT_BEAM = 10.0
"""How much worse than the best an analysis or a spelling may be. An n-best search widens it as it needs."""


def whole_route(archive: Archive, names: Sequence[str], machines: Mapping[str, Machine] | None = None) -> Cascade:
    """Ends in symbols. `machines` stand in for the archive's own."""
    chosen, equivalence, manifest = [(machines or archive.machines)[name] for name in names], None, archive.manifest
    if manifest.inserts_syllables:
        equivalence = without_boundaries(chosen[-1].outputs, manifest.notation.nuclei)
    if "transcription" in names:
        return Cascade(chosen, names.index("transcription"), equivalence=equivalence)
    if "ngram" not in names:
        finishes = names[0] == "chunks"
        return Cascade(chosen, len(chosen) - 1 if finishes else 0, equivalence=equivalence, together=finishes)
    return Cascade(
        chosen,
        names.index("ngram"),
        manifest.backoff,
        equivalence,
        guides=_guides(archive, names),
        unpruned=proposing(names),
        trie=archive.attachments.get(NGRAM_TRIE, b""),
    )


def candidate_route(
    archive: Archive, names: Sequence[str], distinct: bool = True, wanted: Machine | None = None
) -> Cascade:
    """Ends in the n-gram's chunks, on the way to an output that `wanted` accepts.

    With `distinct`, it gives only the best of the analyses that lead to the same chunks.
    """
    chunks, passing = archive.machines["ngram"].outputs, archive.passing()
    equivalence = _as_heard(chunks, passing) if passing and distinct else None
    machines = [*(archive.machines[name] for name in names), *([wanted] if wanted else [])]
    guides = None if wanted else _guides(archive, names)
    trie = archive.attachments.get(NGRAM_TRIE, b"")
    return Cascade(
        machines, names.index("ngram"), archive.manifest.backoff, equivalence, True, guides, proposing(names), trie
    )


def proposing(names: Sequence[str]) -> list[int]:
    return [index for index, name in enumerate(names) if STAGES[name].proposes]


def _as_heard(chunks: Symbols, passing: Symbols) -> Machine:
    """Drops the boundaries, and writes a letter's hints in place of its chunk. A state is what has been hinted."""
    pending, arcs = ["", "some phone", *sorted(MARKS)], []
    for state, mark in enumerate(pending):
        arcs += [(state, name, EPSILON if state else name, 0.0, 0) for name in chunks[1:]]
        for name, symbol in zip(passing, map(hinted, passing), strict=True):
            if symbol in MARKS:
                arcs.append((state, name, EPSILON, 0.0, pending.index(symbol)))
            elif symbol or name == SILENCE:
                arcs.append((state, name, f"{mark} {symbol}" if mark in MARKS else symbol or SILENT, 0.0, 1))
            else:
                arcs.append((state, name, EPSILON, 0.0, state))
    return Machine.from_arcs(arcs, {0: 0.0}, chunks + passing, symbol_table(arc[2] for arc in arcs))


def _guides(archive: Archive, names: Sequence[str]) -> list[Machine] | None:
    """Inserting syllables refuses little, but keeps many choices open, and those would multiply the morphemes'."""
    if archive.manifest.inserts_syllables and archive.boundaries():
        return [archive.machines[name] for name in names if STAGES[name].guides]
    return None
