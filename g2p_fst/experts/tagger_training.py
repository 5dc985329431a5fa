"""Trains letter taggers: seeded, within a fixed amount of work, and resumable."""

import hashlib
import io
import math
import os
import threading
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np
import torch
from llvmlite import binding
from threadpoolctl import threadpool_limits

from fst.files import cache_folder, replacing
from g2p_fst.experts.pretrained_network import UNITS, WEIGHTS, TraitNetwork, tuned_from_pretrained
from g2p_fst.experts.tagger_examples import Doubts, Examples, joined
from g2p_fst.experts.torch_network import Network
from g2p_fst.progress import Reporter, Tick

RECIPE = 3
"""Raise it whenever the network or its training changes: checkpoints are named after it."""
LETTER_BUDGET = 10_000_000
"""A large lexicon is read until this many letters have been seen."""
MATRIX_RATE, OTHER_RATE, WEIGHT_DECAY = 0.02, 0.008, 0.1
WARM_UP = 0.04
STUDENT_BUDGET, STUDENT_EPOCHS, STUDENT_RATE = 8_000_000, 6, 0.6
"""A student reads the lexicon and its teachers' words up to so many letters, or so many times, and at a lower rate."""
SAVE_SECONDS = 20
HAS_BFLOAT16 = bool(binding.get_host_cpu_features().get("avx512bf16"))
BFLOAT16_BATCH = 96
"""In smaller batches, converting the weights takes longer than the narrower products save."""


class Plan(NamedTuple):
    members: int
    units: int
    epochs: float
    batch: int
    dropout: float
    decoder_units: int = 0
    rate: float = 1
    """Multiplies the learning rates."""
    pretrained: bool = False


FROM_PRETRAINED = Plan(1, UNITS, 10, 32, 0.2, rate=0.4, pretrained=True)


def plans_for(examples: Examples) -> list[Plan]:
    """Small lexicons get more epochs, more dropout, and more and smaller networks. The first has no decoders."""
    words, letters = examples.letters.total, len(examples.letters.items)
    if words < 3_000:
        return [Plan(4, 64, 24, 32, 0.3), Plan(2, 64, 24, 32, 0.3, 64)]
    if words < 50_000:
        return [Plan(1, 112, 16, 96, 0.25), Plan(1, 96, 16, 96, 0.2, 96)]
    epochs = min(16, LETTER_BUDGET / letters)
    return [Plan(1, 112, epochs, 384, 0.08), Plan(1, 96, epochs, 384, 0.08, 96)]


def train_taggers(
    examples: Examples, reporter: Reporter, effort: float = 1.0, most: int | None = None
) -> list[dict[str, np.ndarray]]:
    each = [plan for plan in plans_for(examples) for _ in range(plan.members)][:most]
    return train_each([(examples, plan, seed) for seed, plan in enumerate(each)], reporter, effort)


def train_each(
    lessons: list[tuple[Examples, Plan, int]],
    reporter: Reporter,
    effort: float,
    title: str = "Training the letter taggers",
) -> list[dict[str, np.ndarray]]:
    """A tagger for each set of examples, plan and seed."""
    return _finished([_run(*lesson, effort) for lesson in lessons], title, reporter)


def train_student(
    examples: Examples, plan: Plan, taught: Examples, reporter: Reporter, effort: float
) -> dict[str, np.ndarray]:
    """The first tagger, whose plan this is, trained further on the examples and on those that its teachers labelled."""
    first = _run(examples, plan, 0, effort)
    _finished([first], "Training the first letter tagger", reporter)  # it is in the cache, if there is one
    both = joined(examples, taught)
    epochs = effort * min(STUDENT_EPOCHS, STUDENT_BUDGET / len(both.letters.items))
    plan = plan._replace(epochs=epochs, dropout=plan.dropout / 2, rate=plan.rate * STUDENT_RATE)
    network = _network(examples, plan, 0)
    network.load_state_dict(first.network.state_dict())
    student = _Run(both, plan, 0, _checkpoint(both, plan, 0), network)
    return _finished([student], "Teaching the first letter tagger", reporter)[0]


