import shutil

import pytest

import g2p_fst
from g2p_fst.induction.creating import copy_grammar
from tests import toy
from tests.workbench.running import Running


@pytest.fixture(scope="package")
def originals(tmp_path_factory):
    """A copy of `es`, and a grammar of the toy lexicon. Both are compiled, so their copies start at once."""
    folder = tmp_path_factory.mktemp("originals")
    copy_grammar(folder / "es", "es")
    g2p_fst.init(folder / "toy", lexicon=toy.write(folder / "train.tsv", toy.TRAIN))
    for name in ("es", "toy"):
        g2p_fst.load(folder / name).pronounce("tomate")
    return folder


@pytest.fixture
def copy(originals, tmp_path):
    return lambda name: shutil.copytree(originals / name, tmp_path / name)


@pytest.fixture
def serve(originals, tmp_path):
    started = []

    def start(*arguments):
        started.append(Running(*arguments, folder=tmp_path))
        return started[-1]

    yield start
    for running in started:
        assert "Traceback" not in running.stop()
