import os
from pathlib import Path

import pytest

import g2p_fst
from g2p_fst.cli.app import run
from tests import toy

# Not the user's cache, but the same folder in every run, so that the kernels compile once.
os.environ.setdefault("G2P_FST_CACHE", str(Path(__file__).parents[1] / ".pytest_cache" / "g2p-fst"))


@pytest.fixture
def fst(capsys):
    """Runs a command line in this process, and gives (status, stdout, stderr)."""

    def command(*arguments):
        capsys.readouterr()
        status = run(list(map(str, arguments)))
        return status, *capsys.readouterr()

    return command


@pytest.fixture(scope="session")
def toy_files(tmp_path_factory):
    """A folder with train.tsv, dev.tsv, test.tsv, and the test words in words.txt."""
    folder = tmp_path_factory.mktemp("toy")
    for name, entries in {"train": toy.TRAIN, "dev": toy.DEV, "test": toy.TEST}.items():
        toy.write(folder / f"{name}.tsv", entries)
    (folder / "words.txt").write_text("\n".join(toy.TEST) + "\n")
    return folder


@pytest.fixture(scope="session")
def model(toy_files):
    return g2p_fst.train(toy_files / "train.tsv", toy_files / "toy.far", dev=toy_files / "dev.tsv")
