"""Grammars that ask for machines of any size, and commands that are told to stop."""

import os
import signal
import subprocess
import sys

import pytest

from g2p_fst.grammar import budget

ANY = "[] " * 9
OPTIONALS = "(t) " * 4000
PHONES = "".join(f"{c} consonant\n" for c in "ptkbdgmnslr") + "".join(f"{v} nucleus\n" for v in "aeiou")
GRAMMAR = {"grammar.toml": "format = 1\n", "phones.txt": PHONES, "spelling.rules": "h -> ∅\n"}
RUNAWAYS = {
    "two long contexts": ("phonology.rules", f"n -> m\na -> e / o {ANY} _ {ANY} o\n", ":2:"),
    "many insertions": ("phonology.rules", "optional ∅ -> {a e i o u} / _\n" * 30, ":"),
    "many results": ("spelling.rules", "h -> " + "{a e i o u} " * 20, ":1:"),
    "optional onsets": ("syllables.txt", f"coda s\nonset {OPTIONALS}\n", ":2:"),
    "optional sequences": ("syllables.txt", f"coda s\nsequence s {OPTIONALS} <1>\n", ":2:"),
}


def write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8")


@pytest.mark.parametrize("case", RUNAWAYS)
def test_a_runaway_statement_is_refused_with_its_line(fst, tmp_path, monkeypatch, case):
    monkeypatch.setenv(budget.SETTING, "1")
    name, text, line = RUNAWAYS[case]
    write(tmp_path, GRAMMAR | {name: text})
    status, _, errors = fst("compile", tmp_path, "-o", tmp_path / "model.far")
    assert status == 2 and name + line in errors and budget.SETTING in errors
    assert errors.partition(name + ":")[2][0].isdigit() and not (tmp_path / "model.far").exists()


def test_the_allowance_must_be_a_number(fst, tmp_path, monkeypatch):
    monkeypatch.setenv(budget.SETTING, "long")
    write(tmp_path, GRAMMAR)
    status, _, errors = fst("compile", tmp_path, "-o", tmp_path / "model.far")
    assert status == 2 and "whole number of seconds" in errors


DEAF = """
from pathlib import Path
import pynini
from fst.files import replacing, scratch
from fst.processes import supervised

def program():
    either = pynini.union("a", "b")
    exponential = (either.star + "a" + either ** 40).rmepsilon()
    with scratch(Path("folder")) as folder, replacing(Path("output")) as file:
        (folder / "inner").mkdir(parents=True)
        file.write(b"half")
        print(flush=True)
        pynini.determinize(exponential)
    return 0

supervised(program)
"""


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_a_signal_ends_an_openfst_call(tmp_path, ending):
    if ending == signal.SIGKILL and sys.platform != "linux":
        pytest.skip("only Linux ends a process with its parent")
    (tmp_path / "output").write_text("earlier")
    with subprocess.Popen(
        [sys.executable, "-c", DEAF],
        cwd=tmp_path,
        stdout=subprocess.PIPE,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a background job inherits it ignored
    ) as process:
        try:
            assert process.stdout.readline() and len(os.listdir(tmp_path)) == 3
            with pytest.raises(subprocess.TimeoutExpired):
                process.wait(0.2)
            process.send_signal(ending)
            process.communicate(timeout=15)  # the pipe closes only when the worker has gone too
        except BaseException:
            os.killpg(process.pid, signal.SIGKILL)
            raise
    assert (tmp_path / "output").read_text() == "earlier"
    if ending != signal.SIGKILL:
        assert (process.returncode, os.listdir(tmp_path)) == (130, ["output"])
