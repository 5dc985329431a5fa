import math
import random
from itertools import product

import pytest

from fst.openfst import to_pynini
from g2p_fst.lexicon.marking import MAIN, Marking, Sound, syllables_of
from g2p_fst.syllabifying.ngram_tagging import JointTagger, Scheme, learn_tagger
from g2p_fst.syllabifying.taggers import Taggers, Tier, learn_taggers
from tests import toy

MARKING = Marking(frozenset(toy.VOWELS.values()))


def cost_of(machine, sentence):
    """Walks the n-gram's arcs, and backs off only where there is none."""
    fst, total = to_pynini(machine), 0.0
    state = fst.start()
    for wanted in [*((symbol, f"{tag}\t") for symbol, tag in sentence), None]:
        while True:
            arcs = {
                (machine.inputs[a.ilabel], machine.outputs[a.olabel]) if a.ilabel else 0: a for a in fst.arcs(state)
            }
            if wanted is None and float(fst.final(state)) < math.inf:
                return total + float(fst.final(state))
            arc = arcs.get(wanted) or arcs[0]
            state, total = arc.nextstate, total + float(arc.weight)
            if wanted in arcs:
                break


def test_the_tags_are_the_cheapest_that_obey_the_constraint():
    chance, scheme = (
        random.Random(0),
        Scheme(2, 3, lambda _: "", lambda had, _, tag: None if had + tag > 1 else had + tag),
    )
    sentences = [[(chance.choice("abc"), int(chance.random() < 0.4)) for _ in range(4)] for _ in range(60)]
    machine, asked = learn_tagger(scheme, sentences), list(product("abc", repeat=3))
    tagged = JointTagger(scheme, machine).tag([[(symbol, 0) for symbol in own] for own in asked])
    for symbols, tags in zip(asked, tagged, strict=True):
        costs = [cost_of(machine, [(symbol, int(n == one)) for n, symbol in enumerate(symbols)]) for one in range(3)]
        assert sum(tags) == 1 and costs[tags.index(1)] == pytest.approx(min(costs), abs=1e-4)


def test_any_string_gets_one_nucleus_a_syllable_and_one_stress():
    tier, chance = Tier(MARKING.nuclei | {"y"}, True, True), random.Random(0)
    taggers = Taggers(tier, learn_taggers(tier, [MARKING.read(text.split()) for text in toy.TRAIN.values()]))
    words = [list(map(Sound, [*chance.choices("ptknlzaiy", k=chance.randint(0, 9)), "a"])) for _ in range(200)]
    for word in taggers.stress(taggers.divide(words)):
        assert all(sum(sound.phone in tier.nuclei for sound in own) == 1 for own in syllables_of(word))
        assert [sound.stress for sound in word].count(MAIN) == 1
