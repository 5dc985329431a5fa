import os
import threading

import pytest

import g2p_fst
from g2p_fst.building import assembly, cache, rejects
from tests import toy


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "grammar.toml").write_text(f'format = 1\nname = "{tmp_path.name}"\n[[lexicon]]\npath = "l.tsv"\n')
    toy.write(tmp_path / "l.tsv", toy.TRAIN | {"mamama": "ˈ m a ˈ m a ˈ m a"})
    return tmp_path


def test_a_damaged_cached_archive_is_compiled_again(folder):
    path = g2p_fst.load(folder).path
    whole = path.read_bytes()
    path.unlink()
    path.write_bytes(whole[: len(whole) // 2] + b"damage" + whole[len(whole) // 2 + 6 :])
    assert g2p_fst.load(folder).path.read_bytes() == whole


def test_a_large_file_is_hashed_again_only_when_it_changes(tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "LARGE_FILE", 0)
    monkeypatch.setattr(cache, "CLOCK_TICK", -1)
    (path := tmp_path / "lexicon").write_text("one")
    first = cache.slot_for("models", [path]).path
    with monkeypatch.context() as patch:
        patch.delattr(cache.hashlib, "file_digest")
        assert cache.slot_for("models", [path]).path == first
    path.write_text("two")
    os.utime(path, (1, 1))
    assert cache.slot_for("models", [path]).path != first


def test_rejects_are_reported_again_without_a_second_check_until_a_constraint_changes(fst, folder, monkeypatch):
    command = "compile", folder, "-o", folder / "out.far"
    assert "mamama" in fst(*command)[2]
    with monkeypatch.context() as patch:
        patch.delattr(rejects, "accepted")
        assert "mamama" in fst(*command)[2]
    (folder / "stress.txt").write_text("# anything goes\n")
    assert "`stress` machine rejects" not in fst(*command)[2]


def test_best_reads_a_pipe_once(fst, toy_files, tmp_path, monkeypatch):
    monkeypatch.setattr(assembly, "require_torch", lambda: None)
    monkeypatch.setattr(assembly, "train_experts", lambda *_: None)
    reading, writing = os.pipe()

    def feed():
        with open(writing, "wb") as pipe:
            pipe.write((toy_files / "train.tsv").read_bytes())

    threading.Thread(target=feed, daemon=True).start()
    assert fst("train", f"/dev/fd/{reading}", "--best", "-o", tmp_path / "piped.far")[0] == 0
    assert fst("train", toy_files / "train.tsv", "--best", "-o", tmp_path / "file.far")[0] == 0
    assert (tmp_path / "piped.far").read_bytes() == (tmp_path / "file.far").read_bytes()
    os.close(reading)
