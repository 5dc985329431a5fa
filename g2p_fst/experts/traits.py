"""Letters and chunks in terms that hold in any language, so that a tagger can carry over what it has learnt."""

import unicodedata
from collections import Counter

from anyascii import anyascii

from g2p_fst.experts.tagger_examples import Examples
from g2p_fst.symbols.chunks import chunk_of
from g2p_fst.symbols.ipa import is_ipa
from g2p_fst.symbols.ipa_features import ipa_features
from g2p_fst.symbols.notation import MARKS
from g2p_fst.symbols.proposals import plain_letter

Traits = dict[str, float]

REST, EDGE = "<rest>", "<edge>"
IPA_SHARE = 0.8


def is_in_ipa(examples: Examples) -> bool:
    """Tones and a few odd symbols do not count against it."""
    phones = {symbol for name in examples.classes for symbol in chunk_of(name)} - MARKS
    fitting = [phone for phone in phones if is_ipa([phone, "ə"])]
    return is_ipa(fitting) and len(fitting) >= IPA_SHARE * len(phones)


def letter_traits(name: str, is_vowel: bool) -> Traits:
    """The letter itself, its base and accents, and its romanisation."""
    letter = plain_letter(name)
    parts, roman = unicodedata.normalize("NFD", letter), anyascii(letter).lower()
    names = [f"letter {letter}", *(f"part {part}" for part in parts), f"category {unicodedata.category(letter[0])}"]
    names += [f"roman {roman}", f"roman first {roman[:1]}", f"roman last {roman[-1:]}", f"vowel {is_vowel}"]
    return dict.fromkeys(names, 1.0)


def chunk_traits(name: str) -> Traits:
    """Its length and marks, its phones with their letters, diacritics and features, and the features at its edges."""
    if name in (REST, EDGE):
        return {name: 1.0}
    chunk = chunk_of(name)
    phones = [symbol for symbol in chunk if symbol not in MARKS]
    traits: Traits = {f"length {min(len(phones), 3)}": 1.0} | {f"mark {own}": 1.0 for own in chunk if own in MARKS}
    counts = Counter[str]()
    for phone in phones:
        parts = unicodedata.normalize("NFD", phone)
        counts.update([f"phone {phone}", *(f"part {part}" for part in parts), *ipa_features(phone)])
    for side, phone in zip(("first", "last"), phones[:1] + phones[-1:], strict=False):
        traits |= {
            f"{side} {feature}": 0.5 for feature in (*ipa_features(phone), unicodedata.normalize("NFD", phone)[0])
        }
    return traits | {trait: count / len(phones) ** 0.5 for trait, count in counts.items()}
