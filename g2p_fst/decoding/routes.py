"""Cascades of a model's machines."""

from collections.abc import Mapping, Sequence

from fst.cascade import Cascade
from fst.machine import Machine
from g2p_fst.grammar.constraints import without_boundaries
from g2p_fst.parts import Parts


def whole_route(parts: Parts, names: Sequence[str], machines: Mapping[str, Machine] | None = None) -> Cascade:
    """Ends in phones. `machines` stand in for the model's own."""
    chosen, equivalence = [(machines or parts.machines)[name] for name in names], None
    if "syllables" in parts.manifest["after_lookup"]:
        equivalence = without_boundaries(chosen[-1].outputs, parts.manifest["notation"]["nuclei"])
    if "ngram" not in names:
        return Cascade(chosen, len(chosen) - 1 if names[0] == "chunks" else 0, equivalence=equivalence)
    return Cascade(chosen, names.index("ngram"), _backs_off(parts), equivalence, guides=_guides(parts, names))


def candidate_route(parts: Parts, names: Sequence[str]) -> Cascade:
    """Ends in the n-gram's chunks. Of the analyses that lead to the same chunks, it gives the best."""
    chunks, boundaries = parts.machines["ngram"].outputs, parts.boundaries()
    table = {name: [] if name in boundaries else [name] for name in chunks[1:] + boundaries}
    equivalence = Machine.substitution(table, chunks + boundaries, chunks) if boundaries else None
    machines = [parts.machines[name] for name in names]
    return Cascade(
        machines, names.index("ngram"), _backs_off(parts), equivalence, stop_at_core=True, guides=_guides(parts, names)
    )


def _backs_off(parts: Parts) -> bool:
    """Whether the n-gram's epsilon arcs mean the same as failure arcs. Those of an imported model do not."""
    return bool(parts.manifest.get("backoff", True))


def _guides(parts: Parts, names: Sequence[str]) -> list[Machine] | None:
    """Inserting syllables refuses little, but keeps many choices open, and those would multiply the morphemes'."""
    if "syllables" in parts.manifest["after_lookup"] and "morphemes" in names:
        return [parts.machines[name] for name in ("chunks", "morphemes", "stress") if name in names]
    return None
