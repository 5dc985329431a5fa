"""Runs the commands of docs/tutorial.md in order, and compares what they print wherever the page shows it."""

import re
import shlex
import shutil
import subprocess
from pathlib import Path

DOCS = Path(__file__).parents[2] / "docs"


def test_the_tutorial(fst, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for lexicon in DOCS.glob("tutorial*.tsv"):
        shutil.copy(lexicon, tmp_path)
    blocks = re.findall(r"```console\n(.*?)```", (DOCS / "tutorial.md").read_text(encoding="utf-8"), re.DOTALL)
    steps = re.findall(r"^\$ (.*)\n((?:[^$].*\n)*)", "".join(blocks), re.MULTILINE)
    printed = {}
    for command, shown in steps:
        program, *arguments = shlex.split(command, comments=True)
        if program != "fst":
            subprocess.run(command, shell=True, check=True)
            continue
        status, output, messages = fst(*arguments)
        assert status == (1 if command.endswith("# fails") else 0), f"{command}\n{output}{messages}"
        assert not shown or output == shown, command
        printed[arguments[0]] = output
    assert printed.keys() >= {"init", "explain", "test", "diff"}
    assert set(re.findall("Bank|Funke|Halde|Tante", printed["diff"])) == {"Bank", "Funke"}
