import itertools
import math
import re

import pytest

import g2p_fst
from fst.cascade import Cascade
from fst.machine import labels_of
from fst.strings import Speller, pack
from g2p_fst.building.builders import syllabifier

SYLLABLES = """
onset [consonant] <0.25>
onset r <1>
onset t r <0.5>
onset # s t
onset ∅ <2>
coda [consonant] <0.5>
coda r t #
forbid coda s
forbid onset r r
unlisted onset <3>
sequence a . t <0.75>
sequence # t <0.125>
"""


def cost_by_hand(syllables):
    text = ".".join(syllables)
    total = 0.75 * text.count("a.t") + 0.125 * text.startswith("t")
    for place, syllable in enumerate(syllables):
        if syllable.count("a") != 1:
            return math.inf
        onset, coda = syllable.split("a")
        if coda == "s" or onset == "rr":
            return math.inf
        onsets = {"": 2, "r": 1, "s": 0.25, "t": 0.25, "tr": 0.5} | ({"st": 0} if place == 0 else {})
        codas = {"": 0, "r": 0.5, "t": 0.5} | ({"rt": 0} if place == len(syllables) - 1 else {})
        total += onsets.get(onset, 3 * min(len(onset), 4)) + codas.get(coda, 4 * min(len(coda), 4))
    return total


def divisions(word):
    for cuts in itertools.product(["", "."], repeat=len(word) - 1):
        yield "".join(letter + cut for letter, cut in zip(word, [*cuts, ""], strict=True)).split(".")


def test_boundaries_are_the_cheapest_by_brute_force_with_the_longest_onsets(folder):
    machine = syllabifier(folder(syllables_txt=SYLLABLES))
    words = ["".join(letters) for length in range(1, 6) for letters in itertools.product("astr", repeat=length)]
    labels = labels_of(machine.inputs)
    found = Cascade([machine], 0).search(pack([[labels[letter] for letter in word] for word in words]))
    best = dict(zip(found.strings, zip(Speller(machine.outputs)(found.outputs), found.costs, strict=True), strict=True))

    def rank(syllables):
        return cost_by_hand(syllables), sum(len(re.sub(".*a", "", syllable)) for syllable in syllables)

    for index, word in enumerate(words):
        least = min(map(rank, divisions(word)))
        if least[0] == math.inf:
            assert index not in best, word
        else:
            assert rank(best[index][0].replace(" ", "").split(".")) == least, word
            assert best[index][1] == pytest.approx(least[0], abs=0.02), word


LEXICON = "tata\tˈ t a t a\natra\ta ˈ t r a\nate\tˈ a t ə\nte\tˈ t ə\ntati\tˈ t a ˈ t i\nrit\tˈ r i t\n"
WITH_LEXICON = 'format = 1\n[[lexicon]]\npath = "lexicon.tsv"\n'


def test_the_grammar_reaches_listed_and_new_words_and_names_what_it_rejects(folder, tmp_path):
    grammar = folder(
        grammar_toml=WITH_LEXICON,
        lexicon_tsv=LEXICON,
        spelling_rules="th -> t",
        syllables_txt="onset [consonant]\ncoda t",
        stress_txt="one primary\nunstressable [reduced]",
        phonology_rules="t -> d / [vowel] _ [vowel]",
    )
    with pytest.warns(g2p_fst.G2PWarning, match=r"`stress` machine rejects 2 entries of 6:\n.*lexicon.tsv:4: te"):
        model = g2p_fst.compile(grammar, tmp_path / "model.far")
    assert [(str(p), p.source) for p in model.pronounce("tata")] == [("ˈ t a . d a", "lexicon")]
    guesses = [str(p) for p in model.pronounce("tethi", n=10)]
    assert guesses[0] == "t ə ˈ d i"
    assert not any("ˈ t ə" in guess for guess in guesses)
    guesses = [str(p) for p in model.pronounce("tatrata", n=10)]
    assert len({guess.replace(". ", "") for guess in guesses}) == len(guesses) > 1
