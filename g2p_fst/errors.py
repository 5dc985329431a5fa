"""What goes wrong with a user's input, worded for the user."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from difflib import get_close_matches
from os import PathLike


class InputError(Exception):
    """Input that cannot be used. Prints as `file:line:column: cause`, then the line itself and a hint."""

    def __init__(
        self,
        cause: str,
        path: str | PathLike[str] | None = None,
        line: int | None = None,
        column: int | None = None,
        text: str | None = None,
        hint: str | None = None,
    ) -> None:
        super().__init__(cause, path, line, column, text, hint)
        self.cause, self.path, self.line, self.column, self.text, self.hint = cause, path, line, column, text, hint

    def __str__(self) -> str:
        place = ":".join(str(part) for part in (self.path, self.line, self.column) if part is not None)
        rows = [f"{place}: {self.cause}" if place else self.cause]
        if self.text is not None:
            rows.append("    " + self.text.replace("\t", " "))
            if self.column is not None:
                rows.append("    " + " " * (self.column - 1) + "^")
        if self.hint:
            rows.append(self.hint)
        return "\n".join(rows)


@dataclass
class Problems:
    failures: dict[int, str] = field(default_factory=dict)
    """By word: why it has no pronunciation."""
    warnings: dict[str, str] = field(default_factory=dict)
    """By subject, so that a caller can give each warning once over many batches."""


def suggestion(word: str, choices: Iterable[str], otherwise: str | None = None) -> str | None:
    choices = sorted(choices)
    close = [choice for choice in choices if choice.lower() == word.lower()] or get_close_matches(word, choices, 1, 0.5)
    return f"Did you mean {close[0]!r}?" if close else otherwise
