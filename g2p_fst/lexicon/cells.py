"""From a cell to the transcriptions in it: without slashes and brackets, and one variant at a time."""

import re
from collections.abc import Callable, Sequence
from itertools import product

from g2p_fst.lexicon.text import warn
from g2p_fst.symbols.notation import PRIMARY, SECONDARY

Written = tuple[int, str, str]  # line number, word, pronunciation

ENCLOSED = re.compile(r"/[^/]+/|\[[^\[\]]+\]")

_SEPARATORS = " ,;|~/"
_IPA_SYNTAX = re.compile(r"[/\[\],;|~(]")
_IPA_SEPARATOR = re.compile(r"[ \]/]*(?:[|/;]|, | ~ )[ \[/]*")
_SAMPA_SEPARATOR = re.compile(r"(?<=\S), +|; *| [|/] ")
_OPTIONAL = re.compile(r"\(([^()]*)\)")
_MOST_OPTIONAL = 4  # each doubles the variants
_ANY_PRIMARY = re.compile("[ˈ'’‘]")


def ipa_variants(written: Sequence[Written], source: str) -> list[Written]:
    everything = "".join([row[2] for row in written])
    if not any(sign in everything for sign in "/[];~(,"):
        variants: list[Written] = []
        for row in written:
            if "|" in row[2]:
                variants += [(row[0], row[1], variant) for variant in row[2].split("|")]
            else:
                variants.append(row)
        return variants
    has_secondary = SECONDARY in everything

    def split(word: str, text: str) -> list[str]:
        if not _IPA_SYNTAX.search(text):
            return [text]
        text = text.strip(" /[]").rstrip(",;")
        if "," in word:  # a phrase keeps its punctuation
            text = text.replace(", ", " ")
        variants: list[str] = []
        for variant in _IPA_SEPARATOR.split(text):
            pieces = variant.split(",")
            # A comma may stand for ˌ. Between variants, there is a primary stress on both sides of it or on neither.
            alike = all(pieces) and len({bool(_ANY_PRIMARY.search(piece)) for piece in pieces}) == 1
            variants += pieces if alike or (has_secondary and all(pieces)) else [variant]
        return [form for variant in variants for form in _with_and_without_optional(variant.strip(" []"))]

    return _variants(written, split, source)


def sampa_variants(written: Sequence[Written], source: str) -> list[Written]:
    return _variants(written, lambda _, text: _SAMPA_SEPARATOR.split(text.removeprefix("//")), source)


def spaced_variants(written: Sequence[Written], source: str) -> list[Written]:
    """Any sign can be a phone here, so a lone comma parts variants only in IPA that does not type its stress as '."""
    texts = "".join(text for _, _, text in written)
    lone_comma = not texts.isascii() and (PRIMARY in texts or "'" not in texts)
    separator = re.compile(r" , |(?<=\S)[,;] " if lone_comma else r"(?<=\S)[,;] ")

    def split(word: str, text: str) -> list[str]:
        variants = separator.split(text)
        return variants if all(variants) and {",", ";"}.isdisjoint(word) else [text]

    if 2 * sum(text.startswith(("/", "[")) for _, _, text in written) > len(written):
        return _variants(written, split, source, remarks=False)
    return [  # [noise] is the name of a phone
        variant
        for row in written
        for variant in (_variants([row], split, source, remarks=False) if " " in row[2] else [row])
    ]


def _variants(
    written: Sequence[Written], split: Callable[[str, str], list[str]], source: str, remarks: bool = True
) -> list[Written]:
    """With `remarks`, what follows a transcription in slashes or brackets is one."""
    variants: list[Written] = []
    remarked = []
    for number, word, text in written:
        inner = [text]
        if text.startswith(("/", "[")) and ENCLOSED.match(text):
            outside = ENCLOSED.sub("", text).strip(_SEPARATORS)
            if remarks or not outside:
                inner = [own[1:-1].strip() for own in ENCLOSED.findall(text) if own[1:-1].strip(_SEPARATORS)]
                inner = inner or ["" if remarks else text]
            if remarks and outside:
                remarked.append((number, outside))
        for own in inner:
            for variant in split(word, own):
                variants.append((number, word, variant))
    if remarked:
        number, first = remarked[0]
        warn(f"text outside the slashes or brackets is left out: {len(remarked):,}, from {first!r} on", source, number)
    return variants


def _with_and_without_optional(text: str) -> list[str]:
    """The fullest form first."""
    pieces = _OPTIONAL.split(text)
    if len(pieces) > 2 * _MOST_OPTIONAL + 1:
        return ["".join(pieces), "".join(pieces[::2])]
    forms = map("".join, product(*((piece, "") if place % 2 else (piece,) for place, piece in enumerate(pieces))))
    return [form for form in forms if form.strip()] or [""]
