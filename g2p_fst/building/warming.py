"""Compiles the kernels on another core, while a first run is busy building its model.

A kernel is compiled for the types that it is called with, so this process does on a few words what the run will do.
"""

import gc
import os
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from fst import algebra
from fst.cascade import Cascade
from fst.machine import symbol_table
from fst.native.kernel import Kernel
from fst.strings import Speller, pack
from g2p_fst.building.assembly import build
from g2p_fst.building.recipe import Recipe
from g2p_fst.decoding.answers import Request
from g2p_fst.experts.ensemble import decoder_with_experts
from g2p_fst.grammar.folder import LexiconFile
from g2p_fst.ngram.graphones import align_entries
from g2p_fst.progress import Reporter

LEXICON = "ata\ta . t a\ntat\tt a t\n"
UNLISTED = "tata"


def warm_in_background(experts: Path | None) -> None:
    """Whoever needs a kernel first waits for this process, or compiles it itself if this one has failed."""
    if not getattr(sys, "frozen", False) and sys.executable and not Kernel("fst.kernels.search", "search").is_cached():
        # -P keeps the working folder off the path: it may hold anything named `fst`.
        command = [sys.executable, "-P", "-m", __name__, *([str(experts)] if experts else [])]
        quiet, environment = subprocess.DEVNULL, os.environ | {"OPENBLAS_NUM_THREADS": "1"}
        subprocess.Popen(command, stdin=quiet, stdout=quiet, stderr=quiet, env=environment)


def rehearse(experts: Path | None = None) -> None:
    """In the order in which a build needs the kernels."""
    symbols, strings = symbol_table("a"), pack([[1]])
    Speller(symbols)(strings)
    align_entries(strings, [["a"]])
    Cascade([algebra.tree(strings, symbols)], 0).search(strings)
    with TemporaryDirectory() as folder:
        (path := Path(folder, "lexicon")).write_text(LEXICON, encoding="utf-8")
        archive = build(Recipe(None, [LexiconFile(path, "tsv")]), Reporter())
    archive.attachments |= {"experts": experts.read_bytes()} if experts else {}
    decoder_with_experts(archive).decode([UNLISTED], Request(n=2))


if __name__ == "__main__":
    # What numba makes stays alive, so scanning it for cycles, or freeing it at the end, only takes time.
    gc.disable()
    rehearse(*map(Path, sys.argv[1:]))
    os._exit(0)
