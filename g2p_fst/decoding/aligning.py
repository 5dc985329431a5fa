"""Which letters of a reading spell which symbols of its pronunciation."""

import math
import random
import unicodedata
from collections import Counter
from collections.abc import Collection, Sequence
from functools import cached_property
from itertools import islice

from fst.strings import Speller, pack
from g2p_fst.archive.contents import Archive
from g2p_fst.decoding.routes import whole_route
from g2p_fst.ngram.aligner import UNSEEN_COST, Aligner
from g2p_fst.ngram.graphones import align_entries
from g2p_fst.symbols.characters import HYPHENS, TYPED_BOUNDARY, Alphabet
from g2p_fst.symbols.chunks import Chunk
from g2p_fst.symbols.notation import MARKS

Alignment = tuple[tuple[str, Chunk], ...]

PROBES = 8_000
"""How many made-up words show what a letter spells, where there is no n-gram to say."""


class ReadingAligner:
    """Learns on first use. It pickles as what it has learnt, without the archive."""

    def __init__(self, archive: Archive) -> None:
        self._archive, self._orthography = archive, archive.manifest.orthography

    def __getstate__(self) -> dict[str, object]:
        return {"_aligner": self._aligner, "_orthography": self._orthography}

    def align(self, reading: str, symbols: Sequence[str], pieces: Sequence[tuple[str, str]] = ()) -> Alignment:
        """A pair for each character. `pieces` are stretches of the reading, each with its own pronunciation."""
        counts = [sum(symbol not in MARKS for symbol in text.split()) for _, text in pieces]
        if sum(counts) != sum(symbol not in MARKS for symbol in symbols) or not all(piece[0] for piece in pieces):
            return self._piece(reading, symbols)
        stretches = zip(pieces, divided(symbols, counts), strict=True)
        return tuple(pair for (letters, _), own in stretches for pair in self._piece(letters, own))

    def _piece(self, text: str, symbols: Sequence[str]) -> Alignment:
        letters = list(map(self._letters, text))
        if not any(letters):
            return ((text, tuple(symbols)),)
        chunks = iter(self._aligner.align("".join(letters), symbols))
        return tuple((c, sum(islice(chunks, len(own)), ())) for c, own in zip(text, letters, strict=True))

    def _letters(self, character: str) -> str:
        """What the aligner knows the character as. What parts words is silent, and so is unknown punctuation."""
        if character in f" {TYPED_BOUNDARY}{HYPHENS}":
            return ""
        folded = self._orthography.letters(character)
        for letters in (folded, folded.lower(), unicodedata.normalize("NFKD", folded.lower())[0]):
            if all(letter in self._aligner for letter in letters):
                return letters
        return folded if character.isalnum() else ""

    @cached_property
    def _aligner(self) -> Aligner:
        aligner = Aligner(self._archive.machines.get("ngram"), self._archive.manifest.notation)
        if "ngram" not in self._archive.machines:
            counts = _graphones_of_rules(self._archive)
            totals = Counter(letter for letter, _ in counts.elements())
            for (letter, chunk), count in counts.most_common():
                aligner.learn(letter, chunk, min(math.log(totals[letter] / count), UNSEEN_COST - 1))
        return aligner


def divided(symbols: Sequence[str], counts: Sequence[int], marks: Collection[str] = MARKS) -> list[Chunk]:
    """In stretches with these numbers of phones. A mark goes with the phone after it."""
    ends = [0, *(place + 1 for place, symbol in enumerate(symbols) if symbol not in marks)]
    ends[-1], taken, stretches = len(symbols), 0, []
    for count in counts:
        stretches.append(tuple(symbols[ends[taken] : ends[taken + count]]))
        taken += count
    return stretches


def _graphones_of_rules(archive: Archive) -> Counter[tuple[str, Chunk]]:
    """Runs the rules on made-up words, and aligns those as training aligns a lexicon.

    The rules' own arcs cannot tell: one that waits for its right context writes a phone some letters late.
    """
    names = [stage.name for stage in archive.stages if not stage.constraint]
    first, orthography = archive.machines[names[0]], archive.manifest.orthography
    alphabet, chance = Alphabet(first), random.Random(0)
    letters = [c for c in first.inputs[1:] if len(c) == 1 and c in alphabet and orthography.letters(c) == c]
    letters = [c for c in letters if unicodedata.category(c)[0] in "LM"] or letters
    words = letters + ["".join(chance.choices(letters, k=chance.randint(2, 6))) for _ in range(PROBES * bool(letters))]
    found = whole_route(archive, names).search(alphabet.encode(words).strings)
    spelt = [[ord(letter) for letter in words[index]] for index in found.strings.tolist()]
    texts = Speller(archive.machines[names[-1]].outputs)(found.outputs)
    if not any(texts):
        return Counter()
    aligned = align_entries(pack(spelt), [archive.manifest.notation.phones(text.split()) for text in texts])
    pairs = zip(aligned.letters.items.tolist(), aligned.chunks.tolist(), strict=True)
    return Counter((chr(code), aligned.inventory[chunk]) for code, chunk in pairs)
