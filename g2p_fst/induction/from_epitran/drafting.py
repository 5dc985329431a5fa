"""The texts of a grammar that starts from Epitran, by file name, and a check of what they compile to."""

from pathlib import Path

import numpy as np

from fst.cascade import Cascade
from fst.strings import select, unpack
from g2p_fst.grammar.folder import open_grammar
from g2p_fst.grammar.inventory import ARCHIPHONEME, phones_of, read_inventory
from g2p_fst.grammar.rule_files import composition, sounding_steps
from g2p_fst.induction.drafting import draft, phone_lines, text_of, texts_in
from g2p_fst.induction.features import phone_features
from g2p_fst.induction.from_epitran.converting import convert
from g2p_fst.induction.from_epitran.rules import MATCH
from g2p_fst.induction.from_epitran.source import Language, composed
from g2p_fst.lexicon.entries import Format
from g2p_fst.lexicon.formats import read_lexicon
from g2p_fst.lexicon.inference import infer_notation
from g2p_fst.symbols.characters import Alphabet
from g2p_fst.symbols.ipa import is_nucleus
from g2p_fst.symbols.notation import Notation

CREDIT = """\
# Converted from the map and rules for {code} in Epitran, by David R. Mortensen and its contributors (MIT licence).
# Mortensen, Dalmia and Littell (2018), Epitran: Precision G2P for Many Languages, LREC.
"""
_RULES = "# Rules apply in order, to the word in lower case. A letter with a phone's name is that phone already.\n"
_OVERLAPS = f"""\
# Three lines with "{MATCH}" are one rule: they mark where it applies, unmark a place that overlaps the match before it
# or its context, and rewrite. Epitran skips such places. Delete the second line to have the rule apply there too.
"""
_BY_PRODUCTS = "# The map has none of these. They come of letters that it lacks, or of rules that join or cut phones."
_PLACEHOLDERS = "# What one rule writes for a later one to read."
_SETTINGS = "# A grammar of rules alone.\nformat = 1\n"
_READS = 'reads = "rules"  # spelling.rules proposes phones, and the n-gram learns how the lexicon corrects them\n'


def draft_from_epitran(language: Language, lexicon: Path | None = None, format: Format = None) -> dict[str, str]:
    entries = read_lexicon(lexicon, format) if lexicon else []
    lines, phones, by_products, placeholders = convert(language, [entry.word for entry in entries])
    features = phone_features(phones, set(filter(is_nucleus, phones)))
    listed = {symbol for entry in entries for symbol in entry.symbols}
    plain = {phone: features[phone] for phone in phones - by_products}
    texts = _with_lexicon(draft(lexicon, format, plain), infer_notation(entries)) if lexicon else _rules_alone(plain)
    texts["phones.txt"] += _phones(_BY_PRODUCTS, {phone: features[phone] for phone in by_products - listed})
    texts["phones.txt"] += _phones(_PLACEHOLDERS, {name: [ARCHIPHONEME] for name in placeholders - listed})
    opening = CREDIT.format(code=language.code) + _RULES + _OVERLAPS * (MATCH in placeholders)
    return texts | {"spelling.rules": opening + text_of(lines)}


def _rules_alone(features: dict[str, list[str]]) -> dict[str, str]:
    headers = texts_in("headers")
    texts = {name: headers[name] for name in ("examples.tsv", "exceptions.tsv", "phonology.rules")}
    return texts | {
        "grammar.toml": _SETTINGS,
        "phones.txt": headers["phones.txt"] + text_of(["", *phone_lines(features)]),
    }


def _with_lexicon(texts: dict[str, str], notation: Notation) -> dict[str, str]:
    """A lexicon that marks no syllables gets no syllables.txt, so that answers are in its own notation."""
    settings = texts["grammar.toml"].replace("[ngram]\n", "[ngram]\n" + _READS)
    if not notation.syllables:
        texts.pop("syllables.txt", None)
        settings = settings.partition("\n# Every cost")[0]
    return texts | {"grammar.toml": settings}


def _phones(comment: str, features: dict[str, list[str]]) -> str:
    return text_of(["", comment, *phone_lines(features)]) if features else ""


def proposed(folder: Path, words: list[str]) -> list[str | None]:
    """What the folder's spelling rules make of each word, without spaces."""
    grammar = open_grammar(folder)
    plain = Notation("none", False, frozenset(), False, False)
    phones = phones_of(read_inventory(grammar.file("phones.txt")), (), plain)
    rules = composition(sounding_steps(grammar, phones), grammar)
    encoded = Alphabet(rules).encode(words)
    readable = np.delete(np.arange(len(words)), list(encoded.unknown))
    found = Cascade([rules], 0).search(select(encoded.strings, readable))
    answers: list[str | None] = [None] * len(words)
    for index, labels in zip(readable[found.strings].tolist(), unpack(found.outputs), strict=True):
        answers[index] = composed("".join(rules.outputs[label] for label in labels))
    return answers
