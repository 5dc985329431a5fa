import os
import subprocess
import sys

import pytest

import g2p_fst
from g2p_fst.building import cache
from tests import toy


def test_the_same_input_gives_the_same_bytes(model, toy_files, tmp_path):
    for seed in "12":
        command = [sys.executable, "-c", "from g2p_fst.cli import main; main()", "train", "train.tsv"]
        command += ["--dev", "dev.tsv", "-o", tmp_path / seed]
        subprocess.run(command, cwd=toy_files, env=os.environ | {"PYTHONHASHSEED": seed}, check=True)
        assert (tmp_path / seed).read_bytes() == model.path.read_bytes()


def test_twenty_entries_are_enough(tmp_path):
    entries = toy.lexicon(20)
    model = g2p_fst.train(toy.write(tmp_path / "small.tsv", entries), tmp_path / "small.far")
    assert sum(str(model.pronounce(word, lookup=False)[0]) == text for word, text in entries.items()) >= 18
    assert toy.has_one_stress(str(model.pronounce("".join(list(entries)[:2]))[0]))


def test_unalignable_entries_are_listed_and_still_looked_up(tmp_path):
    long = "ˈ k u" + " . k u" * 6
    lexicon = toy.write(tmp_path / "odd.tsv", toy.lexicon(50) | {"k": long})
    with pytest.warns(g2p_fst.G2PWarning, match=r"1 entry could not be aligned.*\n.*odd.tsv:51: k"):
        model = g2p_fst.train(lexicon, tmp_path / "odd.far")
    assert str(model.pronounce("k")[0]) == long


def test_a_grammar_is_compiled_once_and_again_when_it_changes(fst, tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "cache_folder", lambda: tmp_path / "cache")
    (folder := tmp_path / "toy").mkdir()
    (folder / "grammar.toml").write_text('format = 1\n[[lexicon]]\npath = "lexicon.tsv"\n')
    for text in ("ˈ t o . t o", "t o ˈ t u"):
        toy.write(folder / "lexicon.tsv", toy.lexicon(100) | {"toto": text})
        for first_time in (True, False):
            status, out, err = fst("decode", folder, "-w", "toto")
            assert (status, out, f"Compiling {folder}" in err) == (0, f"toto\t{text}\n", first_time)
    monkeypatch.chdir(tmp_path)
    assert fst("compile", folder)[0] == 0
    assert (tmp_path / "build" / "toy.far").read_bytes() == g2p_fst.compile(folder).path.read_bytes()
