"""What kind of error a wrong pronunciation is."""

from collections.abc import Sequence
from typing import NamedTuple

from rapidfuzz.distance import Levenshtein

from g2p_fst.lexicon.marking import MAIN, Marking, Word, syllable_numbers
from g2p_fst.symbols.levels import LEVELS

STRESS, SYLLABLE, LENGTH, QUALITY, CONSONANT, NO_ANSWER = CLASSES = (
    "stress",
    "syllable",
    "vowel length",
    "vowel quality",
    "consonant",
    "no answer",
)
NOTHING = "∅"
_LONG = frozenset("ːˑ:")


class Mistake(NamedTuple):
    word: str
    guess: str
    reference: str
    """The nearest."""
    classes: tuple[str, ...]
    confusions: tuple[tuple[str, str], ...]
    """The right phone, and the guessed one."""


def diagnose(
    word: str, guess: tuple[str, ...], references: Sequence[tuple[str, ...]], level: str, marking: Marking
) -> Mistake:
    """For a guess that is wrong at `level`. It can be in several classes."""
    view = LEVELS[level]
    reference = min(references, key=lambda own: Levenshtein.distance(view(guess), view(own)))
    if not guess:
        return Mistake(word, "", " ".join(reference), (NO_ANSWER,), ())
    right, guessed = marking.read(reference), marking.read(guess)
    pairs, confusions = _compare(right, guessed)
    classes = {_class_of(*confusion, marking.nuclei) for confusion in confusions}

    def stresses(sounds: Word) -> dict[int, str]:
        return {
            n: sound.stress
            for n, sound in enumerate(sounds)
            if sound.stress == MAIN or (sound.stress and level == "exact")
        }

    if level != "phones" and {pairs.get(n): own for n, own in stresses(right).items()} != stresses(guessed):
        classes.add(STRESS)
    if level == "exact" and _divided_differently(right, guessed, pairs, marking.nuclei):
        classes.add(SYLLABLE)
    ordered = tuple(name for name in CLASSES if name in classes) or (SYLLABLE if level == "exact" else STRESS,)
    return Mistake(word, " ".join(guess), " ".join(reference), ordered, tuple(confusions))


def _compare(right: Word, guessed: Word) -> tuple[dict[int, int], list[tuple[str, str]]]:
    """The guessed place of each right phone that has one, and the phones that differ."""
    pairs: dict[int, int] = {}
    confusions = []
    wanted, given = [sound.phone for sound in right], [sound.phone for sound in guessed]
    for step in Levenshtein.opcodes(wanted, given):
        sources, targets = range(step.src_start, step.src_end), range(step.dest_start, step.dest_end)
        if sources and targets:
            pairs.update(zip(sources, targets, strict=True))
            confusions += [(wanted[n], given[pairs[n]]) for n in sources if step.tag == "replace"]
        else:
            confusions += [*((wanted[n], NOTHING) for n in sources), *((NOTHING, given[n]) for n in targets)]
    return pairs, confusions


def _class_of(right: str, guessed: str, nuclei: frozenset[str]) -> str:
    if right in nuclei and guessed in nuclei and _LONG.isdisjoint(right) != _LONG.isdisjoint(guessed):
        return LENGTH
    return QUALITY if right in nuclei or guessed in nuclei else CONSONANT


def _divided_differently(right: Word, guessed: Word, pairs: dict[int, int], nuclei: frozenset[str]) -> bool:
    """A syllable that comes or goes with its vowel is the vowel's error."""
    if sum(sound.phone in nuclei for sound in right) != sum(sound.phone in nuclei for sound in guessed):
        return False
    wanted, given = syllable_numbers(right), syllable_numbers(guessed)
    return any(wanted[source] != given[target] for source, target in pairs.items())
