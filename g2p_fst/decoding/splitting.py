"""Running text into tokens.

Text is a row of atoms: words, which keep their inner hyphens and apostrophes, and runs of one other character. A token
is the longest stretch of atoms that the grammar reads, or else one word.
"""

import math
import unicodedata
from collections.abc import Callable, Collection, Iterable, Iterator
from functools import partial
from typing import NamedTuple

import regex

from g2p_fst.archive.manifest import TextSettings
from g2p_fst.decoding.decoder import Decoder
from g2p_fst.decoding.streaming import TextBatch
from g2p_fst.decoding.tokens import Tokens
from g2p_fst.errors import InputError
from g2p_fst.symbols.characters import describe

MOST_ATOMS = 12
LONGEST_TOKEN = 1 << 20
CONTEXT = 2_000
"""How many characters on either side can bear on a token. The rest of a long line need not be in memory."""

_LETTERS = r"[\p{L}\p{N}][\p{L}\p{M}\p{N}\u200c\u200d]*+"
_JOINERS = r"[-\u2010\u2011'’‘`´·׳״]"
_TYPED_BOUNDARY = r"|(?<=\p{L})\+(?=\p{L})"
_IN_NUMBERS = r"|(?<=\d)[.,:](?=\d)"
_SIGN = regex.compile(r"(?![<>|])[\p{Sm}\p{Sc}\p{So}%‰&§@#]")
"""Unlike punctuation, these can stand for words."""
_ADDRESS = regex.compile(
    r"(?<![\w.+-])(?:(?:[a-zA-Z]{2,9}://|www\.)[^\s<>()\[\]{}\"“”„«»]{1,999}|[\w.+-]{1,64}@[\w.-]{1,255})(?<=[\w/])"
)
_SPLITS = regex.compile(r"[\p{Ps}\p{Pe}\p{Pi}\p{Pf}\"<>…;!?¡¿](?<!’)|\p{Pd}{2}|\.\.")
_NOT_SPLITTING = regex.compile(r"(?<=\d),[-–]|(?<=\d,)[-–]|(?<=[.%])-\w")
"""As in 5,- and 50%-ig."""
_NUMBER_START = regex.compile(r"(?<![^\s\p{Ps}\p{Pi}\"=])(?:[-–]\p{Sc}?\d|\.\d|['’‘]\d\d(?!\d))")
_SPACED_WORD = regex.compile(r" \p{L}|\p{L} ")
_ORDINAL = regex.compile(r".*\d|[IVXLCDM]+")
_SPLITS_WORDS = regex.compile(r"[/\\,\p{Pd}]")
_CLOSES_SENTENCE = regex.compile(r"[\s\p{Pe}\p{Pi}\p{Pf}\"']*+(?:$|[^\p{Ll}\p{N},;:?!/\p{Pd}])")
_OPEN_QUOTATION = regex.compile(r"(?r)(?<![\p{L}\p{N}])['‘‚](?:[^'’]|(?<=\w)['’](?=\w)){1,500}\Z")
_OPENING = regex.compile(r"(?r)(?:^|\(|[.!?]\s)[\s\p{P}]*\Z")


class _Span(NamedTuple):
    start: int
    end: int
    sure: bool
    """Otherwise it is a token only if the grammar's patterns match it."""


