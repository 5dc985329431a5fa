"""How long work tells its user what is going on."""

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager

Tick = Callable[[], None]


class G2PWarning(UserWarning):
    """Something was guessed, skipped or left unconstrained."""


class Reporter:
    """The library's way: warnings go through `warnings`, and all else is dropped. The command line has its own."""

    def note(self, message: str) -> None:
        pass

    def warn(self, message: str) -> None:
        warnings.warn(message, G2PWarning, stacklevel=2)

    @contextmanager
    def task(self, description: str, steps: int | None = None) -> Iterator[Tick]:
        yield lambda: None


class Silent(Reporter):
    """For a build from a temporary lexicon, whose warnings are of no use."""

    def warn(self, message: str) -> None:
        pass


def count_of(number: int, singular: str, plural: str | None = None) -> str:
    return f"{number:,} {singular if number == 1 else plural or singular + 's'}"
