"""`tone.txt`: how the spelling marks a syllable's tone, where the notation writes it, and the rules of sandhi."""

import re
import unicodedata
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

from fst.machine import symbol_table
from g2p_fst.errors import InputError, suggestion
from g2p_fst.grammar import syntax
from g2p_fst.grammar.inventory import Phones
from g2p_fst.grammar.lines import Line, content_lines
from g2p_fst.grammar.scope import Scope

TONE, TONELESS, CARRIER = "tone", "toneless", "◌"
AFTER_SYLLABLE, AFTER_NUCLEUS, ON_NUCLEUS = PLACES = "after syllable", "after nucleus", "on nucleus"

_FORMS = {"written": f"written {AFTER_SYLLABLE}", "spelt": "spelt á ˧˥", "default": "default ˧", "one": "one tone"}
_HINT = f"A line is a sandhi rule with ->, or starts with one of: {', '.join(_FORMS)}."
_WORD = re.compile(r'<[^<>]*>|"(\S+?)"|([^\s{}()\[\],*+_/|<"]+)')


@dataclass
class ToneFacts:
    tones: list[str]
    place: str = AFTER_SYLLABLE
    spellings: dict[str, tuple[str, Line]] = field(default_factory=dict)
    """By diacritic, or by the character that ends a syllable: its tone."""
    default: str = ""
    lines: dict[str, Line] = field(default_factory=dict)
    """Those that start with `written`, `default` and `one`."""
    sandhi: list[syntax.Rule | syntax.ClassDefinition] = field(default_factory=list)
    fused: dict[str, tuple[str, str]] = field(default_factory=dict)
    """Where the tone is on the nucleus: each such symbol's two parts."""

    def widened(self, phones: Phones) -> Phones:
        """With the fused symbols. Rules never meet those."""
        return phones._replace(
            symbols=symbol_table(sorted({*phones.symbols[1:], *self.fused})),
            nuclei=phones.nuclei.union(self.fused),
            unlisted=[phone for phone in phones.unlisted if phone not in self.fused],
        )


def sets_named(text: str, sets: Mapping[str, Collection[str]]) -> dict[str, Collection[str]]:
    """Those of the symbols, classes and `[feature]`s that a statement names."""
    words = [own or bare.lstrip("-!¬") for own, bare in _WORD.findall(text) if bare != "0"]
    words += [word[1:] for word in words if "α" <= word[:1] <= "ω" and f"[{word[1:]}]" in sets]
    return {word: sets[name] for word in words for name in (f"[{word}]", word) if name in sets}


def tone_named(text: str, phones: Phones, classes: Mapping[str, Collection[str]] | None = None) -> str | None:
    """The first word that stands for tones and nothing else."""
    sets = {**phones.scope.symbols, **phones.classes(), **(classes or {})}
    for name, values in phones.scope.dimensions.items():
        sets[f"[{name}]"] = [symbol for value in values for symbol in sets.get(f"[{value}]", ())]
    named = sets_named(text, sets)
    return next((word for word, own in named.items() if own and set(own) <= set(phones.having(TONE))), None)


def tier_scope(phones: Phones) -> Scope:
    features = {phone: own for phone, own in phones.scope.features.items() if TONE in own}
    return replace(phones.scope.copy(), symbols=phones.scope.symbols | {TONELESS: (TONELESS,)}, features=features)


