"""Cascades of an archive's stages."""

from collections.abc import Mapping, Sequence

from fst.cascade import Cascade
from fst.machine import Machine
from g2p_fst.archive.contents import Archive
from g2p_fst.archive.stages import STAGES
from g2p_fst.symbols.constraints import without_boundaries

FRONT_BEAM = 3.0
"""How much worse than the best an analysis or a spelling may be. An n-best search widens it as it needs."""


def whole_route(archive: Archive, names: Sequence[str], machines: Mapping[str, Machine] | None = None) -> Cascade:
    """Ends in symbols. `machines` stand in for the archive's own."""
    chosen, equivalence, manifest = [(machines or archive.machines)[name] for name in names], None, archive.manifest
    if manifest.inserts_syllables:
        equivalence = without_boundaries(chosen[-1].outputs, manifest.notation.nuclei)
    if "ngram" not in names:
        return Cascade(chosen, len(chosen) - 1 if names[0] == "chunks" else 0, equivalence=equivalence)
    return Cascade(chosen, names.index("ngram"), manifest.backoff, equivalence, guides=_guides(archive, names))


def candidate_route(
    archive: Archive, names: Sequence[str], distinct: bool = True, wanted: Machine | None = None
) -> Cascade:
    """Ends in the n-gram's chunks, on the way to an output that `wanted` accepts.

    With `distinct`, it gives only the best of the analyses that lead to the same chunks.
    """
    chunks, boundaries = archive.machines["ngram"].outputs, archive.boundaries()
    table = {name: [] if name in boundaries else [name] for name in chunks[1:] + boundaries}
    equivalence = Machine.substitution(table, chunks + boundaries, chunks) if boundaries and distinct else None
    machines = [*(archive.machines[name] for name in names), *([wanted] if wanted else [])]
    guides = None if wanted else _guides(archive, names)
    return Cascade(machines, names.index("ngram"), archive.manifest.backoff, equivalence, True, guides)


def _guides(archive: Archive, names: Sequence[str]) -> list[Machine] | None:
    """Inserting syllables refuses little, but keeps many choices open, and those would multiply the morphemes'."""
    if archive.manifest.inserts_syllables and archive.boundaries():
        return [archive.machines[name] for name in names if STAGES[name].guides]
    return None
