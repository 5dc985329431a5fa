"""What every compared system is: built from training data, it predicts."""

import pickle
from abc import ABC, abstractmethod
from collections.abc import Sequence
from importlib import import_module
from types import ModuleType
from typing import Any

from g2p_fst.errors import InputError

Pronunciation = tuple[str, ...]


class Inapplicable(InputError):
    """The system cannot learn from this lexicon or grammar. The others can still be compared."""


class System(ABC):
    """The constructor trains it. It takes a `Training`, and the options that the catalogue lists."""

    learnt: object
    """All that it needs to predict."""

    @abstractmethod
    def predict(self, words: Sequence[str]) -> list[Pronunciation]:
        """One for each word; empty if there is no answer."""

    def size(self) -> int:
        """In bytes, uncompressed."""
        return len(pickle.dumps(self.learnt))

    def details(self) -> dict[str, Any]:
        """Figures and tables that its paper reports. A table is a list of rows, header first."""
        return {}


def optional(module: str) -> ModuleType:
    try:
        return import_module(module)
    except ImportError:
        hint = "Install the `baselines` extra, as with pip install '.[baselines]' in a clone."
        raise Inapplicable(f"it needs {module.partition('.')[0]}, which is not installed", hint=hint) from None
