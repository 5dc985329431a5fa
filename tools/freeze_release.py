"""Remakes the archives and snapshots in tests/release with an installed release.

    python -m tools.freeze_release VENV/bin/fst VENV/bin/python

Install release 7c98656 with its extra `neural`. The grammar folders, lexicons and cases.toml are the input.
"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import chdir, contextmanager
from functools import partial

from tests.release import contract

ARCHIVES = (
    "train lexicon.tsv --order 3 -o bare.far",
    "compile rules -o rules.far",
    "compile words -o words.far",
    "compile ahead -o ahead.far",
    "import phonetisaurus.fst -o imported.far",
)
# The release's own taggers take megabytes, so it is given a plan of two narrow ones: without decoders, and with.
NARROW_EXPERTS = """
from g2p_fst.cli import main
from g2p_fst.experts import learning as training
training.plans_for = lambda _: [training.Plan(1, 16, 24, 32, 0.1), training.Plan(1, 16, 24, 32, 0.1, 12)]
main()
"""


def run(*command: str) -> tuple[int, str, str]:
    process = subprocess.run(command, capture_output=True, encoding="utf-8")
    return process.returncode, process.stdout, process.stderr


def output_of(*command: str) -> str:
    return subprocess.run(command, stdout=subprocess.PIPE, encoding="utf-8", check=True).stdout


@contextmanager
def copy_of_fixtures() -> Iterator[None]:
    with tempfile.TemporaryDirectory() as folder, chdir(shutil.copytree(contract.FIXTURES, f"{folder}/fixtures")):
        yield


def save(name: str, snapshot: object) -> None:
    text = json.dumps(snapshot, ensure_ascii=False, indent=1)
    (contract.HERE / f"{name}.json").write_text(text + "\n", encoding="utf-8")


def make_archives(fst: str, python: str) -> None:
    with chdir(contract.FIXTURES):
        for arguments in ARCHIVES:
            output_of(fst, *arguments.split())
        output_of(python, "-c", NARROW_EXPERTS, "compile", "expert", "--best", "-o", "expert.far")


def record_snapshots(fst: str, python: str) -> None:
    save("options", contract.interface(partial(run, fst)))
    outputs = {}
    for command, case in contract.CASES.items():
        with copy_of_fixtures():
            outputs[command] = contract.observe(partial(run, fst), case)
        if "facts" in case and outputs[command]["output"] != case["facts"]:
            sys.exit(f"{command}: of {case['facts']}, the release says only {outputs[command]['output']}")
    save("outputs", outputs)
    with copy_of_fixtures():
        save("api", json.loads(output_of(python, str(contract.HERE / "api_script.py"))))


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    fst_command, python_command = map(os.path.abspath, sys.argv[1:])
    make_archives(fst_command, python_command)
    record_snapshots(fst_command, python_command)