class Splitter:
    def __init__(
        self,
        settings: TextSettings,
        abbreviations: Collection[str] = (),
        matches: Callable[[list[str]], list[bool]] | None = None,
        typed_boundaries: bool = False,
    ) -> None:
        self._settings, self._abbreviations, self._matches = settings, abbreviations, matches
        self._beginnings = {short[:end] for short in abbreviations for end in range(1, len(short) + 1)}
        self._also_words = {word.lower() for word in settings.also_words}
        # With no patterns to ask, 3.14 stays whole: an error for it is better than two numbers.
        joiners = _JOINERS + _TYPED_BOUNDARY * typed_boundaries + _IN_NUMBERS * (matches is None)
        self._atoms = regex.compile(rf"(?P<word>{_LETTERS}(?:(?:{joiners}){_LETTERS})*+)|(\S)\2{{0,99}}")

    @classmethod
    def of(cls, decoder: Decoder) -> "Splitter":
        manifest = decoder.archive.manifest
        typed_boundaries = "morphology" in manifest.stages
        matches = partial(_read_whole, decoder.tokens) if decoder.tokens.has_grammar else None
        return cls(manifest.tokens.text, decoder.tokens.abbreviations, matches, typed_boundaries)

    def split(self, blocks: Iterable[str]) -> Iterator[TextBatch]:
        """A batch for each block of text, wherever the blocks are cut. A line is answered as soon as it has ended."""
        unfinished, done, number = "", 0, 1
        for block in blocks:
            *lines, unfinished = (unfinished + block).split("\n")
            spans = [self._spans(line, done * (place == 0), len(line)) for place, line in enumerate(lines)]
            done *= not lines
            if is_long := len(unfinished) - done > 2 * CONTEXT:
                spans.append(self._spans(unfinished, done, len(unfinished) - CONTEXT))
            batch, end = self._chosen([*lines, unfinished][: len(spans)], spans, number)
            number += len(lines)
            if is_long:
                done = max(done, end, self._settled(unfinished, max(done, end)))
                unfinished, done = unfinished[max(0, done - CONTEXT) :], min(done, CONTEXT)
                if len(unfinished) > LONGEST_TOKEN:
                    raise InputError(f"line {number} of the text has a word of over {LONGEST_TOKEN:,} characters")
            if spans:
                yield batch
        if unfinished:
            yield self._chosen([unfinished], [self._spans(unfinished, done, len(unfinished))], number)[0]

    def _settled(self, line: str, start: int) -> int:
        """Where the first atom starts that ends too near the unread text to be decided."""
        later = (atom.start() for atom in self._atoms.finditer(line, start) if atom.end() > len(line) - CONTEXT)
        return int(next(later, len(line) - CONTEXT))

    def _chosen(self, lines: list[str], spans: list[list[_Span]], first_line: int) -> tuple[TextBatch, int]:
        """The leftmost and longest spans that are read, and where the last line's last one ends."""
        pairs = list(zip(lines, spans, strict=True))
        doubtful = list({line[s.start : s.end] for line, own in pairs for s in own if not s.sure})
        verdicts = self._matches(list(map(_normal, doubtful))) if self._matches and doubtful else []
        matched = {token for token, verdict in zip(doubtful, verdicts, strict=False) if verdict}
        batch, done = TextBatch([], [], first_line + len(lines) - 1, {}), 0
        for number, (line, own) in enumerate(pairs, first_line):
            done = 0
            for start, end, sure in own:
                if start < done:
                    continue
                if (token := line[start:end]) in matched or sure:
                    batch.tokens.append(token)
                    batch.lines.append(number)
                    done = end
                elif len(token) == 1:
                    message = f"line {number}: the model has no reading for {describe(token)} alone; it is passed over"
                    batch.warnings.setdefault(token, message)
        return batch, done

    def _spans(self, line: str, start: int, stop: int) -> list[_Span]:
        """All that may be tokens and whose first atom ends by `stop`: by start, and then longest first."""
        atoms = list(self._atoms.finditer(line, start))
        has_address = self._matches and ("@" in line or "://" in line or "www." in line)
        addresses = dict(found.span() for found in _ADDRESS.finditer(line, start)) if has_address else {}
        spans = []
        for place, atom in enumerate(atoms):
            first, end = atom.span()
            if end > stop:
                break
            if first in addresses:
                spans.append(_Span(first, addresses[first], False))
            if self._matches:
                spans += reversed(self._longer(line, atoms[place : place + MOST_ATOMS]))
            if atom["word"] or (end == first + 1 and _SIGN.match(atom[0])):
                spans.append(_Span(first, end, bool(atom["word"]) or atom[0] in self._abbreviations))
        return spans

    def _longer(self, line: str, atoms: list[regex.Match[str]]) -> list[_Span]:
        """The spans of several atoms that start with the first of these."""
        start, spans = atoms[0].start(), []
        has_word, may_match = bool(atoms[0]["word"]), _may_start(line, atoms[0])
        for before, atom in zip(atoms, atoms[1:], strict=False):
            token, has_word = _normal(line[start : atom.end()]), has_word or bool(atom["word"])
            may_match = may_match and _may_join(line, before, atom)
            if token in self._abbreviations:
                if token.lower() not in self._also_words or not _CLOSES_SENTENCE.match(line, atom.end()):
                    spans.append(_Span(start, atom.end(), True))
            elif may_match and has_word and self._may_end(line, start, atom):
                spans.append(_Span(start, atom.end(), False))
            elif not may_match and token not in self._beginnings:
                break
        return spans

    def _may_end(self, line: str, start: int, atom: regex.Match[str]) -> bool:
        if atom[0] == ".":
            body = line[start : atom.start()]
            if "." in body and all(len(letter) == 1 and letter.isalpha() for letter in body.split(".")):
                return True
            if _normal(regex.split(r"[\s\d-]", body)[-1]) + "." in self._abbreviations:  # 3 Mio.
                return True
            may_be_ordinal = self._settings.ordinal_stop and bool(_ORDINAL.fullmatch(body))
            return may_be_ordinal and self._goes_on(line, start, atom.end())
        if atom[0] in "'’":
            return not _OPEN_QUOTATION.search(line, max(0, start - CONTEXT // 2), start + 1)
        return bool(atom["word"] or _SIGN.match(atom[0]) or line[atom.start() - 1 : atom.end()] in (",-", ",–"))

    def _goes_on(self, line: str, start: int, end: int) -> bool:
        """Whether the full stop before `end` is inside a sentence. Before a capital, only the neighbours can tell."""
        if not _CLOSES_SENTENCE.match(line, end):
            return True
        before, after = line[max(0, start - 50) : start], line[end : end + 50].split()
        if not after or not after[0][0].isalpha() or after[0].lower() in self._settings.before_ordinals:
            return False
        return (
            self._atoms.match(after[0])[0] in self._settings.after_ordinals
            or bool(_OPENING.search(before))
            or regex.split(r"\W+", before.rstrip())[-1].lower() in self._settings.before_ordinals
        )


def in_portions(batches: Iterable[TextBatch], size: int, types: bool = False) -> Iterator[TextBatch]:
    """At most `size` tokens at a time. With `types`, only the first of each token."""
    seen: set[str] = set()
    for tokens, lines, last_line, warnings in batches:
        if types:
            firsts = dict(zip(reversed(tokens), reversed(lines), strict=True))
            tokens = [token for token in dict.fromkeys(tokens) if token not in seen]
            lines = [firsts[token] for token in tokens]
            seen.update(tokens)
        for start in range(0, max(1, len(tokens)), size):
            end = start + size
            reached = lines[end - 1] if end < len(tokens) else last_line
            yield TextBatch(tokens[start:end], lines[start:end], reached, {} if start else warnings)


def _read_whole(grammar: Tokens, tokens: list[str]) -> list[bool]:
    """A number and a word are one token only if that costs no more than two: "2 h" and "as" can match "2 has"."""
    verdicts = grammar.matches(tokens)
    phrases = [index for index, token in enumerate(tokens) if verdicts[index] and _SPACED_WORD.search(token)]
    asked = list({own for index in phrases for own in (tokens[index], *tokens[index].split())})
    costs = {
        own: ways[0].cost if ways else math.inf for own, ways in zip(asked, grammar.wordings(asked, 1), strict=True)
    }
    for index in phrases:
        verdicts[index] = costs[tokens[index]] <= sum(map(costs.__getitem__, tokens[index].split())) + 1e-3
    return verdicts


def _may_start(line: str, atom: regex.Match[str]) -> bool:
    """A word may, a sign may, and some punctuation may before a number."""
    return bool(atom["word"] or _SIGN.match(atom[0]) and len(atom[0]) <= 2 or _NUMBER_START.match(line, atom.start()))


def _may_join(line: str, before: regex.Match[str], atom: regex.Match[str]) -> bool:
    """Whether the patterns are asked about a token that holds these neighbours."""
    left, right, gap = before[0], atom[0], line[before.end() : atom.start()]
    if gap:
        are_spoken = left == "." or all(side["word"] or _SIGN.match(side[0]) for side in (before, atom))
        return gap == " " and (left[-1].isdigit() or right[0].isdigit()) and are_spoken
    if not before["word"] and _SPLITS.match(left) or not atom["word"] and _SPLITS.match(right):
        return False
    if not atom["word"] and _SPLITS_WORDS.match(right):
        after = line[atom.end() : atom.end() + 1]
        return (left[-1].isdigit() and after.isdigit()) or bool(_NOT_SPLITTING.match(line, atom.start()))
    if left in ".:" and right[0].isupper():  # a space is missing, unless these are initials
        return left == "." and len(right) == 1
    return True


def _normal(token: str) -> str:
    return unicodedata.normalize("NFC", token)