def read_tone(path: Path, phones: Phones) -> ToneFacts:
    facts = ToneFacts(phones.having(TONE))
    if not facts.tones:
        raise InputError("there are no tones", path, hint="List them in phones.txt, with the feature `tone`.")
    if both := sorted(phones.nuclei.intersection(facts.tones)):
        hint = f"List the bare vowel and the tone apart in phones.txt, and say here: written {ON_NUCLEUS}"
        raise InputError(f"{both[0]!r} is both a nucleus and a tone", path, hint=hint)
    for line in content_lines(path):
        text = syntax.statement_of(line)
        if (definition := syntax.parse_class(line)) or "->" in text or "→" in text:
            _check_tones_only(line, phones)
            facts.sandhi.append(definition or syntax.parse_rule(line))
        else:
            _read_statement(line, text.split(), facts)
    if "default" in facts.lines and "one" in facts.lines:
        raise facts.lines["one"].error("with a default, every syllable has one tone already")
    if facts.place == ON_NUCLEUS:
        pairs = [(nucleus, tone) for nucleus in sorted(phones.nuclei) for tone in facts.tones]
        marked = {fuse(*pair) for pair in pairs}
        facts.fused = {fuse(*pair): pair for pair in pairs if pair[0] not in marked}
    return facts


def fuse(nucleus: str, tone: str) -> str:
    """A diacritic goes on the letter, before any mark of length."""
    if not tone.startswith(CARRIER):
        return nucleus + tone
    end = next((place for place in range(1, len(nucleus)) if not unicodedata.combining(nucleus[place])), len(nucleus))
    return unicodedata.normalize("NFC", nucleus[:end] + tone[1:] + nucleus[end:])


def _read_statement(line: Line, words: list[str], facts: ToneFacts) -> None:
    keyword, *rest = words
    if keyword not in _FORMS:
        raise line.error(
            "this is not a statement about tone", line.column_of(keyword), suggestion(keyword, _FORMS, _HINT)
        )
    if keyword in facts.lines:
        raise line.error(f"line {facts.lines[keyword].number} already starts with {keyword!r}", line.column_of(keyword))
    if keyword == "written":
        facts.place = " ".join(rest)
        if facts.place not in PLACES:
            raise line.error(f"a tone is written {', '.join(PLACES[:-1])} or {PLACES[-1]}", line.column_of(keyword))
    elif len(words) != len(_FORMS[keyword].split()) or (keyword == "one" and rest != [TONE]):
        raise line.error(f"such a line reads: {_FORMS[keyword]}", line.column_of(keyword))
    elif keyword == "default":
        facts.default = _tone(line, rest[0], facts)
    elif keyword == "spelt":
        if (mark := _mark(line, rest[0])) in facts.spellings:
            raise line.error(f"line {facts.spellings[mark][1].number} already gives this mark a tone")
        facts.spellings[mark] = _tone(line, rest[1], facts), line
        return
    facts.lines[keyword] = line


def _unquoted(word: str) -> str:
    return word[1:-1] if len(word) > 2 and word[0] == word[-1] == '"' else word


def _tone(line: Line, word: str, facts: ToneFacts) -> str:
    if (tone := _unquoted(word)) not in facts.tones:
        hint = f"The phones with the feature `tone` are: {' '.join(facts.tones)}"
        raise line.error(f"{tone!r} is not a tone", line.text.rfind(word) + 1, hint)
    return tone


def _mark(line: Line, word: str) -> str:
    first, *diacritics = list(unicodedata.normalize("NFD", _unquoted(word)))
    if len(diacritics) == 1 and unicodedata.combining(diacritics[0]):
        return diacritics[0]
    column = line.text.find(word, line.text.find("spelt") + len("spelt")) + 1
    if diacritics:
        raise line.error("this is not one mark", column, "Write one diacritic on any letter (á), or one character (3).")
    if first.lower() != first.upper():
        raise line.error("a letter may be more than a tone mark", column, f"Say in spelling.rules: {first} -> TONE / …")
    return first


def _check_tones_only(line: Line, phones: Phones) -> None:
    sets = {**phones.scope.symbols, **phones.classes()}
    for word, symbols in sets_named(syntax.statement_of(line), sets).items():
        if set(symbols).isdisjoint(phones.having(TONE)):
            hint = "Sandhi sees the word's tones and nothing else. A rule that needs more belongs in phonology.rules."
            raise line.error(f"{word!r} is not a tone", line.column_of(word), hint)
