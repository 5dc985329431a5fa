"""A language's whole conversion, in Epitran's order: normalising, rules on letters, the map, rules on sounds."""

from collections.abc import Collection, Sequence
from functools import cache
from random import Random
from typing import NamedTuple

from g2p_fst.induction.from_epitran.rules import convert_rules, texts_in
from g2p_fst.induction.from_epitran.segments import (
    PLACEHOLDER,
    Alphabet,
    Segments,
    detached_modifiers,
    is_modifier,
    is_unseen,
)
from g2p_fst.induction.from_epitran.source import Language, composed, decomposed
from g2p_fst.induction.from_epitran.writing import RuleWriter
from g2p_fst.symbols.ipa import segmenter
from g2p_fst.symbols.notation import MARKS

MADE_UP_WORDS = 3000
_ACCENTED_VOWELS = "àáâäèéêëìíîïòóôöùúûü"
_JAMO = [
    chr(code) for start, end in ((0x1100, 0x1113), (0x1161, 0x1176), (0x11A8, 0x11C3)) for code in range(start, end)
]


class Conversion(NamedTuple):
    lines: list[str]
    phones: set[str]
    by_products: set[str]
    """The phones that neither the map nor a rule has as such."""
    placeholders: set[str]
    """Symbols that the rules write and then rewrite, other than letters."""


def convert(language: Language, words: Sequence[str] = ()) -> Conversion:
    """The rules also read the letters of `words` as Epitran would. With no words, those that loans often have."""
    writer = RuleWriter()
    typed = _typed_characters(language, words)
    detached = detached_modifiers([*typed, *language.sounds, *texts_in(language.before, results=True)])
    letters = Alphabet(detached - language.stripped)
    if respelt := _normalising(language, typed, letters):
        writer.heading("Letters as Epitran sees them.")
        writer.table(respelt)
    if loans := {} if words else _loan_letters(respelt, letters):
        writer.heading("Accented vowels that the map lacks. Epitran reads the vowel and keeps the accent.")
        writer.table(loans)
        words = [composed(letter) for (letter,) in loans]
    if language.before.rules:
        writer.heading("Rules on letters.")
        convert_rules(language.before, letters, writer)
    mapping = _mapping(language, letters)
    sounds = Alphabet(detached_modifiers([*mapping.values(), *texts_in(language.after, results=True)]))
    rows = {key: sounds.add(text) for key, text in mapping.items()}
    writer.heading("From letters to sounds: one pass, in which the longest spelling wins.")
    writer.table({key: own for key, own in rows.items() if "".join(key) in language.sounds})
    if derived := {k: own for k, own in rows.items() if "".join(k) not in language.sounds and (k != own or len(k) > 1)}:
        writer.lines.append("  # The map lacks these. This is what Epitran makes of them.")
        writer.rows(derived)
    if language.after.rules:
        writer.heading("Rules on sounds.")
        convert_rules(language.after, sounds, writer)
    if joined := _joining(language, [*words[:MADE_UP_WORDS], *made_up_words(language, MADE_UP_WORDS)], sounds):
        writer.heading("A letter and its diacritics are one phone.")
        writer.table(joined)
    phones = set(map(composed, sounds.segments.union(*joined.values()))) - MARKS
    others = set(map(composed, writer.symbols)) - phones - MARKS
    stated = [*language.sounds.values(), *(rule.result for rule in language.before.rules + language.after.rules)]
    by_products = phones.difference(*(segmenter()(composed(text)) for text in stated))
    return Conversion(writer.lines, phones, by_products, {own for own in others if len(own) > 1 or own != own.lower()})


def made_up_words(language: Language, count: int, seed: int = 0) -> list[str]:
    """Random strings of the map's graphemes."""
    random, graphemes = Random(seed), _graphemes(language)
    return [composed("".join(random.choices(graphemes, k=random.randint(1, 6)))) for _ in range(count)]


def _graphemes(language: Language) -> list[str]:
    return [own for own in language.sounds if own == own.lower() and not PLACEHOLDER.search(own) and _is_seen(own)]


def _is_seen(text: str) -> bool:
    return not any(map(is_unseen, text))


def _typed_characters(language: Language, words: Sequence[str]) -> set[str]:
    named = (PLACEHOLDER.sub("", text) for text in texts_in(language.before, results=False))
    written = {character for rule in language.before.rules for character in composed(rule.result)}
    typed = {own for text in named for own in composed(text) if own.isalpha() and own == own.lower()} - written
    typed.update(*map(composed, _graphemes(language)), *(composed(word.lower()) for word in words))
    return {own for own in typed if _is_seen(own) and not "\uac00" <= own <= "\ud7a3"} - MARKS


def _normalising(language: Language, typed: Collection[str], letters: Alphabet) -> dict[Segments, Segments]:
    """Fills `letters`. The rows are for characters that Epitran takes apart, or strips of an accent."""
    parts = {*decomposed("".join(typed)), *language.stripped}
    apart = letters.detached | language.stripped
    accented = [
        own
        for own in _precomposed()
        if parts.issuperset(decomposed(own))
        and (len(letters.split(decomposed(own))) > 1 or apart & set(decomposed(own)))
    ]
    jamo = [own for own in _JAMO if language.normalised(own) in parts]
    rows = {(decomposed(own),): letters.add(language.normalised(own)) for own in sorted({*typed, *accented, *jamo})}
    return {key: own for key, own in rows.items() if key != own}


def _loan_letters(respelt: Collection[Segments], letters: Alphabet) -> dict[Segments, Segments]:
    """The accent becomes a symbol of its own, so that no rule need list these letters."""
    lacking = (
        own for own in map(decomposed, _ACCENTED_VOWELS) if own not in letters.segments and (own,) not in respelt
    )
    rows: dict[Segments, Segments] = {(own,): tuple(own) for own in lacking if own[0] in letters.segments}
    letters.segments.update(*rows.values())
    return rows


@cache
def _precomposed() -> list[str]:
    characters = map(chr, range(0xC0, 0x3100))
    return [own for own in characters if len(decomposed(own)) > 1 and composed(own) == own == own.lower()]


def _mapping(language: Language, letters: Alphabet) -> dict[Segments, str]:
    """For the graphemes that a word can have, and then for every other letter."""
    covers = (cover for own in language.sounds for text in (own, own.lower()) for cover in letters.covers(text))
    keys = [cover.segments for cover in covers]
    keys += [cover.segments for own in language.sounds for cover in letters.covers(own, open_right=True)]
    keys += [(own,) for own in sorted(letters.segments)]
    return {key: language.mapped("".join(key)) for key in keys}


def _joining(language: Language, words: Sequence[str], sounds: Alphabet) -> dict[Segments, Segments]:
    """The phones that come out in pieces. Only trying words shows which pieces the rules bring together."""
    if not sounds.detached:
        return {}
    segment = segmenter()
    texts = [*language.sounds.values(), *map(language.transcribed, words)]
    phones = {phone for text in texts for phone in segment(decomposed(text))}
    plausible = (own for own in phones if own[0].isalpha() and not is_modifier(own[0]) and _has_no_repeats(own))
    rows = {sounds.split(phone): (phone,) for phone in sorted(plausible)}
    return {key: own for key, own in rows.items() if len(key) > 1 and sounds.segments.issuperset(key)}


def _has_no_repeats(phone: str) -> bool:
    modifiers = list(filter(is_modifier, phone))
    return len(modifiers) == len(set(modifiers)) <= 3
