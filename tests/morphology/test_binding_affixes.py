"""A small Turkish, whose lexicon always stresses the last syllable and has no word with the suffixes under test."""

import pytest

import g2p_fst

LEXICON = """evde e v ˈ d e|geldi g e l ˈ d i|yapti y a p ˈ t i|evim e ˈ v i m|elma e l ˈ m a|meme m e ˈ m e
okul o ˈ k u l|kadi k a ˈ d i|gel ˈ g e l|yap ˈ y a p|dal ˈ d a l"""
FILES = {
    "grammar.toml": 'format = 1\n[[lexicon]]\npath = "lexicon.tsv"\n',
    "lexicon.tsv": "\n".join(entry.replace(" ", "\t", 1) for entry in LEXICON.replace("\n", "|").split("|")),
    "phones.txt": "".join(f"{phone} consonant\n" for phone in "dgklmptvyz")
    + "a nucleus back\no nucleus back\nu nucleus back\ne nucleus\ni nucleus\nA nucleus archiphoneme\n",
    "syllables.txt": "onset [consonant]\nonset ∅ <1>\ncoda [consonant]\n",
    "morphology/settings.toml": 'categories = ["N", "V"]\n[costs]\nstress = 0.01\n',
    "morphology/stems.tsv": "gel\tV\t-\tVerb\nyap\tV\t-\tVerb\nokul\tN\t-\tNoun\nev\tN\t-\tNoun\n",
    "morphology/inflection.tsv": "Verb\tdi\tPast\nVerb\t∅\tImp\nNoun\t∅\tNom\nNoun\tda\tLoc\n",
}


@pytest.fixture
def say(tmp_path):
    def pronounce(words, affixes="", rules="", exceptions="", without=(), stress="one primary", endings=""):
        own = {"morphology/affixes.tsv": affixes, "phonology.rules": rules, "exceptions.tsv": exceptions}
        own["morphology/inflection.tsv"] = FILES["morphology/inflection.tsv"] + endings
        (tmp_path / "morphology").mkdir(exist_ok=True)
        for name, text in (FILES | own | {"stress.txt": stress}).items():
            (tmp_path / name).write_text(text, encoding="utf-8")
        model = g2p_fst.train(tmp_path / "lexicon.tsv", tmp_path / "model.far", grammar=tmp_path, without=without)
        return [str(model.pronounce(word, lookup=False)[0]).replace(" ", "") for word in words.split()]

    return pronounce


@pytest.mark.parametrize(
    ("behaviour", "expected"),
    [("attracts", "ˈgel.me.di"), ("bears", "gelˈme.di"), ("mostly attracts", "gel.meˈdi")],
)
def test_stress_goes_where_a_suffix_says_although_the_ngram_never_saw_it_there(say, behaviour, expected):
    assert say("gelmedi", f"me\tsuffix\tV\tV Verb\t{behaviour}")[0].replace("ˌ", "") == expected


def test_the_last_suffix_that_claims_the_stress_has_it(say):
    affixes = "me\tsuffix\tV\tV Verb\tattracts\nku\tsuffix\tV\tV Verb\tbears"
    assert say("gelmekudi", affixes)[0].replace("ˌ", "") == "gel.meˈku.di"


def test_archiphonemes_are_resolved_or_never_printed(say):
    affixes = "me\tsuffix\tV\tV Verb\tattracts\tz A"
    harmony = "A -> a / [back] [consonant]* _\n"
    assert say("yapmedi gelmedi", affixes, harmony + "A -> e") == ["ˈyap.za.di", "ˈgel.ze.di"]
    assert "A" not in say("gelmedi", affixes, harmony)[0]
    assert "A" not in say("gelmedi", affixes, harmony + "A -> e", without=["phonology"])[0]


def test_rules_see_kinds_features_categories_and_written_stems(say):
    rules = "d -> z / Ending:Past _\nl -> m / Stem:N []* _ Ending\na -> u / Stem:written:N []* Ending d _"
    said = say("geldi okulda dalda", rules=rules, exceptions="dal\tˈ t o l\tN Noun")
    assert [text.translate(dict.fromkeys(map(ord, "ˈˌ."))) for text in said] == ["gelzi", "okumda", "tomdu"]
    assert say("geldi", rules=rules, without=["morphology"]) == ["gelˈdi"]


def test_a_rule_that_names_no_boundary_means_the_same_beside_one_that_does(say):
    affixes, rules = "k\tsuffix\tV\tN Noun", "l k -> z\ne -> i / _ z #\n"
    assert say("gelk", affixes, rules) == say("gelk", affixes, rules + "d -> t / Ending _") == ["ˈgiz"]


def test_a_property_that_no_morpheme_has_is_refused(say):
    with pytest.raises(g2p_fst.InputError, match="no morpheme is a Ending:Future"):
        say("geldi", rules="d -> z / Ending:Future _")


def test_a_typed_boundary_before_a_stem_starts_a_syllable(say):
    assert say("ev+okul", "∅\tlink\tN")[0].replace("ˈ", ".").replace("ˌ", ".").strip(".") == "ev.o.kul"


@pytest.mark.parametrize(
    ("word", "behaviour", "expected"),
    [("gelmedi", "attracts", "ˈgel.me.di"), ("gelmedi", "", "gel.meˈdi"), ("geldime", "never", "gelˈdi.me")],
)
def test_a_suffix_overrules_a_stated_position(say, word, behaviour, expected):
    affixes = f"me\tsuffix\tV\tV Verb\t{behaviour}\ndi\tsuffix\tV\tV Verb"
    assert say(word, affixes, stress="primary final")[0].replace("ˌ", "") == expected


@pytest.mark.parametrize(("sounds", "expected"), [("-", "okulle"), ("z u", "okulzu"), ("∅", "okul")])
def test_an_ending_has_its_pronunciation_or_is_silent(say, sounds, expected):
    ending = "\t".join(["Noun", "le", "Abl", *"------", sounds])
    assert say("okulle", endings=ending)[0].translate(dict.fromkeys(map(ord, "ˈˌ."))) == expected


def test_an_empty_ending_has_no_pronunciation(say):
    with pytest.raises(g2p_fst.InputError, match="an empty ending cannot"):
        say("okul", endings="\t".join(["Noun", "∅", "Abl", *"------", "z"]))
