"""An invented language: digraphs (sh, ch, aa), a letter with two phones (x), and a c and a stress that vary."""

import random

ONSETS = {letter: letter for letter in "ptkmnls"} | {"sh": "ʃ", "ch": "x", "x": "k s"}
VOWELS = {letter: letter for letter in "aeiou"} | {"aa": "aː"}
CODAS = ["", "", "", "n", "l"]


def entry(rng):
    """A word and its symbols. Stress is on the first long vowel, or else mostly on the last syllable but one."""
    word, syllables = "", []
    for _ in range(rng.randint(1, 4)):
        onset, vowel, coda = rng.choice([*ONSETS, "c"]), rng.choice(list(VOWELS)), rng.choice(CODAS)
        soft = vowel in "ei" and rng.random() < 0.8
        word += onset + vowel + coda
        syllables.append(f"{ONSETS.get(onset, 's' if soft else 'k')} {VOWELS[vowel]} {coda}".split())
    usual = max(0, len(syllables) - 2) if rng.random() < 0.9 else 0
    stressed = next((index for index, phones in enumerate(syllables) if "aː" in phones), usual)
    symbols = []
    for index, phones in enumerate(syllables):
        symbols += (["ˈ"] if index == stressed else ["."] if index else []) + phones
    return word, " ".join(symbols)


def lexicon(size, seed=0):
    rng, entries = random.Random(seed), {}
    while len(entries) < size:
        entries.setdefault(*entry(rng))
    return entries


def write(path, entries):
    path.write_text("".join(f"{word}\t{symbols}\n" for word, symbols in entries.items()), encoding="utf-8")
    return path


def phones(text):
    return [symbol for symbol in text.split() if symbol not in "ˈ."]


def has_one_stress(text):
    return text.count("ˈ") == 1


def has_one_nucleus_each(text):
    syllables = text.replace("ˈ", ".").removeprefix(".").split(".")
    return all(sum(phone in VOWELS.values() for phone in syllable.split()) == 1 for syllable in syllables)


_ENTRIES = list(lexicon(1900).items())
TRAIN, DEV, TEST = dict(_ENTRIES[:1500]), dict(_ENTRIES[1500:1700]), dict(_ENTRIES[1700:])
