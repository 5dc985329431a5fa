"""A TOML file read against a schema, with errors that point at the line."""

import math
import re
import tomllib
from pathlib import Path
from typing import Any, NamedTuple

from g2p_fst.errors import InputError, suggestion
from g2p_fst.lexicon.text import read_text


class Number(NamedTuple):
    least: float
    most: float = math.inf
    whole: bool = False


Schema = dict[str, Any]
"""By key: `str`, `bool`, a Number, a tuple of the allowed strings, a schema, or a list of one of these.

`dict` is a table of texts under any keys.
"""

Keys = tuple[str | int, ...]


class SettingsFile:
    """`values` are its `own`, over those of the file that it inherits from."""

    def __init__(self, path: Path, inherited: "SettingsFile | None" = None) -> None:
        self.path, self._inherited, text = path, inherited, read_text(path)
        self._lines = text.split("\n")
        try:
            self.own = tomllib.loads(text)
        except RecursionError:
            raise InputError("its brackets are nested too deeply", path) from None
        except ValueError as error:
            cause, line, column = re.fullmatch(r"(.*?)(?: \(at line (\d+), column (\d+)\))?", str(error), re.S).groups()  # type: ignore[union-attr]
            hint = 'A setting is written as key = "text" (in straight quotes), key = 8 or key = true.'
            number = int(line) if line else len(text.rstrip().split("\n"))
            raise self._error_at(number, int(column or 1), f"not valid TOML: {cause}", hint) from None
        self.values: dict[str, Any] = _merged(inherited.values, self.own) if inherited else self.own

    def check(self, schema: Schema, others: bool = False) -> None:
        """With `others`, keys that the schema lacks are let be."""
        self._check({key: own for key, own in self.values.items() if key in schema or not others}, schema, ())

    def error(self, keys: Keys, cause: str, hint: str | None = None) -> InputError:
        """An error at the line of the setting that `keys` leads to, or as near to it as can be found."""
        if self._inherited and _depth(self._inherited.values, keys) > _depth(self.own, keys):
            return self._inherited.error(keys, cause, hint)
        number, column = 0, 1
        for place, key in enumerate(keys):
            if isinstance(key, int):
                continue
            name = re.compile(rf"""^[^#=]*?(?<![\w-])({re.escape(key)})["']?\s*[=\].]""")
            matches = [
                (n, m.start(1) + 1) for n in range(number, len(self._lines)) if (m := name.match(self._lines[n]))
            ]
            index = keys[place + 1] if place + 1 < len(keys) else 0
            if matches:
                number, column = matches[index if isinstance(index, int) and index < len(matches) else 0]
        return self._error_at(number + 1, column, cause, hint)

    def _error_at(self, number: int, column: int, cause: str, hint: str | None) -> InputError:
        return InputError(cause, self.path, number, column, self._lines[min(number, len(self._lines)) - 1], hint)

    def _check(self, value: Any, kind: Any, keys: Keys) -> None:
        if isinstance(kind, dict) and isinstance(value, dict):
            for key, inner in value.items():
                if key not in kind:
                    hint = suggestion(key, kind, f"The keys here are {', '.join(kind)}.")
                    raise self.error((*keys, key), f"unknown key {key!r}", hint)
                self._check(inner, kind[key], (*keys, key))
        elif kind is dict and isinstance(value, dict):
            self._check(value, dict.fromkeys(value, str), keys)
        elif isinstance(kind, list) and isinstance(value, list):
            for index, inner in enumerate(value):
                self._check(inner, kind[0], (*keys, index))
        elif not _fits(value, kind):
            name = next(key for key in reversed(keys) if isinstance(key, str))
            choices = kind if type(kind) is tuple else ()
            raise self.error(keys, f"{name} must be {_wanted(kind, name)}", suggestion(str(value), choices))


def _merged(old: Any, new: Any) -> Any:
    if isinstance(old, dict) and isinstance(new, dict):
        return old | {key: _merged(old.get(key), value) for key, value in new.items()}
    return new


def _depth(values: Any, keys: Keys) -> int:
    """How many of the keys lead somewhere."""
    return 1 + _depth(values[keys[0]], keys[1:]) if keys and isinstance(values, dict) and keys[0] in values else 0


def _fits(value: Any, kind: Any) -> bool:
    if isinstance(kind, Number):
        is_number = type(value) is int or (type(value) is float and not kind.whole and math.isfinite(value))
        return is_number and kind.least <= value <= kind.most
    return value in kind if isinstance(kind, tuple) else type(value) is kind


def _wanted(kind: Any, name: str) -> str:
    if isinstance(kind, Number):
        limits = f"from {kind.least:,}" + (f" to {kind.most:,}" if kind.most < math.inf else " up")
        return f"a {'whole ' if kind.whole else ''}number {limits}"
    if isinstance(kind, tuple):
        return "one of " + ", ".join(f'"{choice}"' for choice in kind)
    if isinstance(kind, list):
        return f"written as [[{name}]] sections" if isinstance(kind[0], dict) else 'a list, such as ["a", "b"]'
    if kind is dict:
        return 'a table, such as { a = "b" }'
    return {str: "text in quotes", bool: "true or false"}[kind] if isinstance(kind, type) else f"a [{name}] section"