def pretrain(network: TraitNetwork, examples: Examples, plan: Plan, reporter: Reporter) -> None:
    _finish([_Run(examples, plan, 0, _checkpoint(examples, plan, 0), network)], "Pretraining", reporter)


def _run(examples: Examples, plan: Plan, seed: int, effort: float) -> "_Run":
    plan = plan._replace(epochs=effort * plan.epochs)
    return _Run(examples, plan, seed, _checkpoint(examples, plan, seed), _network(examples, plan, seed))


def _network(examples: Examples, plan: Plan, seed: int) -> Network | TraitNetwork:
    torch.manual_seed(seed)
    if plan.pretrained:
        return tuned_from_pretrained(examples, plan.dropout)
    return Network(examples, plan.units, plan.dropout, plan.decoder_units)


def _finished(runs: list["_Run"], title: str, reporter: Reporter) -> list[dict[str, np.ndarray]]:
    _finish(runs, title, reporter)
    return [run.network.export() for run in runs]


def _finish(runs: list["_Run"], title: str, reporter: Reporter) -> None:
    """Each has a thread to itself and no more, so its weights do not depend on the number of cores."""
    if 0 < (resumed := sum(run.step for run in runs) / sum(run.steps for run in runs)) < 1:
        reporter.note(f"Resuming the letter taggers from {resumed:.0%}.")
    threads, stopping = torch.get_num_threads(), threading.Event()
    with (
        reporter.task(title, sum(run.steps - run.step for run in runs)) as tick,
        threadpool_limits(1, "blas"),  # numpy's own threads would spin on the other taggers' cores
        ThreadPoolExecutor(max(os.cpu_count() or 1, 3)) as pool,
    ):
        try:
            pending = [pool.submit(run.finish, tick, stopping) for run in runs]
            for done in as_completed(pending):
                done.result()
        finally:
            stopping.set()
            torch.set_num_threads(threads)


def _checkpoint(examples: Examples, plan: Plan, seed: int) -> Path:
    """Named after the examples and the recipe alone, so that editing a grammar never retrains."""
    digest = hashlib.sha256(repr((RECIPE, plan, examples.alphabet, examples.classes, torch.__version__)).encode())
    for array in (*examples.letters[1:], examples.targets, examples.cases, examples.has_nucleus, examples.vowels):
        digest.update(array.tobytes())
    digest.update(WEIGHTS.read_bytes() if plan.pretrained else b"")
    return cache_folder() / "taggers" / digest.hexdigest()[:24] / f"{seed}.checkpoint"


