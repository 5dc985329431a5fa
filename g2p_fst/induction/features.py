"""Phonetic features of IPA and ARPAbet phones."""

from collections.abc import Collection
from pathlib import Path

from g2p_fst.grammar.inventory import NUCLEUS
from g2p_fst.grammar.lines import content_lines
from g2p_fst.symbols.ipa_features import ipa_features

DATA = Path(__file__).with_name("data")


def phone_features(phones: Collection[str], nuclei: Collection[str]) -> dict[str, list[str]]:
    """Each phone's features. In an alphabet that is neither IPA nor ARPAbet, only `nucleus` is known."""
    arpabet = dict(line.text.split() for line in content_lines(DATA / "arpabet.txt"))
    if all(phone.upper() in arpabet for phone in phones) and any(len(phone) > 1 for phone in phones):
        features = {phone: ipa_features(arpabet[phone.upper()]) for phone in phones}
    elif all(map(str.isascii, phones)) and not all(phone.isalpha() and phone.islower() for phone in phones):
        features = {phone: [] for phone in phones}  # SAMPA and its like give IPA letters other values
    else:
        features = {phone: ipa_features(phone) for phone in phones}
    return {phone: [NUCLEUS] * (phone in nuclei) + features[phone] for phone in phones}
