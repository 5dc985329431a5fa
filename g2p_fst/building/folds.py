"""Builds a model from a part of a lexicon, as cross-validation needs."""

import os
import tempfile
from collections.abc import Sequence
from pathlib import Path

from fst.files import scratch
from g2p_fst.archive.contents import Archive
from g2p_fst.building.assembly import build
from g2p_fst.building.recipe import Best, training_recipe
from g2p_fst.lexicon.entries import Entry
from g2p_fst.progress import Reporter


def build_from_entries(entries: Sequence[Entry], grammar: str | None, best: bool, reporter: Reporter) -> Archive:
    """As `fst train` would. Progress is shown only with `best`, which takes long."""
    with scratch(Path(tempfile.gettempdir(), f"g2p-fst-{os.urandom(8).hex()}")) as folder:
        folder.mkdir(0o700)
        path = folder / "training-part.tsv"
        path.write_text("".join(f"{entry.word}\t{' '.join(entry.symbols)}\n" for entry in entries), encoding="utf-8")
        recipe = training_recipe(path, grammar, best=Best() if best else None, lexicon_format="tsv", rejects_shown=0)
        return build(recipe, reporter if best else Reporter())
