"""The letter tagger that is pretrained on many languages, and then tuned to one.

It is `torch_network`'s first tagger, but the vector of a letter or a chunk is the sum of those of its `traits`. A
letter also gets the traits of the chunks that it spells in this lexicon, which describes it even in an unknown script.
Once it is exported, it is a tagger like any other.
"""

import json
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
import torch
from torch import nn

from g2p_fst.experts.tagger_examples import Doubts, Examples
from g2p_fst.experts.tagger_shape import CASES, CONTEXTS, head_contexts
from g2p_fst.experts.torch_network import HEAD, IMPOSSIBLE, Reader
from g2p_fst.experts.traits import EDGE, REST, Traits, chunk_traits, letter_traits

WEIGHTS = Path(__file__).with_name("pretrained") / "many-languages.npz"
UNITS, EMBEDDING, CONTEXT = 96, 64, 32
LANGUAGE_DROPOUT = 0.15
"""So that the zero vector, from which a new language starts, stands for any language."""

_ROWS_BY_TRAIT = {"letter_traits": "letters", "spelt_traits": "chunks", "chunk_traits": "chunks"}


class Vocabulary(NamedTuple):
    letters: list[str]
    chunks: list[str]


class Pretrained(NamedTuple):
    vocabulary: Vocabulary
    weights: dict[str, np.ndarray]

    def write(self, path: Path) -> None:
        names = np.frombuffer(json.dumps(self.vocabulary).encode(), np.uint8)
        np.savez_compressed(path, allow_pickle=False, vocabulary=names, **self.weights)


@cache
def pretrained() -> Pretrained:
    weights = dict(np.load(WEIGHTS, allow_pickle=False))
    return Pretrained(Vocabulary(*json.loads(weights.pop("vocabulary").tobytes())), weights)


def traits_of(examples: Examples) -> tuple[list[Traits], list[Traits]]:
    """Of each letter, the first being any unknown one; and of each class, then the rest, then the edge."""
    letters = [letter_traits(*own) for own in zip(examples.alphabet[1:], examples.vowels[1:].tolist(), strict=True)]
    return [{}, *letters], [chunk_traits(name) for name in (*examples.classes, REST, EDGE)]


def tuned_from_pretrained(examples: Examples, dropout: float) -> "TraitNetwork":
    """It has only the traits that these examples need."""
    vocabulary, weights = pretrained()
    used = (set().union(*traits) for traits in traits_of(examples))
    rows = {
        kind: [row for row, name in enumerate(names) if name in own]
        for (kind, names), own in zip(vocabulary._asdict().items(), used, strict=True)
    }
    needed = Vocabulary(*([names[row] for row in rows[kind]] for kind, names in vocabulary._asdict().items()))
    network = TraitNetwork(examples, needed, dropout)
    chosen = {name: own[rows[_ROWS_BY_TRAIT[name]]] if name in _ROWS_BY_TRAIT else own for name, own in weights.items()}
    network.load_state_dict(network.state_dict() | {name: torch.from_numpy(own) for name, own in chosen.items()})
    return network


