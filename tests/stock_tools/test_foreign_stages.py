"""Stages from foma, HFST and OpenFst, and our machines in those tools, against the tools' own answers."""

import random
import shutil
import subprocess

import pynini
import pytest

import g2p_fst

TOOLS = ("foma", "flookup", "hfst-regexp2fst", "hfst-lookup", "fstprint")
pytestmark = pytest.mark.skipif(not all(map(shutil.which, TOOLS)), reason="needs foma, hfst and libfst-tools")

PHONES = "pbtdsʃaiə"
RANDOM = random.Random(1)
WORDS = sorted({"".join(RANDOM.choices(PHONES, k=RANDOM.randint(2, 6))) for _ in range(60)})
EXPRESSIONS = [
    "[b -> p, d -> t || _ .#.] .o. [s -> ʃ || _ i] .o. [[..] -> ə || p _ t]",
    "?:ə [? | 0:0]* ?:0",
    '[a -> 0 || ? _ ] .o. [" " -> a]',
]


def run(*command, text=""):
    return subprocess.run(command, input=text, capture_output=True, encoding="utf-8", check=True).stdout


def looked_up(*command, words=WORDS):
    rows = [line.split("\t") for line in run(*command, text="\n".join(words) + "\n").splitlines() if line]
    return {(word, answer.replace("@_EPSILON_SYMBOL_@", "")) for word, answer, *_ in rows}


def answers(n=1, grammar="."):
    found = g2p_fst.load(grammar).pronounce_all(WORDS, n)
    return {(word, "".join(own.symbols)) for word, several in zip(WORDS, found, strict=True) for own in several}


@pytest.fixture
def stage(tmp_path, monkeypatch):
    """Makes the current folder a grammar in which each letter is its phone."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "phones.txt").write_text("\n".join(PHONES), encoding="utf-8")
    (tmp_path / "spelling.rules").write_text("x -> s\n")

    def write(path, text=None, more="", after="phonology"):
        (tmp_path / "grammar.toml").write_text(f'format = 1\n[[stage]]\npath = "{path}"\nafter = "{after}"\n{more}')
        if text is not None:
            (tmp_path / path).write_text(text, encoding="utf-8")

    return write


@pytest.mark.parametrize("expression", EXPRESSIONS)
def test_foma(stage, expression):
    run("foma", "-e", f"regex {expression};", "-e", "write att m.att", "-e", "save stack m.foma", "-s")
    stage("m.att")
    assert answers(9) == looked_up("flookup", "-i", "m.foma")


@pytest.mark.parametrize("expression", EXPRESSIONS)
def test_hfst(stage, expression):
    run("hfst-regexp2fst", "-o", "m.hfst", text=expression)
    expected = looked_up("hfst-lookup", "-q", "m.hfst")
    stage("m.hfst")
    assert answers(9) == expected
    stage("m.att", run("hfst-fst2txt", "m.hfst"), after="spelling")
    assert answers(9) == expected


def test_costs_and_unknown_symbols(stage):
    run("hfst-regexp2fst", "-o", "m.hfst", text="p:b::1.5 | p::2 | a ?:?")
    stage("m.att", run("hfst-fst2txt", "m.hfst"))
    model = g2p_fst.load(".")
    assert [(str(own), own.cost) for own in model.pronounce("p", 3)] == [("b", 1.5), ("p", 2)]
    assert {own.symbols[1] for own in model.pronounce("as", 20)} >= set(PHONES)


@pytest.mark.parametrize("tokens", ["byte", "utf8"])
def test_openfst_with_no_symbol_table(stage, tokens):
    with pynini.default_token_type(tokens):
        anything = pynini.union(*PHONES, " ").closure()
        pynini.cdrewrite(pynini.cross("ʃ", "ə"), "", " a", anything).write("m.fst")
    expected = {(word, word.replace("ʃa", "əa")) for word in WORDS}
    stage("m.fst")
    assert answers() == expected and any(word != answer for word, answer in expected)
    stage("m.txt", run("fstprint", "m.fst"))
    assert answers() == expected


def test_an_acceptor_that_does_not_start_at_0(stage):
    stage("m.att", "7 0 p 0.25\n0 0 a\n0 1\n")
    (only,) = g2p_fst.load(".").pronounce("paa")
    assert (str(only), only.cost) == ("p a a", 1.25)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0\t1\t@P.CASE.NOM@\t@P.CASE.NOM@\n1\n", "grammar.toml:3:1: the machine has the flag diacritic @P.CASE.NOM@"),
        ("0\t0\ta\ta\n0\n--\n0\n", "m.att:3: a second machine"),
        ("0\t0\ta\ta\t1,5\n0\n", "m.att:1: '1,5' is not a cost"),
        ("0\t0\ta\ta\nregex a;\n", "m.att:2: this is neither an arc"),
        ("0\t0\ta\t@_SPACE_@\n0\n", "writes ' ', which this grammar does not have"),
        ("0\t0\t@0@\ta\n0\n", "can write for ever"),
        ("", "accepts no string"),
        ("\x1f\0", "`write att`"),
    ],
)
def test_mistakes(fst, stage, text, message):
    stage("m.att", text)
    status, _, errors = fst("decode", ".", "-w", "a")
    assert status == 2 and message in errors


def test_our_machines_in_the_other_tools(fst, stage, tmp_path):
    rules = tmp_path / "phonology.rules"
    rules.write_text("{b d} -> {p t} / _ #\noptional a -> ∅ / [] _ <1.5>\n∅ -> ə / p _ t\n", encoding="utf-8")
    (tmp_path / "grammar.toml").write_text("format = 1\n")
    expected = answers(50)
    for name in ("m.att", "m.fst"):
        assert fst("export", ".", "--machine", "phonology", "-o", name)[0] == 0
    assert fst("export", ".", "--machine", "phonology.rules:3", "-o", "rule.att")[0] == 0
    assert fst("export", ".", "--machine", "phonology", "-o", "m.far")[0] == 2

    run("foma", "-e", "read att m.att", "-e", "save stack m.foma", "-s")
    run("hfst-txt2fst", "m.att", "-o", "m.hfst")
    assert looked_up("flookup", "-i", "m.foma") == looked_up("hfst-lookup", "-q", "m.hfst") == expected
    assert "\t1.5" in run("hfst-lookup", "-q", "m.hfst", text="pa\n")

    rules.unlink()
    for name, text in (("m.att", None), ("m.fst", None), ("printed.txt", run("fstprint", "m.fst"))):
        stage(name, text)
        assert answers(50) == expected
    stage("rule.att")
    assert answers() == {(word, word.replace("pt", "pət")) for word in WORDS}
