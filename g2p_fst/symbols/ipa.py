"""What the International Phonetic Alphabet says about its own symbols, whatever the language."""

import re
import unicodedata
from collections.abc import Callable, Collection

_VOWELS = "iyɨʉɯuɪʏʊeøɘɵɤoəɛœɜɞʌɔæɐaɶɑɒɚɝᵻᵿɿʅʮʯ"
JOINER = "\u200d"  # eSpeak ties with it
_TIES = "\u035c\u0361" + JOINER
_DIACRITICS = "\u0300-\u035b\u035d-\u0360\u0362-\u036f\u1ab0-\u1aff\u1dc0-\u1dff"
_MODIFIERS = _DIACRITICS + "ːˑʰʱʲʷˠˤˀʼ˞ⁿˡʴˢᵝᶣ'"
_TONE_LETTERS = "˥-˩⁰¹²³⁴-⁹0-9"
_TONE = f"[{_TONE_LETTERS}]+(?:[ˀ⁻][{_TONE_LETTERS}]+)*"  # a contour may be glottalised, or give its sandhi form
_SYLLABIC, _NON_SYLLABIC = "\u0329\u030d", "\u032f"
_NUCLEUS = re.compile(f"[{_SYLLABIC}]|[{_VOWELS}](?![{_DIACRITICS}]*{_NON_SYLLABIC})")
_LETTER = re.compile("[a-zæðøħŋœǀ-ǃɐ-˿βθχᴀ-ᶿⱱ‿]")


def is_ipa(symbols: Collection[str]) -> bool:
    """Whether all symbols start with an IPA letter. Plain ASCII does not count: its `y` may well be a consonant."""
    return not all(map(str.isascii, symbols)) and all(_LETTER.match(unicodedata.normalize("NFD", s)) for s in symbols)


def is_ipa_only(symbol: str) -> bool:
    """Whether this is one segment, with a letter, modifier or tie bar that ordinary spellings do not use."""
    return bool(re.search(f"[ɐ-˿ŋθχ{_TIES}]", symbol)) and segmenter()(symbol) == [symbol]


def is_nucleus(symbol: str) -> bool:
    """Whether the symbol is marked syllabic, or holds a vowel that is not marked non-syllabic."""
    return _NUCLEUS.search(unicodedata.normalize("NFD", symbol)) is not None


def segmenter(phones: Collection[str] = ()) -> Callable[[str], list[str]]:
    """A function that cuts a transcription into symbols.

    A symbol is a letter with its diacritics and whatever is tied to it, a stress or syllable mark, or a tone contour.
    Which sequences count as one phone (diphthongs, say) depends on the language: `phones` lists them, and the
    longest that matches wins.
    """
    return _pattern(sequences_in(phones)).findall


def joiner(phones: Collection[str] = ()) -> Callable[[str, str], bool]:
    """Whether two characters in a row can be in one symbol. If not, the `segmenter` cuts each side as if alone."""
    sequences, trailing = sequences_in(phones), re.compile(f"[{_MODIFIERS}{_TIES}{_TONE_LETTERS}⁻]")
    return lambda first, second: (
        first in _TIES or bool(trailing.match(second)) or any(first + second in own for own in sequences)
    )


def sequences_in(phones: Collection[str]) -> list[str]:
    """The phones that would be cut in two if they were not listed, longest first."""
    plain = _pattern([])
    return sorted((phone for phone in phones if len(plain.findall(phone)) > 1), key=lambda p: (-len(p), p))


def _pattern(sequences: list[str]) -> re.Pattern[str]:
    start = "|".join([*map(re.escape, sequences), _TONE, r"\S"])
    initials = re.escape("".join(sequence[0] for sequence in sequences))
    bare_letter = rf"[^\s{_TONE_LETTERS}{initials}](?![{_MODIFIERS}{_TIES}])"  # a short cut for the commonest case
    # A tie never swallows a mark, so a misplaced one cannot hide a stress.
    return re.compile(rf"{bare_letter}|[ˈˌ.]|(?:{start})[{_MODIFIERS}]*+(?:[{_TIES}][^\sˈˌ.]?[{_MODIFIERS}]*+)*+")
