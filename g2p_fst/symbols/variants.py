"""Other ways to write a listed word, and those that follow from Unicode alone."""

import unicodedata
from collections.abc import Collection
from dataclasses import dataclass, field

from g2p_fst.symbols.characters import APOSTROPHES, HYPHENS

NOTHING = "∅"


@dataclass(frozen=True)
class Variant:
    written: str
    listed: str
    line: int | None = None
    """None if it was inferred."""
    file: str = "tokens/variants.tsv"

    def __str__(self) -> str:
        written, listed = (
            "◌" + side if side and is_mark(side[0]) else side or NOTHING for side in (self.written, self.listed)
        )
        return f"{f'{self.file}:{self.line}' if self.line else 'inferred'}: {written} for {listed}"


@dataclass(frozen=True)
class Variation:
    """What a model knows of variants."""

    essential: str
    """The marks and letters that are never taken off a word, unless a variant says so."""
    replacements: list[Variant] = field(default_factory=list)
    """Those that are found by searching the written word."""
    omissions: list[Variant] = field(default_factory=list)
    """Those that leave no trace to search for, like e for é. The attachment `variants` leads to their entries."""


def is_mark(character: str) -> bool:
    return unicodedata.combining(character) > 0


def marks_in(text: str) -> set[str]:
    return set(filter(is_mark, unicodedata.normalize("NFD", text)))


def plain_forms(character: str, essential: Collection[str], listed: Collection[str]) -> list[str]:
    """What else an entry may have in the character's place. `listed` are the characters that entries have."""
    for twins in (HYPHENS, APOSTROPHES):
        if character in twins:
            return [twin for twin in twins if twin != character and twin in listed]
    kind = unicodedata.category(character)
    if character in essential or not (kind[0] in "LM" or kind == "Cf"):
        return []
    if kind == "Cf":  # a soft hyphen, say
        return [""] * (character not in listed)
    # A raised letter is not its plain one, but a ligature or a full-width letter is.
    parts = unicodedata.normalize("NFD" if "<su" in unicodedata.decomposition(character) else "NFKD", character)
    plain = unicodedata.normalize("NFC", "".join(part for part in parts if part in essential or not is_mark(part)))
    return [plain] * (plain != character)


def omitting(text: str, omissions: Collection[Variant]) -> str:
    for variant in omissions:
        text = text.replace(variant.listed, variant.written)
    return text
