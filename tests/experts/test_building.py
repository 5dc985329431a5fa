import io
import re
import sys

import numpy as np
import pytest

import g2p_fst
from g2p_fst.archive.contents import Archive
from tests import toy


def experts_in(path):
    return bytes(Archive.read(path).attachments.get("experts", b""))


def test_the_same_input_gives_the_same_bytes(best, train_best, checkpoints, tmp_path):
    assert train_best(tmp_path / "again.far").path.read_bytes() == best.path.read_bytes()
    assert list(checkpoints.rglob("*.checkpoint"))


def test_editing_a_grammar_does_not_retrain(fst, bare_grammar, tagger_training, checkpoints, tmp_path, monkeypatch):
    output, options = tmp_path / "out.far", ("--best", "--effort", 0.05)
    assert fst("compile", bare_grammar, "-o", output, *options)[0] == 0
    trained = (bare_grammar / "experts.npz").read_bytes()
    monkeypatch.setattr(tagger_training._Run, "_learn", lambda *_: pytest.fail("it trained again"))
    (bare_grammar / "phonology.rules").write_text("m -> n\n")
    assert fst("compile", bare_grammar, "-o", output)[0] == 0
    assert experts_in(output) == trained
    assert str(g2p_fst.load(output).pronounce("mama", lookup=False)[0]).count("n") == 2
    assert fst("compile", bare_grammar, "-o", output, *options)[0] == 0


def test_a_grammars_experts_serve_only_its_own_lexicon(grammar, toy_files, tmp_path):
    assert experts_in(g2p_fst.compile(grammar, tmp_path / "own.far").path) == (grammar / "experts.npz").read_bytes()
    assert not experts_in(g2p_fst.train(toy_files / "dev.tsv", tmp_path / "other.far", grammar=grammar).path)


def test_best_on_another_lexicon_neither_reads_nor_writes_the_grammars_experts(fst, grammar, checkpoints, tmp_path):
    (grammar / "experts.npz").write_bytes(b"unreadable")
    lexicon, output = toy.write(tmp_path / "other.tsv", toy.DEV), tmp_path / "other.far"
    assert fst("train", lexicon, "--grammar", grammar, "--best", "--effort", 0.1, "-o", output)[0] == 0
    assert experts_in(output).startswith(b"PK")
    assert (grammar / "experts.npz").read_bytes() == b"unreadable"


def changed(packed, name, change):
    arrays, file = dict(np.load(io.BytesIO(packed))), io.BytesIO()
    np.savez(file, **arrays | {name: change(arrays[name])})
    return file.getvalue()


DAMAGES = {
    "empty": lambda packed: b"",
    "text": lambda packed: b"not an archive\n",
    "cut short": lambda packed: packed[: len(packed) // 2],
    "zeroed": lambda packed: packed[:2000] + bytes(100) + packed[2100:],
    "wrong shape": lambda packed: changed(packed, "0/contexts", lambda array: array[:, 1:]),
    "too few axes": lambda packed: changed(packed, "0/recurrent0", np.ravel),
    "not a number": lambda packed: changed(packed, "0/narrow", lambda array: array * np.nan),
}


@pytest.mark.parametrize("damage", DAMAGES)
def test_damaged_experts_are_named_with_a_remedy(fst, grammar, tmp_path, damage):
    path = grammar / "experts.npz"
    path.write_bytes(DAMAGES[damage](path.read_bytes()))
    status, _, errors = fst("compile", grammar, "-o", tmp_path / "out.far")
    assert status == 2
    assert "experts.npz: cannot be used" in errors and "fst compile --best" in errors
    assert "pickle" not in errors
    assert not (tmp_path / "out.far").exists()


def test_without_torch_best_says_what_to_install(fst, toy_files, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "torch", None)
    status, _, errors = fst("train", toy_files / "train.tsv", "--best", "-o", tmp_path / "out.far")
    assert status == 2
    assert "PyTorch" in errors and "[neural]" in errors


def test_effort_needs_best(fst, toy_files, tmp_path):
    status, _, errors = fst("train", toy_files / "train.tsv", "--effort", 2, "-o", tmp_path / "out.far")
    assert status == 2
    assert "--effort needs --best" in errors


def test_a_stress_that_only_the_grammar_marks_is_no_error_in_tuning(fst, bare_grammar, checkpoints, tmp_path):
    lexicon = bare_grammar / "lexicon.tsv"
    lexicon.write_text(re.sub("[ˈˌ.] ", "", lexicon.read_text(encoding="utf-8")), encoding="utf-8")
    (bare_grammar / "stress.txt").write_text("primary final\n")
    status, _, notes = fst("compile", bare_grammar, "-o", tmp_path / "out.far", "--best", "--effort", 0.05)
    assert status == 0, notes
    assert float(re.search(r"With experts, ([\d.]+)%", notes)[1]) < 50
