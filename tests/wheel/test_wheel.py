"""The wheel, installed where the checkout cannot be seen."""

import os
import subprocess
import sys
import sysconfig
import venv
import zipfile
from pathlib import Path

import pytest

from tests.release.contract import FIXTURES
from tests.workbench.running import Running

CHECKOUT = Path(__file__).parents[2]


def run(*command, folder, **variables):
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"} | variables
    process = subprocess.run(command, cwd=folder, env=environment, capture_output=True, encoding="utf-8")
    assert process.returncode == 0, process.stderr
    return process.stdout


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("dist")
    run(sys.executable, "-m", "hatchling", "build", "--target", "wheel", "--directory", folder, folder=CHECKOUT)
    (path,) = folder.glob("*.whl")
    return path


def install(wheel, folder, *options):
    venv.create(folder, symlinks=True)
    run(sys.executable, "-m", "pip", "--python", folder / "bin/python", "install", *options, wheel, folder=folder)


def assert_it_works(folder, **variables):
    def command(program, *arguments):
        return run(folder / "bin" / program, *arguments, folder=folder, **variables)

    for package in ("fst", "g2p_fst"):
        assert Path(command("python", "-c", f"import {package}; print({package}.__file__)")).is_relative_to(folder)
    assert command("fst", "decode", "es", "-w", "tomate") == "tomate\tt o ˈ m a . t e\n"
    assert command("fst", "decode", "es-419", "-w", "13") == "13\tˈ t ɾ e . s e\n"
    assert command("fst", "decode", FIXTURES / "words", "-w", "qanka") == "qanka\tˈ k a ŋ . k a\n"
    assert command("fst", "decode", FIXTURES / "expert.far", "-w", "tanka") == "tanka\tˈ t a n . k a\n"
    command("fst", "init", "mine")
    command("fst", "test", "mine")


def test_it_holds_the_grammars_and_the_licence(wheel):
    names = set(zipfile.ZipFile(wheel).namelist())
    grammars = {f"g2p_fst/{path.relative_to(CHECKOUT)}" for path in CHECKOUT.glob("grammars/**/*.*")}
    assert "g2p_fst/grammars/de/experts.npz" in grammars and grammars <= names
    assert any(name.endswith(".dist-info/licenses/LICENSE") for name in names)
    assert not any(name.startswith(("tests/", "build/")) for name in names)


def test_it_decodes_with_borrowed_dependencies(wheel, tmp_path):
    install(wheel, tmp_path, "--no-deps", "--no-index")
    # The .pth files inside a borrowed folder are not read, so the editable installation stays out of sight.
    (next(tmp_path.glob("lib/*/site-packages")) / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    assert_it_works(tmp_path)
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    running = Running("mine", folder=tmp_path, program=[tmp_path / "bin/fst"], environment=environment)
    try:
        assert not running.settled()["error"]
        for path in ("/", "/page/main.js", "/page/style.css", "/editor/index.js"):
            assert running.request(f"{path}?token={running.token}").status == 200
    finally:
        running.stop()


@pytest.mark.slow
def test_it_declares_all_that_it_needs(wheel, tmp_path):
    """Downloads the dependencies, and starts with an empty cache."""
    install(wheel, tmp_path)
    assert_it_works(tmp_path, G2P_FST_CACHE=str(tmp_path / "cache"))
    refusal = subprocess.run([tmp_path / "bin/fst", "serve", "mine"], cwd=tmp_path, capture_output=True, text=True)
    assert refusal.returncode == 2 and "the `serve` extra" in refusal.stderr
