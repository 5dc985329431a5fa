import itertools
import math
import random
import re
import shutil

import pytest

import g2p_fst
from fst.cascade import Cascade
from fst.machine import labels_of
from fst.strings import pack, unpack
from g2p_fst.errors import InputError
from g2p_fst.grammar.folder import open_grammar, shipped_grammars
from g2p_fst.grammar.inventory import phones_of, read_inventory
from g2p_fst.grammar.rule_files import composition
from g2p_fst.grammar.stress import read_stress
from g2p_fst.grammar.stress_placing import Setting, placing_steps
from g2p_fst.symbols.notation import Notation

PHONES = "t consonant\nn consonant\na nucleus\ni nucleus long\nə nucleus\n"
PLACES = {"initial": 0, "second": 1, "third": 2, "final": -1, "penultimate": -2, "antepenultimate": -3}
RHYMES = {"[long] [consonant]*": "i[tn]*#?", "[nucleus] [consonant]+": ".[tn]+#?", "a n #": "an#", "i": "i#?"}
LATIN = "heavy [long] [consonant]*\nheavy [nucleus] [consonant]+\nprimary penultimate heavy\nprimary antepenultimate\n"


class Reference:
    """Random statements, and what they mean for a list of syllables."""

    def __init__(self, rng, divided):
        rhymes = list(RHYMES) if divided else ["i"]
        conditions = ["heavy", "light", *rhymes]
        self.weights = [("heavy", rng.choice(rhymes)), (rng.choice(["heavy", "light"]), rng.choice(rhymes))]
        self.outside = {edge: rng.choice(["", *conditions]) for edge in ("initial", "final") if rng.random() < 0.35}
        positions = [*PLACES, "leftmost", "rightmost"]
        first, second = rng.sample(positions, 2)
        self.primary = [(first, "heavy"), (second, rng.choice(conditions))][: rng.randint(1, 2)]
        self.primary.append((rng.choice(positions), ""))
        self.secondary = rng.choice([*PLACES, "primary", "primary", None])
        self.schwa, self.divided = rng.random() < 0.5, divided

    def text(self):
        lines = [*self.weights, *(("extrametrical", *own) for own in self.outside.items())]
        lines += [("primary", *own, "<1>") for own in self.primary] + [("unstressable ə",)] * self.schwa
        lines += [("secondary alternating from", self.secondary, "<0.25>")] * bool(self.secondary)
        return "".join(" ".join(line) + "\n" for line in lines)

    def meets(self, word, place, condition):
        rhyme = word[place].lstrip("tn")[: None if self.divided else 1] + "#" * (place == len(word) - 1)
        if condition in ("heavy", "light"):
            return ["light", *(w for w, own in self.weights if re.fullmatch(RHYMES[own], rhyme))][-1] == condition
        return not condition or re.fullmatch(RHYMES[condition], rhyme)

    def counted(self, word):
        places = list(range(len(word)))
        for edge, condition in self.outside.items():
            if len(places) > 1 and self.meets(word, places[PLACES[edge]], condition):
                places.pop(PLACES[edge])
        return places

    def stressable(self, syllable):
        return not (self.schwa and "ə" in syllable)

    def main(self, word):
        tried = []
        for position, condition in self.primary:
            index = PLACES.get(position, -(position == "rightmost"))
            step, distance = (1, index) if index >= 0 else (-1, -index - 1)
            inwards = self.counted(word)[::step]
            named = inwards[distance : distance + 1] if position in PLACES else inwards
            tried += [place for place in named if self.meets(word, place, condition)]
        tried += inwards[distance:] + inwards[::-1] + list(range(len(word)))[::step]
        return next((place for place in tried if self.stressable(word[place])), None)

    def beats(self, word, stressed, main):
        counted, index = self.counted(word), PLACES.get(self.secondary)
        if index is not None:
            beats = counted[index :: 2 if index >= 0 else -2]
        else:
            beats = [place for place in counted if self.secondary and main is not None and (place - main) % 2 == 0]
        return {n for n in beats if self.stressable(word[n]) and all(abs(n - other) > 1 for other in stressed)}


def written(word, stresses, digits, divided):
    symbols = []
    for place, syllable in enumerate(word):
        stress = stresses.get(place, "")
        symbols += [("" if digits else stress) or "." * bool(place)] if divided else []
        for phone in syllable:
            if phone in "tn":
                symbols.append(phone)
            else:
                symbols += [phone + str(["", "ˈ", "ˌ"].index(stress))] if digits else [stress * (not divided), phone]
    return [symbol for symbol in symbols if symbol]


