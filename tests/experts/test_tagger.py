import shutil
from contextlib import contextmanager

import numpy as np
import pytest
from threadpoolctl import threadpool_info, threadpool_limits

from fst.strings import pack
from g2p_fst.experts.kernels.scoring_arrays import ONE, Matrix
from g2p_fst.experts.tagger import Tagger
from g2p_fst.experts.tagger_examples import Examples
from g2p_fst.experts.tagger_layers import add_product
from g2p_fst.progress import Reporter


@pytest.fixture
def examples():
    rng = np.random.default_rng(0)
    letters = pack([rng.integers(1, 5, length).tolist() for length in rng.integers(1, 9, 100)])
    targets = ((letters.items + rng.integers(0, 3, len(letters.items))) % 5).astype(np.int32)
    classes = ["ˈ t", "a", "t a", "<no sound>", "ˈ a"]
    nuclei, stresses = (np.array([symbol in name.split() for name in [*classes, "", ""]]) for symbol in "aˈ")
    vowels = np.array([False, True, False, False, True])
    return Examples(letters, targets, rng.integers(0, 3, 100), ("<eps>", *"atke"), vowels, classes, nuclei, stresses)


@pytest.mark.parametrize(("units", "decoder_units"), [(12, 0), (13, 0), (12, 16), (9, 7)])
def test_each_head_costs_what_it_does_in_pytorch(examples, units, decoder_units):
    torch = pytest.importorskip("torch")
    from g2p_fst.experts import torch_network

    torch.manual_seed(0)
    net = torch_network.Network(examples, units, 0, decoder_units).requires_grad_(False)
    net.cases.weight.normal_()  # large enough that every input matters
    net.contexts *= 4
    net.outputs *= 4
    net.narrow.weight *= 3
    letters, targets, expected = examples.letters, examples.targets, []
    for word in range(letters.total):
        own = slice(*letters.bounds[word : word + 2])
        read = torch.from_numpy(letters.items[None, own].astype("i8"))
        hidden = net.read(read, examples.cases[[word]])[1]
        expected.append(net.head_costs(read, hidden, targets[None, own].astype("i8")).sum((1, 2)).tolist())

    tagger = Tagger(net.export(), examples.has_nucleus, examples.has_stress)
    hidden = tagger.read(letters, examples.cases)
    actual = tagger.head_costs(letters, hidden, np.arange(letters.total), letters._replace(items=targets))
    if not decoder_units:
        behind = tagger.letter_costs(letters, hidden)
        plain = behind[np.arange(len(targets)), targets] + np.log(np.exp(-behind).sum(1))
        actual = np.column_stack([np.add.reduceat(plain, letters.bounds[:-1]), actual])
    assert np.ptp(expected, axis=1).mean() > 0.4
    np.testing.assert_allclose(actual, expected, atol=0.02)  # weights are exported in half precision


@pytest.mark.parametrize("shape", [(1, 1, 1), (37, 7, 33), (16, 256, 128)])
def test_an_integer_product_is_numpys_even_at_the_largest_states(shape):
    rng, (count, depth, width) = np.random.default_rng(0), shape
    weights = rng.normal(size=(depth, width)).astype(np.float32)
    rows = rng.integers(-2 * ONE, 2 * ONE, (count, depth)).astype(np.int16)
    rows[0] = 2 * ONE * np.sign(weights[:, 0])
    sums = np.ones((count, width), np.float32)
    add_product(sums, rows, Matrix.of(weights))
    np.testing.assert_allclose(sums, 1 + rows / ONE @ weights, atol=0.05)


class Counting(Reporter):
    def __init__(self, interrupt_at=None):
        self.steps, self.notes, self.interrupt_at = 0, [], interrupt_at

    def note(self, message):
        self.notes.append(message)

    @contextmanager
    def task(self, description, steps=None):
        yield self.tick

    def tick(self):
        self.steps += 1
        if self.steps == self.interrupt_at:
            raise KeyboardInterrupt


def as_bytes(members):
    return [{name: array.tobytes() for name, array in member.items()} for member in members]


def test_an_interrupted_run_resumes_to_the_same_weights(examples, tagger_training, checkpoints, monkeypatch):
    whole, resumed = Counting(), Counting()
    expected = as_bytes(tagger_training.train_taggers(examples, whole, 0.3))
    shutil.rmtree(checkpoints)
    monkeypatch.setattr(tagger_training, "SAVE_SECONDS", -1)
    with pytest.raises(KeyboardInterrupt):
        tagger_training.train_taggers(examples, Counting(interrupt_at=whole.steps - 2), 0.3)
    assert as_bytes(tagger_training.train_taggers(examples, resumed, 0.3)) == expected
    assert 0 < resumed.steps < whole.steps
    assert "Resuming" in resumed.notes[0]
    assert expected[0] != expected[1]


def test_a_damaged_checkpoint_is_trained_again(examples, tagger_training, checkpoints):
    first, second = Counting(), Counting()
    expected = as_bytes(tagger_training.train_taggers(examples, first, 0.1))
    for path in checkpoints.rglob("*.checkpoint"):
        path.write_bytes(path.read_bytes()[:500])
    assert as_bytes(tagger_training.train_taggers(examples, second, 0.1)) == expected
    assert second.steps == first.steps


def test_training_holds_numpy_to_one_thread_and_then_lets_go(examples, tagger_training, checkpoints, monkeypatch):
    def threads():
        return {pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"}

    during = set()
    monkeypatch.setattr(tagger_training, "_orthogonalised", lambda gradient: during.update(threads()) or gradient)
    with threadpool_limits(2, "blas"):
        before = threads()
        tagger_training.train_taggers(examples, Counting(), 0.1)
        assert (during, threads()) == ({1}, before)
