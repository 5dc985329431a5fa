"""Makes the weights from which `--best` starts on a small lexicon in IPA.

python tools/pretrain_tagger.py WORDS.tsv.gz

Each line holds a language, a word, and its phones with spaces between them. It takes about ten minutes on one core.
"""

import argparse
import tempfile
from collections import Counter
from pathlib import Path

import numpy as np
import torch

from fst.strings import from_lengths
from g2p_fst.building.from_lexicon import learn
from g2p_fst.building.lexicons import Lexicons
from g2p_fst.building.recipe import Best, training_recipe
from g2p_fst.cli.console import Console
from g2p_fst.experts.pretrained_network import UNITS, WEIGHTS, TraitNetwork, Vocabulary, traits_of
from g2p_fst.experts.tagger_examples import Examples, examples_of
from g2p_fst.experts.tagger_training import Plan, pretrain
from g2p_fst.experts.traits import REST
from g2p_fst.grammar.inventory import read_inventory
from g2p_fst.lexicon.text import read_lines
from g2p_fst.progress import Silent

PLAN = Plan(1, UNITS, 6, 256, 0.1)
MOST_CLASSES = 12
FEWEST_LANGUAGES = 2
"""A trait of one language alone teaches nothing about the next."""


def aligned_examples(lines: list[str]) -> Examples:
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "lexicon.tsv")).write_text("\n".join(lines), encoding="utf-8")
        recipe = training_recipe(path, order=2, best=Best(), lexicon_format="tsv")
        _, data, words = learn(recipe, read_inventory(None), Silent(), Lexicons(recipe))
    return examples_of(data.aligned, words, data.alphabet, data.notation)


def together(languages: list[Examples]) -> tuple[Examples, np.ndarray]:
    """They share their classes, but not their letters. Also gives each letter's language."""
    nuclei = {name: has for own in languages for name, has in zip(own.classes, own.has_nucleus, strict=False)}
    numbers = {name: number for number, name in enumerate((*nuclei, REST))}
    sizes = [len(own.alphabet) - 1 for own in languages]
    letters = [own.letters.items + first for own, first in zip(languages, np.cumsum([0, *sizes]), strict=False)]
    lengths = np.concatenate([np.diff(own.letters.bounds) for own in languages])
    examples = Examples(
        from_lengths(lengths, np.concatenate(letters).astype(np.int32)),
        np.concatenate([np.array([numbers[name] for name in (*own.classes, REST)])[own.targets] for own in languages]),
        np.zeros(len(lengths), np.int64),
        (languages[0].alphabet[0], *(letter for own in languages for letter in own.alphabet[1:])),
        np.concatenate([[False], *(own.vowels[1:] for own in languages)]),
        list(nuclei),
        np.array([*nuclei.values(), False, False]),
        np.zeros(len(nuclei) + 2, bool),
    )
    return examples, np.append(0, np.repeat(np.arange(len(languages)), sizes))


def vocabulary_of(languages: list[Examples]) -> Vocabulary:
    kinds = zip(*map(traits_of, languages), strict=True)
    counts = (Counter(name for traits in kind for name in set().union(*traits)) for kind in kinds)
    return Vocabulary(*(sorted(name for name, count in own.items() if count >= FEWEST_LANGUAGES) for own in counts))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("words", type=Path)
    by_language: dict[str, list[str]] = {}
    for line in filter(None, read_lines(parser.parse_args().words)):
        language, _, entry = line.partition("\t")
        by_language.setdefault(language, []).append(entry)
    languages = [aligned_examples(lines) for lines in by_language.values()]
    examples, owners = together(languages)
    torch.manual_seed(0)
    network = TraitNetwork(examples, vocabulary_of(languages), PLAN.dropout, owners, MOST_CLASSES)
    pretrain(network, examples, PLAN, Console())
    network.shared_weights().write(WEIGHTS)


if __name__ == "__main__":
    main()
