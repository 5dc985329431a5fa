import pytest

from g2p_fst.cli.app import run

SOUNDS = {"a": "a_T5", "_": "_", "|": "|", "}": "}", "[": "[", "]": "]", "\\": "r\\", "#": "#"}


def spoken(word):
    return " ".join(SOUNDS[letter] for letter in word)


@pytest.mark.parametrize("lookup", [[], ["--no-lookup"]])
def test_no_character_is_reserved(tmp_path, capsys, lookup):
    lexicon, words, model = (str(tmp_path / name) for name in ("lexicon", "words", "model.far"))
    listed = [first + second for first in SOUNDS for second in SOUNDS]
    (tmp_path / "lexicon").write_text("".join(f"{word}\t{spoken(word)}\n" for word in listed))
    asked = ["#_", "|}", "#a[\\]_|}a"]
    (tmp_path / "words").write_text("\n".join(asked) + "\t12\n")
    assert run(["train", lexicon, "-o", model, "--order", "2"]) == 0
    capsys.readouterr()
    assert run(["decode", model, words, *lookup]) == 0
    out, err = capsys.readouterr()
    assert out == "".join(f"{word}\t{spoken(word)}\n" for word in asked)
    assert f"warning: {words}:3: a word ends at a tab" in err


def test_the_format_can_be_stated(tmp_path):
    (tmp_path / "lexicon").write_text("ab\ta:b\nba\tba:\n")
    assert run(["init", str(tmp_path / "g"), "--from", str(tmp_path / "lexicon"), "--lexicon-format", "marytts"]) == 0
    assert (tmp_path / "g" / "lexicon.tsv").read_text() == "ab\ta: b\nba\tb a:\n"
