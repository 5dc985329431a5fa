"""Whether a rule's matches can overlap. Epitran then takes only the first, where a grammar's rule takes them all."""

from collections.abc import Iterator
from random import Random
from typing import Literal

import regex

from g2p_fst.induction.from_epitran.expressions import Expression, Group, Maybe, OneOf, Text, parse
from g2p_fst.induction.from_epitran.source import Substitution

TRIALS = 150


def application_of(rule: Substitution, characters: str) -> Literal["", "rightward", "in turn"]:
    """The plainest way to apply the rule that agrees with Epitran, on pairs of matches that are made to overlap."""
    if not rule.left and not rule.right:
        return ""
    words = list(_overlapping(rule, characters))
    at_once = regex.compile(f"(?<={rule.left})(?:{rule.target})(?={rule.right})")
    if all(at_once.sub(rule.written, word) == rule.apply(word) for word in words):
        return ""
    return "rightward" if all(_rightward(at_once, rule, word) == rule.apply(word) for word in words) else "in turn"


def _rightward(expression: regex.Pattern[str], rule: Substitution, word: str) -> str:
    place = 0
    while place <= len(word) and (match := expression.search(word, place)):
        word = word[: match.start()] + rule.written(match) + word[match.end() :]
        place = match.start() + len(rule.written(match)) + (not match[0])
    return word


def _overlapping(rule: Substitution, characters: str) -> Iterator[str]:
    random, whole = Random(0), parse(rule.left) + parse(rule.target) + parse(rule.right)
    for _ in range(TRIALS):
        first, second = (_sample(whole, characters, random) for _ in range(2))
        for cut in range(1, len(first)):
            yield from (word for word in (first[:cut] + second, first + second[cut:]) if set(word) <= set(characters))


def _sample(expression: Expression, characters: str, random: Random) -> str:
    text = ""
    for node in expression:
        if isinstance(node, Text):
            text += node.text
        elif isinstance(node, OneOf):
            text += next((own for own in random.sample(characters, len(characters)) if own in node), "")
        elif isinstance(node, Group):
            text += _sample(random.choice(node.options), characters, random)
        elif isinstance(node, Maybe) and random.random() < 0.5:
            text += _sample((node.body,), characters, random)
    return text