@pytest.mark.parametrize("seed", range(24))
def test_random_statements_agree_with_the_reference(folder, seed):
    rng, divided = random.Random(seed), seed % 4 > 0
    has_primary, has_secondary = seed % 3 > 0, seed % 3 > 1
    digits, reference = has_primary and rng.random() < 0.5, Reference(rng, divided)
    path = folder(phones_txt=PHONES, stress_txt=reference.text())
    notation = Notation("digits" if digits else "marks", divided, frozenset(), False, False)
    phones = phones_of(read_inventory(path / "phones.txt"), (), notation)
    facts, setting = read_stress(path / "stress.txt", phones), Setting(digits, divided, has_primary, has_secondary)
    machine = composition(placing_steps(facts, phones, setting), open_grammar(path))
    syllables = ["".join(own) for own in itertools.product(["", "t"], "aaiə", ["", "", "n", "nt"])]
    inputs, expected = [], []
    for _ in range(150):
        word = rng.choices(syllables, k=rng.randint(1, 8))
        stressable = [place for place, syllable in enumerate(word) if reference.stressable(syllable)]
        if not stressable:
            continue
        given = {rng.randrange(len(word)): "ˌ"} if (has_secondary or not has_primary) and rng.random() < 0.4 else {}
        if has_primary or rng.random() < 0.2:
            given[rng.choice([*stressable, reference.main(word)])] = "ˈ"
        main = next((place for place, mark in given.items() if mark == "ˈ"), reference.main(word))
        cost, result = float(has_primary and main != reference.main(word)), given | {main: "ˈ"}
        if not has_secondary:
            result |= dict.fromkeys(reference.beats(word, result, main), "ˌ")
        elif reference.secondary:
            cost += 0.25 * len(reference.beats(word, [main], main) ^ (set(given) - {main}))
        inputs.append(written(word, given, digits, divided))
        expected.append((written(word, result, digits, divided), cost))
    labels = labels_of(machine.inputs)
    found = Cascade([machine], 0).search(pack([[labels[s] for s in own] for own in inputs]), 2, math.inf)
    outputs = [[machine.outputs[label] for label in own] for own in unpack(found.outputs)]
    assert list(zip(outputs, found.costs.tolist(), strict=True)) == expected


def said(model, *words):
    return ["".join(model.pronounce(word)[0].symbols) for word in words]


def test_latin_by_rules_alone(folder):
    syllables = "onset [consonant]\nonset ∅ <1>\ncoda [consonant]\n"
    path = folder(phones_txt=PHONES, stress_txt=LATIN, syllables_txt=syllables, spelling_rules="á -> ˈ a\n")
    model = g2p_fst.load(path)
    words = ["tatita", "tatanta", "tatatata", "tata", "tan", "tatatá"]
    assert said(model, *words) == ["taˈti.ta", "taˈtan.ta", "taˈta.ta.ta", "ˈta.ta", "ˈtan", "ta.taˈta"]
    assert "stress.txt:3: primary penultimate heavy" in str(model.explain("tatita"))
    assert "stress.txt:4: primary antepenultimate" in str(model.explain("tata"))
    report = str(model.explain("tatita", "ˈ t a . t i . t a"))
    assert report.endswith("This rule decides:\n  stress.txt:3: primary penultimate heavy")


def with_lexicon(folder, stress, mark):
    """Words of two and three syllables, in which `mark` writes each syllable."""
    words = [word for length in (2, 3) for word in itertools.product(["ta", "ni", "ti", "na"], repeat=length)]
    lexicon = "".join(f"{''.join(w)}\t{' '.join(mark(s, n - len(w)) for n, s in enumerate(w))}\n" for w in words)
    settings = 'format = 1\n[[lexicon]]\npath = "lexicon.tsv"\n[ngram]\norder = 2\n'
    files = {"phones_txt": PHONES, "spelling_rules": "", "grammar_toml": settings, "lexicon_tsv": lexicon}
    return g2p_fst.load(folder(stress_txt=stress, **files))


def test_a_position_constrains_an_ngram_with_digits(folder):
    stress = "primary penultimate\nsecondary alternating from primary\n"
    model = with_lexicon(folder, stress, lambda syllable, place: f"{' '.join(syllable)}{int(place == -2)}")
    assert said(model, "tanitanita", "tata") == ["ta0ni2ta0ni1ta0", "ta1ta0"]
    report = str(model.explain("tanitani", "t a1 n i0 t a0 n i0"))
    assert report.count("stress.txt:1: primary penultimate") == 2 and "This rule rejects it" in report


def test_a_lexicon_with_no_stress_gets_it(folder):
    model = with_lexicon(folder, "primary penultimate\n", lambda syllable, _: " ".join(syllable))
    assert said(model, "tanitanita", "tanita") == ["tanitanˈita", "tanˈita"]


@pytest.mark.filterwarnings("ignore:Thy")
def test_turkish_morphemes_keep_their_say(tmp_path):
    copy = shutil.copytree(shipped_grammars()["tr"], tmp_path / "tr")
    rules = (copy / "spelling.rules").read_text(encoding="utf-8")
    (copy / "spelling.rules").write_text(rules[: rules.index("∅ -> ˈ")], encoding="utf-8")
    (copy / "stress.txt").write_text("one primary\nprimary final\n", encoding="utf-8")
    lines = (copy / "examples.tsv").read_text(encoding="utf-8").splitlines()
    words = [line.split("\t")[0] for line in lines if line[:1].isalpha()]
    assert len(words) > 20 and said(g2p_fst.load(copy), *words) == said(g2p_fst.load("tr"), *words)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("primary penult", "1:9: a position must come here(?s:.*)'penultimate'"),
        ("primary last", "Did you mean 'final'"),
        ("primary final heavy\nprimary initial", "1: no line says which syllables are heavy"),
        ("heavy i\nprimary final hevy\nprimary initial", "2:15: 'hevy' is out of place"),
        ("heavy i\nprimary final heavy", "2: a word that fits no line"),
        ("primary final\nprimary initial", "2: this line never applies, as line 1"),
        ("heavy t a", "1:7: a rhyme starts with its nucleus"),
        ("heavy i\nprimary final", "1: no line asks for weight"),
        ("primary final a n\nprimary initial", "1: without syllable boundaries, no coda is known"),
        ("extrametrical final", "1: no `primary` or `secondary` line"),
        ("secondary from initial", "1:11: 'alternating' must come here"),
        ("primary final <-1>", "1:15: the cost .* cannot be negative"),
    ],
)
def test_mistakes(folder, text, message):
    with pytest.raises(InputError, match=message) as error:
        g2p_fst.load(folder(phones_txt=PHONES, stress_txt=text))
    assert error.value.path.name == "stress.txt"
