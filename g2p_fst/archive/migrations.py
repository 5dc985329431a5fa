"""Brings the manifest of an earlier format up to date. Nothing is rewritten on disk."""

from typing import Any

from fst.errors import FstError

FORMAT_VERSION = 2
RENAMED = {"phones-refund": "phone-prior"}
"""Machines and experts, by their earlier names."""

_STAGES_1 = ("spelling", "morphology", "context", "ngram", "chunks", "morphemes", "syllables", "stress", "phonology")


def migrated(manifest: dict[str, Any]) -> dict[str, Any]:
    if (version := manifest["format"]) > FORMAT_VERSION:
        raise FstError(f"it has format {version}, and this g2p-fst reads up to {FORMAT_VERSION}; upgrade g2p-fst")
    if version == 1:
        manifest["stages"] = [name for name in _STAGES_1 if name in manifest["machines"]]
    return manifest
