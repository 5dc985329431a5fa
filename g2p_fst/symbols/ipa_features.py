"""The phonetic features of an IPA symbol, from the table beside this file."""

import unicodedata
from functools import cache
from pathlib import Path


@cache
def _ipa_table() -> dict[str, list[str]]:
    table: dict[str, list[str]] = {}
    lines = Path(__file__).with_suffix(".txt").read_text(encoding="utf-8").splitlines()
    for features, characters in (line.split(":") for line in lines if line and not line.startswith("#")):
        for character in characters.replace("◌", "").split():
            table.setdefault(character, []).extend(features.split())
    return table


def ipa_features(phone: str) -> list[str]:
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
