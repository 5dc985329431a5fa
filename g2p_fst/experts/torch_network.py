"""The letter tagger in PyTorch, which only trains it.

A two-layer BiLSTM reads the word. Three heads share one small layer on top and predict each letter's chunk: from the
letters alone, with the chunks to its left, and with the chunks to its right. In a network with decoders, each
of the last two runs an LSTM of its own over all the chunks so far.
"""

import numpy as np
import torch
from torch import nn
from torch.nn import functional

from g2p_fst.experts.tagger_examples import Doubts, Examples
from g2p_fst.experts.tagger_shape import CASES, CONTEXTS, DECODER, LAYER_LIMIT, head_contexts

EMBEDDING = 48
HEAD = 128
LAYERS = 2
IMPOSSIBLE = -30.0
SPELLING_WEIGHT = 0.15


class Reader(nn.Module):
    """The layers from a word's letter vectors up to the heads."""

    def __init__(self, examples: Examples, embedding: int, units: int, dropout: float) -> None:
        super().__init__()
        self._examples, self._dropout = examples, dropout
        self.chance = torch.Generator()  # its own, as networks train side by side
        self.layers = nn.ModuleList(
            nn.LSTM(2 * units if layer else embedding, units, bidirectional=True) for layer in range(LAYERS)
        )
        self.narrow = nn.Linear(2 * units, HEAD)

    def matrices(self) -> list[nn.Parameter]:
        """The hidden layers' weight matrices."""
        return [p for module in (self.layers, self.narrow) for p in module.parameters() if p.ndim == 2]

    def encode(self, embedded: torch.Tensor) -> tuple[torch.Tensor, torch.Tensor]:
        """The first layer's states by letter and word, and what the heads get, by word and letter."""
        first = self.layers[0](_narrowed(self._dropped(embedded.transpose(0, 1))))[0]
        both = self.layers[1](self._dropped(first))[0] + first
        return first, self.narrow(self._dropped(both)).transpose(0, 1).contiguous()

    def exported(self, cases: torch.Tensor, others: dict[str, torch.Tensor]) -> dict[str, np.ndarray]:
        """A case that the examples lack is read as their commonest."""
        seen = np.bincount(self._examples.cases, minlength=CASES)
        arrays = {"cases": cases[np.where(seen > 0, np.arange(CASES), seen.argmax())]}
        arrays |= {"narrow": self.narrow.weight.T, "narrow_bias": self.narrow.bias} | others
        for number, layer in enumerate(self.layers):
            arrays |= _directions(str(number), [(layer, ""), (layer, "_reverse")])
        return {name: np.ascontiguousarray(array.detach().numpy(), np.float16) for name, array in arrays.items()}

    def _dropped(self, hidden: torch.Tensor) -> torch.Tensor:
        """The same units are dropped at every letter of a word."""
        kept = (torch.rand(1, *hidden.shape[1:], generator=self.chance) > self._dropout) / (1 - self._dropout)
        return hidden * kept.to(hidden.dtype)


