"""Decoding speed with the morphology and the experts, beside the peer; and recompiling after a grammar is edited.

python benchmarks/speed.py DATA_FOLDER PEER_PY PEER_MODELS MODELS

PEER_MODELS is the `peer` folder in against_peer.py's --work, and MODELS is experts.py's --work.
"""

import argparse
import random
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from against_peer import SEED, held_out_words, spliced_words, unseen_words
from harness import describe_machine, fst_command, markdown_table, measure, write_words

WORDS = {"de-wiktionary": (held_out_words, 20_000), "en-cmudict": (spliced_words, 40_000)}


def decoding(arguments: argparse.Namespace, scratch: Path) -> Iterator[tuple[str, str]]:
    for name, (candidates, count) in WORDS.items():
        lexicons, model = arguments.data / name, arguments.models / f"{name}.far"
        words = write_words(
            scratch / "words", unseen_words(lexicons, candidates(lexicons, random.Random(SEED)))[:count]
        )
        measure(fst_command("decode", model, "-w", "unlisted"))  # compiles the kernels
        peer = measure([sys.executable, arguments.peer, "decode", arguments.peer_models / name, words]).seconds
        for options in ([], ["--fast"]):
            seconds = measure(fst_command("decode", model, words, *options)).seconds
            yield (
                f"{count:,} words, {name} {' '.join(options)}",
                f"{seconds:.1f} s; peer {peer:.1f} s ({peer / seconds:.1f}×)",
            )


def recompiling(scratch: Path) -> Iterator[tuple[str, str]]:
    grammar, edits = scratch / "de", {"phonology.rules": "r -> ʁ", "morphology/affixes.tsv": "oid\tsuffix\tN\tA"}
    measure(fst_command("init", grammar, "--like", "de"))
    measure(fst_command("compile", grammar, "-o", scratch / "de.far"))
    measure(fst_command("decode", grammar, "-w", "Hardwares"))
    with open(grammar / "exceptions.tsv", "a", encoding="utf-8") as text:
        text.write("Hardware\tˈ h a ʁ t ˌ v ɛː ɐ̯\n")
    seconds = measure(fst_command("decode", grammar, "-w", "Spezialhardware")).seconds
    yield "decoding with `de` after a new exception", f"{seconds:.1f} s"
    for file, line in edits.items():
        with open(grammar / file, "a", encoding="utf-8") as text:
            text.write(f"\n{line}\n")
        seconds = measure(fst_command("compile", grammar, "-o", scratch / "de.far")).seconds
        yield f"compiling `de` after an edit to {file}", f"{seconds:.1f} s"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for name in ("data", "peer", "peer_models", "models"):
        parser.add_argument(name, type=lambda text: Path(text).absolute())
    with tempfile.TemporaryDirectory() as scratch:
        rows = [*decoding(parser.parse_args(), Path(scratch)), *recompiling(Path(scratch))]
    print(markdown_table(("measure", "result"), rows), describe_machine(), sep="\n\n")


if __name__ == "__main__":
    main()
