"""Entries of several words, and hyphenated ones, where the model cannot take them whole."""

import re
from collections.abc import Sequence

from g2p_fst.archive.contents import Archive
from g2p_fst.symbols.characters import HYPHENS, Alphabet
from g2p_fst.symbols.notation import BOUNDARY, MARKS, PRIMARY, SECONDARY

Reading = tuple[float, str]


class Phrases:
    def __init__(self, archive: Archive, alphabet: Alphabet) -> None:
        self._digits, self._has_syllables = (
            archive.manifest.notation.stress == "digits",
            "syllables" in archive.machines,
        )
        # A model that allows one stress must not be given two words, even if its lexicon has some such entries.
        separators = " " * (" " not in alphabet or "stress" in archive.machines) + HYPHENS * ("-" not in alphabet)
        self._separator = re.compile(f"([{re.escape(separators)}]+)" if separators else "(?!)")

    def split(self, words: Sequence[str]) -> dict[int, list[str]]:
        """By index, for the words that need it: their pieces, with the separators between them."""
        if not self._separator.search("\n".join(words)):
            return {}
        pieces = {index: self._separator.split(word) for index, word in enumerate(words)}
        return {index: own for index, own in pieces.items() if len(own) > 1 and any(own[::2])}

    def join(self, pieces: list[str], readings: dict[str, list[Reading]], n: int) -> list[Reading]:
        """The `n` cheapest ways to say the pieces in a row. After a hyphen, primary stress becomes secondary."""
        joined: list[Reading] = [(0.0, "")]
        for separator, piece in zip([" ", *pieces[1::2]], pieces[::2], strict=True):
            if piece:
                longer = (
                    (cost + more, self._append(text, addition, " " not in separator))
                    for cost, text in joined
                    for more, addition in readings[piece][: 1 + n // len(joined) * 4]
                )
                joined = sorted(longer, key=lambda reading: reading[0])[:n]
        return joined

    def _append(self, text: str, addition: str, demote: bool) -> str:
        if not text:
            return addition
        if demote:
            addition = re.sub(r"1(?= |$)", "2", addition) if self._digits else addition.replace(PRIMARY, SECONDARY)
        needs_boundary = self._has_syllables and addition.partition(" ")[0] not in MARKS
        return " ".join([text, *[BOUNDARY] * needs_boundary, addition])
