"""Files that change or vanish while they are in use."""

import pickle
import shutil
import subprocess
import sys

import pytest

import g2p_fst
from g2p_fst.archive import contents, parts
from g2p_fst.archive.contents import Archive
from g2p_fst.building import assembly, cache, eviction, from_lexicon, locate
from g2p_fst.building.lexicons import Lexicons
from g2p_fst.building.recipe import grammar_recipe
from g2p_fst.grammar.inventory import read_inventory
from g2p_fst.progress import Reporter
from tests import toy

ENTRIES = dict(list(toy.TRAIN.items())[:100])
# The file, and two contents with what each makes of the word "mama".
VERSIONS = {
    "phonology.rules": [("m -> n\n", "ˈ n a . n a"), ("m -> l\n", "ˈ l a . l a")],
    "more.tsv": [("mama\tˈ p a . p a\n", "ˈ p a . p a"), ("mama\tˈ t a . t a\n", "ˈ t a . t a")],
}


@pytest.fixture(autouse=True)
def archives(tmp_path, monkeypatch):
    """An empty cache of archives. The kernels stay where they are."""
    for module in (cache, contents, locate):
        monkeypatch.setattr(module, "cache_folder", lambda: tmp_path / "cache")
    monkeypatch.setattr(parts, "SMALLEST_PART", 1000)
    return tmp_path / "cache" / "archives"


@pytest.fixture
def grammar(tmp_path):
    (folder := tmp_path / "grammar").mkdir()
    toy.write(folder / "lexicon.tsv", ENTRIES)
    toy.write(folder / "more.tsv", {"mama": "ˈ m a . m a"})
    lexicons = '[[lexicon]]\npath = "lexicon.tsv"\n[[lexicon]]\npath = "more.tsv"\n'
    (folder / "grammar.toml").write_text(f"format = 1\n{lexicons}")
    return folder


def mama(model):
    return str(model.pronounce("mama")[0])


def meddle(monkeypatch, module, name, before=None, after=None):
    """Runs `before` and `after` around the next call of a function."""
    original = getattr(module, name)

    def once(*arguments, **options):
        monkeypatch.setattr(module, name, original)
        if before:
            before()
        result = original(*arguments, **options)
        if after:
            after()
        return result

    monkeypatch.setattr(module, name, once)


@pytest.mark.parametrize("moment", ["before it is read", "after it is read", "before it is read, and undone after"])
@pytest.mark.parametrize("name", VERSIONS)
def test_an_edit_during_a_compile_is_cached_under_neither_contents(grammar, monkeypatch, name, moment):
    (old, old_sounds), (new, new_sounds) = VERSIONS[name]
    undo, edit = (lambda text=text: (grammar / name).write_text(text) for text in (old, new))
    undo()
    actions = (None, edit) if moment.startswith("after") else (edit, undo if "undone" in moment else None)
    meddle(monkeypatch, *((from_lexicon, "learn") if name == "more.tsv" else (assembly, "build")), *actions)
    assert mama(g2p_fst.load(grammar)) == (old_sounds if "undone" in moment else new_sounds)
    for text, sounds in VERSIONS[name]:
        (grammar / name).write_text(text)
        assert mama(g2p_fst.load(grammar)) == sounds


def test_entries_read_before_an_edit_are_not_cached_under_the_new_contents(grammar):
    """As with --best, which trains for minutes between reading the lexicon and estimating the final n-gram."""
    recipe, (text, sounds) = grammar_recipe(grammar), VERSIONS["more.tsv"][0]
    from_lexicon.learn(recipe, read_inventory(None), Reporter(), lexicons := Lexicons(recipe))
    (grammar / "more.tsv").write_text(text)
    from_lexicon.learnt_archive(recipe, read_inventory(None), Reporter(), lexicons, False)
    assert mama(g2p_fst.load(grammar)) == sounds


def test_a_grammar_that_never_rests_is_reported(grammar, archives, monkeypatch):
    build = assembly.build

    def build_and_edit(*arguments):
        with open(grammar / "grammar.toml", "a") as file:
            file.write("\n")
        return build(*arguments)

    monkeypatch.setattr(assembly, "build", build_and_edit)
    with pytest.raises(g2p_fst.InputError, match="keep changing"):
        g2p_fst.load(grammar)
    assert not list(archives.glob("models/*.far"))


def test_copying_over_an_archive_in_use_changes_nothing(model, tmp_path):
    script = """
import shutil, sys, g2p_fst
model = g2p_fst.load(sys.argv[1])
shutil.copyfile(sys.argv[2], sys.argv[1])
print(*(found[0] for found in model.pronounce_all(sys.argv[3:])), sep="\\n")
"""
    words = [*list(toy.TEST)[:20], *list(toy.TRAIN)[:20]]
    (tmp_path / "short.far").write_bytes(b"short")
    arguments = shutil.copy(model.path, tmp_path / "used.far"), tmp_path / "short.far", *words
    process = subprocess.run([sys.executable, "-c", script, *arguments], capture_output=True, encoding="utf-8")
    assert process.returncode == 0, process.stderr
    assert process.stdout.splitlines() == [str(found[0]) for found in model.pronounce_all(words)]


def evict_all(archives, monkeypatch):
    for name in ("MOST_KEPT", "KEPT_BYTES", "GRACE_SECONDS"):
        monkeypatch.setattr(eviction, name, -1)
    cache.store(archives / "models" / "other.far", Archive())
    assert not (archives / "models" / "other.far").exists()


@pytest.mark.parametrize("evicted_first", [False, True])
def test_a_pickled_model_outlives_eviction_and_an_edit(grammar, archives, monkeypatch, evicted_first):
    model = g2p_fst.load(grammar)
    if evicted_first:
        evict_all(archives, monkeypatch)
        assert not list(archives.glob("*/*.far"))
    pickled = pickle.dumps(model)
    evict_all(archives, monkeypatch)
    (grammar / "phonology.rules").write_text("m -> n\n")
    assert mama(pickle.loads(pickled)) == "ˈ m a . m a"


def test_a_pickled_model_is_compiled_again_in_an_emptied_cache(grammar, archives, monkeypatch):
    monkeypatch.chdir(grammar.parent)
    pickled = pickle.dumps(g2p_fst.load(grammar.name))
    shutil.rmtree(archives)
    monkeypatch.chdir(grammar)
    assert mama(pickle.loads(pickled)) == "ˈ m a . m a"


def test_a_pickled_model_is_never_replaced_by_that_of_an_edited_grammar(grammar, archives):
    pickled = pickle.dumps(g2p_fst.load(grammar))
    shutil.rmtree(archives)
    (grammar / "phonology.rules").write_text("m -> n\n")
    with pytest.raises(g2p_fst.InputError, match="changed since this model was pickled") as raised:
        pickle.loads(pickled)
    assert str(grammar) in str(raised.value)


def test_an_unwritable_cache_is_reported_before_the_compile(fst, grammar, archives, tmp_path, monkeypatch):
    archives.parent.write_text("a file, where not even root can make a folder")
    with monkeypatch.context() as patch:
        patch.setattr(assembly, "build", lambda *_: pytest.fail("it compiled first"))
        status, output, errors = fst("decode", grammar, "-w", "mama")
    assert (status, output) == (2, "")
    assert f"{archives.parent}: the cache cannot be written" in errors and "G2P_FST_CACHE" in errors
    assert fst("compile", grammar, "-o", tmp_path / "out.far")[0] == 0  # the remedy that it offers
