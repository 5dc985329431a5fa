import os
import shutil
import threading

import pytest

import g2p_fst
from g2p_fst.building import assembly, cache, eviction, locate, rejects
from g2p_fst.progress import Reporter
from tests import oracle, toy

pytestmark = pytest.mark.filterwarnings("ignore:the `stress` machine rejects")


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "grammar.toml").write_text(f'format = 1\nname = "{tmp_path.name}"\n[[lexicon]]\npath = "l.tsv"\n')
    toy.write(tmp_path / "l.tsv", toy.TRAIN | {"mamama": "ˈ m a ˈ m a ˈ m a"})
    return tmp_path


def size_of(folder):
    return sum(path.stat().st_size for path in folder.rglob("*.far"))


@pytest.mark.parametrize("kind", ["models", "parts"])
@pytest.mark.parametrize("lost", [False, True])
def test_what_is_damaged_or_lost_in_the_cache_is_compiled_again(folder, archives, kind, lost):
    words = list(toy.TEST)[:20]
    expected = g2p_fst.load(folder).pronounce_all(words)
    path = max((archives / kind).glob("*.far"), key=lambda path: path.stat().st_size)
    whole = path.read_bytes()
    path.unlink()
    if not lost:
        path.write_bytes(whole[: len(whole) // 2] + b"damage" + whole[len(whole) // 2 + 6 :])
    assert g2p_fst.load(folder).pronounce_all(words) == expected
    assert path.read_bytes() == whole


def test_an_edit_writes_no_machine_that_it_left_alone(folder, archives):
    g2p_fst.load(folder)
    before, size = {path: path.stat().st_ino for path in archives.glob("parts/*")}, size_of(archives)
    (folder / "phonology.rules").write_text("m -> n\n")
    assert str(g2p_fst.load(folder).pronounce("mamama")[0]) == "ˈ n a ˈ n a ˈ n a"
    assert before.items() <= {path: path.stat().st_ino for path in archives.glob("parts/*")}.items()
    assert size_of(archives) < 1.1 * size


def test_the_cache_stays_within_its_budget_and_keeps_the_latest(folder, archives, monkeypatch):
    g2p_fst.load(folder)
    size = size_of(archives)
    limits = {"KEPT": 1, "KEPT_BYTES": 3 * size, "BYTES_AFTER_SWEEP": 2 * size, "GRACE_SECONDS": -1}
    for name, limit in limits.items():
        monkeypatch.setattr(eviction, name, limit)
    for count in range(1, 7):
        toy.write(folder / "l.tsv", dict(list(toy.TRAIN.items())[count:]))
        path = locate.archive_of(folder, Reporter())
        assert cache.is_whole(path) and size_of(archives) <= 3 * size


def test_a_model_from_the_cache_has_the_path_of_an_ordinary_archive(fst, folder, archives, tmp_path):
    model = g2p_fst.load(folder)
    assert not (archives / "wholes").exists()
    assert model.path.read_bytes() == g2p_fst.compile(folder, tmp_path / "out.far").path.read_bytes()
    assert oracle.read_far(model.path)["ngram"].num_states() > 100
    status, _, errors = fst("info", shutil.copy(locate.archive_of(folder, Reporter()), tmp_path))
    assert status == 2 and "its parts are not with it" in errors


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
