import shutil

import pytest

import g2p_fst
from g2p_fst.building import expert_folds
from g2p_fst.cli.app import run


@pytest.fixture(scope="package")
def tagger_training():
    """The training module, with a plan of two small networks."""
    pytest.importorskip("torch").set_num_threads(1)  # on a busy machine, its threads mostly wait for each other
    from g2p_fst.experts import tagger_training

    plans = [tagger_training.Plan(1, 16, 10, 64, 0.1), tagger_training.Plan(1, 16, 10, 64, 0.1, 12)]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(tagger_training, "plans_for", lambda examples: plans)
        patch.setattr(expert_folds, "MOST_ENTRIES", 200)  # so that the toy lexicon stands for a large one
        yield tagger_training


@pytest.fixture
def checkpoints(tagger_training, tmp_path, monkeypatch):
    """An empty folder, so that training starts afresh."""
    monkeypatch.setattr(tagger_training, "cache_folder", lambda: tmp_path / "cache")
    return tmp_path / "cache"


@pytest.fixture(scope="package")
def train_best(tagger_training, toy_files):
    def train(output, *options):
        arguments = ["train", toy_files / "train.tsv", "--dev", toy_files / "dev.tsv", "--best", "--effort", 0.1]
        assert run(list(map(str, [*arguments, *options, "-o", output]))) == 0
        return g2p_fst.load(output)

    return train


@pytest.fixture(scope="package")
def best(tagger_training, train_best, tmp_path_factory):
    folder = tmp_path_factory.mktemp("best")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(tagger_training, "cache_folder", lambda: folder)
        return train_best(folder / "best.far")


@pytest.fixture
def bare_grammar(toy_files, tmp_path):
    folder = tmp_path / "grammar"
    folder.mkdir()
    shutil.copy(toy_files / "train.tsv", folder / "lexicon.tsv")
    (folder / "grammar.toml").write_text('format = 1\nname = "toy"\n[[lexicon]]\npath = "lexicon.tsv"\n')
    return folder


@pytest.fixture
def grammar(bare_grammar, best):
    """With experts.npz."""
    from g2p_fst.archive.contents import Archive

    (bare_grammar / "experts.npz").write_bytes(Archive.read(best.path).attachments["experts"])
    return bare_grammar
