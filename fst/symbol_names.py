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
        if not pattern.search("".join(symbols)):
            return symbols
        return tuple(pattern.sub(lambda match: table[match[0]], name) for name in symbols)

    return replace(machine, inputs=renamed(machine.inputs), outputs=renamed(machine.outputs))
