"""Archives in the hands of OpenFst's own programs."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pynini
import pytest

import g2p_fst
from tests.release.contract import FIXTURES

DOCS = Path(__file__).parents[2] / "docs"
_SECTION = (DOCS / "archives.md").read_text(encoding="utf-8").split("## Decoding without g2p-fst")[1]
RECIPES = {language: re.findall(f"```{language}\n(.*?)```", _SECTION, re.DOTALL) for language in ("sh", "python")}

needs_openfst = pytest.mark.skipif(not shutil.which("farinfo"), reason="needs OpenFst's programs (libfst-tools)")


def shell(script, folder):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    process = subprocess.run(
        ["bash", "-euo", "pipefail", "-c", script],
        cwd=folder,
        env=os.environ | {"PATH": path},
        capture_output=True,
        encoding="utf-8",
    )
    assert process.returncode == 0 and "ERROR" not in process.stderr, f"{script}\n{process.stderr}"
    return process.stdout


@pytest.fixture(scope="module")
def german(tmp_path_factory):
    """A folder with the model.far that the recipes speak of, and its pronunciation of their word."""
    folder = tmp_path_factory.mktemp("german")
    lexicon = folder / "lexicon.tsv"
    more = "Maus\tˈ m aʊ̯ s\nHaut\tˈ h aʊ̯ t\nLaus\tˈ l aʊ̯ s\n"
    lexicon.write_text((DOCS / "tutorial.tsv").read_text(encoding="utf-8") + more, encoding="utf-8")
    (best,) = g2p_fst.train(lexicon, folder / "model.far").pronounce("Haus", exact=True, fast=True, lookup=False)
    assert str(best) == "ˈ h aʊ̯ s"
    return folder, best


@needs_openfst
@pytest.mark.parametrize("number", [0, 1], ids=["from the archive", "from one transducer"])
def test_the_documented_shell_recipes(german, tmp_path, number):
    folder, best = german
    shutil.copy(folder / "model.far", tmp_path)
    rows = [line.split("\t") for line in shell(RECIPES["sh"][number], tmp_path).splitlines()]
    arcs, finals = [row for row in rows if len(row) > 2], [row for row in rows if len(row) <= 2]
    assert tuple(arc[2] for arc in arcs) == best.symbols
    weights = [float(arc[3]) for arc in arcs if arc[3:]] + [float(final[1]) for final in finals if final[1:]]
    assert sum(weights) == pytest.approx(best.cost, abs=1e-3)


@pytest.mark.parametrize("number", [0, 1], ids=["from the archive", "from one transducer"])
def test_the_documented_pynini_recipes(fst, german, tmp_path, number):
    folder, best = german
    shutil.copy(folder / "model.far", tmp_path)
    assert fst("export", tmp_path / "model.far", "--composed", "-o", tmp_path / "model.fst")[0] == 0
    (tmp_path / "recipe.py").write_text(RECIPES["python"][number], encoding="utf-8")
    assert shell("python -X utf8 recipe.py", tmp_path) == f"{best}\n"


@pytest.fixture(scope="module", params=["rules", "words", "ahead", "expert", "imported"])
def archive(request, tmp_path_factory):
    """Between them, these have every kind of entry."""
    folder = tmp_path_factory.mktemp(request.param)
    if request.param == "imported":
        shutil.copy(FIXTURES / "phonetisaurus.fst", folder)
        shell("fst import phonetisaurus.fst -o model.far", folder)
    else:
        g2p_fst.compile(FIXTURES / request.param, folder / "model.far")
    return folder / "model.far"


@needs_openfst
def test_farinfo_lists_every_entry(archive):
    listed = [line.split()[0] for line in shell("farinfo --list_fsts model.far", archive.parent).splitlines()[1:]]
    assert listed == [name for name, _ in pynini.Far(str(archive))]
    assert {"manifest", "spelling"} <= set(listed)


@needs_openfst
def test_farextract_writes_every_entry(archive, tmp_path):
    shell(f"farextract --filename_suffix=.fst '{archive}'", tmp_path)
    entries = dict(pynini.Far(str(archive)))
    assert {path.stem for path in tmp_path.iterdir()} == entries.keys()
    for name, machine in entries.items():
        assert pynini.equal(pynini.Fst.read(str(tmp_path / f"{name}.fst")), machine), name


@needs_openfst
def test_every_machine_survives_fstprint_and_fstcompile(archive, tmp_path):
    shell(f"farextract --filename_suffix=.fst '{archive}'", tmp_path)
    machines = [name for name, machine in pynini.Far(str(archive)) if machine.num_states()]
    assert "spelling" in machines
    for name in machines:
        shell(
            f"""fstprint --save_isymbols=input.txt --save_osymbols=output.txt '{name}.fst' > machine.txt
            fstcompile --isymbols=input.txt --osymbols=output.txt --keep_state_numbering machine.txt > again
            fstequal '{name}.fst' again""",
            tmp_path,
        )


@needs_openfst
def test_an_exported_transducer_survives_fstprint_and_fstcompile(fst, tmp_path):
    assert fst("export", FIXTURES / "rules", "--composed", "-o", tmp_path / "model.fst")[0] == 0
    shell(
        """fstprint --save_isymbols=input.txt --save_osymbols=output.txt model.fst > model.txt
        fstcompile --isymbols=input.txt --osymbols=output.txt --keep_state_numbering model.txt > again.fst
        fstequal model.fst again.fst""",
        tmp_path,
    )