class TraitNetwork(Reader):
    def __init__(
        self,
        examples: Examples,
        vocabulary: Vocabulary,
        dropout: float,
        languages: np.ndarray | None = None,
        most_classes: int | None = None,
    ) -> None:
        """To pretrain, each language has letters of its own, and `languages` says whose each is.

        A letter then chooses only among its `most_classes` commonest, and nothing has a vector of its own.
        """
        super().__init__(examples, EMBEDDING, UNITS, dropout)
        self._vocabulary, self._is_pretraining = vocabulary, languages is not None
        self._languages = torch.from_numpy(
            np.zeros(len(examples.alphabet), np.int64) if languages is None else languages
        )
        self._letter_rows, self._chunk_rows = map(_rows, traits_of(examples), vocabulary)
        self._choices, counts = _choices(examples, most_classes)
        self._priors = torch.where(counts > 0, 0.5 * counts.log(), IMPOSSIBLE)
        shares = counts / counts.sum(1, keepdim=True).clamp(min=1)
        self._spelt_rows = nn.functional.embedding_bag(
            self._choices, self._chunk_rows, mode="sum", per_sample_weights=shares
        )

        def parameter(scale: float, *shape: int) -> nn.Parameter:
            return nn.Parameter(scale * torch.randn(shape))

        self.letter_traits = parameter(0.25, len(vocabulary.letters), EMBEDDING)
        self.spelt_traits = parameter(0.25, len(vocabulary.chunks), EMBEDDING)
        # A chunk's vector holds its output weights, what it is as a context, and a bias.
        self.chunk_traits = parameter(0.02, len(vocabulary.chunks), HEAD + CONTEXT + 1)
        self.slots = parameter(0.1, 2, CONTEXTS - 1, CONTEXT, HEAD)
        self.own_languages = parameter(0, int(self._languages.max()) + 1, EMBEDDING + HEAD)
        self.own_letters = parameter(0, 0 if self._is_pretraining else len(examples.alphabet), EMBEDDING)
        self.own_chunks = parameter(0, 0 if self._is_pretraining else len(self._chunk_rows), HEAD + CONTEXT + 1)
        self.own_cases, self.own_stress = parameter(0, CASES, EMBEDDING), parameter(0, 2, 2, HEAD)

    def _letters(self, letters: torch.Tensor) -> torch.Tensor:
        vectors = self._letter_rows[letters] @ self.letter_traits + self._spelt_rows[letters] @ self.spelt_traits
        return vectors if self._is_pretraining else vectors + self.own_letters[letters]

    def _chunks(self, classes: torch.Tensor) -> torch.Tensor:
        vectors = self._chunk_rows[classes] @ self.chunk_traits
        return vectors if self._is_pretraining else vectors + self.own_chunks[classes]

    def loss(
        self, letters: np.ndarray, cases: np.ndarray, targets: np.ndarray, doubts: Doubts | None = None
    ) -> torch.Tensor:
        """For words of one length, summed over all letters."""
        words, wanted, lookup = torch.from_numpy(letters), torch.from_numpy(targets), nn.functional.embedding
        language = self.own_languages[self._languages[words[:, :1]]]
        if self._is_pretraining:
            language = language * (torch.rand(len(words), 1, 1, generator=self.chance) > LANGUAGE_DROPOUT)
        distinct, places = words.unique(return_inverse=True)
        kept = torch.rand(*words.shape, 1, generator=self.chance) > self._dropout / 6
        embedded = lookup(places, self._letters(distinct)) * kept + language[..., :EMBEDDING]
        hidden = self.encode(embedded + self.own_cases[torch.from_numpy(cases), None])[1] + language[..., EMBEDDING:]

        flags = self._examples.has_nucleus, self._examples.has_stress
        sides = np.stack([head_contexts(targets, *flags), head_contexts(targets[:, ::-1], *flags)[:, ::-1]])
        contexts, choices = torch.from_numpy(sides % len(self._chunk_rows)), self._choices[words]
        classes, numbers = torch.cat([choices.flatten(), contexts[..., :-1].flatten()]).unique(return_inverse=True)
        outputs, as_contexts, biases = self._chunks(classes).split([HEAD, CONTEXT, 1], -1)
        offered, seen = numbers[: choices.numel()].view(choices.shape), numbers[choices.numel() :]
        added = lookup(seen, as_contexts).view(2, words.numel(), -1) @ self.slots.flatten(1, 2)
        added = added.view(2, *hidden.shape) + self.own_stress[torch.arange(2)[:, None, None], contexts[..., -1]]
        heads = torch.relu(torch.stack([hidden, hidden + added[0], hidden + added[1]], 2))
        scores = (
            heads @ lookup(offered, outputs).mT + (self._priors[words] + lookup(offered, biases)[..., 0])[:, :, None]
        )

        is_possible = self._priors[words] > IMPOSSIBLE
        shares = ((choices == wanted[..., None]) & is_possible)[:, :, None].float()
        if doubts is not None:
            rivals, doubt = (torch.from_numpy(array).permute(1, 2, 0)[..., None] for array in doubts)
            shares = shares * (1 - doubt) + ((choices[:, :, None] == rivals) & is_possible[:, :, None]) * doubt
        return -(scores.float().log_softmax(-1) * shares).sum() / heads.shape[2]

    @torch.no_grad()
    def export(self) -> dict[str, np.ndarray]:
        """The weights as `g2p_fst.experts.tagger` reads them."""
        letters, (language,) = torch.arange(len(self._letter_rows)), self.own_languages
        outputs, as_contexts, biases = self._chunks(torch.arange(len(self._chunk_rows))).split([HEAD, CONTEXT, 1], -1)
        stress = nn.functional.pad(self.own_stress, (0, 0, 0, len(outputs) - 2))
        priors = torch.full((len(letters), len(outputs) - 1), IMPOSSIBLE)
        rows, places = torch.nonzero(self._priors > IMPOSSIBLE, as_tuple=True)
        priors[rows, self._choices[rows, places]] = self._priors[rows, places] + biases[self._choices[rows, places], 0]
        arrays = {
            "letters": self._letters(letters) + language[:EMBEDDING],
            "narrow_bias": self.narrow.bias + language[EMBEDDING:],
            "contexts": torch.cat([(as_contexts @ self.slots).flatten(1, 2), stress], 1),
            "outputs": outputs[:-1],
            "priors": priors,
        }
        return self.exported(self.own_cases, arrays)

    def shared_weights(self) -> Pretrained:
        """What pretraining passes on."""
        shared = {name: own for name, own in self.state_dict().items() if not name.startswith("own_")}
        return Pretrained(self._vocabulary, {name: own.numpy().astype(np.float16) for name, own in shared.items()})


def _rows(traits: list[Traits], names: list[str]) -> torch.Tensor:
    columns, rows = {name: column for column, name in enumerate(names)}, np.zeros((len(traits), len(names)), np.float32)
    for row, own in zip(rows, traits, strict=True):
        for name in own.keys() & columns.keys():
            row[columns[name]] = own[name]
    return torch.from_numpy(rows)


def _choices(examples: Examples, most: int | None) -> tuple[torch.Tensor, torch.Tensor]:
    """By letter: its classes, commonest first, and their counts. Those that only fill a row up have the count 0."""
    width = len(examples.classes) + 1
    pairs, counts = np.unique(examples.letters.items.astype(np.int64) * width + examples.targets, return_counts=True)
    order = np.lexsort((-counts, pairs // width))
    (letters, classes), counts = divmod(pairs[order], width), counts[order]
    ranks = np.arange(len(letters)) - np.searchsorted(letters, letters)
    table = np.zeros((2, len(examples.alphabet), ranks.max() + 1), np.int64)
    table[:, letters, ranks] = classes, counts
    return torch.from_numpy(table[0, :, :most].copy()), torch.from_numpy(table[1, :, :most].astype(np.float32))
