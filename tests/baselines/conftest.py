from collections import Counter

import pytest

from g2p_fst.baselines.resources import Resources
from g2p_fst.baselines.training_set import Training
from g2p_fst.lexicon.entries import Entry
from g2p_fst.progress import Reporter
from tests import toy


@pytest.fixture(scope="package")
def toy_grammar(tmp_path_factory):
    """Every word is a guessed stem. A long vowel is stressed, or else the last syllable but one."""
    folder = tmp_path_factory.mktemp("grammar")
    (folder / "morphology").mkdir()
    files = {
        "grammar.toml": "format = 1\n",
        "weight.rules": "leftmost aː [-nucleus]*\npenultimate [nucleus] [-nucleus]*\n",
        "morphology/settings.toml": 'categories = ["N"]\n',
        "morphology/stems.tsv": "pata\tN\n",
        "morphology/affixes.tsv": "lun\tsuffix\tN\tN\n",
        "morphology/unknown.txt": "letter <1>\nstem N <8>\n",
    }
    for name, text in files.items():
        (folder / name).write_text(text, encoding="utf-8")
    return folder


@pytest.fixture(scope="package")
def training(toy_grammar):
    entries = [Entry(word, tuple(text.split())) for word, text in toy.TRAIN.items()]
    return Training(entries, Resources(list(toy.TRAIN), str(toy_grammar), Counter(), Reporter()))