class Network(Reader):
    def __init__(self, examples: Examples, units: int, dropout: float, decoder_units: int = 0) -> None:
        super().__init__(examples, EMBEDDING, units, dropout)
        classes = len(examples.classes) + 1
        self.letters, self.kinds, self.cases = (nn.Embedding(n, EMBEDDING) for n in (len(examples.alphabet), 2, CASES))
        # A class's vectors are its own plus those of its symbols, so that rare chunks learn from common ones.
        self._parts = torch.from_numpy(_parts(examples.classes))
        self.contexts = nn.Parameter(0.04 * torch.randn(2, CONTEXTS, self._parts.shape[1], HEAD))
        self.outputs = nn.Parameter(0.03 * torch.randn(self._parts.shape[1], HEAD))
        counts = np.zeros((len(examples.alphabet), classes), np.float32)
        np.add.at(counts, (examples.letters.items, examples.targets), 1)
        self._priors = torch.from_numpy(np.where(counts > 0, 0.5 * np.log(counts + 1e-9), IMPOSSIBLE).astype("f4"))
        self._vowels = torch.from_numpy(examples.vowels.astype(np.int64))
        with torch.no_grad():
            self.kinds.weight *= 0.5
            self.cases.weight.zero_()
        sides = range(2 if decoder_units else 0)
        self.decoders = nn.ModuleList(nn.LSTM(HEAD, decoder_units) for _ in sides)
        self.readouts = nn.ModuleList(nn.Linear(decoder_units, HEAD) for _ in sides)
        self.spellers = nn.ModuleList(
            nn.Sequential(nn.Linear(units, EMBEDDING), nn.Tanh(), nn.Linear(EMBEDDING, len(examples.alphabet)))
            for _ in sides
        )

    def matrices(self) -> list[nn.Parameter]:
        own = (p for module in (self.decoders, self.readouts) for p in module.parameters() if p.ndim == 2)
        return [*super().matrices(), *own]

    def loss(
        self, letters: np.ndarray, cases: np.ndarray, targets: np.ndarray, doubts: Doubts | None = None
    ) -> torch.Tensor:
        """For words of one length, summed over all letters."""
        words = torch.from_numpy(letters)
        first, hidden = self.read(words, cases)
        costs = self.head_costs(words, hidden, targets, doubts)
        return costs.sum() / len(costs) + SPELLING_WEIGHT * self._spelling_cost(words, first)

    def read(self, words: torch.Tensor, cases: np.ndarray) -> tuple[torch.Tensor, torch.Tensor]:
        # A letter that is dropped leaves only whether it is a vowel.
        kept = torch.rand(*words.shape, 1, generator=self.chance) > self._dropout / 6
        embedded = (
            self.letters(words) * kept + self.kinds(self._vowels[words]) + self.cases(torch.from_numpy(cases))[:, None]
        )
        return self.encode(embedded)

    def head_costs(
        self, words: torch.Tensor, hidden: torch.Tensor, targets: np.ndarray, doubts: Doubts | None = None
    ) -> torch.Tensor:
        """By head, word and letter. A network with decoders has only the two one-sided heads."""
        flags = self._examples.has_nucleus, self._examples.has_stress
        sides = head_contexts(targets, *flags), head_contexts(targets[:, ::-1], *flags)[:, ::-1]
        heads = [] if self.decoders else [hidden]
        for side, (table, rows) in enumerate(zip(self._tables(), sides, strict=True)):
            bags = torch.from_numpy(rows.reshape(-1, CONTEXTS).astype(np.int64))
            layer = hidden + functional.embedding_bag(bags, table, mode="sum").view(hidden.shape)
            heads.append(layer + self._decoded(layer, side) if self.decoders else layer)
        scores = torch.relu(torch.stack(heads)) @ self._output_weights().T + self._priors[words]
        wanted = torch.from_numpy(targets).expand(len(heads), -1, -1)
        if doubts is None:
            return -scores.log_softmax(-1).gather(-1, wanted[..., None])[..., 0]
        rivals, shares = (torch.from_numpy(array[-len(heads) :]) for array in doubts)
        costs = -scores.log_softmax(-1).gather(-1, torch.stack([wanted, rivals.long()], -1))
        return costs[..., 0].lerp(costs[..., 1], shares)

    def _decoded(self, layer: torch.Tensor, side: int) -> torch.Tensor:
        steps = _narrowed(layer).clamp(-LAYER_LIMIT, LAYER_LIMIT).transpose(0, 1)
        states = self.decoders[side](steps.flip(0))[0].flip(0) if side else self.decoders[side](steps)[0]
        return self.readouts[side](states).transpose(0, 1)

    def _spelling_cost(self, words: torch.Tensor, first: torch.Tensor) -> torch.Tensor | int:
        """Each direction also guesses the letter that it will read next, which teaches it more from the same words."""
        padded = functional.pad(words, (1, 1)).T
        return sum(
            functional.cross_entropy(speller(states).flatten(0, 1), coming.flatten(), reduction="sum")
            for speller, states, coming in zip(
                self.spellers, first.chunk(2, -1), (padded[2:], padded[:-2]), strict=False
            )
        )

    @torch.no_grad()
    def export(self) -> dict[str, np.ndarray]:
        """The weights as `g2p_fst.experts.tagger` reads them."""
        arrays = {
            "letters": self.letters.weight + self.kinds(self._vowels),
            "contexts": self._tables(),
            "outputs": self._output_weights(),
            "priors": self._priors,
        }
        if self.decoders:
            arrays |= _directions(DECODER, [(decoder, "") for decoder in self.decoders])
            readouts = [dict(readout.named_parameters()) for readout in self.readouts]
            arrays["readout"] = torch.stack([readout["weight"].T for readout in readouts])
            arrays["readout_bias"] = torch.stack([readout["bias"] for readout in readouts])
        return self.exported(self.cases.weight, arrays)

    def _tables(self) -> torch.Tensor:
        return (self._parts @ self.contexts).flatten(1, 2)

    def _output_weights(self) -> torch.Tensor:
        return self._parts[:-1] @ self.outputs


def _narrowed(values: torch.Tensor) -> torch.Tensor:
    """An LSTM runs in bfloat16 only if its input has that type already."""
    return values.bfloat16() if torch.is_autocast_enabled("cpu") else values


def _directions(name: str, lstms: list[tuple[nn.Module, str]]) -> dict[str, torch.Tensor]:
    """The weights of the forward and the backward LSTM, each given with the suffix of its parameters' names."""

    def both(kind: str) -> torch.Tensor:
        return torch.stack([lstm.get_parameter(f"{kind}_l0{suffix}") for lstm, suffix in lstms])

    return {
        f"input{name}": both("weight_ih").mT,
        f"recurrent{name}": both("weight_hh").mT,
        f"bias{name}": both("bias_ih") + both("bias_hh"),
    }


def _parts(classes: list[str]) -> np.ndarray:
    """One row for each class, the rest and the edge; one column for each of those, then for each symbol or digit."""
    pieces = [
        [part for s in name.split(" ") for part in (s.rstrip("012"), s[len(s.rstrip("012")) :]) if part]
        for name in classes
    ]
    shared = sorted({piece for own in pieces for piece in own})
    parts = np.eye(len(classes) + 2, len(classes) + 2 + len(shared), dtype=np.float32)
    for row, own in enumerate(pieces):
        parts[row, [len(classes) + 2 + shared.index(piece) for piece in own]] = 1
    return parts
