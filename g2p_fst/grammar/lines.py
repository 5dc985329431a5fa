"""Places in grammar files, and the errors that point at them."""

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

from g2p_fst.errors import InputError
from g2p_fst.lexicon.text import read_text


class UnknownSymbol(InputError):
    """A mistake in a grammar, unless the grammar is being tried on a lexicon that lacks the symbol."""


Skip = Callable[[UnknownSymbol], None]
"""Is told of a statement with an unknown symbol. If it does not raise, the statement is left out."""


def refuse(error: UnknownSymbol) -> None:
    raise error


class Line(NamedTuple):
    path: Path
    number: int
    text: str

    def error(self, cause: str, column: int | None = None, hint: str | None = None) -> InputError:
        return InputError(cause, self.path, self.number, column, self.text, hint)

    def unknown(self, cause: str, column: int, hint: str | None) -> UnknownSymbol:
        return UnknownSymbol(cause, self.path, self.number, column, self.text, hint)

    def column_of(self, word: str) -> int:
        return max(self.text.find(word), 0) + 1


def content_lines(path: Path) -> Iterator[Line]:
    """The lines that are neither blank nor a comment."""
    for number, text in enumerate(read_text(path).split("\n"), 1):
        if text.strip() and not text.lstrip().startswith("#"):
            yield Line(path, number, text.rstrip())
