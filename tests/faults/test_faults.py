import errno
import os
import pickle
import random
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import dask.bag
import pynini
import pytest

import g2p_fst
from fst.far import CHECKSUM
from g2p_fst.archive import contents
from g2p_fst.archive.contents import Archive
from tests import toy

WORDS = list(toy.TEST)[:60]


def test_any_damage_is_refused_or_harmless(model, tmp_path):
    whole, rng, expected = model.path.read_bytes(), random.Random(0), model.pronounce_all(WORDS[:3])
    refused = 0
    for attempt in range(120):
        place = rng.choice([rng.randrange(len(whole)), rng.randrange(600), len(whole) - 1 - rng.randrange(300)])
        flipped = whole[:place] + bytes([whole[place] ^ 1 << rng.randrange(8)]) + whole[place + 1 :]
        (tmp_path / f"{attempt}.far").write_bytes(flipped if attempt % 4 else whole[:place])
        try:
            assert g2p_fst.load(tmp_path / f"{attempt}.far").pronounce_all(WORDS[:3]) == expected
        except g2p_fst.InputError:
            refused += 1
    assert refused > 100


def test_damage_that_no_checksum_reveals_never_crashes_the_search(model, tmp_path, recwarn):
    whole, rng = model.path.read_bytes().replace(CHECKSUM.encode(), b"~" * len(CHECKSUM)), random.Random(1)
    outcomes = set()
    for attempt in range(int(os.environ.get("FUZZ_ATTEMPTS", 100))):
        damaged = bytearray(whole)
        damaged[rng.choice([rng.randrange(len(whole)), len(whole) - 1 - rng.randrange(20_000)])] = rng.randrange(256)
        (path := tmp_path / f"{attempt}.far").write_bytes(damaged)
        try:
            outcomes.add(len(g2p_fst.load(path).pronounce_all(WORDS[:5], n=2)))
        except g2p_fst.InputError:
            outcomes.add("refused")
        path.unlink()
    assert outcomes == {5, "refused"}


def test_foreign_and_newer_archives_are_named_as_such(fst, model, tmp_path, monkeypatch):
    with pynini.Far(str(tmp_path / "foreign.far"), "w") as far:
        far["rule"] = pynini.accep("a")
    with monkeypatch.context() as patch:
        patch.setattr(contents, "FORMAT_VERSION", 99)
        Archive.read(model.path).write(tmp_path / "newer.far")
    (tmp_path / "empty.far").touch()
    for name, cause in (("foreign", "not one that"), ("newer", "format 99"), ("empty", "not a FAR")):
        status, output, errors = fst("decode", tmp_path / f"{name}.far", "-w", "a")
        assert (status, output, cause in errors) == (2, "", True)


def test_a_full_disk_leaves_the_earlier_archive(fst, model, tmp_path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    (tmp_path / "lexicon.tsv").write_text("ta\tt a\n")
    (tmp_path / "model.far").write_bytes(model.path.read_bytes())
    monkeypatch.setattr(os, "fsync", full)
    status, _, errors = fst("train", tmp_path / "lexicon.tsv", "-o", tmp_path / "model.far")
    assert status == 2 and "model.far: No space left" in errors
    assert sorted(path.name for path in tmp_path.iterdir()) == ["lexicon.tsv", "model.far"]
    assert (tmp_path / "model.far").read_bytes() == model.path.read_bytes()


def test_two_first_runs_both_succeed_and_write_nothing_into_the_grammar(model, tmp_path):
    (tmp_path / "grammar.toml").write_text(f'format = 1\nname = "{os.urandom(8).hex()}"\n[[lexicon]]\npath = "l.tsv"\n')
    (tmp_path / "l.tsv").write_text("ta\tt a\nat\ta t\n")
    command = [sys.executable, "-c", "from g2p_fst.cli import main; main()", "decode", tmp_path, "-w", "tat"]
    runs = [subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) for _ in range(2)]
    outputs, messages = zip(*(run.communicate() for run in runs), strict=True)
    assert outputs == ("tat\tt a t\n",) * 2
    assert sum("kept until the grammar changes" in text for text in messages) == 1
    assert sorted(path.name for path in tmp_path.iterdir()) == ["grammar.toml", "l.tsv"]


def test_an_endless_word_costs_only_itself(fst, model):
    status, output, errors = fst("decode", model.path, "-w", WORDS[0], "-w", "a" * 5000, "-w", WORDS[1])
    assert (status, [line.split("\t")[0] for line in output.splitlines()]) == (1, WORDS[:2])
    assert "longer than 1,000" in errors


def test_threads_and_dask_workers_give_the_same_answers(model):
    expected = model.pronounce_all(WORDS)
    assert len(pickle.dumps(model)) < 500
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(model.pronounce, WORDS * 5)) == expected * 5
    words = dask.bag.from_sequence(WORDS, npartitions=3)
    assert words.map_partitions(model.pronounce_all).compute(scheduler="processes", num_workers=2) == expected


def test_phrases_are_pronounced_piece_by_piece(model):
    first, second = (next(w for w in WORDS[start:] if str(model.pronounce(w)[0]).startswith("ˈ")) for start in (0, 30))
    left, right = (str(model.pronounce(word)[0]) for word in (first, second))
    assert str(model.pronounce(f"{first} {second}")[0]) == f"{left} {right}"
    assert str(model.pronounce(f"{first}\N{NON-BREAKING HYPHEN}{second}-")[0]) == f"{left} {right.replace('ˈ', 'ˌ')}"
    assert len({str(one) for one in model.pronounce(f"{first}-{second}", n=5)}) == 5
    with pytest.warns(g2p_fst.G2PWarning, match="passed over"):
        assert str(model.pronounce(first[0] + "’" + first[1:])[0]) == left
    with pytest.raises(g2p_fst.InputError, match="no letter '7'"):
        model.pronounce(f"{first}-7")


def test_a_typographic_apostrophe_finds_the_listed_word(tmp_path):
    (tmp_path / "lexicon.tsv").write_text("isn't\tI Z N T\ntin\tT I N\n")
    (found,) = g2p_fst.train(tmp_path / "lexicon.tsv", tmp_path / "model.far").pronounce("Isn’t")
    assert (str(found), found.source) == ("I Z N T", "lexicon")
