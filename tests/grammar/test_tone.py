import itertools
import random
import unicodedata

import pytest

import g2p_fst
from g2p_fst.errors import InputError

SEGMENTS = "".join(f"{phone} consonant\n" for phone in "tnmpŋʔ") + "a nucleus\ni nucleus\no nucleus\nɔ nucleus\n"
SYLLABLES = "onset [consonant]\nforbid onset ∅\ncoda [consonant]\nnucleus a i\n"
TONES = {"after syllable": ["˥", "˧˥", "˨˩˦"], "after nucleus": ["1", "2", "3"], "on nucleus": ["◌́", "◌̀", "◌̄"]}
DIACRITICS = "\N{COMBINING MACRON}\N{COMBINING ACUTE ACCENT}\N{COMBINING GRAVE ACCENT}"


def said(model, *words):
    return [" ".join(model.pronounce(word)[0].symbols) for word in words]


def toned(folder, tones, **files):
    phones = SEGMENTS + "".join(f"{tone} tone\n" for tone in tones)
    return g2p_fst.load(folder(**{"phones_txt": phones, "syllables_txt": SYLLABLES} | files))


def sandhi(tier, direction, old, new, left, right):
    result = list(tier)
    seen = result if direction else tier
    for place in range(len(tier))[:: -1 if direction == "leftward" else 1]:
        before, after = ["#", *seen][place], [*seen, "#"][place + 1]
        if tier[place] == old and left in ("", before) and right in ("", after):
            result[place] = new
    return result


def written(onset, nucleus, coda, tone, place):
    if tone == "toneless":
        return [onset, *nucleus, *coda]
    if place == "on nucleus":
        return [onset, unicodedata.normalize("NFC", nucleus[0] + tone[1]), *nucleus[1:], *coda]
    return [onset, *nucleus, tone, *coda] if place == "after nucleus" else [onset, *nucleus, *coda, tone]


@pytest.mark.parametrize("seed", range(9))
def test_random_statements_agree_with_the_reference(folder, seed):
    rng, place = random.Random(seed), list(TONES)[seed % 3]
    tones = TONES[place]
    names, default = [*tones, "toneless"], rng.choice([tones[0], "toneless"])
    contexts = ["", "", "#", *names]
    rules = [
        (rng.choice(["", "rightward", "leftward"]), *rng.sample(names, 2), *rng.choices(contexts, k=2)) for _ in "abc"
    ]
    lines = [f"written {place}", *[f"default {default}"] * (default in tones)]
    lines += [f"spelt {mark} {tone}" for n, tone in enumerate(tones) for mark in (n + 1, "a" + DIACRITICS[n])]
    lines += ["{} {} -> {} / {} _ {}".format(*rule) for rule in rules]
    spelling, phonology = "ng -> ŋ\no -> ɔ / _ ŋ\n", "n -> m / _ p\n∅ -> ʔ / i _ #\n"
    model = toned(folder, tones, tone_txt="\n".join(lines), spelling_rules=spelling, phonology_rules=phonology)
    for _ in range(80):
        count = rng.randint(1, 5)
        onsets, nuclei = rng.choices("tp", k=count), rng.choices(["a", "o", "ai"], k=count)
        codas, numbers = rng.choices(["", "n", "ng"], k=count), rng.choices(range(4), k=count)
        word = ""
        for onset, nucleus, coda, number in zip(onsets, nuclei, codas, numbers, strict=True):
            letters, at = [onset, *nucleus, coda], rng.randint(1, len(nucleus) + 1)
            letters[at] += "" if number == 3 else str(number + 1) if at > len(nucleus) else DIACRITICS[number]
            word += "".join(letters)
        tier = [tones[number] if number < 3 else default for number in numbers]
        for rule in rules:
            tier = sandhi(tier, *rule)
        syllables = []
        for onset, nucleus, coda, tone, following in zip(onsets, nuclei, codas, tier, [*onsets[1:], "#"], strict=True):
            nucleus = "ɔ" if (nucleus, coda) == ("o", "ng") else nucleus
            coda = "ʔ" if nucleus + coda + following == "ai#" else "m" if coda + following == "np" else coda
            syllables.append(" ".join(written(onset, nucleus, coda.replace("ng", "ŋ"), tone, place)))
        assert said(model, word) == [" . ".join(syllables)], word


def test_mandarin_third_tone_is_cited(folder):
    tone = "spelt 3 ˨˩˦\nspelt ǎ ˨˩˦\n˨˩˦ -> ˧˥ / _ ˨˩˦\n"
    model = toned(folder, TONES["after syllable"], tone_txt=tone, stress_txt="primary final\n")
    assert said(model, "ni3man3", "Nǐmǎn") == ["n i ˧˥ ˈ m a n ˨˩˦"] * 2
    report = str(model.explain("ni3man3"))
    assert "tone.txt:1: spelt 3" in report and "tone.txt:3: ˨˩˦ -> ˧˥" in report


@pytest.mark.parametrize("context", ["˥", "[high]", "High", "Closed", "[αpitch]"])
def test_a_rule_that_names_a_tone_sees_it(folder, context):
    phones = SEGMENTS + "feature pitch = high low\n˥ tone high\n˩ tone low\n"
    rules = f"High = ˥\npattern Closed = (n) High\no -> ɔ / _ {context}\n"
    model = toned(folder, "", phones_txt=phones, tone_txt="spelt ó ˥", phonology_rules=rules)
    assert said(model, "tóto") == ["t ɔ ˥ . t o"]


@pytest.mark.parametrize(("place", "high", "low"), [("after syllable", "˥", "˨˩˦"), ("on nucleus", "◌́", "◌̀")])
def test_with_a_lexicon(folder, place, high, low):
    def entry(word):
        sounds = (written(s[0], "a", s[2:], high if "á" in s else low, place) for s in word)
        return f"{''.join(word)}\t{' '.join(itertools.chain(*sounds))}\n"

    def expected(*word):
        return " . ".join(entry([syllable]).split("\t")[1].strip() for syllable in word)

    lexicon = "".join(map(entry, itertools.product(["tá", "tà", "pán", "pàn"], repeat=2)))
    settings = 'format = 1\n[[lexicon]]\npath = "lexicon.tsv"\n'
    files = {"grammar_toml": settings, "lexicon_tsv": lexicon, "spelling_rules": ""}
    model = toned(folder, TONES[place], tone_txt=f"written {place}\none tone\n{low} -> {high} / _ {low}\n", **files)
    assert said(model, "tàpàn", "pántàtà") == [expected("tá", "pàn"), expected("pán", "tá", "tà")]


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"tone_txt": "writen on nucleus"}, "tone.txt:1:1: this is not a statement(?s:.*)'written'"),
        ({"tone_txt": "written before"}, "tone.txt:1:1: a tone is written after syllable"),
        ({"tone_txt": "default a"}, "tone.txt:1:9: 'a' is not a tone"),
        ({"tone_txt": "spelt ấ 1"}, "tone.txt:1:7: this is not one mark"),
        ({"tone_txt": "spelt á 1\nspelt ó 2"}, "tone.txt:2: line 1 already gives this mark a tone"),
        ({"tone_txt": "1 -> 2 / n _"}, "tone.txt:1:10: 'n' is not a tone"),
        ({"tone_txt": "1 -> ∅ / _ 2"}, "tone.txt:1: sandhi gives one tone for each"),
        ({"tone_txt": "", "syllables_txt": "coda n [tone]"}, "syllables.txt:1:9: 'tone' cannot be matched here"),
    ],
)
def test_mistakes(folder, files, message):
    with pytest.raises(InputError, match=message):
        toned(folder, "123", **files)
