"""The letter tagger in PyTorch, which only trains it.

A two-layer BiLSTM reads the word. Three heads share one small layer on top and predict each letter's chunk: from the
letters alone, with the chunks to its left, and with the chunks to its right.
"""

import numpy as np
import torch
from torch import nn
from torch.nn import functional

from g2p_fst.experts.examples import Examples, head_contexts
from g2p_fst.experts.sizes import CASES, CONTEXTS

EMBEDDING = 48
HEAD = 128
LAYERS = 2
IMPOSSIBLE = -30.0


class Network(nn.Module):
    def __init__(self, examples: Examples, units: int, dropout: float) -> None:
        super().__init__()
        self._examples, self._dropout = examples, dropout
        classes = len(examples.classes) + 1
        self.letters, self.kinds, self.cases = (nn.Embedding(n, EMBEDDING) for n in (len(examples.alphabet), 2, CASES))
        self.layers = nn.ModuleList(
            nn.LSTM(2 * units if layer else EMBEDDING, units, bidirectional=True) for layer in range(LAYERS)
        )
        self.narrow = nn.Linear(2 * units, HEAD)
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

    def matrices(self) -> list[nn.Parameter]:
        """The hidden layers' weight matrices."""
        return [p for module in (self.layers, self.narrow) for p in module.parameters() if p.ndim == 2]

    def loss(self, letters: np.ndarray, cases: np.ndarray, targets: np.ndarray) -> torch.Tensor:
        """For words of one length: the three heads' mean cross-entropy, summed over all letters."""
        words = torch.from_numpy(letters)
        # A letter that is dropped leaves only whether it is a vowel.
        kept = torch.rand(*words.shape, 1) > self._dropout / 6
        hidden = (
            self.letters(words) * kept + self.kinds(self._vowels[words]) + self.cases(torch.from_numpy(cases))[:, None]
        )
        hidden = hidden.transpose(0, 1)
        for number, layer in enumerate(self.layers):
            output = layer(self._dropped(hidden))[0]
            hidden = output + hidden if number else output
        hidden = self.narrow(self._dropped(hidden)).transpose(0, 1).reshape(-1, HEAD)
        flags = self._examples.has_nucleus, self._examples.has_stress
        sides = head_contexts(targets, *flags), head_contexts(targets[:, ::-1], *flags)[:, ::-1]
        heads = [hidden]
        for table, rows in zip(self._tables(), sides, strict=True):
            bags = torch.from_numpy(rows.reshape(-1, CONTEXTS).astype(np.int64))
            heads.append(hidden + functional.embedding_bag(bags, table, mode="sum"))
        scores = torch.relu(torch.stack(heads)) @ self._output_weights().T + self._priors[words.reshape(-1)]
        wanted = torch.from_numpy(targets).reshape(-1).repeat(len(heads))
        return functional.cross_entropy(scores.flatten(0, 1), wanted, reduction="sum") / len(heads)

    @torch.no_grad()
    def export(self) -> dict[str, np.ndarray]:
        """The weights as `g2p_fst.experts.tagger` reads them."""
        seen = np.bincount(self._examples.cases, minlength=CASES)
        arrays = {
            "letters": self.letters.weight + self.kinds(self._vowels),
            "cases": self.cases.weight[np.where(seen > 0, np.arange(CASES), seen.argmax())],
            "narrow": self.narrow.weight.T,
            "narrow_bias": self.narrow.bias,
            "contexts": self._tables(),
            "outputs": self._output_weights(),
            "priors": self._priors,
        }
        for number, layer in enumerate(self.layers):
            own = dict(layer.named_parameters())
            ways = [
                {name: own[f"{name}_l0{way}"] for name in ("weight_ih", "weight_hh", "bias_ih", "bias_hh")}
                for way in ("", "_reverse")
            ]
            arrays[f"input{number}"] = torch.stack([way["weight_ih"].T for way in ways])
            arrays[f"recurrent{number}"] = torch.stack([way["weight_hh"].T for way in ways])
            arrays[f"bias{number}"] = torch.stack([way["bias_ih"] + way["bias_hh"] for way in ways])
        return {name: np.ascontiguousarray(array.detach().numpy(), np.float16) for name, array in arrays.items()}

    def _tables(self) -> torch.Tensor:
        return (self._parts @ self.contexts).flatten(1, 2)

    def _output_weights(self) -> torch.Tensor:
        return self._parts[:-1] @ self.outputs

    def _dropped(self, hidden: torch.Tensor) -> torch.Tensor:
        """The same units are dropped at every letter of a word."""
        return hidden * ((torch.rand(1, *hidden.shape[1:]) > self._dropout) / (1 - self._dropout))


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
