"""How often the shipped German morphology finds a treebank's lemma.

Usage: python benchmarks/lemmas.py DATA [--split test]

DATA holds de-lemmas/ (word, lemma, UPOS, features). A lemma is right if the word's first is one of the treebank's,
whatever its case. An analysis is right if one of the first 20 has its lemma, UPOS, case, number and person.
"""

import argparse
from collections import defaultdict
from pathlib import Path
from statistics import fmean

from harness import markdown_table
from segmentation import read_rows

from g2p_fst.grammar.folder import open_grammar
from g2p_fst.morphology.compiling import analysis_archive
from g2p_fst.morphology.features import includes, readings
from g2p_fst.morphology.lemmas import Lemmatizer, Reading

SCORED = ("Case=", "Number=", "Person=")
READINGS = 20


def matches(reading: Reading, lemma: str, upos: str, features: str) -> bool:
    wanted = "|".join(feature for feature in features.split("|") if feature.startswith(SCORED))
    is_same = (reading.lemma.lower(), reading.upos) == (lemma, upos)
    return is_same and includes(readings(reading.features.strip("_"))[0], readings(wanted)[0])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--split", choices=("dev", "test"), default="dev")
    arguments = parser.parse_args()
    treebank = defaultdict(list)
    for word, lemma, upos, features in read_rows(arguments.data / "de-lemmas" / f"{arguments.split}.tsv"):
        treebank[word].append((lemma.lower(), upos, features))
    found, _ = Lemmatizer(analysis_archive(open_grammar("de"))).lemmatize(list(treebank), READINGS)
    pairs = list(zip(found, treebank.values(), strict=True))
    lemmas = fmean(any(one.lemma.lower() == line[0] for one in own[:1] for line in lines) for own, lines in pairs)
    analyses = fmean(any(matches(one, *line) for one in own for line in lines) for own, lines in pairs)
    print(markdown_table(["words", "lemma", "analysis"], [[f"{len(pairs):,}", f"{lemmas:.2%}", f"{analyses:.2%}"]]))


if __name__ == "__main__":
    main()
