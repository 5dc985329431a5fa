"""After an edit, what the cache puts together is what a clean build gives, and the rest is not built again."""

import shutil
import weakref

import pynini
import pytest

import g2p_fst
from fst.memory import collector_paused
from fst.openfst import to_pynini
from g2p_fst.building import cache, kept_stages, known_stems, morphology
from g2p_fst.building.assembly import build
from g2p_fst.building.recipe import grammar_recipe
from g2p_fst.progress import Reporter
from tests.morphology.test_known_stems import GERMAN, LEXICON, STEMS

pytestmark = pytest.mark.filterwarnings("ignore::g2p_fst.G2PWarning")

AFFIXES = """
ver unstressed V - never
ab separable V - bears
ung suffix V N,N-en never ʊ,ŋ
ei suffix N N,N-en bears
isch suffix N A,A-plain attracts
haft suffix N A,A-plain
∅ link N
"""
MORPHOLOGY, LENDING = (morphology, "compile_morphology"), (known_stems, "lending_machine")
KNOWN_STEMS, VARIATION = (kept_stages, "KnownStems"), (kept_stages, "add_variation")
# The file, its new line, and what must not run.
EDITS = [
    ("phonology.rules", "m -> n", [MORPHOLOGY, KNOWN_STEMS, VARIATION]),
    ("spelling.rules", "ø -> ö", [MORPHOLOGY, KNOWN_STEMS]),
    ("spelling.rules", "ö -> e", [MORPHOLOGY, LENDING]),
    ("exceptions.tsv", "Wölbad\tˈ ʒ ɪ l . b ɛ t", [MORPHOLOGY, LENDING]),
    ("morphology/affixes.tsv", "bar\tsuffix\tV\tA A-plain\tnever\tb aː ɐ̯", [LENDING, VARIATION]),
    ("morphology/stems.tsv", "rad\tN\tnative\tN-er\t-\t-\t-\tˈ ʁ a t", [LENDING, VARIATION]),
    ("morphology/alternations.tsv", "t\tt\t-\td\tbefore e", [VARIATION]),
    ("tokens/variants.tsv", "ae\tä", [MORPHOLOGY, KNOWN_STEMS]),
    ("grammar.toml", "[weights]\nmorphology = 0.5", [MORPHOLOGY, LENDING]),
]


@pytest.fixture
def folder(tmp_path, archives):
    for name in ("morphology", "tokens"):
        (tmp_path / name).mkdir()
    for name in ("phones.txt", "stress.txt", "morphology/settings.toml", "morphology/inflection.tsv"):
        shutil.copy(GERMAN / name, tmp_path / name)
    (tmp_path / "grammar.toml").write_text('format = 1\n[[lexicon]]\npath = "lexicon.tsv"\n')
    (tmp_path / "exceptions.tsv").write_text("Lölab\tˈ l ɪ . l a t\n", encoding="utf-8")
    entries = (entry.replace(" ", "\t", 1) for entry in LEXICON.strip().replace("\n", ";").split(";"))
    (tmp_path / "lexicon.tsv").write_text("\n".join(entries), encoding="utf-8")
    for name, rows in (("stems.tsv", STEMS), ("affixes.tsv", AFFIXES)):
        (tmp_path / "morphology" / name).write_text(rows.replace(" ", "\t").replace(",", " "), encoding="utf-8")
    return tmp_path


@pytest.mark.parametrize(("name", "line", "spared"), EDITS, ids=[edit[0] for edit in EDITS])
def test_an_edit_gives_the_archive_of_a_clean_build(folder, monkeypatch, name, line, spared):
    before = g2p_fst.load(folder).path.read_bytes()
    with open(folder / name, "a", encoding="utf-8") as file:
        file.write(f"\n{line}\n")
    with monkeypatch.context() as patch:
        for module, function in spared:
            patch.delattr(module, function)
        edited = g2p_fst.load(folder).path.read_bytes()
    monkeypatch.setattr(cache, "is_whole", lambda _: False)
    assert before != edited == g2p_fst.compile(folder, folder / "clean.far").path.read_bytes()


def test_a_program_that_loads_after_every_edit_keeps_no_earlier_model(folder):
    with collector_paused():
        earlier = weakref.ref(g2p_fst.load(folder)._decoder.archive)
        (folder / "phonology.rules").write_text("m -> n\n")
        g2p_fst.load(folder)
        assert earlier() is None


def test_lending_through_stand_ins_is_lending_with_every_boundary(folder, monkeypatch):
    through = build(grammar_recipe(folder), Reporter()).machines["lending"]
    monkeypatch.setattr(cache, "remembered", lambda *arguments: arguments[-1]())
    monkeypatch.setattr(known_stems, "stand_ins", lambda marks: marks)
    monkeypatch.setattr(known_stems, "for_boundaries", lambda machine, *_: machine)
    direct = build(grammar_recipe(folder), Reporter()).machines["lending"]
    assert through.inputs == direct.inputs == through.outputs and len(direct.states) > 100
    codes = pynini.EncodeMapper("standard", encode_labels=True, encode_weights=True)
    assert pynini.equivalent(*(to_pynini(own, symbols=False).encode(codes) for own in (through, direct)))
