import random

import pytest

from g2p_fst.baselines.affix_stress import AffixStress
from g2p_fst.baselines.stem_stress import stress_domain
from g2p_fst.morphology.analyzer import Morph


def test_affixes_predict_the_stressed_vowel_of_new_words():
    chance = random.Random(0)

    def words(count):
        for _ in range(count):
            size = chance.randint(2, 4)
            stem = "".join(chance.choice("ptkmnls") + chance.choice("aou") for _ in range(size))
            yield from ((stem, 0), (f"be{stem}", 1), (f"{stem}rie", size), (f"be{stem}rie", size + 1))

    learnt, new = AffixStress(*zip(*words(150), strict=True), frozenset("aeiou")), list(words(50))
    assert [learnt.predict(word) for word, _ in new] == [place for _, place in new]
    assert learnt.predict("be") == 0


@pytest.mark.parametrize(
    ("analysis", "letters", "syllables"),
    [
        ("ver:unstressed kauf:stem en:ending", "kauf", slice(None)),
        ("ab:separable ge:unstressed kauf:stem t:ending", "ab", slice(1)),
        ("haus:stem tür:stem", "haus", slice(None)),
        ("real:stem ität:suffix", "ität", slice(None)),
        ("japan:stem isch:suffix", "japan", slice(-1, None)),
        ("arbeit:stem er:suffix", "arbeit", slice(None)),
    ],
)
def test_the_morphology_picks_the_part_to_stress(analysis, letters, syllables):
    morphs = [Morph(form, kind, form, "") for form, kind in (piece.split(":") for piece in analysis.split())]
    behaviours = {("ität", "suffix"): "bears", ("isch", "suffix"): "attracts", ("er", "suffix"): "never"}
    span, part = stress_domain(morphs, behaviours)
    assert ("".join(morph.surface for morph in morphs)[span.start : span.stop], part) == (letters, syllables)
