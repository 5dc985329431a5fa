"""The names of what an n-gram reads when it does not read plain letters."""

BEFORE_VOWEL = "+V"
"""Follows a consonant letter that stands before a vowel letter."""
BOUND = "<bound>"
"""Follows a phone that a binding rule wrote."""
CORRECTED = "<→>"
"""Stands between a proposed phone and the chunk that the `context` machine makes of it."""


def bound(phone: str) -> str:
    return phone + BOUND


def plain_letter(name: str) -> str:
    return name.partition(CORRECTED)[0].removesuffix(BEFORE_VOWEL).removesuffix(BOUND)
