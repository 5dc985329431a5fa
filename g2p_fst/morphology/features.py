"""Universal Dependencies features, written as in CoNLL-U: `Case=Acc,Nom|Number=Plur`."""

import re
from collections.abc import Iterator, Mapping
from functools import cache
from itertools import product

Features = Mapping[str, frozenset[str]]
UPOS = "UPOS"
"""Among a morpheme's features, it overrides the part of speech of its category."""
TAGS = (
    "ADJ",
    "ADP",
    "ADV",
    "AUX",
    "CCONJ",
    "DET",
    "INTJ",
    "NOUN",
    "NUM",
    "PART",
    "PRON",
    "PROPN",
    "SCONJ",
    "VERB",
    "X",
)
HINT = "Write, say: Case=Acc,Nom|Number=Plur. A semicolon separates readings."

_VALUE = r"[A-Z0-9][A-Za-z0-9]*"
_FEATURE = re.compile(rf"[A-Z][A-Za-z0-9]*(\[[a-z0-9]+\])?={_VALUE}(,{_VALUE})*")


@cache
def readings(text: str) -> tuple[Features, ...]:
    """Those between semicolons. An empty text has one, with no features. Raises ValueError."""
    found = []
    for reading in text.split(";"):
        features: dict[str, frozenset[str]] = {}
        for feature in map(str.strip, reading.split("|") if text else ()):
            name, _, values = feature.partition("=")
            if not _FEATURE.fullmatch(feature) or (name == UPOS and values not in TAGS):
                raise ValueError(f"{feature!r} is not a Universal Dependencies feature")
            if name in features:
                raise ValueError(f"{name} is given twice")
            features[name] = frozenset(values.split(","))
        found.append(features)
    return tuple(found)


def written(features: Features) -> str:
    names = sorted(features.keys() - {UPOS}, key=str.lower)
    return "|".join(f"{name}={','.join(sorted(features[name]))}" for name in names) or "_"


def agree(one: Features, other: Features) -> bool:
    return all(values & other[name] for name, values in one.items() if name in other)


def unified(one: Features, other: Features) -> Features:
    return {**other, **{name: values & other.get(name, values) for name, values in one.items()}}


def includes(features: Features, wanted: Features) -> bool:
    return wanted.keys() <= features.keys() and agree(features, wanted)


def implies(features: Features, wanted: Features) -> bool:
    return all(name in features and features[name] <= values for name, values in wanted.items())


def cells(features: Features) -> Iterator[Features]:
    """Each way to choose one value of every feature."""
    for values in product(*map(sorted, features.values())):
        yield {name: frozenset([value]) for name, value in zip(features, values, strict=True)}
