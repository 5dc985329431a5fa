"""The untranscribed words on which the experts teach their first tagger."""

import random
from collections import defaultdict
from collections.abc import Collection, Sequence

SEED = 0
INVENTED_SHARE, GIVEN_SHARE, MOST_GIVEN = 2, 20, 300_000
"""The pool has at least so many words for each of the lexicon's, and at most so many."""
JOINT = 2
"""Two words are spliced where they have this many letters in common."""
ATTEMPTS = 10


def word_pool(lexicon: Sequence[str], given: Sequence[str], held_out: Collection[str]) -> list[str]:
    """Those `given` that are new, filled up with invented words. None is a held-out word, in any case."""
    chance, known = random.Random(SEED), list(dict.fromkeys(lexicon))
    taken = {word.lower() for word in (*known, *held_out)}
    pool = list({word.lower(): word for word in given if word.lower() not in taken}.values())
    pool = chance.sample(pool, min(len(pool), GIVEN_SHARE * len(known), MOST_GIVEN))
    taken.update(word.lower() for word in pool)
    return pool + _spliced(known, min(INVENTED_SHARE * len(known), MOST_GIVEN) - len(pool), taken, chance)


def _spliced(words: list[str], wanted: int, taken: set[str], chance: random.Random) -> list[str]:
    """The start of one word with the end of another, in the length of a third. So they look like the lexicon's."""
    ends: defaultdict[tuple[str, int], list[str]] = defaultdict(list)
    for word in words if wanted > 0 else ():
        for cut in range(JOINT, len(word) + 1):
            ends[word[cut - JOINT : cut], len(word) - cut].append(word)
    invented: list[str] = []
    for _ in range(ATTEMPTS * wanted):
        word, length = chance.choice(words), len(chance.choice(words))
        cut = chance.randint(JOINT, max(JOINT, min(len(word), length)))
        if others := ends.get((word[cut - JOINT : cut], length - cut)):
            other = chance.choice(others)
            spliced = word[:cut] + other[len(other) - (length - cut) :]
            if spliced.lower() not in taken:
                taken.add(spliced.lower())
                invented.append(spliced)
                if len(invented) == wanted:
                    break
    return invented
