"""Symbols as they are stored. OpenFst's text formats split at white space, so a stored name has none."""

import re
from dataclasses import replace

from fst.machine import Machine, Symbols

_PICTURES = {" ": "␣", "\t": "␉", "\n": "␊", "\r": "␍"}
_ESCAPE = "␛"
_STORED = _PICTURES | {picture: _ESCAPE + picture for picture in (*_PICTURES.values(), _ESCAPE)}
_MEANT = {stored: meant for meant, stored in _STORED.items()}
_ANY_MEANT, _ANY_STORED = re.compile("|".join(_STORED)), re.compile("|".join(_MEANT))


def escaped(machine: Machine) -> Machine:
    return _renamed(machine, _ANY_MEANT, _STORED)


def unescaped(machine: Machine) -> Machine:
    return _renamed(machine, _ANY_STORED, _MEANT)


def _renamed(machine: Machine, pattern: re.Pattern[str], table: dict[str, str]) -> Machine:
    def renamed(symbols: Symbols) -> Symbols:
        joined = "".join(symbols)
        if not (found := [old for old in table if old in joined]):
            return symbols
        if len(found) == 1:  # far quicker, and spaces alone are the usual case
            return tuple(name.replace(found[0], table[found[0]]) for name in symbols)
        return tuple(pattern.sub(lambda match: table[match[0]], name) for name in symbols)

    return replace(machine, inputs=renamed(machine.inputs), outputs=renamed(machine.outputs))