class _Run:
    """One network. Hidden matrices learn by Muon (momentum, orthogonalised), which needs far fewer epochs than Adam."""

    def __init__(
        self, examples: Examples, plan: Plan, seed: int, checkpoint: Path, network: Network | TraitNetwork
    ) -> None:
        self._examples, self.plan, self._seed, self._checkpoint = examples, plan, seed, checkpoint
        self.step, self.steps = 0, max(1, round(plan.epochs * math.ceil(examples.letters.total / plan.batch)))
        self.network = network
        self._matrices = self.network.matrices()
        self._momenta = [torch.zeros_like(matrix) for matrix in self._matrices]
        others = [p for p in self.network.parameters() if not any(p is matrix for matrix in self._matrices)]
        self._adam = torch.optim.AdamW(others, OTHER_RATE, (0.9, 0.98), weight_decay=WEIGHT_DECAY, fused=True)
        self._resume()

    def finish(self, tick: Tick, stopping: threading.Event) -> None:
        torch.set_flush_denormal(True)
        torch.set_num_threads(1)
        saved = time.monotonic()
        for step, batch in zip(range(self.steps if self.step < self.steps else 0), self._batches(), strict=False):
            if stopping.is_set():
                return
            if step < self.step:
                continue
            self._learn(batch)
            self.step += 1
            tick()
            if self.step == self.steps or time.monotonic() - saved > SAVE_SECONDS:
                self._save()
                saved = time.monotonic()

    def _batches(self) -> Iterator[np.ndarray]:
        """Each holds words of about one length."""
        chance, lengths = np.random.default_rng(self._seed), np.diff(self._examples.letters.bounds)
        while True:
            order = np.lexsort((chance.random(len(lengths)), lengths))
            batches = np.array_split(order, math.ceil(len(order) / self.plan.batch))
            yield from (batches[number] for number in chance.permutation(len(batches)))

    def _learn(self, batch: np.ndarray) -> None:
        self.network.chance.manual_seed(self._seed << 24 | self.step)  # so that a resumed run is the same run
        examples = self._examples
        starts, ends = examples.letters.bounds[batch], examples.letters.bounds[batch + 1]
        for length in np.unique(ends - starts):
            same = ends - starts == length
            places = starts[same, None] + np.arange(length)
            letters, targets = (array[places].astype(np.int64) for array in (examples.letters.items, examples.targets))
            doubts = examples.doubts and Doubts(*(array[:, places] for array in examples.doubts))
            with torch.autocast("cpu", enabled=HAS_BFLOAT16 and self.plan.batch >= BFLOAT16_BATCH):
                loss = self.network.loss(letters, examples.cases[batch[same]], targets, doubts)
            (loss / self.plan.batch).backward()
        progress = (self.step + 0.5) / self.steps
        share = self.plan.rate * min(progress / WARM_UP, (1 - progress) / (1 - WARM_UP))
        torch.nn.utils.clip_grad_norm_(self.network.parameters(), 5.0)
        self._adam.param_groups[0]["lr"] = OTHER_RATE * share
        self._adam.step()
        with torch.no_grad():
            for matrix, momentum in zip(self._matrices, self._momenta, strict=True):
                assert matrix.grad is not None
                update = _orthogonalised(matrix.grad.lerp(momentum.lerp_(matrix.grad, 0.1), 0.9).numpy())
                matrix.mul_(1 - MATRIX_RATE * share * WEIGHT_DECAY).sub_(
                    torch.from_numpy(update), alpha=MATRIX_RATE * share
                )
        self.network.zero_grad()

    def _save(self) -> None:
        state = io.BytesIO()
        torch.save((self.step, self.network.state_dict(), self._adam.state_dict(), self._momenta), state)
        with suppress(OSError):  # without a cache the run only cannot be resumed
            self._checkpoint.parent.mkdir(parents=True, exist_ok=True)
            with replacing(self._checkpoint) as file:
                file.write(state.getvalue())

    def _resume(self) -> None:
        try:
            step, network, adam, momenta = torch.load(self._checkpoint, weights_only=True)
        except Exception:  # missing or damaged, in any of the many ways that torch has: start afresh
            return
        self.network.load_state_dict(network)
        self._adam.load_state_dict(adam)
        self.step, self._momenta = step, momenta


def _orthogonalised(gradient: np.ndarray) -> np.ndarray:
    """Brings all singular values near 1, by Newton-Schulz steps with the coefficients of Jordan's Muon.

    `torch.optim.Muon` does this in bfloat16 only. It trains as well, but on 800 words took a third longer, even on a
    processor with bfloat16 instructions.
    """
    rows, columns = gradient.shape
    matrix = (gradient.T if rows > columns else gradient) / (np.linalg.norm(gradient) + 1e-7)
    for _ in range(4):
        gram = matrix @ matrix.T
        matrix = 3.4445 * matrix + (2.0315 * (gram @ gram.T) - 4.775 * gram) @ matrix
    return np.asarray((matrix.T if rows > columns else matrix) * max(1, rows / columns) ** 0.5)
