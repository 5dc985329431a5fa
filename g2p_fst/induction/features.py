"""Phonetic features of IPA and ARPAbet phones, from the tables in `data/`."""

import unicodedata
from collections.abc import Collection
from functools import cache
from pathlib import Path

from g2p_fst.grammar.inventory import NUCLEUS
from g2p_fst.grammar.lines import content_lines

DATA = Path(__file__).with_name("data")


def phone_features(phones: Collection[str], nuclei: Collection[str]) -> dict[str, list[str]]:
    """Each phone's features. In an alphabet that is neither IPA nor ARPAbet, only `nucleus` is known."""
    arpabet = dict(line.text.split() for line in content_lines(DATA / "arpabet.txt"))
    if all(phone.upper() in arpabet for phone in phones) and any(len(phone) > 1 for phone in phones):
        features = {phone: _ipa_features(arpabet[phone.upper()]) for phone in phones}
    elif all(map(str.isascii, phones)) and not all(phone.isalpha() and phone.islower() for phone in phones):
        features = {phone: [] for phone in phones}  # SAMPA and its like give IPA letters other values
    else:
        features = {phone: _ipa_features(phone) for phone in phones}
    return {phone: [NUCLEUS] * (phone in nuclei) + features[phone] for phone in phones}


@cache
def _ipa_table() -> dict[str, list[str]]:
    table: dict[str, list[str]] = {}
    for line in content_lines(DATA / "ipa.txt"):
        features, characters = line.text.split(":")
        for character in characters.replace("◌", "").split():
            table.setdefault(character, []).extend(features.split())
    return table


def _ipa_features(phone: str) -> list[str]:
    table = _ipa_table()
    characters = "".join(c if c in table else unicodedata.normalize("NFD", c) for c in phone)
    parts = [table[character] for character in characters if character in table]
    letters = [part for part in parts if part[0] in ("vowel", "consonant")]
    features = letters[0] if letters else []
    diacritics = [feature for part in parts if part not in letters for feature in part]
    if len(letters) > 1 and "plosive" in features and "fricative" in letters[1]:
        features = ["affricate" if feature == "fricative" else feature for feature in letters[1]]
    elif sum("vowel" in letter for letter in letters) > 1:
        features, diacritics = ["vowel", "diphthong"], [name for name in diacritics if name != "nonsyllabic"]
    elif "long" in diacritics:
        features = [feature for feature in features if feature != "lax"]
    return list(dict.fromkeys(features + diacritics))
