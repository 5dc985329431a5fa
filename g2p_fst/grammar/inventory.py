"""`phones.txt`: a language's phones and their features."""

from dataclasses import dataclass
from pathlib import Path

from g2p_fst.grammar.mistakes import content_lines

NUCLEUS = "nucleus"


@dataclass(frozen=True)
class Inventory:
    features: dict[str, frozenset[str]]

    def is_nucleus(self, symbol: str) -> bool:
        """A symbol with a stress digit counts as its phone."""
        return NUCLEUS in self.features.get(symbol, self.features.get(symbol.rstrip("012"), ()))


def read_inventory(path: Path) -> Inventory:
    features: dict[str, frozenset[str]] = {}
    for line in content_lines(path):
        phone, *names = line.text.split(" #")[0].split()
        if phone in features:
            raise line.error(f"the phone {phone!r} is listed twice", line.column_of(phone))
        features[phone] = frozenset(names)
    return Inventory(features)
