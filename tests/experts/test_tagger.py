import shutil
from contextlib import contextmanager

import numpy as np
import pytest

from fst.strings import pack
from g2p_fst.experts.examples import Examples
from g2p_fst.experts.tagger import Tagger
from g2p_fst.reporting import Reporter


@pytest.fixture
def examples():
    rng = np.random.default_rng(0)
    letters = pack([rng.integers(1, 5, length).tolist() for length in rng.integers(1, 9, 100)])
    targets = ((letters.items + rng.integers(0, 3, len(letters.items))) % 5).astype(np.int32)
    classes = ["ˈ t", "a", "t a", "<no sound>", "ˈ a"]
    nuclei, stresses = (np.array([symbol in name.split() for name in [*classes, "", ""]]) for symbol in "aˈ")
    vowels = np.array([False, True, False, False, True])
    return Examples(letters, targets, rng.integers(0, 3, 100), ("<eps>", *"atke"), vowels, classes, nuclei, stresses)


def test_each_head_costs_what_it_does_in_pytorch(examples, monkeypatch):
    torch = pytest.importorskip("torch")
    from g2p_fst.experts import network

    torch.manual_seed(0)
    net = network.Network(examples, 12, dropout=0)
    with torch.no_grad():  # large enough that every input matters
        net.cases.weight.normal_()
        net.contexts *= 4
        net.outputs *= 6
        net.narrow.weight *= 3
    letters, targets, expected = examples.letters, examples.targets, []
    cross_entropy = network.functional.cross_entropy

    def by_head(scores, wanted, reduction):
        expected.append(cross_entropy(scores, wanted, reduction="none").reshape(3, -1).sum(1).tolist())
        return cross_entropy(scores, wanted, reduction=reduction)

    monkeypatch.setattr(network.functional, "cross_entropy", by_head)
    for word in range(letters.total):
        own = slice(*letters.bounds[word : word + 2])
        net.loss(letters.items[None, own].astype("i8"), examples.cases[[word]], targets[None, own].astype("i8"))

    tagger = Tagger(net.export(), examples.has_nucleus, examples.has_stress)
    hidden = tagger.read(letters, examples.cases)
    behind = tagger.letter_costs(letters, hidden)
    plain = behind[np.arange(len(targets)), targets] + np.log(np.exp(-behind).sum(1))
    sides = tagger.head_costs(letters, hidden, np.arange(letters.total), letters._replace(items=targets))
    actual = np.column_stack([np.add.reduceat(plain, letters.bounds[:-1]), sides])
    assert np.ptp(expected, axis=1).mean() > 0.5
    np.testing.assert_allclose(actual, expected, atol=0.02)  # weights are exported in half precision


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


def test_an_interrupted_run_resumes_to_the_same_weights(examples, learning, checkpoints, monkeypatch):
    whole, resumed = Counting(), Counting()
    expected = as_bytes(learning.train_taggers(examples, whole, 0.3))
    shutil.rmtree(checkpoints)
    monkeypatch.setattr(learning, "SAVE_SECONDS", -1)
    with pytest.raises(KeyboardInterrupt):
        learning.train_taggers(examples, Counting(interrupt_at=whole.steps - 2), 0.3)
    assert as_bytes(learning.train_taggers(examples, resumed, 0.3)) == expected
    assert resumed.steps == 3
    assert "Resuming" in resumed.notes[0]
    assert expected[0] != expected[1]


def test_a_damaged_checkpoint_is_trained_again(examples, learning, checkpoints):
    first, second = Counting(), Counting()
    expected = as_bytes(learning.train_taggers(examples, first, 0.1))
    for path in checkpoints.rglob("*.checkpoint"):
        path.write_bytes(path.read_bytes()[:500])
    assert as_bytes(learning.train_taggers(examples, second, 0.1)) == expected
    assert second.steps == first.steps
