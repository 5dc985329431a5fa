"""What SAMPA and X-SAMPA say about their symbols, and where MaryTTS, NST and Lexique depart from them."""

import re
from collections.abc import Callable, Collection

from g2p_fst.symbols.notation import BOUNDARY, MARKS, PRIMARY, SECONDARY

MARK_OF = {'"': PRIMARY, "'": PRIMARY, "%": SECONDARY, ",": SECONDARY} | dict.fromkeys(".-$", BOUNDARY)
SECOND_ACCENT = "²"  # of Swedish and Norwegian, which NST writes as a doubled stress mark

_CHARACTERS = re.compile(r"[\x00-\x7f°§¤²ˈˌ]*")  # ° and § are vowels in Lexique
# After an underscore, these letters are diacritics or tones; any other is the second half of a tied pair.
_DIACRITIC = r"""_(?:[TB]\d|[0-9]+|[^\s.$])|[\\`:~=\u0300-\u036fː]"""
_NST_DIACRITIC = r"""\*\w|(?<=u)0|[\\`:~=]"""
_NST = re.compile(r'""|¤|\*[A-Za-z]|_["%]')
_VOWEL = re.compile(r"[aeiouyAEIOUYVQ@{}&1236789°§](?![\^]|_\^)|.*=")
_DOUBTFUL = re.compile(r"[yYVQMN1235789^](?!.*[:~=^])|[b-df-hj-np-tv-xz]+[aeiou]")
_PAUSES = ("sil", "pau")
_FOREIGN_SIGNS = frozenset("!#*+^")


def has_its_characters(text: str) -> bool:
    return _CHARACTERS.fullmatch(text) is not None


def is_sampa(phones: Collection[str]) -> bool:
    """Whether this is SAMPA or a relative. A code that needs several more signs gives its letters other values too."""
    return has_its_characters("".join(phones)) and len(_FOREIGN_SIGNS.intersection(phones)) < 3


def is_nucleus(symbol: str) -> bool:
    """Whether the symbol is marked syllabic, or starts with a vowel that is not marked non-syllabic."""
    return has_its_characters(symbol) and _VOWEL.match(symbol) is not None


def is_doubtful(symbol: str) -> bool:
    """A vowel in some alphabets only: `y` may be a glide, Lexique's `5` and `8` are ɛ̃ and ɥ, Prosodylab's `N` is ɔ̃."""
    return symbol not in _PAUSES and _DOUBTFUL.match(symbol) is not None


def segmenter(lexicon: str, phones: Collection[str], spaced: bool) -> Callable[[str], list[str]]:
    """A function that cuts a transcription into symbols. `lexicon` is all of them, and shows the dialect."""
    marks, diacritic = dict(MARK_OF), _DIACRITIC
    is_nst = "$" in lexicon and _NST.search(lexicon) is not None
    if is_nst:  # _ parts words, and ¤ picks out the strongest of them
        marks, diacritic = {'""': f"{PRIMARY} {SECOND_ACCENT}", "_": BOUNDARY, "¤": ""} | marks, _NST_DIACRITIC
    if '"' in (lexicon if is_nst else lexicon.replace('_"', "")):
        del marks["'"]  # where " is the stress mark, ' is palatalisation
        diacritic += "|'"
    sequences = sorted((phone for phone in phones if len(phone) > 1), key=len, reverse=True)
    start = "|".join([*map(re.escape, sequences), r"\S\\?\S\\?\)", r"\S"])
    phone = r"\S+" if spaced else f"(?:{start})(?:{diacritic})*"
    tokens = re.compile("|".join([*map(re.escape, marks), "[ˈˌ]", phone])).findall

    def segment(text: str) -> list[str]:
        symbols: list[str] = []
        for token in tokens(text):
            for symbol in marks.get(token, token).split():
                if symbol in MARKS and symbols[-1:] == [BOUNDARY]:
                    symbols.pop()
                symbols.append(symbol)
        return symbols

    return segment
