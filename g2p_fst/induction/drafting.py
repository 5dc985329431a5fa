"""The texts of a first grammar, by file name."""

from collections import Counter
from collections.abc import Callable, Sequence
from pathlib import Path

from g2p_fst.errors import InputError
from g2p_fst.grammar.syntax import quoted
from g2p_fst.induction.cluster_costs import UNLISTED, Constraint, Phonotactics, induce_phonotactics
from g2p_fst.induction.features import DATA, phone_features
from g2p_fst.lexicon.entries import Entry, Format
from g2p_fst.lexicon.formats import read_lexicon
from g2p_fst.lexicon.inference import infer_notation
from g2p_fst.symbols.notation import MARKS, Notation

_EXAMPLES = 5
_WITH_NUCLEUS = 0.8  # below this share of entries, the nuclei of the alphabet have not been recognised


def skeleton() -> dict[str, str]:
    """A small grammar of rules alone."""
    return texts_in("headers") | texts_in("skeleton")


def draft(lexicon: Path, format: Format = None, other_phones: dict[str, list[str]] | None = None) -> dict[str, str]:
    """A grammar that learns from its own copy of `lexicon`, and states the constraints that the entries obey."""
    entries = read_lexicon(lexicon, format)
    notation = infer_notation(entries)

    def phone(symbol: str) -> str:
        return symbol.rstrip("012") if notation.stress == "digits" and symbol in notation.nuclei else symbol

    pronunciations = [tuple(map(phone, entry.symbols)) for entry in entries]
    phones = set().union(*pronunciations) - MARKS
    if not phones:
        raise InputError("the lexicon has no phones", lexicon)
    nuclei = set(map(phone, notation.nuclei))
    bodies = {
        "phones.txt": phone_lines((other_phones or {}) | phone_features(phones, nuclei)),
        "examples.tsv": _entry_lines(_examples(entries, notation)),
    }
    texts = texts_in("headers")
    if sum(not nuclei.isdisjoint(symbols) for symbols in pronunciations) >= _WITH_NUCLEUS * len(entries):
        bodies["syllables.txt"] = _syllable_lines(induce_phonotactics(pronunciations, nuclei))
    else:
        del texts["syllables.txt"]
    if notation.one_stress:
        bodies["stress.txt"] = ["one primary"]
    else:
        del texts["stress.txt"]
    for name, lines in bodies.items():
        texts[name] += "\n" + text_of(lines)
    return texts | {"lexicon.tsv": text_of(_entry_lines(entries))}


def texts_in(folder: str) -> dict[str, str]:
    return {path.name: path.read_text(encoding="utf-8") for path in sorted((DATA / folder).iterdir())}


def text_of(lines: Sequence[str]) -> str:
    return "".join(line + "\n" for line in lines)


def _entry_lines(entries: Sequence[Entry]) -> list[str]:
    return [f"{entry.word}\t{' '.join(entry.symbols)}" for entry in entries]


def _examples(entries: Sequence[Entry], notation: Notation) -> list[Entry]:
    """A few words from all over the lexicon that have one pronunciation."""
    variants = Counter(entry.word.lower() for entry in entries)
    plain = [
        entry._replace(symbols=entry.symbols if notation.syllables else _without_marks(entry.symbols))
        for entry in entries
        if variants[entry.word.lower()] == 1 and entry.word[0].isalpha() and "#" not in entry.symbols
    ]
    return plain[:: len(plain) // _EXAMPLES + 1]


def _without_marks(symbols: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(symbol for symbol in symbols if symbol not in MARKS)


def phone_lines(features: dict[str, list[str]]) -> list[str]:
    order = sorted(features, key=lambda phone: (features[phone], phone))
    return [f"{quoted(phone):<5} {' '.join(features[phone])}".rstrip() for phone in order]


def _syllable_lines(phonotactics: Phonotactics) -> list[str]:
    source = "marked syllables" if phonotactics.from_marks else "word edges"
    lines = [f"# Induced from the lexicon's {source}. Any other cluster costs this for each of its phones:"]
    lines += [f"unlisted {kind} <{UNLISTED:g}>" for kind in ("onset", "coda")]
    for kind, title, at_edge in (("onset", "Onsets", "# {}"), ("coda", "Codas", "{} #")):
        lines += _section(title, kind, phonotactics.costs, str)
        lines += _section(f"{title} seen only at the edge of a word", kind, phonotactics.edge_costs, at_edge.format)
    return lines + _section("Boundaries to avoid; these costs add up", "sequence", phonotactics.costs, str)


def _section(title: str, kind: str, costs: dict[Constraint, float], placed: Callable[[str], str]) -> list[str]:
    clusters = sorted((c for c in costs if c.kind == kind), key=lambda c: (len(c.symbols), c.symbols))
    lines = [f"{kind} {placed(_pattern(c)):<12} <{costs[c]:.1f}>" for c in clusters]
    return ["", f"# {title}", *lines] if lines else []


def _pattern(constraint: Constraint) -> str:
    return " ".join(symbol if symbol in MARKS else quoted(symbol) for symbol in constraint.symbols) or "∅"
