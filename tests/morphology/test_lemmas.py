import pytest

import g2p_fst
from g2p_fst.errors import InputError

FILES = {
    "grammar.toml": "format = 1\n",
    "phones.txt": "a nucleus\ne nucleus\nv\nl\nr\nm\nk\nt\n",
    "spelling.rules": "w -> v\n",
    "morphology/settings.toml": """
categories = ["N", "V"]
[lemmas]
N = { upos = "NOUN", citation = "Number=Sing", capital = true }
V = { upos = "VERB", citation = "VerbForm=Inf" }
""",
    "morphology/stems.tsv": "ev\tN\t-\tNoun\nat\tN\t-\tNoun\nat\tV\t-\tVerb\nver\tV\t-\tVerb\n",
    "morphology/inflection.tsv": """
Noun\t∅\t-\t-\t-\t-\t-\tNumber=Sing
Noun\tlAr\t-\t-\t-\t-\t-\tNumber=Plur
Verb\tmAk\t-\t-\t-\t-\t-\tVerbForm=Inf
Verb\t∅\t-\t-\t-\t-\t-\tMood=Imp
""",
    "morphology/spelling.rules": "A -> a / a {t l m Boundary}* _\nA -> e\n",
}


@pytest.fixture
def grammar(tmp_path):
    def write(name="", old="", new=""):
        (tmp_path / "morphology").mkdir(exist_ok=True)
        for file, text in FILES.items():
            (tmp_path / file).write_text(
                text.replace(old, new) if name and file.endswith(name) else text, encoding="utf-8"
            )
        return tmp_path

    return write


def test_the_citation_form_obeys_the_spelling_rules_and_capitals_choose(grammar):
    model = g2p_fst.load(grammar())
    best = [model.lemmatize(word)[0] for word in ("ver", "at", "At", "Evler")]
    assert [(one.lemma, one.upos, one.features) for one in best] == [
        ("vermek", "VERB", "Mood=Imp"),
        ("atmak", "VERB", "Mood=Imp"),
        ("At", "NOUN", "Number=Sing"),
        ("Ev", "NOUN", "Number=Plur"),
    ]


def test_a_rare_reading_loses(grammar):
    model = g2p_fst.load(grammar("settings.toml", "[lemmas]", '[rare]\n"Mood=Imp" = 7\n[lemmas]'))
    assert model.lemmatize("at")[0].upos == "NOUN"


def test_a_paradigm_has_pronunciations(grammar):
    forms = g2p_fst.load(grammar()).generate("At")
    assert [(one.form, one.features, "".join(one.symbols)) for one in forms] == [
        ("Atlar", "Number=Plur", "atlar"),
        ("At", "Number=Sing", "at"),
    ]


def test_a_folder_that_says_nothing_of_lemmas_gives_bare_stems(grammar):
    settings = FILES["morphology/settings.toml"]
    best = g2p_fst.load(grammar("settings.toml", settings[settings.index("[lemmas]") :])).lemmatize("evler")[0]
    assert (best.lemma, best.upos) == ("ev", "X")


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("inflection.tsv", "Number=Plur", "plural", r"inflection.tsv:3:.*'plural' is not a Universal"),
        ("inflection.tsv", "Mood=Imp", "Mood=Imp\t!dental", r"inflection.tsv:5:.*unknown context 'dental'"),
        ("settings.toml", "[lemmas]", "[rare]\npast = 2\n[lemmas]", r"settings.toml:4:.*'past' is not a Universal"),
        ("settings.toml", "V = {", "W = {", r"settings.toml:5:.*unknown key 'W'"),
        ("settings.toml", "[lemmas]", "[contexts]\nx = '('\n[lemmas]", r"settings.toml:4:.*not a regular expression"),
    ],
)
def test_mistakes_are_located(grammar, name, old, new, message):
    with pytest.raises(InputError, match=message):
        g2p_fst.load(grammar(name, old, new))
