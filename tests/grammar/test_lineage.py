"""`include`, and grammars that extend others."""

import shutil

import pytest

import g2p_fst
from g2p_fst.grammar.folder import open_grammar
from g2p_fst.grammar.lineage import shipped_grammars
from g2p_fst.grammar.lines import content_lines
from tests.release.contract import FIXTURES


def write(folder, files, extends=None, settings=""):
    parent = f'extends = "{extends}"\n' if extends else ""
    for name, text in ({"grammar.toml": f"format = 1\n{parent}{settings}"} | files).items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8")
    return folder


def say(grammar, word):
    return "".join(g2p_fst.load(grammar).pronounce(word)[0].symbols)


RULES = "Front = i e\na -> b\nb -> c  # why\nc -> d\n"


@pytest.mark.parametrize(
    ("name", "inherited", "own", "expected"),
    [
        ("spelling.rules", RULES, "x -> y", "Front = i e|a -> b|b -> c  # why|c -> d|x -> y"),
        ("spelling.rules", RULES, "drop: b  → c\nFront = i", "Front = i|a -> b|c -> d"),
        ("spelling.rules", RULES, "replace: b -> c\n1\n# note\n2\n\n3", "Front = i e|a -> b|1|2|c -> d|3"),
        ("spelling.rules", RULES, "before: c -> d\n1\nafter: Front\n2\ndrop: b -> c", "Front = i e|2|a -> b|1|c -> d"),
        ("spelling.rules", RULES, "replace: *\n1", "1"),
        ("phones.txt", "p stop\nb stop\nC = p b", "p fricative\nt stop", "p fricative|b stop|C = p b|t stop"),
        ("syllables.txt", "onset p\nonset b", "onset t", "onset p|onset b|onset t"),
        ("exceptions.tsv", "a\t1\nb\t2\na\t3", "a\t4\na\t5\ndrop: b", "a\t4|a\t5"),
        ("examples.tsv", "a\t1\n*a\t2\nb\t3", "a\t2\n*b\t4", "a\t2|b\t3|*b\t4"),
        ("morphology/stems.tsv", "a\tN\tx\na\tV\tx", "a\tV\ty", "a\tN\tx|a\tV\ty"),
        ("morphology/stems.tsv", "a\tN\na\tV\nb\tN", "drop: a", "b\tN"),
        ("tokens/token.rules", "Token = a", "Token = b", "Token = a|Token = b"),
        ("tokens/token.rules", "Token = a\nToken = c", "replace: Token\nToken = b", "Token = b"),
    ],
)
def test_where_lines_go(tmp_path, name, inherited, own, expected):
    write(tmp_path / "base", {name: inherited})
    write(tmp_path / "middle", {}, "../base")
    child = write(tmp_path / "child", {name: own}, "../middle")
    assert "|".join(line.text for line in content_lines(child / name)) == expected


def test_included_and_inherited_lines_are_followed(fst, folder, tmp_path):
    base = folder(spelling_rules='include "../shared/first.rules"  # x\n')
    shared = write(tmp_path / "shared", {"first.rules": "\nx -> p\ninclude second.rules\n", "second.rules": "y -> a"})
    (shared / "grammar.toml").unlink()
    child = write(tmp_path / "child", {"spelling.rules": "p -> t"}, "../grammar")
    assert (say(base, "xy"), say(child, "xy")) == ("pa", "ta")
    explanation = fst("explain", child, "xy")[1]
    assert all(
        place in explanation for place in ("shared/first.rules:2:", "shared/second.rules:1:", " spelling.rules:1:")
    )
    (shared / "second.rules").write_text("y -> i")
    assert say(child, "xy") == "ti"
    (shared / "second.rules").write_text("\ny -> {")
    assert f"{shared / 'second.rules'}:2:" in fst("decode", child, "-w", "xy")[2]


