"""How many words get all their syllable boundaries back from the phonotactics that `fst init --from` induces.

Usage: python benchmarks/syllabification.py TRAIN.tsv HELD_OUT.tsv
"""

import argparse
import tempfile
from pathlib import Path

from fst.cascade import Cascade
from fst.strings import pack, unpack
from g2p_fst.building.builders import syllabifier
from g2p_fst.induction.creating import create_grammar
from g2p_fst.lexicon.formats import read_lexicon
from g2p_fst.symbols.notation import BOUNDARY, MARKS


def with_plain_boundaries(symbols: list[str] | tuple[str, ...]) -> str:
    return " ".join(BOUNDARY if symbol in MARKS else symbol for symbol in symbols).removeprefix(f"{BOUNDARY} ")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("train", type=Path)
    parser.add_argument("held_out", type=Path)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        create_grammar(Path(folder), arguments.train)
        machine = syllabifier(Path(folder))
    labels = {symbol: label for label, symbol in enumerate(machine.inputs)}
    entries = read_lexicon(arguments.held_out)
    # An entry with an unseen phone, like one that the machine rejects, counts as wrong.
    readable = [entry.symbols for entry in entries if set(entry.symbols) - MARKS <= labels.keys()]
    bare = [[labels[symbol] for symbol in symbols if symbol not in MARKS] for symbols in readable]
    found = Cascade([machine], 0).search(pack(bare))
    right = sum(
        with_plain_boundaries([machine.outputs[label] for label in output]) == with_plain_boundaries(readable[index])
        for index, output in zip(found.strings, unpack(found.outputs), strict=True)
    )
    print(f"All boundaries restored in {right} of {len(entries)} entries: {right / len(entries):.1%}")


if __name__ == "__main__":
    main()