@pytest.mark.parametrize(
    ("files", "settings", "message"),
    [
        ({}, 'extends = "."', "grammar.toml:2:1: a grammar cannot extend itself: child extends child"),
        ({"b/grammar.toml": 'format = 1\nextends = ".."'}, 'extends = "b"', "child extends b extends child"),
        ({}, 'extends = "ess"', "grammar.toml:2:1: there is no grammar 'ess'"),
        ({}, "extends = 3", "extends must be text"),
        ({}, 'extends = "es"\nexcept = ["token"]', "grammar.toml:3:1: there is no 'token' to inherit"),
        ({"spelling.rules": "drop: v -> p"}, 'extends = "es"', "spelling.rules:1:7: no inherited line reads like"),
        ({"phones.txt": "drop: a"}, "", "phones.txt:1:1: this changes an inherited line"),
        ({"spelling.rules": 'include "no.rules"'}, "", "spelling.rules:1:10: there is no file 'no.rules'"),
        ({"spelling.rules": "include a.rules", "a.rules": "include spelling.rules"}, "", "a.rules:1:1: a file cannot"),
        ({"tokens/a.rules": "include b.rules", "tokens/b.rules": "include a.rules"}, 'extends = "es"', "itself"),
        ({"tokens/settings.toml": '\nvowel_onset = "q"'}, 'extends = "es"', "child/tokens/settings.toml:2:1:"),
        ({"phones.txt": "drop: t͡ʃ"}, 'extends = "es"', "es/spelling.rules:"),
    ],
)
def test_mistakes(fst, tmp_path, files, settings, message):
    status, _, errors = fst("decode", write(tmp_path / "child", files, settings=settings), "-w", "a")
    assert status == 2 and message in errors


def test_a_child_that_says_nothing_is_its_parent(fst, tmp_path):
    child = write(tmp_path / "child", {}, FIXTURES / "words")
    for command in ("decode", "analyze"):
        assert (
            fst(command, child, FIXTURES / "words.txt")[1]
            == fst(command, FIXTURES / "words", FIXTURES / "words.txt")[1]
            != ""
        )


def test_settings_lexicons_and_experts(tmp_path):
    base = shutil.copytree(FIXTURES / "expert", tmp_path / "base")
    write(tmp_path / "middle", {}, base, 'language = "tr"\n[weights]\nstress = 2\nsyllables = 3')
    same = open_grammar(write(tmp_path / "same", {}, "../middle", "[weights]\nstress = 4"))
    assert (same.name, same.language, same.weight("stress"), same.weight("syllables")) == ("same", "tr", 4, 3)
    assert same.file("experts.npz") == base / "experts.npz"
    more = open_grammar(write(tmp_path / "tr-CY", {"own.tsv": ""}, "../middle", '[[lexicon]]\npath = "own.tsv"'))
    assert [file.path for file in more.lexicons()] == [more.folder / "own.tsv", base / "lexicon.tsv"]
    assert more.file("experts.npz") is None and more.language == "tr-CY"
    assert open_grammar(write(tmp_path / "bare", {}, "../same", 'except = ["lexicon"]')).lexicons() == []


def test_a_morphology_and_its_rules_are_extended(fst, tmp_path):
    stem = "ankara\tName\tnative\tNoun\t-\t-\t-\ta n ˈ k a . ɾ a\nzırva\tN\tnative\tNoun\t-\t1\t-\tˈ z ɯ ɾ . v a\n"
    files = {"morphology/stems-mine.tsv": stem, "spelling.rules": "before: *\nw -> z\n"}
    child = write(tmp_path / "child", files, "tr", 'except = ["tokens"]')
    assert say(child, "Zırvalar") == "ˈzɯɾ.va.ɫaɾ".replace("ɫ", say("tr", "lar")[1])
    assert say(child, "wa") == "ˈza" and say(child, "KIZLAR") == say("tr", "kızlar")
    assert "stems-mine.tsv:2" in fst("explain", child, "zırvalar")[1]
    assert "tr/morphology/stems.tsv:" in fst("explain", child, "İstanbulda")[1]


def test_latin_american_spanish(fst):
    assert fst("test", "es-419")[0] == 0
    assert (say("es", "12"), say("es-419", "12")) == ("ˈdo.θe", "ˈdo.se")
    assert open_grammar("es-419").language == "es-419"
    assert "es/tokens/numbers.rules:" in fst("explain", "es-419", "12")[1]


def test_a_shipped_file_is_included_as_its_grammar_has_it(tmp_path):
    grammar = write(tmp_path, {"phones.txt": "include es-419/phones.txt", "a.rules": "include es-419/spelling.rules"})
    assert {line.path for line in content_lines(grammar / "phones.txt")} == {shipped_grammars()["es"] / "phones.txt"}
    assert {line.path.parent.name for line in content_lines(grammar / "a.rules")} == {"es", "es-419"}
